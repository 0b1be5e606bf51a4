"""Neighbour joining (Saitou and Nei 1987). Genomes are numbered from 0, and then each join."""

from typing import NamedTuple

import numpy as np

from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import helper, kernel

_SATURATED = 0.7  # Of the sites differ. Unrelated sequence has 0.75, at an infinite distance.
_JOINS = 64  # In one call, so that Ctrl-C is heard.


def substitutions(snps: Array, sites: Array) -> Array:
    """For each site, by Jukes and Cantor. Where no site was compared, it counts as saturated."""
    shares = np.where(sites > 0, snps / np.maximum(sites, 1), 1).clip(max=_SATURATED)
    return -0.75 * np.log1p(-shares / 0.75)


class Tree(NamedTuple):
    """Genomes are the first nodes, and the root is the last. Children come before their parent."""

    parents: list[int]  # Of all but the root.
    lengths: list[float]  # Of the branch to the parent.


class _State(NamedTuple):
    """All arrays but the last two have the subtrees that are left in their first places."""

    distances: Array
    sums: Array  # Of each row,
    means: Array  # and that over the number of other subtrees but one.
    bounds: Array  # No more than the least of distances[i, j] - means[j], for j below i.
    nodes: Array
    parents: Array
    lengths: Array


@helper
def _nearest(state: _State, left: int) -> tuple[int, int]:
    """The two that minimise the criterion. A row is read only if its bound could win."""
    means, bounds, best, pair = state.means, state.bounds, np.inf, (1, 0)
    likeliest = 1
    for i in range(2, left):
        if bounds[i] - means[i] < bounds[likeliest] - means[likeliest]:
            likeliest = i
    for turn in range(left):
        i = turn if turn else likeliest
        if bounds[i] - means[i] < best:
            row, least, nearest = state.distances[i], np.inf, 0
            for j in range(i):
                value = row[np.uint64(j)] - means[np.uint64(j)]
                if value < least:
                    least, nearest = value, j
            bounds[i] = least
            if least - means[i] < best:
                best, pair = least - means[i], (i, nearest)
    return pair


@kernel
def _join(state: _State, left: int, fewest: int) -> None:
    distances, sums, means, bounds, nodes, parents, lengths = state
    while left > fewest:
        i, j = _nearest(state, left)
        span, new, last = distances[i, j], 2 * len(distances) - left, left - 1
        lengths[nodes[i]] = min(max((span + means[i] - means[j]) / 2, 0), max(span, 0))
        lengths[nodes[j]] = max(span - lengths[nodes[i]], 0)
        parents[nodes[i]] = parents[nodes[j]] = new
        total, rise = 0.0, -np.inf
        for k in range(left):
            if k not in (i, j):
                between = (distances[i, k] + distances[j, k] - span) / 2
                sums[k] += between - distances[i, k] - distances[j, k]
                distances[j, k] = distances[k, j] = between
                mean = sums[k] / (last - 2)
                total, rise, means[k] = total + between, max(rise, mean - means[k]), mean
        nodes[j], sums[j], means[j] = new, total, total / (last - 2)
        for k in range(last):  # The last subtree moves to the place that is free.
            distances[i, k] = distances[k, i] = distances[last, k] * (k != i)
        nodes[i], sums[i], means[i] = nodes[last], sums[last], means[last]
        for k in range(last):
            bounds[k] -= rise
            if k > j:
                bounds[k] = min(bounds[k], distances[j, k] - means[j])
            if k > i:
                bounds[k] = min(bounds[k], distances[i, k] - means[i])
        bounds[i] = bounds[j] = -np.inf
        left = last


def neighbour_joining(distances: Array) -> Tree:
    """An unrooted tree: its last node has three children. The float64 distances are used up."""
    count = len(distances)
    np.fill_diagonal(distances, 0)
    size, sums = max(2 * count - 3, count), distances.sum(axis=1)
    means, bounds, nodes = sums / max(count - 2, 1), np.full(count, -np.inf), np.arange(count)
    state = _State(distances, sums, means, bounds, nodes, np.full(size, size), np.zeros(size))
    for left in range(count, 3, -_JOINS):
        _join(state, left, max(left - _JOINS, 3))
    sums = distances[:3, :3].sum(axis=1)
    state.lengths[nodes[:3]] = np.maximum(sums - sums.sum() / 4, 0)
    return Tree(state.parents.tolist(), state.lengths.tolist())
