"""The markers of a pair's synteny blocks: the parts of its homology map between long gaps."""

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


def continuations(markers: Fragments, others: Fragments, genomes: tuple[Genome, Genome]) -> Array:
    """(markers, 2): the length of another alignment that goes on from each head and tail, or 0.

    An alignment is cut in two where a better one takes over its bases.
    """
    pieces = Fragments.joined([markers, others])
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
    return further.reshape(-1, 2)[: len(markers)]


def in_blocks(markers: Alignments, resolution: int) -> Array:
    """Which markers belong to a block that aligns at least `resolution` bases with certainty."""
    shares = np.where(is_certain(markers), 1, min(resolution / LONGEST_ELEMENT, 1))
    lengths = (markers.ends - markers.starts)[:, [REFERENCE, QUERY]].min(axis=1)
    return paying(markers, lengths * shares, resolution)


def small_inversions(markers: Alignments, kept: Array, genomes: tuple[Genome, Genome]) -> Fragments:
    """The runs of dropped markers that lie, on the other strand, in one gap of a block."""
    rows, gaps = inverted_in_place(markers, kept, is_certain(markers), genomes)
    inverted = markers.take(rows)
    return merged(inverted, collinear(inverted) & (np.diff(gaps, prepend=-1) == 0))
