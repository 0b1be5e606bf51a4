"""Trees from distances. Genomes are numbered from 0, and each join gets the next number."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chainer_core.runtime.arrays import Array

_SATURATED = 0.7  # Of the sites differ. Unrelated sequence has 0.75, at an infinite distance.


def average_linkage(
    distances: Array, clades: Sequence[Sequence[int]] = ()
) -> list[tuple[int, int]]:
    """The joins of UPGMA, nearest groups first. Of equal pairs, that of the first genomes wins.

    Each of the `clades`, which come after those within them, is joined up before it joins others.
    """
    count, distances = len(distances), distances.copy()
    np.fill_diagonal(distances, np.inf)
    numbers, sizes = np.arange(count), np.ones(count)  # Of the group that each genome heads.
    joins: list[tuple[int, int]] = []
    for clade in (*clades, range(count)):
        heads = np.array(sorted(genome for genome in clade if sizes[genome]))
        among = distances[np.ix_(heads, heads)]
        for _ in range(len(heads) - 1):
            i, j = divmod(int(among.argmin()), len(heads))
            first, second = heads[i], heads[j]
            joins.append((int(numbers[first]), int(numbers[second])))
            total = sizes[first] + sizes[second]
            row = (sizes[first] * distances[first] + sizes[second] * distances[second]) / total
            distances[first] = distances[:, first] = row
            distances[second] = distances[:, second] = among[j] = among[:, j] = np.inf
            among[i] = among[:, i] = distances[first, heads]
            numbers[first], sizes[first], sizes[second] = count + len(joins) - 1, total, 0
    return joins


def substitutions(snps: Array, sites: Array) -> Array:
    """For each site, by Jukes and Cantor. Genomes that share no site count as saturated."""
    shares = np.where(sites > 0, snps / np.maximum(sites, 1), 1).clip(max=_SATURATED)
    np.fill_diagonal(shares, 0)
    return -0.75 * np.log1p(-shares / 0.75)


class Tree(NamedTuple):
    """Genomes are the first nodes, and the root is the last. Children come before their parent."""

    parents: list[int]  # Of all but the root.
    lengths: list[float]  # Of the branch to the parent.


def neighbour_joining(distances: Array) -> Tree:
    """The tree of Saitou and Nei (1987). It is unrooted: its last node has three children."""
    count, distances = len(distances), distances.astype(np.float64)
    nodes, size = list(range(count)), max(2 * count - 3, count)
    parents, lengths = [size] * size, [0.0] * size
    while (left := len(nodes)) > 3:
        means = distances.sum(axis=1) / (left - 2)
        criterion = distances - (means[:, None] + means)
        np.fill_diagonal(criterion, np.inf)
        i, j = divmod(int(criterion.argmin()), left)
        span, new = distances[i, j], 2 * count - left
        lengths[nodes[i]] = float(np.clip((span + means[i] - means[j]) / 2, 0, max(span, 0)))
        lengths[nodes[j]] = float(max(span - lengths[nodes[i]], 0))
        parents[nodes[i]] = parents[nodes[j]] = new
        distances[i] = distances[:, i] = (distances[i] + distances[j] - span) / 2
        distances = np.delete(np.delete(distances, j, axis=0), j, axis=1)
        nodes[i] = new
        del nodes[j]
    sums = distances.sum(axis=1)
    for node, own in zip(nodes, sums, strict=True):
        lengths[node] = float(max(own - sums.sum() / 4, 0))
    return Tree(parents, lengths)
