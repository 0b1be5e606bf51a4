"""Each genome as a signed order of blocks, and the breakpoints between such orders."""

from collections.abc import Sequence

import numpy as np

from chainer_core.fragments.adjacency import FREE, neighbours_along, order_in
from chainer_core.fragments.fragments import ABSENT, Fragments
from chainer_core.runtime.arrays import Array


def signed_order(blocks: Fragments, genome: int) -> tuple[Array, Array]:
    """The record and the signed number, from 1, of each of a genome's blocks, in its order."""
    rows = order_in(blocks, genome)
    return blocks.records[rows, genome], np.where(blocks.reverse[rows, genome], -1, 1) * (rows + 1)


def count_breakpoints(blocks: Fragments, circular: Sequence[Array]) -> Array:
    """A row for each two genomes: their numbers, the blocks that both have, and the breakpoints.

    A breakpoint is an adjacency of those blocks in the second genome that the first one
    contradicts. Two record ends in the first contradict nothing.
    """
    genomes = range(blocks.genome_count)
    orders = [order_in(blocks, g) for g in genomes]
    records, reverse = (
        np.ascontiguousarray(blocks.records.T),
        np.ascontiguousarray(blocks.reverse.T),
    )

    def neighbours(genome: int, other: int) -> Array:
        rows = orders[genome][records[other, orders[genome]] != ABSENT]
        return neighbours_along(rows, records[genome], reverse[genome], circular[genome])

    counts = []
    for a in genomes:
        for b in genomes[a + 1 :]:
            first, second = neighbours(a, b), neighbours(b, a)
            open_ends = (first == FREE) & (first[second] == FREE)
            broken = (second != FREE) & (first != second) & ~open_ends
            shared = np.count_nonzero((records[a] != ABSENT) & (records[b] != ABSENT))
            counts.append((a, b, shared, np.count_nonzero(broken) // 2))
    return np.array(counts, np.int64).reshape(-1, 4)
