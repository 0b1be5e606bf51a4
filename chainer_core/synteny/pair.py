"""The synteny of one genome with the reference."""

from dataclasses import dataclass

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.alignment.alignments import MIN_PIECE, Alignments, Homology, stacked
from chainer_core.alignment.cigar import split_at_gaps
from chainer_core.fragments.adjacency import collinear, merged
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import unknown_runs
from chainer_core.runtime.arrays import Array
from chainer_core.settings.synteny import SyntenySettings
from chainer_core.synteny.events import Events, Kind, beside_unknown, events_of, in_reference_order
from chainer_core.synteny.gains_and_losses import find_duplications, find_indels, gaps_between
from chainer_core.synteny.markers import continuations, in_blocks, small_inversions
from chainer_core.synteny.moves import explain_order
from chainer_core.synteny.regions import aligned_bases

# Of the resolution. A gap this long in both genomes is other sequence, not a diverged stretch.
_REPLACED = 10


@dataclass(frozen=True, eq=False)
class Synteny:
    markers: Alignments  # Those of the blocks, in reference order.
    loose: Alignments  # The primary alignments outside the blocks, without long gaps.
    lacks: Array  # (markers,) bool: the query lacks the reference's gap before this marker
    events: Events  # In reference order.
    aligned: tuple[
        Array, Array
    ]  # What any alignment has of the reference, and a primary one of the query.
    rotated: int  # Linear records that differ from the reference's by their origin.
    joins: int  # Joins of two reference records that are not among the events.


def find_synteny(
    found: Homology, reference: Genome, query: Genome, settings: SyntenySettings
) -> Synteny:
    genomes, resolution = (reference, query), settings.resolution
    mapped, others = (split_at_gaps(rows, MIN_PIECE)[0] for rows in (found.map, found.others))
    kept = in_blocks(mapped, resolution)
    inverted = events_of(small_inversions(mapped, kept, genomes), Kind.inversion)
    markers, loose = mapped.take(kept), stacked([mapped.take(~kept), others.take(others.primary)])
    aligned = (
        aligned_bases(Fragments.joined([mapped, others]), genomes)[REFERENCE],
        aligned_bases(Fragments.joined([markers, loose]), genomes)[QUERY],
    )
    trimmed = continuations(markers, others, genomes).ravel()
    runs = [unknown_runs(genome) for genome in genomes]
    gaps = gaps_between(markers, genomes, runs)

    follows = collinear(markers)
    block_ends = np.column_stack([~follows, np.roll(~follows, -1)]).ravel()
    order = explain_order(
        merged(markers, follows),
        genomes,
        trimmed=trimmed[block_ends],
        in_gap=gaps.unknown[:, block_ends] > 0,
        fusions={"always": True, "never": False}.get(settings.fusions),
    )

    duplications, copied = find_duplications(found.others, markers, gaps, genomes, resolution)
    inserted, deleted = gaps.extra(QUERY) >= resolution, gaps.extra(REFERENCE) >= resolution
    inserted[copied] = False
    in_gaps = [
        inverted.take(inverted.weights >= settings.shortest_inversion),
        duplications,
        find_indels(markers, gaps, inserted, Kind.insertion),
        find_indels(markers, gaps, deleted, Kind.deletion),
    ]
    events = [order.events, *(beside_unknown(each, genomes, runs) for each in in_gaps)]
    unmatched = gaps.lengths[REFERENCE] - gaps.unknown.sum(axis=0)
    lacks = (deleted | (unmatched >= _REPLACED * resolution))[::2]
    return Synteny(
        markers, loose, lacks, in_reference_order(events), aligned, order.rotated, order.joins
    )
