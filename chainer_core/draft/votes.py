"""The order on which several references agree.

Each reference's order is completed with the contigs that only others have, so that all vote on
the same contigs. Then each end takes its heaviest join. A short contig whose place is disputed is
left out, and the references vote again.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chainer_core.draft import score
from chainer_core.draft.containment import NO_ISLAND
from chainer_core.draft.loci import heaviest
from chainer_core.draft.orders import MeasuredOrder, Order
from chainer_core.draft.placement import Placements, Status
from chainer_core.fragments.adjacency import FREE
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array

_STRAINS = 1e-3  # Mobile elements make even genomes that are more alike than this differ in order.


@dataclass(frozen=True, eq=False)
class Voter:
    """One reference, and what it says of the draft."""

    genome: Genome
    divergence: float
    placements: Placements
    order: MeasuredOrder

    @property
    def weight(self) -> float:
        """The log-odds that a join is conserved, if rearrangements accrue as substitutions do."""
        return -math.log(self.divergence + _STRAINS) if len(self.order) else 0.0


def completed(order: Order, other: MeasuredOrder, count: int) -> Order:
    """Add the contigs that only `other` has, each beside the neighbour that is nearer there."""
    ranks = np.full(count, FREE)
    ranks[order.contigs] = np.arange(len(order))
    is_new = ranks[other.contigs] == FREE
    # A run of new contigs between two known ones is parted at its widest link.
    is_link = other.joined & (is_new | np.roll(is_new, -1))
    runs, links = np.cumsum(~is_new | ~np.roll(other.joined, 1)), np.flatnonzero(is_link)
    widest = links[heaviest(runs[links], (other.distances + other.overhangs)[links])]
    firsts, ends = (np.searchsorted(runs, runs[widest], side) for side in ("left", "right"))
    is_link[widest[~is_new[firsts] & other.joined[ends - 1]]] = False
    groups, known = np.cumsum(~np.roll(is_link, 1)) - 1, np.full(len(other), FREE)
    known[groups[~is_new]] = np.flatnonzero(~is_new)
    tied, loose = (np.flatnonzero(is_new & ((known[groups] == FREE) == v)) for v in (False, True))
    ties = known[groups[tied]]
    beside = np.append(np.arange(len(order)), ranks[other.contigs[ties]])
    turned = (order.lefts[beside[len(order) :]] ^ other.lefts[ties]) & 1
    steps = np.pad((tied - ties) * (1 - 2 * turned), (len(order), 0))
    by_place = np.lexsort((steps, beside))
    lefts = np.append(order.lefts, other.lefts[tied] ^ turned)[by_place]
    further = order.rows.max(initial=0) + 1 + other.rows[loose]
    return Order(
        np.append(lefts, other.lefts[loose]), np.append(order.rows[beside[by_place]], further)
    )


def heaviest_joins(votes: Array, weights: Array, count: int) -> Array:
    """Each end's partner, or FREE. A join is made unless a heavier one that is made has its end.

    `votes` are (n, 2) ends. One for an end with itself leaves it free. An earlier vote wins a tie.
    """
    keys, firsts, numbers = np.unique(np.sort(votes) @ (2 * count, 1), True, True)
    partners = [FREE] * (2 * count)
    for key in keys[np.lexsort((firsts, -np.bincount(numbers, weights).round(9)))].tolist():
        one, other = divmod(key, 2 * count)
        if partners[one] == partners[other] == FREE:
            partners[one], partners[other] = other, one
    return np.where(partners == np.arange(2 * count), FREE, partners)


def _strung(partners: list[int], guide: Order) -> Order:
    """The rows that the joins make. A circle is opened before the guide's first contig in it."""
    lefts, rows, seen = [], [], set()
    for start in guide.lefts.tolist():
        end = start
        while start >> 1 not in seen and partners[end] not in (FREE, start ^ 1):
            end = partners[end] ^ 1
        end = end if partners[end] == FREE else start
        while end != FREE and end >> 1 not in seen:
            lefts.append(end)
            rows.append(start)
            seen.add(end >> 1)
            end = partners[end ^ 1]
    return Order(np.array(lefts, np.int64), np.array(rows, np.int64))


def _ballots(voters: Sequence[Voter], kept: Array) -> list[Order]:
    """The completed orders. An island fills in last, since its place is known to be wrong."""
    nearest = sorted(voters, key=lambda voter: -voter.weight)

    def part(order: MeasuredOrder, is_island: bool) -> MeasuredOrder:
        return order.take(kept[order.contigs] & (order.is_island == is_island))

    sources = [part(voter.order, is_island) for is_island in (False, True) for voter in nearest]
    ballots: list[Order] = [part(voter.order, False) for voter in voters]
    for source in sources:
        ballots = [completed(ballot, source, len(kept)) for ballot in ballots]
    return ballots


def _elected(voters: Sequence[Voter], ballots: Sequence[Order], count: int) -> Array:
    """The first reference also votes that scaffolds end where its records do."""
    first, own = ballots[0], voters[0].order
    is_own = np.isin(first.rows, first.rows[np.isin(first.contigs, own.contigs[~own.is_island])])
    stops = np.append(
        first.lefts[is_own & ~np.roll(first.joined, 1)], first.lefts[is_own & ~first.joined] ^ 1
    )
    votes = [np.column_stack([stops, stops]), *(each.joins[each.joined] for each in ballots)]
    weights = np.repeat([each.weight for each in (voters[0], *voters)], [*map(len, votes)])
    return heaviest_joins(np.concatenate(votes), weights, count)


def _is_upheld(voters: Sequence[Voter], agreement: Array, known: Array) -> Array:
    """Which contigs keep their place. `agreement` is each reference's share of a contig's joins.

    The references that have a contig there count by how much of it they have, and those that have
    it otherwise count against it. The more of the others lack it, the clearer the lead must be.
    One that is longer than a transposon is left out only as a second haplotype's.
    """
    status = np.array([voter.placements.status for voter in voters])
    is_skipped = np.array([voter.placements.islands != NO_ISLAND for voter in voters])
    is_placed, lacks = status == Status.placed, status == Status.no_match
    worth = is_placed * [voter.placements.layout.weights for voter in voters]
    backing = agreement * np.minimum(worth / known.clip(1, score.LONGEST_TRANSPOSON), 1)
    weights = np.array([voter.weight for voter in voters])
    lead = weights @ (backing - np.where(is_placed, 1 - agreement, ~lacks))
    # That a plasmid or half a genome lacks a contig says little.
    extents = weights * (is_placed @ known)
    lacking = extents @ lacks / max(extents.sum(), 1)
    placing, doubling = weights @ is_placed, weights @ ((status == Status.contained) & ~is_skipped)
    is_long = worth.max(axis=0) >= score.LONGEST_TRANSPOSON
    return (lead >= lacking * placing) | (is_long & (placing >= doubling)) | (placing == 0)


def consensus(voters: Sequence[Voter], known: Array) -> Order:
    """`known` are the contigs' lengths. The first reference decides where a circle is opened."""
    if len(voters) == 1:
        return voters[0].order
    count = len(known)
    ballots = _ballots(voters, np.ones(count, bool))
    partners = _elected(voters, ballots, count)
    agreement = [(each.partners(count) == partners).reshape(-1, 2).mean(1) for each in ballots]
    ballots = _ballots(voters, _is_upheld(voters, np.array(agreement), known))
    return _strung(_elected(voters, ballots, count).tolist(), ballots[0])
