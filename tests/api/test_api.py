import inspect
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import chainer_core as cc
from chainer_core.cli.main import main
from tests.support import ROOT, files_in, mutated, random_bases, reverse_complement, write_fasta

RNG = np.random.default_rng(0)
ANCESTOR = random_bases(RNG, 30_000)
INVERTED = ANCESTOR[:10_000] + reverse_complement(ANCESTOR[10_000:14_000]) + ANCESTOR[14_000:]
DESCENDANT = mutated(RNG, INVERTED, 0.02)


def test_every_public_name_is_documented():
    manual = (ROOT / "docs/python.md").read_text()
    assert [name for name in cc.__all__ if f"`{name}" not in manual] == []
    assert all(inspect.getdoc(getattr(cc, name)) for name in cc.__all__)
    with pytest.raises(AttributeError):
        cc.find_matches  # noqa: B018


def test_a_genome_is_the_same_from_a_file_a_string_or_biopython(tmp_path):
    ring = SeqRecord(Seq("ACGU"), id="a", annotations={"topology": "circular"})
    from_file = cc.load_genome(write_fasta(tmp_path / "g.fa", {"a": "ACGT", "b": "ggxc"}))
    from_records = cc.make_genome(iter([ring, SeqRecord(Seq("GGNC"), id="b")]))
    for genome in (from_records, cc.make_genome({"a": "AC GT\n", "b": Seq("GGNC")})):
        assert (genome.digest, genome.record_names) == (from_file.digest, ("a", "b"))
    assert from_records.circular.tolist() == [True, False]
    assert cc.make_genome("ACGT").digest == cc.make_genome(ring).digest


@pytest.mark.parametrize(
    ("sequences", "message"),
    [
        ("genome.fa", "files are for load_genome"),
        ("AC-GT", "'-' at 2"),
        ("", "no bases"),
        ([1, 2], "not a sequence"),
        ({"two words": "ACGT"}, "one word"),
        ([SeqRecord(Seq("A"), id="a")] * 2, "used once"),
        (SeqRecord(Seq(None, 10), id="a"), "no letters"),
    ],
)
def test_what_is_no_genome_is_refused(sequences, message):
    with pytest.raises(cc.InputError, match=message):
        cc.make_genome(sequences)


def test_matches_chain_as_a_table_a_data_frame_or_columns():
    found = cc.matches({"010": ANCESTOR}, {"=x": DESCENDANT}, min_length=20, max_occurrences=1)
    assert (set(found.seq1), set(found["seq2"])) == ({"010"}, {"=x"})
    assert np.array_equal(found.end1 - found.start1, found.weight)
    chains = cc.chain(found, weight_factor=4, max_gap=500, min_score=1000)
    assert (chains.strand2.tolist(), set(chains.seq2)) == (["+", "+", "-"], {"=x"})
    for other in (found.to_pandas(), {name: list(v) for name, v in found.columns.items()}):
        assert list(cc.chain(other, weight_factor=4, max_gap=500, min_score=1000)) == list(chains)
    members = cc.chain(found, weight_factor=4, max_gap=500, min_score=1000, members=True)
    assert np.bincount(members.chain)[1:].tolist() == chains.fragments.tolist()


def test_bad_fragments_and_keywords_never_reach_a_kernel():
    frame = cc.matches([ANCESTOR], [DESCENDANT]).to_pandas()
    with pytest.raises(cc.InputError, match="line 2"):
        cc.chain(frame.assign(end1=-5))
    with pytest.raises(cc.InputError, match="Did you mean 'max_gap'"):
        cc.chain(frame, maxgap=3)
    with pytest.raises(cc.InputError, match="threads must be"):
        cc.chain(frame, threads=0)


def test_compare_writes_the_commands_bytes_and_reads_every_table(tmp_path):
    paths = [
        write_fasta(tmp_path / n, [s]) for n, s in (("a.fa", ANCESTOR), ("536.fa", DESCENDANT))
    ]
    assert main(["compare", *map(str, paths), "-o", str(tmp_path / "out"), "--no-report"]) == 0
    results = cc.compare(paths[0], cc.make_genome({"r0": DESCENDANT}, name="536"))
    assert files_in(results.folder) == files_in(tmp_path / "out")
    frames = {name: results[name].to_pandas() for name in results.tables}
    assert frames["identity.tsv"].genome.tolist() == ["536"]
    assert frames["identity.tsv"].divergence[0] == pytest.approx(0.02, abs=0.003)
    assert frames["rearrangements.tsv"].kind.tolist() == ["inversion"]
    assert frames["pairs/536.paf"].matches.sum() > 29_000
    assert results.parameters["mode"]["value"] == "local"
    folder = results.folder
    del results
    assert not folder.exists()


def test_scaffold_and_map_give_their_tables():
    draft = {"late": ANCESTOR[16_000:], "early": ANCESTOR[:15_000], "stray": random_bases(RNG, 900)}
    results = cc.scaffold([ANCESTOR], draft)
    assert results["placements.tsv"].status.tolist() == ["placed", "placed", "no_match"]
    assert np.isnan(results["placements.tsv"].ref_start[2])
    assert set(results["regions.bed"].kind) >= {"common", "unique"}
    genome = ANCESTOR[:5000] + "GT" + ANCESTOR[5000:5500] + "AG" + ANCESTOR[5500:]
    results = cc.map([genome], {"7": ANCESTOR[4700:5000] + ANCESTOR[5500:5700]})
    assert all(len(results[name].columns) > 2 for name in results.tables)
    [row] = results["mappings.bed"]
    assert (row["name"], row["start"], row["block_sizes"].rstrip(",")) == ("7", 4700, "300,200")


def test_a_record_named_like_a_missing_value_keeps_its_name():
    found = cc.matches({".": ANCESTOR}, cc.make_genome(ANCESTOR, name="my genome"), min_length=99)
    assert [(row["seq1"], row["seq2"]) for row in cc.chain(found)] == [(".", "my_genome")]


def test_a_genome_that_is_all_masked_gets_a_warning():
    results = cc.compare([ANCESTOR], [ANCESTOR.lower()], mask_lower_case=True, align=False)
    [warning] = (each for each in results.summary["warnings"] if "mask_lower_case" in each)
    assert warning.startswith("genome_2 has no bases in upper case")


def test_the_headline_says_where_the_chains_are_if_one_genome_has_none():
    results = cc.compare([ANCESTOR], [DESCENDANT], ["N" * 100], [INVERTED], align=False)
    assert results.summary["headline"][-1] == (
        "No chain runs through all 4 genomes; pairs/ has the chains of 2 genomes with genome."
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g, esa: g.letters(0, 5, 14), "not within a, of 10 bases"),
        (lambda g, esa: g.letters(1, -3), "not within b"),
        (lambda g, esa: cc.matching_statistics(esa, g, 2), "records 0 to 1, not 2"),
        (lambda g, esa: cc.matching_statistics(esa, "ACGT"), "not a str"),
        (lambda g, esa: cc.EnhancedSuffixArray(g, threads=0), "threads must be"),
        (lambda g, esa: cc.EnhancedSuffixArray(replace(g, codes=g.codes & 3)), "do not fit"),
        (lambda g, esa: cc.matches(g, replace(g, lengths=g.lengths * 99)), "do not fit"),
        (lambda g, esa: cc.matches(None, g), "cannot be made of None"),
        (lambda g, esa: cc.matches(g, g, max_occurrences=1, index=__file__), "not a folder"),
        (lambda g, esa: cc.compare(g, g, circular="no"), "true or false"),
        (lambda g, esa: cc.Interval(esa, 5, 10**9), "no node"),
        (lambda g, esa: cc.Interval.root(esa).child("AC"), "one base"),
        (lambda g, esa: cc.chain([1, 2]), "Give the fragments as"),
        (lambda g, esa: cc.chain({"start1": [[0, 1]]}), "one value for each"),
    ],
)
def test_arguments_are_checked_before_a_kernel_sees_them(call, message):
    genome = cc.make_genome({"a": "ACGTACGTAA", "b": "GGGG"})
    with pytest.raises(cc.InputError, match=message):
        call(genome, cc.EnhancedSuffixArray(genome))


def test_a_task_leaves_its_callers_environment_and_plot_style_alone(tmp_path):
    """The caller's settings are watched all the while, and two threads draw the same figures."""
    text = random_bases(np.random.default_rng(0), 3000)
    genomes = [write_fasta(tmp_path / f"{name}.fa", [text * 2]) for name in "ab"]
    script = """import os, sys, time, matplotlib, chainer_core
from concurrent.futures import ThreadPoolExecutor
matplotlib.rcParams["font.size"] = 31
before = dict(os.environ)
with ThreadPoolExecutor(2) as pool:
    runs = [pool.submit(chainer_core.compare, *sys.argv[1:], output=name) for name in "xy"]
    while not all(run.done() for run in runs):
        assert matplotlib.rcParams["font.size"] == 31
        time.sleep(0.002)
assert all(run.result() for run in runs) and "pydivsufsort" in sys.modules
assert dict(os.environ) == before"""
    env = {**os.environ, "OMP_NUM_THREADS": "7"}
    subprocess.run([sys.executable, "-c", script, *genomes], cwd=tmp_path, env=env, check=True)
    assert main(["compare", *map(str, genomes), "-o", str(tmp_path / "z")]) == 0
    assert files_in(tmp_path / "x") == files_in(tmp_path / "y") == files_in(tmp_path / "z")


def test_only_and_skip_take_a_name_or_a_list():
    genome = {"r": random_bases(np.random.default_rng(0), 2000)}
    assert cc.compare(genome, genome, only="identity.tsv").tables == ["identity.tsv"]
    assert cc.compare(genome, genome, only=["*.tsv"], skip=("pairs", "[abcdr]*")).tables == [
        "identity.tsv"
    ]
    with pytest.raises(cc.InputError, match="only must be"):
        cc.compare(genome, genome, only=3)


def test_results_and_tables_describe_themselves_and_name_what_they_lack():
    results = cc.compare([ANCESTOR], [DESCENDANT], only="blocks.tsv")
    table = results["blocks.tsv"]
    assert repr(results).splitlines()[0] == results.summary["headline"][0]
    assert repr(table) == f"<Table of {len(table)} rows: {' '.join(table.columns)}>"
    with pytest.raises(cc.InputError, match=r"Did you mean 'blocks\.tsv'"):
        results["block.tsv"]
    with pytest.raises(AttributeError, match="no column 'lenght'"):
        table.lenght  # noqa: B018


def test_columns_of_unequal_length_are_no_fragments():
    with pytest.raises(cc.InputError, match="of one length"):
        cc.chain({"start1": [0, 9], "end1": [5], "start2": [0], "end2": [5], "weight": [5]})
