"""The dot plot as a figure."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from chainer_core.report import drawing, style
from chainer_core.report.panels import Panel
from chainer_core.runtime.arrays import Array

_CELLS = 2000  # Lines whose ends agree at this resolution are drawn once.
_MOST_LINES = 10_000  # Of one colour in a panel; the longest are kept. More would fill it.
_MOST_PANELS = 16
_LEFT, _BOTTOM, _TITLE, _LEGEND = 0.75, 0.6, 0.3, 0.35  # Margins, in inches.
_REPEAT: dict[str, Any] = {"alpha": 0.3, "linewidth": 0.9}
_BLOCK: dict[str, Any] = {"alpha": 0.25, "linewidth": 6}
_COLOURS = ((False, style.FORWARD), (True, style.REVERSE))


def _falls(x: Array, y: Array) -> Array:
    return (x[:, 0] < x[:, 1]) != (y[:, 0] < y[:, 1])


def _draw(axes: Axes, panel: Panel, inches: float) -> None:
    if panel.blocks is not None:
        for reverse, colour in _COLOURS:
            x, y = panel.blocks[:, _falls(*panel.blocks) == reverse]
            drawing.add_lines(axes, x, y, color=colour, solid_capstyle="round", **_BLOCK)
    x, y = panel.ends
    against = _falls(x, y)
    cells = np.column_stack(
        [x * _CELLS // max(panel.x.size, 1), y * _CELLS // max(panel.y.size, 1)]
    )
    keys = np.ravel_multi_index(tuple(cells.T), (_CELLS + 1,) * 4)
    for repeat, look in ((True, _REPEAT), (False, {"linewidth": 1.5})):
        for reverse, colour in _COLOURS:
            rows = np.flatnonzero((panel.repeat == repeat) & (against == reverse))
            rows = rows[np.sort(np.unique(keys[rows], return_index=True)[1])][:_MOST_LINES]
            drawing.add_lines(
                axes, x[rows], y[rows], color=colour, solid_capstyle="round", snap=False, **look
            )
    if panel.left_out:
        axes.axhspan(panel.y.size - panel.left_out, panel.y.size, color=style.SHADE, linewidth=0)
    if not len(x):
        axes.text(0.5, 0.5, "Nothing similar was found", ha="center", transform=axes.transAxes)
    drawing.add_scale(axes, "x", panel.x.size, drawing.title_of(panel.x, inches))
    drawing.add_scale(axes, "y", panel.y.size, drawing.title_of(panel.y, inches))
    drawing.add_records(axes, "x", panel.x, inches)
    drawing.add_records(axes, "y", panel.y, inches)


def _chosen(panels: Sequence[Panel]) -> list[Panel]:
    """Of too many panels, those that have the most lines in full colour, in their order."""
    ranked = sorted(range(len(panels)), key=lambda i: -np.count_nonzero(~panels[i].repeat))
    return [panels[i] for i in sorted(ranked[:_MOST_PANELS])]


def save_dotplot(panels: Sequence[Panel], paths: Sequence[Path]) -> None:
    total, panels = len(panels), _chosen(panels)
    columns = len(panels) if len(panels) <= 3 else math.ceil(math.sqrt(len(panels)))
    rows = math.ceil(len(panels) / columns)
    side = 7.0 if len(panels) == 1 else 5.0 if len(panels) <= 4 else 3.6
    above = max(drawing.room_for_names(panel.x, side) for panel in panels)
    top = 0.1 + above + _TITLE * any(panel.title for panel in panels)
    right = 0.1 + max(drawing.room_for_names(panel.y, side) for panel in panels)
    width, height = _LEFT + side + right, top + side + _BOTTOM
    with drawing.figure_saved_as(paths) as figure:
        figure.set_size_inches(columns * width, rows * height + _LEGEND)
        for number, panel in enumerate(panels):
            row, column = divmod(number, columns)
            axes = drawing.add_axes(figure, column * width + _LEFT, row * height + top, side, side)
            axes.set_title(panel.title, y=1, pad=72 * above + 6, size=11)
            _draw(axes, panel, side)
        legend: dict[str, dict[str, Any]] = {"forward": {"color": style.FORWARD}}
        legend["reverse"] = {"color": style.REVERSE}
        if any(panel.repeat.any() for panel in panels):
            legend["pale: other copies of a repeat"] = {"color": style.FORWARD, **_REPEAT}
        if any(panel.blocks is not None for panel in panels):
            legend["block of chains"] = {"color": style.FORWARD, **_BLOCK}
        if total > len(panels):
            legend[f"The {len(panels)} most broken of {total:,} plots"] = {"linewidth": 0}
        drawing.add_legend(figure, legend)
