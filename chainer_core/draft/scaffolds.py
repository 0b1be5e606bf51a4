"""Placed contigs in a row, with the gaps between them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chainer_core.aligner.ruler import REFERENCE
from chainer_core.draft import score
from chainer_core.draft.loci import heaviest
from chainer_core.draft.orders import Order
from chainer_core.draft.overlaps import exact_overlaps
from chainer_core.draft.subcontigs import Subcontigs
from chainer_core.draft.votes import Voter
from chainer_core.fragments.fragments import ABSENT
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.settings.scaffold import ScaffoldSettings

UNKNOWN_GAP = 100  # The length that AGP prescribes for a gap of unknown size.


@dataclass(frozen=True, eq=False)
class Scaffolds:
    """A row for each of the AGP's components, object by object: scaffolds, then the unplaced.

    A component is a whole contig, unless contigs are broken or merged.
    """

    contigs: Array  # int64: the draft's record
    parts: Array  # (n, 2) int64: the component's start and end in that
    objects: Array  # int64: numbered from 0
    starts: Array  # int64: in the object
    ends: Array  # int64
    reverse: Array  # bool
    subcontigs: Array  # int64: its row among the placements
    references: Array  # int64: the one that names its object,
    records: Array  # int64: and the record there, or ABSENT for an unplaced contig
    # Of the join to the next component:
    gaps: Array  # int64: the gap's length; 0 at an object's end, and where the two are merged
    estimated: Array  # bool: whether that length is an estimate
    overlaps: Array  # int64: the bases that the two share, exactly if they are merged
    backers: Array  # (n, references) bool: those that have the join
    support: Array  # float64: their share of the weight of those that have both contigs

    @property
    def firsts(self) -> Array:
        """Each object's first row."""
        return np.flatnonzero(np.diff(self.objects, prepend=-1))

    @property
    def joined(self) -> Array:
        """Whether another component follows in the object."""
        return np.diff(self.objects, append=-1) == 0


def _named(order: Order, voters: Sequence[Voter], lengths: Array) -> tuple[Order, Array, Array]:
    """The rows in their final order and orientation, and each contig's reference and record.

    A row goes with the record that has most of it, in the first reference that has any of it.
    """
    rows, sizes = np.cumsum(~np.roll(order.joined, 1)) - 1, lengths[order.contigs]
    references, records = np.full((2, rows.max(initial=-1) + 1), ABSENT)
    against = np.zeros(len(records))
    for number, voter in enumerate(voters):
        own = np.isin(order.contigs, voter.order.contigs) & (records[rows] == ABSENT)
        there, count = voter.placements.layout.records[:, REFERENCE], len(voter.genome.lengths)
        keys, groups = np.unique((rows * count + there[order.contigs])[own], return_inverse=True)
        named, best = divmod(keys[heaviest(keys // count, np.bincount(groups, sizes[own]))], count)
        references[named], records[named] = number, best
        signs = np.where(np.isin(order.lefts, voter.order.lefts), -1, 1)
        against += np.bincount(rows, own * signs * sizes, len(records))
    turned, totals = (against > 0)[rows], np.bincount(rows, sizes)[rows]
    steps = np.arange(len(rows)) * np.where(turned, -1, 1)
    final = np.lexsort((steps, rows, -totals, records[rows], references[rows]))
    rows = rows[final]
    return Order((order.lefts ^ turned)[final], rows), references[rows], records[rows]


def _support(order: Order, voters: Sequence[Voter], count: int) -> tuple[Array, Array]:
    """A reference has a join if no other contig of the scaffolds lies between the two there."""
    ends, others = order.joins.T
    owns = [voter.order.take(np.isin(voter.order.contigs, order.contigs)) for voter in voters]
    backers = np.column_stack([own.partners(count)[ends] == others for own in owns])
    backers &= order.joined[:, None]
    have_both = np.column_stack([np.isin(order.joins >> 1, own.contigs).all(1) for own in owns])
    weights = np.array([voter.weight for voter in voters])
    return backers, backers @ weights / np.where(backers.any(axis=1), have_both @ weights, 1)


def _measures(order: Order, voters: Sequence[Voter], count: int) -> Array:
    """Each join's distance, overhangs and overlap, by the nearest reference that has no more there.

    Where the contigs have more than a gene that the reference lacks, it cannot tell the distance.
    """
    ends, others = order.joins.T
    measures = np.zeros((3, len(order)), np.int64)
    measures[1] = score.GENE
    for voter in sorted(voters, key=lambda each: -each.weight):
        own, links = voter.order, np.zeros(2 * count, np.int64)
        links[own.joins[own.joined]] = np.flatnonzero(own.joined)[:, None]
        has_it = order.joined & (own.partners(count)[ends] == others)
        rows = np.flatnonzero(has_it & (measures[1] >= score.GENE))
        measures[:, rows] = np.stack([own.distances, own.overhangs, own.overlaps])[
            :, links[ends[rows]]
        ]
    return measures


def build_scaffolds(
    order: Order, voters: Sequence[Voter], subcontigs: Subcontigs, settings: ScaffoldSettings
) -> Scaffolds:
    order, references, records = _named(order, voters, subcontigs.lengths)
    joined, (backers, support) = order.joined, _support(order, voters, len(subcontigs))
    distances, overhangs, overlaps = _measures(order, voters, len(subcontigs))
    sizes, is_known = distances - overhangs, overhangs < score.GENE
    estimated = is_known & (sizes > 0) & (sizes <= settings.max_gap_estimate)
    merged = exact_overlaps(order.lefts, -sizes * is_known * settings.merge_overlaps, subcontigs)
    gaps = np.where(estimated, sizes, UNKNOWN_GAP * (joined & (merged == 0)))
    overlaps = np.where(merged > 0, merged, overlaps)
    # AGP wants a lone contig as it is.
    reverse = (order.lefts & 1 == 1) & (joined | np.roll(joined, 1))

    unplaced = np.setdiff1d(np.flatnonzero(subcontigs.lengths), order.contigs)
    rows = np.append(order.contigs, unplaced)

    def padded(column: Array, value: int = 0) -> Array:
        widths = [(0, len(unplaced)), (0, 0)][: column.ndim]
        return np.pad(column, widths, constant_values=value)

    reverse, gaps, trimmed = padded(reverse), padded(gaps), padded(np.roll(merged, 1))
    lengths, firsts = (
        subcontigs.lengths[rows] - trimmed,
        subcontigs.starts[rows] + trimmed * ~reverse,
    )
    objects, starts = offsets_of(~padded(joined))[:-1], offsets_of(lengths + gaps)[:-1]
    starts = starts - starts[np.flatnonzero(np.diff(objects, prepend=-1))][objects]
    return Scaffolds(
        contigs=subcontigs.contigs[rows],
        parts=np.column_stack([firsts, firsts + lengths]),
        objects=objects,
        starts=starts,
        ends=starts + lengths,
        reverse=reverse,
        subcontigs=rows,
        references=padded(references),
        records=padded(records, ABSENT),
        gaps=gaps,
        estimated=padded(estimated),
        overlaps=padded(overlaps),
        backers=padded(backers),
        support=padded(support),
    )
