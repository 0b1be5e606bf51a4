"""The anchors of a pair's synteny blocks: the parts of its homology map between long gaps."""

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.alignment.alignments import MIN_PIECE, Alignments
from chainer_core.alignment.quality import is_certain
from chainer_core.chaining.breakpoints import inverted_in_place, paying
from chainer_core.fragments.adjacency import collinear, merged
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.radix import order_by

# Mobile elements are shorter. A longer stretch is a block even if it has a copy elsewhere.
LONGEST_ELEMENT = 20_000


def continuations(anchors: Fragments, others: Fragments, genomes: tuple[Genome, Genome]) -> Array:
    """(anchors, 2): the length of another alignment that goes on from each head and tail, or 0.

    An alignment is cut in two where a better one takes over its bases.
    """
    pieces = Fragments.joined([anchors, others])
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
    return further.reshape(-1, 2)[: len(anchors)]


def in_blocks(anchors: Alignments, resolution: int) -> Array:
    """Which anchors belong to a block that aligns at least `resolution` bases with certainty."""
    shares = np.where(is_certain(anchors), 1, min(resolution / LONGEST_ELEMENT, 1))
    lengths = (anchors.ends - anchors.starts)[:, [REFERENCE, QUERY]].min(axis=1)
    return paying(anchors, lengths * shares, resolution)


def small_inversions(anchors: Alignments, kept: Array, genomes: tuple[Genome, Genome]) -> Fragments:
    """The runs of dropped anchors that lie, on the other strand, in one gap of a block."""
    rows, gaps = inverted_in_place(anchors, kept, is_certain(anchors), genomes)
    inverted = anchors.take(rows)
    return merged(inverted, collinear(inverted) & (np.diff(gaps, prepend=-1) == 0))
