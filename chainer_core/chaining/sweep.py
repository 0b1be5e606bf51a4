"""The line sweep along the first genome, over any range-maximum structure.

A structure is a module with a NamedTuple of arrays, and with `suits`, `build`, `activate`,
`deactivate` and `query`. The sweep is compiled for each, when it is first needed.
"""

import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from chainer_core.chaining import kd_tree, line, range_tree
from chainer_core.chaining.axis import Axis
from chainer_core.chaining.ordering import stable_order
from chainer_core.chaining.recurrence import NONE, Choice, Problem, beats, consider, settle, toll
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.jit import inline, kernel
from chainer_core.runtime.threads import slices, together

STRUCTURES = {"line": line, "range tree": range_tree, "kd-tree": kd_tree}

_SLICE = 1 << 15  # Rows between two chances for Ctrl-C.


def _operation(name: str) -> Callable[..., Any]:
    """A function for kernels that calls `name` in the module of its first argument's type."""

    def operation(*arguments: Any) -> Any:
        raise TypeError(f"Only kernels can call {name}.")

    @overload(operation, strict=False, jit_options={"_nrt": False, "forceinline": True})
    def implementation(structure: Any, *others: Any) -> Any:
        return getattr(sys.modules[structure.instance_class.__module__], name)

    return operation


_activate, _deactivate, _query = map(_operation, ("activate", "deactivate", "query"))


class _Overlaps(NamedTuple):
    """For each genome, the rows in the order of their ends, and which of them end within a row."""

    rows: Array  # (k, n) int32; k is 0 for strict chains
    lows: Array  # (k, n) int32
    highs: Array  # (k, n) int32


def _overlaps(problem: Problem) -> _Overlaps:
    size, genomes = problem.starts.shape
    found = _Overlaps(*np.empty((3, genomes * problem.overlap, size), np.int32))
    for g in range(len(found.rows)):
        axis = Axis(problem.starts[:, g], problem.ends[:, g])
        found.rows[g], found.lows[g], found.highs[g] = axis.rows, axis.ended, axis.places
    return found


@inline
def _query_overlaps(overlaps: _Overlaps, problem: Problem, row: int, choice: Choice) -> Choice:
    least = toll(problem, row)
    for g in range(len(overlaps.rows)):
        for place in range(overlaps.lows[g, row], overlaps.highs[g, row]):
            before = wide(overlaps.rows[g, place])
            if before < row and beats(problem.priorities[before] - least, before, choice):
                choice = consider(problem, before, row, choice)
    return choice


@kernel
def _sweep(
    problem: Problem,
    structure: Any,
    overlaps: _Overlaps,
    by_end: Array,
    rows: tuple[int, int],
    passed: tuple[int, int],
) -> tuple[int, int]:
    """Score a range of rows. Takes and returns how much of `by_end` was activated and expired."""
    activated, expired = passed
    for row in range(*rows):
        position = problem.starts[row, 0]
        while by_end[activated] < row and problem.ends[by_end[activated], 0] <= position:
            _activate(structure, problem, by_end[activated])
            activated += 1
        while problem.ends[by_end[expired], 0] < position - problem.rule.limits[0]:
            _deactivate(structure, problem, by_end[expired])
            expired += 1
        choice = _query(structure, problem, row, Choice(problem.entries[row], NONE))
        settle(problem, row, _query_overlaps(overlaps, problem, row, choice))
    return activated, expired


def sweep(problem: Problem, kind: ModuleType, threads: int = 1) -> None:
    """Fill in the scores and predecessors of one cluster."""
    steps: list[Callable[[], Any]] = [
        lambda: kind.build(problem),
        lambda: stable_order(problem.ends[:, 0]),
        lambda: _overlaps(problem),
    ]
    (structure, by_end, overlaps), passed = together(steps, threads), (0, 0)
    for rows in slices(len(by_end), _SLICE):
        passed = _sweep(problem, structure, overlaps, by_end, rows, passed)
