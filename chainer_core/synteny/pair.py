"""The synteny of one genome with the reference."""

from dataclasses import dataclass

import numpy as np

from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.cigar import QUERY, REFERENCE, split_at_gaps
from chainer_core.alignment.one_to_one import MIN_PIECE
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import unknown_runs
from chainer_core.runtime.arrays import Array
from chainer_core.settings.synteny import SyntenySettings
from chainer_core.synteny.adjacency import collinear, merged
from chainer_core.synteny.anchors import find_anchors, in_blocks, small_inversions
from chainer_core.synteny.events import Events, Kind, events_of, in_reference_order
from chainer_core.synteny.gains_and_losses import find_duplications, find_indels, gaps_between
from chainer_core.synteny.moves import explain_order
from chainer_core.synteny.regions import aligned_bases

# Of the resolution. A gap this long in both genomes is other sequence, not a diverged stretch.
_REPLACED = 10


@dataclass(frozen=True, eq=False)
class Synteny:
    anchors: Alignments  # Those of the blocks, in reference order.
    lacks: Array  # (anchors,) bool: the query lacks the reference's gap before this anchor
    events: Events  # In reference order.
    aligned: tuple[Array, Array]  # The bases of each genome that any alignment covers.
    rotated: int  # Linear records that differ from the reference's by their origin.
    joins: int  # Joins of two reference records that are not among the events.


def find_synteny(
    alignments: Alignments, reference: Genome, query: Genome, settings: SyntenySettings
) -> Synteny:
    genomes, resolution = (reference, query), settings.resolution
    pieces, rows = split_at_gaps(alignments, MIN_PIECE)
    everything = find_anchors(pieces, alignments.weights[rows], genomes)
    aligned = aligned_bases(pieces, genomes)
    del pieces  # Its steps take as much memory as the alignments'.
    kept = in_blocks(everything.rows, resolution)
    inverted = events_of(small_inversions(everything.rows, kept, genomes), Kind.inversion)
    anchors, trimmed = everything.rows.take(kept), everything.trimmed[kept].ravel()
    gaps = gaps_between(anchors, genomes, [unknown_runs(genome) for genome in genomes])

    follows = collinear(anchors)
    block_ends = np.column_stack([~follows, np.roll(~follows, -1)]).ravel()
    order = explain_order(
        merged(anchors, follows),
        genomes,
        trimmed=trimmed[block_ends],
        in_gap=gaps.unknown[:, block_ends] > 0,
        fusions={"always": True, "never": False}.get(settings.fusions),
    )

    duplications, copied = find_duplications(alignments, anchors, gaps, genomes, resolution)
    inserted, deleted = gaps.extra(QUERY) >= resolution, gaps.extra(REFERENCE) >= resolution
    inserted[copied] = False
    events = [
        order.events,
        inverted.take(inverted.weights >= settings.shortest_inversion),
        duplications,
        find_indels(anchors, gaps, inserted, Kind.insertion),
        find_indels(anchors, gaps, deleted, Kind.deletion),
    ]
    unmatched = gaps.lengths[REFERENCE] - gaps.unknown.sum(axis=0)
    lacks = (deleted | (unmatched >= _REPLACED * resolution))[::2]
    return Synteny(anchors, lacks, in_reference_order(events), aligned, order.rotated, order.joins)
