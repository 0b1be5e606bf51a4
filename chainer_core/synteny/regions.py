"""Which regions of each genome the others have too."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.alignment.alignments import MIN_PIECE, Alignments
from chainer_core.alignment.cigar import map_across
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import (
    all_bases,
    count_within,
    covered,
    tiles_of,
    union,
    unknown_runs,
    without,
)
from chainer_core.runtime.arrays import Array, concatenated_ranges


class Sharing(IntEnum):
    common = 0  # In all genomes.
    shared = 1  # In some of the others.
    unique = 2
    unknown = 3  # A run of N.


@dataclass(frozen=True, eq=False)
class Regions:
    """Intervals that tile one genome's records, in order."""

    records: Array  # (n,) int32
    starts: Array  # (n,) int64
    ends: Array  # (n,) int64
    kinds: Array  # (n,) uint8: a Sharing
    is_private: Array | None = None  # (n,) bool: no other genome has it

    def bases(self, kind: Sharing) -> int:
        return int((self.ends - self.starts)[self.kinds == kind].sum())


def _covered(intervals: Array, genome: Genome) -> Array:
    """The union of intervals, across gaps so short that they might lie inside an alignment."""
    bases = union(intervals)
    gaps = np.column_stack([bases[:-1, 1], bases[1:, 0]])
    inside = np.diff(genome.locate(gaps)[0])[:, 0] == 0
    return union(np.concatenate([bases, gaps[inside & (np.diff(gaps)[:, 0] < MIN_PIECE)]]))


def aligned_bases(pieces: Fragments, genomes: tuple[Genome, Genome]) -> tuple[Array, Array]:
    """The bases of both genomes that pieces of alignments without long gaps cover.

    This is one-dimensional chaining in which overlaps count once. A strict chain would drop one
    of two pieces that share a few bases, and call its region unique.
    """
    first, second = (_covered(pieces.intervals(g, genomes[g]), genomes[g]) for g in (0, 1))
    return first, second


def _tiling(genome: Genome, aligned: Array, partial: Array) -> Regions:
    """`partial` are the aligned bases that some genome lacks."""
    unknown = unknown_runs(genome)
    sets = {
        Sharing.common: without(aligned, partial),
        Sharing.shared: covered(np.concatenate([aligned, partial]), 2),
        Sharing.unique: without(all_bases(genome), aligned),
    }
    parts = [*(without(bases, unknown) for bases in sets.values()), unknown]
    kinds = np.repeat(np.array([*sets, Sharing.unknown], np.uint8), [len(part) for part in parts])
    intervals = np.concatenate(parts)
    order = np.argsort(intervals[:, 0], kind="stable")
    records, starts = genome.locate(intervals[order, 0])
    return Regions(records, starts, starts + np.diff(intervals[order])[:, 0], kinds[order])


def _across(bases: Array, placed: Alignments, reference: Genome, query: Genome) -> Array:
    """The bases of the query that alignments pair with a set of the reference's."""
    spans = placed.intervals(REFERENCE, reference)
    first = np.searchsorted(bases[:, 1], spans[:, 0], "right")
    last = np.searchsorted(bases[:, 0], spans[:, 1])
    rows = np.repeat(np.arange(len(spans)), last - first)
    at = bases[concatenated_ranges(first, last)] - reference.offsets[placed.records[rows, :1]]
    across = map_across(placed, np.repeat(rows, 2), REFERENCE, at.ravel()).reshape(-1, 2)
    return union(np.sort(across, axis=1) + query.offsets[placed.records[rows, QUERY:]])


def find_regions(
    genomes: Sequence[Genome],
    aligned: Sequence[tuple[Array, Array]],
    placed: Sequence[Sequence[Alignments]] = (),
) -> list[Regions]:
    """Each genome's regions, from each pair's `aligned_bases`.

    Further genomes meet only through the reference. If there are several, `placed` has each one's
    primary alignments without long gaps, in any parts.
    """
    reference, covers = genomes[0], np.concatenate([pair[REFERENCE] for pair in aligned])
    somewhere = union(covers)
    partial = without(somewhere, covered(covers, len(aligned)))
    regions = [_tiling(reference, somewhere, partial)]
    for g, query in enumerate(genomes[1:]):
        own = partial
        if len(partial):
            parts = [_across(partial, rows, reference, query) for rows in placed[g]]
            own = _covered(np.concatenate(parts), query)
        regions.append(_tiling(query, aligned[g][QUERY], own))
    return regions


def with_private(regions: Regions, genome: Genome, shared: Array) -> Regions:
    """Part the unique regions by a set of bases that some other genome has."""
    spans = np.column_stack([regions.starts, regions.ends]) + genome.offsets[regions.records, None]
    unique = spans[regions.kinds == Sharing.unique]
    # Where two alignments disagree by a few bases, no further row is made.
    shared = covered(np.concatenate([unique, _covered(shared, genome)]), 2)
    private = without(unique, shared := shared[np.diff(shared)[:, 0] >= MIN_PIECE])
    is_beside = count_within(shared, private + np.array([-1, 1])) > 0
    private = private[(np.diff(private)[:, 0] >= MIN_PIECE) | ~is_beside]
    tiles = tiles_of(spans, private.ravel())
    parts, records = tiles.intervals, regions.records[tiles.rows]
    starts, ends = (parts - genome.offsets[records, None]).T
    return Regions(
        records, starts, ends, regions.kinds[tiles.rows], count_within(private, parts) > 0
    )
