"""The optimal chain of places along the reference.

    score(i) = value(i) + max(0, max of score(j) - overlap cost(j, i) over j before i)

Place j is before i if it starts and ends earlier. A base that both have counts for neither, so a
contig earns its place only if over half of it is new. The first OVERLAP bases count once.
"""

import numpy as np

from chainer_core.chaining.recurrence import NONE
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.radix import order_by

OVERLAP = 128  # Neighbours from a de Bruijn graph share up to its k, which is at most 127.


@kernel
def _sweep(spans: Array, densities: Array, scores: Array, before: Array, active: Array) -> None:
    """Turn the values of (n, 2) spans, by start, into scores. `active` is (n,) scratch."""
    passed, passed_score, count = NONE, 0.0, 0
    for i in range(len(spans)):
        kept, best, best_score = 0, NONE, 0.0
        for j in active[:count]:
            shared = spans[j, 1] - spans[i, 0]
            if shared <= 0:
                if scores[j] > passed_score:
                    passed, passed_score = j, scores[j]
                continue
            active[kept], kept = j, kept + 1
            lost = min(densities[i], densities[j]) * (shared + max(shared - OVERLAP, 0))
            is_before = spans[j, 0] < spans[i, 0] and spans[j, 1] < spans[i, 1]
            if is_before and scores[j] - lost > best_score:
                best, best_score = j, scores[j] - lost
        before[i] = best if best_score > passed_score else passed
        scores[i] += max(best_score, passed_score)
        active[kept], count = i, kept + 1


def best_cover(spans: Array, weights: Array, costs: Array) -> Array:
    """The rows of the best chain, in order. Of equal spans with equal values the first wins."""
    rows = np.flatnonzero(weights > costs)
    rows = rows[order_by(spans[rows, 0], spans[rows, 1])]
    spans, scores = spans[rows], (weights - costs)[rows]
    before, active = np.empty((2, len(rows)), np.int64)
    _sweep(spans, weights[rows] / (spans[:, 1] - spans[:, 0]), scores, before, active)
    path, links = [int(np.argmax(scores)) if len(rows) else NONE], before.tolist()
    while path[-1] != NONE:
        path.append(links[path[-1]])
    return rows[np.array(path[-2::-1], np.int64)]
