"""The chance that two columns are homologous, by forward and backward sums in a band.

An alignment is a sequence of events, and weighs the product of theirs:

- a pair of columns weighs `match` times its odds of homology against chance;
- a gap of n columns of one side weighs `opens[k] * extends[k] ** (n - 1)`, for a kind k of gap.

Each side's columns come in *runs* of one presence p. A run is either there, which weighs p, or was
inserted below the ancestor and is passed over, which weighs 1 - p and interrupts no gap.

Cell (i, j) lies after i columns of the first side and j of the second. A run is passed over right
after the event that takes the column before it, so that each alignment is one path.
"""

from typing import NamedTuple

import numpy as np

from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import helper, inline

KINDS = 3  # Of gaps. So many geometric lengths are close to the power law of real ones.
_HUB, _PAIR, _PASSED_PAIR = range(3)  # Rows of scratch; those for gaps follow.
_GAP, _PASSED_GAP = 3, 3 + KINDS
SCRATCH_ROWS = 3 + 2 * KINDS
_RANGE = 1e30  # A row is scaled once its sum leaves this range around 1.
_NEGLIGIBLE = 1e-250  # Paths end in a cell that weighs less, so that no sum leaves a float's range.


class Model(NamedTuple):
    match: float
    opens: tuple[float, float, float]
    extends: tuple[float, float, float]


class Side(NamedTuple):
    """Row i is about column i, counted from 1. Row 0 is only a border, with presence 1."""

    vectors: Array  # (n + 1, 4): two columns' odds are the dot product of theirs
    presence: Array  # (n + 1,): of the run that ends here, or 0 within a run


class Band(NamedTuple):
    """Row i has the cells lows[i] to highs[i], inclusive. Both rise."""

    lows: Array
    highs: Array


class Scratch(NamedTuple):
    rows: Array  # (SCRATCH_ROWS, m + 2 or more)
    scales: Array  # (n + 1 or more,)
    cells: Array  # One for each of the band's, row after row.


@inline
def _odds(first: Side, i: int, second: Side, j: int) -> float:
    ours, theirs = first.vectors, second.vectors
    return (ours[i, 0] * theirs[j, 0] + ours[i, 1] * theirs[j, 1]) + (
        ours[i, 2] * theirs[j, 2] + ours[i, 3] * theirs[j, 3]
    )


@inline
def _scale(rows: Array, low: int, high: int, factor: float) -> None:
    for row in range(SCRATCH_ROWS):
        for j in range(low, high + 1):
            rows[row, j] *= factor


@helper
def _forward(model: Model, first: Side, second: Side, band: Band, scratch: Scratch) -> float:
    """Set each cell to the weight of the paths that end with its pair. Returns that of all paths.

    rows[_HUB] has all paths to the last row's cells, and rows[_GAP + k] those that end in a gap
    down the first side. The _PASSED rows keep the same from the last end of a run. Gaps along the
    second side need only a number each. A cell in which paths end gets a minus sign.
    """
    rows, (o0, o1, o2), (e0, e1, e2) = scratch.rows, model.opens, model.extends
    _clear(rows, len(second.presence))
    at, previous_low = 0, 0
    for i in range(len(first.presence)):
        low, high, ours = band.lows[i], band.highs[i], first.presence[i]
        diagonal = rows[_HUB, low - 1] if low > previous_low else 0.0
        total = hub = y0 = y1 = y2 = passed = p0 = p1 = p2 = 0.0
        for j in range(low, high + 1):
            above = rows[_HUB, j]
            pair = diagonal * model.match * _odds(first, i, second, j) if i or j else 1.0
            scratch.cells[at], at, diagonal = pair, at + 1, above
            x0 = o0 * above + e0 * rows[_GAP, j]
            x1 = o1 * above + e1 * rows[_GAP + 1, j]
            x2 = o2 * above + e2 * rows[_GAP + 2, j]
            y0, y1, y2 = o0 * hub + e0 * y0, o1 * hub + e1 * y1, o2 * hub + e2 * y2
            theirs = second.presence[j]
            if theirs:
                passed = pair = _mixed(theirs, pair, passed)
                y0, y1, y2 = _mixed(theirs, y0, p0), _mixed(theirs, y1, p1), _mixed(theirs, y2, p2)
                p0, p1, p2 = y0, y1, y2
            if ours:
                rows[_PASSED_PAIR, j] = pair = _mixed(ours, pair, rows[_PASSED_PAIR, j])
                rows[_PASSED_GAP, j] = x0 = _mixed(ours, x0, rows[_PASSED_GAP, j])
                rows[_PASSED_GAP + 1, j] = x1 = _mixed(ours, x1, rows[_PASSED_GAP + 1, j])
                rows[_PASSED_GAP + 2, j] = x2 = _mixed(ours, x2, rows[_PASSED_GAP + 2, j])
            hub = ((pair + x0) + (x1 + x2) + y0) + (y1 + y2)
            if hub < _NEGLIGIBLE:
                hub = x0 = x1 = x2 = y0 = y1 = y2 = 0.0
                scratch.cells[at - 1] = -scratch.cells[at - 1]
            rows[_GAP, j], rows[_GAP + 1, j], rows[_GAP + 2, j] = x0, x1, x2
            rows[_HUB, j], total = hub, total + hub
        scratch.scales[i], previous_low = 1 if 1 / _RANGE < total < _RANGE else 1 / total, low
        if scratch.scales[i] != 1:
            _scale(rows, low, high, scratch.scales[i])
    return rows[_HUB, len(second.presence) - 1]


@inline
def _mixed(presence: float, taken: float, passed: float) -> float:
    return presence * taken + (1 - presence) * passed


@inline
def _clear(rows: Array, width: int) -> None:
    for row in range(SCRATCH_ROWS):
        for j in range(width + 1):
            rows[row, j] = 0


@helper
def posteriors(model: Model, first: Side, second: Side, band: Band, scratch: Scratch) -> None:
    """Set each cell (i, j) of the band to the chance that it pairs column i with column j.

    The backward sums go through `_forward`'s steps in reverse, with its scales.
    """
    ending = 1 / _forward(model, first, second, band, scratch)
    rows, (o0, o1, o2), (e0, e1, e2) = scratch.rows, model.opens, model.extends
    _clear(rows, len(second.presence))
    at = 0
    for i in range(len(first.presence)):
        at += band.highs[i] + 1 - band.lows[i]
    previous_high = band.highs[len(first.presence) - 1]
    for i in range(len(first.presence) - 1, -1, -1):
        low, high, ours = band.lows[i], band.highs[i], first.presence[i]
        if scratch.scales[i] != 1:
            _scale(rows, low, high + 1, scratch.scales[i])
            ending *= scratch.scales[i]
        diagonal = rows[_PAIR, high + 1] if high < previous_high else ending
        y0 = y1 = y2 = passed = p0 = p1 = p2 = 0.0
        if high == previous_high and i < len(first.presence) - 1:
            diagonal = 0.0
        for j in range(high, low - 1, -1):
            x0, x1, x2 = rows[_GAP, j], rows[_GAP + 1, j], rows[_GAP + 2, j]
            pair = hub = ((diagonal + o0 * x0) + (o1 * x1 + o2 * x2) + o0 * y0) + (
                o1 * y1 + o2 * y2
            )
            x0, x1, x2 = hub + e0 * x0, hub + e1 * x1, hub + e2 * x2
            y0, y1, y2 = hub + e0 * y0, hub + e1 * y1, hub + e2 * y2
            at -= 1
            if np.signbit(scratch.cells[at]):
                pair = x0 = x1 = x2 = y0 = y1 = y2 = 0.0
            if ours:
                pair, rows[_PASSED_PAIR, j] = _split(ours, pair + rows[_PASSED_PAIR, j])
                x0, rows[_PASSED_GAP, j] = _split(ours, x0 + rows[_PASSED_GAP, j])
                x1, rows[_PASSED_GAP + 1, j] = _split(ours, x1 + rows[_PASSED_GAP + 1, j])
                x2, rows[_PASSED_GAP + 2, j] = _split(ours, x2 + rows[_PASSED_GAP + 2, j])
            theirs = second.presence[j]
            if theirs:
                pair, passed = _split(theirs, pair + passed)
                y0, p0 = _split(theirs, y0 + p0)
                y1, p1 = _split(theirs, y1 + p1)
                y2, p2 = _split(theirs, y2 + p2)
            rows[_GAP, j], rows[_GAP + 1, j], rows[_GAP + 2, j] = x0, x1, x2
            diagonal = rows[_PAIR, j]
            rows[_PAIR, j] = pair * model.match * _odds(first, i, second, j)
            scratch.cells[at] = abs(scratch.cells[at]) * pair
        previous_high = high


@inline
def _split(presence: float, weight: float) -> tuple[float, float]:
    return presence * weight, (1 - presence) * weight
