"""Global mode: one alignment for each query record, interrupted only by its inversions."""

from dataclasses import replace

import numpy as np

from chainer_core.aligner.matrix import Workspace
from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.linking import NO_PIECE, joined
from chainer_core.alignment.one_to_one import one_to_one
from chainer_core.alignment.pieces import Pieces, concatenated, in_coordinates, in_text_positions
from chainer_core.alignment.placement import MAX_QUALITY
from chainer_core.chaining.chains import Chains
from chainer_core.chaining.inversions import MOST_REVERSE, chain_with_inversions
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.extension import NO_LIMIT
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array


def _best_chains(parts: Alignments, penalty: int) -> Chains:
    """For each query record, its best chain with inversions on any one reference record."""
    reverse = np.flatnonzero(parts.reverse[:, 1])
    lightest = reverse[np.argsort(-parts.weights[reverse], kind="stable")[MOST_REVERSE:]]
    rows = np.delete(np.arange(len(parts)), lightest)
    chains = chain_with_inversions(Fragments.joined([parts]).take(rows), penalty)
    order = np.argsort(-chains.weights, kind="stable")
    best = chains.take(order[np.unique(chains.records[order, 1], return_index=True)[1]])
    return replace(best, members=rows[best.members])


def _corners(reference: Genome, query: Genome, parts: Alignments, rows: Array, side: int) -> Pieces:
    """Empty pieces where the diagonals of the rows' starts (side 0) or ends (1) leave a record."""
    ends = parts.take(rows)
    pieces = in_text_positions(reference, query, ends)
    lengths = np.column_stack(
        [reference.lengths[ends.records[:, 0]], query.lengths[ends.records[:, 1]]]
    )
    room = np.where(ends.reverse == side, ends.starts, lengths - ends.ends).min(axis=1)[:, None]
    at = pieces.ends + room if side else pieces.starts - room
    offsets = np.zeros_like(pieces.offsets)
    return pieces._replace(starts=at, ends=at, offsets=offsets, steps=pieces.steps[:0])


def end_to_end(
    work: Workspace, reference: Genome, query: Genome, local: Alignments, penalty: int
) -> Alignments:
    """Chain the local alignments, and close every gap of the chains, related or not.

    A chain runs on at both ends until one of its two records ends.
    """
    parts = one_to_one(local)
    chains = _best_chains(parts, penalty)
    parts, count = parts.take(chains.members), len(chains.members)
    pieces = in_text_positions(reference, query, parts)
    first, last = chains.offsets[:-1], chains.offsets[1:] - 1
    # Two inversions side by side have one strand, but the second does not continue the first.
    follows = pieces.starts[1:, 1] >= pieces.ends[:-1, 1]
    follows = np.append(follows & (pieces.reverse[1:] == pieces.reverse[:-1]), False)
    follows[last] = False
    successors = np.where(follows, np.arange(1, count + 1), NO_PIECE)

    # An inversion at a chain's end points into the chain, unless it is all of it.
    breaks = np.append(0, np.cumsum(~follows))
    unbroken = breaks[last] == breaks[first]
    first, last = (rows[unbroken | ~pieces.reverse[rows]] for rows in (first, last))
    corners = (_corners(reference, query, parts, *each) for each in ((first, 0), (last, 1)))
    successors[last] = count + len(first) + np.arange(len(last))
    successors = np.concatenate([successors, first, np.full(len(last), NO_PIECE)])
    pieces = joined(work, reference, query, concatenated([pieces, *corners]), successors, -NO_LIMIT)
    found = in_coordinates(reference, query, pieces)
    found = found.take(np.lexsort((found.starts[:, 1], found.records[:, 1])))
    return replace(found, quality=np.full(len(found), MAX_QUALITY, np.uint8))
