"""Fragments: one segment in each of k genomes, and a weight.

Chains, blocks and alignments are fragments too, with more to them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from chainer_core.genome.genome import Records
from chainer_core.runtime.arrays import Array

ABSENT = -1  # The record of a genome that lacks the fragment.


@dataclass(frozen=True, eq=False)
class Fragments:
    """Row i is a fragment and column g a genome. Coordinates are on a record's forward strand."""

    records: Array  # (n, k) int32: an index into the genome's record names, or ABSENT
    starts: Array  # (n, k) int64
    ends: Array  # (n, k) int64
    reverse: Array  # (n, k) bool: never set for the first genome
    weights: Array  # (n,) float64

    def __len__(self) -> int:
        return len(self.weights)

    @property
    def genome_count(self) -> int:
        return self.starts.shape[1]

    def _rows(self, chosen: Array | slice) -> tuple[Array, Array, Array, Array, Array]:
        return (
            self.records[chosen],
            self.starts[chosen],
            self.ends[chosen],
            self.reverse[chosen],
            self.weights[chosen],
        )

    def take(self, chosen: Array) -> Self:
        """The rows that a mask or an array of indices selects."""
        return type(self)(*self._rows(chosen))

    def intervals(self, column: int, genome: Records) -> Array:
        """(n, 2): the text interval of each row in one of its genomes."""
        spans = np.column_stack([self.starts[:, column], self.ends[:, column]])
        return spans + genome.offsets[self.records[:, column], None]

    @staticmethod
    def empty(genome_count: int) -> "Fragments":
        kinds = (np.int32, np.int64, np.int64, bool)
        records, starts, ends, reverse = (np.empty((0, genome_count), kind) for kind in kinds)
        return Fragments(records, starts, ends, reverse, np.empty(0))

    @staticmethod
    def joined(parts: Sequence["Fragments"]) -> "Fragments":
        """The plain fragments of all parts, one part after another."""
        columns = zip(*(part._rows(slice(None)) for part in parts), strict=True)
        return Fragments(*map(np.concatenate, columns))
