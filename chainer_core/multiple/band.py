"""Where the map's pairs of columns stay, and which others are considered.

A *pin* is a stretch of the map so far from any gap that it stays. Between two pins lies a *box*.
Its *band* is the cells near the map, and a rectangle around each long gap: the map's pairs beside
one may be chance's, or those of a repeat, and the true ones may lie anywhere in it.
"""

import os
from typing import NamedTuple

import numpy as np

from chainer_core.aligner.align import LONG_INDEL
from chainer_core.multiple.mapping import Mapping
from chainer_core.multiple.path import Path
from chainer_core.multiple.posterior import Band
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.jit import helper, kernel

E = lambda k, d: type(d)(os.environ.get(k, d))
# These grow with the divergence, and are given for 100%.
_RADIUS = E("RADIUS", 400)  # Of the band around the map's pairs.
_MARGIN = E("MARGIN", 600)  # Pairs on each side of any gap, that may change.
_DOUBTED = E("DOUBTED", 1000)  # Pairs on each side of a long gap, that its rectangle takes in.
_WIDEST = E(
    "WIDEST", 15_000
)  # Of a rectangle's shorter side. A larger one is searched along two edges.
_RANGE = (24, E("MOST", 2000))  # Of them all.
_LONGEST_BOX = E(
    "LBOX", 4000
)  # Pairs, about. The longest run of each such stretch has a pin in its middle.


class Boxes(NamedTuple):
    origins: Array  # (n, 2) int64: the first column of each side, the second's signed
    sizes: Array  # (n, 2) int64
    runs: Array  # (n, 2) int64: those of the pins before and after


class Guide(NamedTuple):
    """What bands are drawn from. Each array has a row for each run of the path."""

    starts: Array  # (n, 2) int64
    lengths: Array
    before: Array  # (n, 2) int64: the corners of the rectangle around the gap before the run
    after: Array
    widest: int
    radius: int


def _scaled(factor: int, divergence: float) -> int:
    return min(max(round(factor * divergence), _RANGE[0]), _RANGE[1])


def _rectangles(path: Path, divergence: float) -> tuple[Guide, Array]:
    """The guide, and (n, 2): the numbers of the pairs between which each rectangle lies."""
    runs, widest = path.runs, _scaled(_WIDEST, divergence)
    starts, borders = np.column_stack([runs.sources, runs.targets]), offsets_of(runs.lengths)
    before = np.roll(starts + runs.lengths[:, None], 1, axis=0)
    after, spans = starts.copy(), np.column_stack([borders[:-1], borders[:-1]])
    rows, firsts = np.cumsum(~path.follows) - 1, np.flatnonzero(~path.follows)
    lasts = np.append(firsts[1:], len(runs)) - 1
    long = np.flatnonzero(path.is_open & ((after - before).max(axis=1) >= LONG_INDEL))
    corners = []
    for direction in (-1, 1):
        pairs = borders[long] + direction * _scaled(_DOUBTED, divergence)
        owners = (np.searchsorted(borders, pairs) - 1).clip(firsts[rows[long]], lasts[rows[long]])
        inside = (pairs - borders[owners]).clip(0, runs.lengths[owners])
        corners.append((starts[owners] + inside[:, None], borders[owners] + inside))
    fits = (corners[1][0] - corners[0][0]).min(axis=1) <= widest
    for points, column, (corner, pairs) in zip((before, after), spans.T, corners, strict=True):
        points[long[fits]], column[long[fits]] = corner[fits], pairs[fits]
    return Guide(starts, runs.lengths, before, after, widest, _scaled(_RADIUS, divergence)), spans


def pins_of(path: Path, divergence: float) -> tuple[Mapping, Boxes, Guide]:
    """The pins, the boxes that have columns of both sides, and the guide for their bands."""
    runs, margin = path.runs, _scaled(_MARGIN, divergence)
    guide, spans = _rectangles(path, divergence)
    borders = offsets_of(runs.lengths)
    starts, ends = borders[:-1], borders[1:]
    lows = np.maximum.accumulate(np.where(path.is_open, spans[:, 1] + margin, 0)).clip(starts)
    highs = np.append(np.where(path.is_open, spans[:, 0] - margin, borders[-1])[1:], borders[-1])
    highs = np.minimum.accumulate(highs[::-1])[::-1].clip(max=ends)
    is_pinned = lows < highs
    lows, highs = (np.where(is_pinned, each, (starts + ends) // 2) for each in (lows, highs))
    stretches = starts // _LONGEST_BOX
    longest = np.lexsort((-runs.lengths, ~is_pinned, stretches))
    is_pinned[longest[np.diff(stretches, prepend=-1) > 0]] = True
    numbers = np.flatnonzero(is_pinned | ~path.follows | ~np.roll(path.follows, -1))
    origins = (guide.starts + (lows - starts)[:, None])[numbers]
    pins = Mapping(origins[:, 0].copy(), origins[:, 1].copy(), (highs - lows)[numbers])
    sizes, origins = np.column_stack(pins.gaps()), origins + pins.lengths[:, None]
    rows = np.flatnonzero(path.follows[numbers[1:]] & (sizes.min(axis=1) > 0))
    between = np.column_stack([numbers[rows], numbers[rows + 1]])
    return pins.merged(), Boxes(origins[rows], sizes[rows], between), guide


@helper
def _draw(band: Band, top: int, bottom: int, left: int, right: int, widest: int) -> None:
    """Widen the band to a rectangle's cells. A large one has only its upper and its right edge,
    since runs are passed over along those."""
    down, along = bottom - top, right - left
    reach = widest if min(down, along) <= widest else widest // 4
    for k in range(down + 1):
        low = 0 if k <= reach else max(along - reach, 0)
        band.lows[top + k] = min(band.lows[top + k], left + low)
        band.highs[top + k] = max(band.highs[top + k], right)


@kernel
def _draw_bands(guide: Guide, boxes: Boxes, drawn: Band, out: Band) -> None:
    """Set the bands of the boxes, one after another. `drawn` comes with no cell in any row."""
    top, radius = 0, guide.radius
    for box in range(len(boxes.sizes)):
        n, m = boxes.sizes[box, 0], boxes.sizes[box, 1]
        x, y = boxes.origins[box, 0], boxes.origins[box, 1]
        own = Band(drawn.lows[top : top + n + 1], drawn.highs[top : top + n + 1])
        for run in range(boxes.runs[box, 0], boxes.runs[box, 1] + 1):
            i, j = guide.starts[run, 0] - x, guide.starts[run, 1] - y
            for k in range(max(-i, 0), min(guide.lengths[run], n - i) + 1):
                own.lows[i + k] = min(own.lows[i + k], j + k)
                own.highs[i + k] = max(own.highs[i + k], j + k)
            if run > boxes.runs[box, 0]:
                i, j = max(guide.before[run, 0] - x, 0), max(guide.before[run, 1] - y, 0)
                bottom, right = min(guide.after[run, 0] - x, n), min(guide.after[run, 1] - y, m)
                _draw(own, i, bottom, j, right, guide.widest)
        for i in range(n):
            own.highs[i + 1] = max(own.highs[i + 1], own.highs[i])
            own.lows[n - i - 1] = min(own.lows[n - i - 1], own.lows[n - i])
        for i in range(n + 1):
            out.lows[top + i] = max(min(own.lows[max(i - radius, 0)], own.lows[i] - radius), 0)
            out.highs[top + i] = min(max(own.highs[min(i + radius, n)], own.highs[i] + radius), m)
        top += n + 1


def bands_of(guide: Guide, boxes: Boxes) -> Band:
    """The rows of all boxes, one box after another."""
    rows = int((boxes.sizes[:, 0] + 1).sum())
    drawn = Band(np.full(rows, boxes.sizes[:, 1].max()), np.zeros(rows, np.int64))
    _draw_bands(guide, boxes, drawn, band := Band(*np.empty((2, rows), np.int64)))
    return band
