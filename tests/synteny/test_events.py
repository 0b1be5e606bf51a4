import numpy as np
import pytest

from chainer_core.settings.synteny import SyntenySettings
from tests.simulated_alignments import alignments_of
from tests.synteny.orders import (
    events_between,
    gapless,
    in_contigs,
    laid_out,
    listed,
    synteny_from,
    synteny_of,
    turned,
)

LONG = {"A": 5000, "C": 3000, "D": 6000, "E": 7000}


def kinds(*orders, **options):
    return sorted(event[0] for event in events_between(*orders, **options))


@pytest.mark.parametrize(
    ("reference", "query", "expected"),
    [
        ("A B C", "A -B C", [("inversion", 0, 5000, 6000, 0, 5000, 6000)]),
        ("A B", "A -B", [("inversion", 0, 5000, 6000, 0, 5000, 6000)]),
        ("A B C D", "A C B D", [("transposition", 0, 5000, 6000, 0, 8000, 9000)]),
        ("A C B D", "A B C D", [("transposition", 0, 8000, 9000, 0, 5000, 6000)]),
        ("B C D", "C B D", [("transposition", 0, 0, 1000, 0, 3000, 4000)]),
        ("A B C D", "A C -B D", [("inverted_transposition", 0, 5000, 6000, 0, 8000, 9000)]),
        ("A B C|D E", "A C|D B E", [("translocation", 0, 5000, 6000, 1, 6000, 7000)]),
        ("A B C|D E", "A C|D -B E", [("inverted_translocation", 0, 5000, 6000, 1, 6000, 7000)]),
        ("A B|D", "A|D B", [("translocation", 0, 5000, 6000, 1, 6000, 7000)]),
        ("A C", "A B C", [("insertion", 0, 5000, 5000, 0, 5000, 6000)]),
        ("A B C", "A C", [("deletion", 0, 5000, 6000, 0, 5000, 5000)]),
        ("A B C D", "A B C -B D", [("duplication", 0, 5000, 6000, 0, 9000, 10000)]),
        ("A B C", "A B B C", [("duplication", 0, 5000, 6000, 0, 6000, 7000)]),
        (
            "A B|D C",
            "A C|D B",
            [
                ("translocation", 0, 5000, 6000, 1, 6000, 7000),
                ("translocation", 1, 6000, 9000, 0, 5000, 8000),
            ],
        ),
        (
            "A B C F D",
            "A -F C -B D",
            [
                ("inversion", 0, 5000, 10000, 0, 5000, 10000),
                ("inversion", 0, 6000, 9000, 0, 6000, 9000),
            ],
        ),
        (
            "A B C D",
            "A -B -C D",
            [
                ("inversion", 0, 5000, 6000, 0, 5000, 6000),
                ("inversion", 0, 6000, 9000, 0, 6000, 9000),
            ],
        ),
    ],
)
def test_each_event_has_its_kind_and_ends_on_either_strand(reference, query, expected):
    assert events_between(reference, query, **LONG) == expected
    flipped = "|".join(" ".join(turned(record.split())) for record in query.split("|"))
    assert [event[:4] for event in events_between(reference, flipped, **LONG)] == [
        event[:4] for event in expected
    ]


def test_a_short_flank_in_its_place_is_not_blamed_for_a_long_move():
    found = events_between("A B C D", "A C B D", A=600, B=50_000, C=60_000, D=600)
    assert found == [("transposition", 0, 600, 50_600, 0, 60_600, 110_600)]


def test_overlapping_inversions_are_two_inversions():
    assert kinds("A B C D E", "A -C -D B E", **LONG) == ["inversion", "inversion"]


def test_two_distant_segments_that_swap_have_both_moved():
    found = events_between("A B C F D", "A F C B D", **LONG)
    assert [event[:4] for event in found] == [
        ("transposition", 0, 5000, 6000),
        ("transposition", 0, 9000, 10000),
    ]


def test_exchanged_tips_do_not_invert_the_whole_record():
    assert kinds("A B C", "-C B -A", B=50_000) == ["inverted_transposition"] * 2


@pytest.mark.parametrize("heavy", ["A", "B", "C"])
def test_an_inversion_lies_inside_its_inverted_repeats(heavy):
    a, b, c = (9000 if block == heavy else 3000 for block in "ABC")
    genome = laid_out("A", {"A": a + b + c + 1400})[0]
    rows = [(0, 0, 0, 0, a + 700, 0), (0, a, 0, a, b + 1400, 1)]
    rows.append((0, a + b + 700, 0, a + b + 700, c + 700, 0))
    events = synteny_from(gapless(rows), genome, genome, SyntenySettings()).events
    assert listed(events) == [("inversion", *(0, a + 700, a + 700 + b) * 2)]


def test_the_resolution_hides_short_moves_but_not_short_inversions_inside_a_block():
    orders, sizes = ("A B C F D E", "A -B C D F E"), {**LONG, "B": 50, "F": 400}
    assert kinds(*orders, **sizes) == ["inversion"]
    fine, coarse = SyntenySettings(resolution=100), SyntenySettings(resolution=2000)
    assert kinds(*orders, settings=fine, **sizes) == ["inversion", "transposition"]
    assert kinds(*orders, settings=coarse, **sizes) == []
    assert kinds(*orders, settings=SyntenySettings(min_inversion=51), **sizes) == []


def test_what_a_copy_s_alignment_skips_is_not_duplicated():
    reference, query = (laid_out("A", {"A": size})[0] for size in (30_000, 32_000))
    alignments = alignments_of(
        {"columns": "=" * 25_000 + "I" * 2000 + "=" * 5000},
        {"columns": "=" * 1000 + "D" * 9000 + "=" * 1000, "starts": (3000, 25_000)},
    )
    assert listed(synteny_from(alignments, reference, query, SyntenySettings()).events) == [
        ("duplication", 0, 3000, 4000, 0, 25_000, 26_000),
        ("duplication", 0, 13_000, 14_000, 0, 26_000, 27_000),
    ]


def test_a_repeat_that_fits_elsewhere_as_well_is_lost_and_gained_rather_than_moved():
    assert kinds("A B C D", "A C B D", uncertain=[5000], **LONG) == ["deletion", "insertion"]


@pytest.mark.parametrize(
    ("reference", "query"),
    [
        ("A B C", "-C -B -A"),
        ("A B|C", "-C|A B"),
        ("A B|C", "A B|F"),
        ("A B C", "A N C"),
        ("A N C", "A B C"),
        ("A D C", "A N C"),
        ("A N1 C", "A N2 C"),
        ("A B C", "A N C|B"),
        ("A B C", "A F C"),
    ],
)
def test_strands_plasmids_and_runs_of_n_are_no_events(reference, query):
    assert events_between(reference, query, N2=9000, **LONG) == []


def test_another_origin_is_a_transposition_unless_the_records_are_circular():
    linear = synteny_of("A B", "B A", **LONG)
    assert linear.rotated == 1
    assert events_between("A B", "B A", **LONG) == [("transposition", 0, 5000, 6000, 0, 0, 1000)]
    assert events_between("A B", "B A", circular=True, **LONG) == []


def test_an_event_across_an_origin_ends_past_the_record():
    found = events_between("B A D F", "A D -B -F", circular=True, **LONG)
    assert found == [("inversion", 0, 12_000, 14_000, 0, 11_000, 13_000)]
    found = events_between("B A D F", "D A", circular=True, **LONG)
    assert found == [("deletion", 0, 12_000, 14_000, 0, 6000, 6000)]


def test_a_plasmid_that_joined_the_chromosome_is_one_translocation():
    found = events_between("A D|B F", "A F B D", circular=True, **LONG)
    assert found == [("translocation", 1, 1000, 3000, 0, 5000, 7000)]


def test_a_fusion_is_a_translocation_where_the_records_are_chromosomes():
    fusion = [("translocation", 1, 0, 3000, 0, 5000, 8000)]
    assert events_between("A|C|D", "A C|D", **LONG) == fusion
    assert events_between("A|C|D", "A C|D", settings=SyntenySettings(fusions="never"), **LONG) == []
    assert synteny_of("A|C|D|E", "A C D E", **LONG).joins == 3
    always = SyntenySettings(fusions="always")
    assert kinds("A|C|D|E", "A C D E", settings=always, **LONG) == ["translocation"] * 3


@pytest.mark.parametrize("seed", range(30))
def test_cutting_into_contigs_and_rotating_make_no_event(seed):
    rng, words = np.random.default_rng(seed), [f"B{i}" for i in range(40)]
    whole, first, second = " ".join(words), in_contigs(rng, words, 9), in_contigs(rng, words, 14)
    for pair in ((whole, first), (first, whole), (first, second)):
        assert events_between(*pair) == events_between(*pair, circular=True) == []
    rotated = turned(np.roll(words, rng.integers(40)).tolist())
    assert events_between(whole, " ".join(rotated), circular=True) == []
    assert events_between(whole, in_contigs(rng, rotated, 9), circular=True) == []


def with_events(rng, slots):
    """Blocks in slots of ten, each slot with an inversion or a move of its blocks 2 and 3."""
    words, events = [f"B{i}" for i in range(10 * slots)], []
    query = list(words)
    for at in range(2, len(words), 10):
        kind = ("inversion", "transposition", "inverted_transposition")[rng.integers(3)]
        moved = query[at : at + 2] if kind == "transposition" else turned(query[at : at + 2])
        rest = query[at + 2 : at + 7]
        query[at : at + 7] = moved + rest if kind == "inversion" else rest + moved
        events.append((kind, 0, 1000 * at, 1000 * at + 2000))
    return words, query, events


@pytest.mark.parametrize("seed", range(30))
def test_separate_events_are_found_whatever_the_origin_strand_or_contigs(seed):
    rng = np.random.default_rng(seed)
    words, query, events = with_events(rng, 6)
    rotated = turned(np.roll(query, rng.integers(60)).tolist())
    found = events_between(" ".join(words), " ".join(rotated), circular=True)
    assert [event[:4] for event in found] == events
    # Contigs that end inside the stretches that stayed, or inside those that moved.
    cuts = {"B0", "B12", "B25", "B33", "B48", "B55"}
    ends = [
        word
        for word, after in zip(query, [*query[1:], ""], strict=True)
        if word in cuts and after.lstrip("-")[1:] == str(int(word[1:]) + 1)
    ]
    draft = " ".join(f"{word} |" if word in ends else word for word in query)
    assert [event[:4] for event in events_between(" ".join(words), draft)] == events


@pytest.mark.parametrize("seed", range(60))
def test_any_order_gives_fewer_events_than_blocks_and_all_inside_their_records(seed):
    rng = np.random.default_rng(seed)
    sizes = {f"B{i}": int(rng.integers(500, 9000)) for i in range(rng.integers(5, 25))}
    signed = [rng.choice(["", "-"]) + word for word in rng.permutation(list(sizes))]
    orders = in_contigs(rng, list(sizes), rng.integers(3)), in_contigs(rng, signed, rng.integers(4))
    events = synteny_of(*orders, circular=seed % 2 == 1, **sizes).events
    assert len(events) < len(sizes)
    assert np.all(events.starts >= 0) and np.all(events.ends > events.starts)
    for g, order in enumerate(orders):
        lengths = np.array(
            [sum(sizes[w.lstrip("-")] for w in each.split()) for each in order.split("|")]
        )
        room = lengths[events.records[:, g]]
        assert np.all(events.starts[:, g] < room)
        assert np.all(events.ends[:, g] <= room + events.starts[:, g] * (seed % 2))
