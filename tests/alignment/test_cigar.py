import re

import numpy as np
import pytest

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.alignment import cigar
from tests.simulated_alignments import (
    alignments_of,
    columns_of,
    expanded,
    random_alignments,
    without_end_gaps,
)


def letters_of(alignments, row):
    return "".join(column[0] for column in columns_of(alignments, row))


def test_counts_are_those_of_the_columns():
    alignments = random_alignments(np.random.default_rng(0), 30)
    for row, counts in enumerate(zip(*cigar.count_columns(alignments), strict=True)):
        letters = letters_of(alignments, row)
        assert counts == (*map(letters.count, "=XID"), len(re.findall("I+|D+", letters)))


@pytest.mark.parametrize("genome", [REFERENCE, QUERY])
def test_a_cut_keeps_the_columns_between_its_first_and_last_pair(genome):
    rng = np.random.default_rng(genome)
    alignments = random_alignments(rng, 20)
    rows = rng.integers(20, size=300)
    starts = alignments.starts[rows, genome] + rng.integers(-20, 300, 300)
    ends = starts + rng.choice([-3, 0, 1, 10, 200], 300)
    expected = {}
    for i, row in enumerate(rows):
        columns = columns_of(alignments, row)
        inside = [at for at, c in enumerate(columns) if c[1 + genome] in range(starts[i], ends[i])]
        if inside and (kept := without_end_gaps(columns[inside[0] : inside[-1] + 1])):
            expected[i] = kept
    parts, origins = cigar.cut(alignments, rows, genome, starts, ends)
    assert {i: columns_of(parts, row) for row, i in enumerate(origins)} == expected


def test_splitting_leaves_the_pieces_between_long_gaps():
    alignments = random_alignments(np.random.default_rng(2), 40)
    expected = []
    for row in range(len(alignments)):
        columns = columns_of(alignments, row)
        gaps = re.finditer("I{20,}|D{20,}", letters_of(alignments, row))
        borders = [0, *(side for gap in gaps for side in gap.span()), len(columns)]
        pieces = (columns[a:b] for a, b in zip(borders[::2], borders[1::2], strict=True))
        expected += [(row, piece) for piece in map(without_end_gaps, pieces) if piece]
    parts, rows = cigar.split_at_gaps(alignments, 20)
    assert [(row, columns_of(parts, i)) for i, row in enumerate(rows)] == expected


@pytest.mark.parametrize(
    ("reverse", "expected"),
    [(False, [0, 0, 2, 7, 9, 9, 9, 11, 11]), (True, [11, 11, 9, 4, 2, 2, 2, 0, 0])],
)
def test_borders_map_across_gaps_and_strands_past_two_billion(reverse, expected):
    far = 1 << 33
    row = {"columns": expanded("3=4I2=2D2="), "starts": (far, 2 * far), "reverse": reverse}
    alignments, rows = alignments_of(row, row), np.ones(9, int)
    borders = far + np.array([-5, 0, 2, 3, 5, 6, 7, 9, 50])
    mapped = cigar.map_across(alignments, rows, REFERENCE, borders)
    assert (mapped - 2 * far).tolist() == expected
    back = cigar.map_across(alignments, rows, QUERY, mapped)
    assert (back - far).tolist() == [0, 0, 2, 3, 7, 7, 7, 9, 9]


def test_no_alignments_give_no_pieces():
    none, nothing = alignments_of(), np.empty(0, int)
    assert len(cigar.split_at_gaps(none, 5)[0]) == 0
    assert len(cigar.cut(none, nothing, QUERY, nothing, nothing)[0]) == 0
