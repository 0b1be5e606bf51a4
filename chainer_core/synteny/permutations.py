"""Each genome as a signed order of blocks, and the breakpoints between such orders."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chainer_core.fragments.adjacency import FREE, order_in
from chainer_core.fragments.fragments import ABSENT, Fragments
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.jit import helper, kernel


def signed_order(blocks: Fragments, genome: int) -> tuple[Array, Array]:
    """The record and the signed number, from 1, of each of a genome's blocks, in its order."""
    rows = order_in(blocks, genome)
    return blocks.records[rows, genome], np.where(blocks.reverse[rows, genome], -1, 1) * (rows + 1)


class _Orders(NamedTuple):
    """Genome g has the blocks rows[borders[g]:borders[g + 1]]. The rest is (genomes, blocks)."""

    rows: Array
    borders: Array
    records: Array
    reverse: Array
    circular: Array


@helper
def _link(orders: _Orders, genome: int, other: int, neighbours: Array) -> int:
    """Find each extremity's neighbour among the blocks that the other has too, and count those."""
    first = last = FREE
    count = 0
    neighbours[:] = FREE
    for row in orders.rows[orders.borders[genome] : orders.borders[genome + 1]]:
        if orders.records[other, row] == ABSENT:
            continue
        left = 2 * row + orders.reverse[genome, row]
        if count and orders.records[genome, row] == orders.records[genome, last // 2]:
            neighbours[left], neighbours[last] = last, left
        else:
            first = left
        last, count = left ^ 1, count + 1
        if orders.circular[genome, row]:  # The record's next block, if any, opens the ring again.
            neighbours[first], neighbours[last] = last, first
    return count


@kernel
def _count(orders: _Orders, a: int, first: Array, second: Array, out: Array) -> None:
    """Fill a row for genome a and each later one."""
    for row in range(len(out)):
        b, broken = a + 1 + row, 0
        shared = _link(orders, a, b, first)
        _link(orders, b, a, second)
        for end, faced in enumerate(second):
            if faced != FREE and faced != first[end]:
                broken += first[end] != FREE or first[faced] != FREE
        out[row, 0], out[row, 1], out[row, 2], out[row, 3] = a, b, shared, broken // 2


def count_breakpoints(blocks: Fragments, circular: Sequence[Array]) -> Array:
    """A row for each two genomes: their numbers, the blocks that both have, and the breakpoints.

    A breakpoint is an adjacency of those blocks in the second genome that the first one
    contradicts. Two record ends in the first contradict nothing.
    """
    count = blocks.genome_count
    rows = [order_in(blocks, genome) for genome in range(count)]
    records, reverse = (np.ascontiguousarray(each.T) for each in (blocks.records, blocks.reverse))
    rings = np.array([own[at] for own, at in zip(circular, records, strict=True)])
    borders = offsets_of([len(own) for own in rows])
    orders = _Orders(np.concatenate(rows), borders, records, reverse, rings)
    counts = np.empty((count * (count - 1) // 2, 4), np.int32)
    first, second = np.empty((2, 2 * len(blocks)), np.int64)
    for a, own in enumerate(np.split(counts, np.cumsum(range(count - 1, 1, -1)))):
        _count(orders, a, first, second, own)
    return counts
