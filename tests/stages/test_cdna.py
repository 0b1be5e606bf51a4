import json
import shutil
from urllib.parse import unquote

import numpy as np
import pytest
import yaml
from Bio import Align

from chainer_core.cli.main import main
from chainer_core.errors import InputError
from chainer_core.pipeline.steps.cdna import CLUSTER
from chainer_core.settings.cdna import MapSettings
from chainer_core.settings.matches import MatchSettings
from chainer_core.stages import cdna, reference
from chainer_core.stages.cdna_results import finish
from tests.simulated_genes import Gene
from tests.support import (
    EXAMPLES,
    chainer,
    files_in,
    mutated,
    random_bases,
    reverse_complement,
    rows_of,
    run_tool,
    write_fasta,
)

RESULT_FILES = {name: each.path.rpartition("/")[2] for name, each in CLUSTER.writes.items()}

RECORD = "track;=%2C>é"
NAMES = ["plain", "a;b=c,d&e%41", "=SUM(1)", "#é<b>"]


def mapped(genome, cdnas, folder, *words):
    assert main(["map", *map(str, (genome, cdnas, "-o", folder, "--no-report", *words))]) == 0
    return folder


def table(folder, name):
    return rows_of((folder / name).read_text())


class Study:
    """A gene on each strand with planted variants, an unspliced cDNA, and four that cannot map."""

    def __init__(self, folder):
        rng = np.random.default_rng(3)
        self.records, self.cdnas, self.events = {"empty": ""}, {}, set()
        for record, minus in ((RECORD, False), ("second", True)):
            gene = Gene.random(rng, [120] * 4, [200] * 3)
            gene.introns[1] = gene.introns[1][:30] + "GTAAGT" + gene.introns[1][36:]
            gene.introns[2] = gene.introns[2][:170] + "TTTCAG" + gene.introns[2][176:]
            (a, b, c, d), (first, second, third) = gene.exons, gene.introns
            variants = {
                ("skipped_exon", 320, 440): a + c + d,
                ("retained_intron", 120, 320): a + first + b + c + d,
                ("alternative_donor", 440, 470): a + b + second[:30] + c + d,
                ("alternative_acceptor", 936, 960): a + b + c + third[176:] + d,
            }
            self.records[record] = reverse_complement(gene.text) if minus else gene.text
            for (kind, start, end), text in variants.items():
                stretch = (1080 - end, 1080 - start) if minus else (start, end)
                self.events.add((record, kind, *stretch, "+-"[minus]))
                self.cdnas[f"{kind}{minus:d}"] = text
            for number, name in enumerate(NAMES):
                text = "T" * 20 + reverse_complement(gene.cdna) if number % 2 else gene.cdna
                self.cdnas[f"{name}{minus:d}"] = text
        self.records["third"] = self.cdnas["unspliced"] = random_bases(rng, 300)
        self.cdnas |= {"none": "", "n": "N" * 80, "a": "A" * 80, "short": "ACGTC"}
        self.genome = write_fasta(folder / "genome.fa", self.records)
        self.database = write_fasta(folder / "cdnas.fa", self.cdnas)
        self.results = mapped(self.genome, self.database, folder / "results")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return Study(tmp_path_factory.mktemp("map"))


def test_planted_splicing_is_named(study):
    rows = table(study.results, "splicing.tsv")
    found = {(r["seq"], r["kind"], int(r["start"]), int(r["end"]), r["strand"]) for r in rows}
    assert found == study.events
    isoform_of = {row["cdna"]: row["isoform"] for row in table(study.results, "clusters.tsv")}
    for row in rows:
        variant = isoform_of[row["kind"] + str("+-".index(row["strand"]))]
        side = "excluded_by" if row["kind"] == "skipped_exon" else "included_by"
        assert row[side] == variant


def test_each_cdna_is_in_a_cluster_or_has_a_reason(study):
    rows = table(study.results, "clusters.tsv")
    assert list(rows[0])[:7] == ["cluster", "isoform", "cdna", "seq", "start", "end", "strand"]
    assert {(row["cluster"], row["strand"]) for row in rows} == {("1", "+"), ("2", "-"), ("3", ".")}
    lost = {row["cdna"]: row["reason"] for row in table(study.results, "unmapped.tsv")}
    assert lost == {"none": "empty", "n": "all_n", "a": "poly_a", "short": "too_short"}
    names = [*lost, *(row["cdna"] for row in rows)]
    assert sorted(name.removeprefix("'") for name in names) == sorted(study.cdnas)
    assert "'=SUM(1)0" in names
    summary = json.loads((study.results / "summary.json").read_text())
    assert [summary[key] for key in ("cdnas", "mapped", "clusters", "isoforms")] == [21, 17, 3, 11]
    assert yaml.safe_load((study.results / "parameters.yaml").read_text())["min_length"]["why"]


def test_bedtools_splices_each_cdna_out_of_the_genome(study, tmp_path):
    text = (study.results / "mappings.bed").read_text()
    escaped = text.split("\t")[0]
    assert unquote(escaped) == RECORD
    records = {escaped if name == RECORD else name: s for name, s in study.records.items() if s}
    genome = write_fasta(tmp_path / "genome.fa", records)
    words = "getfasta", "-split", "-nameOnly", "-tab", "-fi", genome
    lines = run_tool("bedtools", *words, "-bed", study.results / "mappings.bed").splitlines()
    assert len(lines) == 17
    for name, spliced in (line.split("\t") for line in lines):
        assert len(spliced) >= len(study.cdnas[name].removeprefix("T" * 20))
        assert spliced in study.cdnas[name] or reverse_complement(spliced) in study.cdnas[name]
    assert len(list(Align.parse(study.results / "isoforms.bed", "bed"))) == 11


@pytest.mark.parametrize("name", ["mappings.gff3", "isoforms.gff3"])
def test_outside_readers_accept_the_gff3(study, name):
    assert "valid" in run_tool("gt", "gff3validator", "-typecheck", "so", study.results / name)
    assert run_tool("bedtools", "sort", "-i", study.results / name).count("\tchainer\t") > 40


def test_each_gff3_target_reads_as_its_exon(study):
    lines = (study.results / "mappings.gff3").read_text().splitlines()
    for row in (line.split("\t") for line in lines if line[0] != "#"):
        attributes = dict(pair.split("=") for pair in row[8].split(";"))
        name, start, end, strand = attributes["Target"].split(" ")
        target = study.cdnas[unquote(name)][int(start) - 1 : int(end)]
        exon = study.records[unquote(row[0])][int(row[3]) - 1 : int(row[4])]
        assert exon == (
            reverse_complement(target) if (strand == "-") != (row[6] == "-") else target
        )
        assert attributes["identity"] == attributes["coverage"] == "1.0000"


def test_fastq_from_a_pipe_gives_the_same_files(study, tmp_path):
    text = "".join(f"@{name}\n{s}\n+\n{'I' * len(s)}\n" for name, s in study.cdnas.items())
    chainer("map", study.genome, "-", "-o", tmp_path, "--no-report", input=text)
    assert files_in(tmp_path) | {"summary.json": 0} == files_in(study.results) | {"summary.json": 0}


@pytest.mark.parametrize("cdnas", [[""], ["N" * 50, "A" * 50], ["ACGTTGCATGCCGATAGCTAGGATCCA"]])
def test_a_database_without_a_mapping_gives_whole_files(study, tmp_path, cdnas):
    folder = mapped(study.genome, write_fasta(tmp_path / "cdnas.fa", cdnas), tmp_path / "out")
    assert set(files_in(folder)) == set(RESULT_FILES.values())
    assert len(table(folder, "unmapped.tsv")) == len(cdnas)
    assert table(folder, "clusters.tsv") == table(folder, "splicing.tsv") == []
    assert json.loads((folder / "summary.json").read_text())["warnings"]


def test_parts_threads_and_a_stored_index_give_the_same_bytes(study, tmp_path, monkeypatch):
    monkeypatch.setattr(cdna, "BATCH_BASES", 6000)
    rng = np.random.default_rng(4)
    copies = [mutated(rng, text, 0.05, 0.01) for text in list(study.cdnas.values()) * 8]
    database = write_fasta(tmp_path / "cdnas.fa", copies)
    whole = files_in(mapped(study.genome, database, tmp_path / "whole", "--threads", 1))
    for _ in range(2):
        words = "--threads", 3, "--index", tmp_path / "indexes"
        assert files_in(mapped(study.genome, database, tmp_path / "again", *words)) == whole

    genome, index, estimate = (tmp_path / name for name in ("genome", "index", "estimate"))
    reference.encode(sequences=study.genome, name="genome", circular=False, genome=genome)
    reference.index(genome=genome, index=index, settings=MatchSettings())
    shared = {"genome": genome, "estimate": estimate, "settings": MapSettings(report=False)}
    cdna.estimate(index=index, sequences=database, **shared)
    outputs = {key: tmp_path / "staged" / name for key, name in RESULT_FILES.items()}
    for count in (20, 3):
        parts = [tmp_path / f"part{number}" for number in range(count)]
        for number, part in enumerate(parts):
            cdna.map_part(
                index=index, sequences=database, mappings=part, part=(number, count), **shared
            )
        finish(mappings=parts, **shared, **outputs)
        assert files_in(tmp_path / "staged") == whole
    shutil.rmtree(parts[1])
    with pytest.raises(InputError, match="incomplete"):
        finish(mappings=parts, **shared, **outputs)


def test_gffread_and_bedtools_find_a_haplotypes_record(tmp_path):
    gene = Gene.random(np.random.default_rng(4), [120] * 3, [200] * 2)
    genome = write_fasta(tmp_path / "genome.fa", {"HG002#1#chr1": gene.text})
    folder = mapped(genome, write_fasta(tmp_path / "cdnas.fa", {"c": gene.cdna}), tmp_path / "out")
    run_tool("gt", "gff3validator", folder / "mappings.gff3", folder / "isoforms.gff3")
    run_tool("gffread", folder / "isoforms.gff3", "-g", genome, "-w", tmp_path / "spliced.fa")
    assert "".join((tmp_path / "spliced.fa").read_text().splitlines()[1:]) == gene.cdna
    cut = run_tool("bedtools", "getfasta", "-fi", genome, "-bed", folder / "mappings.gff3")
    assert cut.split()[1::2] == gene.exons


def test_the_flags_for_bacterial_genes_reach_the_table_and_idle_ones_warn(tmp_path):
    gene = Gene.random(np.random.default_rng(4), [600, 400], [1200])
    genome = write_fasta(tmp_path / "genome.fa", {"g": gene.text})
    cdnas = write_fasta(tmp_path / "cdnas.fa", {"c": gene.cdna})
    folder = mapped(genome, cdnas, tmp_path / "out", "--sense", "--no-introns", "--max-intron", 99)
    (row,) = table(folder, "mappings.tsv")
    assert (row["strand"], row["exons"]) == ("+", "1") and float(row["coverage"]) < 0.62
    warnings = json.loads((folder / "summary.json").read_text())["warnings"]
    assert "max_intron has no effect without introns." in warnings


def test_limits_that_contradict_are_refused():
    with pytest.raises(InputError, match="below min_intron"):
        MapSettings(max_intron=10)


def test_the_example_maps_with_canonical_introns(tmp_path):
    folder = mapped(EXAMPLES / "chr2R.fa.gz", EXAMPLES / "ests.fa.gz", tmp_path)
    summary = json.loads((folder / "summary.json").read_text())
    assert summary["mapped"] > 0.98 * summary["cdnas"]
    assert summary["canonical_introns"] > 0.99 * summary["introns"] > 1800
    run_tool("gt", "gff3validator", folder / "mappings.gff3", folder / "isoforms.gff3")
