"""Solving the recurrence: which structure takes which cluster, and on which thread."""

from itertools import pairwise

import numpy as np

from chainer_core.chaining import corridor
from chainer_core.chaining.recurrence import Problem
from chainer_core.chaining.scan import scan
from chainer_core.chaining.sweep import STRUCTURES, sweep
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.threads import thread_map

_SLICE = 1 << 16  # Rows of small clusters that one thread takes at a time.

# The steps of the scan that take as long as each structure takes for a fragment.
_ALLOWANCES = {"line": 100, "range tree": 600, "kd-tree": 400}


def solve(problem: Problem, borders: Array, threads: int, exits: Array | None = None) -> None:
    """Fill in the scores and predecessors of the clusters between these borders.

    The scan tries each cluster first. Its allowance is linear, so the tree's bound holds.
    With the `exits` of global chains, only the rows of each cluster's best chain need be right.
    """
    name = next(name for name, kind in STRUCTURES.items() if kind.suits(problem))

    def solve_slice(bounds: tuple[int, int]) -> None:
        inner = borders[bounds[0] : bounds[1] + 1]
        solved = scan(problem.part(inner[0], inner[-1]), inner - inner[0], _ALLOWANCES[name])
        for cluster in np.flatnonzero(~solved):
            first, last = inner[cluster : cluster + 2]
            # A cluster with most of the rows leaves the other threads idle.
            part, own = (
                problem.part(first, last),
                threads if 2 * (last - first) > borders[-1] else 1,
            )
            if exits is not None and corridor.suits(problem):
                corridor.sweep_corridor(part, exits[first:last], own)
            else:
                sweep(part, STRUCTURES[name], own)

    marks = np.searchsorted(borders, [*range(0, borders[-1], _SLICE), borders[-1]])
    list(thread_map(solve_slice, list(pairwise(sorted(set(marks)))), threads, "Chaining"))
