"""Where each contig of a draft belongs on one reference, or why it has no place."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.draft import score
from chainer_core.draft.inversions import find_inversions, inverted
from chainer_core.draft.loci import chain_blocks, heaviest
from chainer_core.draft.misjoins import Continuity, continuity_of
from chainer_core.draft.pieces import Pieces
from chainer_core.draft.places import Places, find_places
from chainer_core.draft.single_cover import Candidates, best_cover
from chainer_core.fragments.fragments import ABSENT, Fragments
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import count_within, furthest, overlaps
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.radix import order_by

NO_CONTIG = NO_ISLAND = -1


class Status(IntEnum):
    placed = 0
    no_match = 1
    repeat = 2
    dispersed = 3
    contained = 4


@dataclass(frozen=True, eq=False)
class Placements:
    """A row for each piece."""

    loci: Fragments  # Its best; ABSENT if it has none. One across an origin ends past the record.
    layout: Fragments  # The same, once the reference has the inversions that the draft proves.
    status: Array  # uint8: a Status
    coverage: Array  # float64: the share of its known bases that align in the locus
    confidence: Array  # float64, 0 to 1
    container: Array  # int64: the piece within whose locus it lies, or NO_CONTIG
    islands: Array  # int64: the same for those that one link of a locus skips, or NO_ISLAND
    continuity: Continuity


def overhangs_of(places: Fragments, lengths: Array) -> Array:
    """(n, 2): the bases of each row's contig that lie to its left and right on the reference."""
    after = lengths[places.records[:, QUERY]] - places.ends[:, QUERY]
    beyond = np.column_stack([places.starts[:, QUERY], after])
    return np.where(places.reverse[:, QUERY, None], beyond[:, ::-1], beyond)


def _blocks(places: Places, reference: Genome, pieces: Pieces, least: float | None) -> Array:
    """The rows of the best chain along the reference. A coverage that is given replaces costs."""
    contigs, count = places.records[:, QUERY], len(pieces)
    shares = score.share_of_costs(pieces.known[contigs], places.weights)
    rows = np.arange(len(places))
    if least is not None:
        best = heaviest(contigs, places.weights)
        shares[best[2 * places.certain[best] > places.aligned[best]]] = 0
        enough = np.bincount(contigs, places.aligned, count) >= least * pieces.known
        rows = np.flatnonzero(enough[contigs])
    spans = places.intervals(REFERENCE, reference) + score.REACH * places.records[:, :1].astype(int)
    columns = spans, overhangs_of(places, pieces.lengths), places.weights, shares
    _, kinds, counts = np.unique(spans[:, 0], return_inverse=True, return_counts=True)
    ranks, tied = np.zeros(len(places), np.int64), counts[kinds] > 1
    ranks[tied] = [pieces.checksum(contig) for contig in contigs[tied].tolist()]
    return rows[best_cover(Candidates(*(each[rows] for each in columns)), ranks[rows])]


def _as_aligned(members: Places, follows: Array) -> Places:
    """A locus across an inversion's end has parts far apart: those on its heavier end's strand."""
    loci, strands = np.cumsum(~follows) - 1, members.reverse[:, QUERY]
    ends = heaviest(loci, members.weights * ~(follows & np.roll(follows, -1)))
    kept = np.flatnonzero(strands == strands[ends][loci])
    return members.take(kept).merged(np.diff(loci[kept], prepend=-1) == 0)


def _for_each_contig(count: int, *parts: Fragments) -> Fragments:
    """Each contig's row, from the last part that has one."""
    starts, ends = np.zeros((2, count, 2), np.int64)
    records, reverse = np.full((count, 2), ABSENT, np.int32), np.zeros((count, 2), bool)
    rows = Fragments(records, starts, ends, reverse, np.zeros(count))
    for part in parts:
        for name, column in vars(rows).items():
            column[part.records[:, QUERY]] = getattr(part, name)
    return rows


def _hosts(loci: Fragments, reference: Genome) -> Array:
    """For each locus, the row of another that reaches past both of its ends, or NO_CONTIG."""
    records, turns = loci.records[:, REFERENCE], reference.lengths[loci.records[:, REFERENCE]]
    # Three turns for each record, of which a locus across the origin also reaches into the first.
    spans = loci.intervals(REFERENCE, reference) + (2 * reference.offsets[records] + turns)[:, None]
    across = np.flatnonzero(loci.ends[:, REFERENCE] > turns)
    rows = np.append(np.arange(len(loci)), across)
    spans = np.concatenate([spans, spans[across] - turns[across, None]])
    order = order_by(spans[:, 0], spans[:, 1].max(initial=0) - spans[:, 1])
    holding = furthest(spans[order, 1])[1]
    held = (holding != np.arange(len(order))) & (order < len(loci))
    hosts = np.full(len(loci), NO_CONTIG)
    hosts[order[held]] = rows[order[holding[held]]]
    return hosts


def _doubled(places: Fragments, blocks: Fragments, reference: Genome) -> Array:
    """For each place of which blocks have over half, the contig that has most, or NO_CONTIG."""
    spans, taken = (each.intervals(REFERENCE, reference) for each in (places, blocks))
    order = order_by(taken[:, 0])
    rows, others, bases = overlaps(spans, taken[order])
    others = blocks.records[order[others], QUERY]
    bases = bases * (others != places.records[rows, QUERY])
    most, doubled = heaviest(rows, bases), np.full(len(places), NO_CONTIG)
    doubled[rows[most]] = others[most]
    return np.where(
        2 * np.bincount(rows, bases, len(places)) > np.diff(spans)[:, 0], doubled, NO_CONTIG
    )


def place_contigs(
    stretches: Places, matching: Array, reference: Genome, pieces: Pieces, least: float | None
) -> Placements:
    """`matching` are the draft's bases that the reference has, and `least` is a coverage."""
    count, known = len(pieces), np.maximum(pieces.known, 1)

    def total(rows: Fragments, values: Array) -> Array:
        return np.bincount(rows.records[:, QUERY], values, count)

    places = find_places(stretches, reference)
    blocks = places.take(chosen := _blocks(places, reference, pieces, least))
    turned = inverted(blocks, find_inversions(blocks))
    chains = chain_blocks(turned, reference)
    members, follows = chains.members(turned), chains.follows[chains.is_best]
    loci = members.take(chains.is_best).merged(follows)
    lost = places.take(total(loci, loci.weights)[places.records[:, QUERY]] == 0)
    lost = lost.take(heaviest(lost.records[:, QUERY], lost.weights))
    aligned = total(loci, loci.aligned) + total(lost, lost.aligned)
    certain = total(loci, loci.certain) + total(lost, lost.certain)
    coverage = np.minimum(aligned / known, 1)
    confidence = certain**2 / np.maximum(aligned * total(places, places.certain), 1)

    is_placed = (total(loci, loci.weights) > 0) & (coverage >= (least or 0))
    placed = loci.take(is_placed[loci.records[:, QUERY]])
    hosts, container = _hosts(placed, reference), np.full(count, NO_CONTIG)
    container[placed.records[hosts != NO_CONTIG, QUERY]] = placed.records[
        hosts[hosts != NO_CONTIG], QUERY
    ]
    # An island is known by the block before it, of a contig that is in no island.
    outer = members.take(chains.is_best)
    outer = outer.take((is_placed & (container == NO_CONTIG))[outer.records[:, QUERY]])
    layout = _for_each_contig(count, lost, loci)
    borders = np.sort(_text_middles(outer, reference))
    islands = np.full(count, NO_ISLAND)
    inner = np.flatnonzero(container != NO_CONTIG)
    islands[inner] = np.searchsorted(borders, _text_middles(layout.take(inner), reference))
    sure = lost.take(2 * lost.certain > lost.aligned)
    sure = sure.take(2 * sure.aligned > known[sure.records[:, QUERY]])
    own = blocks.take(is_placed[blocks.records[:, QUERY]])
    container[sure.records[:, QUERY]] = _doubled(sure, own, reference)

    anywhere = total(places, places.aligned)
    verdicts = {
        Status.contained: container != NO_CONTIG,
        Status.placed: is_placed,
        Status.no_match: 2 * np.maximum(anywhere, count_within(matching, pieces.intervals))
        <= known,
        Status.repeat: (2 * certain < aligned) | (2 * anywhere <= known),
        Status.dispersed: aligned < anywhere,
    }
    status = np.select(list(verdicts.values()), list(verdicts), Status.no_match).astype(np.uint8)
    as_aligned = _as_aligned(chains.members(blocks).take(chains.is_best), follows)
    others = np.delete(np.arange(len(places)), chosen)
    continuity = continuity_of(members, chains, places.take(others), reference, pieces)
    best = _for_each_contig(count, lost, as_aligned)
    return Placements(best, layout, status, coverage, confidence, container, islands, continuity)


def _text_middles(rows: Fragments, reference: Genome) -> Array:
    records = rows.records[:, REFERENCE]
    middles = (rows.starts + rows.ends)[:, REFERENCE] // 2 % reference.lengths[records]
    return reference.offsets[records] + middles
