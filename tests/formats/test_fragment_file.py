import gzip
import io

import numpy as np
import pytest

from chainer_core.errors import InputError
from chainer_core.formats.io import columns
from chainer_core.formats.matches import fragment_file
from chainer_core.formats.matches.fragment_file import read_fragments
from chainer_core.formats.matches.fragment_table import write_fragments
from chainer_core.settings.chain import FragmentFileSettings
from tests.chaining.oracle import random_fragments
from tests.support import genome_of

HEADER = "seq1\tstart1\tend1\tstrand1\tseq2\tstart2\tend2\tstrand2\tweight\n"
TABLE = HEADER + "r\t10\t30\t+\t010\t0\t20\t+\t20\nr\t40\t45\t+\t1e5\t70\t75\t-\t5\n"
ROWS = [("r", 10, 30, False, "010", 0, 20, False, 20), ("r", 40, 45, False, "1e5", 70, 75, True, 5)]
PAF = (
    "010\t50\t0\t20\t+\tr\t99\t10\t30\t20\t20\t60\ttp:A:P\n"
    "lost\t9\t0\t0\t*\t*\t0\t0\t0\t0\t0\t0\n"
    "1e5\t100\t70\t75\t-\tr\t99\t40\t45\t5\t6\t0\n"
)
BLAST = (
    "010\tr\t100.000\t20\t0\t0\t1\t20\t11\t30\t1.2e-09\t20.0\n"
    "1e5\tr\t99.5\t5\t0\t0\t71\t75\t45\t41\t0.0\t 5\n"
)
COMMENTED_BLAST = (
    "# BLASTN 2.12.0+\n# Query: none\n# 0 hits found\n# Fields: bit score, subject acc.ver,"
    " query id, s. start, s. end, q. start, q. end\n"
    "20\tr\t010\t11\t30\t1\t20\n# Query: 1e5\n5e+00\tr\t1e5\t45\t41\t71\t75\n# BLAST processed 3\n"
)
MUMMER = (
    "> 010  Len = 50\n  r  11  1  20\n> 010 Reverse  Len = 50\n"
    "> 1e5 Reverse  Len = 100\n r 41 26 5\n"
)
CHAINER = ">CHA 2\n#20\n[10,29] [0,19]\n\n#5\n[40, 44]\t[70, 74]\n"
CLASP = "# a comment\n10 29 0 19 20\n  40\t44 70 74 5.0\n"
UNNAMED = [
    ("genome1", 10, 30, False, "genome2", 0, 20, False, 20),
    ("genome1", 40, 45, False, "genome2", 70, 75, False, 5),
]


def rows_in(read):
    f, rows = read.fragments, []
    for row in range(len(f)):
        cells = []
        for g, names in enumerate(read.names):
            name = names[f.records[row, g]] if f.records[row, g] >= 0 else None
            cells += [name, f.starts[row, g], f.ends[row, g], f.reverse[row, g]]
        rows.append((*cells, f.weights[row]))
    return rows


def in_small_pieces(patch, size):
    patch.setattr(fragment_file, "CHUNK", size)
    patch.setattr(columns, "_BLOCK", size)


@pytest.fixture(params=[None, 7], ids=["whole", "in pieces"])
def read(request, tmp_path, monkeypatch):
    if request.param:
        in_small_pieces(monkeypatch, request.param)

    def read(text, genomes=(), **settings):
        (path := tmp_path / "input").write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_fragments(path, FragmentFileSettings(**settings), genomes)

    return read


@pytest.mark.parametrize(
    ("text", "settings", "name", "rows"),
    [
        (TABLE, {}, "table", ROWS),
        (PAF, {}, "paf", ROWS),
        (BLAST, {}, "blast", ROWS),
        (COMMENTED_BLAST, {}, "blast", ROWS),
        (MUMMER, {"format": "mummer"}, "mummer", ROWS),
        (MUMMER.replace("26", "75"), {"format": "mummer-c"}, "mummer-c", ROWS),
        ("> genome2\n 11 1 20\n 41 71 5\n> genome2 Reverse\n", {}, "mummer", UNNAMED),
        (CHAINER, {}, "chainer", UNNAMED),
        (CLASP, {}, "clasp", UNNAMED),
        (CLASP, {"format": "chain2dim"}, "chain2dim", UNNAMED),
        ("start1 end1 start2 end2 score\n10 30 0 20 20\n40 45 70 75 5", {}, "table", UNNAMED),
        (
            "x 20 q 0 19 r 10 29 more\n",
            {"columns": (7, 8, 4, 5, 2), "group_columns": (6, 3, 1)},
            "clasp",
            [("r", 10, 30, False, "q x", 0, 20, False, 20)],
        ),
    ],
)
def test_each_format_gives_our_coordinates(read, text, settings, name, rows):
    found = read(text, **settings)
    assert (found.format, rows_in(found)) == (name, rows)


def quoted(text):
    lines = (",".join(f'"{cell}"' for cell in line.split("\t")) for line in text.splitlines())
    return "\n".join(lines)


@pytest.mark.parametrize(
    "text",
    [
        TABLE.replace("\n", "\r\n").encode("utf-8-sig"),
        TABLE.replace("\n", "\r").encode("utf-16"),
        gzip.compress(TABLE.encode()),
        TABLE.replace("\t", ","),
        TABLE.replace("\t", ";").replace(";20\n", ";20,000\n"),
        TABLE.replace("\t", "  "),
        TABLE.replace("\t", " \t "),
        quoted(TABLE),
        "\n# made by hand\n\t\t\n" + TABLE.replace("\n", "\t\t\n\t\t\n  \n") + "# the end",
        "#" + HEADER.upper() + TABLE.removeprefix(HEADER),
        TABLE.replace("20\nr", f"20\n{HEADER}r"),
        TABLE.replace("\t10\t30\t", "\t1e+01\t30.0\t").replace("\t5\n", "\t+5.00000000000000000\n"),
        TABLE.replace("+\t1e5\t70\t75\t-", "-\t1e5\t70\t75\t+"),
    ],
)
def test_a_table_as_people_save_it_is_the_clean_one(read, text):
    assert rows_in(read(text)) == ROWS


def test_our_writer_s_table_comes_back_with_any_names_and_weights(read):
    fragments = random_fragments(np.random.default_rng(2), 200, 3)
    fragments.records[::7, 1], fragments.starts[::7, 1], fragments.ends[::7, 1] = -1, 0, 0
    fragments.starts[5] += 1 << 40
    fragments.ends[5] += 1 << 40
    names = [["#1", "=cmd"], ['"a', "é,;"], ["'b", "-"]]
    write_fragments(stream := io.BytesIO(), fragments, names)
    found = rows_in(read(stream.getvalue()))
    expected = rows_in(fragment_file.FragmentFile("table", fragments, names, None))
    assert [row[:-1] for row in found] == [row[:-1] for row in expected]
    assert [row[-1] for row in found] == pytest.approx(fragments.weights, rel=1e-11)


@pytest.mark.parametrize("text", ["", "\n\n", "# nothing\n", HEADER, ">CHA 2\n", "> query\n"])
def test_a_file_without_rows_has_no_fragments(read, text):
    assert read(text).fragments.starts.shape == (0, 2)


def test_lengths_come_from_paf_or_from_the_genomes(read):
    assert [each.tolist() for each in read(PAF).lengths] == [[99], [50, 100]]
    assert read(TABLE).lengths is None
    genomes = genome_of("A" * 50), genome_of("C" * 9, "G" * 100)
    found = read("> r1 Reverse\n41 26 5\n", genomes, format="mummer")
    assert rows_in(found) == [("r0", 40, 45, False, "r1", 70, 75, True, 5)]
    assert [each.tolist() for each in found.lengths] == [[50], [100]]
    with pytest.raises(InputError, match="line 2: genome 2 has no record 'r2'"):
        read("> r2\n41 26 5\n", genomes)
    with pytest.raises(InputError, match="line 2: the segment in genome 2 ends beyond"):
        read("> r0\n41 26 5\n", genomes)
    with pytest.raises(InputError, match="of 2 genomes, and 1 genomes were given"):
        read(TABLE, genomes[:1])


@pytest.mark.parametrize(
    ("text", "line", "fault"),
    [
        (TABLE.replace("\t45\t", "\t39\t"), 3, "ends before its start"),
        *((TABLE.replace("\t5\n", f"\t{x}\n"), 3, "weight") for x in ("nan", "inf", "1e999", "x")),
        (TABLE.replace("\t5\n", "\t1,500\n"), 3, "weight"),
        *(
            (TABLE.replace("\t45\t", f"\t{x}\t"), 3, "whole")
            for x in ("4.5", "", "4_5", "1,045", ".")
        ),
        (TABLE.replace("\t45\t", "\t" + "9" * 30 + "\t"), 3, "above the limit"),
        (TABLE.replace("\t40\t", "\t-1\t"), 3, "before the record"),
        (TABLE.replace("\t-\t", "\tminus\t"), 3, "strand"),
        (TABLE.replace("\t5\n", "\n"), 3, "no row"),
        (TABLE.replace("20\nr", "20r"), 2, "no row"),
        (TABLE.replace("1e5", ""), 3, "name is empty"),
        ("# one\n\n" + TABLE.replace("end2", "stop2"), 3, "column 'end2'"),
        (TABLE.removeprefix(HEADER), 1, "needs its header"),
        (PAF.replace("\t100\t", "\t74\t"), 3, "beyond its record"),
        (PAF.replace("99\t40", "90\t40"), 3, "another length"),
        (PAF + "q\t1\n", 4, "12 columns"),
        (BLAST.replace("\t71\t", "\t0\t"), 2, "before the record"),
        (COMMENTED_BLAST.replace("q. end", "evalue"), 5, "lacks 'q. end'"),
        (MUMMER, 5, "mummer-c if it ran with -c"),
        (">chr1\nACGT\n", 2, "chainer matches"),
        (CHAINER.replace("#5\n", ""), 5, "'#weight'"),
        (CHAINER.replace("#5", "#five"), 5, "weight"),
        (CHAINER + "#7\n\n", 7, "ends before this weight's"),
        (">CHA many\n", 1, "number of genomes"),
        (CLASP + "5 4 1 1 1\n", 4, "ends before its start"),
        (CLASP + "1 2 3 4 5 6\n", 4, "--columns"),
    ],
)
def test_a_fault_names_the_file_and_the_line(read, text, line, fault):
    with pytest.raises(InputError) as error:
        read(text)
    assert f"input, line {line}: " in str(error.value)
    assert fault in str(error.value)


def test_a_reverse_match_of_mummer_needs_a_length(read):
    with pytest.raises(InputError, match=r"line 2: .*--genomes"):
        read("> q Reverse\n1 1 5\n", format="mummer")


@pytest.mark.parametrize(
    "settings",
    [{"columns": (1, 2, 3, 4)}, {"group_columns": 5}, {"format": "paf", "group_columns": 9}],
)
def test_impossible_columns_are_refused(settings):
    with pytest.raises(InputError, match="columns"):
        FragmentFileSettings(**settings)
