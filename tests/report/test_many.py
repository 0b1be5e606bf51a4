"""The tree, the growth of a pangenome, and what the pages of many genomes hold."""

import io
import json
from itertools import combinations

import numpy as np
import pytest
from Bio import Phylo

from chainer_core.formats.alignments.newick import write_newick
from chainer_core.phylogeny.joining import Tree
from chainer_core.report.letters import columns_held
from chainer_core.report.pangenome import growth_of
from chainer_core.report.ribbons import arrangements, commonest
from chainer_core.report.tree import rooted
from tests.report import cases
from tests.report.browser import data_of, listed_in, texts_in
from tests.support import files_in


def random_newick(rng, names, is_ladder=False):
    count = len(names)
    parents, free = [0] * (2 * count - 2), list(range(count))
    for node in range(count, 2 * count - 1):
        for _ in range(2):
            parents[free.pop(-1 if is_ladder else rng.integers(len(free)))] = node
        free.append(node)
    lengths = rng.integers(0, 9, len(parents)) / 8
    write_newick(stream := io.BytesIO(), Tree(parents, lengths.tolist()), names)
    return stream.getvalue().decode()


def path_length(tree, first, second):
    def ancestors(node):
        return {node} | (ancestors(tree.parents[node]) if node in tree.parents else set())

    fork = max(tree.depths[node] for node in ancestors(first) & ancestors(second))
    return tree.depths[first] + tree.depths[second] - 2 * fork


@pytest.mark.parametrize("count", [2, 3, 4, 9, 20])
@pytest.mark.parametrize("seed", range(3))
def test_rooting_keeps_every_distance_and_halves_the_longest(count, seed):
    names = ["it's (a):1,b;", "7", *(f"g {n}" for n in range(count - 2))]
    newick = random_newick(np.random.default_rng(seed), names)
    tree, oracle = rooted(newick, names), Phylo.read(io.StringIO(newick), "newick")
    leaves = {leaf.name: leaf for leaf in oracle.get_terminals()}
    pairs = list(combinations(range(count), 2))
    expected = [oracle.distance(leaves[names[a]], leaves[names[b]]) for a, b in pairs]
    assert [path_length(tree, *pair) for pair in pairs] == pytest.approx(expected)
    assert sorted(tree.order) == list(range(count))
    assert tree.branches(tree.order).depth == pytest.approx(max(expected) / 2)


def test_no_branches_cross_even_without_some_genomes():
    names = [f"g{n}" for n in range(30)]
    tree = rooted(random_newick(np.random.default_rng(0), names), names)
    rows = [genome for genome in tree.order if genome % 3]
    lines = tree.branches(rows).lines
    level, upright = lines[lines[:, 2] == lines[:, 3]], lines[lines[:, 2] != lines[:, 3]]
    assert {row + 0.5 for row in range(20)} <= set(level[:, 2])
    for depth, _, low, high in upright:
        assert not any(left < depth < right and low < y < high for left, right, y, _ in level)


def test_a_tree_as_deep_as_it_has_genomes_is_read():
    names = [f"g{n}" for n in range(3000)]
    assert len(rooted(random_newick(np.random.default_rng(0), names, True), names).order) == 3000


@pytest.mark.parametrize("genomes", [2, 3, 6])
def test_growth_is_the_mean_over_all_sets_of_genomes(genomes):
    has = np.random.default_rng(genomes).random((500, genomes)) < 0.7
    pangenome, core = growth_of(np.bincount(has.sum(axis=1), minlength=genomes + 1))
    for size in range(1, genomes + 1):
        sets = [has[:, own] for own in combinations(range(genomes), size)]
        means = [np.mean([how(each, axis=1).sum() for each in sets]) for how in (np.any, np.all)]
        assert [pangenome[size - 1], core[size - 1]] == pytest.approx(means, abs=0.5)


def test_short_blocks_are_held_whole_and_long_ones_share_the_rest(monkeypatch):
    monkeypatch.setattr("chainer_core.report.letters._MOST_COLUMNS", 1000)
    assert columns_held(np.array([100, 5000, 900]), np.array([2, 2, 2])) == 450
    assert columns_held(np.array([100, 300]), np.array([2, 2])) == 300


def test_genomes_whose_blocks_lie_alike_share_a_row():
    usual, inverted = [[0, 10], [10, 20]], [[0, 10], [20, 10]]
    shifted, moved, lacking = [[5, 14], [14, 30]], [[10, 20], [0, 10]], [[0, 10], [0, 0]]
    places = np.array([usual, inverted, shifted, moved, lacking, *[inverted] * 4])
    assert arrangements(places, range(9)) == [[0, 2], [1, 5, 6, 7, 8], [3], [4]]
    kept = commonest([*([n] for n in range(1, 40)), [0], [40, 41]])
    assert len(kept) == 24 and kept[-2:] == [[0], [40, 41]]


def test_an_alignment_has_each_figure_twice_and_its_curves_end_at_the_summary(result_of):
    folder = result_of("align", cases.outbreak)
    figures = {
        f"figures/{n}.{s}" for n in ("distances", "presence", "growth") for s in ("svg", "png")
    }
    assert figures <= set(files_in(folder)) and figures <= set(listed_in(folder))
    for name in ("distances", "presence"):
        assert {*cases.CLADES[0], *cases.CLADES[1]} <= set(texts_in(folder / f"figures/{name}.svg"))
    summary, data = (
        json.loads((folder / "summary.json").read_text()),
        data_of(folder / "report.html"),
    )
    assert [data["growth"][key][-1] for key in ("core", "pangenome")] == [
        summary["core"],
        summary["pangenome"],
    ]


def test_a_figure_that_would_show_nothing_is_left_out(result_of):
    aligned, compared = (
        result_of(each, cases.clones, "--compress") for each in ("align", "compare")
    )
    for folder, names in ((aligned, ("presence", "growth")), (compared, ("structural",))):
        files = {*files_in(folder), *listed_in(folder)}
        assert "figures/distances.png" in files
        assert not any(f"figures/{name}" in file for name in names for file in files)
    assert data_of(aligned / "report.html")["growth"] is None
    assert data_of(compared / "report.html")["blocks"] is None
    headline = json.loads((compared / "summary.json").read_text())["headline"]
    assert "100.0% of a lies in 1 synteny block, which all genomes have." in headline
    assert "No genome has a rearrangement." in headline


def test_identical_genomes_get_no_heat_map(tmp_path):
    first, second, *_ = cases.odd(tmp_path)
    folder = cases.run("align", first, second, first, folder=tmp_path / "out")
    assert data_of(folder / "report.html")["kinship"] is None
    assert not (folder / "figures/distances.svg").exists()


def test_the_nearest_on_the_page_are_those_of_the_summary(result_of):
    folder = result_of("compare", cases.outbreak)
    rows = data_of(folder / "report.html")["kinship"]["nearest"]["rows"]
    keys = ("genome", "snps", "compared")
    shown = {name: dict(zip(keys, rest, strict=False)) for name, *rest in rows}
    assert shown == json.loads((folder / "summary.json").read_text())["nearest"]


def test_every_gene_stays_on_a_page_that_has_too_many_rows(tmp_path, monkeypatch):
    monkeypatch.setattr("chainer_core.report.tables.MOST_NAMED", 6)
    reference, genome, *annotation = cases.annotated(tmp_path)
    (twin := tmp_path / "twin.fa").write_bytes(genome.read_bytes())
    folder = cases.run("lift", reference, genome, twin, *annotation, folder=tmp_path / "out")
    rows = data_of(folder / "report.html")["genes"]["rows"]
    assert [row[1] for row in rows] == ["g4", "g4", "g3", "g3", "g2", "g1"]
    assert rows[-1][2:4] == ["2 genomes", "identical"]
