"""The SNPs between each two genomes, and the sites at which the two were compared."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from chainer_core.genome.alphabet import UNKNOWN
from chainer_core.genome.intervals import rank_within, total_length
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.intrinsics import count_ones
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.threads import slices, thread_map
from chainer_core.variants.sites import Row

_WORD = 64
_WINDOW = 1 << 15  # Sites at a time: the bits of _ROWS genomes then stay in the cache.
_ROWS = 16


class Matrices(NamedTuple):
    snps: Array
    compared: Array


def bits_of(flags: Array) -> Array:
    """The last axis as words of 64 bits, filled up with zeros."""
    packed = np.zeros((*flags.shape[:-1], -(-flags.shape[-1] // _WORD) * 8), np.uint8)
    packed[..., : -(-flags.shape[-1] // 8)] = np.packbits(flags, axis=-1, bitorder="little")
    return packed.view(np.uint64)


@kernel
def _add_snps(planes: Array, first: int, last: int, out: Array) -> None:
    """planes (genomes, 3, words): whether each site has a base, and the two bits of its code."""
    for j in range(last):
        known, low, high = planes[j, 0], planes[j, 1], planes[j, 2]
        for i in range(max(first, j + 1), last):
            own_known, own_low, own_high, count = planes[i, 0], planes[i, 1], planes[i, 2], 0
            for word in range(len(known)):
                w = np.uint64(word)
                differ = (low[w] ^ own_low[w]) | (high[w] ^ own_high[w])
                count += count_ones(differ & known[w] & own_known[w])
            out[i, j] += count
            out[j, i] += count


@kernel
def _count_shared(
    gaps: Array, borders: Array, own: Array, total: int, first: int, last: int, out: Array
) -> None:
    """Genome i lacks gaps[borders[i]:borders[i + 1]] of `total` sites, and has own[i]."""
    for i in range(first, last):
        for j in range(i + 1):
            a, b, both = borders[i], borders[j], 0
            while a < borders[i + 1] and b < borders[j + 1]:
                ours, theirs = gaps[np.uint64(a)], gaps[np.uint64(b)]
                both += max(min(ours[1], theirs[1]) - max(ours[0], theirs[0]), 0)
                a, b = a + (ours[1] <= theirs[1]), b + (theirs[1] <= ours[1])
            out[i, j] = out[j, i] = own[i] + own[j] - total + both


def _by_rows(function: Callable[[int, int], None], count: int, threads: int) -> None:
    for _ in thread_map(lambda bounds: function(*bounds), slices(count, _ROWS), threads):
        pass


def count_snps(rows: Sequence[Row], text: Array, out: Array, threads: int = 1) -> None:
    def add_window(start: int, end: int) -> None:
        planes = np.empty((len(rows), 3, -(-(end - start) // _WORD)), np.uint64)
        for own, row in zip(planes, rows, strict=True):
            codes = row.spelled(text, start, end)
            own[:] = bits_of(np.stack([codes < UNKNOWN, codes & 1, codes & 2]))
        _by_rows(lambda first, last: _add_snps(planes, first, last, out), len(rows), threads)

    for window in slices(len(text), _WINDOW):
        add_window(*window)


def lacking(rows: Sequence[Row], known: Array) -> list[Array]:
    """What each row lacks of a set of bases, which are numbered from 0."""
    ranks = rank_within(known, np.concatenate([row.absent for row in rows]))
    parts = np.split(ranks, np.cumsum([len(row.absent) for row in rows[:-1]]))
    return [own[own[:, 0] < own[:, 1]] for own in parts]


def matrices_of(
    rows: Sequence[Row], text: Array, gaps: Sequence[Array], total: int, threads: int = 1
) -> Matrices:
    """`rows` are over the variable sites, and `gaps` what they lack of all `total` sites."""
    count = len(rows)
    snps, compared = np.zeros((2, count, count), np.int32 if total < 1 << 31 else np.int64)
    count_snps(rows, text, snps, threads)
    joined, borders = np.concatenate(gaps), offsets_of([len(own) for own in gaps])
    own = np.array([total - total_length(each) for each in gaps])
    _by_rows(
        lambda first, last: _count_shared(joined, borders, own, total, first, last, compared),
        count,
        threads,
    )
    return Matrices(snps, compared)
