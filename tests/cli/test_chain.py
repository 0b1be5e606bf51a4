import json

import numpy as np
import pytest

from chainer_core.settings.chain import ChainTaskSettings
from chainer_core.stages.chain import chain_task
from tests.support import (
    chainer,
    mutated,
    random_bases,
    reverse_complement,
    rows_of,
    run_tool,
    write_fasta,
)

SPAN = ("start1", "end1", "start2", "end2")


@pytest.fixture
def pair(tmp_path):
    """Bases 4,000 to 7,000 of 10,000 are inverted, and the query has 500 more in front."""
    rng = np.random.default_rng(3)
    reference = random_bases(rng, 10_000)
    text = mutated(rng, reference, 0.02)
    query = random_bases(rng, 500) + text[:4000] + reverse_complement(text[4000:7000]) + text[7000:]
    return (
        write_fasta(tmp_path / "a.fa", {"ref": reference}),
        write_fasta(tmp_path / "b.fa", {"query": query}),
    )


@pytest.fixture
def matches(run, pair, tmp_path):
    (path := tmp_path / "matches.tsv").write_text(run("matches", *pair, "--min-length", 14))
    return path


def assert_finds_the_inversion(table):
    (row,) = rows_of(table)
    assert (row["seq1"], row["seq2"], row["inversions"]) == ("ref", "query", "1")
    assert [int(row[key]) for key in SPAN] == pytest.approx([0, 10_000, 500, 10_500], abs=60)
    inverted = [int(each) for each in row["inverted"].replace(":", "-").split("-")]
    assert inverted == pytest.approx([4000, 7000, 4500, 7500], abs=150)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--threads", "0"], "must be a whole number of at least 1, not '0'"),
        (["--coverage", "1", "--inversion-penalty", "5"], "two problems"),
        (["--members", "."], "is no plain file"),
    ],
)
def test_options_that_cannot_be_met_get_one_line(matches, options, expected):
    [line] = chainer("chain", matches, *options, ok=False).stderr.splitlines()
    assert expected in line


def test_an_inversion_is_found_from_matches_and_from_their_local_chains(run, matches, tmp_path):
    assert_finds_the_inversion(run("chain", matches, "--inversion-penalty", 100))
    (chains := tmp_path / "chains.tsv").write_text(run("chain", matches, "--min-score", 100))
    # A match runs over the inversion's end by chance, so these chains overlap by a base.
    strict = ("chain", chains, "--inversion-penalty", 100)
    assert rows_of(run(*strict))[0]["inversions"] == "0"
    assert_finds_the_inversion(run(*strict, "--inversion-margin", 5))


@pytest.mark.parametrize(
    "words",
    [
        ("blastn", "-outfmt", 6, "-subject", "a.fa", "-query", "b.fa"),
        ("blastn", "-outfmt", 7, "-subject", "a.fa", "-query", "b.fa"),
        ("minimap2", "-cx", "asm5", "-r", "100,100", "a.fa", "b.fa"),
    ],
)
def test_real_alignments_are_chained(run, pair, tmp_path, words):
    (path := tmp_path / "hits").write_text(run_tool(*words, cwd=tmp_path))
    rows = rows_of(run("chain", path, "--gap-cost", "sop", "--overlap"))
    assert [(row["seq1"], row["seq2"], row["strand2"], row["fragments"]) for row in rows] == [
        ("ref", "query", "+", "2"),
        ("ref", "query", "-", "1"),
    ]
    spans = [int(row[key]) for row in rows for key in SPAN]
    assert spans == pytest.approx([0, 10_000, 500, 10_500, 4000, 7000, 4500, 7500], abs=60)


@pytest.mark.parametrize("flag", ["-c", "-L", "-n"])
def test_mummer_s_matches_give_the_chains_of_ours(run, pair, matches, tmp_path, flag):
    text = run_tool("mummer", "-maxmatch", "-b", "-F", "-l", 14, flag, *pair)
    (path := tmp_path / "mummer.txt").write_text(text)
    assert "--format" in run("chain", path, ok=False)
    words = {"-c": ["mummer-c"], "-L": ["mummer"], "-n": ["mummer", "--genomes", *pair]}[flag]
    assert run("chain", path, "--format", *words) == run("chain", matches)


def test_the_global_score_is_that_of_gt_chain2dim(run, matches, tmp_path):
    rows = [row for row in rows_of(matches.read_text()) if row["strand2"] == "+"]
    cells = ([int(row[key]) - key.startswith("end") for key in (*SPAN, "weight")] for row in rows)
    (path := tmp_path / "gt").write_text("".join(" ".join(map(str, c)) + "\n" for c in cells))
    expected = run_tool("gt", "chain2dim", "-global", "-silent", "-m", path).split()[-1]
    (row,) = rows_of(run("chain", path, "--mode", "global", "--gap-cost", "none"))
    assert row["score"] == expected


def test_members_add_up_to_their_chains(run, matches, tmp_path):
    members, fragments = tmp_path / "members.tsv", rows_of(matches.read_text())
    chains = rows_of(run("chain", matches, "--gap-cost", "none", "--members", members))
    rows = rows_of(members.read_text())
    for chain in chains:
        own = [row for row in rows if row["chain"] == chain["chain"]]
        assert len(own) == int(chain["fragments"])
        assert sum(int(row["weight"]) for row in own) == int(chain["score"])
    assert all(fragments[int(row["fragment"]) - 1].items() <= row.items() for row in rows)
    assert "is an input" in run("chain", matches, "--members", matches, ok=False)


def test_the_coverage_takes_both_strands_and_no_base_twice(run, matches):
    rows = rows_of(run("chain", matches, "--coverage", 2))
    bases = [at for row in rows for at in range(int(row["start2"]), int(row["end2"]))]
    assert len(bases) == len(set(bases)) > 9000


def test_the_stage_writes_the_command_s_bytes(run, matches, tmp_path):
    files = {name: tmp_path / name for name in ("table", "members", "parameters", "summary")}
    chain_task(fragments=matches, settings=ChainTaskSettings(overlap=True, best=2), **files)
    members = tmp_path / "again"
    table = run("chain", matches, "--overlap", "--best", 2, "--members", members)
    assert (files["table"].read_text(), files["members"].read_text()) == (
        table,
        members.read_text(),
    )
    summary = json.loads(files["summary"].read_text())
    assert (summary["chains"], summary["best_score"]) == (2, float(rows_of(table)[0]["score"]))


def test_standard_input_may_be_empty():
    assert chainer("chain", "-", input="").stdout.split()[-1] == "strand2"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--max-gap", "1,2,3"], "3 values for 2 genomes"),
        (["--gap-cost", "l2"], "gap_cost cannot be"),
        (["--lambda", "nan"], "lambda must be"),
        (["--rates", "1,2"], "linear"),
        (["--inversion-penalty", 1, "--overlap"], "strict"),
        (["--coverage", 3], "no genome 3"),
    ],
)
def test_impossible_settings_get_one_message(run, matches, words, message):
    assert message in run("chain", matches, *words, ok=False)
