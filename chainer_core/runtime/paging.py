"""Arrays that live in a file, of which only the part in use takes memory."""

import mmap
import os
import tempfile

import numpy as np
from numpy.typing import DTypeLike

from chainer_core.runtime.arrays import Array


def on_disk(size: int, kind: DTypeLike, folder: os.PathLike[str] | None) -> Array:
    """An array in a nameless file in `folder`, or in the temporary one. The file goes with it."""
    length = max(1, size * np.dtype(kind).itemsize)
    with tempfile.TemporaryFile(dir=folder) as file:
        file.truncate(length)
        if hasattr(os, "posix_fallocate"):  # A full disk is an error here, and a crash later.
            os.posix_fallocate(file.fileno(), 0, length)
        return np.ndarray(size, kind, mmap.mmap(file.fileno(), length))


def evict(array: Array, kept: tuple[int, int] = (0, 0)) -> None:
    """Give back the memory of a file-backed array, but for a range of its items.

    Its values stay, and are read again on use.
    """
    whole = array
    while isinstance(whole.base, np.ndarray):
        whole = whole.base
    if isinstance(file := whole.base, mmap.mmap):
        at = array.ctypes.data - np.frombuffer(file, np.uint8).ctypes.data
        low, high = ((at + item * array.itemsize) & -mmap.PAGESIZE for item in kept)
        file.madvise(mmap.MADV_DONTNEED, 0, low)
        if high < len(file):
            file.madvise(mmap.MADV_DONTNEED, high)
