"""Finding columns in CIGARs, by running totals along their steps.

A *pair* is a column of two bases. Pairs are numbered from 0 through all rows, so a range of pair
numbers names a piece of a row that begins and ends as an alignment must.
"""

from typing import NamedTuple

import numpy as np

from chainer_core.aligner.steps import DELETION, INSERTION, MATCH, MISMATCH, OP_BITS, OP_MASK
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import inline, kernel
from chainer_core.runtime.spilling import spilled

REFERENCE, QUERY = 0, 1  # The two genomes, and the first two things that a ruler counts.
PAIRS, MATCHES, GAPS = 2, 3, 4
STEP, SKIPPED = 5, 6  # See `sought`.
_Totals = tuple[int, int, int, int, int]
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


@inline
def _added(totals: _Totals, step: int) -> _Totals:
    return (
        totals[0] + amount(step, REFERENCE),
        totals[1] + amount(step, QUERY),
        totals[2] + amount(step, PAIRS),
        totals[3] + amount(step, MATCHES),
        totals[4] + amount(step, GAPS),
    )


@kernel
def _fill(ruler: Ruler, offsets: Array) -> None:
    """Fill a ruler's marks and borders, of which the first come zeroed."""
    totals = (0, 0, 0, 0, 0)
    for row in range(len(offsets) - 1):
        for at in range(offsets[row], offsets[row + 1]):
            totals = _added(totals, ruler.steps[at])
            if (at + 1) % _STRIDE == 0:
                for counted in range(5):
                    ruler.marks[(at + 1) // _STRIDE, counted] = totals[counted]
        for counted in range(5):
            ruler.borders[row + 1, counted] = totals[counted]


def ruler_of(offsets: Array, steps: Array) -> Ruler:
    steps = np.ascontiguousarray(steps, np.int64)
    marks = spilled((len(steps) // _STRIDE + 1, 5), np.int64)
    marks[0] = 0
    ruler = Ruler(steps, marks, np.zeros((len(offsets), 5), np.int64))
    _fill(ruler, np.ascontiguousarray(offsets, np.int64))
    return ruler


@kernel
def _seek(ruler: Ruler, given: int, numbers: Array, out: Array) -> None:
    for i, number in enumerate(numbers):
        low, high = 0, len(ruler.marks)
        while high - low > 1:
            middle = (low + high) >> 1
            low, high = (middle, high) if ruler.marks[middle, given] <= number else (low, middle)
        mark, at = ruler.marks[low], low * _STRIDE
        totals, rest = (mark[0], mark[1], mark[2], mark[3], mark[4]), number - mark[given]
        while at < len(ruler.steps) and rest >= amount(ruler.steps[at], given):
            totals, rest = _added(totals, ruler.steps[at]), rest - amount(ruler.steps[at], given)
            at += 1
        step = ruler.steps[at] if at < len(ruler.steps) else 0
        for counted in range(5):
            out[counted, i] = totals[counted] + min(rest, amount(step, counted))
        out[STEP, i], out[SKIPPED, i] = at, rest


def sought(ruler: Ruler, given: int, numbers: Array) -> Array:
    """(7, n): find the columns that hold these bases or pairs, of the kind `given`.

    The rows are each total before the column, its STEP, and how many of that step's columns are
    SKIPPED. Past the last column the totals are the grand ones.
    """
    out = np.empty((7, len(numbers)), np.int64)
    _seek(ruler, given, np.ascontiguousarray(numbers, np.int64), out)
    return out
