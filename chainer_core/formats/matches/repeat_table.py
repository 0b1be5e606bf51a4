"""The tables of `chainer repeats`. Each function turns one batch of rows into lines of text."""

from collections.abc import Callable, Iterable, Sequence
from io import BytesIO

import numpy as np

from chainer_core.formats.io.names import for_table
from chainer_core.formats.io.table import MISSING, Column, Labels, write_rows
from chainer_core.formats.io.text import (
    BASE_LETTERS,
    DOT,
    NEWLINE,
    SPACE,
    TAB,
    Texts,
    lines_of,
    put_text,
)
from chainer_core.genome.genome import Genome
from chainer_core.index.ziv_lempel import NO_SOURCE
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.jit import kernel

PAIRS = ("seq1", "start1", "end1", "strand1", "seq2", "start2", "end2", "strand2", "length")
SUPERMAXIMAL = ("seq", "start", "end", "length", "occurrences", "others")
TANDEM = ("seq", "start", "end", "unit")
RUNS = ("seq", "start", "end", "unit", "copies", "sequence")
UNIQUE = ("seq", "start", "end", "length", "sequence")
FACTORS = ("seq", "start", "end", "length", "source_seq", "source_start")

_LONGEST_SHOWN = 200  # Above any primer or probe. Without it, n^2 rows could take n^3 bytes.
_AS_IT_IS = np.arange(256, dtype=np.uint8)


def used_labels(
    codes: Array, names: Sequence[str], escape: Callable[[Iterable[str]], list[str]]
) -> Labels:
    """A column of names that costs no more than its rows, however many names there are."""
    if 16 * len(names) <= len(codes):
        return Labels(codes, escape(names))
    used, codes = np.unique(codes, return_inverse=True)
    return Labels(codes, escape(names[code] for code in used.tolist()))


def text_of(columns: Sequence[Column]) -> Array:
    write_rows(stream := BytesIO(), columns)
    return np.frombuffer(stream.getbuffer(), np.uint8)


def _places(genome: Genome, positions: Array) -> tuple[Labels, Array]:
    records, starts = genome.locate(positions)
    return used_labels(records, genome.record_names, for_table), starts


def _segments(genome: Genome, positions: Array, lengths: Array) -> list[Column]:
    records, starts = _places(genome, positions)
    return [records, starts, starts + lengths]


@kernel
def _append(lines: Texts, source: Array, spans: Array, letter_of: Array, out: Array) -> None:
    at = 0
    for row in range(len(spans)):
        at = put_text(out, at, lines, row)
        out[at - 1], out[at] = TAB, DOT
        at += spans[row, 0] == spans[row, 1]
        for i in range(spans[row, 0], spans[row, 1]):
            out[at] = letter_of[source[i]]
            at += 1
        out[at] = NEWLINE
        at += 1


def _with_text(
    columns: Sequence[Column], source: Array, starts: Array, ends: Array, letter_of: Array
) -> Array:
    """Lines whose last column is a translated stretch of `source`, or a dot for an empty one."""
    lines, spans = lines_of(columns), np.stack([starts, ends], axis=1, dtype=np.int64)
    out = np.empty(len(lines.letters) + (np.maximum(ends - starts, 1) + 1).sum(), np.uint8)
    _append(lines, source, spans, letter_of, out)
    return out


def pair_lines(genome: Genome, strand: str, rows: Array) -> Array:
    first, second, lengths = rows.T
    earlier, later = _segments(genome, first, lengths), _segments(genome, second, lengths)
    return text_of([*earlier, "+", *later, strand, lengths])


def supermaximal_lines(genome: Genome, rows: Array, later_copies: Array) -> Array:
    positions, lengths, counts = rows[:, 0], rows[:, 1], rows[:, 3] - rows[:, 2]
    others = lines_of(_places(genome, later_copies), ord(":"))
    others.letters[others.borders[1:] - 1] = SPACE
    borders = others.borders[offsets_of(counts - 1)]
    columns = [*_segments(genome, positions, lengths), lengths, counts]
    return _with_text(columns, others.letters, borders[:-1], borders[1:] - 1, _AS_IT_IS)


def tandem_lines(genome: Genome, rows: Array) -> Array:
    positions, units = rows.T
    return text_of([*_segments(genome, positions, 2 * units), units])


def run_lines(genome: Genome, rows: Array) -> Array:
    starts, ends, units = rows.T
    copies = np.round((ends - starts) / units, 2)
    columns = [*_segments(genome, starts, ends - starts), units, copies]
    return _with_text(columns, genome.codes, starts, starts + units, BASE_LETTERS)


def unique_lines(genome: Genome, rows: Array) -> Array:
    positions, lengths = rows.T
    columns = [*_segments(genome, positions, lengths), lengths]
    ends = positions + np.where(lengths <= _LONGEST_SHOWN, lengths, 0)
    return _with_text(columns, genome.codes, positions, ends, BASE_LETTERS)


def factor_lines(genome: Genome, rows: Array) -> Array:
    positions, lengths, sources = rows.T
    is_new = sources == NO_SOURCE
    records, starts = _places(genome, np.where(is_new, positions, sources))
    records.codes[is_new], starts[is_new] = -1, MISSING
    return text_of([*_segments(genome, positions, lengths), lengths, records, starts])
