"""Breaking misjoins and merging overlaps."""

import numpy as np
import pytest

from chainer_core.draft.overlaps import SHORTEST, exact_overlap
from tests.draft.result import GENOME, Result, read_fasta
from tests.support import mutated, reverse_complement, run_tool

CHIMERAS = {
    "one": GENOME[:20_000] + reverse_complement(GENOME[70_000:85_000]),
    "two": GENOME[86_000:] + GENOME[21_000:40_000],
    "whole": GENOME[41_000:69_000],
}


def rebuilt_by_ragtag(result):
    run_tool("ragtag_agpcheck.py", agp := result.out / "scaffolds.agp")
    (path := result.out.parent / "rebuilt.fa").write_text(
        run_tool("ragtag_agp2fa.py", agp, result.draft)
    )
    return read_fasta(path)


def test_broken_contigs_spell_their_genome_again(tmp_path):
    result = Result(tmp_path, [GENOME], CHIMERAS, "--break-misjoins")
    assert result.order() == ["one+", "two+", "whole+", "one-", "two+"]
    (scaffold,) = result.fasta.values()
    assert len(scaffold) == pytest.approx(len(GENOME), abs=10)
    assert all(part[10:-10] in GENOME for part in scaffold.split("N"))
    row = result.rows["two"]
    assert row["misjoins"] == row["contig_start"] and abs(int(row["misjoins"]) - 14_000) < 10
    assert (row["length"], row["contig_end"], row["ref_end"]) == ("33000", "33000", "40000")
    assert result.summary["breaks"] == 2 and not result.summary["warnings"]
    assert rebuilt_by_ragtag(result) == result.fasta


def test_a_contig_that_skips_others_is_broken(tmp_path):
    draft = {"leap": GENOME[:30_000] + GENOME[60_000:], "skipped": GENOME[31_000:59_000]}
    assert Result(tmp_path, [GENOME], draft, "--break-misjoins").order() == [
        "leap+",
        "skipped+",
        "leap+",
    ]


def test_a_join_that_one_reference_has_is_not_broken(tmp_path):
    also = [[mutated(np.random.default_rng(1), CHIMERAS["one"], 0.03)], [GENOME]]
    result = Result(tmp_path, [GENOME], CHIMERAS, "--break-misjoins", also=also)
    assert result.rows["one"]["misjoins"] == "." and result.summary["breaks"] == 1
    assert sum(line[5] == "one" for line in result.agp) == 1


def test_a_contig_across_a_circles_origin_is_not_broken(tmp_path):
    draft = {"across": GENOME[80_000:] + GENOME[:20_000], "rest": GENOME[21_000:79_000]}
    result = Result(tmp_path, [GENOME], draft, "--break-misjoins", "--circular")
    assert result.summary["breaks"] == 0


@pytest.mark.parametrize("seed", range(3))
def test_merged_contigs_spell_their_genome_again(tmp_path, seed):
    rng = np.random.default_rng(seed)
    ends = 10_000 * np.arange(1, 11) + rng.choice([20, 55, 127, 2000], 10)
    draft = {f"c{i}": GENOME[10_000 * i : ends[i]] for i in rng.permutation(10)}
    draft = {n: reverse_complement(t) if rng.random() < 0.5 else t for n, t in draft.items()}
    result = Result(tmp_path, [mutated(rng, GENOME, 0.01, 0.001)], draft, "--merge-overlaps")
    assert result.fasta == {"r0_scaffold": GENOME} == rebuilt_by_ragtag(result)
    assert [result.rows[f"c{i}"]["overlap_next"] for i in range(9)] == [
        str(e % 10_000) for e in ends[:9]
    ]


def test_ends_that_differ_or_that_the_reference_keeps_apart_are_not_merged(tmp_path):
    repeat = GENOME[90_000:90_300]
    reference = GENOME[:40_000] + repeat + GENOME[40_000:45_000] + repeat + GENOME[45_000:80_000]
    draft = {
        "a": GENOME[:20_050] + reverse_complement(GENOME[20_050]) + GENOME[20_051:20_100],
        "b": GENOME[20_000:40_000] + repeat,
        "c": repeat + GENOME[45_000:80_000],
    }
    result = Result(tmp_path, [reference], draft, "--merge-overlaps")
    assert result.layout() == ["a+", "100U", "b+", "5000N", "c+"]


def test_the_overlap_nearest_to_the_expected_is_found_in_any_repeat():
    rng, found = np.random.default_rng(0), 0
    for _ in range(500):
        text = np.tile(rng.integers(0, 4, rng.integers(1, 40), np.uint8), 200)[:200]
        text[rng.integers(200)] = rng.integers(4)
        left, right = text[: rng.integers(1, 150)].tobytes(), text[rng.integers(100) :].tobytes()
        expected = int(rng.integers(1, 100))
        fitting = [
            size
            for size in range(min(len(left), len(right)) - 1, SHORTEST - 1, -1)
            if left[-size:] == right[:size] and 2 * abs(size - expected) <= expected
        ]
        wanted = min(fitting, key=lambda size: abs(size - expected), default=0)
        assert exact_overlap(left, right, expected) == wanted
        found += wanted > 0
    assert found > 100
