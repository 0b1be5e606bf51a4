"""Our own VCF files, as a report reads them."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from chainer_core.report import tables
from chainer_core.report.axes import Axis

Samples = Sequence[Sequence[int]]  # For each column, the genomes that are its haplotypes.


class Carrier(NamedTuple):
    genome: int
    allele: int  # From 1.
    cell: str  # Its sample's.


class Line(NamedTuple):
    cells: list[str]  # The nine fixed columns, and then all samples as one.
    info: dict[str, str]

    def is_anchored(self, allele: str) -> bool:
        """Whether POS is the base before the change."""
        return allele[0] in ("<", self.cells[3][0])

    def segment(self, reference: Axis, allele: str) -> tuple[int, int, int]:
        """The record and the bases that an allele changes."""
        first = int(self.cells[1]) - 1
        start, end = (
            first + self.is_anchored(allele),
            self.info.get("END", first + len(self.cells[3])),
        )
        return reference.numbers[unquote(self.cells[0])], start, max(int(end), start)

    def carriers(self, samples: Samples) -> list[Carrier]:
        return [
            Carrier(genome, int(allele), cell)
            for cell, own in zip(self.cells[9].split("\t"), samples, strict=True)
            if cell != "0"
            for genome, allele in zip(own, cell.partition(":")[0].split("|"), strict=True)
            if allele not in "0."
        ]


def read_lines(path: Path, holding: Sequence[bytes] = (b"",)) -> Iterator[Line]:
    """Those that hold any of some words."""
    for line in tables.lines_in(path):
        if any(map(line.__contains__, holding)) and not line.startswith(b"#"):
            cells = line.decode().rstrip("\n").split("\t", 9)
            yield Line(cells, dict(entry.partition("=")[::2] for entry in cells[7].split(";")))
