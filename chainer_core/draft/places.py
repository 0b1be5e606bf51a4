"""The places of a reference that a draft's contigs could have, and what each is worth.

A *place* is a chain of one contig's alignments. It is worth its aligned bases, each counted by how
likely it is to lie here and not at another copy or a paralogue, less the cost of its two ends.
"""

from dataclasses import dataclass, replace

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.alignment.alignments import MIN_PIECE, Alignments
from chainer_core.alignment.cigar import count_columns, split_at_gaps
from chainer_core.alignment.quality import MAX_QUALITY
from chainer_core.chaining.chain import chain
from chainer_core.fragments.adjacency import merged
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import count_within, union, unknown_runs
from chainer_core.runtime.arrays import Array
from chainer_core.settings.chain import ChainSettings

BREAK = 400
RATE = 0.5
LAM = 0.02
LEAP = 200_000
QF = 10
DA, DB, DK = 2, 0.05, 2
Q0 = 0.01
ENTRY = 0


@dataclass(frozen=True, eq=False)
class Places:
    spans: Fragments  # Weighted by what their bases are worth.
    costs: Array  # (n,) float64: of the two ends
    chains: Array  # (n,) int64: places that were cut from one chain have the same
    aligned: Array  # (n,) float64: bases of the contig
    certain: Array  # (n,) float64: the same, each weighted by its mapping quality
    divergence: float


def find_places(alignments: Alignments, reference: Genome, draft: Genome) -> Places:
    pieces = split_at_gaps(alignments.take(alignments.primary), MIN_PIECE)[0]
    lengths = (pieces.ends - pieces.starts)[:, QUERY].astype(np.float64)
    counts = count_columns(pieces)
    pairs = counts.matches + counts.mismatches
    usual = counts.mismatches.sum() / max(pairs.sum(), 1)
    excess = np.maximum(counts.mismatches / pairs - DA * usual, 0)
    worth = lengths * np.clip(pieces.quality / QF, Q0, 1) / (1 + (excess / DB) ** DK)
    spans = replace(Fragments.joined([pieces]), weights=worth)
    leap = min(LEAP, reference.size // 10)
    chaining = ChainSettings(gap_cost="linear", lambda_=LAM, max_gap=leap, overlap=True, branches=True)
    chains = chain(spans, chaining)
    members = spans.take(rows := chains.members)
    own = members.intervals(REFERENCE, reference)
    gaps = np.column_stack([np.minimum(np.roll(own[:, 1], 1), own[:, 0]), own[:, 0]])
    heads = count_within(union(own[members.weights * 2 > lengths[rows]]), gaps) > 2 * BREAK
    heads[chains.offsets[:-1]] = True
    owners, found = np.cumsum(heads) - 1, merged(members, ~heads)
    contigs = found.records[:, QUERY]
    beyond = np.column_stack([found.starts[:, QUERY], draft.lengths[contigs] - found.ends[:, QUERY]])
    beyond = np.where(found.reverse[:, QUERY, None], beyond[:, ::-1], beyond)
    room = reference.lengths[found.records[:, REFERENCE]] - found.ends[:, REFERENCE]
    beyond = np.minimum(beyond, np.column_stack([found.starts[:, REFERENCE], room]))
    costs = np.minimum(RATE * beyond, BREAK).sum(axis=1) + ENTRY
    numbers = np.repeat(np.arange(len(chains)), chains.sizes)[heads]
    aligned, certain = (np.bincount(owners, each[rows]) for each in (lengths, lengths * pieces.quality / MAX_QUALITY))
    return Places(found, costs, numbers, aligned, certain, usual)
