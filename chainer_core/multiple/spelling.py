"""Spelling out rows of the multiple alignment as letters and gaps."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chainer_core.genome.alphabet import COMPLEMENT_LETTERS, DECODE
from chainer_core.multiple.star import MultipleAlignment, Row, Sites
from chainer_core.runtime.arrays import Array, concatenated_ranges, offsets_of
from chainer_core.runtime.jit import helper, kernel
from chainer_core.runtime.threads import thread_map

_PIECE = 1 << 19  # Reference bases of one row, and about the bytes, that are spelled at once.
_GAP = ord("-")
_LETTERS = np.frombuffer(DECODE, np.uint8)
_COMPLEMENTS = np.frombuffer(COMPLEMENT_LETTERS, np.uint8)
_COMPLEMENTED_LETTERS = _COMPLEMENTS[_LETTERS]


class Lines(NamedTuple):
    """Text to make: for each line a head, and then a genome's row over an interval."""

    heads: Array  # uint8: all heads
    borders: Array  # (n + 1,) int64: of the heads
    members: Array  # (n,): the genome
    intervals: Array  # (n, 2) int64: of the reference's text, within one run of that genome


class _Source(NamedTuple):
    codes: Array
    ambiguous: Array  # As in `Genome`.


@helper
def _put_letters(source: _Source, position: int, count: int, out: Array, at: int) -> None:
    """Write the letters from a signed position on."""
    if position >= 0:
        for i in range(count):
            out[np.uint64(at + i)] = _LETTERS[source.codes[np.uint64(position + i)]]
    else:
        for i in range(count):
            out[np.uint64(at + i)] = _COMPLEMENTED_LETTERS[source.codes[np.uint64(-position - i)]]
    first = position if position >= 0 else 1 - position - count
    low, high = 0, len(source.ambiguous)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if source.ambiguous[middle, 0] < first else (low, middle)
    while low < len(source.ambiguous) and source.ambiguous[low, 0] < first + count:
        place, letter = source.ambiguous[low, 0], source.ambiguous[low, 1]
        out[at + abs(place - abs(position))] = letter if position >= 0 else _COMPLEMENTS[letter]
        low += 1


@kernel
def _spell(source: _Source, row: Row, sites: Sites, parts: Array, out: Array) -> None:
    """Write a row's bases over the gaps in `out`. Without sites, its insertions are left out.

    Each of the (n, 5) parts has a start and an end in the reference, the segment and the site to
    begin with, and the place of its first column in `out`.
    """
    starts, positions, lengths, _ = row.segments
    for part in parts:
        start, end, i, site = part[0], part[1], part[2], part[3]
        shift = part[4] - start - sites.offsets[site]
        while i < len(starts) and starts[i] < end:
            at, last = max(start, starts[i]), starts[i] + lengths[i]
            while at < min(end, last):
                while sites.places[site] <= at:
                    site += 1
                count = min(end, last, sites.places[site]) - at
                position = positions[i] + at - starts[i]
                _put_letters(source, position, count, out, shift + at + sites.offsets[site])
                at += count
            if len(sites.places) > 1 and start < last <= end:
                position = positions[i] + lengths[i] - row.inserted[i]
                for j in range(row.inserted[i], row.inserted[i + 1]):
                    _put_letters(source, position + j, 1, out, shift + last + row.ranks[j])
            i += 1


def _parts(lines: Lines) -> Lines:
    """The same text from lines of at most _PIECE reference bases, most of them with no head."""
    counts = (np.diff(lines.intervals)[:, 0] - 1) // _PIECE + 1
    owners = np.repeat(np.arange(len(counts)), counts)
    numbers = np.arange(len(owners)) - offsets_of(counts)[owners]
    starts = lines.intervals[owners, 0] + numbers * _PIECE
    ends = np.minimum(starts + _PIECE, lines.intervals[owners, 1])
    borders = offsets_of(np.diff(lines.borders)[owners] * (numbers == 0))
    return Lines(lines.heads, borders, lines.members[owners], np.column_stack([starts, ends]))


def spelled(alignment: MultipleAlignment, lines: Lines, threads: int = 1) -> Iterator[Array]:
    """The text of the lines, in pieces of bounded size."""
    heads, borders, members, intervals = _parts(lines)
    sites, head_sizes = alignment.sites, np.diff(borders)
    offsets = offsets_of(head_sizes + np.diff(sites.columns(intervals))[:, 0])

    def text_of(batch: tuple[int, int]) -> Array:
        low, high = batch
        out = np.full(offsets[high] - offsets[low], _GAP, np.uint8)
        line_starts = offsets[low:high] - offsets[low]
        row_starts = line_starts + head_sizes[low:high]
        out[concatenated_ranges(line_starts, row_starts)] = heads[borders[low] : borders[high]]
        starts, ends = intervals[low:high].T
        first_sites = np.searchsorted(sites.places, starts, side="right")
        parts = np.column_stack([starts, ends, starts, first_sites, row_starts])
        for member in np.flatnonzero(np.bincount(members[low:high])).tolist():
            genome, row = alignment.genomes[member], alignment.rows[member]
            own = parts[members[low:high] == member]
            own[:, 2] = row.segments.starts.searchsorted(own[:, 0], side="right") - 1
            _spell(
                _Source(genome.codes, np.ascontiguousarray(genome.ambiguous)), row, sites, own, out
            )
        return out

    cuts = np.flatnonzero(np.diff(offsets[:-1] // (2 * _PIECE), prepend=-1))
    return thread_map(text_of, list(pairwise([*cuts.tolist(), len(members)])), threads)
