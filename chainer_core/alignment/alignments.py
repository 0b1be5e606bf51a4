"""Pairwise alignments, base by base."""

from dataclasses import dataclass
from typing import Self

from chainer_core.fragments.fragments import Fragments
from chainer_core.runtime.arrays import Array, take_groups


@dataclass(frozen=True, eq=False)
class Alignments(Fragments):
    """Fragments of two genomes, the reference and the query, weighted by alignment score.

    steps[offsets[i]:offsets[i + 1]] is row i's CIGAR, along the forward reference, so against
    the query's reverse complement where reverse[i, 1] is set. It begins and ends with a column
    of two bases, no step is empty, and neighbours differ in operation. An N is a MISMATCH.
    """

    primary: Array  # (n,) bool: the best placement of its query bases
    quality: Array  # (n,) uint8: mapping quality, 0 to 60
    offsets: Array  # (n + 1,) int64
    steps: Array  # int64

    def take(self, chosen: Array) -> Self:
        cigars = take_groups(self.offsets, self.steps, chosen)
        return type(self)(*self._rows(chosen), self.primary[chosen], self.quality[chosen], *cigars)
