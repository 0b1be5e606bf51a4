import fcntl
import os
import threading

from chainer_core.runtime import progress
from chainer_core.study import locks


def test_a_run_waits_for_the_jobs_that_a_killed_one_left(monkeypatch):
    job, is_waiting = locks._lock(locks._JOBS_LOCK, fcntl.LOCK_SH), threading.Event()
    monkeypatch.setattr(progress, "note", lambda _: is_waiting.set())
    (run := threading.Thread(target=locks.outwait_jobs, daemon=True)).start()
    assert is_waiting.wait(60) and run.is_alive()
    os.close(job)
    run.join(60)
    assert not run.is_alive()
