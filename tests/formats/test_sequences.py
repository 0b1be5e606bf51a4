import gzip
import io
import sys

import numpy as np
import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from chainer_core.errors import InputError
from chainer_core.formats.io import source
from chainer_core.formats.sequence.reader import read_batches, read_genome
from chainer_core.genome import genome as genome_module
from tests.support import EXAMPLES, random_bases

_rng = np.random.default_rng(1)
RECORDS = {"AB000001.1": random_bases(_rng, 150), "AB000002.3": random_bases(_rng, 70, "ACGTNRY")}
(FIRST, ONE), (SECOND, TWO) = RECORDS.items()


def written(kind, records=RECORDS, circular=()):
    """The records as Biopython writes them."""
    entries = []
    for name, text in records.items():
        entry = SeqRecord(Seq(text), name, name.partition(".")[0], "some words")
        entry.annotations = {
            "molecule_type": "DNA",
            "topology": "circular" if name in circular else "linear",
        }
        entry.letter_annotations["phred_quality"] = [(31, 10, 29)[i % 3] for i in range(len(text))]
        entries.append(entry)
    stream = io.StringIO()
    SeqIO.write(entries, stream, kind)
    return stream.getvalue()


FASTA, FASTQ, GENBANK, EMBL = map(written, ["fasta", "fastq", "genbank", "embl"])


def records_of(genome, keep_case=False):
    names = enumerate(genome.record_names)
    return {name: genome.letters(at, keep_case=keep_case).decode() for at, name in names}


@pytest.fixture(params=[3, 1 << 18])
def read(request, tmp_path, monkeypatch):
    """Reads some content, whole or in chunks that cut every line."""
    monkeypatch.setattr(source, "CHUNK", request.param)
    monkeypatch.setattr(genome_module, "_SLICE", request.param * 5)
    monkeypatch.setattr("chainer_core.formats.sequence.reader.peek", peek_without_joining)
    monkeypatch.setattr(source, "peek", peek_without_joining)

    def read(content, **options):
        path = tmp_path / "a {b} é.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_genome(path, **options)

    return read


def peek_without_joining(chunks, size=512):
    chunks = list(chunks)
    return b"".join(chunks)[:size], iter(chunks)


def fasta(line):
    return "".join(f">{name}\n{line(text)}\n" for name, text in RECORDS.items())


FORMS = {
    "unwrapped": fasta(str),
    "one base a line": fasta("\n".join),
    "no last newline": FASTA.rstrip(),
    "blank lines": "\n \n" + FASTA.replace("\n", "\n\n"),
    "spaces and digits": fasta(lambda text: f"   1 {text[:10]} {text[10:]}\t{len(text)} "),
    "no-break spaces": fasta(lambda text: f"{text[:10]}\xa0{text[10:]}"),
    "space before the name": FASTA.replace(">", "> "),
    "indented": FASTA.replace("\n", "\n  "),
    "tab after the name": FASTA.replace(" ", "\t"),
    "angle in the header": FASTA.replace("some", "A>G"),
    "comments": "; from a lab\n#x\n" + FASTA.replace("words\n", "words\n;ACGT >x\n") + ";end",
    "lower case": fasta(str.lower),
    "RNA": fasta(lambda text: text.replace("T", "U")),
    "X for N": fasta(lambda text: text.replace("N", "X")),
    "Latin-1": FASTA.replace("some", "Zürich").encode("latin-1"),
    "DOS": FASTA.replace("\n", "\r\n") + "\x1a",
    "wrapped FASTQ": "".join(
        f"@{name}\n{text[:9]}\n{text[9:]}\n+{name}\n@@@@@\n{'+' * (len(text) - 5)}\n\n"
        for name, text in RECORDS.items()
    ),
    "GenBank of a release": "GBBCT1.SEQ   Genetic Sequence Data Bank\n\n" + GENBANK,
    "GenBank run together": GENBANK.replace("//\n", "//"),
    "GenBank without its end": GENBANK.removesuffix("//\n"),
    "FASTQ without a last newline": FASTQ.rstrip(),
}


@pytest.mark.parametrize("form", FORMS)
def test_ordinary_forms_give_the_clean_files_records(form, read):
    assert records_of(read(FORMS[form])) == RECORDS


@pytest.mark.parametrize("text", [FASTA, FASTQ, GENBANK, EMBL], ids=lambda text: text[:2])
def test_each_format_is_read_however_it_is_saved(text, read):
    windows = text.replace("\n", "\r\n").encode("utf-16")
    for content in (text, text.replace("\n", "\r"), windows, gzip.compress(windows)):
        assert records_of(read(content)) == RECORDS


def test_a_real_genome_reads_as_biopython_reads_it():
    path = EXAMPLES / "SJM180_contigs.fa.gz"
    with gzip.open(path, "rt") as stream:
        expected = {entry.id: str(entry.seq) for entry in SeqIO.parse(stream, "fasta")}
    assert records_of(read_genome(path), keep_case=True) == expected


def test_case_and_iupac_codes_are_kept(read):
    records = {f"r{i}": random_bases(_rng, i * 7, "ACGTacgtacgtnNRyk") for i in range(9)}
    assert records_of(read(written("fasta", records)), keep_case=True) == records


@pytest.mark.parametrize("kind", ["genbank", "embl"])
def test_a_flat_files_topology_says_what_is_circular(kind, read):
    text = written(kind, circular=[SECOND])
    assert read(text).circular.tolist() == [False, True]
    assert read(text, circular=True).circular.all()


@pytest.mark.parametrize(
    ("head", "name"),
    [
        ("LOCUS  contig_1  4 bp DNA\nACCESSION   \nVERSION\nKEYWORDS  .\nORIGIN", "contig_1"),
        ("LOCUS  pUC  4 bp ds-DNA\nACCESSION   .\nVERSION   .\nORIGIN", "pUC"),
        ("LOCUS  NODE_1_cov_5.014 bp DNA\nACCESSION   unknown\nORIGIN", "NODE_1_cov_5.01"),
        ("ID   XXX; XXX; linear; DNA; 4 BP.\nAC   XXX;\nAC * _contig1\nSQ   Sequence", "contig1"),
        ("ID   AA03  standard; DNA; 4 BP.\nSV   U03518.1\nSQ   Sequence 4 BP;", "U03518.1"),
    ],
)
def test_flat_files_of_annotators_and_editors_keep_their_names(head, name, read):
    assert records_of(read(f"{head}\n  1 acgt\n//\n")) == {name: "ACGT"}


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
def test_accented_names_are_decoded(encoding, read):
    assert read(">Zürich\xa0x\nACGT\n>b\x01c\nA".encode(encoding)).record_names == ("Zürich", "b")


def test_empty_and_unknown_records_are_kept_with_a_note(read, capsys):
    genome = read(">a\n>b\nACGT\n>c\nNNnn\n>d")
    assert records_of(genome) == {"a": "", "b": "ACGT", "c": "NNNN", "d": ""}
    assert "kept: a, c, d" in capsys.readouterr().err


REFUSALS = {
    "is empty": " \n",
    "has no bases": ">a\n>b\n",
    "not FASTA.*begins with 'Dear'": "Dear\n",
    "not FASTA.*@HD": "@HD\tVN:1.6\n",
    "line 2: 'L' .* protein": ">p\nMKVLAAG\n",
    "line 4: '-' is a gap": ">a\nACGT\n>b\nAC-T\n",
    "line 2: '>' follows bases.*newline": ">a\nACGT>b\nACGT\n",
    "line 3: '%' is not a nucleotide": ">a\n\nAC%T\n",
    "line 2: .*zero byte": f">a\n{'A' * 600}\0\0",
    "line 3: .*zero byte": f">a\n{'A' * 600}\n>b\0\0\0ACGT\n",
    "record 3: the name 'chr' is repeated": ">chr 1\nA\n>b\nA\n>chr 1\nC\n",
    "record 2: it has no name": ">a\nA\n> \nC\n",
    "line 5: .*70 bases but 61 qualities": FASTQ[:-10],
    "line 5: .*bases but 0 qualities": FASTQ[: FASTQ.rindex("\n+\n")],
    "line 5: .*joined to another": FASTQ.rstrip() + FASTQ,
    "line 9: .*must begin with '@name'": FASTQ + FASTA,
    "line 1: record 'AB000001.1' has no sequence": GENBANK.split("ORIGIN")[0] + "CONTIG  x\n//\n",
    "record 'AB000001.1' has no sequence.*ORIGIN": GENBANK.split("ORIGIN")[0] + GENBANK,
    "record 'AB000001.1' has no sequence.*SQ": EMBL.split("SQ")[0] + "//\n",
    "'AB000002.3' should have 70 bases but has 65": GENBANK[:-9],
    "should have 70 bases but has 60": EMBL[:-80],
    "line 1: this record is a protein": GENBANK.replace(" bp ", " aa "),
    f"line {GENBANK.count(chr(10)) + 1}: a record must begin with LOCUS": GENBANK + FASTA,
}


@pytest.mark.parametrize("message", REFUSALS)
def test_what_is_not_usable_gets_a_message_with_file_and_place(message, read):
    with pytest.raises(InputError, match=rf"é\.txt.*{message}"):
        read(REFUSALS[message])


def test_a_file_on_one_line_is_refused(tmp_path):
    (tmp_path / "a").write_text(">a " + "ACGT" * 400_000)
    with pytest.raises(InputError, match="line 1: the header is over 1 MB"):
        read_genome(tmp_path / "a")


@pytest.mark.parametrize("kind", ["fasta", "fastq", "genbank"])
@pytest.mark.parametrize("bases", [1, 100, 10**6])
def test_batches_hold_every_record_in_order(kind, bases, tmp_path):
    records = {f"r{i}": random_bases(_rng, _rng.integers(1, 60)) for i in range(40)}
    (tmp_path / "a").write_text(written(kind, records))
    batches = list(read_batches(tmp_path / "a", bases))
    assert [item for batch in batches for item in records_of(batch).items()] == [*records.items()]
    assert all(bases <= len(b.lengths) + b.size <= bases + 60 for b in batches[:-1])


@pytest.mark.parametrize("entry", [">r{}\n{}\n", "@r{0}\n{1}\n+\n{1}\n"])
def test_the_first_batch_comes_before_the_file_is_read(entry, monkeypatch):
    stream = io.BytesIO("".join(entry.format(i, ONE * 10) for i in range(2000)).encode())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(stream))
    assert next(read_batches("-", 10_000)).record_names[0] == "r0"
    assert stream.tell() < len(stream.getvalue()) / 3


def test_only_patterns_may_repeat_a_name_or_be_a_plain_list(tmp_path):
    (tmp_path / "a").write_text(">p\nAC\n>p\nGT\n")
    with pytest.raises(InputError, match="repeated"):
        list(read_batches(tmp_path / "a", 1))
    assert len(list(read_batches(tmp_path / "a", 1, are_patterns=True))) == 2
    (tmp_path / "a").write_text("# sites\nGAATTC\n\nggatcc \n")
    (batch,) = read_batches(tmp_path / "a", 100, are_patterns=True)
    assert records_of(batch) == {"GAATTC": "GAATTC", "ggatcc": "GGATCC"}
    (tmp_path / "a").write_text("GAATTC\nBamHI\tGGATCC\n")
    with pytest.raises(InputError, match=r"line 2: .*use FASTA"):
        list(read_batches(tmp_path / "a", 100, are_patterns=True))


@pytest.mark.parametrize("content", [GENBANK, EMBL], ids=["genbank", "embl"])
def test_the_lower_case_of_a_flat_file_masks_nothing(read, content):
    assert records_of(read(content), keep_case=True) == RECORDS


@pytest.mark.parametrize("kind", ["genbank", "embl"])
def test_each_record_of_a_long_flat_file_keeps_its_topology(tmp_path, kind):
    rng = np.random.default_rng(2)
    records = {f"AB00000{n}.1": random_bases(rng, source.CHUNK * 2 // 3) for n in range(5)}
    (path := tmp_path / "long").write_text(written(kind, records, list(records)[1:4:2]))
    genome = read_genome(path)
    assert records_of(genome) == records
    assert genome.circular.tolist() == [False, True, False, True, False]
