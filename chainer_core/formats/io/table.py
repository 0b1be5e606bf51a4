"""Writing rows of text from columns of arrays, quickly: every tab-separated format uses this."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import BinaryIO, TypeAlias

import numpy as np

from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.threads import slices, thread_map

MISSING = -(1 << 62)  # An integer that is written as a dot, as is a label's negative code.
STRANDS = ("+", "-")

_ROWS = 1 << 15  # Rows formatted at once.
_DIGITS = 20  # Of an int64, with its sign.
_NUMERIC = -1
_TAB, _NEWLINE, _DOT, _MINUS, _ZERO = b"\t\n.-0"


@dataclass(frozen=True)
class Labels:
    """A column of text: row i reads names[codes[i]]. The caller has escaped the names."""

    codes: Array
    names: Sequence[str]

    @classmethod
    def among(
        cls, codes: Array, names: Sequence[str], escape: Callable[[Iterable[str]], list[str]]
    ) -> "Labels":
        """Labels for rows that use few of many names: only those are escaped."""
        used, codes = np.unique(codes, return_inverse=True)
        return cls(codes, escape(names[code] for code in used.tolist()))


# Integers, real numbers, labels, a text for each row, or one text for all rows.
Column: TypeAlias = Array | Labels | list[str] | str


def number_text(value: float) -> str:
    """A number to twelve digits, which hides the rounding of sums; a whole one has no point."""
    return str(int(value)) if float(value).is_integer() and abs(value) < 1e18 else f"{value:.12g}"


def _integers_or_labels(column: Column, rows: int) -> Array | Labels:
    if isinstance(column, str):
        return Labels(np.broadcast_to(0, rows), [column])
    if isinstance(column, list):
        return Labels(np.arange(rows), column)
    if isinstance(column, Labels) or column.dtype.kind != "f":
        return column
    if np.all((column == np.rint(column)) & (np.abs(column) < 1e18)):
        return column
    values, codes = np.unique(column, return_inverse=True)
    return Labels(codes, ["." if np.isnan(value) else number_text(value) for value in values])


@kernel
def _format_rows(cells: Array, first_labels: Array, text: Array, borders: Array, out: Array) -> int:
    """Write cells (columns, rows) int64 into `out`, and return the bytes written.

    Where first_labels[column] is not _NUMERIC, a cell counts from that label, and label j is
    text[borders[j]:borders[j + 1]].
    """
    at = 0
    for row in range(cells.shape[1]):
        for column in range(cells.shape[0]):
            value, first = cells[column, row], first_labels[column]
            if value == MISSING or (first != _NUMERIC and value < 0):
                out[at] = _DOT
                at += 1
            elif first != _NUMERIC:
                for i in range(borders[first + value], borders[first + value + 1]):
                    out[at] = text[i]
                    at += 1
            else:
                if value < 0:
                    out[at] = _MINUS
                    at += 1
                rest, digits, power = np.uint64(abs(value)), 1, np.uint64(10)
                while rest >= power:
                    digits += 1
                    power *= np.uint64(10)
                for i in range(digits):
                    out[at + digits - 1 - i] = np.uint64(_ZERO) + rest % np.uint64(10)
                    rest //= np.uint64(10)
                at += digits
            out[at] = _TAB
            at += 1
        out[at - 1] = _NEWLINE
    return at


def write_rows(stream: BinaryIO, columns: Sequence[Column], threads: int = 1) -> None:
    """Write tab-separated rows, without a header."""
    sized = next(column for column in columns if not isinstance(column, str))
    rows = len(sized.codes if isinstance(sized, Labels) else sized)
    if rows == 0:
        return
    labels: list[bytes] = []
    first_labels, arrays = np.full(len(columns), _NUMERIC, np.int64), []
    for number, column in enumerate(_integers_or_labels(each, rows) for each in columns):
        if isinstance(column, Labels):
            first_labels[number] = len(labels)
            labels += [name.encode() for name in column.names]
        arrays.append(column.codes if isinstance(column, Labels) else column)
    text = np.frombuffer(bytearray().join(labels), np.uint8)
    widths = np.fromiter(map(len, labels), np.int64, len(labels))
    borders = offsets_of(widths)

    def formatted(bounds: tuple[int, int]) -> Array:
        cells = np.empty((len(arrays), bounds[1] - bounds[0]), np.int64)
        size = cells.size * (_DIGITS + 1)
        for row, array, first in zip(cells, arrays, first_labels, strict=True):
            row[:] = array[slice(*bounds)]
            if first != _NUMERIC:
                size += widths[first + row[row >= 0]].sum()
        out = np.empty(size, np.uint8)
        return out[: _format_rows(cells, first_labels, text, borders, out)]

    for block in thread_map(formatted, slices(rows, _ROWS), threads):
        stream.write(block.data)


def write_table(stream: BinaryIO, columns: Mapping[str, Column], threads: int = 1) -> None:
    """Write one of our tables: a header line, then the rows."""
    stream.write("\t".join(columns).encode() + b"\n")
    write_rows(stream, list(columns.values()), threads)
