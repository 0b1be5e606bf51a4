"""Clusters of cDNAs as a figure: each isoform's exons and introns, to scale."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from chainer_core.report import drawing, style
from chainer_core.runtime.wording import counted

_CLUSTERS, _ISOFORMS = 6, 12  # The most that the figure shows.
_WIDTH, _ROW, _TITLE, _SCALE = 8.0, 0.2, 0.3, 0.35  # Inches.
_ARROWS = {"+": ">", "-": "<"}


class Isoform(NamedTuple):
    number: int
    support: int  # cDNAs.
    strand: str
    exons: list[tuple[int, int]]
    alternatives: list[tuple[int, int, str]]  # What it keeps and others splice out, and the kind.


class Cluster(NamedTuple):
    number: int
    record: str
    isoforms: list[Isoform]

    @property
    def support(self) -> int:
        return sum(each.support for each in self.isoforms)

    @property
    def span(self) -> tuple[int, int]:
        starts, ends = zip(*(exon for each in self.isoforms for exon in each.exons), strict=True)
        return min(starts), max(ends)


def _label(isoform: Isoform) -> str:
    return f"isoform {isoform.number} ({counted(isoform.support, 'cDNA')})"


def _draw(plot: Axes, cluster: Cluster, total: int) -> None:
    start, end = cluster.span
    margin = 0.015 * (end - start)
    for row, isoform in enumerate(cluster.isoforms):
        first, last = isoform.exons[0][0], isoform.exons[-1][1]
        plot.plot([first, last], [-row, -row], color=style.BAR, linewidth=0.6, zorder=0)
        if isoform.strand in _ARROWS:
            tip = last + margin / 2 if isoform.strand == "+" else first - margin / 2
            plot.plot(tip, -row, marker=_ARROWS[isoform.strand], color=style.BAR, markersize=3)
        for parts, colour in (
            (isoform.exons, style.FORWARD),
            (isoform.alternatives, style.REVERSE),
        ):
            boxes = [(part[0], part[1] - part[0]) for part in parts]
            plot.broken_barh(boxes, (-row - 0.3, 0.6), color=colour, linewidth=0.4)
    rows = len(cluster.isoforms)
    labels = [_label(each) for each in cluster.isoforms]
    drawing.add_rows(plot, labels, -np.arange(rows), (0.4 - rows, 0.6))
    plot.set_xlim(start - margin, end + margin)
    plot.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], integer=True))
    plot.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    rest = f": the {rows} best supported of {total:,} isoforms" if total > rows else ""
    title = f"Cluster {cluster.number} on {style.shortened(cluster.record, 36)}{rest}"
    plot.set_title(title, loc="left", size=9, y=1, pad=3)


def save_isoforms(clusters: Sequence[Cluster], paths: Sequence[Path]) -> None:
    """The first few clusters."""
    if not clusters:
        return drawing.save_notice("No cDNA was mapped.", paths)
    shown = [each._replace(isoforms=each.isoforms[:_ISOFORMS]) for each in clusters[:_CLUSTERS]]
    left = drawing.room_for_labels([_label(each) for one in shown for each in one.isoforms])
    heights = [_ROW * len(each.isoforms) for each in shown]
    tops = np.cumsum([0, *(_TITLE + height + _SCALE for height in heights)])
    with drawing.figure_saved_as(paths) as figure:
        figure.set_size_inches(left + _WIDTH + 0.4, tops[-1] + 0.35)
        for i, cluster in enumerate(shown):
            plot = drawing.add_axes(figure, left, tops[i] + _TITLE, _WIDTH, heights[i])
            _draw(plot, cluster, len(clusters[i].isoforms))
        legend = {"exon": style.FORWARD, "spliced out of other isoforms": style.REVERSE}
        drawing.add_legend(figure, {label: {"color": colour} for label, colour in legend.items()})
