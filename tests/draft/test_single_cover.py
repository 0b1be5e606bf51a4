"""The chain along the reference, against the score of every subset of places."""

from itertools import combinations, pairwise

import numpy as np
import pytest

from chainer_core.draft.score import BREAKPOINT, ENTRY, OVERLAP, REACH
from chainer_core.draft.single_cover import Candidates, best_cover


def score_of(places, rows):
    """Both ends of a chain are breakpoints. Each place pays half of the link on either side."""
    spans, overhangs, worths, shares = places
    total = sum(worths[row] - ENTRY * shares[row] for row in rows)
    total -= BREAKPOINT * (shares[rows[0]] + shares[rows[-1]]) / 2 if len(rows) else 0
    for j, i in pairwise(rows):
        if not np.all(spans[j] < spans[i]):
            return -np.inf
        doubled = max(spans[j, 1] - spans[i, 0] - OVERLAP, 0)
        between = max(spans[i, 0] - spans[j, 1], doubled) + overhangs[j, 1] + overhangs[i, 0]
        total -= BREAKPOINT * min(between / REACH, 1) * (shares[i] + shares[j]) / 2
        total -= 2 * doubled * min(worths[row] / np.diff(spans[row])[0] for row in (i, j))
    return total


@pytest.mark.parametrize("seed", range(40))
def test_no_subset_of_places_scores_higher(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(0, 9)
    starts = 100 * rng.integers(0, rng.choice([30, 300]), count)
    lengths = 100 * rng.integers(1, 30, count)
    places = Candidates(
        np.column_stack([starts, starts + lengths]),
        rng.choice([0, 0, 50, 3000], (count, 2)),
        lengths * rng.choice([1, 0.5, 0.01], count),
        np.minimum(2 * rng.random(count), 1),
    )
    subsets = (c for size in range(count + 1) for c in combinations(np.argsort(starts), size))
    best = max(score_of(places, rows) for rows in subsets)
    assert score_of(places, best_cover(places, np.arange(count))) == pytest.approx(best)
