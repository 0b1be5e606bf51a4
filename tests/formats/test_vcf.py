"""Variant calls and their file, judged by bcftools."""

import re

import numpy as np
import pytest

from chainer_core.formats.alignments import vcf
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import no_bases
from chainer_core.variants.marks import Marks
from chainer_core.variants.small import call_variants
from tests.simulated_alignments import (
    aligned_relative,
    alignments_of,
    columns_of,
    exact_columns,
    expanded,
    other_strand,
    repetitive_bases,
    with_unknowns,
)
from tests.support import genome_of, run_tool, write_fasta

UNMARKED = Marks(no_bases(), no_bases())


def write(path, reference, relatives, threads=1):
    variants = {
        name: [vcf.Haplotype(call_variants(alignments, reference, genome_of(*texts))[0], UNMARKED)]
        for name, (texts, alignments) in relatives.items()
    }
    with path.open("wb") as stream:
        vcf.write_vcf(stream, reference, variants, threads)
    return path


def lines_of(text):
    return [line.split("\t") for line in text.splitlines() if line[0] != "#"]


def normal_lines(path, records):
    """The file's lines, after checking that bcftools would change none."""
    fasta = write_fasta(path.with_suffix(".fa"), records)
    lines = lines_of(path.read_text())
    assert lines_of(run_tool("bcftools", "norm", "--check-ref", "e", "-f", fasta, path)) == lines
    assert len({(line[0], line[1], line[3]) for line in lines}) == len(lines)
    assert set("".join(line[3] + line[4] for line in lines)) <= set("ACGT,")
    return lines


def consensus(path, sample):
    packed = path.with_suffix(".bcf")
    if not packed.exists():
        run_tool("bcftools", "view", "-Ob", "-o", packed, path)
        run_tool("bcftools", "index", packed)
    text = run_tool("bcftools", "consensus", "-s", sample, "-f", path.with_suffix(".fa"), packed)
    return ["".join(record.split("\n")[1:]) for record in text.split(">")[1:]]


def with_aligned_stretches(records, texts, alignments):
    """The reference, with the genome's bases in place of each stretch that they align to."""
    changed = list(records)
    for row in reversed(range(len(alignments))):
        (record, own), (start, low) = alignments.records[row], alignments.starts[row]
        end, high = alignments.ends[row]
        part = (
            other_strand(texts[own][low:high])
            if alignments.reverse[row, 1]
            else texts[own][low:high]
        )
        letters = "".join(column[0] for column in columns_of(alignments, row))
        assert letters == exact_columns(re.sub("[=X]", "M", letters), records[record][start:], part)
        changed[record] = changed[record][:start] + part + changed[record][end:]
    return changed


@pytest.mark.parametrize(("samples", "whole"), [(1, True), (4, True), (3, False)])
@pytest.mark.parametrize("rate", [0.03, 0.15, 0.6])
def test_consensus_gives_back_each_genome(tmp_path, samples, whole, rate):
    rng = np.random.default_rng(samples)
    records = [repetitive_bases(rng, length) for length in rng.choice([1, 2, 5, 20, 80], 200)]
    relatives = {
        f"s{i}": aligned_relative(rng, records, rate=rate, whole=whole) for i in range(samples)
    }
    path = write(tmp_path / "a.vcf", reference := genome_of(*records), relatives)
    normal_lines(path, records)
    for name, (texts, alignments) in relatives.items():
        described = (
            alignments if whole else call_variants(alignments, reference, genome_of(*texts))[1]
        )
        assert consensus(path, name) == with_aligned_stretches(records, texts, described)


def hard_case(seed):
    rng = np.random.default_rng(seed)
    records = [with_unknowns(rng, repetitive_bases(rng, 150), 0.02) for _ in range(20)]
    relatives = {
        f"s{i}": aligned_relative(rng, records, rate=0.1, unknowns=0.02) for i in range(12)
    }
    return records, relatives


@pytest.mark.parametrize("seed", range(2))
def test_genotypes_follow_each_genomes_own_calls_and_coverage(tmp_path, seed):
    records, relatives = hard_case(seed)
    reference = genome_of(*records)
    lines = normal_lines(write(tmp_path / "all.vcf", reference, relatives), records)
    for column, (name, (texts, alignments)) in enumerate(relatives.items(), 9):
        own = lines_of(
            write(tmp_path / "own.vcf", reference, {name: (texts, alignments)}).read_text()
        )
        assert {
            (*line[:2], line[3], line[4].split(",")[int(line[column]) - 1])
            for line in lines
            if line[column] not in (".", "0")
        } == {(*line[:2], *line[3:5]) for line in own}
        aligned = {
            (f"r{alignments.records[row, 0]}", at)
            for row in range(len(alignments))
            for _, at, _ in columns_of(alignments, row)
        }
        changed = {
            (line[0], int(line[1]) - 1 + i)
            for line in own
            for i in range(line[3][0] == line[4][0], len(line[3]))
        }
        for line in lines:
            span = {(line[0], int(line[1]) - 1 + i) for i in range(len(line[3]))}
            assert line[column] != "0" or (span <= aligned and not span & changed)


def test_windows_and_threads_change_no_byte(tmp_path, monkeypatch):
    records, relatives = hard_case(2)
    whole = write(tmp_path / "a.vcf", genome_of(*records), relatives).read_bytes()
    monkeypatch.setattr(vcf, "_WINDOW_BYTES", 2000)
    assert write(tmp_path / "b.vcf", genome_of(*records), relatives, 2).read_bytes() == whole


def relative(reference, text, cigar, start=0):
    columns = exact_columns(expanded(cigar), reference[start:], text)
    return [text], alignments_of({"columns": columns, "starts": (start, 0)})


@pytest.mark.parametrize(
    ("reference", "query", "cigar", "expected"),
    [
        ("GCAAAT", "GCAAT", "4M1D1M", ["2 CA C"]),
        ("AAAT", "AAT", "2M1D1M", ["1 AA A"]),
        ("CACAT", "CACACAT", "4M2I1M", ["1 C CAC"]),
        ("GCAAAT", "GTAAT", "4M1D1M", ["2 CA T"]),
        ("GCAAAT", "GCAAAT", "3M1D1M1I1M", []),
        ("GCATT", "GGTTT", "5M", ["2 C G", "3 A T"]),
        ("GNATC", "GCANG", "5M", ["5 C G"]),
        ("GCAAAT", "GNAAT", "4M1D1M", []),
        ("GCANT", "GCNT", "2M1D2M", ["2 CA C"]),
        ("GCNNT", "GCT", "2M2D1M", []),
    ],
)
def test_calls_by_example(tmp_path, reference, query, cigar, expected):
    path = write(tmp_path / "a.vcf", genome_of(reference), {"s": relative(reference, query, cigar)})
    assert [
        f"{line[1]} {line[3]} {line[4]}" for line in normal_lines(path, [reference])
    ] == expected


def test_an_indel_that_slides_out_of_its_alignment_leaves_the_matches_aligned():
    texts, alignments = relative("GCACAT", "CACACAT", "4M2I1M", start=1)
    variants, described = call_variants(alignments, genome_of("GCACAT"), genome_of(*texts))
    assert variants.indels == 0
    assert columns_of(described, 0) == [("=", 1 + i, 2 + i) for i in range(5)]


def test_the_reference_allele_is_told_from_what_is_unknown(tmp_path):
    text = "GATCGTAC"
    relatives = {
        "snp": relative(text, "GATAGTAC", "8M"),
        "other": relative(text, "GATTGTAC", "8M"),
        "same": relative(text, text, "8M"),
        "short": relative(text, "GTAC", "4M", start=4),
        "deleted": relative(text, "GATGTAC", "3M1D4M"),
        "unread": relative(text, "GATNGTAC", "8M"),
        "anchored": relative(text, "GATCTAC", "4M1D3M"),
        "unrelated": (["C"], alignments_of()),
    }
    lines = normal_lines(write(tmp_path / "a.vcf", genome_of(text), relatives), [text])
    assert [" ".join([line[1], *line[3:5], "".join(line[9:])]) for line in lines] == [
        "3 TC T ..0.1.0.",
        "4 C A,T 120...0.",
        "4 CG C ..0...1.",
    ]


def test_no_name_breaks_a_line(tmp_path):
    names = ["#a", "a,b", "a%2Cb", "<x>", 'q"', "a b", "gi|1|x:2-3", "é;=(1)", "*", "a[1]"]
    reference = Genome.from_records("g", [(name, b"AC") for name in names])
    rows = [{"columns": "=X", "records": (i, i)} for i in range(len(names))]
    genome = ["AG"] * len(names), alignments_of(*rows)
    path = write(tmp_path / "a.vcf", reference, {"a\tb": genome, "a_b": genome, "c d": genome})
    read = run_tool("bcftools", "view", path)
    assert lines_of(read) == lines_of(path.read_text())
    assert len({line[0] for line in lines_of(read)}) == read.count("length=2>") == len(names)
    assert "gi|1|x:2-3\t2\t" in read and "FORMAT\ta_b_\ta_b\tc d\n" in read
