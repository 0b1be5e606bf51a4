"""Matrices, trees and neighbours of random rows, against the obvious way to find each."""

from itertools import combinations

import numpy as np
import pytest

from chainer_core.genome.intervals import no_bases
from chainer_core.phylogeny import distances
from chainer_core.phylogeny.distances import Matrices, bits_of, lacking, matrices_of
from chainer_core.phylogeny.joining import Tree, neighbour_joining
from chainer_core.phylogeny.neighbours import NONE, neighbours_of
from chainer_core.phylogeny.parsimony import most_parsimonious
from chainer_core.phylogeny.trees import tree_of
from chainer_core.runtime.arrays import true_runs
from chainer_core.variants.sites import Row, variable_sites


def rows_of(letters):
    """Rows of codes, with 4 for none, as their differences from the first."""
    rows = []
    for own in letters:
        positions = np.flatnonzero((own != letters[0]) & (own < 4))
        rows.append(Row(positions, own[positions], true_runs(own == 4), no_bases()))
    return rows


def compared(letters, threads=1):
    rows, size = rows_of(letters), letters.shape[1]
    sites, gaps = variable_sites(rows), lacking(rows, np.array([[0, size]]))
    rows, text = [row.at(sites) for row in rows], letters[0, sites]
    return rows, text, matrices_of(rows, text, gaps, size, threads)


def random_letters(rng, count, size, rate=0.1):
    letters = [rng.integers(4, size=size, dtype=np.uint8)]
    for _ in range(count - 1):
        own = letters[rng.integers(len(letters))].copy()
        changed = np.flatnonzero(rng.random(size) < rate)
        own[changed] = rng.integers(4, size=len(changed))
        letters.append(own)
    letters = np.array(letters)
    for genome, start in zip(rng.integers(1, count, 2 * count), rng.integers(size, size=2 * count)):  # noqa: B905
        letters[genome, start : start + rng.integers(size // 4 + 1)] = 4
    return letters


@pytest.mark.parametrize("seed", range(12))
def test_two_genomes_are_compared_at_the_sites_that_both_have(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    monkeypatch.setattr(distances, "_WINDOW", 100)
    letters = random_letters(rng, rng.integers(2, 40), rng.integers(1, 700))
    both = (letters[:, None] < 4) & (letters < 4)
    snps, sites = compared(letters, 1 + seed % 2)[2]
    assert (sites == both.sum(axis=2)).all()
    assert (snps == (both & (letters[:, None] != letters)).sum(axis=2)).all()


def splits_of(tree, leaves):
    """For each branch, the leaves on the side without leaf 0, and its length."""
    below = [{node} if node < leaves else set() for node in range(len(tree.parents) + 1)]
    for node, parent in enumerate(tree.parents):
        assert node < parent
        below[parent] |= below[node]
    sides = (own if 0 not in own else below[-1] - own for own in below)
    return {frozenset(own): length for own, length in zip(sides, tree.lengths, strict=False)}


def slowly_joined(matrix):
    groups, found = [frozenset([leaf]) for leaf in range(len(matrix))], set()
    everyone = frozenset(range(len(matrix)))
    while len(groups) > 3:
        means = matrix.sum(axis=1) / (len(groups) - 2)
        pairs = combinations(range(len(groups)), 2)
        i, j = min(pairs, key=lambda pair: matrix[pair] - means[pair[0]] - means[pair[1]])
        matrix[i] = matrix[:, i] = (matrix[i] + matrix[j] - matrix[i, j]) / 2
        matrix, groups[i] = np.delete(np.delete(matrix, j, 0), j, 1), groups[i] | groups.pop(j)
        found.add(everyone - groups[i] if 0 in groups[i] else groups[i])
    return found


@pytest.mark.parametrize("count", [4, 5, 9, 30, 90])
def test_neighbour_joining_with_bounds_joins_what_a_full_search_does(count):
    points = np.random.default_rng(count).random((count, 5))
    matrix = np.abs(points[:, None] - points).sum(axis=2)
    splits = splits_of(neighbour_joining(matrix.copy()), count)
    assert {own for own in splits if 1 < len(own) < count - 1} == slowly_joined(matrix)


def fitch(tree, letters):
    """The fewest changes, by Sankoff's costs."""
    costs = np.zeros((len(tree.parents) + 1, letters.shape[1], 4))
    costs[: len(letters)] = np.where(
        (letters[..., None] == range(4)) | (letters[..., None] > 3), 0, 9
    )
    for node, parent in enumerate(tree.parents):
        costs[parent] += np.minimum(costs[node], costs[node].min(axis=1, keepdims=True) + 1)
    return costs[-1].min(axis=1).sum()


def random_tree(rng, count):
    waiting, parents = list(range(count)), [2 * count - 3] * (2 * count - 3)
    for node in range(count, 2 * count - 3):
        for _ in range(2):
            parents[waiting.pop(rng.integers(len(waiting)))] = node
        waiting.append(node)
    return Tree(parents, [0.0] * len(parents))


def interchanges(tree, leaves):
    for node in range(leaves, len(tree.parents)):
        sibling = next(
            n for n, p in enumerate(tree.parents) if p == tree.parents[node] and n != node
        )
        for child in (n for n, parent in enumerate(tree.parents) if parent == node):
            parents = list(tree.parents)
            parents[child], parents[sibling] = parents[sibling], parents[child]
            order = [len(parents)]
            for above in order:
                order += [n for n, parent in enumerate(parents) if parent == above and n >= leaves]
            nodes = [*range(leaves), *order[::-1]]
            yield Tree([nodes.index(parents[n]) for n in nodes[:-1]], tree.lengths)


@pytest.mark.parametrize("seed", range(15))
def test_parsimony_counts_the_fewest_changes_and_no_interchange_saves_one(seed):
    rng = np.random.default_rng(seed)
    count = int(rng.integers(4, 25))
    letters, start = random_letters(rng, count, rng.integers(1, 200)), random_tree(rng, count)
    sets = ~bits_of((letters[:, None] != np.arange(4)[:, None]) & (letters[:, None] < 4))
    tree = most_parsimonious(start, sets.__getitem__, sets.shape[2])
    assert len(splits_of(tree, count)) == 2 * count - 3
    assert sum(tree.lengths) == fitch(tree, letters) <= fitch(start, letters)
    assert min(fitch(other, letters) for other in interchanges(tree, count)) >= sum(tree.lengths)


@pytest.mark.parametrize("count", [2, 3, 8])
def test_a_genome_with_no_site_hangs_far_from_the_root_and_changes_no_branch(count):
    letters = random_letters(np.random.default_rng(count), count, 3000, 0.01)
    alone = tree_of(*compared(letters), range(count))
    tree = tree_of(*compared(np.vstack([letters, letters[0] * 0 + 4])), range(count + 1))
    assert tree.parents[count] == len(tree.parents)
    assert tree.lengths.pop(count) > 2
    assert tree.lengths == alone.lengths


@pytest.mark.filterwarnings("error")
def test_a_reference_without_a_compared_site_leaves_the_others_their_neighbours():
    places, sites = np.array([0, 0, 1, 30]), np.array([0, 1000, 1000, 1000])
    compared = np.minimum.outer(sites, sites)
    snps = np.abs(places[:, None] - places) * (compared > 0)
    assert neighbours_of(Matrices(snps, compared), range(4)).nearest.tolist() == [NONE, 2, 1, 2]


def test_the_nearest_is_by_rate_and_an_outlier_is_in_no_group():
    places = np.array([0, 1, 30, 33, 35, 5000, 0, 0])
    sites = np.array([10**6] * 6 + [100, 0])
    found = neighbours_of(
        Matrices(
            np.abs(places[:, None] - places) * (np.minimum.outer(sites, sites) > 100),
            np.minimum.outer(sites, sites),
        ),
        range(8),
    )
    assert found.nearest.tolist() == [1, 0, 3, 4, 3, 4, 0, NONE]
    assert found.outliers == [5]
    assert [tuple(group) for group in found.groups] == [(0, [6, 0]), (2, [3, 4])]


def test_variable_sites_are_the_same_when_merged_in_slices(monkeypatch):
    monkeypatch.setattr("chainer_core.variants.sites._SLICE", 7)
    letters = random_letters(np.random.default_rng(0), 30, 400, 0.02)
    differs = ((letters != letters[0]) & (letters < 4)).any(axis=0)
    assert variable_sites(rows_of(letters)).tolist() == np.flatnonzero(differs).tolist()
