"""The optimal chain of places along the reference, under the score of `score`.

Place j can precede i if it starts and ends earlier. Beyond OVERLAP, a base that both have counts
for neither. So a contig earns its place only if over half of it is new, and one of a second
haplotype does not.

This is no problem for `chaining`, whose gap costs neither level off nor depend on the fragments.
"""

from typing import NamedTuple

import numpy as np

from chainer_core.chaining.recurrence import NONE
from chainer_core.draft.score import BREAKPOINT, ENTRY, OVERLAP, REACH
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel


class Candidates(NamedTuple):
    """Places on one line, on which records lie more than REACH apart."""

    spans: Array  # (n, 2) int64
    overhangs: Array  # (n, 2) int64: the contig's bases beyond each end
    worths: Array  # (n,) float64
    shares: Array  # (n,) float64: of each cost, that the contig pays


@kernel
def _sweep(places: Candidates, scores: Array, before: Array, active: Array) -> None:
    """Places go by start. `scores` come in as each place's alone, between two breakpoints.

    They go out as that of the best chain that ends there. `active` is (n,) scratch.
    """
    spans, overhangs, worths, shares = places
    passed, passed_score, count = NONE, 0.0, 0
    for i in range(len(spans)):
        kept, best, best_score = 0, NONE, 0.0
        density = worths[i] / (spans[i, 1] - spans[i, 0])
        for j in active[:count]:
            gap = spans[i, 0] - spans[j, 1]
            if gap >= REACH:
                if scores[j] > passed_score:
                    passed, passed_score = j, scores[j]
                continue
            active[kept], kept = j, kept + 1
            if spans[j, 0] < spans[i, 0] and spans[j, 1] < spans[i, 1]:
                doubled = max(-gap - OVERLAP, 0)
                between = max(gap, 0) + doubled + overhangs[j, 1] + overhangs[i, 0]
                spared = BREAKPOINT * max(1 - between / REACH, 0) * (shares[i] + shares[j]) / 2
                lost = 2 * doubled * min(density, worths[j] / (spans[j, 1] - spans[j, 0]))
                if scores[j] + spared - lost > best_score:
                    best, best_score = j, scores[j] + spared - lost
        before[i] = best if best_score > passed_score else passed
        scores[i] += max(best_score, passed_score)
        active[kept], count = i, kept + 1


def best_cover(places: Candidates, ranks: Array) -> Array:
    """The rows of the best chain, in order. Of equal places, the one of the lowest rank wins."""
    rows = np.lexsort((ranks, places.spans[:, 1], places.spans[:, 0]))
    places = Candidates(*(column[rows] for column in places))
    scores = places.worths - places.shares * (ENTRY + BREAKPOINT)
    before, active = np.empty((2, len(rows)), np.int64)
    _sweep(places, scores, before, active)
    path, links = [int(np.argmax(scores)) if scores.max(initial=0) > 0 else NONE], before.tolist()
    while path[-1] != NONE:
        path.append(links[path[-1]])
    return rows[np.array(path[-2::-1], np.int64)]
