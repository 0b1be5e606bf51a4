"""Arrays of which only the part in use takes memory."""

import mmap
import os
import tempfile
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import DTypeLike

from chainer_core.runtime.arrays import Array

_descriptors: weakref.WeakKeyDictionary[mmap.mmap, int] = weakref.WeakKeyDictionary()


def on_disk(size: int, kind: DTypeLike, folder: os.PathLike[str] | None) -> Array:
    """An array in a nameless file in `folder`, or in the temporary one. The file goes with it."""
    length = max(1, size * np.dtype(kind).itemsize)
    with tempfile.TemporaryFile(dir=folder) as file:
        file.truncate(length)
        if hasattr(os, "posix_fallocate"):  # A full disk is an error here, and a crash later.
            os.posix_fallocate(file.fileno(), 0, length)
        keep_open(memory := mmap.mmap(file.fileno(), length), file.fileno())
        return np.ndarray(size, kind, memory)


def keep_open(memory: mmap.mmap, descriptor: int) -> None:
    """Let `place_of` find the file that this maps from its start."""
    _descriptors[memory] = own = os.dup(descriptor)
    weakref.finalize(memory, os.close, own)


def place_of(array: Array) -> tuple[int, int]:
    """The descriptor of an array's file and its first byte there, or -1 and 0."""
    if (file := mapping_of(array)) is None or file not in _descriptors:
        return -1, 0
    return _descriptors[file], _offset(array, file)


def _offset(array: Array, file: mmap.mmap) -> int:
    return array.ctypes.data - np.frombuffer(file, np.uint8).ctypes.data


def forgetful(size: int) -> tuple[Array, Callable[[], None]]:
    """Bytes that take memory only where they are written, and a function that gives it all back."""
    memory = mmap.mmap(-1, size, mmap.MAP_PRIVATE)
    with suppress(AttributeError, OSError):  # Large pages are faster, where the system has them.
        memory.madvise(mmap.MADV_HUGEPAGE)
    return np.ndarray(size, np.uint8, memory), partial(memory.madvise, mmap.MADV_DONTNEED)


def mapping_of(array: Array) -> mmap.mmap | None:
    while isinstance(array.base, np.ndarray):
        array = array.base
    return array.base if isinstance(array.base, mmap.mmap) else None


@contextmanager
def in_small_pages(array: Array) -> Iterator[None]:
    """Fill an array that will be read here and there.

    The system would keep its file in pieces of up to 2 MB, and a read maps the whole piece.
    """
    if (file := mapping_of(array)) is not None:
        file.madvise(mmap.MADV_RANDOM)
    yield
    if file is not None:
        file.madvise(mmap.MADV_NORMAL)


def evict(array: Array, kept: tuple[int, int] = (0, 0)) -> None:
    """Give back the memory of a file-backed array, but for a range of its items.

    Its values stay, and are read again on use.
    """
    if (file := mapping_of(array)) is not None:
        at = _offset(array, file)
        low, high = ((at + item * array.itemsize) & -mmap.PAGESIZE for item in kept)
        file.madvise(mmap.MADV_DONTNEED, 0, low)
        if high < len(file):
            file.madvise(mmap.MADV_DONTNEED, high)


def resident() -> int:
    """The bytes of files that this process has in memory, or 0 where the system does not say."""
    try:
        return int(Path("/proc/self/statm").read_bytes().split()[2]) * mmap.PAGESIZE
    except OSError:
        return 0


class Pager:
    """Keeps small the part of a file-backed array that scattered reads bring into memory.

    Reads that are too dense for that would spend their time on page faults. They get more room.
    """

    def __init__(self, array: Array, room: int) -> None:
        self._array, self._room = array, room
        self._least, self._times = resident(), os.times()

    def relieve(self, kept: tuple[int, int] = (0, 0)) -> None:
        """Evict all but a range of items, if the room is used up. Threads may race here."""
        self._least = min(self._least, now := resident())
        if now - self._least > self._room:
            evict(self._array, kept)
            self._least, times = resident(), os.times()
            if times.system - self._times.system > 1 + times.user - self._times.user:
                self._room, self._times = 2 * self._room, times
