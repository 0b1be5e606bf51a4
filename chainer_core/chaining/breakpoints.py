"""Which of a pair's fragments pay for their breakpoints.

The fragments share no base, and come in reference order. Those that follow one another in both
genomes are a *block*, whatever lies between them.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from chainer_core.fragments.adjacency import FREE, collinear, distances, merged, neighbours_in
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array

_ROUNDS = (1 / 8, 1 / 4, 1 / 2, 1)  # Of the cost: each round drops the blocks that pay less.


def _has_breakpoint(blocks: Fragments) -> Array:
    """An adjacency of one genome is none if the other has record ends on both sides of it."""
    neighbours = [neighbours_in(blocks, genome) for genome in (0, 1)]
    breaks = np.zeros(2 * len(blocks), bool)
    for ours, theirs in (neighbours, neighbours[::-1]):
        breaks |= (ours != FREE) & ((theirs != FREE) | (theirs[ours] != FREE))
    return breaks[::2] | breaks[1::2]


def paying(
    fragments: Fragments, weights: Array, cost: float, genomes: Sequence[Genome] = ()
) -> Array:
    """Which fragments lie in a block of at least this weight.

    The lightest blocks go first, so that those that they interrupted can join and stay. Given the
    genomes, a block also stays if it is most of a record and makes no breakpoint, as a contig is.
    """
    spans, rows = replace(Fragments.joined([fragments]), weights=weights), np.arange(len(weights))
    for share in _ROUNDS:
        follows = collinear(left := spans.take(rows))
        blocks = merged(left, follows)
        stays = blocks.weights >= share * cost
        for g, genome in enumerate(genomes):
            is_most = 2 * (blocks.ends - blocks.starts)[:, g] > genome.lengths[blocks.records[:, g]]
            stays |= is_most & ~_has_breakpoint(blocks)
        rows = rows[stays[np.cumsum(~follows) - 1]]
    return np.bincount(rows, minlength=len(spans)) > 0


def inverted_in_place(
    fragments: Fragments, kept: Array, certain: Array, genomes: tuple[Genome, Genome]
) -> tuple[Array, Array]:
    """The rows that lie, on the other strand, in a gap of a block of the kept ones, and each gap.

    They must fill half of the gap, since two unrelated islands may each have a copy. Certain ones
    need do so in only one genome.
    """
    spans, rows = Fragments.joined([fragments]), np.flatnonzero(~kept & kept.any())
    flanks, dropped = spans.take(kept), spans.take(rows)
    starts = [flanks.intervals(g, genome)[:, 0] for g, genome in enumerate(genomes)]
    places = [dropped.intervals(g, genome)[:, 0] for g, genome in enumerate(genomes)]
    after = np.minimum(np.searchsorted(starts[0], places[0]), len(flanks) - 1)
    in_place = collinear(flanks)[after] & (dropped.reverse != flanks.reverse[after])[:, 1]
    for start, place in zip(starts, places, strict=True):
        in_place &= (start[after - 1] < place) != (start[after] < place)
    lengths, sides = (dropped.ends - dropped.starts).min(axis=1), distances(flanks)[after]
    filled = np.bincount(after, lengths * in_place)[after]
    in_place &= 2 * filled >= np.where(certain[rows], sides.min(axis=1), sides.max(axis=1))
    return rows[in_place], after[in_place]
