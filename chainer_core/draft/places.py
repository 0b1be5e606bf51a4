"""The places of a reference that a draft's contigs could have, and what each is worth.

A *stretch* is an alignment without long gaps. It is worth its bases, each counted by how likely it
is to lie here and not at another copy or a paralogue. A *place* is a chain of one contig's
stretches that skips nothing which other contigs have.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.alignment.alignments import MIN_PIECE, Alignments
from chainer_core.alignment.cigar import count_columns, split_at_gaps
from chainer_core.alignment.quality import MAX_QUALITY
from chainer_core.chaining.chain import chain
from chainer_core.draft import score
from chainer_core.fragments.adjacency import distances, merged
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.radix import order_by
from chainer_core.settings.chain import ChainSettings


@dataclass(frozen=True, eq=False)
class Places(Fragments):
    """Stretches or places, weighted by their worth."""

    aligned: Array  # (n,) float64: bases of the contig
    certain: Array  # (n,) float64: the same, each weighted by its mapping quality

    def take(self, chosen: Array) -> Self:
        return type(self)(*self._rows(chosen), self.aligned[chosen], self.certain[chosen])

    def followed_by(self, other: Self) -> Self:
        return type(self)(*(np.concatenate([v, vars(other)[k]]) for k, v in vars(self).items()))

    def merged(self, follows: Array) -> Self:
        """One row for each run of rows that follow one another."""
        sums = (np.add.reduceat(v, np.flatnonzero(~follows)) for v in (self.aligned, self.certain))
        return type(self)(*merged(self, follows)._rows(slice(None)), *sums)


def stretches_in(alignments: Alignments) -> tuple[Places, float]:
    """The primary stretches, and the share of their pairs that differ."""
    rows = split_at_gaps(alignments.take(alignments.primary), MIN_PIECE)[0]
    lengths, counts = (rows.ends - rows.starts)[:, QUERY].astype(np.float64), count_columns(rows)
    pairs = counts.matches + counts.mismatches
    usual = float(counts.mismatches.sum() / max(pairs.sum(), 1))
    worth = lengths * score.base_worth(rows.quality, counts.mismatches / pairs - usual)
    columns = rows.records, rows.starts, rows.ends, rows.reverse
    return Places(*columns, worth, lengths, lengths * rows.quality / MAX_QUALITY), usual


def is_too_far(members: Fragments) -> Array:
    """Whether more than an island of the reference lies between each row and the one before it."""
    return -np.diff(distances(members))[:, 0] > score.LONGEST_ISLAND


def find_places(stretches: Places, reference: Genome) -> Places:
    costs = ChainSettings(gap_cost="linear", lambda_=score.GAP, overlap=True, branches=True)
    chains = chain(Fragments.joined([stretches]), costs)
    members = stretches.take(chains.members)
    own = members.intervals(REFERENCE, reference)
    # A stretch is skipped if its middle is. A second haplotype's, which has the flanks, seldom is.
    order = order_by(twice_middles := own.sum(axis=1))
    totals = np.append(0, np.cumsum(members.weights[order]))
    gaps = 2 * np.column_stack([np.roll(own[:, 1], 1), own[:, 0]])
    skipped = np.diff(totals[np.searchsorted(twice_middles[order], gaps)])[:, 0]
    follows = (skipped < score.ENTRY) & ~is_too_far(members)
    follows[chains.offsets[:-1]] = False
    return members.merged(follows)
