"""All interval arithmetic. Intervals are (n, 2) int64, half-open, and usually text positions.

A *set* of bases is intervals that are sorted, not empty, and neither overlap nor touch.
"""

from typing import NamedTuple

import numpy as np

from chainer_core.genome.alphabet import UNKNOWN
from chainer_core.genome.genome import Genome, Records
from chainer_core.runtime.arrays import Array, concatenated_ranges, offsets_of, true_runs
from chainer_core.runtime.radix import order_by
from chainer_core.runtime.threads import slices

MIN_UNKNOWN_RUN = 10  # Fewer Ns in a row are uncertain bases, not a gap or a masked repeat.
_SLICE = 1 << 18


def no_bases() -> Array:
    return np.empty((0, 2), np.int64)


def covered(intervals: Array, depth: int) -> Array:
    """The set of bases that lie in at least `depth` of any intervals."""
    starts, ends = np.sort(intervals[:, 0]), np.sort(intervals[:, 1])
    # A base is that deep if it lies past the start of rank i + depth - 1 and before end i.
    starts, ends = starts[depth - 1 :], ends[: max(len(ends) - depth + 1, 0)]
    starts, ends = starts[starts < ends], ends[starts < ends]
    apart = np.flatnonzero(starts[1:] > ends[:-1])
    return np.column_stack(
        [np.append(starts[:1], starts[apart + 1]), np.append(ends[apart], ends[-1:])]
    )


def union(intervals: Array) -> Array:
    return covered(intervals, 1)


def total_length(intervals: Array) -> int:
    return int((intervals[:, 1] - intervals[:, 0]).sum())


def without(bases: Array, others: Array) -> Array:
    """The bases of one set that another lacks."""
    rest = np.concatenate([[0], others.ravel(), [np.iinfo(np.int64).max]]).reshape(-1, 2)
    return covered(np.concatenate([bases, rest]), 2)


def holds(bases: Array, positions: Array) -> Array:
    """Whether a set has each position."""
    return np.searchsorted(bases.ravel(), positions, side="right") % 2 == 1


def rank_within(bases: Array, positions: Array) -> Array:
    """How many bases of a set lie before each position."""
    before = offsets_of(bases[:, 1] - bases[:, 0])
    begun = np.searchsorted(bases[:, 0], positions)
    return before[begun] - np.maximum(np.append(0, bases[:, 1])[begun] - positions, 0)


def count_within(bases: Array, intervals: Array) -> Array:
    """How many bases of a set lie in each of any intervals."""
    totals = rank_within(bases, intervals)
    return totals[:, 1] - totals[:, 0]


def kept_apart(intervals: Array, labels: Array) -> Array:
    """The intervals shifted in the order of their labels, so that only like labels can overlap."""
    return intervals + (labels.astype(np.int64) * (intervals.max(initial=0) + 1))[:, None]


def furthest(ends: Array) -> tuple[Array, Array]:
    """For intervals by start: how far each row and those before it reach, and which did first."""
    reach = np.maximum.accumulate(ends)
    advances = np.diff(reach, prepend=0) > 0
    return reach, np.maximum.accumulate(np.where(advances, np.arange(len(ends)), 0))


def piles(intervals: Array, labels: Array) -> tuple[Array, Array]:
    """The order by label and start, and which intervals there overlap no earlier of their label."""
    order = order_by(labels, intervals[:, 0])
    apart = kept_apart(intervals, labels)[order]
    opens = np.ones(len(order), bool)
    opens[1:] = apart[1:, 0] >= np.maximum.accumulate(apart[:-1, 1])
    return order, opens


def union_by_label(intervals: Array, labels: Array) -> tuple[Array, Array]:
    """Each label's overlapping intervals merged, and their labels, by start."""
    order, opens = piles(intervals, labels)
    firsts = order[opens]
    ends = np.maximum.reduceat(intervals[order, 1], np.flatnonzero(opens))
    by_start = np.argsort(intervals[firsts, 0])
    return np.stack([intervals[firsts, 0], ends], axis=1)[by_start], labels[firsts][by_start]


def overlaps(ours: Array, theirs: Array) -> tuple[Array, Array, Array]:
    """Each two rows that share bases, and how many. `theirs` go by start."""
    lows = np.searchsorted(np.maximum.accumulate(theirs[:, 1]), ours[:, 0], side="right")
    highs = np.maximum(np.searchsorted(theirs[:, 0], ours[:, 1]), lows)
    i, j = np.repeat(np.arange(len(ours)), highs - lows), concatenated_ranges(lows, highs)
    bases = np.minimum(ours[i, 1], theirs[j, 1]) - np.maximum(ours[i, 0], theirs[j, 0])
    return i[bases > 0], j[bases > 0], bases[bases > 0]


class Tiles(NamedTuple):
    """Intervals cut into segments. Tiles go interval by interval, and each is in one segment."""

    borders: Array  # Of the segments, ascending.
    rows: Array  # Each tile's interval,
    segments: Array  # and its segment.

    @property
    def intervals(self) -> Array:
        return np.column_stack([self.borders[self.segments], self.borders[self.segments + 1]])


def tiles_of(intervals: Array, cuts: Array | None = None) -> Tiles:
    """Cut any intervals wherever one of them begins or ends, and at further positions."""
    points = intervals.ravel() if cuts is None else np.append(intervals, cuts)
    borders, numbers = np.unique(points, return_inverse=True)
    first, last = numbers[: intervals.size].reshape(-1, 2).T
    rows = np.repeat(np.arange(len(intervals)), last - first)
    return Tiles(borders, rows, concatenated_ranges(first, last))


def all_bases(genome: Records) -> Array:
    return np.column_stack([genome.offsets, genome.offsets + genome.lengths])[genome.lengths > 0]


def unknown_runs(genome: Genome) -> Array:
    """A genome's assembly gaps and hard-masked runs."""
    spans = slices(len(genome.codes), _SLICE)
    parts = [start + true_runs(genome.codes[start:end] == UNKNOWN) for start, end in spans]
    runs = union(np.concatenate(parts))
    return runs[runs[:, 1] - runs[:, 0] >= MIN_UNKNOWN_RUN]
