"""A comparison's structural variants by type and size, and its tandem arrays."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np

from chainer_core.report import style, tables
from chainer_core.report.axes import Axis
from chainer_core.report.bars import show_bars
from chainer_core.report.features import in_reference, target
from chainer_core.report.variants import Line, Samples, read_lines
from chainer_core.runtime.wording import listed

# Each type's word, and the name of its colour.
_TYPES = {
    "INS": ("insertion", "forward"),
    "DEL": ("deletion", "reverse"),
    "DUP": ("duplication", "green"),
    "INV": ("inversion", "purple"),
    "TRA": ("move", "orange"),
    "CPX": ("replacement", "quiet"),
}
_SIZES = (0, 100, 300, 1000, 3000, 10_000, 100_000)  # Where the rows of the chart begin.


def _variant_row(axes: Sequence[Axis], line: Line, samples: Samples) -> list[Any]:
    info, cells = line.info, line.cells
    carriers = line.carriers(samples)
    kind, size = _TYPES[info["SVTYPE"]][0], abs(int(info["SVLEN"]))
    size = max(len(cells[3]), len(cells[4])) if info["SVTYPE"] == "CPX" else size
    segment = line.segment(axes[0], cells[4])
    g, sample = carriers[0].genome, carriers[0].cell
    own = dict(zip(cells[8].split(":"), sample.split(":"), strict=False))
    start, end = int(own["QSTART"]) - 1, int(own["QEND"])
    if cells[4][0] == cells[3][0]:  # The base before the change is part of the allele.
        start, end = (start, end - 1) if own["QSTRAND"] == "-" else (start + 1, end)
    there = axes[g].numbers[unquote(own["QSEQ"])], start, end
    shown = target(axes, g, f"{kind.capitalize()} of {style.length(size)}", segment, there)
    if len(axes) == 2:
        return [kind, size, tables.place(axes[0], *segment), tables.place(axes[g], *there), shown]
    who = listed([axes[each.genome].name for each in carriers], 3)
    return [kind, size, tables.place(axes[0], *segment), len(carriers), who, shown]


def show_structural(
    axes: Sequence[Axis], vcf: Path | None, samples: Samples, paths: Sequence[Path]
) -> Any:
    """Save the figure, and return the page's chart and table, if there is any variant."""
    rows = [_variant_row(axes, line, samples) for line in read_lines(vcf)] if vcf else []
    rows.sort(key=lambda row: -row[1])
    kinds = dict(_TYPES.values())
    counts = np.zeros((len(_SIZES), len(kinds)), np.int64)
    sizes = np.searchsorted(_SIZES, [row[1] for row in rows], "right") - 1
    np.add.at(counts, (sizes, np.array([[*kinds].index(row[0]) for row in rows], int)), 1)
    lengths = [style.length(size) for size in _SIZES[1:]]
    between = (f"{low} to {high}" for low, high in pairwise(lengths))
    names = [f"under {lengths[0]}", *between, f"{lengths[-1]} or more"]
    bars = show_bars(names, kinds, counts, "Structural variants", paths)
    columns: list[tables.Column] = [("Type", "text"), ("Length", "length"), in_reference(axes)]
    if len(axes) == 2:
        columns.append((f"In {style.shortened(axes[1].name, 24)}", "place"))
    else:
        columns += [("Genomes", "count"), ("Which", "text")]
    return bars and {"bars": bars, "sizes": _SIZES, "table": tables.table(columns, rows)}


def array_table(axes: Sequence[Axis], path: Path) -> Any:
    """A row for each array, of which the one that varies by the most bases is first."""
    numbers = {axis.name: g for g, axis in enumerate(axes) if g}
    cells = tables.read_columns(path)
    arrays: dict[tuple[str, ...], list[int]] = {}
    keys = (cells[name] for name in ("ref_seq", "ref_start", "ref_end", "unit"))
    for row, key in enumerate(zip(*keys, strict=True)):
        arrays.setdefault(key, []).append(row)
    copies, changes = (np.array(cells[name], float) for name in ("copies", "change"))
    rows = []
    for (record, start, end, unit), own in arrays.items():
        own.sort(key=lambda row: -abs(changes[row]))
        segment = axes[0].numbers[record], int(start), int(end)
        g, usual = numbers[cells["genome"][own[0]]], round(copies[own[0]] - changes[own[0]], 1)
        shown = target(axes, g, f"Tandem array with a unit of {style.length(int(unit))}", segment)
        found = [tables.place(axes[0], *segment), int(unit), usual, copies[own].min()]
        if len(axes) > 2:
            others = [f"{cells['genome'][row]} ({copies[row]:g})" for row in own if changes[row]]
            found += [copies[own].max(), listed(others, 3)]
        rows.append((abs(changes[own[0]]) * int(unit), [*found, shown]))
    columns: list[tables.Column] = [in_reference(axes), ("Unit", "length")]
    columns += [(f"Copies in {style.shortened(axis.name, 24)}", "count") for axis in axes[:2]]
    if len(axes) > 2:
        columns[-1:] = [("Fewest in others", "count"), ("Most", "count"), ("Which differ", "text")]
    rows.sort(key=lambda row: -row[0])
    return tables.table(columns, [row for _, row in rows]) if rows else None
