"""What the figures share: matplotlib's settings, genome axes, and saving."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, NamedTuple

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.ticker import FuncFormatter, MaxNLocator

from chainer_core.formats.io.atomic import atomic_write
from chainer_core.report import style
from chainer_core.report.axes import Axis
from chainer_core.runtime.arrays import Array

LONGEST_NAME = 48  # Letters of a genome's name beside a plot.
NAME_SIZE = 7  # Points.
_LETTER = 0.62 * NAME_SIZE / 72  # Inches that a letter of a record's name takes, on average.
_LINE = 1.25 * NAME_SIZE / 72
_NARROWEST_RECORD = 0.04  # Inches. The borders of narrower ones would merge into a grey sheet.
_PNG_PIXELS = 6000  # The longest side, however many panels there are.
_LEGEND_COLUMNS = 6

_SETTINGS = {
    "agg.path.chunksize": 10_000,
    "axes.edgecolor": "#666666",
    "axes.linewidth": 0.6,
    "font.size": 9,
    "path.simplify": False,
    "svg.fonttype": "none",  # Text stays text, for editing.
    "svg.hashsalt": "chainer",  # Or ids would be random.
    "text.color": style.INK,
    "text.parse_math": False,  # Names are never markup.
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
}


@contextmanager
def figure_saved_as(paths: Sequence[Path]) -> Iterator[Figure]:
    """A figure to draw on, whatever the user's own matplotlib settings are."""
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure()
        yield figure
        dpi = min(150, _PNG_PIXELS / max(figure.get_size_inches()))
        for path in paths:
            with atomic_write(path) as stream:
                figure.savefig(stream, format=path.suffix[1:], dpi=dpi, metadata={"Date": None})


def save_notice(text: str, paths: Sequence[Path]) -> None:
    """A figure that says why there is nothing to draw, for files that a task always has."""
    with figure_saved_as(paths) as figure:
        figure.set_size_inches(6, 1)
        figure.text(0.5, 0.5, text, ha="center")


def leave_out(paths: Sequence[Path]) -> None:
    """For a figure that may be absent: the task removes it if it is empty."""
    for path in paths:
        with atomic_write(path):
            pass


def add_axes(figure: Figure, left: float, top: float, width: float, height: float) -> Axes:
    """Axes placed in inches from the top left corner."""
    across, down = figure.get_size_inches()
    return figure.add_axes(
        (left / across, 1 - (top + height) / down, width / across, height / down)
    )


def add_lines(axes: Axes, x: Array, y: Array, **look: Any) -> None:
    """The lines from (x[i, 0], y[i, 0]) to (x[i, 1], y[i, 1]) as one path, which is quick."""
    if len(x):
        x, y = (np.column_stack([ends, np.full(len(ends), np.nan)]).ravel() for ends in (x, y))
        axes.add_line(Line2D(x, y, **look))


def add_legend(figure: Figure, entries: dict[str, dict[str, Any]]) -> None:
    handles = [Line2D([], [], **{"linewidth": 2.5, **look}) for look in entries.values()]
    columns = min(len(entries), _LEGEND_COLUMNS)
    figure.legend(handles, list(entries), loc="lower center", ncols=columns, frameon=False)


def add_ramp(figure: Figure, image: AxesImage, left: float, label: str, *ends: str) -> None:
    """A key to an image's colours, in the figure's last half inch."""
    key = add_axes(figure, left, figure.get_figheight() - 0.32, 1.8, 0.1)
    key.imshow(np.linspace(0, 1, 64)[None], image.cmap, aspect="auto", extent=(0, 1, 0, 1))
    key.set_xticks((0, 1), ends)
    key.set_yticks(())
    key.text(1.06, 0.5, label, va="center", transform=key.transAxes)


def add_cells(axes: Axes, shares: Array, width: float) -> AxesImage:
    """A grid of numbers from 0 to 1 in the colours of the ramp, and grey for NaN."""
    colours = LinearSegmentedColormap.from_list("ramp", style.RAMP).with_extremes(bad=style.BORDER)
    look: dict[str, Any] = {"aspect": "auto", "interpolation": "none", "vmin": 0, "vmax": 1}
    return axes.imshow(shares, colours, extent=(0, width, len(shares), 0), **look)


def steps(borders: Array, base: float, tops: Array, colour: str) -> Polygon:
    """The area between a base line and a height for each interval."""
    outline = np.column_stack([np.repeat(borders, 2), np.r_[base, np.repeat(tops, 2), base]])
    return Polygon(outline, facecolor=colour, linewidth=0)


def room_for_labels(labels: Sequence[str]) -> float:
    """The inches that `add_rows` needs."""
    return 0.25 + 0.075 * max(map(len, labels), default=0)


def add_rows(axes: Axes, labels: Sequence[str], levels: Array, limits: tuple[float, float]) -> None:
    """Name the rows of a plot whose only scale is along the bottom."""
    axes.set_yticks(levels, labels)
    axes.set_ylim(*limits)
    axes.tick_params("y", length=0)
    axes.spines[["left", "top", "right"]].set_visible(False)


def title_of(axis: Axis, inches: float) -> str:
    return replace(axis, name=style.shortened(axis.name, int(inches * 6))).title


def add_scale(axes: Axes, side: Literal["x", "y"], size: int, label: str) -> None:
    unit, name = style.unit_for(size)
    scale = axes.xaxis if side == "x" else axes.yaxis
    axes.set(**{f"{side}lim": (0, max(size, 1))})
    scale.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], integer=True))
    scale.set_major_formatter(FuncFormatter(lambda value, _: f"{value / unit:g}"))
    scale.set_label_text(f"{label}, {name}")


def visible_borders(axis: Axis, inches: float) -> Array:
    wide = np.diff(axis.borders) * inches >= _NARROWEST_RECORD * axis.size
    return axis.borders[1:-1][wide[:-1] | wide[1:]]


class Name(NamedTuple):
    middle: float
    text: str
    fits: bool  # Lengthwise, within its record.


def record_names(axis: Axis, inches: float) -> list[Name]:
    """The names that have room side by side, of the widest records first."""
    widths = np.diff(axis.borders) * inches / max(axis.size, 1)
    middles = (axis.borders[:-1] + axis.borders[1:]) / 2
    names: list[Name] = []
    for i in sorted(np.flatnonzero(widths >= _LINE / 2), key=lambda i: -widths[i]):
        if all(abs(name.middle - middles[i]) * inches >= _LINE * axis.size for name in names):
            record = axis.order[i]
            text = axis.labels[record]
            text += " (\N{MINUS SIGN})" if axis.flipped[record] else ""
            names.append(Name(middles[i], text, len(text) * _LETTER <= widths[i]))
    return names


def room_for_names(axis: Axis, inches: float) -> float:
    """The inches that `add_records` needs beside the plot."""
    names = record_names(axis, inches)
    lengthwise = all(name.fits for name in names)
    return 0.08 + (_LINE if lengthwise else max(len(name.text) for name in names) * _LETTER)


def add_records(axes: Axes, side: Literal["x", "y"], axis: Axis, inches: float) -> None:
    """The records' borders, and their names above or to the right."""
    borders = np.repeat(visible_borders(axis, inches)[:, None], 2, axis=1)
    whole = np.broadcast_to([0, 1], borders.shape)
    frame = axes.get_xaxis_transform() if side == "x" else axes.get_yaxis_transform()
    ends = (borders, whole) if side == "x" else (whole, borders)
    add_lines(axes, *ends, transform=frame, color=style.BORDER, linewidth=0.4, zorder=1.5)
    names = record_names(axis, inches)
    lengthwise = all(name.fits for name in names)
    look: dict[str, Any] = {"transform": frame, "size": NAME_SIZE, "color": "#555555"}
    margin = 1 + 0.04 * axes.figure.dpi / axes.bbox.size[int(side == "x")]
    for middle, text, _ in names:
        if side == "x":
            angle = 0 if lengthwise else 90
            axes.text(middle, margin, text, rotation=angle, ha="center", va="bottom", **look)
        else:
            angle = -90 if lengthwise else 0
            axes.text(margin, middle, text, rotation=angle, ha="left", va="center", **look)
