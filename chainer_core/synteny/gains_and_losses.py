"""Insertions, deletions and duplications: what lies in the gaps between markers."""

from dataclasses import dataclass, replace

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.alignment.alignments import MIN_PIECE, Alignments
from chainer_core.alignment.cigar import cut, split_at_gaps
from chainer_core.fragments.adjacency import FREE, extremities_in, merged, neighbours_in
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import count_within, union
from chainer_core.runtime.arrays import Array, concatenated_ranges
from chainer_core.synteny.events import Events, Kind, events_of

_LONGEST_REST = 200  # Of a tandem unit. A longer rest has an alignment of its own.


@dataclass(frozen=True, eq=False)
class Gaps:
    """What each marker's extremities face. Each array is (2 genomes, extremities)."""

    neighbours: Array  # The extremity beyond the gap, also across an origin, or FREE
    starts: Array  # The gap's coordinates. They are equal at a record's end.
    ends: Array
    unknown: Array  # How many of the gap's bases lie in runs of N

    @property
    def lengths(self) -> Array:
        return self.ends - self.starts

    @property
    def conserved(self) -> Array:
        reference, query = self.neighbours
        return (reference == query) & (reference != FREE)

    def extra(self, genome: int) -> Array:
        """The known bases that a genome has in each gap beyond all that the other one has.

        It is 0 unless that is at least half of them. A run of N may stand for any length.
        """
        known, other = self.lengths[genome] - self.unknown[genome], self.lengths[1 - genome]
        clear = self.conserved & (self.unknown[1 - genome] == 0) & (2 * other <= known)
        return np.where(clear, known - other, 0)


def gaps_between(markers: Fragments, genomes: tuple[Genome, Genome], runs: list[Array]) -> Gaps:
    """`runs` are each genome's runs of N."""
    sides = []
    for g, genome in enumerate(genomes):
        neighbours = neighbours_in(markers, g, genome.circular)
        records, here, opens = extremities_in(markers, g)
        there = np.where(neighbours == FREE, here, here[neighbours])
        starts, ends = np.where(opens, (there, here), (here, there))
        offsets, wrap = genome.offsets[records], genome.lengths[records] * (ends < starts)
        unknown = count_within(
            runs[g], np.column_stack([starts, np.where(wrap, wrap, ends)]) + offsets[:, None]
        )
        unknown += count_within(runs[g], np.column_stack([offsets, offsets + ends * (wrap > 0)]))
        sides.append((neighbours, starts, ends + wrap, unknown))
    return Gaps(*map(np.stack, zip(*sides, strict=True)))


def find_indels(markers: Fragments, gaps: Gaps, chosen: Array, kind: Kind) -> Events:
    """The gaps at the chosen extremities as events. A conserved gap is named by its tail."""
    tails = 2 * np.flatnonzero(chosen[1::2]) + 1
    rows = markers.take(tails // 2)
    starts, ends = gaps.starts[:, tails].T, gaps.ends[:, tails].T
    return events_of(Fragments(rows.records, starts, ends, rows.reverse, rows.weights), kind)


def _inner_gaps(markers: Fragments, gaps: Gaps, query: Genome, resolution: int) -> Array:
    """An extremity for each long gap of the query, in its order, but none at a contig's end."""
    records, coordinates, opens = extremities_in(markers, QUERY)
    inner = neighbours_in(markers, REFERENCE) != FREE
    beyond = neighbours_in(markers, QUERY)
    wide = gaps.lengths[QUERY] >= resolution
    chosen = np.flatnonzero(~opens & (beyond != FREE) & inner & inner[beyond] & wide)
    return chosen[np.argsort(query.offsets[records[chosen]] + coordinates[chosen])]


def _joined_copies(copies: Fragments, gap_of: Array, slack: int) -> tuple[Fragments, Array]:
    """Join the parts in one gap whose sources touch: a tandem copy may be cut anywhere."""
    order = np.lexsort((copies.starts[:, REFERENCE], copies.records[:, REFERENCE], gap_of))
    copies, gap_of = copies.take(order), gap_of[order]
    follows = np.diff(gap_of, prepend=-1) == 0
    follows[1:] &= copies.records[1:, REFERENCE] == copies.records[:-1, REFERENCE]
    follows[1:] &= copies.reverse[1:, QUERY] == copies.reverse[:-1, QUERY]
    follows[1:] &= np.abs(copies.starts[1:, REFERENCE] - copies.ends[:-1, REFERENCE]) < slack
    return merged(copies, follows), gap_of[~follows]


def _whole_units(copies: Fragments, markers: Fragments, gaps: Gaps, places: Array) -> Fragments:
    """Make each tandem copy one whole unit.

    The gap may open anywhere in the unit. It then holds the end of one copy and the start of the
    next, of which a short one has no alignment.
    """
    flanks = markers.take(places // 2)
    beside = ((copies.records == flanks.records) & (copies.reverse == flanks.reverse)).all(axis=1)
    rest = gaps.extra(QUERY)[places] - (copies.ends - copies.starts)[:, QUERY]
    rest = np.where(beside & (rest > 0) & (rest < _LONGEST_REST), rest, 0)
    before = gaps.ends[REFERENCE, places] - copies.starts[:, REFERENCE]
    after = copies.ends[:, REFERENCE] - gaps.starts[REFERENCE, places]
    up, down = ((rest * (np.abs(each) < MIN_PIECE))[:, None] for each in (after, before))
    up, down = np.where(copies.reverse, down, up), np.where(copies.reverse, up, down)
    turn = np.where(after < before, after, -before) * (np.minimum(before, after) >= MIN_PIECE)
    turn = np.outer(np.where(copies.reverse[:, QUERY], -turn, turn) * beside, (0, 1))
    return replace(copies, starts=copies.starts - down + turn, ends=copies.ends + up + turn)


def find_duplications(
    alignments: Alignments,
    markers: Fragments,
    gaps: Gaps,
    genomes: tuple[Genome, Genome],
    resolution: int,
) -> tuple[Events, Array]:
    """Copies, in the query's gaps, of sequence that it also has in its own place.

    They count where they make up half of the gap. Returns the extremities of those gaps too.
    """
    reference, query = genomes
    places = _inner_gaps(markers, gaps, query, resolution)
    starts, ends = gaps.starts[QUERY, places], gaps.ends[QUERY, places]
    offsets = query.offsets[markers.records[places // 2, QUERY]]
    spans = alignments.intervals(QUERY, query)
    first = np.searchsorted(offsets + ends, spans[:, 0] + MIN_PIECE)
    last = np.maximum(first, np.searchsorted(offsets + starts, spans[:, 1] - MIN_PIECE, "right"))
    last = np.where(alignments.primary, last, first)
    rows, gap_of = np.repeat(np.arange(len(spans)), last - first), concatenated_ranges(first, last)
    parts, requests = cut(alignments, rows, QUERY, starts[gap_of], ends[gap_of])
    parts, wholes = split_at_gaps(parts, resolution)  # What a long gap skips was not copied.
    sources = parts.intervals(REFERENCE, reference)
    retained = count_within(union(markers.intervals(REFERENCE, reference)), sources)
    chosen = np.flatnonzero(2 * retained > sources[:, 1] - sources[:, 0])
    copies, gap_of = _joined_copies(
        parts.take(chosen), gap_of[requests[wholes[chosen]]], resolution
    )
    lengths = (copies.ends - copies.starts).min(axis=1)
    copied = np.bincount(gap_of, lengths, len(places))
    # Where the reference has as much in the gap, that is the homologue, and too far diverged.
    replaced = gaps.conserved[places] & (2 * gaps.lengths[REFERENCE, places] > ends - starts)
    filled = (2 * copied >= ends - starts) & ~replaced
    listed = filled[gap_of] & (lengths >= resolution)
    places = places[gap_of[listed]]
    copies = _whole_units(copies.take(listed), markers, gaps, places)
    return events_of(copies, Kind.duplication), np.append(places, gaps.neighbours[QUERY, places])
