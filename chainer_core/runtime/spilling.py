"""A step's large arrays live in files, and only the pages in use count as its memory.

Most of them are read or written from end to end, so a page that has been passed can go. A thread
lets go of all their pages whenever these fill a fixed room. The system keeps the pages in its
cache while it has memory to spare, and else reads them from disk again.
"""

import math
import mmap
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain
from pathlib import Path
from weakref import WeakSet

import numpy as np
from numpy.typing import DTypeLike

from chainer_core.runtime.arrays import Array
from chainer_core.runtime.paging import keep_open, mapping_of, on_disk, resident

LARGE = 1 << 27  # Bytes.
_ROOM = 1 << 27
_SLICE = 1 << 20
_INTERVAL = 0.005  # Seconds.
_PASSES = 32  # Over all files. A step that makes more reads at random, and gets twice the room.


class _Steps:
    """What the running steps share."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.folders: list[Path] = []
        self.files: WeakSet[mmap.mmap] = WeakSet()
        self.pinned: WeakSet[mmap.mmap] = WeakSet()
        self.room, self.evicted = _ROOM, 0
        self.is_watched = False

    def add(self, *files: mmap.mmap) -> None:
        with self.lock:
            self.files.update(files)
            if self.files and not self.is_watched:
                self.is_watched = True
                threading.Thread(target=self._watch, daemon=True).start()

    def evict(self) -> None:
        for file in self.files - self.pinned:
            file.madvise(mmap.MADV_DONTNEED)

    def _watch(self) -> None:
        least = resident()
        while True:
            time.sleep(_INTERVAL)
            with self.lock:
                if not (self.folders and self.files):
                    self.is_watched = False
                    return
                least = min(least, now := resident())
                if now - least > self.room:
                    self.evict()
                    least = resident()
                    self.evicted += now - least
                if self.evicted > _PASSES * sum(map(len, self.files)):
                    self.room, self.evicted = 2 * self.room, 0


_steps = _Steps()


@contextmanager
def spilling_to(folder: Path) -> Iterator[None]:
    """Run a step, whose large arrays are nameless files in the folder."""
    with _steps.lock:
        _steps.folders.append(folder)
    _steps.add()
    try:
        yield
    finally:
        with _steps.lock:
            _steps.folders.remove(folder)
            if not _steps.folders:
                _steps.pinned.clear()
                _steps.room, _steps.evicted = _ROOM, 0
                _steps.evict()


def stream_pages(file: mmap.mmap, descriptor: int) -> None:
    """Treat a mapped file likewise, if it is large."""
    if len(file) >= LARGE and _steps.folders:
        keep_open(file, descriptor)
        _steps.add(file)


def pin(*arrays: Array) -> None:
    """These are read at random, so their pages stay until the step ends."""
    files = [file for file in map(mapping_of, arrays) if file is not None and len(file) >= LARGE]
    if files and _steps.folders:
        with _steps.lock:
            _steps.pinned.update(files)
        _steps.add(*files)


def _streamed(array: Array) -> Array:
    file = mapping_of(array)
    assert file is not None
    with suppress(AttributeError, OSError):  # Large pages are faster, where the system has them.
        file.madvise(mmap.MADV_HUGEPAGE)
    _steps.add(file)
    return array


def spilled(shape: int | tuple[int, ...], kind: DTypeLike) -> Array:
    """`np.empty`, for an array that may be large."""
    size = math.prod(shape) if isinstance(shape, tuple) else int(shape)
    if size * np.dtype(kind).itemsize < LARGE or not (folders := _steps.folders[:1]):
        return np.empty(shape, kind)
    return _streamed(on_disk(size, kind, folders[0])).reshape(shape)


def spilled_copy(array: Array, kind: DTypeLike) -> Array:
    (copy := spilled(array.shape, kind))[:] = array
    return copy


def spilled_join(parts: Iterable[Array], kind: DTypeLike) -> Array:
    """Flat arrays end to end. They are taken one by one, and never are all in memory."""
    rest, taken, size = iter(parts), [np.empty(0, kind)], 0
    for part in rest:
        taken.append(part)
        if (size := size + len(part) * np.dtype(kind).itemsize) >= LARGE // 2 and _steps.folders:
            break
    else:
        return np.concatenate(taken, dtype=kind)
    with tempfile.TemporaryFile(dir=_steps.folders[0]) as file:
        for part in chain((taken.pop(0) for _ in range(len(taken))), rest):
            for start in range(0, len(part), _SLICE):
                file.write(np.ascontiguousarray(part[start : start + _SLICE], kind).data)
        file.flush()
        count = file.tell() // np.dtype(kind).itemsize
        return _streamed(np.ndarray(count, kind, mmap.mmap(file.fileno(), 0)))
