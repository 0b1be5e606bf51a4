"""Genomes as collections come: in a folder, or many in one file. And masks as people save them."""

import gzip
import json

import numpy as np
import pytest

import chainer_core
from chainer_core.cli.main import main
from chainer_core.errors import InputError
from chainer_core.estimation import counts
from chainer_core.formats.features.bed_intervals import read_bases
from chainer_core.formats.sequence import collection
from chainer_core.formats.sequence.reader import read_genome
from tests.support import files_in, genome_of, mutated, random_bases, write_fasta

QUICK = {"only": "distances.tsv"}


@pytest.fixture
def texts():
    rng = np.random.default_rng(1)
    first = random_bases(rng, 3_000)
    return [first, *(mutated(rng, first, 0.01) for _ in range(3))]


def names_in(results):
    return [genome["name"] for genome in results.summary["inputs"]]


def test_a_folder_and_a_file_of_records_give_what_their_files_do(tmp_path, texts, capsys):
    (folder := tmp_path / "folder").mkdir()
    records = dict(zip("abcd", texts, strict=True))
    files = [
        write_fasta(folder / f"{n}.{'txt' if n == 'c' else 'fa'}", {n: t})
        for n, t in records.items()
    ]
    (folder / "README").write_text("Four viruses.\n")
    (folder / "a.faa").write_text(">p\nMKV\n")
    (folder / "._a.fa").write_bytes(b"\0\5\26\7")
    joined = write_fasta(tmp_path / "all.fa", records | {"empty": ""})
    outputs = []
    for words in (files, [folder], [files[0], folder], [joined, "--each-record"]):
        outputs.append(out := tmp_path / f"out{len(outputs)}")
        assert (
            main(["compare", *map(str, words), "-o", str(out), "--only", "variants.vcf,tree.nwk"])
            == 0
        )
        assert files_in(out) == files_in(outputs[0])
    told = capsys.readouterr().err
    assert "not read as genomes: README and a.faa" in told
    assert "1 genome with no bases, left out: empty" in told


def test_haplotypes_are_split_if_their_file_is_alone_or_on_request(tmp_path, texts):
    records = {
        "P#1#a": texts[0][:1500],
        "Q#0#a": texts[1],
        "P#2#a": texts[2],
        "P#1#b": texts[0][1500:],
    }
    path, other = (
        write_fasta(tmp_path / "all.fa", records),
        write_fasta(tmp_path / "x.fa", texts[3:]),
    )
    results = chainer_core.compare(path, **QUICK)
    assert names_in(results) == ["P#1", "Q#0", "P#2"]
    assert [genome["records"] for genome in results.summary["inputs"]] == [2, 1, 1]
    assert names_in(chainer_core.compare(other, path, **QUICK)) == ["x", "all"]
    assert len(names_in(chainer_core.align(other, path, each_haplotype=True, **QUICK))) == 4
    with pytest.raises(InputError, match=r"x\.fa is one genome.*--each-record"):
        chainer_core.compare(other)


def test_too_many_genomes_and_an_empty_folder_are_refused(tmp_path, texts, monkeypatch):
    with pytest.raises(InputError, match="holds no sequence file"):
        chainer_core.compare(tmp_path)
    monkeypatch.setattr(collection, "MOST_GENOMES", 3)
    with pytest.raises(InputError, match="over 3 genomes, and a task takes 3 at most"):
        chainer_core.compare(write_fasta(tmp_path / "all.fa", texts), each_record=True)


def test_hundreds_of_genomes_have_parameters(texts):
    assert counts.chance_length([genome_of(texts[0])] * 5_000) == 6


def test_headers_say_which_records_are_circular_also_after_a_split(tmp_path):
    headers = {
        "1 length=9 depth=1.00x circular=true": True,
        "2 [organism=Escherichia coli] [topology=circular] [completeness=complete]": True,
        "tig3 len=9 class=contig suggestRepeat=no suggestCircular=yes": True,
        "4 circular=false": False,
        "5 [topology=linear] noncircular=true": False,
        "6 circular plasmid, circular=yesterday": False,
    }
    path = write_fasta(tmp_path / "a.fa", dict.fromkeys(headers, "ACGTACGTA"))
    assert read_genome(path).circular.tolist() == list(headers.values())
    parts = collection.split(path, tmp_path / "parts", each_record=True, must_split=True)
    assert [read_genome(part.path).circular[0] for part in parts] == list(headers.values())


def test_circular_on_a_draft_draws_a_warning(tmp_path, texts):
    whole = write_fasta(tmp_path / "a.fa", texts[:1])
    draft = write_fasta(tmp_path / "b.fa", [texts[1][at : at + 200] for at in range(0, 3_000, 200)])
    for task in (chainer_core.compare, chainer_core.align):
        warnings = json.dumps(task(whole, draft, circular=True, **QUICK).summary["warnings"])
        assert "b: all of up to 15 records" in warnings
        assert "circular=true" in warnings


@pytest.mark.parametrize("role", ["mask", "annotation"])
def test_a_file_for_variants_is_refused_without_the_alignment(tmp_path, texts, role):
    with pytest.raises(InputError, match=f"{role} is for variants"):
        chainer_core.compare(texts[:1], texts[1:2], align=False, **{role: tmp_path / "a.bed"})


BED = "r0\t0\t5\tphage 1\nr1\t2\t4\nr0\t4\t8\n"


@pytest.mark.parametrize(
    "content",
    [
        BED.encode(),
        gzip.compress(BED.encode()),
        BED.replace("\n", "\r\n").encode("utf-16"),
        ("track name=mask\nbrowser position r0\n# by hand\n\n" + BED.replace("\t", "  ")).encode(),
        ("chrom,start,end\n" + BED.replace("\t", ",") + ",,\n").encode("utf-8-sig"),
        b'"r0";"0";"8"\n"r1";"2";"4"\nplasmid;1;2',
    ],
)
def test_a_mask_is_read_as_people_save_it(tmp_path, content):
    (path := tmp_path / "mask.bed").write_bytes(content)
    genome = genome_of("A" * 10, "C" * 10)
    assert (read_bases(path, genome) - genome.offsets[:, None]).tolist() == [[0, 8], [2, 4]]


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("chr1\t0\t5\n", "names no record of genome. It has chr1, and the reference has r0"),
        ("r0\t0\t11\n", r"line 1: 0\.\.11 is not within r0"),
        ("r0\t5\t2\n", "is not within"),
        ("r0\t0\t5\nr0\t-1\t5\n", "line 2: .* is not BED"),
        ("r0\t1,000\t2,000\n", "is not BED"),
        ("r0\t1\t5 000\n", "is not BED"),
        ("r0\t1\t1.23E+06\n", "is not BED"),
        ("r0\t1.0\t1e+05\n", r"1\.\.100000 is not within"),
        ("r0\t1.5\t3\n", "is not BED"),
        ("r0\tprokka\tCDS\t1\t5\t.\t+\t0\tID=a\n", "is not BED"),
        (">r0\nACGT\n", "is not BED"),
    ],
)
def test_a_mask_that_cannot_be_meant_is_refused(tmp_path, text, error):
    (path := tmp_path / "mask.bed").write_text(text)
    with pytest.raises(InputError, match=error):
        read_bases(path, genome_of("A" * 10))
