"""What all references together say of each contig."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from chainer_core.draft.containment import NO_CONTIG
from chainer_core.draft.orders import Order
from chainer_core.draft.placement import Placements, Status
from chainer_core.draft.votes import Voter
from chainer_core.runtime.arrays import Array


def without_lone_islands(order: Order, voters: Sequence[Voter]) -> Order:
    """An island is a scaffold of its own only if it has a join."""
    is_placed = np.any([voter.placements.status == Status.placed for voter in voters], axis=0)
    return order.take(is_placed[order.contigs] | order.joined | np.roll(order.joined, 1))


def final_placements(voters: Sequence[Voter], order: Order) -> Placements:
    """The first reference's loci, with the word of the reference that explains the outcome best."""

    def stacked(name: str) -> Array:
        return np.array([getattr(voter.placements, name) for voter in voters])

    status = stacked("status")
    contigs = np.arange(status.shape[1])
    is_ordered, is_placed = np.isin(contigs, order.contigs), status == Status.placed
    # Of the reasons for leaving it out, a contig that it doubles says most, and no match least.
    reasons = np.select([status == Status.contained, status == Status.no_match], [3, 1], 2)
    speakers = np.where(is_ordered, is_placed, reasons * ~is_placed).argmax(axis=0)
    told = status[speakers, contigs]
    # References that place a contig, and yet leave it out, have it in different places.
    is_disputed = (told == Status.placed) | ((told == Status.no_match) & (is_placed.sum(0) > 1))
    told = np.select([is_ordered, is_disputed], [Status.placed, Status.repeat], told)
    return replace(
        voters[0].placements,
        status=told.astype(np.uint8),
        coverage=stacked("coverage")[speakers, contigs],
        confidence=stacked("confidence")[speakers, contigs],
        container=np.where(is_ordered, NO_CONTIG, stacked("container")[speakers, contigs]),
    )
