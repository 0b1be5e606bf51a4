"""The plain page of a task whose result is one table."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from chainer_core.report import tables
from chainer_core.report.page import read_summary, write_report

_ROWS = 5000  # A glance at the table, which may have millions.
_TITLES = {"repeats": "Repeats", "chain": "Chains", "align": "Alignment", "lift": "Genes"}


def _typed(title: str, cells: list[str]) -> tuple[tables.Kind, list[Any]]:
    if not title.startswith(("seq", "strand", "gene", "genome")):
        try:
            return "count", [tables.number(cell) for cell in cells]
        except ValueError:
            pass
    return "word", cells


def report_table(path: Path, page: Path, files: Mapping[str, str]) -> None:
    summary = read_summary(page.parent)
    typed = {
        title: _typed(title, cells) for title, cells in tables.read_columns(path, _ROWS).items()
    }
    with path.open("rb") as stream:
        lines = sum(chunk.count(b"\n") for chunk in iter(partial(stream.read, 1 << 20), b""))
    columns = [(title, kind) for title, (kind, _) in typed.items()]
    rows = list(zip(*(cells for _, cells in typed.values()), strict=True))
    kind, names = summary["task"], [each["name"] for each in summary["inputs"]]
    subjects = [f"{len(names)} genomes"] if kind == "align" else names[:1]
    title = _TITLES[kind] + "".join(f" of {subject}" for subject in subjects)
    data = {"rows": tables.table(columns, rows, lines - 1)}
    write_report(page, "listing", title, data, [], files, name=path.name)
