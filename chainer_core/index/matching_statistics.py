"""Matching statistics: for each position of a query, the longest match that starts there.

Every position is first searched on its own, up to SHORT bases, so that the cache misses of many
overlap. Only a longer match follows the suffix link of the one before it, which spares comparing
its bases again. So the time is O(log n) for each position, whatever the repeats.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from chainer_core.genome.alphabet import NOT_A_BASE
from chainer_core.genome.extension import NO_LIMIT, match_right
from chainer_core.genome.genome import Genome, checked_genome
from chainer_core.index.enhanced import EnhancedSuffixArray
from chainer_core.index.lcp import Lcp
from chainer_core.index.lookup import Table, bucket
from chainer_core.index.seeds import BATCH, Seeds, look_up
from chainer_core.index.widening import widen
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.jit import helper, kernel
from chainer_core.runtime.threads import slices, thread_map

SHORT = 255

_SLICE = 1 << 15


class MatchingStatistics(NamedTuple):
    """For each position of a query: its longest match, and one place where the genome has it."""

    lengths: Array
    records: Array  # -1 where the length is 0
    starts: Array  # Likewise.


@helper
def _longest(
    table: Table, text: Array, at: int, limit: int, ranks: tuple[int, int], known: int
) -> tuple[int, int]:
    """The most bases from `at` that a suffix among the ranks shares, at least `known`; its rank.

    The best is next to where the text would be sorted in, so a binary search meets it.
    """
    low, high = ranks
    best, best_rank, shared_low, shared_high = known, low, known, known
    while low < high and best < limit:
        middle = (low + high) >> 1
        start, shared = wide(table.suffixes[middle]), min(shared_low, shared_high)
        shared += match_right(table.codes, start + shared, text, at + shared, limit - shared)
        if shared > best:
            best, best_rank = shared, middle
        if table.codes[start + shared] < text[at + shared]:
            low, shared_low = middle + 1, shared
        else:
            high, shared_high = middle, shared
    return best, best_rank


@kernel
def _search(seeds: Seeds, text: Array, first: int, limit: int, ranks: Array, rows: Array) -> None:
    """Set rows[i] to the length, up to `limit`, and a rank of the match at first + i."""
    table = seeds.table
    for start in range(0, len(rows), len(ranks)):
        count = min(len(ranks), len(rows) - start)
        look_up(seeds, text, first + start, count, ranks)
        for i in range(count):
            at, low, high = first + start + i, ranks[i, 0], ranks[i, 1]
            if high == 0:  # Perhaps an unknown base comes within the seed.
                bases = match_right(text, at, text, at, seeds.length)
                low, high = (0, 0) if text[at] & NOT_A_BASE else bucket(table, text, at, bases)
            length, rank = _longest(table, text, at, limit, (low, high), 0)
            if length < seeds.length:  # Then one of the bucket's two neighbours may be better.
                around = max(low - 1, 0), min(high + 1, len(table.suffixes))
                length, rank = _longest(table, text, at, limit, around, 0)
            rows[start + i, 0], rows[start + i, 1] = length, rank


@kernel
def _follow_links(
    table: Table, lcp: Lcp, minima: Array, inverse: Array, text: Array, first: int, rows: Array
) -> None:
    """Complete the rows that `_search` cut at SHORT."""
    for i in range(len(rows)):
        if rows[i, 0] == SHORT:
            known, rank = rows[i, 0], rows[i, 1]
            if i and rows[i - 1, 0] > SHORT:
                known, rank = rows[i - 1, 0] - 1, wide(inverse[table.suffixes[rows[i - 1, 1]] + 1])
            ranks = widen(lcp, minima, rank, known)
            rows[i, 0], rows[i, 1] = _longest(table, text, first + i, NO_LIMIT, ranks, known)


def longest_matches(
    esa: EnhancedSuffixArray, text: Array, first: int, end: int, limit: int = NO_LIMIT
) -> Iterator[Array]:
    """Batches of rows, for the positions first..end of a genome's text: a length and a rank.

    Lengths are cut at `limit`. Up to SHORT, that needs no table but the index.
    """
    table = esa.table
    seeds = Seeds(table, 0, table.prefix_length, 1, 1)
    links = (esa.lcp, esa.minima, esa.inverse) if limit > SHORT else None

    def matched(bounds: tuple[int, int]) -> Array:
        rows, at = np.empty((bounds[1] - bounds[0], 2), np.int64), first + bounds[0]
        _search(seeds, text, at, min(limit, SHORT), np.empty((BATCH, 2), np.int64), rows)
        if links:
            _follow_links(table, *links, text, at, rows)
            np.minimum(rows[:, 0], limit, out=rows[:, 0])
        return rows

    return thread_map(matched, slices(end - first, _SLICE), esa.threads, "Matching statistics")


def matching_statistics(
    esa: EnhancedSuffixArray, query: Genome, record: int = 0
) -> MatchingStatistics:
    """The statistics of one of the query's records, against the genome's forward strand."""
    first, end = checked_genome(query).span(record)
    batches = longest_matches(esa, query.codes, first, end)
    lengths, ranks = np.concatenate([np.empty((0, 2), np.int64), *batches]).T
    records, starts = np.full(len(lengths), -1, np.int32), np.full(len(lengths), -1, np.int64)
    found = lengths > 0
    records[found], starts[found] = esa.genome.locate(esa.suffixes[ranks[found]])
    return MatchingStatistics(lengths.copy(), records, starts)
