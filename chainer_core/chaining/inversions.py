"""The optimal global chain of two genomes with inversions that do not overlap.

This is the sparse algorithm of do Lago, Muchnik and Kulikowski, with fragments for its matches. A
chain is a collinear series of *blocks*: single forward fragments, and inversions. An inversion is
a chain of reverse fragments, and its first and last fragment fix its rectangle. So the sweep
treats each pair of reverse fragments as one more fragment, weighted by their best inner chain.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chainer_core.chaining.axis import Axis
from chainer_core.chaining.chains import Chains
from chainer_core.chaining.ordering import group_numbers
from chainer_core.chaining.recurrence import NONE
from chainer_core.chaining.selection import check_fragments
from chainer_core.errors import InputError
from chainer_core.fragments.fragments import Fragments
from chainer_core.runtime.arrays import Array, offsets_of, wide
from chainer_core.runtime.jit import helper, kernel
from chainer_core.runtime.threads import slices

MOST_REVERSE = 8_000  # For one pair of records: their pairs then take 400 MB.

_SLICE = 1 << 10


class _Sweep(NamedTuple):
    """Fragments in the order of their starts, with a Fenwick tree of the best chain by height."""

    weights: Array  # (n,) float64
    by_end: Array  # (n,) int32: the rows in the order of their ends in the first genome
    ended: Array  # (n,) int32: how many of those have ended where each row starts
    places: Array  # (n,) int32: the rank of each row's end in the second genome
    reach: Array  # (n,) int32: how many ends there precede each row's start
    tree_scores: Array  # (n + 1,) float64
    tree_nodes: Array  # (n + 1,) int32
    scores: Array  # float64: of the best chain that ends in each node
    before: Array  # int32: its previous node, or NONE


def _prepared(starts: Array, ends: Array, weights: Array, nodes: int) -> _Sweep:
    along, across = map(Axis, starts.T, ends.T)
    tree = np.full(len(weights) + 1, -np.inf), np.full(len(weights) + 1, NONE, np.int32)
    solution = np.empty(nodes), np.empty(nodes, np.int32)
    return _Sweep(weights, along.rows, along.ended, across.places, across.ended, *tree, *solution)


@helper
def _activate(sweep: _Sweep, row: int, node: int) -> None:
    """Enter a node at the height of this row's end."""
    at = sweep.places[row] + 1
    while at < len(sweep.tree_scores) and sweep.scores[node] > sweep.tree_scores[at]:
        sweep.tree_scores[at], sweep.tree_nodes[at] = sweep.scores[node], node
        at += at & -at


@helper
def _extend(sweep: _Sweep, row: int, node: int, weight: float, floor: float) -> None:
    """Score a node by the best chain below this row's start, or else by `floor`."""
    at, best, chosen = wide(sweep.reach[row]), floor, NONE
    while at:
        if sweep.tree_scores[at] > best:
            best, chosen = sweep.tree_scores[at], sweep.tree_nodes[at]
        at -= at & -at
    sweep.scores[node], sweep.before[node] = best + weight, chosen


@kernel
def _chain_from(inner: _Sweep, first: int) -> None:
    """Score the best chain from one reverse fragment to each later one."""
    for at in range(len(inner.tree_scores)):
        inner.tree_scores[at] = -np.inf
    activated = inner.ended[first]
    for row in range(first, len(inner.weights)):
        for at in range(activated, inner.ended[row]):
            if inner.by_end[at] >= first:
                _activate(inner, wide(inner.by_end[at]), wide(inner.by_end[at]))
        activated = inner.ended[row]
        _extend(inner, row, row, inner.weights[row], 0.0 if row == first else -np.inf)


@kernel
def _advance(
    outer: _Sweep, inner: _Sweep, numbering: tuple, penalty: float, rows: tuple[int, int]
) -> None:
    """Sweep over a range of rows. The last row is the terminus.

    Row r is node r. The inversion from the a-th reverse fragment to the b-th is node pairs[b] + a.
    """
    ranks, reversed_rows, pairs = numbering
    for row in range(*rows):
        for at in range(outer.ended[row - 1] if row else 0, outer.ended[row]):
            ended = wide(outer.by_end[at])
            last = ranks[ended]
            if last == NONE:
                _activate(outer, ended, ended)
            for first in range(last + 1):
                _activate(outer, reversed_rows[first], pairs[last] + first)
        first = ranks[row]
        if first == NONE:
            _extend(outer, row, row, outer.weights[row], 0.0)
            continue
        _chain_from(inner, first)
        for last in range(first, len(pairs)):
            weight = inner.scores[last] - penalty
            _extend(outer, reversed_rows[last], pairs[last] + first, weight, 0.0)


def _best_chain(fragments: Fragments, penalty: float) -> tuple[float, list[int]]:
    """The score and rows for one pair of records, whose fragments are sorted by their starts."""
    starts, ends, weights = fragments.starts, fragments.ends, fragments.weights
    size, flipped = len(weights), np.flatnonzero(fragments.reverse[:, 1])
    ranks = np.full(size + 1, NONE)
    ranks[flipped] = np.arange(len(flipped))
    pairs = size + 1 + offsets_of(np.arange(1, len(flipped) + 1))
    terminus = ends.max(axis=0)
    outer = _prepared(
        np.vstack([starts, terminus]),
        np.vstack([ends, terminus + 1]),
        np.append(weights, 0.0),
        pairs[-1],
    )
    inner = _prepared(
        np.column_stack([starts[flipped, 0], -ends[flipped, 1]]),
        np.column_stack([ends[flipped, 0], -starts[flipped, 1]]),
        weights[flipped],
        len(flipped),
    )
    for rows in slices(size + 1, _SLICE):
        _advance(outer, inner, (ranks, flipped, pairs[:-1]), penalty, rows)
    members, node = [], size
    while (node := int(outer.before[node])) != NONE:
        if node < size:
            members.append(node)
            continue
        last = int(np.searchsorted(pairs, node, "right")) - 1
        _chain_from(inner, node - pairs[last])
        while last != NONE:
            members.append(int(flipped[last]))
            last = inner.before[last]
    return outer.scores[size], members[::-1]


def chain_with_inversions(fragments: Fragments, penalty: float, margin: int = 0) -> Chains:
    """For each pair of records, the strict chain of the most weight less `penalty` an inversion.

    Chains come best first and on the forward strand. A pair that gains nothing has none. Time and
    memory grow with the square of a pair's reverse fragments, of which MOST_REVERSE are allowed.
    Up to `margin` bases at each end of a fragment are ignored, short of its middle.
    """
    check_fragments(fragments)
    if fragments.genome_count != 2:
        raise InputError(f"Inversions need two genomes, not {fragments.genome_count}.")
    if np.any(fragments.starts == fragments.ends) or not 0 <= penalty < np.inf:
        raise InputError("Inversions need a penalty of at least 0, and no fragment of length 0.")
    groups = group_numbers(fragments.records, np.zeros_like(fragments.reverse))
    if (most := np.bincount(groups[fragments.reverse[:, 1]]).max(initial=0)) > MOST_REVERSE:
        raise InputError(
            f"A pair of records has {most:,} reverse fragments, and a chain with inversions takes"
            f" {MOST_REVERSE:,}. Make local chains first, with min_score or best, and chain those."
        )
    starts, ends, reverse = fragments.starts, fragments.ends, fragments.reverse
    cuts = np.minimum(margin, (ends - starts - 1) // 2)
    cores = Fragments(fragments.records, starts + cuts, ends - cuts, reverse, fragments.weights)
    keys = cores.weights, reverse[:, 1], *cores.ends.T, *cores.starts.T[::-1]
    order, found = np.lexsort((*keys, groups)), []
    for first, last in pairwise(offsets_of(np.bincount(groups))):
        score, members = _best_chain(cores.take(order[first:last]), float(penalty))
        if members:
            found.append((score, order[first:last][members]))
    found.sort(key=lambda each: -each[0])
    offsets = offsets_of(np.array([len(rows) for _, rows in found]))
    rows = np.concatenate([order[:0], *(rows for _, rows in found)])
    return _spanning(fragments, offsets, rows, np.array([score for score, _ in found]), False)


def inversions_of(chains: Chains, fragments: Fragments) -> tuple[Chains, Array]:
    """The inverted blocks of chains with inversions, in their order, and each one's chain."""
    places = np.flatnonzero(fragments.reverse[chains.members, 1])
    rows, owners = chains.members[places], np.searchsorted(chains.offsets, places, "right") - 1
    # Within an inversion the second genome runs down, and from one to the next it runs up.
    middles = fragments.starts[rows, 1] + fragments.ends[rows, 1]
    goes_on = (np.diff(middles) < 0) & (np.diff(owners) == 0)
    firsts = np.flatnonzero(np.append(True, ~goes_on)[: len(rows)])
    weights = np.add.reduceat(fragments.weights[rows], firsts)
    return _spanning(fragments, np.append(firsts, len(rows)), rows, weights, True), owners[firsts]


def _spanning(
    fragments: Fragments, offsets: Array, rows: Array, scores: Array, is_inverted: bool
) -> Chains:
    return Chains(
        fragments.records[rows[offsets[:-1]]],
        np.minimum.reduceat(fragments.starts[rows], offsets[:-1]),
        np.maximum.reduceat(fragments.ends[rows], offsets[:-1]),
        np.tile([False, is_inverted], (len(scores), 1)),
        scores,
        offsets,
        rows,
    )
