"""What a page needs of alignment.maf: each block's first letters, and its columns' depths."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from chainer_core.report import tables
from chainer_core.runtime.arrays import Array

# On a page, of all blocks together. A letter like its column's commonest costs almost nothing.
_MOST_COLUMNS, _MOST_LETTERS = 2_000_000, 30_000_000
_KINDS = np.frombuffer(b"ACGT-", np.uint8)
_DOT, _GAP = b".-"


class Letters(NamedTuple):
    blocks: dict[int, dict[str, Any]]  # For web/letters.js, by their number in the file.
    depths: Array  # (genomes + 1,) the columns in which so many genomes have a base
    file_size: int


def columns_held(lengths: Array, genomes: Array) -> int:
    """How many columns of each block fit on a page. These are the blocks' columns and rows."""
    low, high = 0, int(lengths.max(initial=0))
    while low < high:
        held = np.minimum(lengths, middle := (low + high + 1) // 2)
        fits = held.sum() <= _MOST_COLUMNS and held @ genomes <= _MOST_LETTERS
        low, high = (middle, high) if fits else (low, middle - 1)
    return low


def _held(heads: list[bytes], rows: list[bytes]) -> dict[str, Any]:
    letters = np.frombuffer(b"".join(rows).upper(), np.uint8).reshape(len(rows), -1)
    consensus = _KINDS[np.argmax([(letters == kind).sum(axis=0) for kind in _KINDS], axis=0)]
    dotted = np.where(letters == consensus, np.uint8(_DOT), letters)
    return {
        "heads": [head.decode() for head in heads],
        "consensus": consensus.tobytes().decode(),
        "rows": [row.tobytes().decode() for row in dotted],
    }


def _rows_of_block(lines: Iterator[bytes]) -> Iterator[bytes]:
    return iter(lines.__next__, b"\n")


def read_letters(path: Path, genomes: int, wanted: Mapping[int, int]) -> Letters:
    """`wanted` has the columns to hold of some blocks. One row at a time is in memory whole."""
    blocks, depths, at, number = {}, np.zeros(genomes + 1, np.int64), 0, 0
    for opening in (lines := tables.lines_in(path)):
        at += len(opening)
        if not opening.startswith(b"a"):
            continue
        first, heads, rows, depth = at, [], [], np.zeros((), np.int32)
        for line in _rows_of_block(lines):
            at += len(line)
            start = line.rindex(b" ") + 1
            depth = depth + (np.frombuffer(line, np.uint8)[start:-1] != _GAP)
            heads.append(line[1:start])
            rows.append(line[start : min(start + wanted.get(number, 0), len(line) - 1)])
        depths += np.bincount(depth, minlength=genomes + 1)
        if number in wanted:
            blocks[number] = {"bytes": (first, at), **(_held(heads, rows) if rows[0] else {})}
        at, number = at + 1, number + 1
    return Letters(blocks, depths, at)
