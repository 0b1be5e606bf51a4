"""Exact matches, in the compact form in which they are found, intersected and filtered."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.spilling import spilled

MAX_MATCHES = 200_000_000  # Of two genomes: some 20 GB while they are sorted and written.


@dataclass(frozen=True, eq=False)
class Matches:
    """Row i is a string that occurs in each of k genomes, the first of them the reference."""

    positions: Array  # (n, k) int64: the lowest text position covered, on the forward strand
    reverse: Array  # (n, k) bool
    lengths: Array  # (n,) int64

    def __len__(self) -> int:
        return len(self.lengths)

    @property
    def starts(self) -> Array:
        """Where each match begins in the reference."""
        return self.positions[:, 0]

    @property
    def ends(self) -> Array:
        return self.starts + self.lengths

    def take(self, chosen: Array) -> "Matches":
        rows = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        arrays = (self.positions, self.reverse, self.lengths)
        return Matches(*(array.take(rows, axis=0) for array in arrays))

    def fragments(self, genomes: Sequence[Genome]) -> Fragments:
        """The same rows in coordinates, weighted by their lengths."""
        records, starts = (spilled(self.positions.shape, t) for t in (np.int32, np.int64))
        for g, genome in enumerate(genomes):
            records[:, g], starts[:, g] = genome.locate(self.positions[:, g])
        ends = np.add(starts, self.lengths[:, None], out=spilled(starts.shape, np.int64))
        return Fragments(records, starts, ends, self.reverse, self.lengths.astype(np.float64))
