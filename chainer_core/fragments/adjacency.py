"""Which fragments are neighbours in a genome.

Fragment i has two *extremities*: 2i is its head, where it starts in the reference, and 2i + 1 its
tail. Two extremities that face each other in a genome are an *adjacency* of that genome. One that
two genomes share is *conserved*, and any other is a *breakpoint*.
"""

import numpy as np

from chainer_core.fragments.fragments import ABSENT, Fragments
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.radix import order_by

FREE = -1  # The neighbour of an extremity at a record's end.


def order_in(fragments: Fragments, genome: int) -> Array:
    """The fragments that a genome has, in its order. They must not overlap there."""
    rows = np.flatnonzero(fragments.records[:, genome] != ABSENT)
    return rows[order_by(fragments.records[rows, genome], fragments.starts[rows, genome])]


def neighbours_in(fragments: Fragments, genome: int, circular: Array | None = None) -> Array:
    """Each extremity's neighbour in a genome.

    With `circular`, a flag for each record, the two ends of such a record are neighbours.
    """
    neighbours, rows = np.full(2 * len(fragments), FREE), order_in(fragments, genome)
    lefts, records = 2 * rows + fragments.reverse[rows, genome], fragments.records[rows, genome]
    rights = lefts ^ 1
    before = np.flatnonzero(records[1:] == records[:-1])
    after = before + 1
    if circular is not None:
        firsts = np.flatnonzero(np.diff(records, prepend=-1))
        lasts, closed = np.flatnonzero(np.diff(records, append=-1)), circular[records[firsts]]
        before, after = np.append(before, lasts[closed]), np.append(after, firsts[closed])
    neighbours[rights[before]], neighbours[lefts[after]] = lefts[after], rights[before]
    return neighbours


def extremities_in(fragments: Fragments, genome: int) -> tuple[Array, Array, Array]:
    """Each extremity's record and coordinate, and whether its fragment lies to the right of it."""
    reverse = fragments.reverse[:, genome]
    opens = np.column_stack([~reverse, reverse]).ravel()
    starts, ends = (np.repeat(side[:, genome], 2) for side in (fragments.starts, fragments.ends))
    return np.repeat(fragments.records[:, genome], 2), np.where(opens, starts, ends), opens


def collinear(fragments: Fragments) -> Array:
    """Whether each of fragments in reference order follows the one before it in every genome."""
    follows = np.arange(len(fragments)) > 0
    for genome in range(fragments.genome_count):
        absent = fragments.records[:, genome] == ABSENT
        adjacent = neighbours_in(fragments, genome)[2::2] == np.arange(1, 2 * len(fragments) - 1, 2)
        follows[1:] &= adjacent | (absent[1:] & absent[:-1])
    return follows


def merged(fragments: Fragments, follows: Array) -> Fragments:
    """One fragment for each run of fragments that follow one another, with their total weight."""
    firsts = np.flatnonzero(~follows)
    return Fragments(
        fragments.records[firsts],
        np.minimum.reduceat(fragments.starts, firsts),
        np.maximum.reduceat(fragments.ends, firsts),
        fragments.reverse[firsts],
        np.add.reduceat(fragments.weights, firsts),
    )


def distances(fragments: Fragments) -> Array:
    """(n, k): the bases between each fragment and the one before it, on either strand."""
    starts, ends = fragments.starts, fragments.ends
    between = np.maximum(starts - np.roll(ends, 1, axis=0), np.roll(starts, 1, axis=0) - ends)
    return between.clip(0)
