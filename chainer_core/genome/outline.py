"""What the steps on many genomes keep of each, in place of its bases."""

from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from chainer_core.genome.alphabet import SEPARATOR, UNKNOWN
from chainer_core.genome.genome import Genome, Records
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel


@dataclass(frozen=True, eq=False)
class Outline(Records):
    composition: Array  # These two are as in `Genome`.
    digest: str
    upper_case: Array  # The composition of the bases that the file had in upper case.
    assumed_circular: int  # Records that are circular by an option, and not by their file.

    def masked(self, mask: bool = True) -> "Outline":
        return replace(self, composition=self.upper_case) if mask else self


Described: TypeAlias = Genome | Outline  # For whoever needs only the size and composition.


@kernel
def _count(codes: Array, intervals: Array, counts: Array) -> None:
    for row in range(len(intervals)):
        for code in codes[intervals[row, 0] : intervals[row, 1]]:
            counts[code] += 1


def count_codes(genome: Genome, intervals: Array) -> Array:
    """How many A, C, G and T some intervals hold."""
    counts = np.zeros(SEPARATOR + 1, np.int64)
    if len(intervals):
        _count(genome.codes, intervals, counts)
    return counts[:UNKNOWN]


def outline_of(genome: Genome, assumed_circular: int = 0) -> Outline:
    records = genome.name, genome.record_names, genome.lengths, genome.circular
    upper_case = genome.composition - count_codes(genome, genome.lower_case)
    return Outline(*records, genome.composition, genome.digest, upper_case, assumed_circular)
