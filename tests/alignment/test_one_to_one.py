import re
from itertools import groupby

import numpy as np
import pytest
from chainer_core.alignment.one_to_one import MIN_PIECE, one_to_one

from tests.simulated_alignments import (
    alignments_of,
    columns_of,
    expanded,
    random_alignments,
    without_end_gaps,
)


def bases_of(records, columns):
    return {(g, records[g], c[1 + g]) for c in columns for g in (0, 1) if c[1 + g] is not None}


def pairs_of(records, columns):
    return {(*records, *column) for column in columns if column[0] in "=X"}


def greedy_pairs(alignments):
    """The selection, column by column."""
    taken, pairs = set(), set()
    ranks = [(not p, -w) for p, w in zip(alignments.primary, alignments.weights, strict=True)]
    for row in sorted(range(len(alignments)), key=ranks.__getitem__):
        records, columns = alignments.records[row].tolist(), columns_of(alignments, row)
        letters = "".join(column[0] for column in columns)
        gaps = re.finditer(f"I{{{MIN_PIECE},}}|D{{{MIN_PIECE},}}", letters)
        borders = [0, *(side for gap in gaps for side in gap.span()), len(columns)]
        for start, end in zip(borders[::2], borders[1::2], strict=True):
            piece = without_end_gaps(columns[start:end])
            free = [not bases_of(records, [column]) & taken for column in piece]
            for is_free, run in groupby(zip(free, piece, strict=True), key=lambda each: each[0]):
                part = without_end_gaps([column for _, column in run])
                if is_free and (part == piece or len(pairs_of(records, part)) >= MIN_PIECE):
                    taken |= bases_of(records, part)
                    pairs |= pairs_of(records, part)
    return pairs


@pytest.mark.parametrize("seed", range(15))
def test_selection_is_the_greedy_one_and_no_base_is_in_two_rows(seed):
    alignments = random_alignments(np.random.default_rng(seed), 25, size=800)
    chosen = one_to_one(alignments)
    rows = [(chosen.records[i].tolist(), columns_of(chosen, i)) for i in range(len(chosen))]
    bases = [base for row in rows for base in bases_of(*row)]
    assert len(bases) == len(set(bases))
    assert set().union(*(pairs_of(*row) for row in rows)) == greedy_pairs(alignments)
    places = [(records[0], columns[0][1]) for records, columns in rows]
    assert places == sorted(places)


def boxes(*rows):
    chosen = one_to_one(alignments_of(*rows))
    return np.column_stack([chosen.starts, chosen.ends]).tolist()


def test_a_long_gap_stays_in_its_alignment_unless_another_fills_it():
    outer = {"columns": expanded("500=100D100I500=")}
    inversion = {"columns": "=" * 120, "starts": (490, 490), "reverse": True}
    assert boxes(outer) == [[0, 0, 1100, 1100]]
    assert boxes(inversion, outer) == [
        [0, 0, 500, 500],
        [500, 500, 600, 600],
        [600, 600, 1100, 1100],
    ]


def test_a_repeat_copy_that_loses_in_one_genome_takes_nothing_in_the_other():
    collinear = {"columns": "=" * 1000}
    copy = {"columns": "=" * 300, "starts": (2000, 100)}
    partner = {"columns": "=" * 200, "starts": (2000, 5000)}
    assert boxes(copy, partner, collinear) == [[0, 0, 1000, 1000], [2000, 5000, 2200, 5200]]


def test_one_alignment_may_fall_into_many_parts_past_two_billion():
    far = 1 << 31
    weak = {"columns": "=" * 1000, "starts": (far, 0), "primary": False}
    rows = [{"columns": "=" * 10, "starts": (far + i * 100, 5000 + i * 20)} for i in range(10)]
    assert len(boxes(weak, *rows)) == 20
    assert boxes() == []
