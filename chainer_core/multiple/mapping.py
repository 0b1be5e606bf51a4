"""Maps from the positions of one text to those of another, as runs without gaps.

A target is *signed*, as in `alignment.segments`: -p is the complement of what stands at p, so
targets rise along a run on either strand.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chainer_core.genome.intervals import overlaps
from chainer_core.runtime.arrays import Array


@dataclass(frozen=True, eq=False)
class Mapping:
    """sources[i] + k goes to targets[i] + k, for k below lengths[i]. It is one to one."""

    sources: Array  # (n,) int64, ascending
    targets: Array  # (n,) int64, signed
    lengths: Array  # (n,) int64

    def __len__(self) -> int:
        return len(self.lengths)

    def take(self, chosen: Array | slice) -> "Mapping":
        return Mapping(self.sources[chosen], self.targets[chosen], self.lengths[chosen])

    @property
    def arrays(self) -> tuple[Array, Array, Array]:
        """For kernels."""
        return self.sources, self.targets, self.lengths

    @property
    def source_spans(self) -> Array:
        return np.column_stack([self.sources, self.sources + self.lengths])

    @property
    def target_spans(self) -> Array:
        """(n, 2) intervals, without signs."""
        starts = np.where(self.targets < 0, mirrored(self.targets, self.lengths), self.targets)
        return np.column_stack([starts, starts + self.lengths])

    def gaps(self) -> tuple[Array, Array]:
        """How far the source and the target leap before each run but the first."""
        lengths = self.lengths[:-1]
        return np.diff(self.sources) - lengths, np.diff(self.targets) - lengths

    def at(self, sources: Array) -> Array:
        """The targets of positions that the map has."""
        runs = np.searchsorted(self.sources, sources, "right") - 1
        return self.targets[runs] + sources - self.sources[runs]

    def inverted(self) -> "Mapping":
        starts = self.target_spans[:, 0]
        targets = np.where(self.targets < 0, mirrored(self.sources, self.lengths), self.sources)
        return Mapping(starts, targets, self.lengths).take(np.argsort(starts, kind="stable"))

    def then(self, other: "Mapping") -> "Mapping":
        """This map, and then the other. What that one lacks is lost."""
        sources, targets = (
            np.concatenate([mirrored(each, other.lengths)[::-1], each])
            for each in (other.sources, other.targets)
        )
        ends = sources + np.concatenate([other.lengths[::-1], other.lengths])
        ours = np.column_stack([self.targets, self.targets + self.lengths])
        i, j, lengths = overlaps(ours, np.column_stack([sources, ends]))
        starts = np.maximum(self.targets[i], sources[j])
        return Mapping(
            self.sources[i] + starts - self.targets[i], targets[j] + starts - sources[j], lengths
        ).merged()

    def merged(self) -> "Mapping":
        """The same map, in the fewest runs."""
        runs = self.take(self.lengths > 0)
        if len(runs) == 0:
            return runs
        firsts = np.flatnonzero(np.append(True, np.logical_or(*runs.gaps())))
        lengths = np.add.reduceat(runs.lengths, firsts)
        return Mapping(runs.sources[firsts], runs.targets[firsts], lengths)


def mirrored(starts: Array, lengths: Array) -> Array:
    """Where runs begin when they are read on the other strand."""
    return 1 - starts - lengths


def identity(spans: Array) -> Mapping:
    return Mapping(spans[:, 0].copy(), spans[:, 0].copy(), spans[:, 1] - spans[:, 0])


def combined(parts: Sequence[Mapping]) -> Mapping:
    """One map from several that share no position."""
    whole = Mapping(*map(np.concatenate, zip(*(p.arrays for p in parts), strict=True)))
    return whole.take(np.argsort(whole.sources, kind="stable"))
