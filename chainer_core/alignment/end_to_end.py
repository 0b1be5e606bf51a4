"""Global mode: one alignment for each query record, interrupted only by its inversions."""

from dataclasses import replace

import numpy as np

from chainer_core.aligner.ruler import REFERENCE
from chainer_core.alignment.alignments import Alignments, stacked
from chainer_core.alignment.coverage import tiled
from chainer_core.alignment.joining import ALWAYS, joined, scored
from chainer_core.alignment.pieces import Pair, in_text_positions
from chainer_core.chaining.chains import Chains
from chainer_core.chaining.inversions import MOST_REVERSE, chain_with_inversions
from chainer_core.fragments.fragments import Fragments


def _best_chains(parts: Alignments, penalty: int) -> Chains:
    """For each query record, its best chain with inversions on any one reference record."""
    reverse = np.flatnonzero(parts.reverse[:, 1])
    lightest = reverse[np.argsort(-parts.weights[reverse], kind="stable")[MOST_REVERSE:]]
    rows = np.delete(np.arange(len(parts)), lightest)
    chains = chain_with_inversions(Fragments.joined([parts]).take(rows), penalty)
    order = np.argsort(-chains.weights, kind="stable")
    best = chains.take(order[np.unique(chains.records[order, 1], return_index=True)[1]])
    return replace(best, members=rows[best.members])


def _corners(pair: Pair, ends: Alignments, side: int) -> Alignments:
    """Empty rows where the diagonals of the rows' starts (side 0) or ends (1) leave a record."""
    lengths = np.column_stack([g.lengths[ends.records[:, i]] for i, g in enumerate(pair.genomes)])
    is_low = ends.reverse == side
    room = np.where(is_low, ends.starts, lengths - ends.ends).min(axis=1)[:, None]
    at = np.where(is_low, ends.starts - room, ends.ends + room)
    return replace(ends, starts=at, ends=at, offsets=0 * ends.offsets, steps=ends.steps[:0])


def end_to_end(pair: Pair, local: Alignments) -> Alignments:
    """Chain the map's rows, and close every gap of the chains, related or not.

    A chain runs on at both ends until one of its two records ends.
    """
    chains = _best_chains(local, pair.parameters.min_alignment_score)
    parts = local.take(chains.members)
    pieces = in_text_positions(pair, parts)
    first, last = chains.offsets[:-1], chains.offsets[1:] - 1
    # Two inversions side by side have one strand, but the second does not continue the first.
    follows = pieces.starts[:, 1] >= np.roll(pieces.ends[:, 1], 1)
    follows &= pieces.reverse == np.roll(pieces.reverse, 1)
    follows[first] = False
    # An inversion at a chain's end points into the chain, unless it is all of it.
    runs = np.cumsum(~follows)
    unbroken = runs[last] == runs[first]
    first, last = (rows[unbroken | ~pieces.reverse[rows]] for rows in (first, last))
    corners = (_corners(pair, parts.take(rows), side) for side, rows in enumerate((first, last)))
    order = np.argsort(np.r_[3 * np.arange(len(parts)), 3 * first - 1, 3 * last + 1])
    follows = np.diff(np.r_[runs, runs[first], runs[last]][order], prepend=0) == 0
    rows = scored(pair, joined(pair, stacked([parts, *corners]).take(order), follows, ALWAYS))
    # Records of the query may have run on into the same bases of the reference.
    return tiled(pair, rows, np.argsort(np.argsort(-rows.weights, kind="stable")), REFERENCE)[0]
