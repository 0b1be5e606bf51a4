"""The places of the reference that a draft's contigs align to.

A *locus* is a chain of one contig's alignments, cut wherever it leaps over other contigs.
"""

from dataclasses import dataclass, replace

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.cigar import count_columns
from chainer_core.alignment.quality import MAX_QUALITY, is_certain
from chainer_core.chaining.chain import chain
from chainer_core.fragments.adjacency import distances, merged
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import count_within, furthest, union
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.radix import order_by
from chainer_core.settings.chain import ChainSettings

MIN_PART = 1000  # So many aligned bases place a contig, or elsewhere make it look misjoined.
_LONGEST_LEAP = 100_000  # A contig may lack this much of the reference, which an island can be.
_SHORTEST_LEAP = 10_000  # Less, though other contigs have it, is a gene that moved between strains.
_TAKEN = 0.85  # Of a leap. Contigs of a related prophage cover less of one that a contig lacks.
_DIVERGENCE_MARGIN = 0.1  # Over twice the usual divergence: orthologues vary about this much.
_CLEARLY = 3  # Percentage points of divergence.
_REPEAT_WEIGHT = 0.01  # Of a repeat's base: it lengthens a chain, but does not choose one.
# An aligned base pays for fifty in the gaps, so that a locus spans islands and assembly gaps.
_CHAINING = ChainSettings(gap_cost="linear", lambda_=0.02, overlap=True, branches=True)


@dataclass(frozen=True, eq=False)
class Loci:
    """On a circular record, coordinates run on past the origin instead of starting again."""

    spans: Fragments  # Weighted by the bases that align with certainty.
    aligned: Array  # (n,) float64: all aligned bases
    support: Array  # (n,) float64: those not outdone, each weighted by its mapping quality
    close: Array  # (n,) float64: the certain bases that are too alike to be a paralogue's
    outdone: Array  # (n,) float64: the bases whose place other bases of the draft fit better
    pieces: Fragments  # The pieces of alignment, weighted like the spans, locus by locus.
    owners: Array  # (pieces,) int64: each piece's locus


def heaviest(groups: Array, weights: Array) -> Array:
    """The heaviest row of each group, in the groups' order. The first row wins a tie."""
    order = order_by(groups, (weights.max(initial=0) - weights).astype(np.int64))
    return order[np.diff(groups[order], prepend=-1) > 0]


def _unrolled(pieces: Fragments, reference: Genome) -> Fragments:
    """Move pieces by whole turns of a circular record, to continue their contig's heaviest.

    All start from the second turn, so that no coordinate is negative.
    """
    keys = (
        pieces.records[:, QUERY] * np.int64(len(reference.lengths)) + pieces.records[:, REFERENCE]
    )
    groups = np.unique(2 * keys + pieces.reverse[:, QUERY], return_inverse=True)[1]
    along = np.where(pieces.reverse[:, QUERY], -pieces.ends[:, QUERY], pieces.starts[:, QUERY])
    diagonals = pieces.starts[:, REFERENCE] - along
    off = diagonals[heaviest(groups, pieces.weights)][groups] - diagonals
    turn = (reference.lengths * reference.circular)[pieces.records[:, REFERENCE]]
    turns = 1 + np.clip(np.rint(off / np.maximum(turn, 1)), -1, 1).astype(np.int64)
    shifts = np.column_stack([turns * turn, np.zeros_like(turn)])
    return replace(pieces, starts=pieces.starts + shifts, ends=pieces.ends + shifts)


def _leaps(members: Fragments, taken: Array, reference: Genome) -> Array:
    """Whether each member of a chain lies too far beyond the one before it.

    It does if the reference has more between them than the contig has, and other contigs align to
    nearly all of that. `taken` are the reference's bases that some contig has.
    """
    gaps, records = distances(members), members.records[:, REFERENCE]
    extra = gaps[:, REFERENCE] - gaps[:, QUERY]
    lengths, offsets = reference.lengths[records, None], reference.offsets[records, None]
    skipped = members.starts[:, :1] % lengths - gaps[:, :1] * (1, 0)
    turns = (offsets + (skipped + turn).clip(0, lengths) for turn in (0, lengths))
    others = sum(count_within(taken, intervals) for intervals in turns)
    return (extra > _LONGEST_LEAP) | ((extra > _SHORTEST_LEAP) & (others > _TAKEN * extra))


def find_outdone(intervals: Array, divergences: Array) -> Array:
    """Whether clearly less diverged alignments have most of each one's bases of the reference.

    Sequence that the reference lacks aligns to a paralogue, whose own partner is in the draft too.
    """
    percents, lost = (100 * divergences).astype(np.int64), np.zeros(len(intervals), np.int64)
    for percent in np.unique(percents):
        rows = percents == percent
        lost[rows] = count_within(union(intervals[percents <= percent - _CLEARLY]), intervals[rows])
    return 2 * lost > intervals[:, 1] - intervals[:, 0]


def find_loci(alignments: Alignments, reference: Genome, threads: int = 1) -> Loci:
    """Loci from primary alignments without long gaps."""
    lengths = (alignments.ends - alignments.starts)[:, QUERY].astype(np.float64)
    counts, intervals = count_columns(alignments), alignments.intervals(REFERENCE, reference)
    pairs = counts.matches + counts.mismatches
    divergences, usual = counts.mismatches / pairs, counts.mismatches.sum() / max(pairs.sum(), 1)
    outdone = find_outdone(intervals, divergences)
    certain = is_certain(alignments) & ~outdone
    close = certain & (divergences <= 2 * usual + _DIVERGENCE_MARGIN)
    weights = lengths * np.where(certain, 1, _REPEAT_WEIGHT)
    columns = alignments.records, alignments.starts, alignments.ends, alignments.reverse
    # What is outdone must not stretch a locus, but tells why a contig with nothing else has none.
    contigs = alignments.records[:, QUERY]
    kept = np.flatnonzero(~outdone | (np.bincount(contigs, certain)[contigs] == 0))
    pieces = _unrolled(Fragments(*columns, weights).take(kept), reference)
    chains = chain(pieces, _CHAINING, threads=threads)
    rows = kept[chains.members]
    pieces = replace(pieces.take(chains.members), weights=(lengths * certain)[rows])
    begins = _leaps(pieces, union(intervals[certain]), reference)
    begins[chains.offsets[:-1]] = True
    owners = np.cumsum(begins) - 1
    shares = 1, alignments.quality / MAX_QUALITY * ~outdone, close, outdone
    totals = (np.bincount(owners, (lengths * share)[rows]) for share in shares)
    aligned, support, close, outdone = totals
    return Loci(merged(pieces, ~begins), aligned, support, close, outdone, pieces, owners)


def long_parts(loci: Loci) -> Array:
    """The certain pieces of the loci that are too long for chance, in the order of the draft."""
    rows = np.flatnonzero((loci.spans.weights[loci.owners] >= MIN_PART) & (loci.pieces.weights > 0))
    return rows[order_by(loci.pieces.records[rows, QUERY], loci.pieces.starts[rows, QUERY])]


def find_misjoins(loci: Loci, reference: Genome) -> tuple[Array, Array]:
    """The contig and the coordinate of each place where one long locus gives way to another.

    A short locus in the middle of another is a moved gene, and a contig that runs from the end of
    one record into the end of another shows that the reference is in pieces. Neither counts.
    """
    rows, spans = long_parts(loci), loci.spans
    # Loci by their starts in the draft: one is nested if an earlier one of its contig ends later.
    order = order_by(spans.records[:, QUERY], spans.starts[:, QUERY])
    ends = (spans.ends[:, QUERY] + spans.records[:, QUERY] * spans.ends.max(initial=0))[order]
    nested = order[ends < furthest(ends)[0]]
    rows = rows[~np.isin(loci.owners[rows], nested[spans.weights[nested] < _SHORTEST_LEAP])]
    parts, owners = loci.pieces.take(rows), loci.owners[rows]
    records, contigs = parts.records.T
    room = parts.starts[:, REFERENCE], reference.lengths[records] - parts.ends[:, REFERENCE]
    before, after = np.where(parts.reverse[:, QUERY], room[::-1], room) < MIN_PART
    linear = ~reference.circular[records]
    bridges = (after & linear)[:-1] & (before & linear)[1:] & (np.diff(records) != 0)
    at = np.flatnonzero((np.diff(contigs) == 0) & (np.diff(owners) != 0) & ~bridges)
    return contigs[at], (parts.ends[at, QUERY] + parts.starts[at + 1, QUERY]) // 2
