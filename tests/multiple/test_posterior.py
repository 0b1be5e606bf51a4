"""The posteriors against enumeration, and the choice of pairs against full dynamic programming."""

from collections import Counter
from itertools import product

import numpy as np
import pytest

from chainer_core.multiple.columns import best_chain
from chainer_core.multiple.posterior import SCRATCH_ROWS, Band, Model, Scratch, Side, posteriors
from chainer_core.runtime.jit import kernel
from tests.multiple.oracle import alignments, heaviest_chain

MODEL = Model(0.9, (0.03, 0.004, 0.0005), (0.4, 0.9, 0.99))
run_posteriors = kernel(posteriors.py_func)


def random_side(rng, size, optional=0.5):
    presence = np.where(rng.random(size + 1) < 0.5, 0, 1.0)
    presence[-1] = 1
    presence *= np.where(rng.random(size + 1) < optional, rng.uniform(0.02, 0.98, size + 1), 1)
    presence[0] = 1
    return Side(rng.random((size + 1, 4)) ** 3 * 2, presence)


def computed(first, second, band=None, model=MODEL):
    n, m = len(first.presence), len(second.presence)
    band = band or Band(np.zeros(n, np.int64), np.full(n, m - 1))
    cells = np.empty((band.highs + 1 - band.lows).sum())
    run_posteriors(
        model, first, second, band, Scratch(np.empty((SCRATCH_ROWS, m + 1)), np.empty(n), cells)
    )
    inside = (band.lows[:, None] <= np.arange(m)) & (np.arange(m) <= band.highs[:, None])
    matrix = np.zeros((n, m))
    matrix[inside] = cells
    return matrix[1:, 1:]


def enumerated(first, second, allowed=lambda cells: True):
    sums, total = Counter(), 0
    for weight, pairs, cells in alignments(MODEL, first, second):
        if allowed(cells):
            total += weight
            sums.update(dict.fromkeys(pairs, weight))
    n, m = len(first.presence), len(second.presence)
    return np.array([[sums[i, j] / total for j in range(1, m)] for i in range(1, n)])


@pytest.mark.parametrize("seed", range(30))
def test_posteriors_are_the_shares_of_all_alignments(seed):
    rng = np.random.default_rng(seed)
    first, second = (random_side(rng, rng.integers(1, 5)) for _ in range(2))
    assert computed(first, second) == pytest.approx(enumerated(first, second), abs=1e-12)


@pytest.mark.parametrize("seed", range(10))
def test_a_band_leaves_out_the_alignments_that_stray_from_it(seed):
    rng = np.random.default_rng(seed)
    first, second = (random_side(rng, 4, optional=0) for _ in range(2))
    rows = np.arange(5)
    band = Band((rows - seed % 2).clip(0), (rows + 1 + seed % 3).clip(max=4))
    expected = enumerated(
        first, second, lambda cells: all(band.lows[i] <= j <= band.highs[i] for i, j in cells)
    )
    assert computed(first, second, band) == pytest.approx(expected, abs=1e-12)


def plain_side(bases, matching):
    vectors = np.eye(4)[np.append(0, bases)]
    presence = np.zeros(len(bases) + 1)
    presence[[0, -1]] = 1
    return Side(vectors * 3.6 + 0.1 if matching else vectors, presence)


def test_long_stretches_neither_overflow_nor_hide_one_another():
    """The first stretch outweighs all else by more than a float holds, until the second ends."""
    rng = np.random.default_rng(0)
    short, long = rng.integers(0, 4, 700), rng.integers(0, 4, 1000)
    matrix = computed(plain_side(np.r_[short, long], True), plain_side(np.r_[long, short], False))
    assert np.isfinite(matrix).all() and matrix.sum(axis=1).max() < 1 + 1e-6
    assert max(matrix.diagonal(-700).sum() / 1000, matrix.diagonal(1000).sum() / 700) > 0.98


@pytest.mark.parametrize("seed", range(20))
def test_the_chosen_pairs_weigh_what_full_dynamic_programming_finds(seed):
    rng = np.random.default_rng(seed)
    near = [(i, j) for i, j in product(range(30), repeat=2) if abs(i - j) <= seed % 5]
    places = np.array([pair for pair in near if rng.random() < 0.4])
    weights = rng.random(len(places))
    chosen = best_chain(places, weights)
    assert (np.diff(places[chosen], axis=0) > 0).all()
    matrix = np.zeros((30, 30))
    matrix[*places.T] = weights
    assert weights[chosen].sum() == pytest.approx(heaviest_chain(matrix)[0])
