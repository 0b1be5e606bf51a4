"""The guide tree, from distances. Genomes are numbered from 0, and then each join."""

from collections.abc import Sequence

import numpy as np

from chainer_core.runtime.arrays import Array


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
