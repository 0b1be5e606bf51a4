from dataclasses import replace
from itertools import pairwise, product
from unittest.mock import patch

import numpy as np
import pytest

from chainer_core.chaining import kd_tree
from chainer_core.chaining.chain import chain, merged
from chainer_core.chaining.sweep import STRUCTURES, sweep
from chainer_core.errors import InputError
from chainer_core.fragments.fragments import Fragments
from chainer_core.settings.chain import ChainSettings
from tests.chaining.oracle import COSTS, Recurrence, fragments_of, members_of, random_fragments


def chained_by(kind, fragments, settings, lengths=None):
    """The chains from one structure, without clusters; from the kd-tree if it does not suit."""

    def solve(problem, groups, threads, exits):
        for first, last in pairwise(groups):
            sweep(problem.part(first, last), kind if kind.suits(problem) else kd_tree)

    with (
        patch("chainer_core.chaining.chain.cluster_borders", lambda problem, groups, _: groups),
        patch("chainer_core.chaining.chain.solve", solve),
    ):
        return chain(fragments, settings, lengths=lengths)


def structures_for(genomes):
    return STRUCTURES.values() if genomes <= 2 else [kd_tree]


def same(a, b):
    return all(map(np.array_equal, vars(a).values(), vars(b).values()))


@pytest.mark.parametrize("genomes", range(1, 7))
@pytest.mark.parametrize("cost", COSTS)
def test_every_structure_gives_the_same_chains_however_they_are_split(cost, genomes):
    rng = np.random.default_rng([genomes, list(COSTS).index(cost)])
    for mode, limit, overlap in product(("local", "global"), (None, 3, 40), (False, True)):
        settings = ChainSettings(
            **COSTS[cost], mode=mode, max_gap=limit, overlap=overlap, branches=True
        )
        fragments = random_fragments(rng, int(rng.integers(1, 900)), genomes, whole=True)
        expected = chain(fragments, settings)
        for kind in structures_for(genomes):
            assert same(chained_by(kind, fragments, settings), expected)


@pytest.mark.parametrize("genomes", range(2, 7))
@pytest.mark.parametrize("cost", COSTS)
def test_chains_equal_the_quadratic_recurrence(cost, genomes):
    rng = np.random.default_rng([genomes, list(COSTS).index(cost)])
    modes = [{}, {"branches": True}, {"mode": "global"}, {"mode": "global", "free_ends": True}]
    for mode, limited, overlap, whole in product(modes, range(3), (False, True), (False, True)):
        limit = [None, int(rng.integers(8)), rng.integers(0, 30, genomes).tolist()][limited]
        settings = ChainSettings(**COSTS[cost], **mode, max_gap=limit, overlap=overlap)
        fragments = random_fragments(rng, int(rng.integers(1, 45)), genomes, whole=whole)
        lengths = [fragments.ends.max() + rng.integers(0, 9, 2) for _ in range(genomes)]
        oracle = Recurrence(fragments, settings, lengths)
        expected = oracle.chains()
        by_trees = [chained_by(k, fragments, settings, lengths) for k in structures_for(genomes)]
        for chains in (chain(fragments, settings, lengths=lengths), *by_trees):
            found = members_of(chains)
            assert chains.weights == pytest.approx([oracle.score_of(path) for path in found])
            assert chains.weights[:1] == pytest.approx([oracle.score_of(p) for p in expected[:1]])
            if whole:
                assert [list(map(oracle.key, path)) for path in found] == [
                    list(map(oracle.key, path)) for path in expected
                ]


def test_no_result_depends_on_threads_parts_or_the_order_of_rows(monkeypatch):
    monkeypatch.setattr("chainer_core.chaining.search._SLICE", 50)
    monkeypatch.setattr("chainer_core.chaining.ordering._SLICE", 70)
    monkeypatch.setattr("chainer_core.chaining.sweep._SLICE", 90)
    rng = np.random.default_rng(5)
    for limit, mode in product((None, 2), ("local", "global")):
        fragments = random_fragments(rng, 3000, 2)
        settings = ChainSettings(mode=mode, max_gap=limit, overlap=True, branches=True, best=300)
        expected = chain(fragments, settings)
        assert same(chain(fragments, settings, threads=3), expected)
        for count in (2, 7):
            parts = [chain(fragments, settings, part=(i, count)) for i in range(count)]
            assert same(merged(parts, settings), expected)
        shuffled = chain(fragments.take(rng.permutation(len(fragments))), settings)
        assert same(replace(shuffled, members=expected.members), expected)


@pytest.mark.parametrize("cost", ["l1", "sop"])
def test_the_scan_gives_a_crowded_cluster_to_a_tree_and_keeps_a_diagonal(cost):
    size, settings = 20_000, ChainSettings(**COSTS[cost], mode="global", free_ends=True)
    for steps, is_crowded in ((range(size), False), (range(size, 0, -1), True)):
        rows = [(9 * i, 9 * i + 8, 9 * j, 9 * j + 8, 50 - i / size) for i, j in enumerate(steps)]
        with patch("chainer_core.chaining.search.sweep", wraps=sweep) as spy:
            chains = chain(fragments_of(*rows), settings)
        assert (spy.called, chains.sizes[0]) == (is_crowded, 1 if is_crowded else size)


@pytest.mark.parametrize("cost", ["l1", "sop"])
def test_positions_far_past_32_bits_give_the_same_chains(cost):
    near = random_fragments(np.random.default_rng(1), 40_000, 2, whole=True, groups=False)
    settings = ChainSettings(**COSTS[cost], overlap=True, min_score=10)
    shift = (1 << 47) * (near.starts[:, :1] > np.median(near.starts))
    expected = chain(
        replace(near, starts=near.starts + (shift >> 24), ends=near.ends + (shift >> 24)), settings
    )
    far = replace(near, starts=near.starts + shift, ends=near.ends + shift)
    for kind in STRUCTURES.values():
        found = chained_by(kind, far, settings)
        assert found.weights.tolist() == expected.weights.tolist()
        assert members_of(found) == members_of(expected)


def test_a_huge_fragment_of_unequal_sides_is_cut_to_the_base():
    unit = 1 << 40
    fragments = fragments_of((0, 2 * unit, 0, 1, 9e15), (unit, 4 * unit, 1, 1 + 7 * unit, 3e15))
    settings = ChainSettings(overlap=True)
    assert chain(fragments, settings).weights[0] == 11e15 - -(-7 * unit // 3)


def test_each_genome_has_its_own_rate():
    fragments = fragments_of((0, 5, 0, 5, 0, 5, 100), (6, 9, 7, 10, 8, 11, 100))
    settings = ChainSettings(gap_cost="linear", rates=(1, 10, 0.5))
    assert chain(fragments, settings).weights.tolist() == [200 - 1 - 20 - 1.5]


def test_a_global_chain_ends_with_the_last_fragment_of_its_record_unless_lengths_are_known():
    fragments = fragments_of((2, 12, 3, 13, 10), (0, 5, 20, 25, 5), reverse=[False, True])
    settings = ChainSettings(mode="global")
    assert chain(fragments, settings).weights.tolist() == [10 - 5 - 12, 5 - 7 - 20]
    lengths = [np.array([12]), np.array([30])]
    assert chain(fragments, settings, lengths=lengths).weights.tolist() == [-12, -27]
    with pytest.raises(InputError, match="beyond the end of its record in genome 2"):
        chain(fragments, settings, lengths=[np.array([12]), np.array([24])])


@pytest.mark.parametrize(
    ("filters", "scores"),
    [
        ({}, [30, 20, 10]),
        ({"min_score": 20}, [30, 20]),
        ({"min_share": 0.7}, [30]),
        ({"min_fragments": 2}, [20]),
        ({"min_span": 9}, [20, 10]),
        ({"best": 1, "min_span": 9}, [20]),
    ],
)
def test_filters(filters, scores):
    fragments = fragments_of(
        (0, 9, 900, 908, 30),
        (100, 105, 500, 505, 10),
        (105, 110, 505, 510, 10),
        (300, 309, 0, 9, 10),
    )
    assert chain(fragments, ChainSettings(**filters)).weights.tolist() == scores


@pytest.mark.parametrize("mode", ["local", "global"])
def test_no_fragments_give_no_chains(mode):
    chains = chain(Fragments.empty(3), ChainSettings(mode=mode, overlap=True))
    assert (len(chains), chains.genome_count) == (0, 3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"weights": np.array([np.nan])}, "finite"),
        ({"weights": np.ones(2)}, "a row for each weight"),
        ({"ends": np.array([[1, 9]])}, "runs from 2 to 1 in genome 1"),
        ({"ends": np.array([[9, 1 << 50]])}, "in genome 2"),
        ({"reverse": np.zeros((1, 3), bool)}, "a column for each genome"),
    ],
)
def test_unsafe_arrays_never_reach_a_kernel(change, message):
    with pytest.raises(InputError, match=message):
        chain(replace(fragments_of((2, 9, 2, 9, 7)), **change), ChainSettings())
