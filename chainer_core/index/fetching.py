"""Copying single buckets from an index's file.

Through the mapping, each would cost two page faults and bring 128 kB into memory.
"""

from typing import NamedTuple

import numpy as np

from chainer_core.index.lookup import Table, bucket, key_at
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.intrinsics import read_file
from chainer_core.runtime.jit import helper, inline
from chainer_core.runtime.paging import place_of

_NOT_FETCHED = -1
_ROOM = 1 << 12  # Suffixes. Larger buckets are few, and are searched where they lie.


class Fetcher(NamedTuple):
    table: Table  # Its suffixes begin with the bucket that was fetched last.
    latest: Array  # (2,) int64: that bucket's key, and what `_fetch` returned
    descriptor: int  # Of the file, or -1.
    suffixes_at: int  # In bytes.
    buckets_at: int


def fetcher_of(table: Table, in_shards: bool = False) -> Fetcher:
    """One for each thread. It copies nothing from a table that is searched whole."""
    (descriptor, suffixes_at), (_, buckets_at) = place_of(table.suffixes), place_of(table.buckets)
    copy = table._replace(suffixes=np.empty(_ROOM, table.suffixes.dtype))
    return Fetcher(
        copy, np.full(2, _NOT_FETCHED), descriptor if in_shards else -1, suffixes_at, buckets_at
    )


@helper
def _copied(fetcher: Fetcher, start: int, first: int, count: int) -> bool:
    out = fetcher.table.suffixes
    size, at = count * out.itemsize, start + first * out.itemsize
    return count <= len(out) and read_file(fetcher.descriptor, out, size, at) == size


@helper
def _fetch(fetcher: Fetcher, key: int) -> int:
    """Copy a bucket, and return its size or _NOT_FETCHED."""
    latest, out = fetcher.latest, fetcher.table.suffixes
    if latest[0] != key:
        latest[0], latest[1] = key, _NOT_FETCHED
        if _copied(fetcher, fetcher.buckets_at, key, 2):
            first, count = wide(out[0]), wide(out[1]) - wide(out[0])
            if _copied(fetcher, fetcher.suffixes_at, first, count):
                latest[1] = count
    return latest[1]


@inline
def fetched_bucket(
    table: Table, fetcher: Fetcher, text: Array, at: int, length: int, resident: tuple[int, int]
) -> tuple[int, int, bool]:
    """`bucket`, and whether the ranks are the fetcher's, until the next call.

    The buckets in the `resident` range of keys are left where they lie.
    """
    if fetcher.descriptor >= 0 and length >= table.prefix_length:
        key = key_at(text, at, table.prefix_length)
        if 0 <= key < resident[0] or key >= resident[1]:
            size = _fetch(fetcher, key)
            if size != _NOT_FETCHED:
                return 0, size, True
    low, high = bucket(table, text, at, length)
    return low, high, False
