"""Reading columns of numbers and labels from lines of text, quickly, and naming a faulty line.

A kernel reads the plain lines. Python reads the few others: those with quoted cells, or with
numbers that have many digits, a sign, an exponent or a decimal comma.
"""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from chainer_core.errors import InputError
from chainer_core.formats.io.source import decode
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.jit import inline, kernel
from chainer_core.runtime.threads import thread_map

_BLOCK = 1 << 20  # Bytes that are parsed at once.
_QUOTED_WIDTH = 100  # Of a line in a message.
_EXACT_DIGITS = 15  # With no more, one division gives the nearest float.
_LETTER, _BLANK, _DELIMITER, _END = range(4)
_SKIPPED, _NUMBER, _LABEL = range(3)
_ZERO, _DOT, _QUOTE, _SPACE = b'0." '
_DECIMAL = re.compile(r"[+-]?(\d++\.?\d*+|\.\d++)([eE][+-]?\d++)?", re.ASCII)
# Before three digits a comma might part thousands, unless semicolons show the writer's habits.
_DECIMAL_COMMA = re.compile(r"[+-]?(\d++,(?!\d{3}\Z)|0,|\d{4,}+,)\d++([eE][+-]?\d++)?", re.ASCII)


@dataclass(frozen=True)
class Layout:
    """Which columns to read, counted from 0. Without a delimiter, runs of blanks part them."""

    numbers: Sequence[int]
    labels: Sequence[int] = ()
    delimiter: str = ""
    blanks: str = " \t"

    def split(self, line: str) -> list[str]:
        """A line's cells, without the empty ones at its end."""
        if not self.delimiter:
            return re.findall(f"[^{re.escape(self.blanks)}]+", line)
        cells = line.split(self.delimiter)
        if '"' in line and len(line) < csv.field_size_limit():
            cells = next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        return cells


@dataclass(frozen=True)
class Block:
    """Some lines of a file. A number that is missing or malformed is NaN, and a label is ''."""

    source: str
    text: bytes
    first_line: int
    offsets: Array  # (lines,) int64: where each line begins in the text
    widths: Array  # (lines,) int64: the number of its cells
    numbers: Array  # (len(layout.numbers), lines) float64
    codes: Array  # (len(layout.labels), lines) int64: indices into `labels`
    labels: list[str]

    def take(self, chosen: Array) -> "Block":
        if chosen.all():
            return self
        arrays = ("offsets", "widths", "numbers", "codes")
        return replace(self, **{a: getattr(self, a).compress(chosen, axis=-1) for a in arrays})

    def starts_with(self, letter: str) -> Array:
        return np.frombuffer(self.text, np.uint8)[self.offsets] == ord(letter)

    def line(self, row: int) -> str:
        return decode(self.text[self.offsets[row] : self.text.index(b"\n", self.offsets[row])])

    def refuse(self, wrong: Array, fault: str) -> None:
        """Raise an error for the first line that is wrong in any of these rows of flags."""
        if wrong.any():
            row = int(np.atleast_2d(wrong).any(axis=0).argmax())
            number = self.first_line + self.text.count(b"\n", 0, self.offsets[row])
            raise faulty_line(self.source, number, self.line(row), fault)


def faulty_line(source: str, number: int, line: str, fault: str) -> InputError:
    shown = " ".join(line[:_QUOTED_WIDTH].split()) + " ..." * (len(line) > _QUOTED_WIDTH)
    return InputError(f"{source}, line {number}: {fault}. The line reads {shown!r}.")


def number_in(cell: str, delimiter: str = "") -> float:
    """A cell's value, or NaN. Python's float() would also take `inf` and `1_000`."""
    cell = cell.replace(",", ".") if delimiter == ";" else cell
    is_number = _DECIMAL.fullmatch(cell) or _DECIMAL_COMMA.fullmatch(cell)
    return float(cell.replace(",", ".")) if is_number else np.nan


class _Parsed(NamedTuple):
    offsets: Array
    widths: Array
    numbers: Array
    codes: Array
    is_plain: Array  # (lines,) bool
    spans: Array  # (labels, 2) int64: where each label first stands; label 0 is the empty one
    table: Array  # int32: a zeroed hash table of labels, whose size is a power of two


@inline
def _code_of(text: Array, start: int, end: int, key: int, count: int, out: _Parsed) -> int:
    """The number of the label text[start:end], which is `count` if it is new."""
    while True:
        slot = np.uint64(key & (len(out.table) - 1))
        code = wide(out.table[slot])
        if code == 0:
            out.table[slot], out.spans[count, 0], out.spans[count, 1] = count, start, end
            return count
        known, at = out.spans[code, 0], start
        if out.spans[code, 1] - known == end - start:
            while at < end and text[np.uint64(at)] == text[np.uint64(known + at - start)]:
                at += 1
            if at == end:
                return code
        key += 1


@kernel
def _parse(text: Array, classes: Array, columns: Array, out: _Parsed) -> int:
    """Read whole lines, and count the labels. columns[c] is a kind and a row of `out`."""
    at, count = 0, 1
    for line in range(len(out.offsets)):
        out.offsets[line], column, width, is_plain = at, 0, 0, True
        while True:
            while classes[text[np.uint64(at)]] == _BLANK:
                at += 1
            start, kind = at, columns[column, 0] if column < len(columns) else _SKIPPED
            is_plain &= text[np.uint64(at)] != _QUOTE and text[np.uint64(at)] != _SPACE
            value = point = 0
            if kind == _NUMBER:
                while True:
                    digit = wide(text[np.uint64(at)]) - _ZERO
                    if 0 <= digit <= 9:
                        value = 10 * value + digit
                    elif digit == _DOT - _ZERO and point == 0 and at > start:
                        point = at + 1
                    else:
                        break
                    at += 1
                is_plain &= at - start <= _EXACT_DIGITS
                is_plain &= classes[text[np.uint64(at)]] != _LETTER
            while classes[text[np.uint64(at)]] == _LETTER:
                value = 1_000_003 * value + text[np.uint64(at)]
                at += 1
            if at > start:
                width = column + 1
                if kind == _NUMBER:
                    scale = 10.0 ** (at - point) if point else 1.0
                    out.numbers[columns[column, 1], line] = value / scale
                elif kind == _LABEL:
                    code = _code_of(text, start, at, value ^ (value >> 24), count, out)
                    out.codes[columns[column, 1], line] = code
                    count += code == count
            after = classes[text[np.uint64(at)]]
            at += 1
            column += 1
            if after == _END:
                break
        out.widths[line], out.is_plain[line] = width, is_plain
    return count


def _block(source: str, text: bytes, first_line: int, lines: int, layout: Layout) -> Block:
    classes = np.full(256, _LETTER, np.uint8)
    classes[list((layout.delimiter or layout.blanks).encode())] = (
        _DELIMITER if layout.delimiter else _BLANK
    )
    classes[ord("\n")] = _END
    columns = np.zeros((max((*layout.numbers, *layout.labels)) + 1, 2), np.int64)
    for kind, chosen in ((_NUMBER, layout.numbers), (_LABEL, layout.labels)):
        columns[list(chosen), 0], columns[list(chosen), 1] = kind, range(len(chosen))
    most_labels = lines * len(layout.labels) + 1
    out = _Parsed(
        np.empty(lines, np.int64),
        np.empty(lines, np.int64),
        np.full((len(layout.numbers), lines), np.nan),
        np.zeros((len(layout.labels), lines), np.int64),
        np.empty(lines, bool),
        np.empty((most_labels, 2), np.int64),
        np.zeros(2 << most_labels.bit_length(), np.int32),
    )
    spans = out.spans[1 : _parse(np.frombuffer(text, np.uint8), classes, columns, out)]
    labels = ["", *(decode(text[start:end]).strip() for start, end in spans.tolist())]
    block = Block(source, text, first_line, *out[:4], labels)
    more: dict[str, int] = {}
    for row in np.flatnonzero(~out.is_plain).tolist():
        cells = layout.split(block.line(row))
        block.widths[row] = len(cells)
        cells += [""] * (len(columns) - len(cells))
        block.numbers[:, row] = [number_in(cells[c], layout.delimiter) for c in layout.numbers]
        codes = (more.setdefault(cells[c], len(labels) + len(more)) for c in layout.labels)
        block.codes[:, row] = list(codes)
    labels += more
    return block.take(block.widths > 0)


def _whole_lines(chunks: Iterable[bytes], first_line: int) -> Iterator[tuple[bytes, int, int]]:
    """Slices that end with a newline, each with its first line's number and its count of lines."""
    held: list[bytes] = []
    size = 0
    for chunk in chunks:
        size += len(chunk)
        if size >= _BLOCK and (end := chunk.rfind(b"\n") + 1):
            text = b"".join([*held, chunk[:end]])
            lines = int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))
            yield text, first_line, lines
            held, size, first_line, chunk = [], 0, first_line + lines, chunk[end:]
        held.append(chunk)
    text = b"".join([*held, b"\n"])
    yield text, first_line, text.count(b"\n")


def read_blocks(
    source: str, chunks: Iterable[bytes], first_line: int, layout: Layout, threads: int = 1
) -> Iterator[Block]:
    """The lines that are not blank, block after block."""
    slices = _whole_lines(chunks, first_line)
    return thread_map(lambda bounds: _block(source, *bounds, layout), slices, threads, "Reading")
