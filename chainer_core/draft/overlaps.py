"""Neighbours whose ends overlap exactly."""

import numpy as np

from chainer_core.draft.pieces import Pieces
from chainer_core.genome.alphabet import UNKNOWN
from chainer_core.genome.genome import Genome, reverse_complement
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


def exact_overlaps(lefts: Array, expected: Array, pieces: Pieces, draft: Genome) -> Array:
    """For pieces in a row, given by their left ends: the bases that each shares with the next."""
    intervals, found = pieces.intervals, np.zeros(len(lefts), np.int64)

    def codes(end: int) -> bytes:
        own = draft.codes[slice(*intervals[end >> 1])]
        return (reverse_complement(own) if end & 1 else own).tobytes()

    for row in np.flatnonzero(expected > 0).tolist():
        found[row] = exact_overlap(codes(lefts[row]), codes(lefts[row + 1]), int(expected[row]))
    return found
