"""Where the map's pairs of columns stay, and which others are considered.

A *pin* is a stretch of the map so far from any gap that it stays. Between two pins lies a *box*.
Its *band* is the cells near the map, and a rectangle around each long gap: the map's pairs beside
one may be chance's, or those of a repeat, and the true ones may lie anywhere in it.
"""

from typing import NamedTuple

import numpy as np

from chainer_core.aligner.align import LONG_INDEL
from chainer_core.multiple.mapping import Mapping
from chainer_core.multiple.path import Path
from chainer_core.multiple.posterior import Band
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.jit import helper, kernel

# These grow with the divergence, and are given for 100%.
_RADIUS = 600  # Of the band around the map's pairs. So many on each side of any gap may change.
_DOUBTED = 1000  # Pairs on each side of a long gap, that its rectangle takes in.
_WIDEST = 100_000  # Half the side of the largest square. It grows with the square.
_RANGE = (24, 3000)  # Of all three.
_LONGEST = 40  # Times that width. In close genomes the map has the edges of a longer gap right.
ALWAYS_SEARCHED = 1000  # Columns of each side of a gap, at any divergence.
_LONGEST_BOX = 20_000  # Columns. The longest run of each such stretch has a pin in its middle.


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
    area: int  # Of a rectangle that is searched whole.
    radius: int


def _scaled(factor: float, divergence: float) -> int:
    return min(max(round(factor * divergence), _RANGE[0]), _RANGE[1])


def _rectangles(path: Path, divergence: float, area: int) -> tuple[Guide, Array]:
    """The guide, and (n, 2): the numbers of the pairs between which each rectangle lies."""
    runs = path.runs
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
    fits = (corners[1][0] - corners[0][0]).prod(axis=1) <= area
    for points, column, (corner, pairs) in zip((before, after), spans.T, corners, strict=True):
        points[long[fits]], column[long[fits]] = corner[fits], pairs[fits]
    return Guide(starts, runs.lengths, before, after, area, _scaled(_RADIUS, divergence)), spans


def pins_of(path: Path, divergence: float) -> tuple[Mapping, Boxes, Guide]:
    """The pins, the boxes that have columns of both sides, and the guide for their bands."""
    runs, margin = path.runs, _scaled(_RADIUS, divergence)
    widest = _scaled(_WIDEST * divergence, divergence)
    is_short = np.append(True, np.add(*runs.gaps()) <= max(_LONGEST * widest, 2 * ALWAYS_SEARCHED))
    path = path._replace(is_open=path.is_open & is_short)
    guide, spans = _rectangles(path, divergence, max(2 * widest, ALWAYS_SEARCHED) ** 2)
    borders = offsets_of(runs.lengths)
    starts, ends = borders[:-1], borders[1:]
    lows = np.maximum.accumulate(np.where(path.is_open, spans[:, 1] + margin, 0)).clip(starts)
    highs = np.append(np.where(path.is_open, spans[:, 0] - margin, borders[-1])[1:], borders[-1])
    highs = np.minimum.accumulate(highs[::-1])[::-1].clip(max=ends)
    is_pinned = lows < highs
    lows, highs = (np.where(is_pinned, each, (starts + ends) // 2) for each in (lows, highs))
    lows, highs = np.where(is_short, lows, starts), np.where(np.roll(is_short, -1), highs, ends)
    leaps = np.append(0, np.maximum(*runs.gaps())) * path.follows
    stretches = (starts + np.cumsum(leaps)) // _LONGEST_BOX
    longest = np.lexsort((-runs.lengths, ~is_pinned, stretches))
    is_pinned[longest[np.diff(stretches, prepend=-1) > 0]] = True
    goes_on = path.follows & is_short
    numbers = np.flatnonzero(is_pinned | ~goes_on | ~np.roll(goes_on, -1))
    origins = (guide.starts + (lows - starts)[:, None])[numbers]
    pins = Mapping(origins[:, 0].copy(), origins[:, 1].copy(), (highs - lows)[numbers])
    sizes, origins = np.column_stack(pins.gaps()), origins + pins.lengths[:, None]
    rows = np.flatnonzero(goes_on[numbers[1:]] & (sizes.min(axis=1) > 0))
    between = np.column_stack([numbers[rows], numbers[rows + 1]])
    return pins.merged(), Boxes(origins[rows], sizes[rows], between), guide


@helper
def _draw(band: Band, top: int, bottom: int, left: int, right: int, area: int) -> None:
    """Widen the band to a rectangle's cells. A large one has only its upper and its right edge,
    since runs are passed over along those."""
    down, along = bottom - top, right - left
    reach = down if down * along <= area else area // (2 * (down + along))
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
                _draw(own, i, bottom, j, right, guide.area)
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
