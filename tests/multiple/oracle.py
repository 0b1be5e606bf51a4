"""Slow and obvious versions of the multiple alignment's algorithms."""

from itertools import pairwise, product

import numpy as np


def _choices(side):
    """Each set of runs that may be there: its weight, and its columns."""
    runs = list(pairwise(np.flatnonzero(side.presence)))
    for there in product((True, False), repeat=len(runs)):
        chances = [side.presence[end] for _, end in runs]
        weight = np.prod([p if t else 1 - p for p, t in zip(chances, there, strict=True)])
        if weight:
            kept = (run for run, t in zip(runs, there, strict=True) if t)
            yield weight, [column + 1 for run in kept for column in range(*run)]


def alignments(model, first, second):
    """Every sequence of events: its weight, its pairs, and the cells that it passes."""

    def gap(length):
        return sum(o * e ** (length - 1) for o, e in zip(model.opens, model.extends, strict=True))

    def events(ours, theirs, i, j):
        if (i, j) == (len(ours), len(theirs)):
            yield 1, [], []
        if i < len(ours) and j < len(theirs):
            odds = model.match * first.vectors[ours[i]] @ second.vectors[theirs[j]]
            for weight, pairs, cells in events(ours, theirs, i + 1, j + 1):
                yield odds * weight, [(ours[i], theirs[j]), *pairs], [(i + 1, j + 1), *cells]
        downs = [[(k + 1, j) for k in range(i, end)] for end in range(i + 1, len(ours) + 1)]
        alongs = [[(i, k + 1) for k in range(j, end)] for end in range(j + 1, len(theirs) + 1)]
        for passed in downs + alongs:
            for weight, pairs, cells in events(ours, theirs, *passed[-1]):
                yield gap(len(passed)) * weight, pairs, passed + cells

    for (one, ours), (other, theirs) in product(_choices(first), _choices(second)):
        for weight, pairs, cells in events(ours, theirs, 0, 0):
            yield one * other * weight, pairs, cells


def heaviest_chain(matrix):
    """The best sum of cells that rise in both directions, and those cells."""
    n, m = matrix.shape
    best = np.zeros((n + 1, m + 1))
    for i, j in product(range(n), range(m)):
        best[i + 1, j + 1] = max(best[i, j + 1], best[i + 1, j], best[i, j] + matrix[i, j])
    cells, i, j = [], n, m
    while i and j:
        if best[i, j] == best[i - 1, j]:
            i -= 1
        elif best[i, j] == best[i, j - 1]:
            j -= 1
        else:
            i, j = i - 1, j - 1
            cells.append((i, j))
    return best[n, m], cells[::-1]
