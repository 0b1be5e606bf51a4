"""The page of a study: a link to each task, and the identity of the genomes that were compared."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

import numpy as np

from chainer_core.report import tables
from chainer_core.report.page import read_summary, write_page
from chainer_core.runtime.wording import counted

_SENTENCES = 2  # Of a task's headline, which begins with what matters most.


class Cell(NamedTuple):
    identity: float | None
    ref_aligned: float
    aligned: float
    link: str


def _similar_together(names: list[str], cells: Mapping[tuple[str, str], Cell]) -> list[str]:
    """Next comes the genome most like any so far, which keeps each cluster in one piece."""
    nearest, order = dict.fromkeys(names, 0.0), []
    while nearest:
        order.append(name := max(nearest, key=nearest.__getitem__))
        del nearest[name]
        for other, best in nearest.items():
            if (name, other) in cells:
                nearest[other] = max(best, cells[name, other].identity or 0)
    return order


def _matrix(cells: dict[tuple[str, str], Cell]) -> dict[str, Any]:
    """From the cell of each (genome, reference). With several references it is square."""
    columns = list(dict.fromkeys(reference for _, reference in cells))
    if len(columns) > 1:
        for (genome, reference), cell in list(cells.items()):
            mirrored = cell._replace(ref_aligned=cell.aligned, aligned=cell.ref_aligned)
            cells.setdefault((reference, genome), mirrored)
        rows = columns = _similar_together(list(dict.fromkeys(name for _, name in cells)), cells)
    else:
        rows = [name for name, _ in sorted(cells, key=lambda pair: -(cells[pair].identity or 0))]
    lowest = min(cell.identity or 1 for cell in cells.values())

    def shown(genome: str, reference: str) -> dict[str, Any] | None:
        if (cell := cells.get((genome, reference))) is None:
            return None
        if cell.identity is None:
            return {"text": "none", "link": cell.link, "shade": 0, "tip": "Nothing aligns"}
        tip = (
            f"{genome} and {reference}: {cell.identity:.2%} identity over "
            f"{cell.aligned:.1%} of {genome} and {cell.ref_aligned:.1%} of {reference}"
        )
        shade = round(float(np.interp(cell.identity, (lowest, 1), (10, 90))))
        few = "*" if max(cell.aligned, cell.ref_aligned) < 0.5 else ""
        return {
            "text": f"{100 * cell.identity:.2f}{few}",
            "link": cell.link,
            "shade": shade,
            "tip": tip,
        }

    return {
        "columns": columns,
        "rows": {row: [shown(row, each) for each in columns] for row in rows},
    }


def report_study(tasks: Mapping[str, Path], page: Path) -> None:
    """`tasks` has each task's report, or else its summary, by its folder's path from the page."""
    rows: list[list[Any]] = []
    cells: dict[tuple[str, str], Cell] = {}
    for key, target in tasks.items():
        summary, link = read_summary(target.parent), f"./{quote(key)}/{target.name}"
        is_page = target.suffix == ".html"
        link += f"#study={key.count('/') + 1}" * is_page  # For its link back: see web/common.js.
        found, warnings = " ".join(summary["headline"][:_SENTENCES]), " ".join(summary["warnings"])
        rows.append([(unquote(key), link), summary["task"], found, warnings])
        for genome, each in (
            summary.get("identity", {}).items() if summary["task"] == "compare" else ()
        ):
            to_plot = link + f"&genome={quote(genome, safe='')}" * is_page
            cell = Cell(each["identity"], each["ref_aligned"], each["aligned"], to_plot)
            cells.setdefault((genome, summary["inputs"][0]["name"]), cell)
    columns: list[tables.Column] = [
        ("Task", "link"),
        ("Kind", "word"),
        ("Result", "text"),
        ("Warnings", "text"),
    ]
    warned = sum(bool(row[-1]) for row in rows)
    if not warned:
        columns, rows = columns[:-1], [row[:-1] for row in rows]
    write_page(
        page,
        "study",
        f"A study of {counted(len(tasks), 'task')}",
        {"tasks": tables.table(columns, rows)},
        links=[row[0] for row in rows],
        warned=warned,
        matrix=_matrix(cells) if cells else None,
    )
