"""Files that annotators, assemblers and databases write, each against the clean FASTA."""

import gzip
import io
import re
import struct
import subprocess
import sys
import zipfile

import numpy as np
import pytest

import chainer_core
from chainer_core.errors import InputError
from chainer_core.formats.sequence.reader import read_genome
from chainer_core.study.config import load_study
from tests.support import ROOT, mutated, random_bases, write_fasta

RNG = np.random.default_rng(1)
RECORDS = {
    "c1": random_bases(RNG, 3_001) + "NNNNNN" + random_bases(RNG, 40).lower(),
    "c2": random_bases(RNG, 702),
}
FASTA = "".join(f">{name}\n{text}\n" for name, text in RECORDS.items())
FEATURES = "c1\tProdigal\tCDS\t1\t90\t.\t+\t0\tID=a;product=5'->3' exonuclease\n"


def two_bit(records, order="<"):
    def runs(pattern, text):
        found = list(re.finditer(pattern, text))
        numbers = [len(found), *(run.start() for run in found), *(len(run[0]) for run in found)]
        return struct.pack(f"{order}{len(numbers)}I", *numbers)

    index, body, start = b"", b"", 16 + sum(5 + len(name) for name in records)
    for name, text in records.items():
        index += bytes([len(name)]) + name.encode() + struct.pack(f"{order}I", start + len(body))
        codes = [max("TCAG".find(letter), 0) for letter in text.upper()] + [0] * (-len(text) % 4)
        body += struct.pack(f"{order}I", len(text)) + runs("N+", text) + runs("[a-z]+", text)
        body += bytes(4) + bytes((np.reshape(codes, (-1, 4)) @ [64, 16, 4, 1]).tolist())
    return struct.pack(f"{order}4I", 0x1A412743, 0, len(records), 0) + index + body


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def dataset(**genomes):
    members = {"README.md": "NCBI Datasets", "ncbi_dataset/data/dataset_catalog.json": "{}"}
    for number, text in enumerate(genomes.values(), 1):
        folder = f"ncbi_dataset/data/GCF_00{number}.1"
        members[f"{folder}/GCF_00{number}.1_ASM{number}v1_genomic.fna"] = text
        for other in (
            "cds_from_genomic.fna",
            "rna.fna",
            "protein.faa",
            "genomic.gbff",
            "genomic.gff",
        ):
            members[f"{folder}/{other}"] = ">gene\nATGTAA\n"
    return zipped(members)


FILES = {
    "prokka": f"##gff-version 3\n##sequence-region c1 1 3047\n{FEATURES}##FASTA\n{FASTA}".encode(),
    "gff without a version": f"{FEATURES}##FASTA\n{FASTA}".replace("\n", "\r\n").encode(),
    "gfa": "H\tVN:Z:1.0\nS\tc1\t{c1}\tdp:f:1.0\nL\tc1\t+\tc2\t-\t0M\n"
    "S\tc2\t{c2}\nP\tNODE_1\tc1+\t*\n".format(**RECORDS).encode(),
    "gfa 2": "H\tVN:Z:2.0\nS\tc1\t3047\t{c1}\nS\tc2\t702\t{c2}".format(**RECORDS).encode(),
    "2bit": two_bit(RECORDS),
    "2bit, big-endian and compressed": gzip.compress(two_bit(RECORDS, ">")),
    "datasets": dataset(a=FASTA),
    "datasets, by chromosome": zipped(
        {f"data/GCA_1.2/{n}.fna": f">{n}\n{t}" for n, t in RECORDS.items()}
    ),
    "zip from a Mac": zipped(
        {"a.fa.gz": gzip.compress(FASTA.encode()), "__MACOSX/._a.fa.gz": b"\0\5"}
    ),
}


def content_of(path):
    genome = read_genome(path)
    assert not genome.circular.any()
    return {
        name: genome.letters(n, keep_case=True).decode()
        for n, name in enumerate(genome.record_names)
    }


@pytest.mark.parametrize("kind", FILES)
def test_a_file_gives_the_records_of_the_clean_one(tmp_path, kind):
    (path := tmp_path / "genome").write_bytes(FILES[kind])
    assert content_of(path) == RECORDS


@pytest.mark.parametrize("kind", FILES)
def test_a_damaged_file_gives_a_genome_or_one_clear_error(tmp_path, kind):
    rng, refused = np.random.default_rng(2), 0
    for trial in range(60):
        content = bytearray(FILES[kind])
        at = int(rng.integers(min(len(content), 120 if trial % 2 else 10**6)))
        content[at:] = b"" if trial % 3 == 0 else bytes([rng.integers(256)]) + content[at + 1 :]
        (path := tmp_path / "genome").write_bytes(content)
        try:
            read_genome(path)
            assert trial % 3 or kind[0] in "pg"  # A binary file shows that it is cut short.
        except InputError as error:
            assert str(path) in str(error)
            refused += 1
    assert refused


def test_annotations_and_graphs_say_what_is_circular(tmp_path):
    region = "c2\tBakta\tregion\t1\t702\t.\t+\t.\tID=c2;Is_circular=true\n"
    graph = "S\tc1\t{c1}\nS\tc2\t{c2}\nL\tc2\t+\tc2\t+\t0M\nL\tc1\t+\tc1\t-\t0M\n".format(**RECORDS)
    for text in (f"##gff-version 3\n{region}##FASTA\n{FASTA}", graph):
        (path := tmp_path / "genome").write_text(text)
        assert read_genome(path).circular.tolist() == [False, True]


@pytest.mark.parametrize(
    ("content", "error"),
    [
        (f"##gff-version 3\n{FEATURES}".encode(), "no ##FASTA section"),
        (f"##gff-version 3\n##FASTA\n{FASTA}>c3\nMKL\n".encode(), "line 8: 'L'"),
        (b"S\t1\t*\tLN:i:5\n", "no name or no bases"),
        (b"S\t1\tACGT\nP\tHG002#1#chr1\t1+\t*\n", "is a pangenome"),
        (dataset(a=FASTA, b=FASTA), "holds 2 genomes, where one is needed: GCF_001.1_ASM1v1"),
        (zipped({"xl/workbook.xml": ""}), "no sequence file in it"),
        (b"ACGTACGT\n>c2\nACGT\n", "no '>name' line"),
        (b"a bad hat\n", "is not FASTA"),
        (b">a x\nACGT\n>a  x \nACGT\n", "so is the rest of its header"),
    ],
)
def test_what_is_no_genome_is_refused(tmp_path, content, error):
    (path := tmp_path / "genome").write_bytes(content)
    with pytest.raises(InputError, match=error):
        read_genome(path)


def test_a_bare_sequence_is_one_record_named_for_its_file(tmp_path, capsys):
    (path := tmp_path / "my phage.txt").write_text("  1 ACGTN acgt\n 10 TTGA")
    assert content_of(path) == {"my_phage": "ACGTNacgtTTGA"}
    assert "has no header" in capsys.readouterr().err


def test_records_that_share_a_first_word_are_numbered(tmp_path, capsys):
    path = write_fasta(tmp_path / "a.fa", dict.fromkeys(["a 1", "a_2", "a 2", "b", "a 3"], "ACGT"))
    assert list(content_of(path)) == ["a", "a_2", "a_3", "b", "a_4"]
    assert "several records are named a." in capsys.readouterr().err
    entry = (
        "LOCUS       X1 4 bp DNA\nACCESSION   X1 REGION: {}\n"
        "VERSION     X1.2\nORIGIN\n 1 acgt\n//\n"
    )
    path.write_text(entry.format("1..4") + entry.format("complement(5..8)"))
    assert list(content_of(path)) == ["X1.2", "X1.2_2"]


def test_an_archive_and_an_alignment_stand_for_their_genomes(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    first, second = RECORDS["c2"], mutated(np.random.default_rng(1), RECORDS["c2"], 0.01)
    (tmp_path / "two.zip").write_bytes(dataset(a=f">a\n{first}", b=f">b\n{second}"))
    write_fasta(tmp_path / "two.aln", {"a": f"--{first}", "b": f"{second[:9]}..{second[9:]}"})
    given = [
        chainer_core.matches({"a": first}, {"b": second}),
        chainer_core.matches("two.zip"),
        chainer_core.matches("two.aln", each_record=True),
    ]
    assert list(given[0]) == list(given[1]) == list(given[2]) != []
    assert "Its gaps are dropped" in capsys.readouterr().err
    (tmp_path / "config.yaml").write_text(
        "genomes:\xa0[two.zip]\xa0\ncomparisons:\n\xa0\xa0x:\xa0{}\xa0# all"
    )
    sources = load_study().tasks["x"].sources
    assert [source.name for source in sources] == [f"GCF_00{n}.1_ASM{n}v1_genomic" for n in (1, 2)]
    assert content_of(sources[1].path) == {"b": second}


def test_a_piped_genome_is_named_for_its_place(tmp_path):
    path = write_fasta(tmp_path / "a.fa", RECORDS)
    line = f"{sys.executable} -m chainer_core compare {path} <(cat {path}) -o {tmp_path}/o"
    subprocess.run(
        ["bash", "-c", f"{line} --only pairs"], check=True, cwd=ROOT, capture_output=True
    )
    assert (tmp_path / "o/pairs/genome2.vcf").exists()


def test_a_table_of_fragments_may_have_a_title(tmp_path):
    table = "start1,end1,start2,end2,weight\n0,10,0,10,10\n12,30,12,30,18\n"
    (plain := tmp_path / "plain.csv").write_text(table)
    (titled := tmp_path / "titled.csv").write_text(
        f"Table 2: matches of 20 bases,,,,\n,,,,\n{table}"
    )
    assert list(chainer_core.chain(titled)) == list(chainer_core.chain(plain)) != []


@pytest.mark.parametrize("task", [chainer_core.compare, chainer_core.scaffold])
def test_a_length_at_which_all_is_chance_is_refused_at_once(task):
    genome = {"c": random_bases(np.random.default_rng(1), 20_000)}
    with pytest.raises(
        InputError, match=r"At min_length 1, chance alone gives about 1\d\d,\d+,\d+ "
    ):
        task(genome, genome, min_length=1)
