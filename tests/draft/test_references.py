"""`chainer scaffold --also`."""

import numpy as np
import pytest

import chainer_core as cc
from tests.draft.result import GENOME, Result
from tests.support import chainer, mutated, random_bases, reverse_complement, write_fasta

DRAFT = {f"c{i}": GENOME[5000 * i : 5000 * i + 4900] for i in range(20)}
IN_ORDER = [f"{name}+" for name in DRAFT]


def strain(seed, text=GENOME, divergence=0.01):
    return [mutated(np.random.default_rng(seed), text, divergence)]


def inverted(start, end):
    return GENOME[:start] + reverse_complement(GENOME[start:end]) + GENOME[end:]


REARRANGED = {
    "inversion": inverted(20_000, 60_000),
    "one contig turned": inverted(20_000, 25_000),
    "terminal inversion": inverted(0, 30_000),
    "transposition": GENOME[:10_000]
    + GENOME[50_000:70_000]
    + GENOME[10_000:50_000]
    + GENOME[70_000:],
    "within contigs": inverted(22_000, 60_000),
}


@pytest.mark.parametrize("kind", REARRANGED)
def test_a_rearrangement_of_the_first_reference_alone_causes_no_wrong_join(tmp_path, kind):
    first = strain(1, REARRANGED[kind], 0.002)
    assert Result(tmp_path, first, DRAFT).order() != IN_ORDER
    result = Result(tmp_path, first, DRAFT, also=[strain(2), strain(3)])
    assert result.order() == IN_ORDER
    assert set(result.column("gap_after").values()) == {"100", "."}


def test_each_join_has_its_support(tmp_path):
    result = Result(
        tmp_path, strain(1, REARRANGED["inversion"]), DRAFT, also=[strain(2), strain(3)]
    )
    told = {name: (row["support"], row["supported_by"]) for name, row in result.rows.items()}
    assert told["c2"] == told["c5"] == ("1", "also0,also1,reference")
    assert told["c19"] == (".", ".")
    assert told["c3"][1] == told["c11"][1] == "also0,also1"
    assert float(told["c3"][0]) == pytest.approx(2 / 3, abs=0.02)
    assert sorted(each["joins"] for each in result.summary["references"]) == [17, 19, 19]


@pytest.mark.parametrize(("divergence", "is_followed"), [(0.002, True), (0.03, False)])
def test_of_two_references_the_nearer_wins(tmp_path, divergence, is_followed):
    first = strain(1, REARRANGED["inversion"])
    alone = Result(tmp_path, first, DRAFT).order()
    order = Result(tmp_path, first, DRAFT, also=[strain(2, GENOME, divergence)]).order()
    assert order == (IN_ORDER if is_followed else alone)


def test_a_translocation_of_the_first_reference_leaves_its_names(tmp_path):
    left, right = GENOME[:50_000], GENOME[50_000:]
    first = {"one": left[:40_000] + right[40_000:], "two": right[:40_000] + left[40_000:]}
    result = Result(tmp_path, first, DRAFT, also=[[left, right], [reverse_complement(right), left]])
    assert result.order("one_scaffold") + result.order("two_scaffold") == IN_ORDER


@pytest.mark.parametrize("circular", [False, True])
def test_the_first_reference_says_where_a_circle_starts(tmp_path, circular):
    rotated = GENOME[42_000:] + GENOME[:42_000]
    also = [strain(2, rotated, 0), strain(3, reverse_complement(rotated), 0)]
    result = Result(tmp_path, strain(1), DRAFT, *["--circular"] * circular, also=also)
    assert result.order() == IN_ORDER


def test_contigs_that_only_another_reference_has_are_placed(tmp_path):
    plasmid = random_bases(np.random.default_rng(4), 9000)
    lacking = GENOME[5000:30_000] + GENOME[40_000:]
    draft = {**DRAFT, "p1": plasmid[:4000], "p2": reverse_complement(plasmid[4500:])}
    also = [strain(2, lacking, 0.001), {"chr": strain(3)[0], "plasmid": plasmid}]
    result = Result(tmp_path, strain(1, lacking, 0.001), draft, also=also)
    assert result.order() == IN_ORDER
    assert result.layout("plasmid_scaffold") == ["p1+", "500N", "p2-"]
    row = result.rows["c6"]
    assert [row[key] for key in ("status", "ref_seq", "gap_after")] == ["placed", ".", "100"]
    assert (row["support"], row["supported_by"]) == ("1", "also1")
    files = [tmp_path / f"{name}.fa" for name in ("reference", "draft", "also0", "also1")]
    chainer("scaffold", *files[:2], "--also", files[2], "--also", files[3], "-o", tmp_path / "page")
    assert (tmp_path / "page/report.html").exists()


def test_other_drafts_outvote_the_reference(tmp_path):
    drafts = [
        [text[at : at + 30_000] for at in range(start, 100_000, 30_000)]
        for start, (text,) in ((7000, strain(2)), (12_000, strain(3)))
    ]
    result = Result(tmp_path, strain(1, REARRANGED["inversion"]), DRAFT, "--circular", also=drafts)
    assert result.order() == IN_ORDER


def test_an_element_that_each_reference_has_elsewhere_is_left_out(tmp_path):
    element = random_bases(np.random.default_rng(5), 3000)
    first, *also = (
        strain(at, GENOME[:at] + element + GENOME[at:]) for at in (9950, 39_950, 69_950)
    )
    draft = {**DRAFT, "element": element}
    assert Result(tmp_path, first, draft).rows["element"]["status"] == "placed"
    result = Result(tmp_path, first, draft, also=also)
    assert result.order() == IN_ORDER and result.rows["element"]["status"] == "repeat"


def test_references_that_prefer_different_haplotypes_place_only_one(tmp_path):
    (other,) = strain(6, GENOME, 0.02)
    draft = {"a": GENOME[:30_000], "b": GENOME[31_000:60_000], "c": GENOME[61_000:]}
    draft["twin"] = other[31_000:60_000]
    result = Result(tmp_path, [GENOME], draft, also=[[other], strain(7)])
    assert result.order() == ["a+", "b+", "c+"] and result.rows["twin"]["contained_in"] == "b"


def test_an_unrelated_reference_has_no_vote(tmp_path):
    unrelated = [random_bases(np.random.default_rng(8), 50_000)]
    result = Result(tmp_path, strain(1), DRAFT, also=[unrelated])
    assert (
        result.order() == IN_ORDER
        and "also0, which so has no vote" in result.summary["warnings"][0]
    )
    assert Result(tmp_path, unrelated, DRAFT, also=[{"x": GENOME}]).order("x_scaffold") == IN_ORDER


def test_the_further_references_order_has_no_say(tmp_path):
    first, also = (
        strain(1, GENOME[:10_000]),
        [[inverted(20_000, 60_000)], [inverted(40_000, 80_000)]],
    )
    assert (
        Result(tmp_path, first, DRAFT, also=also).agp
        == Result(tmp_path, first, DRAFT, also=also[::-1]).agp
    )


def test_python_takes_further_references_and_a_limit_for_each_genome(tmp_path):
    also = [write_fasta(tmp_path / "a,b.fa", strain(2)), strain(3)]
    first = strain(1, REARRANGED["inversion"])
    table = cc.scaffold(first, DRAFT, also=also, max_occurrences=(1, 2, 3, 4))["placements.tsv"]
    assert table["start"].tolist() == list(range(0, 100_000, 5000))
