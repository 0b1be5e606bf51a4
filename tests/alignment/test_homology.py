from collections import Counter

import numpy as np
import pytest

from tests.alignment.pairs import align
from tests.support import mutated, random_bases, reverse_complement

AT_RICH = "AAAATTTTCG"


@pytest.fixture
def rng():
    return np.random.default_rng(7)


def stretches(rng, *lengths):
    return [random_bases(rng, length) for length in lengths]


def primaries(rows):
    return [row for row in rows if row.primary]


def covered(rows, start, end):
    """The share of a query interval that the rows span."""
    spanned = np.zeros(end - start, bool)
    for row in rows:
        spanned[max(row.q - start, 0) : max(row.q_end - start, 0)] = True
    return spanned.mean()


@pytest.mark.parametrize("divergence", [0, 0.001, 0.05, 0.15, 0.25, 0.3])
@pytest.mark.parametrize("reverse", [False, True])
def test_a_descendant_is_one_alignment_across_the_windows(rng, divergence, reverse):
    reference = random_bases(rng, 70_000)
    query = mutated(rng, reference, divergence, divergence / 10)
    (row,) = align(reference, reverse_complement(query) if reverse else query)
    assert (row.reverse, row.primary, row.quality) == (reverse, True, 60)
    assert row.r < 100 and row.r_end > len(reference) - 100


@pytest.mark.parametrize("letters", ["ACGT", AT_RICH])
def test_a_reversed_genome_gives_nothing(rng, letters):
    reference = random_bases(rng, 100_000, letters)
    assert align(reference, reference[::-1]) == []


@pytest.mark.parametrize("reverse", [False, True])
def test_records_of_equal_lengths_in_both_genomes_each_align_whole(rng, reverse):
    records = stretches(rng, 1000, 450, 2000, 300, 777)
    query = [reverse_complement(each) for each in records[::-1]] if reverse else records
    found = sorted((row.records[0], row.r, row.r_end) for row in align(records, query))
    assert found == [(number, 0, len(each)) for number, each in enumerate(records)]


def test_simple_sequence_alone_is_not_homology(rng):
    def genome():
        simple = ["TA" * 60, "A" * 80, "CAG" * 50, random_bases(rng, 600, "AT")]
        return "".join(random_bases(rng, 5000) + each for each in simple)

    assert align(genome(), genome()) == []


def test_a_diverged_island_is_aligned(rng):
    left, island, right = stretches(rng, 30_000, 3000, 30_000)
    query = left + mutated(rng, island, 0.3, 0.03) + right
    rows = align(left + island + right, query)
    assert sum(30_000 <= r < 33_000 for row in rows for r, _ in row.matches()) > 1900


@pytest.mark.parametrize(("length", "divergence"), [(50, 0), (80, 0.1), (300, 0.2), (5000, 0.02)])
def test_an_inversion_comes_out_as_one(rng, length, divergence):
    pairs = [stretches(rng, 3000, length) for _ in range(10)]
    reference = "".join(flank + middle for flank, middle in pairs)
    query = "".join(
        mutated(rng, flank + reverse_complement(middle), divergence) for flank, middle in pairs
    )
    rows = primaries(align(reference, query))
    for end in range(3000 + length, len(query) + 1, 3000 + length):
        assert covered([row for row in rows if row.reverse], end - length, end) > 0.8
        assert covered([row for row in rows if not row.reverse], end - length, end) < 0.5


def test_a_palindrome_is_no_inversion(rng):
    left, arm, right = stretches(rng, 3000, 100, 3000)
    reference = left + arm + reverse_complement(arm) + right
    assert len(primaries(align(reference, mutated(rng, reference, 0.05)))) == 1


@pytest.mark.parametrize("length", [20, 45, 300, 5000, 40_000])
@pytest.mark.parametrize("operation", "ID")
def test_a_long_indel_stays_one_gap(rng, length, operation):
    left, extra, right = stretches(rng, 8000, length, 8000)
    pair = left + extra + right, mutated(rng, left + right, 0.03)
    (row,) = align(*pair[:: 1 if operation == "D" else -1])
    assert row.gaps == [(length, operation)]


@pytest.mark.parametrize("length", [150, 3000])
def test_unrelated_sequence_between_anchors_is_left_unaligned(rng, length):
    left, right, ours, theirs = stretches(rng, 5000, 5000, length, length)
    rows = align(left + ours + right, mutated(rng, left + theirs + right, 0.02))
    assert len(rows) == 2 and covered(rows, 5030, 4970 + length) == 0


def test_a_tandem_copy_is_an_insertion_and_has_its_own_alignment(rng):
    left, unit, right = stretches(rng, 6000, 2000, 6000)
    rows = align(left + unit + right, mutated(rng, left + 2 * unit + right, 0.02))
    (whole,), copy = ([r for r in primaries(rows) if r.in_map == kind] for kind in (True, False))
    assert whole.gaps == [(2000, "I")]
    # The gap lies where it costs fewest mismatches, so the copy may begin within the unit.
    assert abs(min(row.r for row in copy) - 6000) < 70 > abs(max(row.r_end for row in copy) - 8000)
    assert abs(sum(row.q_end - row.q for row in copy) - 2000) < 70


def test_a_repeat_copy_aligns_to_its_positional_partner_though_another_is_closer(rng):
    a, b, c, repeat = stretches(rng, 5000, 5000, 5000, 1500)
    variant = mutated(rng, repeat, 0.05)
    rows = align(a + repeat + b + variant + c, a + variant + b + variant + c)
    (whole,) = primaries(rows)
    assert (whole.r, whole.r_end, whole.gaps) == (0, 18_000, [])
    assert any(not row.primary and abs(row.r - 11_500) < 30 > abs(row.q - 5000) for row in rows)


def test_a_genome_against_itself_shows_its_duplications(rng):
    a, b, c, repeat = stretches(rng, 5000, 5000, 5000, 1000)
    genome = a + repeat + b + reverse_complement(mutated(rng, repeat, 0.1)) + c
    rows = align(genome, genome)
    assert [row.cigar for row in primaries(rows)] == [[(len(genome), "=")]]
    copies = [(round(row.r, -2), round(row.q, -2), row.reverse) for row in rows if not row.primary]
    assert copies == [(11_000, 5000, True), (5000, 11_000, True)]


@pytest.mark.parametrize("copies", [2, 30])
def test_quality_tells_a_repeat_contig_from_a_unique_one(rng, copies):
    repeat, unique = stretches(rng, 800, 120)
    reference = "".join(random_bases(rng, 1000) + repeat for _ in range(copies)) + unique
    rows = primaries(align(reference, [repeat, unique]))
    assert [(row.records[1], row.quality) for row in rows] == [(0, 0), (1, 60)]


def test_an_alignment_is_primary_only_where_it_is_best(rng):
    a, shared, b, spacer = stretches(rng, 6000, 1000, 2000, 150_000)
    rows = align(a + shared + spacer + shared + b, [a + shared + b])
    spans = [(round(row.q, -2), round(row.q_end, -2), row.primary) for row in rows]
    assert spans == [(0, 7000, True), (6000, 7000, False), (7000, 9000, True)]


def test_no_alignment_crosses_the_end_of_a_record(rng):
    a, b, c = stretches(rng, 3000, 3000, 3000)
    rows = align([a, b + c, ""], ["", a + b, "NNNN", c])
    assert [(row.records, row.cigar) for row in rows] == [
        (records, [(3000, "=")]) for records in ((0, 1), (1, 1), (1, 3))
    ]


@pytest.mark.parametrize("middle", ["A", "N", "GGAAT", "ACGGTCATTGCAGTTACCGATGCATGAC"])
def test_a_long_simple_middle_hides_no_flank(rng, middle):
    left, right = stretches(rng, 5000, 5000)
    reference, query = (left + middle * (size // len(middle)) + right for size in (40_000, 50_000))
    query = query if middle == "N" else mutated(rng, query, 0.01)
    rows = primaries(align(reference, query))
    assert covered(rows, 0, 5000) > 0.99 < covered(rows, len(query) - 5000, len(query))


def test_forward_only_and_masked_searches_seed_nothing_else(rng):
    a, b, c, d = stretches(rng, 3000, 500, 3000, 2000)
    assert not any(row.reverse for row in align(a + b, a + reverse_complement(b), strand="forward"))
    (row,) = align([a + b.lower() + c, d], [a + b + c, d.lower()], mask_lower_case=True)
    assert row.cigar == [(6500, "=")]


def rearranged(rng):
    """Two genomes made of the same few stretches, in any order, number and state."""
    pool = stretches(rng, *rng.integers(30, 9000, 8))
    pool += [random_bases(rng, rng.integers(1, 40)) * 20, "N" * 40]

    def record():
        parts = (pool[number] for number in rng.integers(len(pool), size=rng.integers(12)))
        parts = (reverse_complement(part) if rng.random() < 0.3 else part for part in parts)
        rate = rng.choice([0, 0.01, 0.12])
        return mutated(rng, "".join(parts).replace("N", "n"), rate, rate / 5).upper()

    return [record(), record()], [record(), record()]


@pytest.mark.parametrize("seed", range(6))
def test_each_pair_of_bases_is_reported_once_for_any_threads_and_parts(seed):
    pair = rearranged(np.random.default_rng(seed))
    rows = align(*pair)
    assert rows == align(*pair, threads=2, parts=5)
    cells = Counter((row.records, row.reverse, cell) for row in rows for cell in row.matches())
    assert max(cells.values(), default=1) == 1


@pytest.mark.parametrize("seed", range(8))
def test_a_lost_unit_lies_where_it_costs_fewest_mismatches(seed):
    rng = np.random.default_rng(seed)
    left, unit, right = stretches(rng, 3000, 700, 3000)
    reference = left + "".join(mutated(rng, unit, 0.01) for _ in range(6)) + right
    query = mutated(rng, reference[:4800] + reference[5500:], 0.01)
    (row,) = (row for row in align(reference, query) if row.in_map)
    ours, theirs = (np.frombuffer(text.encode(), np.uint8) for text in (reference, query))
    before, after = ours[: len(query)] != theirs, ours[700:] != theirs
    fewest = after.sum() + np.cumsum(before.astype(int) - after).min()
    assert row.gaps == [(700, "D")]
    assert sum(length for length, operation in row.cigar if operation == "X") == fewest
