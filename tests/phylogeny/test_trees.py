"""Quick distances, the two ways to make a tree, and Newick."""

import gzip
from io import BytesIO, StringIO
from itertools import combinations, product

import numpy as np
import pytest
from Bio import Phylo

from chainer_core.errors import InputError
from chainer_core.formats.alignments.newick import read_clades, write_newick
from chainer_core.formats.io.source import LONGEST_TEXT
from chainer_core.phylogeny.clustering import average_linkage
from chainer_core.phylogeny.guide import guide_of
from chainer_core.phylogeny.joining import neighbour_joining
from chainer_core.phylogeny.sketch import contained_distance, quick_distances
from tests.support import genome_of, mutated, random_bases, reverse_complement


@pytest.mark.parametrize("rate", [0, 0.002, 0.03, 0.15])
def test_quick_distances_follow_the_divergence_on_either_strand_whatever_else_is_there(rate):
    rng = np.random.default_rng(0)
    changed = mutated(rng, text := random_bases(rng, 60_000), rate)
    texts = text, changed, reverse_complement(changed), random_bases(rng, 300_000)
    distances = quick_distances(genomes := [genome_of(own) for own in texts])
    assert distances[0, 1] == distances[0, 2] == pytest.approx(-np.log1p(-rate), rel=0.2)
    assert distances[0, 1] == quick_distances(genomes[:2])[0, 1] and distances[0, 3] > 0.4
    assert contained_distance(genome_of(text[:30_000]), genomes[1]) == pytest.approx(rate, rel=0.25)


def groups_of(joins, count):
    groups = [{genome} for genome in range(count)]
    for first, second in joins:
        groups.append(groups[first] | groups[second])
    return groups[count:]


def random_distances(rng, count):
    points = rng.random((count, 3))
    return np.linalg.norm(points[:, None] - points, axis=2)


@pytest.mark.parametrize("seed", range(10))
def test_the_groups_with_the_least_mean_distance_join_first(seed):
    distances = random_distances(np.random.default_rng(seed), count := 2 + seed)
    groups, expected = [{genome} for genome in range(count)], []
    while len(groups) > 1:
        pair = min(
            combinations(groups, 2), key=lambda p: np.mean([distances[k] for k in product(*p)])
        )
        groups = [group for group in groups if group not in pair] + [pair[0] | pair[1]]
        expected.append(groups[-1])
    assert groups_of(average_linkage(distances), count) == expected


def test_a_users_tree_is_followed_and_distances_settle_what_it_leaves_open(tmp_path):
    (path := tmp_path / "t.nwk").write_text("[&R] ((536:1,'a b':2)90:1,\n(c_d,(e),f)x);\n")
    clades = read_clades(path, ["536", "a b", "c d", "e", "f"])
    places = np.array([0, 10, 1, 20, 3.0])
    groups = groups_of(average_linkage(np.abs(places[:, None] - places), clades), 5)
    assert sorted(map(sorted, groups)) == [[0, 1], [0, 1, 2, 3, 4], [2, 3, 4], [2, 4]]


@pytest.mark.parametrize("text", ["", "((a,b);", "(a,b);\n(a,b);", ">a\nACGT\n", "(a:x,b);"])
def test_what_is_no_tree_is_refused(tmp_path, text):
    (path := tmp_path / "t.nwk").write_text(text)
    with pytest.raises(InputError, match=r"t\.nwk"):
        read_clades(path, ["a", "b"])


@pytest.mark.parametrize(
    "saved",
    [
        b"((a:0.1,b:1e-06)100/98.5:0.1,c:0.3);",  # IQ-TREE
        b"(\r\n(\r\na:0.1,\r\nb:-0.0)\r\n:0.1,\r\nc:0.3);\r\n",  # Clustal, on Windows
        b"(('a'[&rate=1,range={0,2}]:1,'b':1)[&&NHX:B=9],c)",
        b"((a.fa.ref:1,b.fna.gz:1)1.00:1,genomes/c.fasta:1);",  # Parsnp, and others that name files
        "((a, b), c);".encode("utf-16"),
        gzip.compress(b"\xef\xbb\xbf((a,b),c);"),
    ],
)
def test_trees_are_read_as_programs_save_them(tmp_path, saved):
    (path := tmp_path / "t.nwk").write_bytes(saved)
    assert read_clades(path, ["a", "b", "c"]) == [[0, 1], [0, 1, 2]]


def test_nexus_and_a_file_past_the_limit_are_named(tmp_path):
    for text, cause in (("#NEXUS\nbegin trees;", "NEXUS"), ("(" * (LONGEST_TEXT + 1), "32 MB")):
        (path := tmp_path / "t.nwk").write_text(text)
        with pytest.raises(InputError, match=cause):
            read_clades(path, ["a", "b"])


def test_a_damaged_tree_is_refused_or_has_each_genome_once(tmp_path):
    rng, path, outcomes = np.random.default_rng(0), tmp_path / "t.nwk", set()
    for _ in range(2000):
        letters = list("((a:1,'b':2)90:1,(c[x],d));")
        for at in rng.integers(len(letters), size=rng.integers(1, 4)):
            letters[at] = rng.choice(["", *"(),;:[]' \n1a"])
        path.write_text("".join(letters))
        try:
            assert sorted(read_clades(path, "abcd")[-1]) == [0, 1, 2, 3]
            outcomes.add("read")
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize("count", range(2, 12))
def test_neighbour_joining_recovers_the_paths_of_any_tree(count):
    rng = np.random.default_rng(count)
    clades = groups_of(average_linkage(random_distances(rng, count)), count)
    distances = np.zeros((count, count))
    for clade in [*clades, *({genome} for genome in range(count))]:
        inside = np.isin(np.arange(count), list(clade))
        distances += rng.random() * (inside[:, None] != inside)
    names = [
        f"{word}{n}"
        for n, word in zip(range(count), ["", "it's (a):", "x_y", "é "] * 3, strict=False)
    ]
    write_newick(stream := BytesIO(), neighbour_joining(distances.copy()), names)
    tree = Phylo.read(StringIO(stream.getvalue().decode()), "newick")
    leaves = {leaf.name: leaf for leaf in tree.get_terminals()}
    found = [[tree.distance(leaves[a], leaves[b]) for a in names] for b in names]
    assert found == pytest.approx(distances, abs=1e-4)


def test_a_subtree_keeps_its_key_in_any_tree_and_comes_before_its_parent():
    small = guide_of("abc", [(0, 1), (3, 2)])
    large = guide_of("dcba", [(3, 2), (0, 1), (4, 5)])
    assert set(small) & set(large) == {small[0]}
    assert set(large[-1].branches) == {node.key for node in large[:-1]}
