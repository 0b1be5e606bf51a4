"""The multiple alignment: one-to-one alignments with the reference, joined along it.

Its columns are the reference's text positions, and between them the columns of insertions. It is
held as segments, and spelled out only a piece at a time.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from chainer_core.aligner.ruler import QUERY
from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.segments import Segments, base_at, gaps_after, segments_of
from chainer_core.genome.genome import Genome
from chainer_core.multiple.gap_placement import gather, left_align
from chainer_core.multiple.insertions import add_insertions, empty_profile
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.radix import order_by

LONG_DELETION = 50  # A genome lacks a region of this length; a shorter one is a gap in its row.
_LONGEST_BRIDGE = 500_000  # Takes in prophages and islands, but pads no row with a chromosome arm.


class Row(NamedTuple):
    """One genome's share of the alignment."""

    segments: Segments
    inserted: Array  # (segments + 1,) int64: the number of inserted bases before each segment
    ranks: Array  # int64: the place of each inserted base among all insertion columns


class Sites(NamedTuple):
    """Where the insertion columns lie: offsets[i]:offsets[i + 1] before text position places[i]."""

    places: Array  # (n + 1,) int64, rising; the last lies past the text
    offsets: Array  # (n + 1,) int64

    def columns(self, positions: Array) -> Array:
        """The column of the reference base at each text position."""
        return positions + self.offsets[np.searchsorted(self.places, positions, side="right")]


class MultipleAlignment(NamedTuple):
    genomes: Sequence[Genome]
    rows: Sequence[Row]
    sites: Sites


def sites_of(reference: Genome, places: Array, offsets: Array) -> Sites:
    return Sites(np.append(places, len(reference.codes)), offsets)


def _reference_row(reference: Genome) -> Row:
    starts, count = reference.offsets, len(reference.lengths)
    segments = Segments(starts, starts, reference.lengths, np.zeros(count, bool))
    return Row(segments, np.zeros(count + 1, np.int64), np.empty(0, np.int64))


def _bridged(segments: Segments, alignments: Alignments) -> Segments:
    """Join the alignments between which the genome has only an insertion, too long for a CIGAR."""
    records, reverse = alignments.records, alignments.reverse[:, QUERY]
    ranks = np.empty(len(alignments), np.int64)
    ranks[order_by(records[:, QUERY], alignments.starts[:, QUERY])] = np.arange(len(ranks))
    joins = (records[1:] == records[:-1]).all(axis=1) & (reverse[1:] == reverse[:-1])
    joins &= np.diff(ranks) == np.where(reverse[1:], -1, 1)
    lasts = np.flatnonzero(~segments.joined)[:-1][joins]
    for places, limit in ((segments.starts, LONG_DELETION), (segments.positions, _LONGEST_BRIDGE)):
        lasts = lasts[places[lasts + 1] - places[lasts] - segments.lengths[lasts] < limit]
    joined = segments.joined.copy()
    joined[lasts] = True
    return segments._replace(joined=joined)


def _split_at_long_deletions(segments: Segments) -> Segments:
    return segments._replace(joined=segments.joined & (gaps_after(segments)[0] < LONG_DELETION))


@kernel
def _copy_inserted(segments: Segments, inserted: Array, query: Array, out: Array) -> None:
    for i in range(len(segments.starts)):
        for j in range(inserted[i + 1] - inserted[i]):
            out[inserted[i] + j] = base_at(query, segments.positions[i] + segments.lengths[i] + j)


def align_all(
    genomes: Sequence[Genome],
    pairs: Iterable[Alignments],
    *,
    keep_long_deletions: bool = False,
    threads: int = 1,
) -> MultipleAlignment:
    """Join each further genome's one-to-one alignments, which are in reference order."""
    reference, profile, rows = genomes[0], empty_profile(), [_reference_row(genomes[0])]
    for genome, alignments in zip(genomes[1:], pairs, strict=True):
        segments = _bridged(segments_of(alignments, reference, genome), alignments)
        left_align(segments, reference.codes, genome.codes)
        if not keep_long_deletions:
            segments = _split_at_long_deletions(segments)
        if len(profile.sites):
            gather(segments, reference.codes, genome.codes, profile.sites, profile.offsets)
        lengths = gaps_after(segments)[1]
        inserted, chosen = offsets_of(lengths), np.flatnonzero(lengths)
        bases = np.empty(inserted[-1], np.uint8)
        _copy_inserted(segments, inserted, genome.codes, bases)
        sites = segments.starts[chosen] + segments.lengths[chosen]
        profile, labels = add_insertions(profile, sites, lengths[chosen], bases, threads)
        rows.append(Row(segments, inserted, labels))
    ranks = np.empty_like(profile.labels)
    ranks[profile.labels] = np.arange(len(ranks))
    rows = [row._replace(ranks=ranks[row.ranks]) for row in rows]
    return MultipleAlignment(genomes, rows, sites_of(reference, profile.sites, profile.offsets))


def _depths(rows: Sequence[Segments]) -> tuple[Array, Array]:
    """The (n, 2) intervals between the ends of runs, and how many of the rows cover each."""
    starts = np.concatenate([row.starts[np.roll(~row.joined, 1)] for row in rows])
    ends = np.concatenate([row.starts[~row.joined] + row.lengths[~row.joined] for row in rows])
    borders, ranks = np.unique(np.concatenate([starts, ends]), return_inverse=True)
    changes = np.bincount(ranks, np.repeat([1, -1], len(starts)), len(borders))
    return np.column_stack([borders[:-1], borders[1:]]), np.cumsum(changes)[:-1]


def blocks_of(alignment: MultipleAlignment) -> Array:
    """The (n, 2) intervals of the reference's text in which some genomes align without a break."""
    intervals, depths = _depths([row.segments for row in alignment.rows[1:]])
    return intervals[depths > 0]


def core_of(alignment: MultipleAlignment, members: Sequence[int]) -> Array:
    """The (n, 2) intervals of the reference's text that all these further genomes have."""
    if not members:
        return np.empty((0, 2), np.int64)
    rows = [_split_at_long_deletions(alignment.rows[member].segments) for member in members]
    intervals, depths = _depths(rows)
    return intervals[depths == len(rows)]


def stretches_in(row: Row, blocks: Array) -> Array:
    """The signed positions, (n, 2), between which a genome has its bases in each block.

    They are equal where it has none. An insertion between two blocks ends the first.
    """
    starts, positions, lengths, joined = row.segments
    if len(starts) == 0:
        return np.zeros_like(blocks)
    # Each block's first and last reference base lies in this segment, or in the gap after it.
    found = np.searchsorted(starts, blocks - (0, 1), side="right") - 1
    inside = blocks - starts[found]
    beyond = inside >= lengths[found]
    following = positions[np.minimum(found + 1, len(starts) - 1)]
    borders = np.where(beyond & joined[found], following, positions[found] + inside)
    is_present = (found[:, 0] >= 0) & (joined[found[:, 0]] | ~beyond[:, 0])
    return borders * is_present[:, None]
