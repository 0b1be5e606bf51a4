"""The seed look-up, through which the search for matches reaches the reference.

A match of `min_length` bases holds a seed of fewer bases at each of `span` offsets, so only one
position in `span` needs a look-up. The suffix array holds every position of the reference, and
leaves all the skipping to the query. A sampled table shares it between the two genomes, at
coprime steps (Grabowski and Bieniecki's copMEM). It is built in a fraction of the time, but
cannot count occurrences.
"""

import math
from typing import NamedTuple

import numpy as np

from chainer_core.genome.alphabet import PADDING
from chainer_core.genome.extension import NOT_BASES
from chainer_core.genome.genome import Genome
from chainer_core.index.lookup import Table, key_at, table_of
from chainer_core.index.suffix_array import Index, position_type
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.intrinsics import load_word, prefetch
from chainer_core.runtime.jit import helper, inline, kernel
from chainer_core.runtime.spilling import pin

BATCH = 128  # Look-ups whose cache misses overlap.
_LONGEST_HASHED = 32  # A longer seed tells few more repeats apart.
_LONGEST_SPAN = 1 << 16
_MIXER = 0x2545F4914F6CDD1D


class Seeds(NamedTuple):
    """A table of the reference's positions, and how a query is looked up in it."""

    table: Table
    hash_bits: int  # Of a sampled table's keys; 0 for the suffix array.
    length: int  # Of a seed.
    step: int  # Between a query's seeds.
    span: int  # Between the seeds that two genomes share along one match.
    shards: int = 1  # Of the table: a search reads one of these ranges of keys at a time,
    keys: tuple[int, int] = (0, 0)  # and this one now.


@inline
def _hash(text: Array, at: int, length: int, bits: int) -> int:
    """A hash of text[at:at + length]; -1 unless all are bases."""
    mixed = unknown = 0
    for offset in range(0, length, 8):
        word = load_word(text, at + offset)
        if length - offset < 8:
            word &= (1 << 8 * (length - offset)) - 1
        unknown |= word
        mixed = (mixed ^ (mixed >> 29) ^ word ^ (word >> 28)) * _MIXER
    return -1 if unknown & NOT_BASES else (mixed >> 64 - bits) & ((1 << bits) - 1)


@inline
def _is_in_shard(seeds: Seeds, key: int) -> bool:
    spare = 2 * max(seeds.table.prefix_length - seeds.length, 0)
    return seeds.shards == 1 or seeds.keys[0] <= key << spare < seeds.keys[1]


@helper
def last_in_shard(seeds: Seeds, text: Array, first: int, last: int) -> int:
    """The last of these positions whose look-up stays in the shard, or else first - 1."""
    prefix = min(seeds.length, seeds.table.prefix_length)
    while last >= first and not _is_in_shard(seeds, key_at(text, last, prefix)):
        last -= 1
    return last


@inline
def look_up(seeds: Seeds, text: Array, first: int, count: int, ranks: Array) -> None:
    """Set ranks[i] to the bucket of the seed at first + i * step, for i below `count`.

    Each pass prefetches what the next one reads, and the last one the reference's bases.
    """
    table = seeds.table
    prefix = min(seeds.length, table.prefix_length)
    spare = 0 if seeds.hash_bits else 2 * (table.prefix_length - prefix)
    for i in range(count):
        at = first + i * seeds.step
        if seeds.hash_bits:
            ranks[i, 0] = _hash(text, at, seeds.length, seeds.hash_bits)
        else:
            ranks[i, 0] = key_at(text, at, prefix)
        if not _is_in_shard(seeds, ranks[i, 0]):
            ranks[i, 0] = -1
        prefetch(table.buckets, ranks[i, 0] << spare)
    for i in range(count):
        key = ranks[i, 0]
        ranks[i, 0] = 0 if key < 0 else table.buckets[key << spare]
        ranks[i, 1] = 0 if key < 0 else table.buckets[(key + 1) << spare]
        prefetch(table.suffixes, ranks[i, 0])
    for i in range(count):
        for rank in range(ranks[i, 0], min(ranks[i, 1], ranks[i, 0] + 8)):
            prefetch(table.codes, wide(table.suffixes[rank]))


def suffix_array_seeds(reference: Genome, index: Index, min_length: int) -> Seeds:
    # Seeds longer than the buckets' prefixes cost a few more look-ups, and meet far fewer repeats.
    length = min(min_length, index.prefix_length + max(0, min_length - index.prefix_length) // 4)
    span = min(min_length - length + 1, _LONGEST_SPAN)
    return Seeds(table_of(reference, index), 0, length, span, span, index.shards)


@kernel
def _place_samples(seeds: Seeds, step: int, keys: Array, fill: bool) -> None:
    """Count the samples of each bucket; or, given where buckets end, fill them from the end."""
    codes, buckets = seeds.table.codes, seeds.table.buckets
    samples = (len(codes) - PADDING) // step + 1
    for first in range(0, samples, len(keys)):
        count = min(len(keys), samples - first)
        for i in range(count):
            keys[i] = _hash(codes, (first + i) * step, seeds.length, seeds.hash_bits)
            prefetch(buckets, keys[i])
        for i in range(count):
            if keys[i] >= 0:
                buckets[keys[i]] += -1 if fill else 1
                keys[i] = buckets[keys[i]]
                prefetch(seeds.table.suffixes, keys[i])
        for i in range(count if fill else 0):
            if keys[i] >= 0:
                seeds.table.suffixes[keys[i]] = (first + i) * step


def _coprime_steps(span: int) -> tuple[int, int]:
    """The reference's and the query's steps that leave the fewest seeds in both together."""
    pairs = (
        (larger, smaller)
        for smaller in range(1, math.isqrt(span) + 1)
        for larger in range(max(smaller, span // smaller - smaller), span // smaller + 1)
        if math.gcd(larger, smaller) == 1
    )
    return min(pairs, key=lambda steps: 1 / steps[0] + 1 / steps[1])


def sampled_seeds(reference: Genome, min_length: int) -> Seeds:
    pin(reference.codes)
    seldom_by_chance = reference.size.bit_length() // 2 + 2
    length = min(min_length, _LONGEST_HASHED, max(seldom_by_chance, min_length // 3))
    reference_step, step = _coprime_steps(min(min_length - length + 1, _LONGEST_SPAN))
    span = reference_step * step
    samples = len(reference.codes) // reference_step + 1
    bits = samples.bit_length()
    kind = position_type(len(reference.codes))
    table = Table(reference.codes, np.empty(samples, kind), np.zeros((1 << bits) + 1, kind), 0)
    seeds = Seeds(table, bits, min(min_length - span + 1, _LONGEST_HASHED), step, span)
    keys = np.empty(BATCH, np.int64)
    _place_samples(seeds, reference_step, keys, False)
    np.cumsum(table.buckets, dtype=kind, out=table.buckets)
    _place_samples(seeds, reference_step, keys, True)
    return seeds
