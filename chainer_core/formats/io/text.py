"""Text for kernels that write lines of their own shape. Each `put` returns the next free byte."""

from collections.abc import Iterable, Sequence
from io import BytesIO
from typing import NamedTuple

import numpy as np

from chainer_core.formats.io.table import Column, write_rows
from chainer_core.genome.alphabet import DECODE
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.jit import inline

TAB, NEWLINE, SPACE, DOT, COMMA, ZERO = b"\t\n .,0"
NUMBER_WIDTH = 20  # Room for any int64 and a separator.
BASE_LETTERS = np.frombuffer(DECODE, np.uint8)  # For each code.


class Texts(NamedTuple):
    """Text i is letters[borders[i]:borders[i + 1]]."""

    letters: Array  # uint8
    borders: Array  # int64


def texts_of(strings: Iterable[str]) -> Texts:
    encoded = [string.encode() for string in strings]
    letters = np.frombuffer(bytearray().join(encoded), np.uint8)
    return Texts(letters, offsets_of(np.fromiter(map(len, encoded), np.int64, len(encoded))))


def lines_of(columns: Sequence[Column], separator: int = TAB) -> Texts:
    """A line for each row of the columns, with its newline."""
    write_rows(stream := BytesIO(), columns)
    letters = np.frombuffer(stream.getbuffer(), np.uint8)
    if separator != TAB:
        letters[letters == TAB] = separator
    return Texts(letters, np.append(0, np.flatnonzero(letters == NEWLINE) + 1))


@inline
def put_text(out: Array, at: int, texts: Texts, number: int) -> int:
    start = texts.borders[number]
    size = texts.borders[number + 1] - start
    for i in range(size):
        out[np.uint64(at + i)] = texts.letters[np.uint64(start + i)]
    return at + size


@inline
def put_number(out: Array, at: int, number: int, after: int) -> int:
    """Write a number that is not negative, and the byte `after`."""
    rest, ten, power = np.uint64(number), np.uint64(10), np.uint64(10)
    end = at + 1
    while rest >= power:
        end += 1
        power *= ten
    for i in range(end - 1, at - 1, -1):
        out[np.uint64(i)] = np.uint64(ZERO) + rest % ten
        rest //= ten
    out[end] = after
    return end + 1
