"""A window of the query, and the pieces of alignment found in it so far.

Its text holds the window and then its reverse complement, so kernels know no strands: the
interval [s, e) lies on the other strand at [len - e, len - s).
"""

from typing import NamedTuple

import numpy as np

from chainer_core.aligner.steps import MATCH, OP_MASK, bases_of
from chainer_core.genome.alphabet import PADDING, SEPARATOR
from chainer_core.genome.genome import Genome, reverse_complement
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import helper, inline

# The columns of `Window.pieces`, of which the first two also begin a row of seeds.
R, Q, R_END, Q_END, SCORE, STEPS_END = range(6)
LENGTH, NEEDED = 2, 3  # A seed's further columns: its length, and the score that it must reach.

MAX_DEPTH = 24  # Pieces over one query base. More copies of a repeat would say nothing new.
BIN_BITS = 5
_IN_BIN = (1 << BIN_BITS) - 1
_SLOTS = 96
_SHORTEST_PIECE = 16  # Roughly; it only sizes an array.


class Window(NamedTuple):
    reference: Array  # uint8 codes
    text: Array
    reference_borders: Array  # int64: the separators before and after each record
    text_borders: Array
    depth: Array  # uint8: the pieces over each base of the text, on either strand
    # The diagonals r - q on which pieces have matches, in each bin of the text. A piece that
    # arrives at one of them has met another, and from there on would only repeat it.
    # A diagonal runs on into the next records, so the low bits of each entry hold the first and
    # the last place in the bin that belong to the piece's own.
    diagonals: Array  # (_SLOTS, bins) int64
    filled: Array  # (bins,) uint8
    pieces: Array  # (room, 6) int64
    steps: Array  # int64: the pieces' CIGARs, one after another
    scratch: Array  # int64: the steps of one stretch of an extension


def both_strands(query: Genome, start: int, end: int) -> Array:
    """The text of the window between two of a genome's text positions."""
    edge, codes = np.full(PADDING, SEPARATOR, np.uint8), query.codes[start:end]
    return np.concatenate([edge, codes, edge, reverse_complement(codes), edge])


def borders_of(genome: Genome) -> Array:
    return np.append(genome.offsets - 1, len(genome.codes) - PADDING)


def empty_window(reference: Array, reference_borders: Array, text: Array) -> Window:
    """Little of the arrays is ever touched, and so little of them takes memory."""
    bins = (len(text) >> BIN_BITS) + 1
    return Window(
        reference,
        text,
        reference_borders,
        np.flatnonzero(text == SEPARATOR),
        np.zeros(len(text), np.uint8),
        np.empty((_SLOTS, bins), np.int64),
        np.zeros(bins, np.uint8),
        np.empty((len(text) // _SHORTEST_PIECE, 6), np.int64),
        np.empty(4 * len(text), np.int64),
        np.empty(len(text), np.int64),
    )


@helper
def record_around(borders: Array, at: int) -> tuple[int, int]:
    """The text interval of the record that holds a position."""
    low, high = 0, len(borders) - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if borders[middle] < at:
            low = middle
        else:
            high = middle
    return borders[low] + 1, borders[high]


@inline
def is_taken(window: Window, diagonal: int, q: int) -> bool:
    """Whether a piece has matches on this diagonal near q, or the bin can hold no more."""
    bin_ = q >> BIN_BITS
    for slot in range(window.filled[bin_]):
        entry = window.diagonals[slot, bin_]
        first, last = entry >> BIN_BITS & _IN_BIN, entry & _IN_BIN
        if entry >> 2 * BIN_BITS == diagonal and first <= q & _IN_BIN <= last:
            return True
    return window.filled[bin_] == _SLOTS


@helper
def claim(window: Window, r: int, q: int, steps: Array) -> None:
    """Note the diagonals and the depth of a piece that begins at r and q."""
    start = q
    r_start, r_end = record_around(window.reference_borders, r)
    q_start, q_end = record_around(window.text_borders, q)
    for step in steps:
        across, down = bases_of(step)
        if step & OP_MASK == MATCH:
            low, high = max(q_start, r_start - r + q), min(q_end, r_end - r + q) - 1
            for bin_ in range(q >> BIN_BITS, ((q + down - 1) >> BIN_BITS) + 1):
                first, last = max(low, bin_ << BIN_BITS), min(high, bin_ << BIN_BITS | _IN_BIN)
                if not is_taken(window, r - q, first):
                    entry = ((r - q) << BIN_BITS | first & _IN_BIN) << BIN_BITS | last & _IN_BIN
                    window.diagonals[window.filled[bin_], bin_] = entry
                    window.filled[bin_] += 1
        r, q = r + across, q + down
    for first in (start, len(window.text) - q):
        covered = window.depth[first : first + q - start]
        for k in range(len(covered)):
            covered[k] += covered[k] < MAX_DEPTH
