"""Compiling a task's kernels on the other cores, before the task gets to them.

numba compiles a kernel when it is first called, and one at a time in a process. So at the first
kernel that is not stored, further processes start on those that `kernels.jsonl` lists for the
task's steps. They work from the last one backwards, and leave out what another has begun. The list
only saves time: a kernel that it lacks, or has with other types, is compiled when it is called.
"""

import gc
import importlib
import json
import os
import subprocess
import sys
import threading
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from chainer_core.runtime.cache_folder import cache_folder

LIST = Path(__file__).with_name("kernels.jsonl")
_MOST_PROCESSES = 4  # The longest kernel takes a fifth of a task's time, so more would gain little.

_waiting: list["Compilers"] = []
_lock = threading.Lock()


class Compilers(ExitStack):
    """The processes for some steps. Closing ends them."""

    def __init__(self, steps: Collection[str], cores: int) -> None:
        super().__init__()
        self._steps, self._count = sorted(steps), min(cores - 1, _MOST_PROCESSES)

    def start(self) -> None:
        command = [sys.executable, "-P", "-m", __name__, str(os.getpid()), *self._steps]
        paths = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
        silent: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        with suppress(OSError):  # Then the task compiles for itself.
            for _ in range(self._count if cache_folder() else 0):
                process = subprocess.Popen(command, env=os.environ | paths, **silent)
                self.callback(process.wait)
                self.callback(process.terminate)


@contextmanager
def compiling_ahead(steps: Collection[str], cores: int) -> Iterator[None]:
    """Run these steps. No process is started while all their kernels are stored."""
    with Compilers(steps, cores) as compilers:
        _waiting.append(compilers)
        try:
            yield
        finally:
            with _lock, suppress(ValueError):
                _waiting.remove(compilers)


def kernel_is_missing() -> None:
    with _lock:
        while _waiting:
            _waiting.pop().start()


def _named(name: str) -> Any:
    module, _, member = name.rpartition(".")
    return getattr(importlib.import_module(f"chainer_core.{module}"), member)


def example_of(kind: Any) -> Any:
    """A value of a listed type: "int64", "const uint8[2]", a list for a tuple, or a named one."""
    import numpy as np

    if isinstance(kind, list):
        return tuple(map(example_of, kind))
    if isinstance(kind, dict):
        ((name, fields),) = kind.items()
        return _named(name)(*example_of(fields))
    element, _, dimensions = kind.removeprefix("const ").rstrip("]").partition("[")
    if not dimensions:
        return np.dtype(element).type()
    array = np.empty((2,) * int(dimensions), element)
    array.flags.writeable = not kind.startswith("const ")
    return array


def _compile(parent: int, steps: set[str]) -> None:
    from numba import typeof

    for name, users, kinds in map(json.loads, reversed(LIST.read_text().splitlines())):
        if steps.intersection(users) and os.getppid() == parent:
            _named(name).store(tuple(map(typeof, example_of(kinds))))


if __name__ == "__main__":
    gc.set_threshold(1_000_000)
    _compile(int(sys.argv[1]), set(sys.argv[2:]))
