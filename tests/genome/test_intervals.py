import numpy as np
import pytest

from chainer_core.genome.intervals import (
    count_within,
    covered,
    overlaps,
    union,
    union_by_label,
    unknown_runs,
    without,
)
from tests.support import genome_of


def random_intervals(rng):
    return np.sort(rng.integers(0, 60, (rng.integers(8), 2)), axis=1)


def depths(intervals):
    return np.array([sum(start <= at < end for start, end in intervals) for at in range(60)])


@pytest.mark.parametrize("seed", range(100))
def test_sets_of_intervals_agree_with_counting_each_base(seed):
    rng = np.random.default_rng(seed)
    first, second = random_intervals(rng), random_intervals(rng)
    for depth in (1, 2, 3):
        found = covered(first, depth)
        assert depths(found).tolist() == (depths(first) >= depth).tolist()
        assert np.all(np.diff(found.ravel()) > 0)
    rest = without(union(first), union(second))
    assert depths(rest).tolist() == ((depths(first) > 0) & (depths(second) == 0)).tolist()
    counts = [np.count_nonzero(depths(first)[start:end]) for start, end in second]
    assert count_within(union(first), second).tolist() == counts


@pytest.mark.parametrize("seed", range(50))
def test_overlaps_and_unions_by_label_agree_with_trying_all_pairs(seed):
    rng = np.random.default_rng(seed)
    ours, theirs = random_intervals(rng), np.vstack([random_intervals(rng), [[5, 9]]])
    theirs = theirs[np.argsort(theirs[:, 0])]
    shared = [
        (i, j, len(set(range(*a)) & set(range(*b))))
        for i, a in enumerate(ours)
        for j, b in enumerate(theirs)
    ]
    assert list(zip(*overlaps(ours, theirs), strict=True)) == [each for each in shared if each[2]]
    labels = rng.integers(2, size=len(theirs))
    merged, owners = union_by_label(theirs, labels)
    for label in (0, 1):
        expected = depths(theirs[labels == label]) > 0
        assert np.all(depths(merged[owners == label]) == expected)


@pytest.mark.parametrize("before", range(11))
def test_ten_ns_are_a_run_wherever_they_lie_and_nine_are_not(before):
    genome = genome_of("A" * before + "N" * 10 + "C" + "N" * 9)
    assert (unknown_runs(genome) - genome.offsets[0]).tolist() == [[before, before + 10]]
