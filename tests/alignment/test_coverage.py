import numpy as np
import pytest

from chainer_core.alignment.alignments import MIN_PIECE
from chainer_core.alignment.coverage import one_to_one, unshared
from tests.simulated_alignments import (
    alignments_of,
    columns_of,
    expanded,
    pair_of,
    random_alignments,
)
from tests.support import genome_of

GENOME = genome_of("A" * 6000, "A" * 6000)
PAIR = pair_of(GENOME, GENOME)


def pairs_in(rows, row):
    key = (*rows.records[row].tolist(), bool(rows.reverse[row, 1]))
    return [(*key, *column[1:]) for column in columns_of(rows, row) if column[0] in "=X"]


def all_pairs(rows):
    return [pair for row in range(len(rows)) for pair in pairs_in(rows, row)]


@pytest.mark.parametrize("seed", range(15))
def test_the_chosen_are_parts_of_the_rows_in_reference_order_and_share_no_base(seed):
    rows = random_alignments(np.random.default_rng(seed), 25, size=800)
    chosen = one_to_one(PAIR, rows, np.arange(len(rows)), np.zeros(len(rows)))
    assert set() < set(all_pairs(chosen)) <= set(all_pairs(rows))
    for g in (0, 1):
        spans = chosen.intervals(g, GENOME)
        assert np.all(np.diff(spans[np.argsort(spans[:, 0]) if g else slice(None)].ravel()) >= 0)


@pytest.mark.parametrize("seed", range(15))
def test_unshared_parts_are_the_long_runs_of_pairs_that_the_others_lack(seed):
    rng = np.random.default_rng(seed)
    rows, others = (random_alignments(rng, 12, size=30, records=1) for _ in range(2))
    taken, expected = set(all_pairs(others)), []
    for row in range(len(rows)):
        runs = [[]]
        for pair in pairs_in(rows, row):
            runs.append([]) if pair in taken else runs[-1].append(pair)
        expected += [(row, run) for run in runs if len(run) >= MIN_PIECE]
    parts, owners = unshared(PAIR, rows, others)
    assert [(row, pairs_in(parts, i)) for i, row in enumerate(owners)] == expected


def boxes(*rows):
    """The rows come best first."""
    chosen = one_to_one(PAIR, alignments_of(*rows), np.arange(len(rows)), np.zeros(len(rows)))
    return np.column_stack([chosen.starts, chosen.ends]).tolist()


def test_a_long_gap_stays_in_its_alignment_unless_another_fills_it():
    outer = {"columns": expanded("500=100D100I500=")}
    inversion = {"columns": "=" * 120, "starts": (490, 490), "reverse": True}
    assert boxes(outer) == [[0, 0, 1100, 1100]]
    assert [box[0] for box in boxes(outer, inversion)] == pytest.approx([0, 500, 600], abs=10)


def test_a_repeat_copy_that_loses_in_one_genome_takes_nothing_in_the_other():
    collinear = {"columns": "=" * 1000}
    copy = {"columns": "=" * 300, "starts": (2000, 100)}
    partner = {"columns": "=" * 200, "starts": (2000, 5000)}
    assert boxes(collinear, copy, partner) == [[0, 0, 1000, 1000], [2000, 5000, 2200, 5200]]


@pytest.mark.parametrize(("stretch", "yields"), [("9=1X", False), ("1=1X", True)])
def test_position_beats_similarity_unless_it_looks_like_chance(stretch, yields):
    host = {"columns": expanded(f"1000={stretch * (300 // len(expanded(stretch)))}1000=")}
    copy = {"columns": "=" * 300, "starts": (4000, 1000)}
    assert ([4000, 1000, 4300, 1300] in boxes(host, copy)) == yields
