"""Reading the intervals of a user's BED file, as editors and spreadsheets save it."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from chainer_core.errors import InputError
from chainer_core.formats.io.names import for_bed
from chainer_core.formats.io.source import decode, label_of, open_chunks, stream_of
from chainer_core.genome.genome import Records
from chainer_core.genome.intervals import union
from chainer_core.runtime import progress
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.wording import counted, listed

MOST_INTERVALS = 20_000_000  # Four times the repeats of a human genome.
_LONGEST_LINE = 1 << 20
# R writes 1e+05, and pandas 100.0. A spreadsheet's 1.23E+06 has lost digits, and is refused.
_NUMBER = re.compile(r"\d{1,15}(\.0)?|\d(\.\d{1,3})?e\+0[3-9]", re.ASCII)
_NO_INTERVAL = re.compile(r'"?#|(track|browser)(\s|\Z)|sep=.\Z|[\s,;"\x1a]*\Z')
_TITLES = re.compile(r"(?i).*(start|begin|from).*(end|stop|to)")


def _interval(line: str) -> tuple[str, int, int] | None:
    for separator in ("\t",) if "\t" in line else (None, ",", ";"):
        name, *cells = (cell.strip(' "') for cell in line.split(separator, 3)[:3])
        if name and len(cells) == 2 and all(map(_NUMBER.fullmatch, cells)):
            return name, round(float(cells[0])), round(float(cells[1]))
    return None


def _intervals(path: Path) -> Iterator[tuple[int, str, int, int]]:
    is_first = True
    with open_chunks(path) as chunks:
        stream = stream_of(chunks)
        for number, raw in enumerate(iter(lambda: stream.readline(_LONGEST_LINE), b""), 1):
            line = decode(raw).replace("\xa0", " ").strip()
            if _NO_INTERVAL.match(line):
                continue
            if (found := _interval(line)) and len(raw) < _LONGEST_LINE:
                yield number, *found
            elif not (is_first and _TITLES.match(line)):
                raise InputError(
                    f"{label_of(path)}, line {number}: {line[:40]!r} is not BED. A line has a "
                    "record's name, a start that counts from 0, and an end."
                )
            is_first = False


def read_bases(path: Path, genome: Records) -> Array:
    """The set of a genome's bases that the file names."""
    numbers = {name: record for record, name in enumerate(for_bed(genome.record_names))}
    numbers |= {name: record for record, name in enumerate(genome.record_names)}
    offsets, lengths, label = genome.offsets.tolist(), genome.lengths.tolist(), label_of(path)
    unknown: dict[str, None] = {}

    def borders() -> Iterator[int]:
        for count, (line, name, start, end) in enumerate(_intervals(path)):
            if count == MOST_INTERVALS:
                raise InputError(f"{label} has over {MOST_INTERVALS:,} intervals. Merge them.")
            if (record := numbers.get(name)) is None:
                unknown[name] = None
            elif start <= end <= lengths[record]:
                yield from (offsets[record] + start, offsets[record] + end)
            else:
                raise InputError(
                    f"{label}, line {line}: {start}..{end} is not within {name}, of "
                    f"{lengths[record]:,} bases. Was the file made for {genome.name}?"
                )

    intervals = np.fromiter(borders(), np.int64).reshape(-1, 2)
    if unknown and len(intervals) == 0:
        raise InputError(
            f"{label} names no record of {genome.name}. It has {listed(list(unknown), 3)}, "
            f"and the reference has {listed(genome.record_names, 3)}."
        )
    if unknown:
        progress.note(
            f"Note: {label} names {counted(len(unknown), 'record')} that {genome.name} lacks: "
            f"{listed(list(unknown), 3)}."
        )
    elif len(intervals) == 0:
        progress.note(f"Note: {label} has no interval.")
    return union(intervals)
