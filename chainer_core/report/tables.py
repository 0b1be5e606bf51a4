"""Result tables as a report reads them, and as web/table.js shows them."""

from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, Literal

from chainer_core.formats.io.names import from_table
from chainer_core.formats.io.source import open_chunks, stream_of
from chainer_core.report.axes import Axis

# A `word` is a name, which is shortened; a `place` is [sort key, text]; a `link` [text, address].
Kind = Literal["text", "word", "count", "length", "percent", "rate", "place", "link"]
Column = tuple[str, Kind]
Row = dict[str, str]

MOST_ROWS = 50_000  # Of a table on a page,
MOST_NAMED = 250_000  # and of one in which the reader looks a name up.


def read_columns(path: Path, most: int | None = None) -> dict[str, list[str]]:
    """The columns of one of our tables, or of its first rows, with names as they were given."""
    with path.open(encoding="utf-8", newline="\n") as stream:
        header = next(stream).rstrip("\n").split("\t")
        text = "".join(islice(stream, most))
    cells = text.replace("\n", "\t").split("\t")[:-1]
    if "'" in text:
        cells = [from_table(cell) for cell in cells]
    return {name: cells[i :: len(header)] for i, name in enumerate(header)}


def read_rows(path: Path) -> list[Row]:
    columns = read_columns(path)
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def lines_in(path: Path) -> Iterator[bytes]:
    """The lines of a result, which may be compressed."""
    with open_chunks(path) as chunks:
        yield from stream_of(chunks)


def number(cell: str) -> float | None:
    return None if cell == "." else float(cell)


def span(start: int, end: int) -> str:
    return f"{start:,}" if start == end else f"{start:,}\N{EN DASH}{end:,}"


def place(axis: Axis, record: int, start: int, end: int) -> tuple[int, str]:
    """A cell that tells where something lies."""
    name = f"{axis.labels[record]}: " if len(axis.lengths) > 1 else ""
    return int(axis.unordered[record]) + start, name + span(start, end)


def table(
    columns: Sequence[Column], rows: Sequence[Sequence[Any]], total: int = 0, most: int = MOST_ROWS
) -> dict[str, Any]:
    """A row may end with what a click on it shows. `total` is for rows that were cut short."""
    return {"columns": columns, "rows": rows[:most], "total": max(total, len(rows))}
