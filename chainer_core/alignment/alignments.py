"""Pairwise alignments, base by base."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Self

import numpy as np

from chainer_core.aligner.ruler import Ruler, ruler_of
from chainer_core.aligner.steps import gather
from chainer_core.fragments.fragments import Fragments
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.spilling import spilled, spilled_join

# Fewer pairs say nothing of homology. So only a gap this long can hold another alignment.
MIN_PIECE = 30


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
        if np.array_equal(chosen := np.arange(len(self))[chosen], np.arange(len(self))):
            return self
        firsts, offsets = self.offsets[:-1][chosen], offsets_of(np.diff(self.offsets)[chosen])
        cigars = offsets, spilled(offsets[-1], np.int64)
        gather(self.steps, firsts, np.diff(offsets), cigars[1], offsets)
        return type(self)(*self._rows(chosen), self.primary[chosen], self.quality[chosen], *cigars)

    @cached_property
    def ruler(self) -> Ruler:
        return ruler_of(self.offsets, self.steps)

    def order_in(self, genome: int) -> Array:
        return np.lexsort((self.starts[:, genome], self.records[:, genome]))


def _columns(rows: Alignments) -> dict[str, Array]:
    """All but the steps, and in place of the offsets each row's number of steps."""
    names = (each.name for each in fields(Alignments) if each.name != "steps")
    return {name: vars(rows)[name] for name in names} | {"offsets": np.diff(rows.offsets)}


def _joined(parts: Sequence[dict[str, Array]]) -> dict[str, Array]:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def stacked(parts: Iterable[Alignments]) -> Alignments:
    """The rows of all parts, which are taken one by one."""
    taken = []

    def steps_of(part: Alignments) -> Array:
        taken.append(_columns(part))
        return part.steps[part.offsets[0] : part.offsets[-1]]

    steps, columns = spilled_join(map(steps_of, parts), np.int64), _joined(taken)
    return Alignments(**columns | {"offsets": offsets_of(columns["offsets"])}, steps=steps)


def interleaved(parts: Sequence[Alignments], order: Array) -> Alignments:
    """`stacked(parts).take(order)` for an order of all rows, with one copy of the steps."""
    columns = {name: own[order] for name, own in _joined([*map(_columns, parts)]).items()}
    offsets = columns["offsets"] = offsets_of(columns["offsets"])
    steps = spilled(offsets[-1], np.int64)
    places = np.split(offsets[np.argsort(order)], np.cumsum([len(part) for part in parts]))
    for part, targets in zip(parts, places, strict=False):
        gather(part.steps, part.offsets[:-1], np.diff(part.offsets), steps, targets)
    return Alignments(**columns, steps=steps)


def by_reference(parts: Sequence[Alignments]) -> Alignments:
    spans = Fragments.joined(parts)
    return interleaved(parts, np.lexsort((spans.starts[:, 0], spans.records[:, 0])))


@dataclass(frozen=True, eq=False)
class Homology:
    """All that aligns in a pair. No pair of bases stands twice."""

    map: Alignments  # In reference order. Rows, with their gaps, share no base of either genome.
    others: Alignments  # Primary for query bases that the map leaves out, and else secondary.

    def all_rows(self) -> Alignments:
        return stacked([self.map, self.others])
