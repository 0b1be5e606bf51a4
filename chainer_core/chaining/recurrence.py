"""The recurrence that every search structure solves:

    score(i) = weight(i) + max(entry(i), max of score(j) - link cost(j, i) over j before i)

A fragment takes a predecessor only if that beats its entry. Of equally good predecessors it takes
the last in the sweep's order. The structures differ only in which j they need not look at.
"""

from typing import NamedTuple

import numpy as np

from chainer_core.chaining.gaps import GapRule, gap_cost, linear_cost
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.jit import helper, inline

NONE = -1


class Problem(NamedTuple):
    """Fragments in the sweep's order, with coordinates that rise along a chain in every genome."""

    starts: Array  # (n, k) int64
    ends: Array  # (n, k) int64
    weights: Array  # (n,) float64
    entries: Array  # (n,) float64: 0, or minus the cost of the gap from the origin
    rule: GapRule
    overlap: bool
    slack: float  # The most that a link can gain by cutting a fragment of negative weight.
    # What the search fills in:
    scores: Array  # (n,) float64: of the best chain that ends in each fragment
    priorities: Array  # (n,) float64: the score plus the linear cost of the fragment's end
    steps: Array  # (n,) int32: how many rows back the predecessor is, or 0
    gaps: Array  # (k,) int64: scratch space, which threads must not share

    def part(self, first: int, last: int) -> "Problem":
        """A view of these rows, for one thread."""
        return self.take(slice(first, last))

    def take(self, rows: Array | slice) -> "Problem":
        """The problem of these rows alone, which must ascend."""
        columns = ("starts", "ends", "weights", "entries", "scores", "priorities", "steps")
        taken = {name: getattr(self, name)[rows] for name in columns}
        return self._replace(gaps=thread_scratch(len(self.gaps)), **taken)


class Choice(NamedTuple):
    """The best predecessor so far, and what it adds to the fragment's weight."""

    value: float
    row: int


def thread_scratch(size: int) -> Array:
    """A few integers, padded so that no other thread's share their cache line."""
    return np.empty(size + 32, np.int64)[16:-16]


@inline
def beats(value: float, row: int, choice: Choice) -> bool:
    return value > choice.value or (value == choice.value and NONE < choice.row < row)


@helper
def _scaled_up(length: int, part: int, whole: int) -> int:
    """length * part / whole, rounded up. The products may wrap, but their difference is small."""
    guess = wide(length * (part / whole))
    return guess - (guess * whole - length * part) // whole


@inline
def consider(problem: Problem, before: int, row: int, choice: Choice) -> Choice:
    """The better of `choice` and the link from `before` to `row`, if that link is allowed."""
    starts, ends, gaps = problem.starts, problem.ends, problem.gaps
    shared, side = 0, 1  # The largest overlapped share of a side is shared / side.
    for g in range(len(gaps)):
        gap = gaps[g] = starts[row, g] - ends[before, g]
        if gap > problem.rule.limits[g]:
            return choice
        if gap < 0:
            is_ahead = starts[before, g] < starts[row, g] and ends[before, g] < ends[row, g]
            if not (problem.overlap and is_ahead):
                return choice
            length = ends[row, g] - starts[row, g]
            if float(-gap) * side > float(shared) * length:
                shared, side = -gap, length
    value = problem.scores[before]
    if shared:
        value -= problem.weights[row] * shared / side
        for g in range(len(gaps)):
            length = ends[row, g] - starts[row, g]
            gaps[g] += shared if length == side else _scaled_up(length, shared, side)
            if gaps[g] > problem.rule.limits[g]:
                return choice
    value -= gap_cost(problem.rule, gaps)
    return Choice(value, before) if beats(value, before, choice) else choice


@inline
def toll(problem: Problem, row: int) -> float:
    """No link into `row` is worth more than its predecessor's priority less this."""
    return linear_cost(problem.rule, problem.starts, row) - problem.slack


@inline
def settle(problem: Problem, row: int, choice: Choice) -> None:
    score = problem.scores[row] = problem.weights[row] + choice.value
    problem.priorities[row] = score + linear_cost(problem.rule, problem.ends, row)
    problem.steps[row] = 0 if choice.row == NONE else row - choice.row
