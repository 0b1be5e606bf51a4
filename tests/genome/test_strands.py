import numpy as np
import pytest

from chainer_core.fragments import search
from chainer_core.fragments.search import find_matches, merged
from chainer_core.genome import strands
from chainer_core.genome.alphabet import PADDING
from chainer_core.genome.strands import ReverseParts, reverse_by_records
from chainer_core.index.suffix_array import build_index
from tests.support import genome_of, mutated, random_bases, reverse_complement


@pytest.mark.parametrize("seed", range(5))
def test_ranges_of_whole_records_tile_the_reverse_strand(seed, monkeypatch):
    monkeypatch.setattr(strands, "_GROUP", 300)
    monkeypatch.setattr(strands, "_SLICE", 70)
    rng = np.random.default_rng(seed)
    genome = genome_of(*(random_bases(rng, n, "ACGTN") for n in rng.choice([0, 9, 500], 12)))
    whole, done = genome.strand(reverse=True), 0
    for text, start, end in reverse_by_records(genome, 10, threads=2):
        held = slice(max(start - 10 - PADDING, 0), end + 10 + PADDING)
        assert start == done and text[held].tolist() == whole[held].tolist()
        assert end == len(whole) or len(whole) - end in genome.offsets + genome.lengths
        done = end
    assert done == len(whole) and start > 0


def test_packed_parts_read_as_the_reverse_strand_does():
    rng = np.random.default_rng(1)
    genome = genome_of(random_bases(rng, 9000, "ACGTN"))
    whole, starts = genome.strand(reverse=True), np.append(PADDING, rng.integers(64, 8900, 20))
    intervals = np.column_stack([starts, starts + rng.integers(0, 99, len(starts))])
    parts = ReverseParts(genome, intervals)
    assert len(parts.text) < len(whole) / 2
    assert parts.unpacked(parts.packed(intervals)).tolist() == intervals.tolist()
    padding = np.array([-PADDING, PADDING])
    for ours, theirs in zip(parts.packed(intervals) + padding, intervals + padding, strict=True):
        assert parts.text[slice(*ours)].tolist() == whole[slice(*theirs)].tolist()


@pytest.mark.parametrize("min_length", [12, 40, 200])
@pytest.mark.parametrize(("shards", "most"), [(0, None), (1, 3), (8, 1), (8, 3)])
def test_matches_are_the_same_when_the_query_is_turned_in_parts(
    min_length, shards, most, monkeypatch
):
    rng = np.random.default_rng(min_length)
    unit = random_bases(rng, 250)
    text = "".join(mutated(rng, unit, 0.01) + random_bases(rng, 150) for _ in range(80))
    text += "AC" * 300 + unit[:31] * 90
    cuts = [0, *np.sort(rng.integers(0, len(text), 30)), len(text)]
    turned = reverse_complement(mutated(rng, text, 0.004))
    reference, query = (
        genome_of(text),
        genome_of(*map(turned.__getitem__, map(slice, cuts, cuts[1:]))),
    )
    limits = {"min_length": min_length, "max_in_reference": most}
    expected = find_matches(reference, build_index(reference), query, **limits)
    monkeypatch.setattr(strands, "_GROUP", 1000)
    monkeypatch.setattr(search, "_SLICE", 700)
    index = build_index(reference, shards=shards) if shards else None
    parts = [find_matches(reference, index, query, **limits, part=(i, 3)) for i in range(3)]
    found = find_matches(reference, index, query, **limits, threads=2)
    assert len(expected) > 20
    assert all(map(np.array_equal, vars(found).values(), vars(expected).values()))
    rows = [{*map(tuple, np.c_[m.positions, m.lengths].tolist())} for m in (merged(parts), found)]
    assert rows[0] == rows[1] and len(merged(parts)) == len(expected)
