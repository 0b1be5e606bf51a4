"""Sample sheets, as editors and spreadsheets save them."""

import csv
import difflib
import io
import re
from pathlib import Path

from chainer_core.errors import InputError
from chainer_core.formats.io.source import read_text
from chainer_core.study.document import Faults, Text

REQUIRED = ("name", "path")
COLUMNS = (*REQUIRED, "circular")
_RARE = ("haplotype_of",)  # A user's own column may well have a title like these.
_DELIMITERS = "\t,;"
_END = "\x03"  # A last row of ours, which a quote that is never closed would swallow.

Row = list[Text]


def _plain(cell: str) -> str:
    """Without spaces, or the wrapping that keeps a spreadsheet from reading 010 as a number."""
    return re.sub(r'\A="(.*)"\Z', r"\1", cell.strip())


def _rows(path: Path, content: str, delimiter: str) -> list[Row]:
    """The rows that hold anything, and `_END`."""
    reader = csv.reader(
        io.StringIO(f"{content}\n{_END}"), delimiter=delimiter, skipinitialspace=True
    )
    try:
        rows = [
            [Text(_plain(cell), f"{path}, line {reader.line_num}") for cell in row]
            for row in reader
        ]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}. Is it a sheet?") from None
    return [row for row in rows if any(row)]


def _titles(row: Row) -> list[str]:
    return [cell.lstrip("# ").casefold() for cell in row]


def _table(path: Path) -> list[Row]:
    """The rows from the header on. It has the most known titles, whatever stands above it."""
    content = read_text(path)
    if content.lstrip().startswith((">", "LOCUS ")):
        raise InputError(f"{path} holds sequences, not a sheet. For files, write a list: [{path}]")
    best, table = (0, False), []
    for delimiter in _DELIMITERS:
        rows = _rows(path, content, delimiter)
        for number, row in enumerate(rows):
            if (score := (len(set(COLUMNS) & set(_titles(row))), len(row) > 1)) > best:
                best, table = score, rows[number:]
    if not best[0]:
        raise InputError(
            f"{path} has no columns 'name' and 'path'. Put these titles in its first line,"
            " separated by a tab or a comma."
        )
    if table[-1] != [_END]:
        place = table[-2][0].place if len(table) > 1 else path
        raise InputError(f"{place}: after this line a quote is not closed. Close or remove it.")
    return table[:-1]


def _check_header(header: Row, faults: Faults) -> None:
    titles = _titles(header)
    for column in COLUMNS:
        near = difflib.get_close_matches(column, titles, n=1, cutoff=0.8)
        if titles.count(column) > 1:
            faults.add(header[0], f"two columns are called '{column}'. Remove one.")
        elif column not in titles and (near or column in REQUIRED):
            remedy = f"Is '{near[0]}' meant to be it?" if near else "Add it."
            faults.add(header[0], f"the column '{column}' is missing. {remedy}")


def read_sheet(path: Path, faults: Faults) -> list[dict[str, Text]]:
    """Each genome's cells in those of our columns that the sheet has. Others are the user's."""
    header, *rows = _table(path)
    _check_header(header, faults)
    titles, genomes = _titles(header), []
    for row in rows:
        if row[0].startswith("#") and (row[0][1:2].isspace() or not any(row[1:])):
            continue
        if any(row[len(header) :]):
            faults.add(row[0], "this row has more cells than the header. Put the cells in quotes.")
            continue
        padded = row + [Text("", row[0].place)] * len(header)
        cells = zip(titles, padded, strict=False)
        genomes.append({title: cell for title, cell in cells if title in (*COLUMNS, *_RARE)})
    if not rows:
        faults.add(header[0], "the sheet lists no genome. Add a row for each.")
    return genomes
