"""`chainer scaffold`, from sequences to its files."""

import json
from collections import Counter

import numpy as np
import pytest

from chainer_core.cli.main import main
from tests.draft.result import GENOME, Result, read_fasta
from tests.support import (
    EXAMPLES,
    mutated,
    random_bases,
    reverse_complement,
    rows_of,
    run_tool,
)


@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_shuffled_contigs_spell_their_genome_again(tmp_path, seed, circular):
    rng = np.random.default_rng(seed)
    genome = GENOME[70_000:] + GENOME[:70_000] if circular else GENOME
    starts = 4000 * np.arange(25) + rng.integers(1, 1000, 25)
    ends = starts + rng.integers(2500, 3000, 25)
    draft = {f"c{i}": genome[starts[i] : ends[i]] for i in rng.permutation(25)}
    draft = {n: reverse_complement(t) if rng.random() < 0.5 else t for n, t in draft.items()}
    (scaffold,) = Result(tmp_path, [GENOME], draft, *["--circular"] * circular).fasta.values()
    masked = ["N"] * len(genome)
    for start, end in zip(starts, ends, strict=True):
        masked[start:end] = genome[start:end]
    masked = "".join(masked)
    assert scaffold in masked * 2 if circular else scaffold == masked.strip("N")
    assert len(scaffold.replace("N", "")) == (ends - starts).sum()


def test_each_unplaced_contig_has_its_reason(tmp_path):
    rng = np.random.default_rng(1)
    reference = GENOME[:90_000] + GENOME[50_000:52_000]
    draft = {
        "first": mutated(rng, GENOME[:20_000], 0.05),
        "second": GENOME[21_000:40_000],
        "foreign": random_bases(rng, 3000),
        "repeat": GENOME[50_200:51_800],
        "patchwork": "".join(GENOME[at : at + 700] for at in range(88_000, 55_000, -5000)),
        "inner": reverse_complement(GENOME[25_000:28_000]),
        "blank": "N" * 500,
        "empty": "",
    }
    result = Result(tmp_path, [reference], draft)
    assert list(result.column("status").values()) == [
        *(
            "placed",
            "placed",
            "no_match",
            "repeat",
            "dispersed",
            "contained",
            "no_match",
            "no_match",
        )
    ]
    assert result.rows["inner"]["contained_in"] == "second"
    assert (result.rows["second"]["coverage"], result.rows["second"]["confidence"]) == ("1", "1")
    assert result.rows["repeat"]["confidence"] == "0"
    assert result.layout() == ["first+", "1000N", "second+"]


def test_gaps_are_estimated_only_where_the_reference_supports_them(tmp_path):
    island = random_bases(np.random.default_rng(2), 3000)
    draft = {
        "a": GENOME[:10_000],
        "b": reverse_complement(GENOME[9700:20_000]),
        "c": GENOME[20_000:30_000] + island,
        "d": GENOME[40_000:50_000],
        "e": GENOME[56_000:60_000],
        "f": GENOME[65_000:70_000],
    }
    result = Result(tmp_path, [GENOME], draft, "--max-gap-estimate", "5000")
    assert result.layout() == [
        "a+",
        "100U",
        "b-",
        "100U",
        "c+",
        "100U",
        "d+",
        "100U",
        "e+",
        "5000N",
        "f+",
    ]
    assert list(result.column("overlap_next").values()) == ["300", *"....."]
    assert list(result.column("gap_after").values()) == [*"....", "5000", "."]


def test_a_circle_is_opened_at_its_widest_gap(tmp_path):
    draft = {"after": GENOME[300:20_000], "before": GENOME[80_000:99_500]}
    assert Result(tmp_path, [GENOME], draft).layout() == ["after+", "60000N", "before+"]
    assert Result(tmp_path, [GENOME], draft, "--circular").layout() == ["before+", "800N", "after+"]


def test_a_contig_across_the_origin_is_whole_only_on_a_circle(tmp_path):
    draft = {"a": GENOME[9000:50_000], "b": GENOME[51_000:90_000], "in": GENOME[2000:4000]}
    draft["across"] = reverse_complement(GENOME[95_000:] + GENOME[:8000])
    result = Result(tmp_path, [GENOME], draft, "--circular")
    assert result.layout() == ["across-", "1000N", "a+", "1000N", "b+"]
    row = result.rows["across"]
    assert [row[key] for key in ("ref_start", "ref_end", "coverage", "misjoins")] == [
        "95000",
        "108000",
        "1",
        ".",
    ]
    assert result.rows["in"]["contained_in"] == "across"
    result = Result(tmp_path, [GENOME], draft)
    assert result.rows["across"]["misjoins"] == "8000"
    assert "--circular" in result.summary["warnings"][0]


@pytest.mark.parametrize(
    "far",
    [GENOME[70_000:78_000], reverse_complement(GENOME[70_000:78_000])],
    ids=["direct", "inverted"],
)
def test_a_misjoined_contig_is_noted_and_placed_whole_by_its_larger_part(tmp_path, far):
    draft = {"chimera": GENOME[:20_000] + far, "next": GENOME[21_000:69_000]}
    result = Result(tmp_path, [GENOME], draft)
    assert abs(int(result.rows["chimera"]["misjoins"]) - 20_000) < 20
    assert result.rows["next"]["misjoins"] == "."
    assert result.layout() == ["chimera+", "100U", "next+"]
    assert float(result.rows["chimera"]["confidence"]) == pytest.approx(20 / 28, abs=0.01)


def test_a_contigs_ends_orient_it_whatever_lies_between(tmp_path):
    inverted = GENOME[:4000] + reverse_complement(GENOME[4000:40_000]) + GENOME[40_000:44_000]
    draft = {"a": inverted, "b": GENOME[45_000:60_000] + GENOME[80_000:]}
    result = Result(tmp_path, [GENOME], draft)
    assert result.layout() == ["a+", "1000N", "b+"]
    assert result.rows["b"]["misjoins"] == "."


@pytest.mark.parametrize("seed", range(1, 7))
def test_contigs_across_both_ends_of_inversions_spell_their_own_genome(tmp_path, seed):
    rng = np.random.default_rng(seed)
    genome, points = GENOME, 5000 * np.array([1, 4, 8, 11, 14, 18]) + rng.integers(1500, 3500, 6)
    for start, end in points[[[1, 2], [0, 3], [4, 5]]]:
        genome = genome[:start] + reverse_complement(genome[start:end]) + genome[end:]
    draft = {f"c{i}": genome[5000 * i : 5000 * i + 4900] for i in rng.permutation(20)}
    strands = {name: rng.choice(["+", "-"]) for name in draft}
    draft = {n: reverse_complement(t) if strands[n] == "-" else t for n, t in draft.items()}
    reference = {"other": random_bases(rng, 7000), "r0": GENOME}
    result = Result(tmp_path, reference, draft, *["--circular"] * (seed % 2))
    assert result.layout()[::2] == [f"c{i}{strands[f'c{i}']}" for i in range(20)]
    assert result.rows["c15"]["gap_after"] == "100"
    assert result.rows["c15"]["ref_strand"] != strands["c15"]


def test_a_paralogue_gives_way_to_the_contig_that_fits_its_place_better(tmp_path):
    rng = np.random.default_rng(5)
    draft = {
        "paralogue": mutated(rng, GENOME[20_500:23_500], 0.08),
        "phage": mutated(rng, GENOME[25_000:27_000], 0.08) + random_bases(rng, 9000),
        "variant": mutated(rng, GENOME[30_000:33_000], 0.08),
        "a": GENOME[:20_000],
        "b": GENOME[21_000:23_000],
        "c": GENOME[24_000:50_000],
    }
    result = Result(tmp_path, [GENOME], draft)
    assert result.layout() == ["a+", "1000N", "b+", "1000N", "c+"]
    assert list(result.column("status").values())[:3] == ["contained", "no_match", "contained"]
    assert list(result.column("contained_in").values())[:3] == ["b", ".", "c"]


def test_a_paralogue_at_a_contigs_end_does_not_swallow_its_neighbour(tmp_path):
    paralogue = mutated(np.random.default_rng(7), GENOME[25_000:27_000], 0.1)
    draft = {"a": GENOME[:20_000] + paralogue, "b": GENOME[21_000:23_000]}
    result = Result(tmp_path, [GENOME], {**draft, "c": GENOME[24_000:40_000]})
    assert result.layout()[::2] == ["a+", "b+", "c+"]


@pytest.mark.parametrize(
    ("before", "match", "after", "status"),
    [
        (0, 300, 4000, "no_match"),
        (0, 300, 1500, "no_match"),
        (0, 600, 1500, "placed"),
        (2000, 600, 2000, "no_match"),
    ],
)
def test_a_short_match_places_a_contig_only_from_its_end(tmp_path, before, match, after, status):
    rng = np.random.default_rng(6)
    island = random_bases(rng, before) + GENOME[31_000:][:match] + random_bases(rng, after)
    result = Result(tmp_path, [GENOME], {"a": GENOME[:30_000], "island": island})
    assert result.rows["island"]["status"] == status


def test_the_coverage_that_a_contig_needs_can_be_set(tmp_path):
    island = random_bases(np.random.default_rng(3), 4000)
    draft = {"a": GENOME[:20_000], "b": GENOME[30_000:36_000] + island}
    for needed, status in (("0.55", "placed"), ("0.65", "no_match")):
        result = Result(tmp_path, [GENOME], draft, "--min-coverage", needed)
        assert result.rows["b"]["status"] == status
    assert float(result.rows["b"]["coverage"]) == pytest.approx(0.6, abs=0.01)


def test_a_draft_that_matches_nothing_comes_out_whole_with_a_warning(tmp_path):
    rng = np.random.default_rng(4)
    draft = {name: random_bases(rng, 2000) for name in "ab"}
    result = Result(tmp_path, [GENOME], draft)
    assert result.fasta == {f"{name}_unplaced": text for name, text in draft.items()}
    assert "No contig of draft matches reference" in result.summary["warnings"][0]


def test_ragtag_accepts_the_agp_and_rebuilds_the_fasta_whatever_the_names(tmp_path):
    reference = {"#chr": GENOME[:50_000], "p": GENOME[50_000:]}
    draft = {
        "#a": GENOME[:5000].lower() + "NNNN" + GENOME[5004:9000],
        "p_scaffold": reverse_complement(GENOME[10_000:15_000] + GENOME[15_000:20_000].lower()),
        "lone%41": reverse_complement(GENOME[60_000:70_000]),
        "#x": "ACGTRYKM" * 10,
        "%23x_unplaced": "ACGT",
    }
    result = Result(tmp_path, reference, draft)
    assert result.layout("%23chr_scaffold") == ["#a+", "1000N", "p_scaffold-"]
    assert result.layout("p_scaffold_2") == ["lone%41+"]
    run_tool("ragtag_agpcheck.py", result.out / "scaffolds.agp")
    rebuilt = tmp_path / "rebuilt.fa"
    rebuilt.write_text(run_tool("ragtag_agp2fa.py", result.out / "scaffolds.agp", result.draft))
    assert read_fasta(rebuilt) == result.fasta


def test_the_example_draft_is_nearly_all_placed(tmp_path):
    paths = [str(EXAMPLES / f"{name}.fa.gz") for name in ("G27", "SJM180_contigs")]
    assert main(["scaffold", *paths, "-o", str(tmp_path), "--circular", "--no-report"]) == 0
    summary = json.loads((tmp_path / "summary.json").read_text())
    rows = rows_of((tmp_path / "placements.tsv").read_text())
    lengths = Counter()
    for row in rows:
        lengths[row["scaffold"]] += int(row["length"])
    assert summary["placed_fraction"] >= max(lengths.values()) / lengths.total() > 0.97


@pytest.mark.parametrize("gap", [0, 300, -60])
def test_a_second_haplotype_is_set_aside_and_names_what_it_doubles(tmp_path, gap):
    rng = np.random.default_rng(8)
    strain = mutated(rng, GENOME, 0.002)
    draft = {
        "within": mutated(rng, strain[5000:15_000], 0.01),
        "across": reverse_complement(GENOME[47_000:65_000]),
        **{f"t{i}": strain[25_000 * i : 25_000 * (i + 1) - gap] for i in range(4)},
    }
    result = Result(tmp_path, [GENOME], draft)
    assert result.order() == ["t0+", "t1+", "t2+", "t3+"]
    assert list(result.column("status").values())[:2] == ["contained"] * 2
    assert list(result.column("contained_in").values())[:2] == ["t0", "t2"]


def test_a_neighbour_that_is_mostly_new_is_no_second_haplotype(tmp_path):
    draft = {"a": GENOME[:30_000], "b": GENOME[25_000:55_000], "c": GENOME[50_000:]}
    assert Result(tmp_path, [GENOME], draft).order() == ["a+", "b+", "c+"]


@pytest.mark.parametrize("circular", [False, True])
def test_an_island_that_a_contig_skips_is_a_scaffold_of_its_own(tmp_path, circular):
    draft = {
        "host": GENOME[:30_000] + GENOME[45_000:60_000] + GENOME[63_000:80_000],
        "phage2": reverse_complement(GENOME[38_000:45_000]),
        "phage1": GENOME[30_000:37_900],
        "transposon": GENOME[60_000:63_000],
        "next": GENOME[81_000:],
    }
    result = Result(tmp_path, [GENOME], draft, *["--circular"] * circular)
    assert result.layout() == ["host+", "1000N", "next+"]
    assert result.layout("r0_scaffold_2") == ["phage1+", "100N", "phage2-"]
    assert list(result.column("contained_in").values()) == [*"...", "host", "."]


def test_a_short_contig_is_placed_far_from_any_other(tmp_path):
    draft = {f"c{size}": GENOME[70 * size :][:size] for size in (100, 300, 600, 900, 1200)}
    assert Result(tmp_path, [GENOME], draft).order() == [f"{name}+" for name in draft]


@pytest.mark.parametrize(("hole", "status"), [(0, "placed"), (20_000, "no_match")])
def test_a_diverged_contig_is_placed_only_where_it_fills_a_gap(tmp_path, hole, status):
    gene = mutated(np.random.default_rng(9), GENOME[50_000:52_000], 0.15)
    draft = {"a": GENOME[: 50_000 - hole], "gene": gene, "b": GENOME[52_000 + hole :]}
    assert Result(tmp_path, [GENOME], draft).rows["gene"]["status"] == status


def test_the_order_does_not_depend_on_the_contigs_order_or_strands_or_on_threads(tmp_path):
    reference, draft = (read_fasta(EXAMPLES / f"{n}.fa.gz") for n in ("G27", "SJM180_contigs"))
    turned = {name: reverse_complement(draft[name]) for name in reversed(draft)}
    one = Result(tmp_path, reference, draft, "--threads", "1")
    assert Result(tmp_path, reference, draft, "--threads", "3").rows == one.rows
    other, flipped = Result(tmp_path, reference, turned), {"+": "-", "-": "+"}
    ours, theirs = (
        [
            line
            for line in result.agp
            if "_scaffold" in line[0] and len(draft.get(line[5], "")) >= 500
        ]
        for result in (one, other)
    )
    assert [(line[5], line[8]) for line in ours] == [(line[5], flipped[line[8]]) for line in theirs]
    assert len(ours) > 40


def test_a_tie_for_a_place_is_broken_by_the_contigs_bases(tmp_path):
    rng = np.random.default_rng(10)
    tails = "AAAAACCCCC", "GGGGGTTTTT"
    draft = {tail: GENOME[:20_000] + "N" * 50 + tail for tail in tails}
    draft["next"] = mutated(rng, GENOME[30_000:50_000], 0.01)
    winners = [
        Result(tmp_path, [GENOME], dict(d)).order() for d in (draft, reversed(draft.items()))
    ]
    assert winners[0] == winners[1] and len(winners[0]) == 2


def test_a_second_haplotype_is_not_placed_by_the_little_that_only_it_has(tmp_path):
    across = (
        GENOME[30_000:45_000] + reverse_complement(GENOME[49_500:52_500]) + GENOME[60_000:70_000]
    )
    result = Result(tmp_path, [GENOME], {"a": GENOME[:49_000], "b": GENOME[53_000:], "h": across})
    assert result.order() == ["a+", "b+"] and result.rows["h"]["contained_in"] == "a"
