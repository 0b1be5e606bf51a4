"""The bottom-up traversal of the lcp-interval tree (Algorithm 4.5.2 of the thesis).

A kernel takes the tree as a series of *joins*. Each adds one child to the earlier children of an
interval, once everything below that child has been joined. Two suffixes meet in exactly one join,
whose length is what they share. The kernel's loop is

    join = first_join(walk)
    while join.length:
        ...
        join = next_join(walk, join)

To pass values up the tree, it keeps one in each *slot*. A join finds its left side's value in
`join.slot` and its right side's in the next, except that a single suffix has none yet. It leaves
its own in `join.slot`.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chainer_core.index.lcp import BLOCK, LONG, Lcp, lcp_at
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import inline, kernel

_SLICE = 1 << 16


class Join(NamedTuple):
    length: int  # The interval's lcp-value; 0 when the walk is over.
    low: int  # The left side is the ranks low..middle, and the right side middle..high.
    middle: int
    high: int
    slot: int
    is_last: bool  # The interval is complete.


class Walk(NamedTuple):
    """A traversal of the intervals of at least `min_length` among the ranks first..end."""

    lcp: Lcp
    min_length: int
    first: int
    end: int
    stack: Array  # (slots, 2) scratch: the length and first rank of each open interval


@inline
def _advance(walk: Walk, low: int, rank: int, depth: int) -> Join:
    """Go on from the finished ranks low..rank, with `depth` intervals open to their left."""
    stack = walk.stack
    while True:
        shared = lcp_at(walk.lcp, rank)
        if depth and stack[depth - 1, 0] >= shared:
            length = stack[depth - 1, 0]
            return Join(length, stack[depth - 1, 1], low, rank, depth - 1, length > shared)
        if rank == walk.end:
            return Join(0, low, low, rank, depth, True)
        if shared >= walk.min_length:
            stack[depth, 0], stack[depth, 1] = shared, low
            depth += 1
        low = rank
        rank += 1


@inline
def first_join(walk: Walk) -> Join:
    return _advance(walk, walk.first, walk.first + 1, 0)


@inline
def next_join(walk: Walk, join: Join) -> Join:
    return _advance(walk, join.low, join.high, join.slot)


@kernel
def _next_border(lcp: Lcp, rank: int, min_length: int) -> int:
    while lcp_at(lcp, rank) >= min_length:
        rank += 1
    return rank


def independent_ranges(lcp: Lcp, min_length: int) -> list[tuple[int, int]]:
    """Ranges that tile the ranks and cut no interval of `min_length`, which is at least 1."""
    borders, size = [0], len(lcp.short) - 1
    while borders[-1] < size:
        borders.append(_next_border(lcp, min(borders[-1] + _SLICE, size), min_length))
    return list(pairwise(borders))


def walk_of(lcp: Lcp, min_length: int, ranks: tuple[int, int]) -> Walk:
    """A walk over one of the independent ranges. Lengths rise along its stack, which bounds it."""
    first, end = ranks
    exceptions = lcp.long[lcp.long_before[first // BLOCK] : lcp.long_before[end // BLOCK + 1]]
    slots = min(end - first, int(exceptions.max(initial=LONG))) + 1
    return Walk(lcp, min_length, first, end, np.empty((slots, 2), np.int64))
