"""Neighbours whose ends overlap exactly."""

import numpy as np

from chainer_core.draft.subcontigs import Subcontigs
from chainer_core.genome.alphabet import UNKNOWN
from chainer_core.runtime.arrays import Array

SHORTEST = 20  # An assembler's k is at least 21.


def exact_overlap(left: bytes, right: bytes, expected: int) -> int:
    """The length, nearest to the expected, of a proper suffix of one that starts the other; or 0.

    In a tandem repeat several lengths fit. None counts that is off by more than half.
    """
    shortest = max(SHORTEST, expected - expected // 2)
    longest = min(expected + expected // 2, len(left) - 1, len(right) - 1)
    fitting, at = [], len(left) - longest - 1
    while (at := left.find(right[:SHORTEST], at + 1, len(left) - shortest + SHORTEST)) >= 0:
        fitting += [len(left) - at] * right.startswith(memoryview(left)[at:])
    known = (length for length in fitting if UNKNOWN not in right[:length])
    return min(known, key=lambda length: abs(length - expected), default=0)


def exact_overlaps(lefts: Array, expected: Array, subcontigs: Subcontigs) -> Array:
    """For parts in a row, given by their left ends: the bases that each shares with the next."""
    found = np.zeros(len(lefts), np.int64)
    for row in np.flatnonzero(expected > 0).tolist():
        left, right = (subcontigs.codes(end >> 1, end & 1) for end in lefts[row : row + 2])
        found[row] = exact_overlap(left, right, int(expected[row]))
    return found
