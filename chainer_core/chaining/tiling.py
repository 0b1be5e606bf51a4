"""The best tiling of one genome by parts of intervals that overlap.

The genome is cut into *segments* wherever an interval begins or ends, and a *tile* is one
interval's part in one segment. Tiles are chained in one dimension:

    score(t) = value(t) + max(score(t's interval's tile before it),
                              the best score of a tile in an earlier segment, or 0, less `cost`)

So the chain has the most value, less the cost of each interval that it enters. This is the split
alignment of Frith and Kawaguchi (2015), on segments in place of bases.
"""

import numpy as np

from chainer_core.chaining.recurrence import NONE
from chainer_core.genome.intervals import Tiles
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.radix import order_by


@kernel
def _sweep(tiles: Tiles, order: Array, cost: float, scores: Array, before: Array) -> int:
    """Turn the tiles' values into their scores, and note predecessors. Returns the best tile."""
    best = passed = segment = NONE
    best_score = passed_score = 0.0
    for tile in order:
        if tiles.segments[tile] != segment:
            segment, passed, passed_score = tiles.segments[tile], best, best_score
        inherited, before[tile] = passed_score - cost, passed
        if tile and tiles.rows[tile - 1] == tiles.rows[tile] and scores[tile - 1] >= inherited:
            inherited, before[tile] = scores[tile - 1], tile - 1
        scores[tile] += inherited
        if scores[tile] > best_score:
            best, best_score = tile, scores[tile]
    return best


@kernel
def _trace(rows: Array, before: Array, last: int, runs: Array) -> int:
    """Write the first and last tile of each run within one interval, from the chain's end."""
    count = 0
    while last != NONE:
        first = last
        while first and before[first] == first - 1 and rows[first - 1] == rows[first]:
            first -= 1
        runs[count, 0], runs[count, 1] = first, last
        count, last = count + 1, before[first]
    return count


def best_tiling(tiles: Tiles, values: Array, cost: float) -> tuple[Array, Array]:
    """The row and the (n, 2) part of each interval that the best chain enters, in order."""
    before, runs = np.empty(len(values), np.int64), np.empty((len(tiles.borders), 2), np.int64)
    last = _sweep(tiles, order_by(tiles.segments), float(cost), values.astype(np.float64), before)
    runs = runs[: _trace(tiles.rows, before, last, runs)][::-1]
    return tiles.rows[runs[:, 0]], tiles.borders[tiles.segments[runs] + np.arange(2)]
