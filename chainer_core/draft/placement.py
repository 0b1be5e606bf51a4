"""Where each contig of a draft belongs on one reference, or why it has no place."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.draft import score
from chainer_core.draft.containment import NO_CONTIG, find_doubled, find_islands
from chainer_core.draft.inversions import find_inversions, inverted
from chainer_core.draft.loci import chain_blocks, heaviest
from chainer_core.draft.misjoins import Continuity, continuity_of
from chainer_core.draft.places import Places, find_places
from chainer_core.draft.single_cover import Candidates, best_cover
from chainer_core.draft.subcontigs import Subcontigs
from chainer_core.fragments.fragments import ABSENT, Fragments
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import count_within
from chainer_core.runtime.arrays import Array


class Status(IntEnum):
    placed = 0
    no_match = 1
    repeat = 2
    dispersed = 3
    contained = 4


@dataclass(frozen=True, eq=False)
class Placements:
    """A row for each subcontig."""

    loci: Fragments  # Its best; ABSENT if it has none. One across an origin ends past the record.
    layout: Fragments  # The same, once the reference has the inversions that the draft proves.
    status: Array  # uint8: a Status
    coverage: Array  # float64: the share of its known bases that align in the locus
    confidence: Array  # float64, 0 to 1
    container: Array  # int64: the subcontig within whose locus it lies, or NO_CONTIG
    islands: Array  # int64: the same for those that one link of a locus skips, or NO_ISLAND
    continuity: Continuity


def overhangs_of(places: Fragments, lengths: Array) -> Array:
    """(n, 2): the bases of each row's contig that lie to its left and right on the reference."""
    after = lengths[places.records[:, QUERY]] - places.ends[:, QUERY]
    beyond = np.column_stack([places.starts[:, QUERY], after])
    return np.where(places.reverse[:, QUERY, None], beyond[:, ::-1], beyond)


def _blocks(
    places: Places, reference: Genome, subcontigs: Subcontigs, least: float | None
) -> Array:
    """The rows of the best chain along the reference. A coverage that is given replaces costs."""
    contigs, count = places.records[:, QUERY], len(subcontigs)
    shares = score.share_of_costs(subcontigs.known[contigs], places.weights)
    rows = np.arange(len(places))
    if least is not None:
        best = heaviest(contigs, places.weights)
        shares[best[2 * places.certain[best] > places.aligned[best]]] = 0
        enough = np.bincount(contigs, places.aligned, count) >= least * subcontigs.known
        rows = np.flatnonzero(enough[contigs])
    spans = places.intervals(REFERENCE, reference) + score.REACH * places.records[:, :1].astype(int)
    columns = spans, overhangs_of(places, subcontigs.lengths), places.weights, shares
    _, kinds, counts = np.unique(spans[:, 0], return_inverse=True, return_counts=True)
    ranks, tied = np.zeros(len(places), np.int64), counts[kinds] > 1
    ranks[tied] = [subcontigs.checksum(contig) for contig in contigs[tied].tolist()]
    return rows[best_cover(Candidates(*(each[rows] for each in columns)), ranks[rows])]


def _as_aligned(members: Places, follows: Array) -> Places:
    """A locus across an inversion's end has parts far apart: those on its heavier end's strand."""
    loci, strands = np.cumsum(~follows) - 1, members.reverse[:, QUERY]
    ends = heaviest(loci, members.weights * ~(follows & np.roll(follows, -1)))
    kept = np.flatnonzero(strands == strands[ends][loci])
    return members.take(kept).merged(np.diff(loci[kept], prepend=-1) == 0)


def _for_each_contig(found: Fragments, count: int) -> Fragments:
    starts, ends = np.zeros((2, count, 2), np.int64)
    records, reverse = np.full((count, 2), ABSENT, np.int32), np.zeros((count, 2), bool)
    rows = Fragments(records, starts, ends, reverse, np.zeros(count))
    for name, column in vars(rows).items():
        column[found.records[:, QUERY]] = getattr(found, name)
    return rows


def _total(rows: Fragments, values: Array, subcontigs: Subcontigs) -> Array:
    return np.bincount(rows.records[:, QUERY], values, len(subcontigs))


def _reasons(best: Places, places: Places, matching: Array, subcontigs: Subcontigs) -> Array:
    """Why each contig, whose best locus or place is given, would be left out."""
    aligned, certain = (_total(best, values, subcontigs) for values in (best.aligned, best.certain))
    anywhere = _total(places, places.aligned, subcontigs)
    matched = np.maximum(anywhere, count_within(matching, subcontigs.intervals))
    reasons = {
        Status.no_match: 2 * matched <= subcontigs.known,
        Status.repeat: (2 * certain < aligned) | (2 * anywhere <= subcontigs.known),
        Status.dispersed: aligned < anywhere,
    }
    return np.select(list(reasons.values()), list(reasons), Status.no_match).astype(np.uint8)


def place_contigs(
    stretches: Places,
    matching: Array,
    reference: Genome,
    subcontigs: Subcontigs,
    least: float | None,
) -> Placements:
    """`matching` are the draft's bases that the reference has, and `least` is a coverage."""
    count, places = len(subcontigs), find_places(stretches, reference)
    blocks = places.take(chosen := _blocks(places, reference, subcontigs, least))
    turned = inverted(blocks, find_inversions(blocks))
    chains = chain_blocks(turned, reference)
    members, follows = chains.members(turned), chains.follows[chains.is_best]
    others = places.take(np.delete(np.arange(len(places)), chosen))
    continuity = continuity_of(members, chains, others, reference, subcontigs)
    members = members.take(chains.is_best)

    # A contig without a locus is described by its best place.
    lost = places.take(~np.isin(places.records[:, QUERY], members.records[:, QUERY]))
    lost = lost.take(heaviest(lost.records[:, QUERY], lost.weights))
    best = lost.followed_by(members.merged(follows))
    aligned, certain = (_total(best, values, subcontigs) for values in (best.aligned, best.certain))
    coverage = np.minimum(aligned / np.maximum(subcontigs.known, 1), 1)
    confidence = certain**2 / np.maximum(aligned * _total(places, places.certain, subcontigs), 1)

    owners, as_aligned = members.records[:, QUERY], chains.members(blocks).take(chains.is_best)
    is_placed = coverage[owners] >= (least or 0)
    doubled = find_doubled(
        places, blocks.take(chains.rows[chains.is_best][is_placed]), reference, subcontigs
    )
    is_placed &= doubled[owners] == NO_CONTIG
    hosts, islands = find_islands(members.take(is_placed), reference, count)
    container = np.where(hosts == NO_CONTIG, doubled, hosts)
    status = _reasons(best, places, matching, subcontigs)
    status[owners[is_placed]], status[container != NO_CONTIG] = Status.placed, Status.contained
    loci = _for_each_contig(lost.followed_by(_as_aligned(as_aligned, follows)), count)
    layout = _for_each_contig(best, count)
    return Placements(loci, layout, status, coverage, confidence, container, islands, continuity)
