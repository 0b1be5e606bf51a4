import itertools
import weakref

import numpy as np
import pytest

from chainer_core.errors import InputError
from chainer_core.index.enhanced import NO_RANK, EnhancedSuffixArray
from chainer_core.index.interval_tree import Interval
from chainer_core.index.lcp import LONG
from chainer_core.index.matching_statistics import matching_statistics
from chainer_core.index.suffix_array import build_index
from chainer_core.index.widening import widen
from tests.index import oracles
from tests.index.oracles import awkward_records, indexed
from tests.support import genome_of, mutated, random_bases

pytestmark = pytest.mark.usefixtures("small_pieces")


def lcp_values(lcp):
    values = lcp.short.astype(lcp.long.dtype)
    values[lcp.short >= LONG] = lcp.long
    return values


def test_the_tables_of_the_thesis_figure_4_2():
    esa, text = indexed(["ACAAACATAT"])
    first = text.index("A")
    assert (esa.suffixes - first).tolist() == [2, 3, 0, 4, 6, 8, 1, 5, 7, 9]
    assert lcp_values(esa.lcp).tolist() == [0, 2, 1, 3, 1, 2, 0, 2, 0, 1, 0]
    assert oracles.text_of(esa.bwt) == "CA#ACTAAAA"
    assert esa.inverse[first : first + 10].tolist() == [2, 6, 0, 1, 3, 7, 4, 8, 5, 9]


def test_the_tree_of_the_thesis_figure_4_5():
    root = Interval.root(indexed(["ACAAACATAT"])[0])
    assert [(c.label, c.low, c.high) for c in root.children()] == [
        ("A", 0, 6),
        ("CA", 6, 8),
        ("T", 8, 10),
    ]
    assert [child.label for child in root.child("a").children()] == ["AA", "ACA", "AT"]
    assert root.child("A").child("C").suffix_link() == root.child("C")
    assert root.child("C").occurrences() == [("r0", 1), ("r0", 5)]
    assert root.child("G") is root.child("T").child("N") is root.suffix_link() is None


@pytest.mark.parametrize("seed", range(24))
def test_the_tables_equal_their_definitions(seed):
    esa, text = indexed(awkward_records(seed, 900), threads=1 + seed % 2)
    suffixes = esa.suffixes.tolist()
    pairs = itertools.pairwise(suffixes)
    lcp = [0, *(oracles.shared(text, i, j) for i, j in pairs), 0]
    assert lcp_values(esa.lcp).tolist() == lcp
    assert oracles.text_of(esa.bwt) == "".join(text[at - 1] for at in suffixes)
    ranks = {at: rank for rank, at in enumerate(suffixes)}
    assert esa.inverse.tolist() == [ranks.get(at, NO_RANK) for at in range(len(text))]
    rng = np.random.default_rng(seed)
    for rank in rng.integers(len(suffixes), size=60).tolist():
        depth = int(rng.choice([1, 2, 3, 10, LONG + 9]))
        below = np.flatnonzero(np.array(lcp) < depth)
        expected = below[below <= rank].max(), below[below > rank].min()
        assert widen(esa.lcp, esa.minima, rank, depth) == expected


@pytest.mark.parametrize("seed", range(12))
def test_the_tree_is_the_suffix_tree(seed):
    esa, text = indexed(awkward_records(seed, 700 if seed < 4 else 80))
    root = Interval.root(esa)
    nodes, leaves = root.children(), []
    while nodes:
        node = nodes.pop()
        label, children = node.label, node.children()
        assert node.suffix_link().label == label[1:]
        if node.is_leaf:
            leaves.append(int(esa.suffixes[node.low]))
            assert label == oracles.stretch(text, leaves[-1]) and not children
            continue
        assert sorted(esa.suffixes[node.low : node.high]) == oracles.occurrences(text, label)
        assert len(children) > 1 and sum(child.count for child in children) == node.count
        following = [text[esa.suffixes[child.low] + len(label)] for child in children]
        assert all(following.count(base) == (label + base in text) for base in "ACGT")
        assert node.suffix_link() == root or not node.suffix_link().is_leaf
        nodes += children
    assert sorted(leaves) == oracles.bases_of(text)


def test_children_too_wide_for_a_byte_are_found():
    esa, text = indexed([random_bases(np.random.default_rng(0), 20_000)])
    for node in Interval.root(esa).children():
        counts = [len(oracles.occurrences(text, node.label + base)) for base in "ACGT"]
        assert [node.child(base).count for base in "ACGT"] == counts
    assert len(esa.child_table.far) >= 12


@pytest.mark.parametrize("seed", range(24))
def test_matching_statistics_are_the_longest_matches(seed):
    rng = np.random.default_rng(seed)
    records = awkward_records(seed, 1500 if seed % 2 else 100)
    query = mutated(rng, "".join(records), 0.002) + random_bases(rng, 60, "ACGTACGTN")
    esa, text = indexed(records, threads=2)
    found = matching_statistics(esa, genome_of("ACGT", query), record=1)
    assert len(found.lengths) == len(query)
    for at, (length, record, start) in enumerate(zip(*found, strict=True)):
        word, longer = query[at : at + length], (query + "N")[at : at + length + 1]
        assert "N" not in word and (longer[-1] == "N" or longer not in text)
        assert records[record][start : start + length] == word
        assert (record < 0) == (length == 0)


def test_a_query_of_one_letter_follows_suffix_links():
    found = matching_statistics(indexed(["A" * 3000])[0], genome_of("A" * 5000))
    assert found.lengths.tolist() == [3000] * 2000 + list(range(3000, 0, -1))


def test_releasing_the_index_frees_the_memory_of_its_buckets():
    esa = EnhancedSuffixArray(genome_of("ACAAACATAT"))
    buckets = esa.index.buckets
    owner = weakref.ref(buckets if buckets.flags.owndata else buckets.base)
    del buckets
    esa.release("index")
    assert owner() is None


def test_tables_are_built_only_when_needed_and_again_after_release():
    esa, _ = indexed(["ACGTACGT"])
    assert not {"lcp", "bwt", "inverse", "child_table", "minima"} & set(vars(esa))
    buckets = esa.table.buckets
    esa.release("index")
    assert "index" not in vars(esa) and np.array_equal(esa.table.buckets, buckets)


def test_another_genomes_index_is_refused():
    with pytest.raises(InputError, match="not that of"):
        EnhancedSuffixArray(genome_of("ACGT"), build_index(genome_of("ACGA")))
