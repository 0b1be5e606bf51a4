"""Our own VCF files, as a report reads them."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from chainer_core.report import tables

Samples = Sequence[Sequence[int]]  # For each column, the genomes that are its haplotypes.


class Carrier(NamedTuple):
    genome: int
    allele: int  # From 1.
    cell: str  # Its sample's.


class Line(NamedTuple):
    cells: list[str]  # The nine fixed columns, and then all samples as one.
    info: dict[str, str]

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
