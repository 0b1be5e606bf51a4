"""BAM files and indexes, as samtools and tabix read them."""

import gzip
import json
import re

import numpy as np
import pytest

from chainer_core.aligner.steps import OP_BITS
from chainer_core.formats.alignments.bam import cigar_of
from chainer_core.formats.alignments.indexes import index_bam, index_vcf
from chainer_core.formats.io.bgzf import compressing
from tests.report import cases
from tests.report.browser import listed_in
from tests.support import (
    files_in,
    mutated,
    random_bases,
    reverse_complement,
    run_tool,
    write_fasta,
)

LONG_NAME = "@株" + "n" * 300


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    """A genome with an inversion, a second copy, a move between records and a stray record."""
    folder, rng = tmp_path_factory.mktemp("bam"), np.random.default_rng(0)
    one, two = random_bases(rng, 20_000), random_bases(rng, 8000)
    reference = {"one": one, "empty": "", "two": two + one[1000:3000]}
    first = one[:8000] + reverse_complement(one[8000:12_000]) + one[12_000:15_000] + one[15_100:]
    genome = {
        "first": mutated(rng, first, 0.02).replace("AAAAAA", "AANRAA") + two[:3000],
        "stray": random_bases(rng, 500),
        LONG_NAME: reverse_complement(two[3000:]),
    }
    paths = write_fasta(folder / "ref.fa", reference), write_fasta(folder / "g.fa", genome)
    return paths, genome, cases.run("compare", *paths, "--bam", "--compress", folder=folder / "out")


def sam_lines(*words):
    return [line.split("\t") for line in run_tool("samtools", "view", *words).splitlines()]


def test_the_bam_has_the_lines_of_the_paf_with_their_bases(case):
    _, genome, folder = case
    names = dict(zip(("first", "stray", "%40%E6%A0%AA" + "n" * 226 + "%%3"), genome, strict=True))
    *lines, stray = sam_lines(folder / "pairs/g.bam")
    assert (stray[:2], stray[9]) == (["stray", "4"], genome["stray"])
    found = set()
    for name, flag, record, position, quality, cigar, *_, bases in (each[:10] for each in lines):
        before, steps, after = re.fullmatch(r"(?:(\d+)H)?(.*?)(?:(\d+)H)?", cigar).groups("0")
        text, is_reverse = genome[names[name]], int(flag) & 16
        strand = text.translate(str.maketrans("ACGTR", "TGCAY"))[::-1] if is_reverse else text
        assert bases == strand[int(before) : len(text) - int(after)]
        start = after if is_reverse else before
        found.add(
            (names[name], start, "+-"[bool(is_reverse)], record, int(position) - 1, quality, steps)
        )
    paf = gzip.decompress((folder / "pairs/g.paf.gz").read_bytes()).decode().splitlines()
    rows = [line.split("\t") for line in paf]
    assert found == {(r[0], r[2], r[4], r[5], int(r[7]), r[11], r[-1][5:]) for r in rows}
    kinds = [int(line[1]) & ~16 for line in lines]
    assert kinds.count(0) == 2 and 2048 in kinds
    assert kinds.count(256) == sum("tp:A:S" in row for row in rows) > 0


def test_samtools_counts_the_same_edits_and_finds_a_region_by_the_index(case, tmp_path):
    (reference, _), _, folder = case
    bam, plain = folder / "pairs/g.bam", tmp_path / "ref.fa"
    plain.write_text(re.sub(r">empty\s*", "", reference.read_text()))
    counted = run_tool("samtools", "calmd", bam, plain)
    edits = [re.findall(r"NM:i:\d+", text) for text in (counted, run_tool("samtools", "view", bam))]
    assert edits[0] == edits[1] and len(set(edits[0])) > 2
    (inversion,) = sam_lines(bam, "one:10000-10001")
    assert int(inversion[1]) == 2048 + 16
    assert "SO:coordinate" in (header := run_tool("samtools", "head", bam)) and "SM:g" in header


@pytest.mark.parametrize("name", ["variants", "structural", "pairs/g"])
def test_tabix_finds_the_variants_of_a_region(case, name):
    vcf = case[2] / f"{name}.vcf.gz"
    lines = [e for e in gzip.decompress(vcf.read_bytes()).decode().splitlines() if e[0] != "#"]
    expected = [
        e for e in lines if e.startswith("one") and 14_000 < int(e.split("\t")[1]) <= 16_000
    ]
    assert run_tool("tabix", vcf, "one:14001-16000").splitlines() == expected != []


def test_the_report_lists_them_and_an_index_goes_with_its_file(case, tmp_path):
    paths, _, folder = case
    assert set(files_in(folder)) == {
        "report.html",
        *(n.replace("NAME", "g") for n in listed_in(folder)),
    }
    only = ["--only", "variants.vcf,pairs/g.bam"]
    cases.run("compare", *paths, "--bam", "--compress", *only, folder=tmp_path)
    kept = {name: content for name, content in files_in(tmp_path).items() if "." in name[-5:]}
    for name in ("variants.vcf.gz", "variants.vcf.gz.tbi", "pairs/g.bam", "pairs/g.bam.bai"):
        assert kept.pop(name) == (folder / name).read_bytes()
    assert kept.keys() == {"summary.json", "parameters.yaml"}


def test_bam_without_the_alignment_draws_a_warning(case, tmp_path):
    cases.run("compare", *case[0], "--bam", "--no-align", "--no-report", folder=tmp_path)
    warnings = json.loads((tmp_path / "summary.json").read_text())["warnings"]
    assert warnings == ["bam has no effect without the alignment."]


def test_a_step_or_a_clip_too_long_for_bam_is_written_in_parts():
    most = 2**28 - 1
    cigar = cigar_of(np.array([5 << OP_BITS, most << OP_BITS | 3]), 2 * most + 7, 0)
    assert cigar == [(5, most), (5, most), (5, 7), (7, 5), (2, most)]


def test_places_past_512_mb_are_indexed(tmp_path):
    size, at = 2**30, 2**29 + 99
    bam, vcf, sam = (tmp_path / name for name in ("a.bam", "a.vcf.gz", "a.sam"))
    sam.write_text(f"@SQ\tSN:c\tLN:{size}\nq\t0\tc\t{at}\t60\t2=\t*\t0\t0\tAC\t*\n")
    run_tool("samtools", "view", "-o", bam, sam)
    line = f"c\t{at}\t.\tA\tC\t.\t.\t.\n"
    with vcf.open("wb") as stream, compressing(stream) as packed:
        packed.write(f"##fileformat=VCFv4.2\n#CHROM\n{line}".encode())
    index_bam(bam, tmp_path / "a.bam.bai", size)
    index_vcf(vcf, tmp_path / "a.vcf.gz.tbi", size)
    assert sam_lines(bam, f"c:{at}-{at}")[0][0] == "q"
    assert run_tool("tabix", vcf, f"c:{at}-{at}") == line
