import itertools

import numpy as np
import pytest

from tests.alignment.pairs import align
from tests.alignment.test_homology import rearranged, stretches
from tests.support import mutated, reverse_complement


@pytest.mark.parametrize("reverse", [False, True])
def test_collinear_genomes_are_one_alignment_from_end_to_end(reverse):
    rng = np.random.default_rng(1)
    a, b, c = stretches(rng, 5000, 5000, 5000)

    def genome(extra):
        start, short, long, end = stretches(rng, 200, 300, 4000 + extra, 100)
        return start + a + short + b + long + c + end

    reference, query = genome(0), mutated(rng, genome(3000), 0.05)
    (row,) = align(reference, reverse_complement(query) if reverse else query, mode="global")
    assert (row.r, row.r_end, row.q, row.q_end) == (0, len(reference), 0, len(query))
    assert row.reverse == reverse and len(list(row.matches())) > 14_000


def test_inversions_interrupt_it_and_a_moved_segment_is_left_out():
    rng = np.random.default_rng(2)
    a, b, c, d, moved, e = stretches(rng, 5000, 2000, 1000, 5000, 1000, 5000)
    query = a + reverse_complement(b) + reverse_complement(c) + d + e + moved
    rows = align(a + b + c + moved + d + e, query, mode="global")
    spans = [(round(row.q, -2), round(row.q_end, -2), row.reverse) for row in rows]
    assert spans[:3] == [(0, 5000, False), (5000, 7000, True), (7000, 8000, True)]
    assert spans[3:] == [(8000, 18_000, False)]


def test_each_record_aligns_to_its_own_partner_and_unrelated_ones_to_none():
    a, b, c, d = stretches(np.random.default_rng(3), 4000, 4000, 4000, 4000)
    rows = align([a, b, c], [b, d, a], mode="global")
    assert [(row.records, row.cigar) for row in rows] == [
        (n, [(4000, "=")]) for n in ((1, 0), (0, 2))
    ]
    assert align(a, b, mode="global") == []


@pytest.mark.parametrize("seed", range(6))
def test_no_query_base_is_aligned_twice(seed):
    rows = align(*rearranged(np.random.default_rng(seed)), mode="global")
    for row, following in itertools.pairwise(rows):
        assert row.records[1] < following.records[1] or row.q_end <= following.q
