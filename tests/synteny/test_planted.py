"""From sequences to rearrangements.tsv, through the command."""

import json
from collections.abc import Mapping

import numpy as np
import pytest
from bg.grimm import GRIMMReader

from benchmarks import planted
from chainer_core.cli.main import main
from tests.support import (
    data_file,
    random_bases,
    reverse_complement,
    rows_of,
    run_tool,
    write_fasta,
)


def compare(folder, *genomes, options=()):
    paths = [planted.write_fasta(folder / f"g{i}.fa", each) for i, each in enumerate(genomes)]
    words = ["compare", *paths, "-o", folder / "out", "--no-report", *options]
    assert main([str(word) for word in words]) == 0
    return folder / "out"


@pytest.mark.parametrize("divergence", [0.01, 0.12])
@pytest.mark.parametrize("scenario", planted.SCENARIOS)
def test_planted_events_are_found_with_their_kinds_and_ends(tmp_path, scenario, divergence):
    rng = np.random.default_rng(5)
    case = scenario(rng, rng.choice(planted.BASES, 200_000), divergence, 1)
    calls = planted.read_calls(compare(tmp_path, case.reference, case.query) / "rearrangements.tsv")
    assert len(case.events) >= 8
    assert planted.unmatched(case.events, calls) == ([], [])


def test_inversions_too_short_for_a_seed_are_found_and_none_is_made_up(tmp_path):
    rng = np.random.default_rng(3)
    planter = planted.Planter(rng, rng.choice(planted.BASES, 200_000))
    for slot in planter.slots("chr1", 40):
        planter.invert(slot._replace(end=slot.start + 50))
    case = planter.case(0.1)
    calls = planted.read_calls(compare(tmp_path, case.reference, case.query) / "rearrangements.tsv")
    missed, false = planted.unmatched(case.events, calls)
    assert len(missed) <= 4 and false == []


def test_contigs_and_another_origin_are_no_events(tmp_path):
    rng = np.random.default_rng(1)
    letters = rng.choice(planted.BASES, 60_000)
    letters[40_000:42_000] = letters[7000:9000]
    rotated = {"other": planted.reverse_complement(np.roll(letters, 21_000))}
    drafts = [planted.contigs_of(rng, letters, count) for count in (12, 30)]
    for genomes in (({"whole": letters}, rotated, *drafts), (*drafts, {"whole": letters})):
        out = compare(tmp_path, *genomes, options=["--circular"] * (len(genomes) == 4))
        assert rows_of((out / "rearrangements.tsv").read_text()) == []
    assert {row["breakpoints"] for row in rows_of((out / "breakpoints.tsv").read_text())} == {"0"}
    assert len(json.loads((out / "summary.json").read_text())["warnings"]) == 2


def test_another_origin_of_an_unmarked_circle_is_a_transposition_with_a_warning(tmp_path):
    letters = np.random.default_rng(2).choice(planted.BASES, 60_000)
    rotated = np.roll(letters, 21_000)
    rotated[5000:8000] = planted.reverse_complement(rotated[5000:8000])
    out = compare(tmp_path, {"a": letters}, {"b": rotated})
    kinds = sorted(row["kind"] for row in rows_of((out / "rearrangements.tsv").read_text()))
    assert kinds == ["inversion", "transposition"]
    assert "starts a record elsewhere" in (out / "summary.json").read_text()


def test_the_files_of_three_genomes_agree(tmp_path):
    rng = np.random.default_rng(2)
    a, b, c, d = rng.choice(planted.BASES, (4, 5000))
    masked = np.concatenate([a, b[:1000], np.full(3000, ord("N"), np.uint8), b[4000:], c])
    genomes = (
        {"#1": np.concatenate([a, b, c])},
        {"track": np.concatenate([a, planted.reverse_complement(c), d])},
        {"=x": masked},
    )
    out = compare(tmp_path, *genomes)
    blocks = {row["chain"]: row for row in rows_of((out / "blocks.tsv").read_text())}
    first, middle, last = sorted(blocks, key=lambda number: int(blocks[number]["start1"]))
    assert blocks[middle]["seq2"] == "." and blocks[middle]["seq3"] == "'=x"
    assert (out / "permutations.txt").read_text().splitlines() == [
        *(">g0", "# %231", f"{first} {middle} {last} $"),
        *(">g1", "# track", f"{first} -{last} $"),
        *(">g2", "# =x", f"{first} {middle} {last} $"),
    ]
    merged = run_tool("bedtools", "merge", "-i", out / "regions.bed", "-c", 4, "-o", "collapse")
    assert [line.split("\t") for line in merged.splitlines()] == [
        ["%231", "0", "15000", "common,shared,unique,shared,common"],
        ["%74rack", "0", "15000", "common,unique"],
        ["=x", "0", "15000", "common,shared,unknown,shared,common"],
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pair", "kind", "least"),
    [
        (("mycoplasma/genitalium", "mycoplasma/pneumoniae"), "transposition", 3),
        (("chlamydia/pneumoniae", "chlamydia/trachomatis"), "inversion", 5),
    ],
)
def test_distant_bacteria_show_their_known_patterns(tmp_path, pair, kind, least):
    paths = [str(data_file(f"{name}.fa.gz")) for name in pair]
    assert main(["compare", *paths, "-o", str(tmp_path), "--no-report"]) == 0
    rows = rows_of((tmp_path / "rearrangements.tsv").read_text())
    long = [row["kind"] for row in rows if int(row["length"]) > 15_000]
    assert long.count(kind) >= least
    assert ("inversion" in long) == (kind == "inversion")


def test_the_package_bg_reads_the_permutations(tmp_path, monkeypatch):
    monkeypatch.setattr("collections.Mapping", Mapping, raising=False)  # Its place up to 3.9.
    rng = np.random.default_rng(1)
    a, b, c, plasmid = (random_bases(rng, size) for size in (9_000, 7_000, 5_000, 3_000))
    genomes = {
        "ref": {"chromosome": a + b + c, "plasmid circular=true": plasmid},
        "inverted": {"chromosome": a + reverse_complement(b) + c, "p circular=true": plasmid},
        "cured": {"chromosome": a + b + c},
    }
    files = [str(write_fasta(tmp_path / f"{name}.fa", own)) for name, own in genomes.items()]
    assert main(["compare", *files, "-o", str(tmp_path / "out"), "--only", "permutations.txt"]) == 0
    with (tmp_path / "out/permutations.txt").open() as stream:
        graph = GRIMMReader.get_breakpoint_graph(stream, merge_edges=False)
    edges = {name: set() for name in genomes}
    for edge in graph.edges():
        ends = sorted(vertex.name for vertex in (edge.vertex1, edge.vertex2))
        for genome in edge.multicolor.colors if "infinity" not in "".join(ends) else ():
            edges[genome.name].add("".join(ends))
    assert edges == {
        "ref": {"1h2t", "2h3t", "4h4t"},
        "inverted": {"1h2h", "2t3t", "4h4t"},
        "cured": {"1h2t", "2h3t"},
    }
