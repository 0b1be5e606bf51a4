"""Gotoh's affine-gap matrix, filled by anti-diagonals on vectors and pruned by X-drop.

Cell (i, j) is the best score of the first i reference bases of a `Box` against its first j query
bases. It lies on anti-diagonal i + j, whose cells depend only on the two before. Every cell
filled is kept, so the traceback needs no flags. Memory is fixed: a fill that runs out of it
stops at its best cell, and the caller goes on from there.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from chainer_core.aligner.steps import (
    DELETION,
    INSERTION,
    MATCH,
    MISMATCH,
    OP_BITS,
    column_score,
    column_table,
    gap_cost,
    turn,
)
from chainer_core.aligner.vectors import (
    LANES,
    add,
    aligned_array,
    flipped,
    lanes_at_least,
    largest,
    load,
    load_bytes,
    maximum,
    shifted,
    splat,
    store,
    where_equal,
    xor,
)
from chainer_core.estimation.scores import MAX_COLUMN_SCORE, Scores
from chainer_core.genome.alphabet import NOT_A_BASE, TRANSITION, C, G
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.intrinsics import leading_zeros, trailing_zeros
from chainer_core.runtime.jit import helper, inline

DIAGONALS = 2400  # In one fill. With the limits below, no score leaves 16 bits.
MAX_GAP_OPEN, MAX_GAP_EXTEND, MAX_X_DROP = 1000, 12, 10_000
ANCHOR = 12  # Matches in a row that are taken to lie on the best path.

_NOTHING = -(1 << 15)
_BLOCK = 8  # Anti-diagonals between two prunings.
_ROW = DIAGONALS + 4 * LANES
_CELLS = DIAGONALS * (DIAGONALS // 2 + 3 * LANES)
_NO_REFERENCE, _NO_QUERY = 4, 8  # Codes beyond the box: a transversion with anything.

# The parts of `Workspace.rows`. The query lies backwards, so that it runs along an anti-diagonal.
# Insertions and deletions have a row for even anti-diagonals, and the next one for odd ones.
_REFERENCE, _REWARDS, _QUERY = 0, _ROW, 3 * _ROW - LANES
_INSERTIONS, _DELETIONS = 3 * _ROW + LANES, 5 * _ROW + LANES


class Box(NamedTuple):
    """The n reference and m query bases after text positions r and q, or those before them."""

    reference: Array  # uint8, padded like a genome's text
    query: Array
    r: int
    q: int
    n: int
    m: int
    direction: int  # 1, or -1 to read leftwards


class Workspace(NamedTuple):
    """The scores, and one thread's scratch arrays."""

    scores: Scores
    x_drop: int
    columns: Array  # See `column_table`.
    cells: Array  # int16: the anti-diagonals, with a vector of _NOTHING between neighbours
    bands: Array  # int64: cell (i, d - i) is cells[bands[d, 0] + i], if in bands[d, 1]:bands[d, 2]
    rows: Array  # int16


def workspace(scores: Sequence[int], x_drop: int) -> Workspace:
    scores = Scores(*map(int, scores))
    limits = (*[MAX_COLUMN_SCORE] * 4, MAX_GAP_OPEN, MAX_GAP_EXTEND, MAX_X_DROP)
    if not all(0 < each <= limit for each, limit in zip((*scores, x_drop), limits, strict=True)):
        raise ValueError(f"{scores} and an X-drop of {x_drop} must lie between 1 and {limits}.")
    cells, rows = aligned_array(_CELLS), aligned_array(7 * _ROW)
    rows[:_ROW], rows[_ROW : 3 * _ROW], rows[3 * _ROW :] = _NO_REFERENCE, _NO_QUERY, _NOTHING
    bands = np.empty((DIAGONALS + 1, 3), np.int64)
    return Workspace(scores, int(x_drop), column_table(scores), cells, bands, rows)


@inline
def codes_at(box: Box, i: int, j: int) -> tuple[int, int]:
    """The codes of a box's reference base i and query base j, from 0."""
    if box.direction > 0:
        return wide(box.reference[box.r + i]), wide(box.query[box.q + j])
    return wide(box.reference[box.r - 1 - i]), wide(box.query[box.q - 1 - j])


@inline
def _bases(text: Array, origin: int, offset: int, direction: int) -> Any:
    if direction > 0:
        return load_bytes(text, origin + offset)
    return flipped(load_bytes(text, origin - offset - LANES))


@inline
def _read(work: Workspace, box: Box, first: int) -> None:
    """Copy the next LANES bases of both sequences into the rows."""
    ours = _bases(box.reference, box.r, min(first, box.n), box.direction)
    weak, strong = splat(work.scores.match_at), splat(work.scores.match_cg)
    rewards = where_equal(ours, splat(C), strong, where_equal(ours, splat(G), strong, weak))
    store(work.rows, _REWARDS + first + 1, rewards)
    store(work.rows, _REFERENCE + first + 1, ours)
    if box.n < first + LANES:
        store(work.rows, _REFERENCE + max(first, box.n) + 1, splat(_NO_REFERENCE))
    theirs = _bases(box.query, box.q, min(first, box.m), box.direction)
    theirs = where_equal(maximum(theirs, splat(NOT_A_BASE)), theirs, splat(_NO_QUERY), theirs)
    store(work.rows, _QUERY - first - LANES, flipped(theirs))
    if box.m < first + LANES:
        store(work.rows, _QUERY - max(first, box.m) - LANES, splat(_NO_QUERY))


@inline
def _reaching(cells: Array, bands: Array, d: int, floor: int) -> tuple[int, int]:
    """The first and last i on an anti-diagonal whose cells reach the floor; else an empty range."""
    first, last = DIAGONALS, -1
    for i in range(bands[d, 1], bands[d, 2], LANES):
        lanes = lanes_at_least(load(cells, bands[d, 0] + i), splat(floor))
        if lanes:
            first, last = min(first, i + trailing_zeros(lanes)), i + 63 - leading_zeros(lanes)
    return first, last


@inline
def _ends_anchor(rows: Array, i: int, j: int) -> bool:
    run = 0
    while run < ANCHOR and rows[_REFERENCE + i - run] == rows[_QUERY - j + run]:
        run += 1
    return run == ANCHOR


@helper
def fill(work: Workspace, box: Box, whole: bool) -> tuple[int, int, bool]:
    """Fill the matrix, and return its best cell and whether an extension could go on from it.

    It stops when all cells have dropped too far, or the best one ends an anchor. With `whole`
    it fills every cell and seeks no best one, and n + m must not exceed DIAGONALS.
    """
    cells, bands, rows, scores = work.cells, work.bands, work.rows, work.scores
    nothing, extending = splat(_NOTHING), splat(-scores.gap_extend)
    opening = splat(-scores.gap_open - scores.gap_extend)
    transition, transversion = splat(-scores.transition), splat(-scores.transversion)
    for at in range(0, 3 * LANES, LANES):
        store(cells, at, nothing)
    store(rows, _INSERTIONS, nothing), store(rows, _INSERTIONS + LANES, nothing)
    store(rows, _DELETIONS, nothing), store(rows, _DELETIONS + LANES, nothing)
    cells[LANES] = 0
    rows[_INSERTIONS] = rows[_DELETIONS] = -gap_cost(scores, 1)
    bands[0, 0], bands[0, 1], bands[0, 2] = LANES, 0, LANES
    # Where cell 0 of the two anti-diagonals before would lie; at first, nothing precedes them.
    before, previous, free = 2 * LANES, LANES, 3 * LANES
    low = high = read = best = best_i = best_j = 0
    last_d, peaks = min(box.n + box.m, DIAGONALS), nothing
    for d in range(1, last_d + 1):
        low, high = max(low, d - box.m), min(high + 1, box.n)
        if read < max(high + LANES, d - low):
            _read(work, box, read)
            read += LANES
        here, i = free - low, low
        old, new = (1 - d % 2) * _ROW - bands[d - 1, 1], d % 2 * _ROW - low
        # Loading from i - 1 would straddle two recent stores, and stall. So lanes are shifted.
        corners, gaps = load(cells, before + i - LANES), load(rows, _DELETIONS + old + i - LANES)
        while i <= high:
            change = xor(load(rows, _REFERENCE + i), load(rows, _QUERY - d + i))
            penalty = where_equal(change, splat(TRANSITION), transition, transversion)
            column = where_equal(change, splat(0), load(rows, _REWARDS + i), penalty)
            lower, corners = corners, load(cells, before + i)
            paired = add(shifted(lower, corners), column)
            lower, gaps = gaps, load(rows, _DELETIONS + old + i)
            inserted, deleted = load(rows, _INSERTIONS + old + i), shifted(lower, gaps)
            cell = maximum(maximum(paired, inserted), deleted)
            store(cells, here + i, cell)
            store(
                rows, _INSERTIONS + new + i, maximum(add(inserted, extending), add(cell, opening))
            )
            store(rows, _DELETIONS + new + i, maximum(add(deleted, extending), add(cell, opening)))
            peaks = maximum(peaks, cell)
            i += LANES
        store(cells, here + i, nothing)
        store(rows, _INSERTIONS + new + i, nothing), store(rows, _DELETIONS + new + i, nothing)
        bands[d, 0], bands[d, 1], bands[d, 2] = here, low, i
        before, previous, free = previous, here, here + i + LANES
        if whole or (d % _BLOCK and d < last_d):
            continue
        if largest(peaks) > best:
            best, at = largest(peaks), max(d - _BLOCK, 0)
            while _reaching(cells, bands, at, best)[1] < 0:
                at += 1
            best_i = _reaching(cells, bands, at, best)[0]
            best_j = at - best_i
            if _ends_anchor(rows, best_i, best_j):
                return best_i, best_j, True
        # A path of matches skips every other anti-diagonal, so two decide what lives.
        first, last = _reaching(cells, bands, d, best - work.x_drop)
        earlier, later = _reaching(cells, bands, d - 1, best - work.x_drop)
        low, high = max(low, min(first, earlier)), min(high, max(last, later))
        if low > high:
            return best_i, best_j, False
    return best_i, best_j, best > 0 and last_d == DIAGONALS


@inline
def cell_at(work: Workspace, i: int, j: int) -> int:
    """A cell of the last fill, on an anti-diagonal that it reached."""
    if j >= 0 and i + j >= 0 and work.bands[i + j, 1] <= i < work.bands[i + j, 2]:
        return wide(work.cells[work.bands[i + j, 0] + i])
    return _NOTHING


@helper
def trace(work: Workspace, box: Box, i: int, j: int, steps: Array, count: int) -> int:
    """Append the best path from the origin to a cell. Of equal paths, it has its gaps earliest."""
    first, score, last = count, cell_at(work, i, j), -1
    while i + j > 0:
        ours, theirs = codes_at(box, i - 1, j - 1)
        gain, length = column_score(work.columns, ours, theirs), 1
        if cell_at(work, i - 1, j - 1) + gain == score:
            operation, i, j = MATCH if gain > 0 else MISMATCH, i - 1, j - 1
        else:
            while True:
                gain = -gap_cost(work.scores, length)
                if cell_at(work, i - length, j) + gain == score:
                    operation, i = DELETION, i - length
                    break
                if cell_at(work, i, j - length) + gain == score:
                    operation, j = INSERTION, j - length
                    break
                length += 1
        score -= gain
        if operation != last:
            steps[count], count, last = operation, count + 1, operation
        steps[count - 1] += length << OP_BITS
    return turn(steps, first, count)
