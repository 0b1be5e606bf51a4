"""`chainer align`, and the alignment that `compare` projects, as users meet them."""

import gzip
from itertools import permutations

import numpy as np
import pytest
from Bio import Align, AlignIO, Phylo, SeqIO

import chainer_core
from benchmarks.descent import Rates, accuracy, simulate
from chainer_core.cli.main import main
from chainer_core.formats.alignments import gfa, maf
from chainer_core.multiple import columns, sections, spelling
from tests import awkward_genomes as awkward
from tests.multiple.checks import aligned, blocks_in, columns_of
from tests.support import (
    chainer,
    data_file,
    files_in,
    mutated,
    random_bases,
    reverse_complement,
    write_fasta,
)

pytestmark = pytest.mark.whole

RNG = np.random.default_rng(7)
PARTS = {letter: random_bases(RNG, 2000) for letter in "ABCDEFGH"}


def spelled(word, rng=None, rate=0.01):
    """A part for each letter. Lower case is the other strand."""
    text = "".join(PARTS.get(c) or reverse_complement(PARTS[c.upper()]) for c in word)
    return mutated(rng, text, rate, rate / 10) if rng else text


def from_words(seed=0, **words):
    rng = np.random.default_rng(seed)
    return {name: [spelled(word, rng) for word in own.split()] for name, own in words.items()}


def shapes(blocks):
    """Each block's genomes, and about how many parts it has.

    Bases that match on both sides of a breakpoint can leave one block of a few columns.
    """
    sizes = [("".join(block), len(next(iter(block.values()))[0])) for block in blocks]
    long = sorted((names, round(size / 2000)) for names, size in sizes if size > 10)
    assert len(sizes) - len(long) <= 1
    return long


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ({"a": "ABC", "b": "ABC", "c": "cba"}, [("abc", 3)]),
        ({"a": "ABCD", "b": "AcbD", "c": "ABCD"}, [("abc", 1), ("abc", 1), ("abc", 2)]),
        ({"a": "ABCD", "b": "CDAB", "c": "DABC"}, [("abc", 1), ("abc", 1), ("abc", 2)]),
        ({"a": "AB", "b": "AB GH", "c": "AB hg"}, [("abc", 2), ("bc", 2)]),
        ({"a": "AB", "b": "AGB", "c": "AGB"}, [("abc", 1), ("abc", 1), ("bc", 1)]),
        ({"a": "AGBC", "b": "ABC", "c": "ABgC"}, [("abc", 1)] * 3 + [("ac", 1)]),
        ({"a": "AGB", "b": "AHB", "c": "AB"}, [("abc", 1), ("abc", 1)]),
        ({"a": "ABCDE", "b": "ABCDE", "c": "ed AB"}, [("abc", 2), ("abc", 3)]),
        ({"a": "AB CD", "b": "A BCD", "c": "ABC D"}, [("abc", 1)] * 4),
    ],
    ids="collinear inverted rotated plasmid island moved replaced draft drafts".split(),  # noqa: SIM905
)
def test_blocks_are_as_long_as_the_rearrangements_allow(tmp_path, words, expected):
    assert shapes(aligned(tmp_path, from_words(**words))) == expected
    assert (tmp_path / "out/aligned.fa").exists() == (
        words["b"] in ("ABC", "AGB", "AHB") and len(words["c"]) < 4
    )


def test_an_island_is_shared_by_lineages_whose_relatives_lack_it(tmp_path):
    rng = np.random.default_rng(0)
    clades = [[spelled(c, rng, 0.02) for c in "ABCDEF"] for _ in range(2)]
    genomes = {
        f"{'xy'[c]}{n}": [mutated(rng, "".join([*own[:3], PARTS["G"] * (n == 0), *own[3:]]), 0.002)]
        for c, own in enumerate(clades)
        for n in range(4)
    }
    assert ("x0y0", 1) in shapes(aligned(tmp_path, genomes))
    tree = Phylo.read(tmp_path / "out/tree.nwk", "newick")
    assert tree.distance("x0", "x3") < 0.006 and 0.035 < tree.distance("x0", "y0") < 0.055


def test_a_circle_opened_near_its_origin_loses_no_part(tmp_path):
    text = spelled("ABCD")
    blocks = aligned(tmp_path, {"a": [text], "b": [text[200:] + text[:200]]}, "--circular")
    assert sorted(len(block["a"][0]) for block in blocks) == [200, 7800]
    assert (tmp_path / "out/graph.gfa").read_text().count("\nL\t") == 2


def test_identical_genomes_are_one_block_and_one_segment(tmp_path):
    (block,) = aligned(tmp_path, {name: [PARTS["A"]] for name in "abcde"})
    assert {row[0] for row in block.values()} == {PARTS["A"]}
    assert (tmp_path / "out/graph.gfa").read_text().count("\nS\t") == 1


def test_viruses_keep_their_ends_and_their_unread_stretches_in_place(tmp_path):
    text = spelled("ABC")
    changed = reverse_complement(text[0]) + text[1:-2] + reverse_complement(text[-2]) + text[-1]
    rows = {
        "a": text,
        "b": changed,
        "c": text[:3000] + "N" * 300 + text[3300:],
        "d": "-" * 40 + text[40:-60] + "-" * 60,
    }
    aligned(tmp_path, {name: [row.replace("-", "")] for name, row in rows.items()})
    assert {r.id: str(r.seq) for r in AlignIO.read(tmp_path / "out/aligned.fa", "fasta")} == rows


@pytest.mark.parametrize("length", [3, 12, 60, 300])
def test_an_insertion_of_a_few_genomes_shares_its_columns(tmp_path, length):
    rng = np.random.default_rng(length)
    inserted = {0: PARTS["G"][:length], 4: PARTS["G"][:length]}
    genomes = {
        f"g{n}": [spelled("A", rng) + "TT" + inserted.get(n, "") + "TT" + spelled("B", rng)]
        for n in range(8)
    }
    (block,) = aligned(tmp_path, genomes)
    assert (
        sum(c[0] == c[4] and c.count("-") == 6 and c[0] != "-" for c in columns_of(block)) == length
    )


def test_unrelated_genomes_give_whole_files_and_a_warning(tmp_path, capsys):
    assert aligned(tmp_path, from_words(a="A", b="B", c="C")) == []
    assert "Warning: b shares none of its bases" in capsys.readouterr().err


@pytest.mark.parametrize(
    "seed", [*range(10), *(pytest.param(n, marks=pytest.mark.slow) for n in range(10, 300))]
)
def test_awkward_genomes_give_true_files(tmp_path, seed):
    rng = np.random.default_rng(seed)
    names = rng.permutation(awkward.ODD_GENOME_NAMES).tolist()
    genomes = dict(zip(names, awkward.awkward_genomes(rng, 2 + seed % 4), strict=False))
    options = ["--mask-lower-case", "--circular", "--keep-case", f"--resolution={1 + seed}"]
    aligned(tmp_path, genomes, *(option for option in options if rng.random() < 0.3))


def rearranged_family(folder, seed, count=6, height=0.05):
    events = {"inversions": 2, "moves": 1, "elements": 2, "islands": 1, "island_bases": 1500}
    return simulate(folder, seed, count, 40_000, Rates(height=height, **events))


@pytest.mark.parametrize(("height", "least"), [(0.002, 0.99), (0.05, 0.97), (0.15, 0.93)])
def test_simulated_descendants_are_aligned_as_they_descend(tmp_path, height, least):
    origins = rearranged_family(tmp_path, 0, height=height)
    results = chainer_core.align(*origins, only="alignment.maf")
    assert accuracy(results.folder / "alignment.maf", origins)["f1"] > least
    assert len(list(Align.parse(results.folder / "alignment.maf", "maf"))) > 3


def test_no_order_thread_or_piece_changes_a_byte(tmp_path, monkeypatch):
    paths = list(rearranged_family(tmp_path, 1, count=4))
    (tmp_path / "twin.fa").write_bytes(paths[0].read_bytes())
    paths.append(tmp_path / "twin.fa")
    first = files_in(chainer_core.align(*paths, output=tmp_path / "first", threads=1).folder)
    for module, name in [(spelling, "_SLICE"), (maf, "_LINES"), (gfa, "_SLICES")]:
        monkeypatch.setattr(module, name, 70)
    monkeypatch.setattr(columns, "_BATCH", 500)
    monkeypatch.setattr(sections, "_CELLS", 500)
    for order in list(permutations(paths))[37::41]:
        chainer_core.align(*order, output=tmp_path / "again", threads=3)
        assert files_in(tmp_path / "again") == first


def test_names_decide_no_column(tmp_path):
    genomes = from_words(a="ABCD", b="AcbD", c="ABCD", d="ABGD")

    def pairs(names):
        blocks = aligned(tmp_path, dict(zip(names, genomes.values(), strict=True)))
        found = set()
        for block in blocks:
            places = {names.index(name): iter(row[2]) for name, row in block.items()}
            for column in columns_of(block):
                own = zip(places.items(), column, strict=True)
                found.add(frozenset((g, next(at)) for (g, at), letter in own if letter != "-"))
        return found

    assert pairs("abcd") == pairs("zxwy")


def test_lower_case_is_kept_on_both_strands_if_asked(tmp_path):
    text = PARTS["A"][:500] + PARTS["A"][500:600].lower() + "rY" + PARTS["A"][602:]
    genomes = {"a": [PARTS["A"]], "b": [text], "c": [reverse_complement(text).replace("Yr", "Ry")]}
    (block,) = aligned(tmp_path, genomes, "--keep-case")
    assert [row[0] for row in block.values()] == [PARTS["A"], text, text]
    (block,) = aligned(tmp_path, genomes)
    assert block["c"][0] == text.upper()


def test_a_second_run_removes_an_aligned_fa_that_no_longer_applies(tmp_path):
    aligned(tmp_path, from_words(a="ABC", b="ABC"))
    assert (tmp_path / "out/aligned.fa").exists()
    aligned(tmp_path, from_words(a="ABC", b="AbC"))
    assert not (tmp_path / "out/aligned.fa").exists()


def test_a_tree_with_other_names_is_refused_with_those_names(tmp_path):
    paths = [write_fasta(tmp_path / f"{name}.fa", [PARTS["A"]]) for name in "abc"]
    (tree := tmp_path / "t.nwk").write_text("((a,a),(b,mouse));")
    told = chainer("align", *paths, "--tree", tree, "-o", tmp_path / "out", ok=False).stderr
    assert "no genome for 'mouse'. It lacks 'c'. It repeats 'a'." in told
    assert "at least two" in chainer("align", paths[0], "-o", tmp_path / "out", ok=False).stderr
    assert not (tmp_path / "out").exists()


def projected(folder, words, *options):
    genomes = {name: {"r": own[0]} for name, own in from_words(**words).items()}
    paths = [str(write_fasta(folder / f"{name}.fa", own)) for name, own in genomes.items()]
    assert not main(["compare", *paths, "-o", str(folder / "out"), "--no-report", *options])
    return blocks_in(folder / "out/alignment.maf", genomes)


def pairs_in(blocks, first, second):
    pairs = set()
    for block in (block for block in blocks if first in block and second in block):
        ours, theirs = iter(block[first][2]), iter(block[second][2])
        for one, other in zip(block[first][0], block[second][0], strict=True):
            pairs.add((None if one == "-" else next(ours), None if other == "-" else next(theirs)))
    return {pair for pair in pairs if None not in pair}


def test_compare_has_the_same_columns_along_its_reference(tmp_path):
    words = {"z": "edcba", "a": "ABCDGE", "b": "ABCDGE", "c": "AbCDE"}
    blocks = projected(tmp_path, words)
    assert all(next(iter(block)) == "z" for block in blocks)
    starts = [block["z"][2][0] for block in blocks]
    assert starts == sorted(starts) and len(pairs_in(blocks, "a", "b")) > 11_900
    whole = aligned(tmp_path, from_words(**words))
    assert all(pairs_in(blocks, "z", name) == pairs_in(whole, "z", name) for name in "abc")


@pytest.mark.parametrize(("mode", "expected"), [("local", [3, 2, 3]), ("global", [3])])
def test_a_region_that_one_genome_lacks_is_a_block_of_the_others(tmp_path, mode, expected):
    blocks = projected(tmp_path, {"r": "ABC", "a": "ABC", "b": "AC"}, "--mode", mode)
    assert [len(block) for block in blocks] == expected
    assert 3950 < chainer_core.Results(tmp_path / "out").summary["core"]["bases"] < 4050


def test_regions_tell_private_sequence_from_what_others_share(tmp_path):
    projected(tmp_path, {"r": "ABF", "a": "AGHB", "b": "AGB"})
    rows = [
        r
        for r in chainer_core.Results(tmp_path / "out")["regions.bed"]
        if r["end"] - r["start"] > 30
    ]
    assert [(r["genome"], r["kind"], r["elsewhere"]) for r in rows if r["kind"] != "common"] == [
        ("r", "unique", "private"),
        ("a", "unique", "shared"),
        ("a", "unique", "private"),
        ("b", "unique", "shared"),
    ]


@pytest.mark.slow
@pytest.mark.parametrize("number", range(6))
def test_nine_simulated_mammals_align_with_an_f1_of_93_percent(tmp_path, number):
    with gzip.open(data_file(f"blanchette/0{number}.mfa.gz"), "rt") as stream:
        rows = {record.id: str(record.seq) for record in SeqIO.parse(stream, "fasta")}
    origins = {
        write_fasta(tmp_path / f"{name}.fa", [row.replace("-", "")]): np.flatnonzero(
            np.array(list(row)) != "-"
        )
        for name, row in rows.items()
    }
    results = chainer_core.align(*origins, only="alignment.maf")
    assert accuracy(results.folder / "alignment.maf", origins)["f1"] >= 0.93


@pytest.mark.parametrize("rate", [0.01, 0.04])
def test_an_island_that_came_twice_to_one_site_aligns_at_any_divergence(tmp_path, rate):
    rng = np.random.default_rng(0)
    clades = [[spelled(word, rng, rate) for word in ("ABC", "DEF")] for _ in range(2)]
    genomes = {
        f"{'xy'[c]}{n}": [mutated(rng, (PARTS["G"] * (n == 0)).join(own), 0.002 * (1 + 3 * n))]
        for c, own in enumerate(clades)
        for n in range(4)
    }
    assert ("x0y0", 1) in shapes(aligned(tmp_path, genomes))
