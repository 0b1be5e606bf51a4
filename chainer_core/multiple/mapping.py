"""Maps from the positions of one text to those of another, as runs without gaps.

A target is *signed*, as in `alignment.segments`: -p is the complement of what stands at p, so
targets rise along a run on either strand.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.spilling import spilled


@kernel
def _compose(first: tuple[Array, ...], second: tuple[Array, ...], out: tuple[Array, ...]) -> int:
    """Count the fewest runs of one map after another, and write those that `out` has room for."""
    sources, targets, lengths = second
    count = length = source_end = target_end = 0
    for i in range(len(first[0])):
        start, end = first[1][i], first[1][i] + first[2][i]
        j = max(np.searchsorted(sources, abs(start), side="right") - 1, 0)
        while 0 <= j < len(sources):
            source, target = sources[j], targets[j]
            if start < 0:
                source, target = 1 - source - lengths[j], 1 - target - lengths[j]
            if source >= end:
                break
            low, high = max(start, source), min(end, source + lengths[j])
            if low < high:
                ours, theirs = first[0][i] + low - start, target + low - source
                if count == 0 or ours != source_end or theirs != target_end:
                    count, length = count + 1, 0
                if count <= len(out[0]):
                    out[0][count - 1], out[1][count - 1] = ours - length, theirs - length
                    out[2][count - 1] = length + high - low
                length += high - low
                source_end, target_end = ours + high - low, theirs + high - low
            j += -1 if start < 0 else 1
    return count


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
        ours, theirs = (
            tuple(np.ascontiguousarray(each, np.int64) for each in own.arrays)
            for own in (self, other)
        )
        room = len(self) + len(other)
        while True:
            out = tuple(spilled(room, np.int64) for _ in range(3))
            if (count := _compose(ours, theirs, out)) <= room:
                return Mapping(*(each[:count] for each in out))
            room = count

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
