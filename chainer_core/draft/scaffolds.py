"""Placed contigs in a row, with the gaps between them."""

from dataclasses import dataclass

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.draft.loci import heaviest
from chainer_core.draft.placement import Placements, Status
from chainer_core.fragments.fragments import ABSENT, Fragments
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.radix import order_by

UNKNOWN_GAP = 100  # The length that AGP prescribes for a gap of unknown size.
_LONGEST_OVERHANG = 1000  # With more unaligned at two facing ends, the reference differs there.
_WIDE_GAP = 0.1  # Of a circular record: a scaffold does not cross this much to start at the origin.


@dataclass(frozen=True, eq=False)
class Scaffolds:
    """A row for each contig that has bases, object by object: scaffolds, then unplaced contigs."""

    contigs: Array  # int64
    objects: Array  # int64: numbered from 0
    records: Array  # int32: the reference's record, or ABSENT for an unplaced contig
    starts: Array  # int64: in the object
    ends: Array  # int64
    reverse: Array  # bool
    gaps: Array  # int64: the length of the gap after the contig; 0 at an object's end
    estimated: Array  # bool: whether that length is an estimate
    overlaps: Array  # int64: the bases that it shares with the next contig, by the reference

    @property
    def firsts(self) -> Array:
        """Each object's first row."""
        return np.flatnonzero(np.diff(self.objects, prepend=-1))


def _centres(loci: Fragments, reference: Genome) -> Array:
    """The middle of each locus, which for one across an origin may lie just after it."""
    middles = (loci.starts[:, REFERENCE] + loci.ends[:, REFERENCE]) // 2
    return middles % reference.lengths[loci.records[:, REFERENCE]]


def _distances(loci: Fragments, reference: Genome) -> Array:
    """From each locus to the next of its record, and from the last one on to the first."""
    records, centres = loci.records[:, REFERENCE], _centres(loci, reference)
    following, is_last = np.arange(1, len(loci) + 1), np.diff(records, append=-1) != 0
    following[is_last] = np.flatnonzero(np.diff(records, prepend=-1))
    lengths = (loci.ends - loci.starts)[:, REFERENCE]
    steps = (centres[following] - centres) % reference.lengths[records]
    return steps - (lengths + 1) // 2 - lengths[following] // 2


def _in_order(placements: Placements, reference: Genome, max_estimate: int) -> Array:
    """The placed contigs along the reference. A circle is opened at a wide gap, or its origin."""
    contigs = np.flatnonzero(placements.status == Status.placed)
    loci = placements.layout.take(contigs)
    order = order_by(loci.records[:, REFERENCE], _centres(loci, reference))
    contigs, loci = contigs[order], loci.take(order)
    records, distances = loci.records[:, REFERENCE], _distances(loci, reference)
    limits = np.minimum(max_estimate, _WIDE_GAP * reference.lengths[records])
    wide = np.flatnonzero(reference.circular[records] & (distances > limits))
    widest = wide[heaviest(records[wide], distances[wide])]
    openings = np.full(len(reference.lengths), -1)
    openings[records[widest]] = widest
    return contigs[order_by(records, np.arange(len(contigs)) <= openings[records])]


def build_scaffolds(
    placements: Placements, reference: Genome, draft: Genome, max_estimate: int
) -> Scaffolds:
    placed = _in_order(placements, reference, max_estimate)
    loci = placements.layout.take(placed)
    records, reverse = loci.records[:, REFERENCE], loci.reverse[:, QUERY]
    joined = np.diff(records, append=-1) == 0
    unaligned = loci.starts[:, QUERY], draft.lengths[placed] - loci.ends[:, QUERY]
    before, after = np.where(reverse, unaligned[::-1], unaligned)
    distances, overhangs = _distances(loci, reference), after + np.roll(before, -1)
    sizes = distances - overhangs
    estimated = joined & (overhangs <= _LONGEST_OVERHANG) & (sizes > 0) & (sizes <= max_estimate)
    gaps = np.where(estimated, sizes, UNKNOWN_GAP * joined)
    lengths = (loci.ends - loci.starts)[:, REFERENCE]
    overlaps = np.clip(-distances, 0, np.minimum(lengths, np.roll(lengths, -1))) * joined
    # AGP wants a lone contig as it is.
    reverse = reverse & (joined | np.roll(joined, 1))

    unplaced = np.flatnonzero((placements.status != Status.placed) & (draft.lengths > 0))
    contigs = np.append(placed, unplaced)
    joined, reverse, gaps, estimated, overlaps = (
        np.pad(column, (0, len(unplaced)))
        for column in (joined, reverse, gaps, estimated, overlaps)
    )
    objects, starts = offsets_of(~joined)[:-1], offsets_of(draft.lengths[contigs] + gaps)[:-1]
    starts = starts - starts[np.flatnonzero(np.diff(objects, prepend=-1))][objects]
    records = np.pad(records, (0, len(unplaced)), constant_values=ABSENT)
    ends = starts + draft.lengths[contigs]
    return Scaffolds(contigs, objects, records, starts, ends, reverse, gaps, estimated, overlaps)
