"""Which genomes are close: the tree beside a heat map of distances, and each one's nearest."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from chainer_core.formats.io.names import for_label, from_table
from chainer_core.phylogeny.distances import Matrices
from chainer_core.phylogeny.neighbours import NONE, neighbours_of
from chainer_core.report import drawing, style, tables
from chainer_core.report.page import read_summary
from chainer_core.report.rows import Rows
from chainer_core.report.tree import RootedTree, rooted
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.wording import listed

_MOST_GENOMES = 1200  # In a heat map. Of more, every second or third in the tree's order is drawn.
_FEW_SNPS = 5
_MOST_NUMBERED = 15  # In the figure, whose cells then have room for their SNPs.


@dataclass(frozen=True, eq=False)
class Kinship:
    names: Sequence[str]
    tree: RootedTree
    snps: Array  # (genomes, genomes), in the tree's order
    sites: Array
    nearest: Array  # (genomes,) rows of those

    @property
    def varies(self) -> bool:
        is_same = self.sites.all() and not self.snps.any()
        return len(self.names) > 2 and not is_same and bool((self.nearest != NONE).any())

    def rows(self, genomes: Sequence[int]) -> Rows:
        return Rows([self.names[g] for g in genomes], self.tree.branches(genomes))


def _read_matrix(path: Path, labels: Sequence[str]) -> Array:
    """The rows and columns of these genomes."""
    lines = tables.lines_in(path)
    header = next(lines).decode().rstrip("\n").split("\t")[1:]
    columns = {from_table(name): column for column, name in enumerate(header)}
    order = np.array([columns[label] for label in labels])
    matrix = np.empty((len(order), len(order)), np.int64)
    for row, line in zip(np.argsort(order), lines, strict=True):
        matrix[row] = np.fromstring(line.partition(b"\t")[2], np.int64, sep="\t")[order]
    return matrix


def read_kinship(folder: Path, tree: Path, distances: Path, compared: Path) -> Kinship:
    """The folder's summary names the genomes."""
    inputs = read_summary(folder)["inputs"]
    labels = for_label(names := [each["name"] for each in inputs])
    found = rooted(tree.read_text("utf-8"), labels)
    ordered = [labels[genome] for genome in found.order]
    matrices = Matrices(_read_matrix(distances, ordered), _read_matrix(compared, ordered))
    keys = [(inputs[genome]["checksum"], names[genome]) for genome in found.order]
    nearest = neighbours_of(matrices, sorted(range(len(keys)), key=keys.__getitem__)).nearest
    return Kinship(names, found, *matrices, nearest)


def _nearest_table(names: Sequence[str], kinship: Kinship) -> Any:
    """Each genome's nearest, and those as near. A row ends with its place in the tree."""
    rows: list[list[Any]] = []
    for row, near in enumerate(kinship.nearest.tolist()):
        snps, sites = kinship.snps[row], kinship.sites[row]
        if near == NONE:
            rows.append([names[row], *[None] * 4, row])
            continue
        tied = np.flatnonzero((snps == snps[near]) & (sites == sites[near])).tolist()
        who = listed([names[near], *(names[each] for each in tied if each not in (row, near))], 2)
        rows.append([names[row], who, snps[near], sites[near], snps[near] / sites[near], row])
    rows.sort(key=lambda row: np.inf if row[4] is None else row[4])
    columns: list[tables.Column] = [("Genome", "word"), ("Nearest", "word"), ("SNPs", "count")]
    return tables.table([*columns, ("Sites compared", "count"), ("Differ", "rate")], rows)


def _save(
    rows: Rows, snps: Array, shades: Array, ends: Sequence[float], paths: Sequence[Path]
) -> None:
    is_numbered = len(snps) <= _MOST_NUMBERED
    width = max(rows.height, 0.6 * len(snps) * is_numbered, 3.8)
    with drawing.figure_saved_as(paths) as figure:
        plot = rows.add_plot(figure, width, 0.15, 0.55 + drawing.room_for_labels(rows.labels))
        image = drawing.add_cells(plot, shades, len(rows.names))
        image.set_extent((0, len(rows.names), len(rows.names), 0))
        size = plot.yaxis.get_tick_params()["labelsize"]
        plot.set_xticks(np.arange(len(rows.labels)) + 0.5, rows.labels, rotation=90, size=size)
        for (row, column), shade in np.ndenumerate(shades) if is_numbered else ():
            if row != column and not np.isnan(shade):
                look: dict[str, Any] = {"color": "white" if shade < 0.55 else "black", "size": 7}
                text = f"{snps[row, column]:,}"
                plot.text(column + 0.5, row + 0.5, text, ha="center", va="center", **look)
        label = "of sites differ (log scale)" + "; numbers are SNPs" * is_numbered
        drawing.add_ramp(figure, image, 0.5, label, *map(style.rate, ends))


def show_kinship(kinship: Kinship | None, paths: Sequence[Path]) -> dict[str, Any] | None:
    """Save the figure, and return what web/distances.js draws.

    There is nothing to draw of a mere pair, or if all genomes are the same, or all unrelated.
    """
    if not kinship or not kinship.varies:
        drawing.leave_out(paths)
        return None
    rows, stride = kinship.rows(kinship.tree.order), -(-len(kinship.names) // _MOST_GENOMES)
    snps, sites = (each[::stride, ::stride] for each in (kinship.snps, kinship.sites))
    shares = np.where(sites > 0, snps / np.maximum(sites, 1), np.nan)
    known = shares[np.tril(sites > 0, -1)]
    ends = (known.min(), known.max()) if len(known) else (0, 0)
    # On a log scale, an outgroup leaves colours for the outbreak. The offset makes room for 0.
    offset = _FEW_SNPS / sites.max(initial=1)
    low, high = np.log(np.add(ends, offset))
    _save(rows, snps, (np.log(shares + offset) - low) / (high - low or 1), ends, paths)
    triangle = np.tril_indices(len(snps))
    return {
        **rows.for_page(),
        "stride": stride,
        "snps": snps[triangle],
        "sites": sites[triangle],
        "lowest": ends[0],
        "highest": ends[1],
        "offset": offset,
        "mostSnps": snps.max(),
        "hasGaps": not sites.all(),
        "nearest": _nearest_table(rows.names, kinship),
    }
