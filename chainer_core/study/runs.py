"""A run's study is read once, and its cluster jobs get that reading, whatever is edited meanwhile.

Each cluster job evaluates the Snakefile anew. It finds its run by a variable of the environment.
"""

import os
import pickle
import uuid
from collections.abc import Callable
from itertools import count
from pathlib import Path

from chainer_core.errors import InputError
from chainer_core.formats.io.atomic import atomic_write
from chainer_core.study import locks
from chainer_core.study.study import Study

RUN_VARIABLE = "CHAINER_RUN"
_STUDIES = Path(".snakemake/chainer-studies")
_RUN = uuid.uuid4().hex
_numbers = count()  # A workflow may import several studies as modules.


def study_of_run(read: Callable[[], Study], is_job: bool) -> Study:
    if not is_job:
        os.environ[RUN_VARIABLE] = _RUN
    path = _STUDIES / f"{os.environ.setdefault(RUN_VARIABLE, '')}.{next(_numbers)}"
    if not is_job:
        study = read()
        with atomic_write(path) as stream:
            pickle.dump(study, stream)
        return study
    if (
        not os.environ[RUN_VARIABLE] or not _STUDIES.exists()
    ):  # The nodes share no disk with the run.
        return read()
    locks.hold_as_job()  # A later run now either waits for this job, or has already revoked it.
    try:
        return pickle.loads(path.read_bytes())
    except FileNotFoundError:
        raise InputError("A later run has taken over this folder, so this job stops.") from None


def take_over() -> None:
    """Hold the folder. A killed run's queued jobs are revoked, and its running ones awaited."""
    locks.take_folder()
    for path in _STUDIES.glob("[!.]*"):
        if path.stem != _RUN:
            path.unlink(missing_ok=True)
    locks.outwait_jobs()
