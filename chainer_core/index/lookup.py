"""Finding a string's suffixes: its bucket, then a binary search within."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from chainer_core.genome.extension import NOT_BASES, match_right
from chainer_core.genome.genome import Genome
from chainer_core.index.suffix_array import Index
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.intrinsics import load_word, prefetch
from chainer_core.runtime.jit import helper, inline, kernel
from chainer_core.runtime.spilling import pin


class Table(NamedTuple):
    """An index and its text, as kernels take them."""

    codes: Array
    suffixes: Array
    buckets: Array
    prefix_length: int


def shard_keys(table: Table, shard: int, shards: int) -> tuple[int, int]:
    """One of so many ranges of the buckets, which hold about equally many suffixes."""
    size = len(table.suffixes)
    low, high = (bisect_left(table.buckets, size * own // shards) for own in (shard, shard + 1))
    return low, high if shard + 1 < shards else len(table.buckets) - 1


def table_of(genome: Genome, index: Index) -> Table:
    pin(genome.codes, index.suffixes, index.buckets)
    return Table(genome.codes, index.suffixes, index.buckets, index.prefix_length)


@inline
def _packed(word: int) -> int:
    """Eight codes as 16 bits, the first highest."""
    word &= 0x0303030303030303
    word = ((word << 2) | (word >> 8)) & 0x000F000F000F000F
    word = ((word << 4) | (word >> 16)) & 0x000000FF000000FF
    return ((word << 8) | (word >> 32)) & 0xFFFF


@inline
def key_at(text: Array, at: int, length: int) -> int:
    """The key of text[at:at + length], for a length of 1 to 16; -1 unless all are bases."""
    first, second = load_word(text, at), load_word(text, at + 8)
    if length > 8:
        unknown = (first & NOT_BASES) | ((second & NOT_BASES) << 8 * (16 - length))
    else:
        unknown = (first & NOT_BASES) << 8 * (8 - length)
    return -1 if unknown else ((_packed(first) << 16) | _packed(second)) >> 2 * (16 - length)


@inline
def bucket(table: Table, text: Array, at: int, length: int) -> tuple[int, int]:
    """The seed look-up: ranks that hold every occurrence of text[at:at + length], and others."""
    if length > table.prefix_length:
        length = table.prefix_length
    key = key_at(text, at, length)
    if key < 0:
        return 0, 0
    spare = 2 * (table.prefix_length - length)
    return wide(table.buckets[key << spare]), wide(table.buckets[(key + 1) << spare])


@helper
def narrow(
    table: Table, text: Array, at: int, length: int, low: int, high: int, known: int = 0
) -> tuple[int, int]:
    """The ranks in low..high that begin with text[at:at + length]; none unless all are bases.

    All of those suffixes are `known` to share that many bases with the string.
    """
    first = low
    for past_equal in range(2):  # Two binary searches: for the first rank, then for the last.
        first, top = low, high
        shared_low = shared_top = known  # A suffix between two shares what both of them share.
        while low < top:
            middle = (low + top) >> 1
            start = wide(table.suffixes[middle])
            # Fetching both possible next suffixes overlaps their cache misses with this one's.
            prefetch(table.codes, wide(table.suffixes[(low + middle) >> 1]) + known)
            prefetch(table.codes, wide(table.suffixes[(middle + top) >> 1]) + known)
            shared = min(shared_low, shared_top)
            shared += match_right(table.codes, start + shared, text, at + shared, length - shared)
            if shared < length and table.codes[start + shared] >= text[at + shared]:
                top, shared_top, high = middle, shared, middle
            elif shared < length or past_equal:
                low, shared_low = middle + 1, shared
            else:
                top, shared_top = middle, shared
    return first, low


@kernel
def _find_all(table: Table, text: Array, starts: Array, lengths: Array, ranks: Array) -> None:
    for i in range(len(starts)):
        low, high = bucket(table, text, starts[i], lengths[i])
        ranks[i, 0], ranks[i, 1] = narrow(table, text, starts[i], lengths[i], low, high)


def find_ranks(table: Table, text: Array, starts: Array, lengths: Array) -> Array:
    """For each non-empty string of a genome's text, the half-open ranks of its occurrences."""
    ranks = np.empty((len(starts), 2), np.int64)
    starts, lengths = (np.ascontiguousarray(each, np.int64) for each in (starts, lengths))
    _find_all(table, text, starts, lengths, ranks)
    return ranks
