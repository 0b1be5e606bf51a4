"""Copying single buckets from an index's file.

Through the mapping, each would cost two page faults and bring 128 kB into memory.
"""

from typing import NamedTuple

import numpy as np

from chainer_core.index.lookup import Table
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.intrinsics import read_file
from chainer_core.runtime.jit import helper
from chainer_core.runtime.paging import place_of

NOT_FETCHED = -1
_ROOM = 1 << 12  # Suffixes. Larger buckets are few, and are searched where they lie.


class Fetcher(NamedTuple):
    table: Table  # Its suffixes begin with the bucket that was fetched last.
    latest: Array  # (2,) int64: that bucket's key, and what `fetch` returned
    descriptor: int  # Of the file, or -1.
    suffixes_at: int  # In bytes.
    buckets_at: int


def fetcher_of(table: Table) -> Fetcher:
    """One for each thread."""
    (descriptor, suffixes_at), (_, buckets_at) = place_of(table.suffixes), place_of(table.buckets)
    copy = table._replace(suffixes=np.empty(_ROOM, table.suffixes.dtype))
    return Fetcher(copy, np.full(2, NOT_FETCHED), descriptor, suffixes_at, buckets_at)


@helper
def _copied(fetcher: Fetcher, start: int, first: int, count: int) -> bool:
    out = fetcher.table.suffixes
    size, at = count * out.itemsize, start + first * out.itemsize
    return count <= len(out) and read_file(fetcher.descriptor, out, size, at) == size


@helper
def fetch(fetcher: Fetcher, key: int) -> int:
    """Copy a bucket, and return its size or NOT_FETCHED."""
    latest, out = fetcher.latest, fetcher.table.suffixes
    if latest[0] != key and fetcher.descriptor >= 0:
        latest[0], latest[1] = key, NOT_FETCHED
        if _copied(fetcher, fetcher.buckets_at, key, 2):
            first, count = wide(out[0]), wide(out[1]) - wide(out[0])
            if _copied(fetcher, fetcher.suffixes_at, first, count):
                latest[1] = count
    return latest[1]
