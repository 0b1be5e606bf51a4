"""The figure and the page of genes that were carried to other genomes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from chainer_core.report import style, tables
from chainer_core.report.bars import show_bars
from chainer_core.report.page import read_summary, write_report
from chainer_core.runtime.wording import counted

# From the mildest on: each status, its colour's name, and its meaning.
_STATUSES = {
    "identical": ("forward", "Its protein is the same, or if it has none, its bases."),
    "changed": ("track", "It differs, but is intact."),
    "lost stop": ("purple", "Its stop codon is gone."),
    "lost start": ("wine", "Its start codon is gone."),
    "early stop": ("orange", "A new stop codon cuts its protein short."),
    "frameshift": ("reverse", "An indel shifts its reading frame."),
    "partial": ("green", "Much of it is missing, or it runs into a contig's end or a gap."),
    "interrupted": ("yellow", "A long insertion or a rearrangement breaks it."),
    "deleted": ("bar", "Its flanks are there, and leave no room for it."),
    "not found": ("border", "It may be replaced, too diverged, or in a gap of the assembly."),
}
_INTACT = ("identical", "changed")
_COLUMNS: list[tables.Column] = [
    ("Gene", "word"),
    ("ID", "word"),
    ("Genome", "word"),
    ("Status", "word"),
    ("Place", "place"),
    ("Strand", "text"),
    ("Identity", "percent"),
    ("Copies", "count"),
]


def _gene_table(cells: Mapping[str, list[str]], symbols: Mapping[str, str]) -> Any:
    """The gravest first. Of too many rows, a gene's intact ones are told as one for each status."""
    genes, statuses = cells["gene"], cells["status"]
    is_long, merged = len(genes) > tables.MOST_NAMED, Counter[tuple[str, str]]()
    rows: list[list[Any]] = []
    for row, (gene, status) in enumerate(zip(genes, statuses, strict=True)):
        if is_long and status in _INTACT:
            merged[gene, status] += 1
            continue
        where: list[Any] = [None] * 3
        if cells["start"][row] != ".":
            span = tables.span(int(cells["start"][row]), int(cells["end"][row]))
            text = f"{style.shortened(cells['seq'][row], 24)}: {span}"
            where = [(text, text), cells["strand"][row], tables.number(cells["identity"][row])]
        own = [cells["genome"][row], status, *where, int(cells["copies"][row])]
        rows.append([symbols.get(gene, gene), gene, *own])
    for (gene, status), count in merged.items():
        rows.append([symbols.get(gene, gene), gene, counted(count, "genome"), status, *[None] * 4])
    ranks = {status: rank for rank, status in enumerate(_STATUSES)}
    rows.sort(key=lambda row: -ranks[row[3]])
    return tables.table(_COLUMNS, rows, most=tables.MOST_NAMED)


def report_lifting(
    genes: Path,
    symbols: Mapping[str, str],
    figure: Sequence[Path],
    page: Path,
    files: Mapping[str, str],
) -> None:
    """`symbols` has the genes' names by their IDs."""
    reference, *names = (each["name"] for each in read_summary(page.parent)["inputs"])
    cells = tables.read_columns(genes)
    cells["status"] = [status.replace("_", " ") for status in cells["status"]]
    tally = Counter(zip(cells["genome"], cells["status"], strict=True))
    counts = np.array([[tally[name, status] for status in _STATUSES] for name in names])
    shades = {status: shade for status, (shade, _) in _STATUSES.items()}
    totals = zip(_STATUSES.items(), counts.sum(axis=0).tolist(), strict=True)
    data = {
        "bars": show_bars(names, shades, counts, "Genes", figure),
        "statuses": tables.table(
            [("Status", "word"), ("Genes", "count"), ("Meaning", "text")],
            [[status, total, meaning, status] for (status, (_, meaning)), total in totals if total],
        ),
        "genes": _gene_table(cells, symbols),
    }
    who = " and ".join(names) if len(names) <= 2 else f"{len(names):,} genomes"
    is_merged = len(cells["gene"]) > tables.MOST_NAMED
    write_report(page, "lift", f"Genes of {reference} in {who}", data, files, is_merged=is_merged)
