"""Counting, cutting and crossing alignments.

A *pair* is a column of two bases. Pairs are numbered from 0 through all rows of an `Alignments`,
so a range of pair numbers names a piece of a row that begins and ends as an alignment must.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from chainer_core.aligner.steps import DELETION, INSERTION, MATCH, MISMATCH, OP_BITS, OP_MASK
from chainer_core.alignment.alignments import Alignments
from chainer_core.genome.extension import NO_LIMIT
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.jit import helper, inline, kernel

REFERENCE, QUERY = 0, 1  # The two genomes, and the first two things that a ruler counts.
PAIRS, MATCHES, GAPS = 2, 3, 4
_STRIDE = 32  # Steps between a ruler's marks: the marks take a sixth of the steps' memory.


class Ruler(NamedTuple):
    """Running totals along all steps, of REFERENCE and QUERY bases, PAIRS, MATCHES and GAPS."""

    steps: Array  # int64
    marks: Array  # (len(steps) // _STRIDE + 1, 5) int64: the totals before every _STRIDE-th step
    borders: Array  # (rows + 1, 5) int64: the totals before each row


@inline
def amount(step: int, counted: int) -> int:
    """What a step adds to one of a ruler's totals."""
    operation, length = step & OP_MASK, step >> OP_BITS
    if counted == REFERENCE:
        return length * (operation != INSERTION)
    if counted == QUERY:
        return length * (operation != DELETION)
    if counted == PAIRS:
        return length * (operation <= MISMATCH)
    if counted == MATCHES:
        return length * (operation == MATCH)
    return 1 * (operation > MISMATCH)


@kernel
def _fill(ruler: Ruler, offsets: Array) -> None:
    """Fill a ruler's marks and borders, which come zeroed."""
    totals = (0, 0, 0, 0, 0)
    for row in range(len(offsets) - 1):
        for at in range(offsets[row], offsets[row + 1]):
            step = ruler.steps[at]
            totals = (
                totals[0] + amount(step, REFERENCE),
                totals[1] + amount(step, QUERY),
                totals[2] + amount(step, PAIRS),
                totals[3] + amount(step, MATCHES),
                totals[4] + amount(step, GAPS),
            )
            if (at + 1) % _STRIDE == 0:
                for counted in range(5):
                    ruler.marks[(at + 1) // _STRIDE, counted] = totals[counted]
        for counted in range(5):
            ruler.borders[row + 1, counted] = totals[counted]


def ruler_of(alignments: Alignments) -> Ruler:
    steps = np.ascontiguousarray(alignments.steps, np.int64)
    marks = np.zeros((len(steps) // _STRIDE + 1, 5), np.int64)
    ruler = Ruler(steps, marks, np.zeros((len(alignments) + 1, 5), np.int64))
    _fill(ruler, np.ascontiguousarray(alignments.offsets, np.int64))
    return ruler


@helper
def seek(ruler: Ruler, given: int, number: int, wanted: int) -> tuple[int, int, int]:
    """Find the column that holds base or pair `number` of the kind `given`.

    Returns the total of the kind `wanted` before that column, its step, and how many of the
    step's columns precede it. Past the last column it returns the grand total.
    """
    low, high = 0, len(ruler.marks)
    while high - low > 1:
        middle = (low + high) >> 1
        if ruler.marks[middle, given] <= number:
            low = middle
        else:
            high = middle
    rest, total = number - ruler.marks[low, given], ruler.marks[low, wanted]
    for at in range(low * _STRIDE, len(ruler.steps)):
        step = ruler.steps[at]
        if rest < amount(step, given):
            return total + min(rest, amount(step, wanted)), at, rest
        rest -= amount(step, given)
        total += amount(step, wanted)
    return total, len(ruler.steps), 0


@kernel
def _seek_all(ruler: Ruler, given: int, numbers: Array, wanted: int, out: Array) -> None:
    for i in range(len(numbers)):
        out[0, i], out[1, i], out[2, i] = seek(ruler, given, numbers[i], wanted)


def sought(ruler: Ruler, given: int, numbers: Array, wanted: int) -> Array:
    """`seek` for each number, as a (3, n) array."""
    out = np.empty((3, len(numbers)), np.int64)
    _seek_all(ruler, given, np.ascontiguousarray(numbers, np.int64), wanted, out)
    return out


class Counts(NamedTuple):
    """Each row's columns of each kind, and its number of gaps: (n,) int64 arrays."""

    matches: Array
    mismatches: Array
    inserted: Array
    deleted: Array
    gaps: Array


def count_columns(alignments: Alignments) -> Counts:
    reference, query, pairs, matches, gaps = np.diff(ruler_of(alignments).borders, axis=0).T
    return Counts(matches, pairs - matches, query - pairs, reference - pairs, gaps)


@kernel
def _copy_steps(steps: Array, first: Array, last: Array, offsets: Array, out: Array) -> None:
    """Copy the steps from column first[:, i] to column last[:, i], both as `sought` gives them."""
    for i in range(len(offsets) - 1):
        for at in range(offsets[i], offsets[i + 1]):
            out[at] = steps[first[1, i] + at - offsets[i]]
        end = offsets[i + 1] - 1
        out[end] = (last[2, i] + 1) << OP_BITS | out[end] & OP_MASK
        out[offsets[i]] -= first[2, i] << OP_BITS


def intervals_of(alignments: Alignments, ruler: Ruler, rows: Array, pairs: Array) -> Array:
    """Starts and ends, (2, n, 2), of the pieces from pair pairs[0] to before pairs[1]."""
    found = np.empty((2, len(rows), 2), np.int64)
    for genome in (REFERENCE, QUERY):
        low, high = (
            sought(ruler, PAIRS, pairs[side] - side, genome)[0] + side - ruler.borders[rows, genome]
            for side in (0, 1)
        )
        start, end = alignments.starts[rows, genome], alignments.ends[rows, genome]
        flipped = alignments.reverse[rows, genome]
        found[:, :, genome] = np.where(
            flipped, (end - high, end - low), (start + low, start + high)
        )
    return found


def take_pairs(alignments: Alignments, ruler: Ruler, rows: Array, pairs: Array) -> Alignments:
    """The piece of rows[i] from pair pairs[0, i] to before pairs[1, i], of which none is empty.

    A piece weighs what its share of the row's pairs does.
    """
    first, last = (sought(ruler, PAIRS, pairs[side] - side, PAIRS) for side in (0, 1))
    offsets = offsets_of(last[1] + 1 - first[1])
    steps = np.empty(offsets[-1], np.int64)
    _copy_steps(ruler.steps, first, last, offsets, steps)
    starts, ends = intervals_of(alignments, ruler, rows, pairs)
    share = (pairs[1] - pairs[0]) / np.diff(ruler.borders[:, PAIRS])[rows]
    kept = {name: getattr(alignments, name)[rows] for name in ("records", "reverse", "primary")}
    return replace(
        alignments,
        starts=starts,
        ends=ends,
        weights=alignments.weights[rows] * share,
        quality=alignments.quality[rows],
        offsets=offsets,
        steps=steps,
        **kept,
    )


def _numbers(alignments: Alignments, ruler: Ruler, rows: Array, genome: int, at: Array) -> Array:
    """The ruler's count of a genome's bases at coordinates, which are clipped to their rows."""
    start, end = alignments.starts[rows, genome], alignments.ends[rows, genome]
    at = np.clip(at, start, end)
    inside = np.where(alignments.reverse[rows, genome], end - at, at - start)
    return ruler.borders[rows, genome] + inside


def totals_before(
    alignments: Alignments, ruler: Ruler, rows: Array, genome: int, at: Array
) -> Array:
    """(5, n): the ruler's totals at coordinates of the REFERENCE or the QUERY within rows."""
    numbers = _numbers(alignments, ruler, rows, genome, at)
    return np.stack([sought(ruler, genome, numbers, counted)[0] for counted in range(5)])


def cut(
    alignments: Alignments, rows: Array, genome: int, starts: Array, ends: Array
) -> tuple[Alignments, Array]:
    """The part of rows[i] within starts[i]:ends[i] of the REFERENCE or the QUERY.

    Gaps at a part's ends fall away, and so do parts with no pair. Returns each part's i as well.
    """
    ruler = ruler_of(alignments)
    numbers = (_numbers(alignments, ruler, rows, genome, at) for at in (starts, ends))
    pairs = np.sort([sought(ruler, genome, each, PAIRS)[0] for each in numbers], axis=0)
    kept = np.flatnonzero((pairs[0] < pairs[1]) & (starts < ends))
    return take_pairs(alignments, ruler, rows[kept], pairs[:, kept]), kept


def map_across(alignments: Alignments, rows: Array, genome: int, coordinates: Array) -> Array:
    """Where borders between bases of the REFERENCE or the QUERY lie in the other genome.

    A border outside its row maps to the row's nearer end. Where the other genome has extra bases
    at the border, it maps to their far side, as the CIGAR runs.
    """
    ruler, other = ruler_of(alignments), 1 - genome
    numbers = _numbers(alignments, ruler, rows, genome, coordinates)
    inside = sought(ruler, genome, numbers, other)[0] - ruler.borders[rows, other]
    starts, ends = alignments.starts[rows, other], alignments.ends[rows, other]
    return np.where(alignments.reverse[rows, other], ends - inside, starts + inside)


@kernel
def _long_gaps(steps: Array, in_one: int, in_both: int, out: Array) -> int:
    """Count the long gaps. As far as `out` has room, note how many pairs precede each."""
    count = pairs = before = 0
    for step in steps:
        pairs, length = pairs + amount(step, PAIRS), amount(step, GAPS) * (step >> OP_BITS)
        if length >= in_one or min(length, before) >= in_both:
            if count < len(out):
                out[count] = pairs
            count += 1
        before = length
    return count


def split_at_gaps(
    alignments: Alignments, in_one: int, in_both: int = NO_LIMIT
) -> tuple[Alignments, Array]:
    """The pieces between gaps so long in one genome or in both, in order, and the row of each."""
    ruler = ruler_of(alignments)
    gaps = np.empty(len(ruler.marks), np.int64)
    while (count := _long_gaps(ruler.steps, max(in_one, 1), in_both, gaps)) > len(gaps):
        gaps = np.empty(count, np.int64)
    borders = np.sort(np.concatenate([ruler.borders[:, PAIRS], gaps[:count]]))
    pairs = np.stack([borders[:-1], borders[1:]])[:, borders[:-1] < borders[1:]]
    rows = np.searchsorted(ruler.borders[:, PAIRS], pairs[0], side="right") - 1
    return take_pairs(alignments, ruler, rows, pairs), rows
