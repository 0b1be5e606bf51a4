from itertools import pairwise, product

import numpy as np
import pytest

from chainer_core.chaining.tiling import best_tiling
from chainer_core.genome.intervals import tiles_of


def score_of(owners, value_of, cost):
    """Of a row, or None, for each segment."""
    entered = sum(b is not None and a != b for a, b in pairwise([None, *owners]))
    return sum(value_of.get((row, at), 0) for at, row in enumerate(owners)) - cost * entered


@pytest.mark.parametrize("seed", range(40))
def test_no_choice_of_rows_for_the_segments_scores_more(seed):
    rng = np.random.default_rng(seed)
    starts = rng.integers(20, size=4)
    tiles = tiles_of(np.column_stack([starts, starts + rng.integers(1, 15, 4)]))
    values, cost = rng.integers(-3, 9, len(tiles.rows)), int(rng.integers(1, 6))
    value_of = dict(zip(zip(tiles.rows, tiles.segments, strict=True), values, strict=True))
    segments = range(len(tiles.borders) - 1)
    choices = [[None, *(row for row, at in value_of if at == each)] for each in segments]
    owners = [None] * len(segments)
    for row, (start, end) in zip(*best_tiling(tiles, values, cost), strict=True):
        for at in range(*tiles.borders.searchsorted([start, end])):
            assert owners[at] is None and row in choices[at]
            owners[at] = row
    best = max(score_of(each, value_of, cost) for each in product(*choices))
    assert score_of(owners, value_of, cost) == best
