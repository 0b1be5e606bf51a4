"""Reading a file of fragments, in any format: what all formats must satisfy is checked here."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

import numpy as np

from chainer_core.chaining.selection import HEAVIEST
from chainer_core.errors import InputError
from chainer_core.formats.io.compression import CHUNK
from chainer_core.formats.io.source import decode, label_of, open_chunks, stream_of
from chainer_core.formats.io.table import Labels
from chainer_core.formats.matches.fragment_formats import (
    READERS,
    Rows,
    Source,
    recognised,
    table_header,
)
from chainer_core.fragments.fragments import ABSENT, Fragments
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array
from chainer_core.settings.chain import FragmentFileSettings
from chainer_core.settings.declare import LARGEST

_KINDS = (np.int32, np.int64, np.int64, bool)
_TITLE_LINES = 20  # Within which a table's header must stand, if a title stands above it.
_COORDINATES = 4  # The fewest in a row.


@dataclass(frozen=True)
class FragmentFile:
    format: str
    fragments: Fragments  # In the file's order.
    names: list[list[str]]  # Of each genome's records, sorted.
    lengths: list[Array] | None  # Of those records, if the file or the genomes tell them.


def _titles(lines: Sequence[bytes]) -> int:
    """How many lines stand above a table's header, unless one of them looks like a row."""
    for number, line in enumerate(map(decode, lines)):
        if table_header(line.rstrip("\n")):
            return number
        if sum(cell.strip('"').isdecimal() for cell in re.split(r"[\s,;]", line)) >= _COORDINATES:
            break
    return 0


def _content(chunks: Iterator[bytes]) -> tuple[list[str], list[str], Iterator[bytes]]:
    """The leading comments and blank lines; the lines up to the first without `>`; and the text.

    The text begins after the comments.
    """
    comments: list[str] = []
    head: list[bytes] = []
    stream = stream_of(chunks)
    first = list(islice(stream, _TITLE_LINES))
    titles, ahead = _titles(first), iter(first)
    for number, line in enumerate(chain(ahead, stream)):
        text = decode(line.rstrip(b"\n"))
        is_content = text.strip(' \t,;"') and text[0] != "#" and number >= titles
        if not (head or is_content or table_header(text)):
            comments.append(text)
            continue
        head.append(line)
        if text.strip() and text[0] != ">":
            break
    rest = iter(lambda: stream.read(CHUNK), b"")
    return comments, [decode(line.rstrip(b"\n")) for line in head], chain(head, ahead, rest)


class _Records:
    """One genome's records, numbered as they appear."""

    def __init__(self, genome: int, lengths: Sequence[Mapping[str, int]]) -> None:
        self.genome, self.known = genome, lengths[genome] if lengths else None
        self.numbers: dict[str, int] = {}
        self.lengths: list[float] = []

    def of(self, rows: Rows) -> Array:
        """The number of each row's record, which must hold the row's segment."""
        block, g, labels = rows.block, self.genome, rows.records[self.genome]
        if labels is None:
            only = [*self.known] if self.known and len(self.known) == 1 else [f"genome{g + 1}"]
            labels = Labels(np.zeros(len(rows.weights), np.int64), only)
        # One more entry at the end serves the negative code of an absent genome.
        numbers = np.full(len(labels.names) + 1, ABSENT, np.int32)
        lengths = np.zeros(len(numbers))
        lengths[labels.codes[::-1]] = LARGEST if rows.lengths is None else rows.lengths[g, ::-1]
        numbers[labels.codes] = 0
        numbers[-1] = ABSENT
        for code in np.flatnonzero(numbers == 0).tolist():
            name = labels.names[code]
            if not name or "\t" in name:
                block.refuse(labels.codes == code, "a record's name is empty, or holds a tab")
            if self.known is not None and name not in self.known:
                block.refuse(labels.codes == code, f"genome {g + 1} has no record '{name}'")
            numbers[code] = number = self.numbers.setdefault(name, len(self.numbers))
            if number == len(self.lengths):
                self.lengths.append(lengths[code] if self.known is None else self.known[name])
            lengths[code] = self.lengths[number]
        if rows.lengths is not None:
            differs = rows.lengths[g] != lengths[labels.codes]
            block.refuse(differs, f"the record of genome {g + 1} has another length elsewhere")
        is_inside = rows.ends[g] <= lengths[labels.codes]
        block.refuse(~is_inside, f"the segment in genome {g + 1} ends beyond its record")
        return numbers[labels.codes]


def _check(rows: Rows) -> None:
    for points in (rows.starts, rows.ends, *([] if rows.lengths is None else [rows.lengths])):
        rows.block.refuse(points != np.floor(points), "a coordinate is no whole number")
        rows.block.refuse(points < 0, "a coordinate lies before the record's first base")
        rows.block.refuse(points > LARGEST, f"a coordinate is above the limit of {LARGEST:,}")
    rows.block.refuse(rows.ends < rows.starts, "a segment ends before its start")
    is_finite = np.abs(rows.weights) <= HEAVIEST
    rows.block.refuse(
        ~is_finite, f"the weight is no finite number like 1500 or 1.5, up to {HEAVIEST:g}"
    )


def _collected(source: Source, name: str) -> FragmentFile:
    genomes: list[_Records] = []
    # A bytearray grows in place, so the fragments are never held twice.
    buffers, weights, has_lengths = [bytearray() for _ in _KINDS], bytearray(), bool(source.lengths)
    for rows in READERS[name](source):
        count = len(rows.records)
        if source.lengths and len(source.lengths) != count:
            raise InputError(
                f"{source.label} has fragments of {count} genomes, and {len(source.lengths)}"
                " genomes were given. Give one for each, the first genome first."
            )
        genomes = genomes or [_Records(g, source.lengths) for g in range(count)]
        has_lengths |= rows.lengths is not None
        _check(rows)
        columns = (
            np.array([each.of(rows) for each in genomes]),
            rows.starts,
            rows.ends,
            rows.reverse,
        )
        for buffer, column, kind in zip(buffers, columns, _KINDS, strict=True):
            table = np.empty((len(rows.weights), count), kind)
            for g in range(count):
                table[:, g] = column[g]
            buffer += table.ravel().data
        weights += rows.weights.tobytes()
    records, starts, ends, reverse = (
        np.frombuffer(buffer, kind).reshape(-1, len(genomes))
        for buffer, kind in zip(buffers, _KINDS, strict=True)
    )
    names, lengths = [sorted(each.numbers) for each in genomes], []
    for g, each in enumerate(genomes):
        order = np.array([each.numbers[name] for name in names[g]], np.int64)
        lengths.append(np.array(each.lengths, np.int64)[order])
        if len(order) > 1:
            records[:, g] = np.append(np.argsort(order), ABSENT)[records[:, g]]
    fragments = Fragments(records, starts, ends, reverse, np.frombuffer(weights))
    return FragmentFile(name, fragments, names, lengths if has_lengths else None)


def read_fragments(
    path: Path | str,
    settings: FragmentFileSettings,
    genomes: Sequence[Genome] = (),
    threads: int = 1,
) -> FragmentFile:
    """Read a file, or standard input (`-`). The genomes, if given, tell the records' lengths."""
    lengths = [dict(zip(g.record_names, g.lengths.tolist(), strict=True)) for g in genomes]
    with open_chunks(path) as chunks:
        comments, head, chunks = _content(chunks)
        if not head:
            count = len(genomes) or len(settings.chosen_columns()[0]) // 2
            return FragmentFile("table", Fragments.empty(count), [[]] * count, None)
        number = len(comments) + 1
        source = Source(label_of(path), chunks, number, head, comments, settings, lengths, threads)
        return _collected(source, settings.format or recognised(source))
