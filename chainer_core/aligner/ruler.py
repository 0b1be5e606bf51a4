"""Finding columns in CIGARs, by running totals along their steps.

A *pair* is a column of two bases. Pairs are numbered from 0 through all rows, so a range of pair
numbers names a piece of a row that begins and ends as an alignment must.
"""

from typing import NamedTuple

import numpy as np

from chainer_core.aligner.steps import DELETION, INSERTION, MATCH, MISMATCH, OP_BITS, OP_MASK
from chainer_core.runtime.arrays import Array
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


def ruler_of(offsets: Array, steps: Array) -> Ruler:
    steps = np.ascontiguousarray(steps, np.int64)
    marks = np.zeros((len(steps) // _STRIDE + 1, 5), np.int64)
    ruler = Ruler(steps, marks, np.zeros((len(offsets), 5), np.int64))
    _fill(ruler, np.ascontiguousarray(offsets, np.int64))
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
