"""The corridor: the fragments that may lie on a best global chain of three or more genomes.

A stray match inherits its score from the true chain, at the last point where that precedes it in
every genome. So the priorities along a whole face of a query's range are nearly equal, and a
kd-tree must open every box there. A global chain needs almost none of these scores, though.

A chain of all genomes is also a chain of any two, and those take n log n time. So the best chain of
two genomes through a fragment bounds the best of all, as in Carrillo and Lipman's (1988) multiple
alignment. A fragment is dropped if its bound is below a chain that is known. Each pair of genomes
then bounds what the others left, ever more tightly.

A gap cost that is subadditive makes a chain pay at least the cost from the origin to a fragment
and on to the terminus, less that of the other fragments' own sides. So the bound is the fragment's
entry, weight and exit, plus the *worth* of the others: their weight, plus the cost of their sides.
"""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from chainer_core.chaining import kd_tree, line
from chainer_core.chaining.gaps import UNLIMITED, GapRule, gap_cost
from chainer_core.chaining.ordering import stable_order
from chainer_core.chaining.recurrence import Problem, thread_scratch
from chainer_core.chaining.sweep import sweep
from chainer_core.chaining.traceback import global_paths
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.threads import together

_FEW = 1 << 12  # So many fragments are left to the kd-tree.
_SAMPLE = 16  # The known chain comes from one fragment in so many.
_SLOW = 0.8  # A round over all genomes that leaves this share is the last.
_ROUNDING = 1e-9  # Of the sums' size. A bound must fall short by more.


def suits(problem: Problem) -> bool:
    """The bound needs a subadditive cost and whole fragments. A gap limit leaves it no use."""
    rule = problem.rule
    is_plain = not (problem.overlap or rule.shared) and np.all(rule.limits == UNLIMITED)
    return len(problem.gaps) > 2 and bool(is_plain)


@kernel
def _fill_worths(problem: Problem, worths: Array) -> None:
    for row in range(len(worths)):
        for g in range(len(problem.gaps)):
            problem.gaps[g] = problem.ends[row, g] - problem.starts[row, g]
        worths[row] = max(problem.weights[row] + gap_cost(problem.rule, problem.gaps), 0.0)


def _worth_before(starts: Array, ends: Array, worths: Array) -> Array:
    """For each fragment of two genomes, the most that a chain before it is worth."""
    order, size = stable_order(starts[:, 0]), len(worths)
    free = GapRule(np.zeros(2), 0.0, 0.0, 0.0, np.full(2, UNLIMITED))
    given = starts.take(order, axis=0), ends.take(order, axis=0), worths[order], np.zeros(size)
    sought = np.empty(size), np.empty(size), np.empty(size, np.int32)
    sweep(pair := Problem(*given, free, False, 0.0, *sought, thread_scratch(2)), line)
    before = np.empty(size)
    before[order] = pair.scores - pair.weights
    return before


def _worth_around(starts: Array, ends: Array, worths: Array, threads: int) -> Array:
    steps = [
        lambda: _worth_before(starts, ends, worths),
        lambda: _worth_before(-ends, -starts, worths),
    ]
    return np.add(*together(steps, threads))


def _best_chain(problem: Problem, exits: Array, rows: Array, threads: int) -> tuple[Array, float]:
    sweep(sample := problem.take(rows), kd_tree, threads)
    best = global_paths(sample.steps, sample.scores + exits[rows], np.array([0, len(rows)]))
    return rows[best.members[: best.offsets[1]]], float(best.scores[0])


def _likeliest(problem: Problem, rows: Array, most: int) -> Array:
    """The heaviest rows. Those with the same start, as in a repeat, share their weight."""
    if len(rows) <= most:
        return rows
    _, runs, copies = np.unique(problem.starts[rows, 0], return_inverse=True, return_counts=True)
    return np.sort(rows[np.argpartition(problem.weights[rows] / copies[runs], -most)[-most:]])


def _in_gaps(problem: Problem, rows: Array, path: Array) -> Array:
    """The rows that could join a chain as it is."""
    gaps = np.searchsorted(path, rows)
    for starts, ends in zip(problem.starts.T, problem.ends.T, strict=True):
        fits = np.append(-UNLIMITED, ends[path])[gaps] <= starts[rows]
        fits &= ends[rows] <= np.append(starts[path], UNLIMITED)[gaps]
        rows, gaps = rows[fits], gaps[fits]
    return rows


def _known_score(problem: Problem, exits: Array, rows: Array, threads: int) -> float:
    """The score of a good chain: the best of a sample, and then with its gaps filled."""
    most = len(rows) // _SAMPLE + 1
    path = _best_chain(problem, exits, _likeliest(problem, rows, most), threads)[0]
    filling = _likeliest(problem, _in_gaps(problem, rows, path), most)
    return _best_chain(problem, exits, np.union1d(path, filling), threads)[1]


def _pairs(genomes: list[int]) -> Iterator[tuple[int, int]]:
    """All pairs, without end. Each len(genomes) of them hold every genome."""
    count = len(genomes)
    strides = range(1, count // 2 + 1)
    return cycle((genomes[g], genomes[(g + s) % count]) for s in strides for g in range(count))


def corridor(problem: Problem, exits: Array, threads: int) -> Array:
    """Ascending rows, among which are all that lie on any best chain."""
    rows, worths = np.arange(len(exits)), np.empty(len(exits))
    # Empty sides would leave the order of a pair's sweep in doubt.
    genomes = np.flatnonzero((problem.starts < problem.ends).all(axis=0)).tolist()
    if len(genomes) < 2:
        return rows
    _fill_worths(problem, worths)
    own, pairs, known = problem.entries + problem.weights + exits, _pairs(genomes), -np.inf
    margin = _ROUNDING * (np.abs(own).max() + np.abs(problem.weights).max() + worths.sum())
    before = np.inf
    while _FEW < len(rows) <= _SLOW * before:
        before, known = len(rows), max(known, _known_score(problem, exits, rows, threads))
        for _ in genomes:
            cells = rows[:, None] * len(problem.gaps) + next(pairs)
            sides = problem.starts.take(cells), problem.ends.take(cells)
            bounds = own[rows] + _worth_around(*sides, worths[rows], threads)
            rows = rows[bounds >= known - margin]
    return rows


def sweep_corridor(problem: Problem, exits: Array, threads: int) -> None:
    """Like `sweep`, but only the best chains' rows are sure to get their full scores."""
    rows = corridor(problem, exits, threads)
    sweep(kept := problem.take(rows), kd_tree, threads)
    problem.scores[:], problem.steps[:] = -np.inf, 0
    problem.scores[rows] = kept.scores
    problem.steps[rows] = rows - rows[np.arange(len(rows)) - kept.steps]
