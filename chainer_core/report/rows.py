"""What plots with a row for each genome share: the names, and the tree beside them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chainer_core.report import drawing, style
from chainer_core.report.tree import Branches

_TREE, _TALLEST = 1.6, 11.0  # Inches.
_MOST_NAMED = 100  # More names would be too small to read. The page has them all.


@dataclass(frozen=True, eq=False)
class Rows:
    names: Sequence[str]
    branches: Branches | None = None

    @cached_property
    def labels(self) -> list[str]:
        named = self.names if len(self.names) <= _MOST_NAMED else ()
        return [style.shortened(name, drawing.LONGEST_NAME) for name in named]

    @property
    def left(self) -> float:
        """The inches that the tree and the names take."""
        return drawing.room_for_labels(self.labels) + _TREE * bool(self.branches)

    @property
    def height(self) -> float:
        return min(len(self.names) * float(np.clip(3 / len(self.names), 0.14, 0.45)), _TALLEST)

    def add_plot(self, figure: Figure, width: float, top: float, bottom: float) -> Axes:
        """Size the figure for one plot, in which row i lies between i and i + 1."""
        figure.set_size_inches(self.left + width + 0.3, top + self.height + bottom)
        plot, limits = (
            drawing.add_axes(figure, self.left, top, width, self.height),
            (len(self.names), 0),
        )
        drawing.add_rows(plot, self.labels, np.arange(len(self.labels)) + 0.5, limits)
        plot.tick_params("y", labelsize=8 if len(self.labels) < 30 else drawing.NAME_SIZE)
        if self.branches:
            beside = drawing.add_axes(figure, 0.1, top, _TREE, self.height)
            beside.set(xlim=(0, 1.02 * self.branches.depth), ylim=limits)
            self._draw_tree(beside, self.branches)
        return plot

    def _draw_tree(self, axes: Axes, branches: Branches) -> None:
        look: dict[str, Any] = {"color": style.INK, "linewidth": 0.8 if self.labels else 0.3}
        drawing.add_lines(axes, *np.hsplit(branches.lines, 2), clip_on=False, **look)
        if self.labels:
            x = np.column_stack([branches.tips, np.full_like(branches.tips, 2 * branches.depth)])
            y = np.repeat(np.arange(len(x))[:, None] + 0.5, 2, axis=1)
            drawing.add_lines(axes, x, y, color=style.BORDER, linewidth=0.5, linestyle=":")
        level = len(self.names) * (1 + 0.12 / self.height)
        axes.plot([0, branches.scale], [level, level], color=style.INK, lw=0.8, clip_on=False)
        text, below = (
            f"{np.format_float_positional(branches.scale)} substitutions a site",
            level + (level - len(self.names)) / 2,
        )
        axes.text(0, below, text, va="top", size=drawing.NAME_SIZE)
        axes.set_axis_off()

    def for_page(self) -> dict[str, Any]:
        """For web/rows.js."""
        return {"names": self.names, "tree": self.branches and self.branches.for_page()}
