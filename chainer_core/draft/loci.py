"""Each contig's *locus*: the best chain of its *blocks*, the places that the reference's chain has.

A link pays for the blocks that it skips. So a contig that has both flanks of an island keeps them
together, and the island's contigs cannot lie there.
"""

from dataclasses import dataclass, replace

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.chaining.chain import chain
from chainer_core.draft import score
from chainer_core.draft.places import Places
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.radix import order_by
from chainer_core.settings.chain import ChainSettings


@dataclass(frozen=True, eq=False)
class BlockChains:
    """A row for each member, chain by chain."""

    rows: Array  # int64: of the blocks
    turns: Array  # int64: the record's length if it lies past a circle's origin, and else 0
    follows: Array  # bool: whether the row before it is of its chain
    skipped: Array  # float64: the worth of the blocks between the two
    is_best: Array  # bool: whether its chain is its contig's locus

    def members(self, blocks: Places) -> Places:
        """Past an origin, coordinates run on instead of starting again."""
        members, shifts = blocks.take(self.rows), self.turns[:, None] * (1, 0)
        return replace(members, starts=members.starts + shifts, ends=members.ends + shifts)


def heaviest(groups: Array, weights: Array) -> Array:
    """The heaviest row of each group, in the groups' order. The first row wins a tie."""
    order = np.lexsort((-weights, groups))
    return order[np.diff(groups[order], prepend=-1) > 0]


def middles_of(rows: Fragments, reference: Genome) -> Array:
    """Text positions. That of a locus across an origin may lie just after it."""
    records = rows.records[:, REFERENCE]
    middles = (rows.starts + rows.ends)[:, REFERENCE] // 2 % reference.lengths[records]
    return reference.offsets[records] + middles


def chain_blocks(blocks: Places, reference: Genome) -> BlockChains:
    records = blocks.records[:, REFERENCE]
    rows = np.append(np.arange(len(blocks)), np.flatnonzero(reference.circular[records]))
    turns = reference.lengths[records[rows]] * (np.arange(len(rows)) >= len(blocks))
    middles = (blocks.starts + blocks.ends)[rows, REFERENCE].clip(0) // 2 + turns
    order = order_by(records[rows], middles)
    rows, turns = rows[order], turns[order]
    # The reference is rescaled, so that the distance between two blocks is the cost of their link.
    scaled = Fragments.joined([blocks.take(rows)])
    starts, ends = scaled.starts[:, REFERENCE], scaled.ends[:, REFERENCE]
    gaps = score.GAP * (starts + turns - np.roll(ends + turns, 1)).clip(0)
    sizes = np.ceil(score.SKIP * scaled.weights).astype(np.int64)
    ends[:] = np.cumsum(sizes + gaps.astype(np.int64))
    starts[:] = ends - sizes
    limits = round(score.SKIP * score.LONGEST_ISLAND), int(scaled.ends[:, QUERY].max(initial=0))
    costs = ChainSettings(gap_cost="linear", epsilon=0, max_gap=limits, overlap=True, branches=True)
    chains = chain(scaled, costs)
    chains = chains.take(turns[chains.members[chains.offsets[:-1]]] == 0)
    is_best, follows = np.zeros(len(chains), bool), np.ones(len(members := chains.members), bool)
    is_best[heaviest(chains.records[:, QUERY], chains.weights)] = True
    follows[chains.offsets[:-1]] = False
    totals = np.append(0, np.cumsum(scaled.weights))
    skipped = (totals[members] - totals[np.roll(members, 1) + 1]) * follows
    is_best = np.repeat(is_best, chains.sizes)
    return BlockChains(rows[members], turns[members], follows, skipped, is_best)
