"""Counts as stacked bars, a row for each size or genome."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from chainer_core.report import drawing, style
from chainer_core.report.rows import Rows
from chainer_core.runtime.arrays import Array

_WIDTH = 8.0  # Inches.


def show_bars(
    names: Sequence[str], kinds: Mapping[str, str], counts: Array, title: str, paths: Sequence[Path]
) -> dict[str, Any] | None:
    """Save the figure, and return what web/bars.js draws.

    `counts` has a row for each name and a column for each kind. `kinds` has their colours' names.
    """
    if not (occurs := counts.sum(axis=0) > 0).any():
        drawing.leave_out(paths)
        return None
    kinds = {kind: shade for (kind, shade), n in zip(kinds.items(), occurs, strict=True) if n}
    counts = counts[:, occurs]
    ends, levels = counts.cumsum(axis=1), np.repeat(np.arange(len(names))[:, None] + 0.5, 2, axis=1)
    with drawing.figure_saved_as(paths) as figure:
        plot = (rows := Rows(names)).add_plot(figure, _WIDTH, 0.1, 1.05)
        look = {"linewidth": 0.76 * 72 * rows.height / len(names), "solid_capstyle": "butt"}
        for kind, shade in enumerate(kinds.values()):
            x = np.column_stack([ends[:, kind] - counts[:, kind], ends[:, kind]])
            drawing.add_lines(plot, x, levels, color=style.LIGHT[shade], snap=False, **look)
        plot.set(xlim=(0, ends.max()), xlabel=title)
        plot.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], integer=True))
        plot.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        legend = {
            kind: {"color": style.LIGHT[each], "linewidth": 7} for kind, each in kinds.items()
        }
        drawing.add_legend(figure, legend)
    shades = list(kinds.values())
    return {"names": names, "kinds": [*kinds], "shades": shades, "counts": counts, "title": title}
