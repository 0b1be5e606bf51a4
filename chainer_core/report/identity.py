"""Identity along the reference: counted in windows, and drawn as a track for each genome."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from chainer_core.aligner.ruler import REFERENCE
from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.cigar import count_columns, cut
from chainer_core.report import drawing, style
from chainer_core.report.axes import Axis
from chainer_core.report.rows import Rows
from chainer_core.runtime.arrays import Array, concatenated_ranges

_WIDTH = 9.0  # Inches.
_MOST_TRACKS = 7  # The identity of more genomes is a colour, not a height.
_LEAST_ALIGNED = 0.2  # The share of a window that must align for its identity to show.
_DRAWN_WINDOWS = 800
_STORED_WINDOWS = 100_000  # Of all genomes together, so that the page has detail to zoom into.
_NARROWEST = 250  # Bases. In fewer, identity is mostly noise.
_FLOORS = (0.999, 0.995, 0.99, 0.98, 0.95, 0.9, 0.85, 0.8, 0.7, 0.6, 0.5)


@dataclass(frozen=True, eq=False)
class Profile:
    window: int  # Bases. Windows tile the reference's axis.
    matches: Array  # (genomes, windows) int64
    columns: Array  # (genomes, windows) int64: pairs of bases, and one for each gap

    def drawn(self, size: int) -> tuple[Array, Array]:
        """The borders of wider windows, and their identity: NaN where too little aligns."""
        count = self.matches.shape[1]
        firsts = np.arange(0, count, -(-count // _DRAWN_WINDOWS))
        borders = np.append(firsts * self.window, size)
        matches, columns = (
            np.add.reduceat(each, firsts, 1) for each in (self.matches, self.columns)
        )
        enough = columns > _LEAST_ALIGNED * np.diff(borders)
        return borders, np.where(enough, matches / np.maximum(columns, 1), np.nan)

    def floor(self, size: int) -> float:
        """A round identity below nearly all windows, where the tracks' scale begins."""
        identity = self.drawn(size)[1]
        known = identity[~np.isnan(identity)]
        low = np.quantile(known, 0.01) if len(known) else 0
        return next((floor for floor in _FLOORS if floor < low), 0.0)


def _count(axis: Axis, alignments: Alignments, window: int, windows: int) -> Array:
    """(2, windows): the matches and the columns in each window."""
    ends = axis.ends_of(alignments, REFERENCE)
    first, last = ends.min(axis=1) // window, (ends.max(axis=1) - 1) // window + 1
    rows, numbers = np.repeat(np.arange(len(ends)), last - first), concatenated_ranges(first, last)
    direction = np.sign(ends[rows, 1:] - ends[rows, :1])
    borders = (numbers[:, None] + (0, 1)) * window
    borders = np.sort(alignments.starts[rows, :1] + direction * (borders - ends[rows, :1]))
    parts, requests = cut(alignments, rows, REFERENCE, *borders.T)
    counts = count_columns(parts)
    totals = (counts.matches, counts.matches + counts.mismatches + counts.gaps)
    return np.array([np.bincount(numbers[requests], each, windows) for each in totals], np.int64)


def profile_of(axis: Axis, pairs: Iterable[Alignments], genomes: int) -> Profile:
    """From the one-to-one alignments of so many genomes."""
    most = max(_DRAWN_WINDOWS, _STORED_WINDOWS // max(genomes, 8))
    window = _NARROWEST * max(1, -(-axis.size // (most * _NARROWEST)))
    windows = max(1, -(-axis.size // window))
    counts = np.stack([_count(axis, each, window, windows) for each in pairs], axis=1)
    return Profile(window, *counts)


def _save_tracks(
    reference: Axis, names: Sequence[str], profile: Profile, paths: Sequence[Path]
) -> None:
    names = [style.shortened(name, drawing.LONGEST_NAME) for name in names]
    with drawing.figure_saved_as(paths) as figure:
        row = float(np.clip(6 / len(names), 0.4, 1.2))
        left, top = drawing.room_for_labels(names), 0.1 + drawing.room_for_names(reference, _WIDTH)
        figure.set_size_inches(left + _WIDTH + 0.7, top + row * len(names) + 0.85)
        plot = drawing.add_axes(figure, left, top, _WIDTH, row * len(names))
        borders, identity = profile.drawn(reference.size)
        floor, track = profile.floor(reference.size), 0.75
        heights = np.maximum((identity - floor) / (1 - floor), 0.02)
        for g, height in enumerate(heights):
            missing, base = np.isnan(height), -g - 1
            for shares, colour in ((np.nan_to_num(height), style.TRACK), (missing, style.BORDER)):
                plot.add_artist(drawing.steps(borders, base, base + track * shares, colour))
            for level, value in ((base, floor), (base + track, 1)):
                plot.text(1.005 * reference.size, level, f"{100 * value:g}%", va="center", size=7)
            plot.axhline(base + track, color=style.BORDER, linewidth=0.4)
        drawing.add_rows(
            plot, names, track / 2 - 1 - np.arange(len(names)), (-len(names), track - 1)
        )
        drawing.add_scale(plot, "x", reference.size, drawing.title_of(reference, _WIDTH))
        drawing.add_records(plot, "x", reference, _WIDTH)
        window = style.length(borders[1])
        legend = {f"identity in windows of {window}": style.TRACK, "not aligned": style.BORDER}
        drawing.add_legend(figure, {label: {"color": colour} for label, colour in legend.items()})


def _save_colours(reference: Axis, rows: Rows, profile: Profile, paths: Sequence[Path]) -> None:
    (borders, identity), floor = profile.drawn(reference.size), profile.floor(reference.size)
    with drawing.figure_saved_as(paths) as figure:
        top = 0.1 + drawing.room_for_names(reference, _WIDTH)
        plot = rows.add_plot(figure, _WIDTH, top=top, bottom=1.0)
        shares = (1 - identity) / (1 - floor)
        image = drawing.add_cells(plot, shares, borders[1] * identity.shape[1])
        drawing.add_scale(plot, "x", reference.size, drawing.title_of(reference, _WIDTH))
        drawing.add_records(plot, "x", reference, _WIDTH)
        label = f"identity in windows of {style.length(borders[1])} (grey: not aligned)"
        drawing.add_ramp(figure, image, rows.left, label, "100%", style.rate(floor))


def show_identity(
    reference: Axis, rows: Rows, profile: Profile | None, paths: Sequence[Path]
) -> dict[str, Any] | None:
    """Save the figure, and return what web/identity.js draws. `rows` are the profile's."""
    if profile is None:
        drawing.save_notice("Identity needs the alignment, which was skipped.", paths)
        return None
    if in_colour := len(rows.names) > _MOST_TRACKS:
        _save_colours(reference, rows, profile, paths)
    else:
        _save_tracks(reference, rows.names, profile, paths)
    return {
        **(rows if in_colour else Rows(rows.names)).for_page(),
        "window": profile.window,
        "columns": profile.columns,
        "differences": profile.columns - profile.matches,
        "floor": profile.floor(reference.size),
        "leastAligned": _LEAST_ALIGNED,
        "inColour": in_colour,
    }
