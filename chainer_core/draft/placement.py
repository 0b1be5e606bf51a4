"""Where each contig of a draft belongs on the reference, or why it has no place."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.alignment.alignments import Alignments
from chainer_core.draft.inversions import find_inversions, inverted
from chainer_core.draft.loci import MIN_PART, Loci, find_loci, find_misjoins, heaviest, long_parts
from chainer_core.fragments.fragments import ABSENT, Fragments
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import count_within, furthest, unknown_runs
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.radix import order_by

NO_CONTIG = -1
_MIN_SHARE = 0.3  # Of a well aligned contig's bases. With less in one place it is dispersed.
_END = 500  # A locus this near a contig's end reaches it.
_USUAL_SHARE = 2 / 3  # Of the share that aligns of the whole draft: this much places a contig.
_FLANK = 500  # So many close and unambiguous bases at a contig's end place it.
_DEEPEST = 5000  # Within another contig's locus: a longer end is not there by chance.


class Status(IntEnum):
    placed = 0
    no_match = 1
    repeat = 2
    dispersed = 3
    contained = 4


@dataclass(frozen=True, eq=False)
class Placements:
    """A row for each contig, in the draft's order."""

    loci: Fragments  # Its best; ABSENT if it has none. One across an origin ends past the record.
    layout: Fragments  # The same, once the reference has the inversions that the draft proves.
    status: Array  # uint8: a Status
    coverage: Array  # float64: the share of its known bases that align in the locus
    confidence: Array  # float64, 0 to 1
    container: Array  # int64: the contig within whose locus it lies, or NO_CONTIG
    misjoins: tuple[Array, Array]  # Contigs and coordinates, sorted.


def _at_an_end(loci: Loci, draft: Genome) -> Array:
    """Which loci reach an end of their contig, as an island's flank does."""
    spans = loci.spans
    beyond = draft.lengths[spans.records[:, QUERY]] - spans.ends[:, QUERY]
    return np.minimum(spans.starts[:, QUERY], beyond) <= _END


def _anchors(loci: Loci, draft: Genome) -> Array:
    """Which loci place their contig, however little of it they cover."""
    flanks = (loci.spans.weights >= MIN_PART) | (np.minimum(loci.close, loci.support) >= _FLANK)
    return (loci.close >= MIN_PART) | (flanks & _at_an_end(loci, draft))


def _best_loci(loci: Loci, draft: Genome) -> tuple[Array, Array]:
    """Each aligned contig's best locus, and which loci lie within their contig's best.

    A contig's ends decide its neighbours. So a locus that reaches one counts double, and one that
    holds both wins over any inversion that it encloses.
    """
    spans, contigs = loci.spans, loci.spans.records[:, QUERY]
    merits = np.where(spans.weights > 0, spans.weights + loci.aligned.max(initial=0), loci.aligned)
    flanks = _at_an_end(loci, draft) & (loci.aligned >= MIN_PART)
    rows = heaviest(contigs, merits + spans.weights * flanks)
    best = np.full(len(draft.lengths), -1)
    best[contigs[rows]] = rows
    owners = loci.owners[long_parts(loci)]
    firsts = owners[np.diff(contigs[owners], prepend=-1) > 0]
    outer = firsts[firsts == owners[np.diff(contigs[owners], append=-1) != 0]]

    def encloses(outer: Array, inner: Array) -> Array:
        centres = (spans.starts[inner] + spans.ends[inner]) // 2
        inside = (spans.starts[outer] <= centres) & (centres < spans.ends[outer])
        return np.all(inside & (spans.records[outer] == spans.records[inner]), axis=1)

    outer = outer[encloses(outer, best[contigs[outer]])]
    best[contigs[outer]] = outer
    return best[best >= 0], encloses(best[contigs], np.arange(len(spans)))


def _for_each_contig(spans: Fragments, reference: Genome, count: int) -> Fragments:
    """A row for each contig, with the start of its locus in the record's first turn."""
    contigs, shape = spans.records[:, QUERY], (count, 2)
    starts, ends = np.zeros((2, *shape), np.int64)
    loci = Fragments(
        np.full(shape, ABSENT, np.int32), starts, ends, np.zeros(shape, bool), np.zeros(count)
    )
    loci.records[contigs], loci.reverse[contigs] = spans.records, spans.reverse
    starts[contigs], ends[contigs], loci.weights[contigs] = spans.starts, spans.ends, spans.weights
    starts[contigs, REFERENCE] %= reference.lengths[spans.records[:, REFERENCE]]
    ends[contigs, REFERENCE] -= spans.starts[:, REFERENCE] - starts[contigs, REFERENCE]
    return loci


def _containers(loci: Fragments, placed: Array, outdone: Array, reference: Genome) -> Array:
    """For each placed or outdone contig, a placed one whose locus holds its own.

    Of equals, the first holds.
    """
    contigs = np.append(np.flatnonzero(placed), np.flatnonzero(outdone & ~placed))
    records = loci.records[contigs, REFERENCE]
    starts, ends = loci.starts[contigs, REFERENCE], loci.ends[contigs, REFERENCE]
    # Three turns for each record, of which a locus across the origin also reaches into the first.
    turns = reference.lengths[records]
    origins, across = 3 * reference.offsets[records] + turns, np.flatnonzero(ends > turns)
    origins = np.append(origins, origins[across] - turns[across])
    rows = np.append(np.arange(len(contigs)), across)
    starts, ends = origins + starts[rows], origins + ends[rows]
    order = order_by(starts, ends.max(initial=0) - ends)
    rows, ends = rows[order], ends[order]
    reach, holding = furthest(ends * placed[contigs[rows]])
    reaches, holders = np.diff(reach, prepend=0) > 0, rows[holding]
    held = ~reaches & (ends <= reach) & (order < len(contigs))
    containers = np.full(len(loci), NO_CONTIG)
    containers[contigs[rows[held]]] = contigs[holders[held]]
    return containers


def _near_an_end(loci: Fragments, containers: Array, reference: Genome, draft: Genome) -> Array:
    """Whether each locus is near an end of its container's, and its contig could reach out."""
    starts, ends = loci.starts[:, REFERENCE], loci.ends[:, REFERENCE]
    turns = np.maximum(reference.lengths[loci.records[:, REFERENCE]], 1)
    depths = (starts - starts[containers]) % turns, (ends[containers] - ends) % turns
    return np.minimum(*depths) < np.minimum(draft.lengths - (ends - starts), _DEEPEST)


def place_contigs(
    pieces: Alignments,
    reference: Genome,
    draft: Genome,
    min_coverage: float | None,
    threads: int = 1,
) -> Placements:
    """`pieces` are the draft's alignments, split at their long gaps."""
    count = len(draft.lengths)
    loci = find_loci(pieces.take(pieces.primary), reference, threads)
    best, inside = _best_loci(loci, draft)
    places = _for_each_contig(loci.spans.take(best), reference, count)

    def total(values: Array) -> Array:
        return np.bincount(loci.spans.records[:, QUERY], values, count)

    records = np.column_stack([draft.offsets, draft.offsets + draft.lengths])
    known = np.maximum(draft.lengths - count_within(unknown_runs(draft), records), 1)
    aligned, anywhere = total(loci.aligned * inside), total(loci.aligned)
    certain, certain_anywhere = total(loci.spans.weights * inside), total(loci.spans.weights)
    support = total(loci.support * inside)
    coverage, share = np.minimum(aligned / known, 1), certain / np.maximum(certain_anywhere, 1)
    if min_coverage is None:
        usual = anywhere.sum() / known.sum()
        anchored = total(_anchors(loci, draft) & inside) > 0
        enough = (support >= _USUAL_SHARE * usual * known) | anchored
    else:
        enough = coverage >= min_coverage
    scattered = (share < _MIN_SHARE) & (2 * certain_anywhere > known)
    verdicts = {
        Status.placed: enough & (certain > 0) & ~scattered,
        Status.repeat: (2 * support < aligned) & (2 * anywhere > known),
        Status.dispersed: (aligned < anywhere) & (2 * anywhere > known),
    }
    status = np.select(list(verdicts.values()), list(verdicts), Status.no_match).astype(np.uint8)
    outdone = 2 * total(loci.outdone * inside) > known
    containers = _containers(places, status == Status.placed, outdone, reference)
    # A contig that is mostly new sequence, and shares a stretch with another's end, adjoins it.
    containers[(2 * aligned < known) & _near_an_end(places, containers, reference, draft)] = (
        NO_CONTIG
    )
    status[containers != NO_CONTIG] = Status.contained
    confidence = share * support / np.maximum(aligned, 1)
    misjoins = find_misjoins(loci, reference)
    sure = (loci.spans.weights > 0) & (status == Status.placed)[loci.spans.records[:, QUERY]]
    layout = inverted(places, find_inversions(loci.spans.take(sure), places, reference), reference)
    return Placements(places, layout, status, coverage, confidence, containers, misjoins)
