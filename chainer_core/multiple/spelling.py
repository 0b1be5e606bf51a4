"""Spelling out rows of the multiple alignment as letters and gaps."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chainer_core.genome.alphabet import COMPLEMENT_LETTERS, DECODE
from chainer_core.multiple.alignment import MultipleAlignment
from chainer_core.runtime.arrays import Array, concatenated_ranges, offsets_of
from chainer_core.runtime.jit import helper, inline, kernel
from chainer_core.runtime.threads import thread_map

_SLICE = 1 << 19  # Columns of one row, and about the bytes, that are spelled at once.
_LOWER = 0x20
_GAP = ord("-")
_LETTERS = np.frombuffer(DECODE, np.uint8)
_COMPLEMENTS = np.frombuffer(COMPLEMENT_LETTERS, np.uint8)
_COMPLEMENTED_LETTERS = _COMPLEMENTS[_LETTERS]


class Lines(NamedTuple):
    """Text to make: for each line a head, and then a genome's row over an interval."""

    heads: Array  # uint8: all heads
    borders: Array  # (n + 1,) int64: of the heads
    members: Array  # (n,): the genome
    intervals: Array  # (n, 2) int64: of columns


class _Source(NamedTuple):
    codes: Array
    ambiguous: Array  # These two as in `Genome`.
    lower_case: Array


@inline
def _first_past(rows: Array, column: int, value: int) -> int:
    low, high = 0, len(rows)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if rows[middle, column] <= value else (low, middle)
    return low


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
    row = _first_past(source.ambiguous, 0, first - 1)
    while row < len(source.ambiguous) and source.ambiguous[row, 0] < first + count:
        place, letter = source.ambiguous[row, 0], source.ambiguous[row, 1]
        out[at + abs(place - abs(position))] = letter if position >= 0 else _COMPLEMENTS[letter]
        row += 1
    row, runs = _first_past(source.lower_case, 1, first), source.lower_case
    while row < len(runs) and runs[row, 0] < first + count:
        for place in range(max(runs[row, 0], first), min(runs[row, 1], first + count)):
            out[at + abs(place - abs(position))] |= _LOWER
        row += 1


@kernel
def _spell(source: _Source, row: tuple[Array, ...], parts: Array, out: Array) -> None:
    """Write a row's bases over the gaps in `out`.

    Each of the (n, 4) parts has its first column, its end, a run at or before its first, and the
    place of its first column in `out`.
    """
    columns, positions, lengths = row
    for part in parts:
        start, end, run = part[0], part[1], part[2]
        while run < len(columns) and columns[run] < end:
            first, last = max(start, columns[run]), min(end, columns[run] + lengths[run])
            if first < last:
                position = positions[run] + first - columns[run]
                _put_letters(source, position, last - first, out, part[3] + first - start)
            run += 1


def _parts(lines: Lines) -> Lines:
    """The same text from lines of at most _SLICE columns, most of them with no head."""
    counts = (np.diff(lines.intervals)[:, 0] - 1) // _SLICE + 1
    owners = np.repeat(np.arange(len(counts)), counts)
    numbers = np.arange(len(owners)) - offsets_of(counts)[owners]
    starts = lines.intervals[owners, 0] + numbers * _SLICE
    ends = np.minimum(starts + _SLICE, lines.intervals[owners, 1])
    borders = offsets_of(np.diff(lines.borders)[owners] * (numbers == 0))
    return Lines(lines.heads, borders, lines.members[owners], np.column_stack([starts, ends]))


def spelled(
    alignment: MultipleAlignment, lines: Lines, keep_case: bool = False, threads: int = 1
) -> Iterator[Array]:
    """The text of the lines, in pieces of bounded size."""
    heads, borders, members, intervals = _parts(lines)
    head_sizes = np.diff(borders)
    offsets = offsets_of(head_sizes + np.diff(intervals)[:, 0])

    def text_of(batch: tuple[int, int]) -> Array:
        low, high = batch
        out = np.full(offsets[high] - offsets[low], _GAP, np.uint8)
        line_starts = offsets[low:high] - offsets[low]
        row_starts = line_starts + head_sizes[low:high]
        out[concatenated_ranges(line_starts, row_starts)] = heads[borders[low] : borders[high]]
        parts = np.column_stack([intervals[low:high], row_starts, row_starts])
        for member in np.flatnonzero(np.bincount(members[low:high])).tolist():
            genome, row = alignment.genomes[member], alignment.rows[member]
            own = parts[members[low:high] == member]
            own[:, 2] = np.maximum(row.sources.searchsorted(own[:, 0], side="right") - 1, 0)
            marks = genome.ambiguous, genome.lower_case[: None if keep_case else 0]
            _spell(_Source(genome.codes, *map(np.ascontiguousarray, marks)), row.arrays, own, out)
        return out

    cuts = np.flatnonzero(np.diff(offsets[:-1] // (2 * _SLICE), prepend=-1))
    return thread_map(text_of, list(pairwise([*cuts.tolist(), len(members)])), threads)
