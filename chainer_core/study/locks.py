"""One run at a time in a study's folder.

The system frees these locks when their holders die. Snakemake's own would outlive a killed run.
"""

import fcntl
import os
from pathlib import Path

from chainer_core.errors import InputError
from chainer_core.runtime import progress

_RUN_LOCK = Path(".snakemake/chainer-run.lock")
_JOBS_LOCK = Path(".snakemake/chainer-jobs.lock")


def _lock(path: Path, how: int) -> int:
    path.parent.mkdir(exist_ok=True)
    handle = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(handle, how)
    except BlockingIOError:
        os.close(handle)
        raise
    except OSError:
        pass  # Some network disks have no locks.
    return handle


def hold_as_job() -> None:
    """Until this process ends, a new run waits."""
    _lock(_JOBS_LOCK, fcntl.LOCK_SH)


def take_folder() -> None:
    """Hold the folder until this process ends."""
    try:
        _lock(_RUN_LOCK, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError("Another run is working in this folder. Wait for it to end.") from None


def outwait_jobs() -> None:
    """A killed run's jobs may live on."""
    try:
        os.close(_lock(_JOBS_LOCK, fcntl.LOCK_EX | fcntl.LOCK_NB))
    except BlockingIOError:
        progress.note("Waiting for the jobs of an earlier run to end.")
        os.close(_lock(_JOBS_LOCK, fcntl.LOCK_EX))
