"""Sorting by integer keys, stably.

NumPy's stable sort is slow, so each key is packed above its row's number and the words are sorted.
NumPy's vectorised sort does that five times as fast on some processors as on others, and its
instruction set does not tell which. So it is timed once against a radix sort, which is quick on
all. Both give the same result.
"""

import time
from collections.abc import Callable
from functools import cache

import numpy as np

from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel

_DIGIT_BITS = 11  # As many counters, and places to write to, as the first-level cache holds.
_WORD_BITS = 63
_TRIAL_KEYS = 1 << 15


@kernel
def _distribute(keys: Array, shift: int, cursors: Array, out: Array) -> None:
    """Copy the keys to `out`, ordered by one digit. `cursors` is scratch, one for each digit."""
    mask = np.uint64(len(cursors) - 1)
    for digit in range(len(cursors)):
        cursors[digit] = 0
    for key in keys:
        cursors[np.uint64(key >> shift) & mask] += 1
    total = 0
    for digit in range(len(cursors)):
        total, cursors[digit] = total + cursors[digit], total
    for key in keys:
        place = np.uint64(key >> shift) & mask
        out[np.uint64(cursors[place])] = key
        cursors[place] += 1


def _radix_sort(keys: Array, low: int, high: int) -> Array:
    passes = max(1, -(-(high - low) // _DIGIT_BITS))
    width = max(1, -(-(high - low) // passes))
    spare, cursors = np.empty_like(keys), np.empty(1 << width, np.int64)
    for shift in range(low, high, width):
        _distribute(keys, shift, cursors, spare)
        keys, spare = spare, keys
    return keys


@cache
def _numpy_is_faster() -> bool:
    keys = np.arange(_TRIAL_KEYS) * 0x9E3779B1 & 0xFFFFFFFF

    def seconds(sort: Callable[[Array], object]) -> float:
        own, began = keys.copy(), time.thread_time()
        sort(own)
        return time.thread_time() - began

    ours = min(seconds(lambda own: _radix_sort(own, 0, 32)) for _ in range(3))
    return min(seconds(np.ndarray.sort) for _ in range(3)) < ours


def sort_bits(keys: Array, low: int, high: int) -> Array:
    """Sort non-negative int64 keys below 2^high, whose bits below `low` ascend. Overwrites them."""
    if _numpy_is_faster():
        keys.sort()
        return keys
    return _radix_sort(keys, low, high)


def order_by(*keys: Array) -> Array:
    """The stable order that sorts rows by non-negative integer keys, the first key foremost."""
    rows = len(keys[0])
    row_bits, order = rows.bit_length(), None
    for key in reversed(keys):
        bits = int(key.max(initial=0)).bit_length()
        for low in range(0, bits, _WORD_BITS - row_bits):
            width = min(bits - low, _WORD_BITS - row_bits)
            words = (key if order is None else key[order]).astype(np.int64)
            if width < bits:
                words = (words >> low) & ((1 << width) - 1)
            words <<= row_bits
            words |= np.arange(rows)
            words = sort_bits(words, row_bits, row_bits + width)
            words &= (1 << row_bits) - 1
            order = words if order is None else order[words]
    return np.arange(rows) if order is None else order
