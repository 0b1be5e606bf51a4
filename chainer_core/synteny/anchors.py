"""Re-chaining a pair's alignments into synteny blocks.

An *anchor* is a piece of an alignment that has no long gap and shares no base with another anchor.
Anchors that follow one another in both genomes chain into a block, whatever lies between them.
"""

from dataclasses import dataclass, replace

import numpy as np

from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.cigar import QUERY, REFERENCE
from chainer_core.alignment.one_to_one import MIN_PIECE, one_to_one_parts
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.radix import order_by
from chainer_core.synteny.adjacency import collinear, distances, merged

# Below this mapping quality another copy fits about as well, so that the place says nothing.
MIN_QUALITY = 10
# Mobile elements are shorter. A longer stretch is a block even if it has a copy elsewhere.
LONGEST_ELEMENT = 20_000
_ROUNDS = (1 / 8, 1 / 4, 1 / 2, 1)  # Of the resolution: each round drops the blocks below it.


@dataclass(frozen=True, eq=False)
class Anchors:
    rows: Alignments  # In reference order.
    trimmed: Array  # (n, 2) int64: reference bases that a row's alignment lost at head and tail


def _continuations(pieces: Alignments, genomes: tuple[Genome, Genome]) -> Array:
    """(n, 2): the length of a piece that goes on from each piece's head and tail, or 0.

    An alignment is cut in two where a better one takes over its query bases.
    """
    reference, query = (pieces.intervals(g, genome) for g, genome in enumerate(genomes))
    reverse = pieces.reverse[:, QUERY:]
    points = reference.ravel(), np.where(reverse, query[:, ::-1], query).ravel()
    lengths, further = np.diff(reference)[:, 0], np.zeros(2 * len(pieces), np.int64)
    # A cut inside a short gap leaves the two parts touching in one genome only.
    for same, near in (points, points[::-1]):
        order = order_by(np.repeat(reverse, 2), same, near)
        meet = (np.diff(same[order]) == 0) & (np.diff(near[order]) < MIN_PIECE)
        meet &= (np.diff(order) % 2 == 1) & (np.diff(reverse[order // 2, 0]) == 0)
        first, second = order[:-1][meet], order[1:][meet]
        further[first], further[second] = lengths[second // 2], lengths[first // 2]
    return further.reshape(-1, 2)


def find_anchors(pieces: Alignments, scores: Array, genomes: tuple[Genome, Genome]) -> Anchors:
    """Anchors from pieces without long gaps, which choose by the scores of their alignments."""
    parts, rows = one_to_one_parts(replace(pieces, weights=scores))
    weights = parts.weights * pieces.weights[rows] / np.maximum(scores[rows], 1)
    lost = parts.starts - pieces.starts[rows], pieces.ends[rows] - parts.ends
    trimmed = np.stack(lost, axis=1)[:, :, REFERENCE] + _continuations(pieces, genomes)[rows]
    return Anchors(replace(parts, weights=weights), trimmed)


def is_certain(alignments: Alignments) -> Array:
    return alignments.primary & (alignments.quality >= MIN_QUALITY)


def _weighted_by_length(anchors: Fragments) -> Fragments:
    lengths = anchors.ends - anchors.starts
    weights = np.minimum(lengths[:, REFERENCE], lengths[:, QUERY]).astype(np.float64)
    return Fragments(anchors.records, anchors.starts, anchors.ends, anchors.reverse, weights)


def in_blocks(anchors: Alignments, resolution: int) -> Array:
    """Which anchors belong to a block that aligns at least `resolution` bases with certainty.

    The weakest blocks go first, so that those that they interrupted can join and stay.
    """
    spans, certain = _weighted_by_length(anchors), is_certain(anchors)
    rows = np.flatnonzero(spans.weights >= min(MIN_PIECE, resolution))
    for share in _ROUNDS:
        blocks = np.cumsum(~collinear(left := spans.take(rows))) - 1
        strong = np.bincount(blocks, left.weights * certain[rows]) >= share * resolution
        strong |= np.bincount(blocks, left.weights) >= share * max(resolution, LONGEST_ELEMENT)
        rows = rows[strong[blocks]]
    kept = np.zeros(len(anchors), bool)
    kept[rows] = True
    return kept


def small_inversions(anchors: Alignments, kept: Array, genomes: tuple[Genome, Genome]) -> Fragments:
    """The runs of dropped anchors that lie, on the other strand, in one gap of a block.

    A repeat must fill half of the gap, since two unrelated islands may each have a copy.
    """
    spans = _weighted_by_length(anchors)
    rows = np.flatnonzero(~kept & anchors.primary & (spans.weights >= MIN_PIECE))
    flanks, dropped = spans.take(kept), spans.take(rows)
    if len(flanks) == 0:
        return Fragments.empty(2)
    starts = [flanks.intervals(g, genome)[:, 0] for g, genome in enumerate(genomes)]
    places = [dropped.intervals(g, genome)[:, 0] for g, genome in enumerate(genomes)]
    after = np.minimum(np.searchsorted(starts[REFERENCE], places[REFERENCE]), len(flanks) - 1)
    in_place = collinear(flanks)[after] & (dropped.reverse != flanks.reverse[after])[:, QUERY]
    for start, place in zip(starts, places, strict=True):
        in_place &= (start[after - 1] < place) != (start[after] < place)
    in_place &= is_certain(anchors)[rows] | (
        2 * dropped.weights >= distances(flanks)[after].max(axis=1)
    )
    inverted, gaps = dropped.take(in_place), after[in_place]
    return merged(inverted, collinear(inverted) & (np.diff(gaps, prepend=-1) == 0))
