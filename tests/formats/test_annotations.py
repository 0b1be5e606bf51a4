"""Reading annotations, as their makers write them and as users save them."""

import gzip
import re

import numpy as np
import pytest

from chainer_core.annotation.genes import genes_of, strands_of
from chainer_core.annotation.transcripts import Transcripts
from chainer_core.errors import InputError
from chainer_core.formats.features import annotation_lines
from chainer_core.formats.features.annotation_reader import read_annotation
from chainer_core.formats.features.annotation_writer import write_annotation
from tests.formats.flat_files import embl, genbank
from tests.support import genome_of, random_bases, run_tool

TEXT = random_bases(np.random.default_rng(1), 1000)
GENOME = genome_of(TEXT, TEXT[:500])


def rows(*lines):
    return "".join("\t".join(line.split(" ", 8)) + "\n" for line in lines)


# One gene on the reverse strand, with two exons and a UTR at either end.
GFF3 = "##gff-version 3\n" + rows(
    "r0 x gene 101 400 . - . ID=g;Name=abc",
    "r0 x mRNA 101 400 . - . ID=t;Parent=g",
    "r0 x exon 101 200 . - . Parent=t",
    "r0 x exon 301 400 . - . Parent=t",
    "r0 x CDS 121 200 . - 2 ID=c;Parent=t",
    "r0 x CDS 301 370 . - 0 ID=c;Parent=t",
)
IDS = 'gene_id "g"; transcript_id "t"; note "a; b=c";'
GTF = "#!genome-build x\n" + rows(
    f"r0 x exon 301 400 . - . {IDS}",
    f"r0 x CDS 301 370 . - 0 {IDS}",
    f"r0 x exon 101 200 . - . {IDS}",
    f"r0 x CDS 124 200 . - 2 {IDS}",
    f"r0 x stop_codon 121 123 . - 0 {IDS}",
)
BED = "track name=x\nr0\t100\t400\tg\t0\t-\t120\t370\t0\t2\t100,100,\t0,200,\n"
TAG = {"locus_tag": "g"}
TABLE = [
    ("source", "1..1000", {"organism": "x"}),
    ("gene", "complement(<101..>400)", TAG),
    ("mRNA", "complement(join(101..200,301..400))", TAG),
    ("CDS", "join(complement(301..370),complement(121..200))", TAG | {"EC_number": "1.1"}),
]
FORMS = {
    "gff3": GFF3,
    "gtf": GTF,
    "bed": BED,
    "genbank": genbank("r0", TEXT, TABLE),
    "embl": embl("r0", TEXT, TABLE),
    "genbank without bases": genbank("r0", TEXT, TABLE).partition("ORIGIN")[0] + "//\n",
    "with sequences": f"{GFF3}##FASTA\n>r0\n{TEXT}\n",
    "children first": "".join(GFF3.splitlines(keepends=True)[::-1]),
    "no line for the gene": re.sub(r".*\tgene\t.*\n", "", GFF3),
    "no phases": re.sub(r"-\t\d", "-\t.", GFF3),
    "spaces for tabs": GFF3.replace("\t", "  "),
    "loose attributes": GFF3.replace(";", " ; ").replace("=t\n", "=t;note=;\n"),
    "from a spreadsheet": re.sub(
        r"gene_id.*", lambda m: '"' + m[0].replace('"', '""') + '"\t\t', GTF
    ),
    "a title row": "chrom\tchromStart\tchromEnd\n" + BED.partition("\n")[2],
    "augustus": rows("r0 x gene 101 400 1 - . g", "r0 x transcript 101 400 1 - . t") + GTF,
}


@pytest.fixture
def read(tmp_path):
    def read(content, genome=GENOME):
        (tmp_path / "file").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_annotation(tmp_path / "file", genome)

    return read


def genes_in(lines, genome=GENOME):
    return [gene for gene in genes_of(lines, strands_of(genome, lines)) if gene.is_gene]


def places(lines, kind):
    return sorted((f.start, f.end, f.strand, f.phase) for f in lines if f.type == kind)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_gene_and_valid_gff3(read, tmp_path, form):
    lines = read(FORMS[form])
    assert [gene.name for gene in genes_in(lines)] == ["g"]
    assert places(lines, "CDS") == [(120, 200, "-", 2), (300, 370, "-", 0)]
    assert places(lines, "exon") == [(100, 200, "-", -1), (300, 400, "-", -1)]
    assert read(gzip.compress(FORMS[form].replace("\n", "\r\n").encode("utf-16"))) == lines
    with (tmp_path / "out.gff3").open("wb") as stream:
        write_annotation(stream, {"r0": 1000}, [], [lines])
    run_tool("gt", "gff3validator", tmp_path / "out.gff3")


def test_a_bacterial_table_has_bare_cdss_rnas_pseudogenes_and_an_origin(read):
    note = "a long note, " * 9 + "/with a slash"
    table = [
        ("CDS", "complement(join(951..1000,1..40))", {"locus_tag": "a", "translation": "M" * 99}),
        ("tRNA", "101..170", {"locus_tag": "b", "note": note}),
        ("gene", "201..300", {"locus_tag": "c", "pseudo": None}),
        ("CDS", "<201..300", {"locus_tag": "c", "pseudo": None, "codon_start": "2"}),
        ("CDS", "join(complement(801..830),401..460)", {"gene": "d", "trans_splicing": None}),
        ("misc_feature", "500^501", {}),
    ]
    lines = read(genbank("r0", TEXT, table, "circular"))
    a, b, c, d = genes_in(lines)
    assert [gene.name for gene in (a, b, c, d)] == [*"abcd"]
    assert places(a.lines, "CDS") == [(950, 1040, "-", 0)] and "MMM" not in a.lines[0].attributes
    assert b.lines[0].get("Note") == note.replace(",", "%2C")
    assert (c.lines[0].type, c.codings[0].is_pseudo, c.codings[0].phase) == ("pseudogene", True, 1)
    assert d.is_scattered and [d.lines[n].start for n in d.codings[0].lines] == [800, 400]


def test_two_lines_that_meet_at_the_origin_are_one_feature(read):
    lines = read(rows("r0 x CDS 1 40 . + 1 ID=c", "r0 x CDS 951 1000 . + 0 ID=c"))
    assert places(lines, "CDS") == [(950, 1040, "+", 0)]


def test_a_fragment_of_a_gene_may_reach_both_ends_of_a_record_and_into_another(read):
    table = [("CDS", "join(X1.1:1..10,<1..400,601..>1000)", TAG)]
    assert places(read(genbank("r0", TEXT, table)), "CDS") == [
        (0, 400, "+", 2),
        (600, 1000, "+", 1),
    ]


def test_one_id_on_two_records_makes_two_genes(read):
    for text in (GFF3, GTF):
        genes = genes_in(read(text + text.replace("r0", "r1")))
        assert [(gene.name, gene.strand.name, gene.is_scattered) for gene in genes] == [
            ("g", "r0", False),
            ("g-2", "r1", False),
        ]


def test_a_code_is_inferred_for_a_record_that_the_standard_one_cannot_read(read):
    genome = genome_of("ATGTGAAGAAAATAA" * 2, "ATGAAATGA" * 2)
    spans = (("r0", 1, 15), ("r0", 16, 30), ("r1", 1, 9), ("r1", 10, 18))
    lines = read(rows(*(f"{seq} x CDS {a} {b} . + 0 ." for seq, a, b in spans)), genome)
    assert [gene.codings[0].code.table for gene in genes_in(lines, genome)] == [4, 4, 1, 1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (GFF3.replace("r0", "chr0"), "lacks: 'chr0'. The genome has 'r0', 'r1'"),
        (genbank("other", TEXT, TABLE), "lacks: 'other'"),
        (genbank("r0", TEXT[:-1], TABLE[1:]), "999 bases here, and 1,000"),
        (GFF3.replace("\t400", "\t1100"), "line 2: .* reaches to 1,100.*--circular"),
        ("##sequence-region r0 1 1200\n" + GFF3, "line 1: .* reaches to 1,200"),
        (GFF3.replace("\t121", "\t1.21E+02"), "line 6: the start is '1.21E"),
        (GFF3.replace("\t121", "\t221"), "line 6: .* after its end"),
        (GFF3.replace("-\t2", "x\t2"), "line 6: the strand"),
        (GFF3.replace("-\t2", "-\t3"), "line 6: the phase"),
        (GFF3[:-30], "line 7: .* 9 columns"),
        (GFF3.replace("ID=g;", "ID=g;Parent=t;"), "its own ancestor"),
        (GFF3.replace("ID=c;", "ID=c;transl_table=99;"), "no genetic code"),
        (GFF3.replace("\t", ","), "line 2: .* no row of GFF3, GTF or BED"),
        (GTF[:-5], "line 6: .* no attribute"),
        (BED.replace("\t2\t", "\t3\t"), "line 2: there should be 3"),
        (BED.replace("0,200,", "0,300,"), "line 2: a block"),
        (genbank("r0", TEXT, [("CDS", "join(1..9,", {})]), "line 3: .* no location"),
    ],
    ids=lambda value: value[:20] if "\n" not in value else "",
)
def test_a_fault_is_refused_with_its_line_and_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_the_limit_on_lines_is_stated(read, monkeypatch):
    monkeypatch.setattr(annotation_lines, "MOST_LINES", 5)
    with pytest.raises(InputError, match="at most 5 lines"):
        read(GFF3)


def damaged(rng, text):
    words = re.findall(r"\w+|\W", text.replace(TEXT, "BASES"))
    for _ in range(rng.integers(1, 4)):
        at, others = (
            rng.integers(len(words)),
            [*words, "", "0", "1000", "9" * 30, "%", "é", "^", "²"],
        )
        words[at] = others[rng.integers(len(others))] + words[at] * int(rng.integers(2))
    return "".join(words).replace("BASES", TEXT)


@pytest.mark.parametrize("rounds", [300, pytest.param(10_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("form", [*FORMS][:5])
def test_a_damaged_file_is_refused_or_gives_sound_features(read, form, rounds):
    rng, outcomes = np.random.default_rng(rounds), set()
    for _ in range(rounds):
        try:
            lines = read(damaged(rng, FORMS[form]))
        except InputError:
            outcomes.add("refused")
            continue
        outcomes.add("read")
        names = {line.id for line in lines}
        for line in lines:
            assert 0 <= line.start < line.end <= 2000 and (line.type != "CDS" or line.phase >= 0)
            assert not line.parents or set(line.parents.split(",")) <= names
            assert "\t" not in line.attributes and line.get("ID") == line.id
        Transcripts(genes_in(lines), strands_of(GENOME, lines))
    assert outcomes == {"read", "refused"}
