"""The suffix array and its bucket table."""

import math
import os
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chainer_core.genome.genome import Genome
from chainer_core.index.sorting import sort_piles, sort_repeats
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.paging import Pager, in_small_pages, on_disk
from chainer_core.runtime.spilling import pin
from chainer_core.runtime.threads import together

_MOST_SHARDS = 32  # A shard is then smaller than the bucket table, and more would save nothing.
_LARGEST_WHOLE = 1 << 29  # Bytes of suffixes held in memory, unless the user says otherwise.
_LARGEST_WITHOUT_FOLDER = 1 << 33  # The system's temporary folder is often small.
_USUAL_SHARDS = 8  # Each takes half a byte a base, and costs a pass over the query.


@dataclass(frozen=True, eq=False)
class Index:
    """The suffixes that begin with a base, in order, and where each prefix of K letters begins.

    A, C, G and T sort first, then unknown bases, then separators. A prefix's key has two bits for
    each letter, the first highest, and its bucket is suffixes[buckets[key]:buckets[key + 1]]. A
    suffix with fewer than K bases lies at the end of the bucket of those bases followed by Ts.
    """

    digest: str  # Of the text that was indexed.
    prefix_length: int  # K
    suffixes: Array  # Text positions: int32, or a wider type for a text past 2^31.
    buckets: Array  # (4^K + 1,) of the same type
    shards: int  # A search reads one of this many ranges of the suffixes at a time.

    @cached_property
    def pager(self) -> Pager | None:
        """For look-ups outside the shard in use, which may take half a shard's memory."""
        room = self.suffixes.nbytes // (2 * self.shards)
        return Pager(self.suffixes, room) if self.shards > 1 else None


def prefix_length_for(size: int) -> int:
    """About one suffix in each bucket, while the table is small; never over a byte a base then."""
    bits = max(size, 4).bit_length() - 1
    return min(bits // 2, max(12, bits // 2 - 1))


def position_type(text_length: int) -> type[np.integer]:
    if text_length < 1 << 31:
        return np.int32
    return np.uint32 if text_length < 1 << 32 else np.int64


def shards_for(genome: Genome, memory: int | None, has_folder: bool = True) -> int:
    """In how many parts the suffixes must be held to take this many bytes at a time."""
    size = genome.size * np.dtype(position_type(len(genome.codes))).itemsize
    if memory is None:
        return (
            1
            if size <= (_LARGEST_WHOLE if has_folder else _LARGEST_WITHOUT_FOLDER)
            else _USUAL_SHARDS
        )
    return min(max(1, -(-size // max(1, memory))), _MOST_SHARDS)


def build_index(
    genome: Genome, threads: int = 1, shards: int = 1, folder: os.PathLike[str] | None = None
) -> Index:
    """With several shards, the tables are in a nameless file in `folder`."""
    codes, prefix_length = genome.codes, prefix_length_for(genome.size)
    kind, count = position_type(len(codes)), int(genome.composition.sum())
    bounds = 4**prefix_length + 1
    if shards == 1:  # Two arrays, so that the buckets can be freed before the suffixes.
        suffixes, buckets = np.zeros(count, kind), np.zeros(bounds, kind)
    else:
        suffixes, buckets = np.split(on_disk(count + bounds, kind, folder), [count])
    pin(codes, suffixes)
    # While a shard is sorted its keys take as much again.
    shard_letters = min(math.ceil(math.log(2 * shards, 4)), prefix_length)
    with in_small_pages(suffixes):
        tied = sort_piles(codes, suffixes, buckets, shard_letters, threads)
        together([lambda: sort_repeats(codes, suffixes, tied), lambda: genome.digest], threads)
    return Index(genome.digest, prefix_length, suffixes, buckets, shards)
