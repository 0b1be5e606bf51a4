import gzip
import json

import numpy as np
import pytest
import yaml

from chainer_core.cli.main import main
from chainer_core.settings.matches import MatchSettings
from chainer_core.settings.repeats import KINDS, RepeatSettings
from chainer_core.stages import reference
from chainer_core.stages.repeats import repeats
from tests.support import EXAMPLES, data_file, random_bases, rows_of, run_tool, write_fasta


@pytest.fixture
def table(run, tmp_path):
    def table(records, *options):
        text = run("repeats", write_fasta(tmp_path / "g.fa", records), *options)
        return [line.replace("\t", " ") for line in text.splitlines()]

    return table


def test_the_repeats_of_the_thesis_figure_4_3(table):
    header, *pairs = table(["gagctagagcg"], "--kind", "maximal", "--min-length", 2)
    assert header == "seq1 start1 end1 strand1 seq2 start2 end2 strand2 length"
    assert sorted(pairs) == ["r0 0 4 + r0 6 10 + 4", "r0 1 3 + r0 5 7 + 2", "r0 5 7 + r0 7 9 + 2"]
    assert table(["gagctagagcg"], "--kind", "supermaximal", "--min-length", 2) == [
        "seq start end length occurrences others",
        "r0 0 4 4 2 r0:6",
    ]


def test_the_factors_of_the_thesis_figure_4_9(table):
    assert table(["acaaacatat"], "--kind", "lz") == [
        "seq start end length source_seq source_start",
        "r0 0 1 1 . .",
        "r0 1 2 1 . .",
        "r0 2 3 1 r0 0",
        "r0 3 5 2 r0 2",
        "r0 5 7 2 r0 1",
        "r0 7 8 1 . .",
        "r0 8 10 2 r0 6",
    ]
    assert len(table(["acaaacatat"], "--kind", "lz", "--min-length", 2)) == 1 + 3


def test_unique_substrings_come_with_their_sequence(table, tmp_path):
    assert table(["acac"], "--kind", "unique") == ["seq start end length sequence", "r0 1 3 2 CA"]
    words = [row.split()[-1] for row in table(["acac"], "--kind", "unique", "--max-length", 9)]
    assert words[1:] == ["ACA", "ACAC", "CA", "CAC"]
    assert table(["a" * 201], "--kind", "unique")[1:] == ["r0 0 201 201 ."]
    other = write_fasta(tmp_path / "other.fa", ["TGT"])
    assert table(["acac"], "--kind", "unique", "--absent-from", other)[1:] == ["r0 1 4 3 CAC"]


def test_a_supermaximal_row_lists_every_copy(table):
    records = {"=a": "ACGTTNACGTT", "b:1": "GACGTT"}
    rows = table(records, "--kind", "supermaximal", "--min-length", 3)
    assert rows[1:] == ["'=a 0 5 5 3 '=a:6 b:1:1"]


def test_runs_give_the_shortest_unit_and_its_copies(table):
    records, options = ["GG" + "CAT" * 5 + "CG"], ("--kind", "tandem", "--min-length", 4)
    assert table(records, *options) == ["seq start end unit", "r0 6 18 6"]
    assert table(records, *options, "--runs")[1:] == ["r0 2 18 3 5.33 CAT"]


@pytest.mark.parametrize(
    ("options", "count"),
    [
        *((("maximal", length), count) for length, count in {20: 7833, 30: 2709, 50: 578}.items()),
        *((("tandem", length), count) for length, count in {8: 136, 11: 20, 14: 17}.items()),
    ],
)
def test_the_known_counts_of_e_coli(options, count, run, ecoli):
    kind, length = options
    assert len(rows_of(run("repeats", *ecoli, "--kind", kind, "--min-length", length))) == count


def test_e_coli_has_three_shortest_unique_substrings_of_length_7(run, ecoli):
    rows = rows_of(run("repeats", *ecoli, "--kind", "unique"))
    assert [row["length"] for row in rows] == ["7"] * 3


@pytest.fixture(scope="module")
def ecoli(tmp_path_factory):
    return data_file("ecoli/K12.fa.gz"), "--index", tmp_path_factory.mktemp("index")


@pytest.fixture(scope="module")
def draft(tmp_path_factory):
    """Some real contigs, named by their numbers as vmatch names them, and its index of them."""
    folder = tmp_path_factory.mktemp("draft")
    entries = gzip.decompress((EXAMPLES / "SJM180_contigs.fa.gz").read_bytes()).decode().split(">")
    contigs = ["".join(entry.split("\n")[1:])[:10_000] for entry in entries[1:]]
    path = write_fasta(folder / "draft.fa", dict(enumerate(contigs)))
    run_tool("mkvtree", "-db", path, "-dna", "-pl", "-allout", "-indexname", "v", cwd=folder)
    return path, contigs


def vmatch(path, *options):
    """Rows of record, start, record, start, length and strand."""
    text = run_tool("vmatch", *options, "v", cwd=path.parent)
    rows = [line.split() for line in text.splitlines() if line[0] != "#"]
    assert len(rows) > 10
    return [(*map(int, (*r[1:3], *r[5:7], r[0])), "+" if r[3] == "D" else "-") for r in rows]


def test_pairs_of_both_strands_are_vmatchs(run, draft):
    rows = rows_of(run("repeats", draft[0], "--min-length", 16, "--strand", "both"))
    keys = ("seq1", "start1", "seq2", "start2", "length")
    ours = [(*(int(row[key]) for key in keys), row["strand2"]) for row in rows]
    assert sorted(ours) == sorted(vmatch(draft[0], "-l", 16, "-d", "-p"))


def test_supermaximal_repeats_are_vmatchs(run, draft):
    ours = set()
    for row in rows_of(run("repeats", draft[0], "--kind", "supermaximal", "--min-length", 14)):
        copies = [(row["seq"], row["start"]), *(each.split(":") for each in row["others"].split())]
        copies = [(int(record), int(start)) for record, start in copies]
        ours |= {(*a, *b, int(row["length"]), "+") for a in copies for b in copies if a < b}
    assert ours == set(vmatch(draft[0], "-supermax", "-l", 14))


def test_tandem_repeats_are_vmatchs(run, draft):
    rows = rows_of(run("repeats", draft[0], "--kind", "tandem", "--min-length", 5))
    ours = [(int(row["seq"]), int(row["start"]), int(row["unit"])) for row in rows]
    assert ours == sorted((r[0], r[1], r[4]) for r in vmatch(draft[0], "-tandem", "-l", 5))


def test_found_patterns_are_vmatchs_and_bedtools_reads_them_back(run, draft, tmp_path):
    path, contigs = draft
    words = {number: text[30 : 42 + number % 20] for number, text in enumerate(contigs[:60])}
    patterns = write_fasta(tmp_path / "patterns.fa", words)
    bed = run("find", path, patterns)
    rows = [line.split("\t") for line in bed.splitlines()]
    theirs = vmatch(path, "-complete", "-d", "-p", "-q", patterns)
    ours = [(int(r[3]), int(r[0]), int(r[1]), r[5]) for r in rows]
    assert ours == sorted((r[2], r[0], r[1], r[5]) for r in theirs)
    read = run_tool("bedtools", "getfasta", "-s", "-tab", "-fi", path, "-bed", "-", input=bed)
    assert [line.split()[1] for line in read.splitlines()] == [words[int(r[3])] for r in rows]


def test_find_counts_each_strand_and_says_what_cannot_match(tmp_path, capfd, run):
    genome = write_fasta(tmp_path / "g.fa", ["GAATTCCC", "GGGNGG"])
    (patterns := tmp_path / "list").write_text("GAATTC\nGG\nGNG\nACACAC\n")
    assert main(["find", str(genome), str(patterns), "--count"]) == 0
    out, err = capfd.readouterr()
    assert out.replace("\t", " ").splitlines() == [
        "pattern occurrences forward reverse",
        "GAATTC 2 1 1",
        "GG 5 3 2",
        "GNG 0 0 0",
        "ACACAC 0 0 0",
    ]
    assert "2 of 4 patterns occur, 7 times" in err and "1 of them hold N" in err
    assert run("find", genome, patterns, "--strand", "forward").count("\t+\n") == 4
    assert "--count" in run("find", genome, patterns, "--max-rows", 6, ok=False)


@pytest.fixture(scope="module")
def satellite(tmp_path_factory):
    """30,000 copies of a unit, each with one base of its own."""
    rng = np.random.default_rng(0)
    unit = random_bases(rng, 30)
    text = "".join(unit + base for base in random_bases(rng, 30_000))
    return write_fasta(tmp_path_factory.mktemp("satellite") / "satellite.fa", [text])


@pytest.mark.parametrize(
    ("options", "option"),
    [
        (["--min-length", 20], "--min-length"),
        (["--kind", "unique", "--max-length", 9999], "--max-l"),
    ],
)
def test_a_quadratic_answer_is_refused_before_any_row(options, option, run, satellite):
    message = run("repeats", satellite, *options, ok=False)
    assert "limit of 100,000,000 rows" in message and option in message


def test_too_many_inverted_pairs_are_refused(run, tmp_path):
    path = write_fasta(tmp_path / "g.fa", ["A" * 100_000 + "C" + "T" * 100_000])
    options = ("--min-length", 20, "--strand", "both", "--max-rows", 300_000)
    assert "too many inverted pairs" in run("repeats", path, *options, ok=False)


@pytest.mark.parametrize(
    ("options", "rows"),
    [
        (["maximal", "--min-length", 999_000], 1000),
        (["supermaximal"], 1),
        (["tandem", "--min-length", 1, "--runs"], 1),
        (["unique", "--strand", "both"], 1),
        (["lz"], 2),
    ],
)
def test_a_megabase_of_one_letter_is_answered(options, rows, table):
    assert len(table(["A" * 10**6], "--kind", *options)) == 1 + rows


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--runs"], "runs is for the kind tandem"),
        (["--kind", "lz", "--strand", "both"], "maximal or unique"),
        (["--absent-from", "x"], "absent_from is for the kind unique"),
        (["--kind", "unique", "--min-length", 5, "--max-length", 4], "at least min_length"),
        (["--kind", "tandm"], "Did you mean 'tandem'"),
    ],
)
def test_options_that_do_not_fit_are_refused(options, message, run):
    assert message in run("repeats", "unread.fa", *options, ok=False)


@pytest.mark.parametrize("kind", KINDS)
def test_the_stage_writes_the_commands_table_on_any_threads(kind, run, draft, tmp_path):
    stored = {name: tmp_path / name for name in ("genome", "index")}
    files = {name: tmp_path / name for name in ("table", "parameters", "summary")}
    reference.encode(sequences=draft[0], name="draft", circular=False, genome=stored["genome"])
    reference.index(**stored, settings=MatchSettings())
    repeats(
        genomes=[stored["genome"]],
        index=stored["index"],
        **files,
        settings=RepeatSettings(kind=kind),
    )
    text = files["table"].read_text()
    assert text == run("repeats", draft[0], "--kind", kind, "--threads", 3)
    assert json.loads(files["summary"].read_text())["rows"] == text.count("\n") - 1 > 0
    assert yaml.safe_load(files["parameters"].read_text())["min_length"]["value"] >= 1
