"""Dense stretches, against a search of all segmentations."""

import math

import numpy as np
import pytest

from chainer_core.genome.intervals import holds, union
from chainer_core.variants import marks
from chainer_core.variants.small import Variants
from tests.support import genome_of


def dense(lengths, sites):
    """`sites` are coordinates for each record. Returns whether each SNP is marked."""
    reference = genome_of(*("A" * length for length in lengths))
    snps = np.concatenate([np.unique(own) + at for own, at in zip(sites, reference.offsets)])  # noqa: B905
    borders = np.column_stack([reference.offsets, reference.offsets + lengths]).ravel()
    outside = np.concatenate([[0], borders, [len(reference.codes)]]).reshape(-1, 2)
    spans = np.concatenate([outside, snps[:, None] + (0, 1)]).astype(np.int64)
    order = np.argsort(spans[:, 0])
    offsets = np.append(0, np.cumsum(order >= len(outside)))
    arrays = *spans[order].T.copy(), offsets, np.ones(len(snps), np.uint8)
    bases = marks.dense_bases(Variants(*arrays, len(snps), 0, 0), reference)
    return snps - reference.offsets[0], holds(bases, snps)


def best_segments(snps, length):
    rate = marks.background_rate(np.diff([-1, *snps, length - 1]))
    states = range(1, math.floor(math.log2(0.5 / rate)) + 1)
    opening = math.log(len(snps) * (len(states) + 1) / 1e-4)
    best = [(0.0, [])]
    for j in range(1, len(snps)):
        options = [best[-1]]
        for i, k in ((i, k) for i in range(j) for k in states):
            gain = (j - i) * k * math.log(2) - rate * (2**k - 1) * (snps[j] - snps[i]) - opening
            options.append((best[i][0] + gain, best[i][1] + [(snps[i], snps[j] + 1)] * (k >= 3)))
        best.append(max(options, key=lambda option: option[0]))
    return union(np.array(best[-1][1], np.int64).reshape(-1, 2))


@pytest.mark.parametrize("seed", range(8))
def test_the_dense_stretches_are_those_of_the_best_segmentation(seed):
    rng = np.random.default_rng(seed)
    clusters = [at + rng.integers(10 ** rng.integers(1, 5), size=12) for at in (0, 40_000, 70_000)]
    snps, found = dense([200_000], [np.concatenate([rng.integers(200_000, size=25), *clusters])])
    assert found.any()
    assert (found == holds(best_segments(snps, 200_000), snps)).all()


@pytest.mark.parametrize("rate", [1e-5, 1e-3, 0.02, 0.2])
def test_snps_that_fall_at_random_are_not_dense_however_many(rate):
    rng = np.random.default_rng(1)
    for _ in range(5):
        assert not dense([500_000], [np.flatnonzero(rng.random(500_000) < rate)])[1].any()


def test_an_import_is_dense_with_no_other_snp_and_no_stretch_runs_across_records():
    assert dense([500_000], [np.arange(100_000, 103_000, 100)])[1].all()
    assert not dense([9_000] * 60, [np.array([0, 8_999])] * 3 + [np.array([], int)] * 57)[1].any()
    assert not dense([900_000] * 3, [np.array([0, 1, 899_998, 899_999])] * 3)[1].any()
