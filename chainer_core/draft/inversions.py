"""Inversions that the draft's own contigs prove.

A *turn* is a step of a contig from one block to the next, on the same record's other strand. One
turn may be a misjoin. Two at the same two points, from opposite sides, hardly are.
"""

from dataclasses import replace

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.draft.places import Places
from chainer_core.fragments.adjacency import order_in
from chainer_core.fragments.fragments import Fragments
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.radix import order_by


def find_inversions(blocks: Fragments) -> Array:
    """(n, 4): the blocks just outside, inside, inside and outside each, from left to right.

    `blocks` are in the reference's order. The two turns are at the same points if what lies
    between them weighs less than each of their four blocks. The shortest inversion comes first.
    """
    along = order_in(blocks, QUERY)
    steps, reverse = np.column_stack([along[:-1], along[1:]]), blocks.reverse[:, QUERY]
    is_turn = np.all(blocks.records[steps[:, 0]] == blocks.records[steps[:, 1]], axis=1)
    turns = steps[is_turn & (reverse[steps[:, 0]] != reverse[steps[:, 1]])]
    # A turn from a forward block joins the right ends of its two blocks, and any other the left.
    lefts, rights = (np.sort(turns[reverse[turns[:, 0]] == side]) for side in (False, True))
    lefts, rights = lefts[order_by(lefts[:, 0])], rights[order_by(rights[:, 0])]
    nearest = np.searchsorted(rights[:, 0], lefts[:, 0], "right")
    is_last = np.diff(nearest, append=len(rights)) > 0
    found = np.stack([lefts[is_last], rights[nearest[is_last]]], axis=2).reshape(-1, 4)
    totals = np.append(0, np.cumsum(blocks.weights))
    between = (totals[found[:, 1::2]] - totals[found[:, ::2] + 1]).sum(axis=1)
    found = found[
        np.all(np.diff(found) >= (1, 0, 1), axis=1)
        & (blocks.records[found[:, 0], REFERENCE] == blocks.records[found[:, 3], REFERENCE])
        & (between < blocks.weights[found].min(axis=1))
    ]
    return found[order_by(found[:, 2] - found[:, 1])]


def inverted(blocks: Places, inversions: Array) -> Places:
    """The same rows, as they would lie in a reference that had the inversions."""
    starts, ends, reverse = blocks.starts.copy(), blocks.ends.copy(), blocks.reverse.copy()
    sides = (
        blocks.ends[inversions[:, ::2], REFERENCE] + blocks.starts[inversions[:, 1::2], REFERENCE]
    )
    firsts, lasts = (
        np.searchsorted(
            blocks.records[:, REFERENCE], blocks.records[inversions[:, 0], REFERENCE], side
        )
        for side in ("left", "right")
    )
    for (low, high), first, last in zip(sides.tolist(), firsts, lasts, strict=True):
        twice_middles = starts[first:last, REFERENCE] + ends[first:last, REFERENCE]
        inside = np.flatnonzero((low < twice_middles) & (twice_middles < high))
        rows, shifts = first + inside, (low + high) // 2 - twice_middles[inside]
        starts[rows, REFERENCE] += shifts
        ends[rows, REFERENCE] += shifts
        reverse[rows, QUERY] ^= True
    return replace(blocks, starts=starts, ends=ends, reverse=reverse)
