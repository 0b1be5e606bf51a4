"""Blocks across all genomes: a bar for each genome, and ribbons between neighbours."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.path import Path as Outline

from chainer_core.fragments.fragments import ABSENT, Fragments
from chainer_core.report import drawing, style
from chainer_core.report.axes import Axis
from chainer_core.runtime.arrays import Array

_WIDTH = 10.0  # Inches.
_BAR = 0.04  # Half a bar's height, in inches.
_NARROW = 0.025  # Inches. A narrower ribbon gets an outline, or it would hardly show.
_MOST_RIBBONS = 5000  # In the figure; the longest are kept.
_FEW = 8  # So many genomes have a row each, even if they are alike.
_MOST_ROWS = 24
_CURVE = [Outline.CURVE4] * 3
_CODES = [Outline.MOVETO, *_CURVE, Outline.LINETO, *_CURVE, Outline.CLOSEPOLY]


def places_of(axes: Sequence[Axis], blocks: Fragments) -> Array:
    """(genomes, blocks, 2): each block's ends on each axis, or zeros where a genome lacks it."""
    ends = np.stack([axis.ends_of(blocks, g) for g, axis in enumerate(axes)])
    return ends * (blocks.records.T != ABSENT)[:, :, None]


def row_order(places: Array) -> list[int]:
    """From the reference on, next comes the genome whose blocks lie most like the last one's."""
    directions = np.sign(np.diff(places)[:, :, 0])
    sizes = np.abs(np.diff(places)[:, :, 0]).max(axis=0)
    order, rest = [0], list(range(1, len(places)))
    while rest:
        turns = directions[rest] * directions[order[-1]]
        order.append(rest.pop(np.argmax((np.abs(turns) + (turns > 0)) @ sizes)))
    return order


def arrangements(places: Array, order: Sequence[int]) -> list[list[int]]:
    """The genomes of each row of ribbons. Of many, those whose blocks lie alike share a row."""
    if len(order) <= _FEW or not places.size:
        return [[g] for g in order]
    groups: dict[bytes, list[int]] = {}
    for g in order:
        ranked = np.argsort(places[g].min(axis=1), kind="stable")
        signed = (ranked + 1) * np.sign(np.diff(places[g])[ranked, 0])
        groups.setdefault(signed[signed != 0].tobytes(), []).append(g)
    return list(groups.values())


def commonest(groups: Sequence[list[int]]) -> list[list[int]]:
    """As many rows as can be read, in their order. The reference's is one of them."""
    ranked = sorted(range(len(groups)), key=lambda i: (0 not in groups[i], -len(groups[i])))
    return [groups[i] for i in sorted(ranked[:_MOST_ROWS])]


def _add_ribbons(
    plot: Axes, upper: Array, lower: Array, top: float, bottom: float, scale: float
) -> None:
    turn = np.sign(np.diff(upper)[:, 0]) * np.sign(np.diff(lower)[:, 0])
    x = np.hstack([upper, lower])[:, [0, 0, 2, 2, 3, 3, 1, 1, 0]]
    middle = (top + bottom) / 2
    y = [top, middle, middle, bottom, bottom, middle, middle, top, top]
    edges = 0.4 * (np.abs(np.diff(upper)[:, 0]) * scale < _NARROW)
    for sign, colour, alpha in ((1, style.FORWARD, 0.35), (-1, style.REVERSE, 0.6)):
        outlines = [Outline(np.column_stack([each, y]), _CODES) for each in x[turn == sign]]
        ribbons = PathCollection(
            outlines, color=colour, alpha=alpha, linewidths=edges[turn == sign]
        )
        plot.add_collection(ribbons, autolim=False)


def _add_bar(plot: Axes, axis: Axis, ends: Array, level: float, scale: float) -> None:
    """`scale` is the inches of a base."""
    look = {"linewidth": 2 * _BAR * 72, "solid_capstyle": "butt", "snap": False}
    borders = (
        drawing.visible_borders(axis, axis.size * scale)[:, None] + np.r_[-0.008, 0.008] / scale
    )
    layers = (np.array([[0, axis.size]]), style.BORDER), (ends, style.BAR), (borders, "white")
    for x, colour in layers:
        drawing.add_lines(plot, x, np.full(x.shape, level), color=colour, **look)
    for middle, name, fits in drawing.record_names(axis, axis.size * scale):
        if fits and len(axis.lengths) > 1:
            box = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.5}
            plot.text(middle, level + 1.5 * _BAR, name, size=6, ha="center", va="bottom", bbox=box)


def save_ribbons(
    axes: Sequence[Axis], names: Sequence[str], places: Array, paths: Sequence[Path]
) -> None:
    """A row for each axis. `places` are as `places_of` gives them, longest first."""
    if len(axes) < 2:
        return drawing.save_notice("All genomes have the same blocks in the same order.", paths)
    places = places[:, : _MOST_RIBBONS // len(axes)]
    names = [style.shortened(name, drawing.LONGEST_NAME) for name in names]
    levels = -np.arange(len(axes)) * np.clip(7 / len(axes), 0.45, 1.3)  # In inches.
    left, size = drawing.room_for_labels(names), max(1, *(axis.size for axis in axes))
    limits = (levels[-1] - 0.15, 0.25)
    with drawing.figure_saved_as(paths) as figure:
        figure.set_size_inches(left + _WIDTH + 0.2, limits[1] - limits[0] + 0.85)
        plot = drawing.add_axes(figure, left, 0, _WIDTH, limits[1] - limits[0])
        for g, axis in enumerate(axes):
            if g:
                _add_ribbons(
                    plot,
                    places[g - 1],
                    places[g],
                    levels[g - 1] - _BAR,
                    levels[g] + _BAR,
                    _WIDTH / size,
                )
            _add_bar(plot, axis, places[g], levels[g], _WIDTH / size)
        drawing.add_rows(plot, names, levels, limits)
        drawing.add_scale(plot, "x", size, "Position")
        legend = {
            "same direction": style.FORWARD,
            "inverted": style.REVERSE,
            "in no block": style.BORDER,
        }
        drawing.add_legend(figure, {label: {"color": colour} for label, colour in legend.items()})
