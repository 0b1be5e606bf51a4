"""The figures and the page of an alignment of many genomes."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.ticker import MaxNLocator

from chainer_core.report import drawing, style, tables
from chainer_core.report.kinship import Kinship, show_kinship
from chainer_core.report.letters import columns_held, read_letters
from chainer_core.report.page import read_summary, write_report
from chainer_core.report.rows import Rows
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.wording import listed

_MOST_BLOCKS, _MOST_CELLS = 20_000, 3_000_000  # On a page. The longest blocks are kept.
_WIDTH, _PIXELS = 9.0, 2000  # Of the figure of the blocks.
_SHARING = {"in one genome": style.REVERSE, "in some": style.TRACK, "in all": style.FORWARD}


class Figures(NamedTuple):
    distances: Sequence[Path]
    presence: Sequence[Path]
    growth: Sequence[Path]


def growth_of(depths: Array) -> tuple[Array, Array]:
    """The pangenome's and the core's columns in 1, 2, ... genomes: the means of all such sets.

    depths[d] columns are in d genomes. One of them is in all of k genomes with the chance of
    drawing k of those d, and in none with that of drawing k of the others.
    """
    genomes, having = len(depths) - 1, np.arange(len(depths))
    in_all, pangenome, core = np.ones(len(depths)), [], []
    for drawn in range(genomes):
        in_all *= np.maximum(having - drawn, 0) / (genomes - drawn)
        pangenome.append((1 - in_all[::-1]) @ depths)
        core.append(in_all @ depths)
    return np.rint(pangenome).astype(np.int64), np.rint(core).astype(np.int64)


def _show_growth(depths: Array, paths: Sequence[Path]) -> dict[str, Any] | None:
    pangenome, core = growth_of(depths)
    if len(core) < 3 or pangenome[-1] == core[-1]:
        drawing.leave_out(paths)
        return None
    with drawing.figure_saved_as(paths) as figure:
        figure.set_size_inches(5.5, 4)
        plot = drawing.add_axes(figure, 0.75, 0.15, 4.55, 3)
        for sizes, colour in ((pangenome, style.REVERSE), (core, style.FORWARD)):
            marker = "o" * (len(core) <= 50)
            plot.plot(1 + np.arange(len(core)), sizes, color=colour, marker=marker, markersize=3)
        plot.xaxis.set_major_locator(MaxNLocator(integer=True))
        plot.set_xlabel("Genomes")
        drawing.add_scale(plot, "y", int(1.05 * pangenome[-1]), "Columns")
        legend = {"pangenome": {"color": style.REVERSE}, "core": {"color": style.FORWARD}}
        drawing.add_legend(figure, legend)
    return {"pangenome": pangenome, "core": core}


def _save_presence(rows: Rows, lengths: Array, bases: Array, paths: Sequence[Path]) -> None:
    """`bases` has a row for each block, from left to right, and a column for each of `rows`."""
    if not lengths.any() or bases.all():
        return drawing.leave_out(paths)
    borders = offsets_of(lengths)
    under = (
        np.searchsorted(borders, (np.arange(_PIXELS) + 0.5) * borders[-1] / _PIXELS, "right") - 1
    )
    depths, shares = np.count_nonzero(bases[under], axis=1), bases[under].T / lengths[under]
    colours = np.array([to_rgb(each) for each in _SHARING.values()], np.float32)
    ink = 1 - colours[(depths > 1).astype(int) + (depths == len(rows.names))]
    opacity = np.where(shares > 0, 0.3 + 0.7 * shares, 0).astype(np.float32)
    image = (255 * (1 - opacity[:, :, None] * ink)).astype(np.uint8)
    with drawing.figure_saved_as(paths) as figure:
        plot = rows.add_plot(figure, _WIDTH, 0.15, 0.85)
        extent = (0, borders[-1], len(rows.names), 0)
        plot.imshow(image, aspect="auto", interpolation="none", extent=extent)
        drawing.add_scale(plot, "x", int(borders[-1]), "Blocks, the most common first")
        legend: dict[str, Any] = {label: {"color": c} for label, c in reversed(_SHARING.items())}
        legend["paler: has only a part"] = {"color": style.FORWARD, "alpha": 0.4}
        drawing.add_legend(figure, legend)


def _left_to_right(bases: Array) -> Array:
    """The blocks that most genomes have first, and those of the same genomes side by side."""
    lacking = np.packbits(bases == 0, axis=1)
    return np.lexsort((*lacking.T[::-1], -np.count_nonzero(bases, axis=1)))


def _genome_table(summary: Mapping[str, Any], order: Sequence[int], bases: Array) -> Any:
    rows = []
    for genome, blocks in zip(order, np.count_nonzero(bases, axis=0), strict=True):
        name, size, records = (summary["inputs"][genome][k] for k in ("name", "bases", "records"))
        own = summary["genomes"][name]
        rows.append([name, size, records, blocks, own["shared"] / max(size, 1), own["private"]])
    columns: list[tables.Column] = [("Genome", "word"), ("Size", "length"), ("Records", "count")]
    columns += [("Blocks", "count"), ("Shared", "percent"), ("Private", "length")]
    return tables.table(columns, rows)


def _block_table(names: Sequence[str], numbers: Array, lengths: Array, bases: Array) -> Any:
    """The shared ones first, and of those the longest. A row ends with its place in the plot."""
    rows, depths = [], np.count_nonzero(bases, axis=1)
    for at in np.lexsort((numbers, -lengths, depths < 2)).tolist():
        is_rare = 2 * depths[at] <= len(names)
        few = listed([names[g] for g in np.flatnonzero((bases[at] > 0) == is_rare).tolist()], 3)
        who = few if is_rare else f"all but {few}" if few else "all"
        rows.append([numbers[at], lengths[at], depths[at], who, at])
    columns: list[tables.Column] = [("Block", "count"), ("Length", "length"), ("Genomes", "count")]
    return tables.table([*columns, ("In", "text")], rows)


def report_pangenome(
    kinship: Kinship,
    presence: Path,
    maf: Path,
    figures: Figures,
    page: Path,
    files: Mapping[str, str],
) -> None:
    order = kinship.tree.order
    rows, lines = kinship.rows(order), tables.lines_in(presence)
    next(lines)
    cells = np.fromstring(b"".join(lines), np.int64, sep="\t").reshape(-1, 2 + len(order))
    numbers, lengths, bases = cells[:, 0], cells[:, 1], cells[:, 2:][:, order]
    depths, arranged = np.count_nonzero(bases, axis=1), _left_to_right(bases)
    _save_presence(rows, lengths[arranged], bases[arranged], figures.presence)

    longest = np.argsort(-lengths, kind="stable")[: min(_MOST_BLOCKS, _MOST_CELLS // len(order))]
    kept = arranged[np.isin(arranged, longest)]
    shared, in_file = kept[depths[kept] > 1], np.cumsum(depths > 1) - 1
    held = dict.fromkeys(in_file[shared].tolist(), columns_held(lengths[shared], depths[shared]))
    letters = read_letters(maf, len(order), held)
    letters.depths[1] += lengths[depths == 1].sum()
    data = {
        "order": order,
        "kinship": show_kinship(kinship, figures.distances),
        "growth": _show_growth(letters.depths, figures.growth),
        "presence": {
            **rows.for_page(),
            "numbers": numbers[kept],
            "borders": offsets_of(lengths[kept]),
            "depths": depths[kept],
            "bases": bases[kept].T,
        },
        "letters": [letters.blocks[in_file[at]] if depths[at] > 1 else None for at in kept],
        "fileSize": letters.file_size,
        "genomes": _genome_table(read_summary(page.parent), order, bases),
        "blocks": _block_table(rows.names, numbers[kept], lengths[kept], bases[kept]),
    }
    title = f"Alignment of {len(order):,} genomes"
    left_out = len(lengths) - len(kept)
    write_report(page, "align", title, data, files, left_out=left_out, varies=not bases.all())
