"""Bounding a cDNA's matches where it holds a repeat, so that chaining them is bounded too."""

import numpy as np

from chainer_core.fragments.matches import Matches
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.radix import order_by


@kernel
def _mark_longest(starts: Array, lengths: Array, most: int, depths: Array, kept: Array) -> None:
    """The matches are sorted by falling length. Those of one length are judged together."""
    counted = 0
    for row in range(len(starts)):
        while lengths[counted] > lengths[row]:
            for at in range(starts[counted], starts[counted] + lengths[counted] * kept[counted]):
                depths[at] += 1
            counted += 1
        for at in range(starts[row], starts[row] + lengths[row]):
            if depths[at] < most:
                kept[row] = True
                break


def among_longest(matches: Matches, text_length: int, most: int) -> Matches:
    """The matches with a base of the query that fewer than `most` longer matches cover."""
    if len(matches) <= most:
        return matches
    order = order_by(matches.lengths.max() - matches.lengths)
    depths, kept = np.zeros(text_length, np.int32), np.zeros(len(order), bool)
    _mark_longest(matches.positions[order, 1], matches.lengths[order], most, depths, kept)
    return matches.take(np.sort(order[kept]))
