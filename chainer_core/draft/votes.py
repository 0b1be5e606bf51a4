"""The order on which several references agree."""

import math
from collections.abc import Sequence

import numpy as np

from chainer_core.draft.loci import heaviest
from chainer_core.draft.orders import MeasuredOrder, Order
from chainer_core.runtime.arrays import Array

FREE = -1
_NEAREST = 1e-3


def weight_of(divergence: float) -> float:
    return -math.log(max(divergence, _NEAREST))


def completed(order: Order, other: MeasuredOrder, count: int) -> Order:
    """Add the contigs that only `other` has, each beside the contig that it lies nearer to there."""
    ranks = np.full(count, FREE)
    ranks[order.contigs] = np.arange(len(order))
    is_new = ranks[other.contigs] == FREE
    # A run of new contigs between two known ones is parted at its widest link.
    is_link = other.joined & (is_new | np.roll(is_new, -1))
    runs = np.cumsum(~is_new | ~np.roll(other.joined, 1))
    links = np.flatnonzero(is_link)
    widest = links[heaviest(runs[links], (other.distances + other.overhangs)[links])]
    firsts, lasts = np.searchsorted(runs, runs[widest]), np.searchsorted(runs, runs[widest], "right") - 1
    is_link[widest[~is_new[firsts] & other.joined[lasts]]] = False
    groups = np.cumsum(~np.roll(is_link, 1)) - 1
    anchors = np.full(len(other), FREE)
    anchors[groups[~is_new]] = np.flatnonzero(~is_new)
    new, anchors = np.flatnonzero(is_new), anchors[groups[is_new]]
    tied, loose, anchors = new[anchors != FREE], new[anchors == FREE], anchors[anchors != FREE]
    at = ranks[other.contigs[anchors]]
    flipped = (order.lefts[at] ^ other.lefts[anchors]) & 1
    steps = np.append(0 * order.rows, (tied - anchors) * (1 - 2 * flipped))
    at = np.append(np.arange(len(order)), at)
    merged = Order(np.append(order.lefts, other.lefts[tied] ^ flipped), order.rows[at]).take(np.lexsort((steps, at)))
    rows = order.rows.max(initial=0) + 1 + other.rows[loose]
    return Order(np.append(merged.lefts, other.lefts[loose]), np.append(merged.rows, rows))


def _matching(joins: Array, weights: Array, count: int) -> tuple[list[int], list[float]]:
    """Each end's partner, and the weight of their join. A join of an end with itself is a stop."""
    keys, numbers = np.unique(np.sort(joins) @ (2 * count, 1), return_inverse=True)
    totals = np.bincount(numbers, weights)
    firsts = np.full(len(keys), len(joins))
    np.minimum.at(firsts, numbers, np.arange(len(joins)))
    order = np.lexsort((firsts, -totals.round(9)))
    partners, support = [FREE] * (2 * count), [0.0] * (2 * count)
    for key, total in zip(keys[order].tolist(), totals[order].tolist(), strict=True):
        a, b = divmod(key, 2 * count)
        if partners[a] == partners[b] == FREE:
            partners[a], partners[b], support[a], support[b] = b, a, total, total
    return [FREE if other == end else other for end, other in enumerate(partners)], support


def consensus(orders: Sequence[MeasuredOrder], weights: Sequence[float], count: int) -> Order:
    nearest = sorted(range(len(orders)), key=lambda number: -weights[number])
    sources = [orders[n].take(orders[n].is_island == kind) for kind in (False, True) for n in nearest]
    full = []
    for order in orders:
        o = order.take(~order.is_island)
        for s in sources:
            o = completed(o, s, count)
        full.append(o)
    first = full[0]
    consensus.full = full
    stops = np.append(first.lefts[~np.roll(first.joined, 1)], first.lefts[~first.joined] ^ 1)
    votes = [np.column_stack([stops, stops]), *(o.joins[o.joined] for o in full)]
    partners, support = _matching(np.concatenate(votes), np.repeat([weights[0], *weights], [len(v) for v in votes]), count)
    lefts, rows, seen = [], [], [False] * count
    for start in first.lefts.tolist():
        if seen[start >> 1]:
            continue
        end = start
        while partners[end] != FREE and partners[end] ^ 1 != start:
            end = partners[end] ^ 1
        if partners[end] != FREE:
            end = start
        while end != FREE and not seen[end >> 1]:
            lefts.append(end); rows.append(start); seen[end >> 1] = True
            end = partners[end ^ 1]
    return Order(np.array(lefts, np.int64), np.array(rows, np.int64))
