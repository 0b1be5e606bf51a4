"""The multiple alignment, as Biopython reads it from the MAF file."""

from io import BytesIO, StringIO

import numpy as np
import pytest
from Bio import Align, AlignIO

from chainer_core.formats.alignments import maf
from chainer_core.formats.alignments.aligned_fasta import write_aligned_fasta
from chainer_core.genome.genome import Genome
from chainer_core.multiple import spelling
from chainer_core.multiple.star import align_all, blocks_of, core_of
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
from tests.support import genome_of, mutated, random_bases


def joined(records, relatives, **options):
    texts = [records, *(texts for texts, _ in relatives)]
    genomes = [genome_of(*each, name=f"g{g}") for g, each in enumerate(texts)]
    return align_all(genomes, [alignments for _, alignments in relatives], **options)


def maf_text(alignment, threads=1):
    maf.write_maf(stream := BytesIO(), alignment, blocks_of(alignment), threads)
    return stream.getvalue().decode()


def blocks_in(alignment):
    """Each block as {genome: (letters, record, coordinates)}, once each row is seen to be true."""
    blocks = []
    for block in AlignIO.parse(StringIO(maf_text(alignment)), "maf"):
        rows = {}
        for row in block:
            g, record = (int(word[1:]) for word in row.id.split("."))
            text = alignment.genomes[g].letters(record).decode()
            places, notes = range(len(text)), row.annotations
            if notes["strand"] < 0:
                text, places = other_strand(text), places[::-1]
            inside = slice(notes["start"], notes["start"] + notes["size"])
            assert str(row.seq).replace("-", "") == text[inside] and notes["srcSize"] == len(text)
            rows[g] = str(row.seq), record, places[inside]
        assert block[0].id.startswith("g0.") and len(rows) == len(block) > 1
        assert all(set(block[:, i]) != {"-"} for i in range(block.get_alignment_length()))
        blocks.append(rows)
    return blocks


def hard_case(seed, count=5):
    rng = np.random.default_rng(seed)
    records = [with_unknowns(rng, repetitive_bases(rng, n), 0.02) for n in (200, 0, 1, 150)]
    return records, [aligned_relative(rng, records, rate=0.15, unknowns=0.02) for _ in range(count)]


@pytest.mark.parametrize("seed", range(8))
def test_rows_spell_their_genomes_and_hold_each_aligned_base_once(seed):
    records, relatives = hard_case(seed, count=1 + seed)
    blocks = blocks_in(alignment := joined(records, relatives))
    assert len(list(Align.parse(StringIO(maf_text(alignment)), "maf"))) == len(blocks)
    for g, (_, alignments) in enumerate(relatives, 1):
        held = [(block[g][1], at) for block in blocks if g in block for at in block[g][2]]
        assert held == [
            (alignments.records[row, 1], at)
            for row in range(len(alignments))
            for _, _, at in columns_of(alignments, row)
            if at is not None
        ]


@pytest.mark.parametrize("seed", range(3))
def test_a_pair_keeps_the_letters_of_its_columns(seed):
    records, relatives = hard_case(seed, count=1)
    columns = [
        column
        for block in blocks_in(joined(records, relatives))
        for column in zip(block[0][0], block[1][0], strict=True)
    ]
    alignments = relatives[0][1]
    before = [op for row in range(len(alignments)) for op, _, _ in columns_of(alignments, row)]
    assert len(columns) == len(before)
    assert sum(a == b and a in "ACGT" for a, b in columns) == before.count("=")


def core_text(alignment, members, threads=1):
    intervals = core_of(alignment, members)
    write_aligned_fasta(stream := BytesIO(), alignment, [0, *members], intervals, threads)
    return stream.getvalue().decode()


def test_the_core_is_the_reference_columns_that_all_members_have():
    records, relatives = hard_case(1)
    alignment, members = joined(records, relatives), [1, 3, 4]
    covered = set.intersection(
        *(
            {(a.records[i, 0], at) for i in range(len(a)) for _, at, _ in columns_of(a, i)}
            for _, a in (relatives[g - 1] for g in members)
        )
    )
    letters = {}
    for block in blocks_in(alignment):
        text, record, places = block[0]
        columns = [i for i, letter in enumerate(text) if letter != "-"]
        for g, (row, _, _) in block.items():
            letters |= {(g, record, at): row[i] for at, i in zip(places, columns, strict=True)}
    places = sorted(place for place in covered if place[1] is not None)
    expected = {f"g{g}": "".join(letters.get((g, *p), "-") for p in places) for g in members}
    expected["g0"] = "".join(records[record][at] for record, at in places)
    read = AlignIO.read(StringIO(core_text(alignment, members)), "fasta")
    assert {row.id: str(row.seq) for row in read} == expected and len(places) > 50


def test_pieces_and_threads_change_no_byte(monkeypatch):
    alignment = joined(*hard_case(2))
    whole = maf_text(alignment), core_text(alignment, [1, 2])
    monkeypatch.setattr(spelling, "_PIECE", 7)
    monkeypatch.setattr(maf, "_LINES", 20)
    alignment = joined(*hard_case(2), threads=2)
    assert (maf_text(alignment, 2), core_text(alignment, [1, 2], 2)) == whole


RNG = np.random.default_rng(7)
LEFT, RIGHT = random_bases(RNG, 100), random_bases(RNG, 100)
ELEMENTS = {letter: random_bases(RNG, 3000) for letter in "ABCD"}


def relative(text, cigar, reverse=False):
    columns = exact_columns(expanded(cigar), LEFT + RIGHT, text)
    row = {"columns": columns, "reverse": reverse}
    return [other_strand(text) if reverse else text], alignments_of(row)


def with_insertion(text, shift=0, reverse=False):
    return relative(LEFT + text + RIGHT, f"{100 + shift}M{len(text)}I{100 - shift}M", reverse)


def shared_inserted_columns(*relatives):
    """The matches and pairs between the last two genomes in the reference's gaps."""
    (block,) = blocks_in(joined([LEFT + RIGHT], relatives))
    rows = (block[g][0] for g in (0, len(relatives) - 1, len(relatives)))
    pairs = [a == b for gap, a, b in zip(*rows, strict=True) if gap == "-" and "-" not in (a, b)]
    return sum(pairs), len(pairs)


@pytest.mark.parametrize("length", [3, 12, 60, 3000])
@pytest.mark.parametrize("shift", [0, -1, 1])
def test_a_shared_insertion_shares_its_columns_wherever_each_pair_put_it(length, shift):
    text = ELEMENTS["A"][:length]
    relatives = with_insertion(text), with_insertion(text, shift, reverse=True)
    assert shared_inserted_columns(*relatives) == (length, length)


@pytest.mark.parametrize("reverse", [False, True])
def test_an_insertion_between_two_alignments_is_aligned_unless_part_of_it_lies_elsewhere(reverse):
    text = LEFT + ELEMENTS["A"] + RIGHT
    texts, starts = ([other_strand(text)], (3100, 0)) if reverse else ([text], (0, 3100))
    rows = [
        {"columns": "=" * 100, "starts": place, "reverse": reverse}
        for place in zip((0, 100), starts, strict=True)
    ]
    relatives = with_insertion(ELEMENTS["A"]), (texts, alignments_of(*rows))
    assert shared_inserted_columns(*relatives) == (3000, 3000)
    moved = {"columns": "=" * 100, "records": (1, 0), "starts": (0, 500)}
    records = [LEFT + RIGHT, texts[0][500:600]]
    blocks = blocks_in(joined(records, [(texts, alignments_of(*rows, moved))]))
    assert [len(block[1][0]) for block in blocks] == [100, 100, 100]


def test_a_tandem_copy_is_shared_across_a_mismatch_far_from_either_placement():
    text = LEFT + LEFT[40:] + RIGHT
    changed = text[:130] + other_strand(text[130]) + text[131:]
    relatives = relative(text, "100M60I100M"), relative(changed, "100M60I100M")
    assert shared_inserted_columns(*relatives)[1] == 60


@pytest.mark.parametrize(
    ("earlier", "last", "shared"),
    [
        (["A"], "A", 1),
        (["A"], "B", 0),
        (["A"], "BAC", 1),
        (["BAC"], "DAD", 1),
        (["ABC"], "AC", 2),
        (["A", "C", "B"], "B", 1),
        (["A", "ABC"], "B", 1),
    ],
)
def test_insertions_align_where_they_are_related_and_only_there(earlier, last, shared):
    rng = np.random.default_rng(0)
    texts = ["".join(ELEMENTS[letter] for letter in word) for word in (*earlier, last)]
    relatives = [with_insertion(mutated(rng, text, 0.03, 0.003)) for text in texts]
    matches, pairs = shared_inserted_columns(*relatives)
    assert 0.92 * 3000 * shared <= matches <= pairs <= 3000 * shared + 20


@pytest.mark.parametrize(("keep", "expected"), [(False, [3, 2, 3]), (True, [3])])
def test_a_region_that_one_genome_lacks_is_a_block_of_the_others(keep, expected):
    relatives = [relative(LEFT + RIGHT, "200M"), relative(LEFT[:60] + RIGHT[40:], "60M80D60M")]
    alignment = joined([LEFT + RIGHT], relatives, keep_long_deletions=keep)
    assert [len(block) for block in blocks_in(alignment)] == expected
    assert np.diff(core_of(alignment, [1, 2])).sum() == 120


def test_no_name_breaks_a_line_or_runs_into_another():
    names = ["a b", "a.b", "a_b", "x\n>y"]
    genomes = [Genome.from_records(name, [("#r 1.2", b"ACGT")]) for name in names]
    alignment = align_all(genomes, [alignments_of({"columns": "===="})] * 3)
    (block,) = AlignIO.parse(StringIO(maf_text(alignment)), "maf")
    assert {row.id.partition(".")[2] for row in block} == {"#r%201.2"}
    assert len({row.id.partition(".")[0] for row in block}) == 4
    core = AlignIO.read(StringIO(core_text(alignment, [1, 2, 3])), "fasta")
    assert [row.id for row in core] == ["a_b_", "a.b", "a_b", "x__y"]
