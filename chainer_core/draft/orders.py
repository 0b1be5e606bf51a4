"""An order of contigs, as one reference has it or as all agree on it.

Contig c has two *ends*: 2c, where it starts, and 2c + 1. A *join* is two ends that face each other.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.draft.containment import NO_ISLAND
from chainer_core.draft.loci import heaviest, middles_of
from chainer_core.draft.placement import Placements, Status, overhangs_of
from chainer_core.fragments.adjacency import FREE
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.radix import order_by

_WIDE_GAP = 0.1  # Of a circular record: a scaffold does not cross this much to start at the origin.


@dataclass(frozen=True, eq=False)
class Order:
    """Contigs in rows, one row after another."""

    lefts: Array  # int64: each contig's left end
    rows: Array  # int64: a label of its row

    def __len__(self) -> int:
        return len(self.lefts)

    @property
    def contigs(self) -> Array:
        return self.lefts >> 1

    @property
    def joined(self) -> Array:
        """Whether another contig follows in the row."""
        return np.diff(self.rows, append=-1) == 0

    @property
    def joins(self) -> Array:
        """(n, 2): each contig's right end and the next one's left, whether joined or not."""
        return np.column_stack([self.lefts ^ 1, np.roll(self.lefts, -1)])

    def partners(self, count: int) -> Array:
        """For each end of so many contigs, the end that it is joined to, or FREE."""
        joins, partners = self.joins[self.joined], np.full(2 * count, FREE)
        partners[joins] = joins[:, ::-1]
        return partners

    def take(self, chosen: Array) -> Self:
        return type(self)(**{name: column[chosen] for name, column in vars(self).items()})


@dataclass(frozen=True, eq=False)
class MeasuredOrder(Order):
    """A reference's. A row is a record, or an island that some contig skips."""

    is_island: Array  # bool
    distances: Array  # int64: from its locus to the next of its row; from the last, to the first
    overhangs: Array  # int64: the two contigs' bases beyond those loci
    overlaps: Array  # int64: the bases that the two loci share


def _distances(
    loci: Fragments, rows: Array, middles: Array, reference: Genome
) -> tuple[Array, Array]:
    """Each locus's next in its row, and the bases between the two."""
    following = np.arange(1, len(loci) + 1)
    following[np.diff(rows, append=-1) != 0] = np.flatnonzero(np.diff(rows, prepend=-1))
    lengths = (loci.ends - loci.starts)[:, REFERENCE]
    steps = (middles[following] - middles) % reference.lengths[loci.records[:, REFERENCE]]
    return following, steps - (lengths + 1) // 2 - lengths[following] // 2


def order_along(
    placements: Placements, reference: Genome, lengths: Array, widest_gap: int | None
) -> MeasuredOrder:
    """By the middles of the loci. A circle is opened at a wide gap, or else at its origin.

    Without `widest_gap` none is wide: a further reference may be a draft, and so be no circle.
    """
    is_island = placements.islands != NO_ISLAND
    loci = placements.layout.take((placements.status == Status.placed) | is_island)
    records, contigs = loci.records.T
    rows = np.where(
        is_island[contigs], len(reference.lengths) + placements.islands[contigs], records
    )
    middles = middles_of(loci, reference)
    order = order_by(rows, middles)
    loci, rows, middles = loci.take(order), rows[order], middles[order]
    records, contigs = loci.records.T
    following, distances = _distances(loci, rows, middles, reference)
    sizes, beyond = (loci.ends - loci.starts)[:, REFERENCE], overhangs_of(loci, lengths)
    is_circle = reference.circular[records] & ~is_island[contigs]
    measured = MeasuredOrder(
        lefts=2 * contigs.astype(np.int64) + loci.reverse[:, QUERY],
        rows=rows,
        is_island=is_island[contigs],
        distances=distances,
        overhangs=beyond[:, 1] + beyond[following, 0],
        overlaps=np.clip(-distances, 0, np.minimum(sizes, sizes[following])),
    )
    if widest_gap is None:
        return measured
    limits = np.minimum(widest_gap, _WIDE_GAP * reference.lengths[records])
    wide = np.flatnonzero(is_circle & (distances > limits))
    widest = wide[heaviest(rows[wide], distances[wide])]
    openings = np.full(rows.max(initial=0) + 1, -1)
    openings[rows[widest]] = widest
    return measured.take(order_by(rows, np.arange(len(rows)) <= openings[rows]))
