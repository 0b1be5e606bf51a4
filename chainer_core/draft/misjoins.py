"""The points at which a contig leaves one place of a reference for another."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.draft import score
from chainer_core.draft.loci import BlockChains, heaviest
from chainer_core.draft.places import Places, is_too_far
from chainer_core.draft.subcontigs import Subcontigs
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import count_within, furthest, piles, union
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.radix import order_by


class Continuity(NamedTuple):
    """What one reference says of the contigs, in text intervals of the draft."""

    jumps: Array  # Each lies between two parts that do not belong together.
    known: Array  # Of each contig, from its first part to its last.


def continuity_of(
    members: Places, chains: BlockChains, others: Places, reference: Genome, subcontigs: Subcontigs
) -> Continuity:
    """From the members of chains of blocks, and the contigs' places that are no blocks.

    A *part* is a gene's worth or more of a contig that skips no more than a transposon. One in the
    middle of another has moved, and a contig that runs from the end of one record into the end of
    another shows that the reference is in subcontigs. Neither is a misjoin.
    """
    follows = chains.follows & (chains.skipped <= score.LONGEST_TRANSPOSON) & ~is_too_far(members)
    parts = Fragments.joined([members.merged(follows), others])
    parts = parts.take(parts.weights >= score.GENE)
    spans = np.column_stack([parts.starts[:, QUERY], parts.ends[:, QUERY]])
    spans += subcontigs.offsets[parts.records[:, QUERY], None]
    order = order_by(spans[:, 0], spans[:, 1].max(initial=0) - spans[:, 1])
    order = order[np.diff(furthest(spans[order, 1])[0], prepend=0) > 0]
    parts, spans = parts.take(order), spans[order]
    records, contigs = parts.records.T
    room = parts.starts[:, REFERENCE], reference.lengths[records] - parts.ends[:, REFERENCE]
    at_an_end = np.where(parts.reverse[:, QUERY], room[::-1], room) < score.GENE
    before, after = at_an_end & ~reference.circular[records]
    bridges = after[:-1] & before[1:] & (np.diff(records) != 0)
    between, inside = np.column_stack([spans[:-1, 1], spans[1:, 0]]), np.diff(contigs) == 0
    between = np.sort(between)
    return Continuity(between[inside & ~bridges], union(np.concatenate([spans, between[inside]])))


def find_misjoins(opinions: Sequence[Continuity]) -> Array:
    """The text positions, sorted, at which every reference that has both sides jumps.

    Each is the middle of the narrowest of the jumps that meet there.
    """
    margin = np.array([-1, 1]) * score.GENE // 2
    jumps = np.concatenate([each.jumps for each in opinions])
    sides = jumps + margin
    for each in opinions:
        has_both = count_within(each.known, sides) == np.diff(sides)[:, 0]
        kept = ~has_both | (count_within(union(each.jumps + margin), sides) > 0)
        jumps, sides = jumps[kept], sides[kept]
    order, opens = piles(sides, np.zeros(len(sides), np.int64))
    narrowest = order[heaviest(np.cumsum(opens), -np.diff(jumps[order])[:, 0])]
    return jumps[narrowest].sum(axis=1) // 2
