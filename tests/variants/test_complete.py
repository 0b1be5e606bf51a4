"""The VCF of a pair: it spells the genome, and depends on the sequences alone."""

import numpy as np
import pytest
import yaml

from chainer_core.cli.main import main
from tests.support import data_file, mutated, random_bases, reverse_complement
from tests.variants.comparisons import (
    calls_in,
    compared,
    edited,
    lines_in,
    spelled,
    stretches,
    table_in,
)

SEEDS = range(3)


def changes_of(calls):
    return [len(new) - len(old) for _, old, new in calls if len(new) != len(old)]


def array_of(rng, unit, copies, rate):
    unit = random_bases(rng, unit)
    return [mutated(rng, unit, rate) for _ in range(copies)]


def test_short_runs_of_n_cost_only_their_own_bases(tmp_path):
    reference = random_bases(np.random.default_rng(0), 300_000)
    runs = [(at, at + 20) for at in range(25_000, len(reference), 50_000)]
    out = compared(tmp_path, reference, edited(reference, [(*run, "N" * 20) for run in runs]))
    assert sum(int(row[9]) for row in lines_in(out / "pairs/q1.paf")) == 300_000 - 20 * len(runs)
    borders = [int(at) for row in lines_in(out / "pairs/q1.callable.bed") for at in row[1:]]
    assert calls_in(out) == [] and borders == [0, *np.ravel(runs), 300_000]


@pytest.mark.parametrize("length", [300, 3000])
def test_a_gained_and_a_lost_copy_of_one_element_never_pair(tmp_path, length):
    rng = np.random.default_rng(1)
    a, b, c, d, element = stretches(rng, 9000, 9000, 9000, 9000, length)
    reference, query = a + b + element + c + element + d, a + element + b + c + element + d
    calls = calls_in(compared(tmp_path, reference, query))
    assert changes_of(calls) == [length, -length] and spelled(reference, calls) == query


@pytest.mark.parametrize("seed", SEEDS)
def test_indels_and_replacements_of_any_size_spell_the_genome(tmp_path, seed):
    rng = np.random.default_rng(seed)
    sizes = [(40, 25), (500, 300), (500, 490), (0, 150_000), (30_000, 0), (20_000, 35_000)]
    reference = random_bases(rng, 300_000)
    places = range(10_000, 300_000, 50_000)
    changes = [(p, p + n, random_bases(rng, m)) for p, (n, m) in zip(places, sizes, strict=True)]
    query = edited(reference, changes)
    calls = calls_in(compared(tmp_path, reference, query))
    assert spelled(reference, calls) == query
    assert sum(at > 50_000 for at, _, _ in calls) == len(sizes) - 1


@pytest.mark.parametrize("seed", SEEDS)
def test_an_element_beside_a_distant_relative_gives_no_snps(tmp_path, seed):
    rng = np.random.default_rng(seed)
    a, lost, b, element, c = stretches(rng, 30_000, 12_000, 30_000, 1200, 20_000)
    reference = a + mutated(rng, element, 0.25) + lost + b + element + c
    calls = calls_in(compared(tmp_path, reference, a + element + b + element + c))
    assert changes_of(calls) == [-12_000] and len(calls) == 1


def test_a_stretch_at_ten_percent_between_close_flanks_is_called(tmp_path):
    rng = np.random.default_rng(0)
    a, stretch, lost, b = stretches(rng, 50_000, 3000, 2000, 50_000)
    changed = mutated(rng, stretch, 0.1)
    calls = calls_in(compared(tmp_path, a + stretch + lost + b, a + changed + b))
    assert len(calls) > 0.9 * sum(map(str.__ne__, stretch, changed))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_satellite_has_its_planted_gains_and_losses_however_it_is_cut(tmp_path, seed):
    rng = np.random.default_rng(seed)
    units, copies = array_of(rng, 1500, 120, 0.002), np.ones(120, int)
    copies[20:100:10] = rng.permutation([0, 2] * 4)
    query = mutated(rng, "".join(map(str.__mul__, units, copies.tolist())), 0.0001)
    found = [
        [call for call in calls_in(compared(tmp_path, "".join(units), cut)) if 2e4 < call[0] < 16e4]
        for cut in (query, query[7000:], query[:-4000])
    ]
    assert found[0] == found[1] == found[2] and len(found[0]) < 8 + 30
    assert changes_of(found[0]) == (1500 * (copies[20:100:10] - 1)).tolist()


def haplotypes(rng):
    """With repeats, arrays, a replacement and an inversion."""
    element, ours, theirs = random_bases(rng, 300), [], []
    for i in range(40):
        flank, unit = random_bases(rng, 4000), int(rng.choice([2, 7, 30, 400]))
        units, copy = array_of(rng, unit, 14, 0.01), mutated(rng, element, 0.08)
        ours += [flank, copy * (i % 7 > 0), *units]
        kept = [*units[:5], *units[rng.integers(2, 9) :]]
        flank = {11: reverse_complement(flank), 22: flank[:2000] + copy[::-1]}.get(i, flank)
        theirs += [flank, copy * (i % 5 > 0), *kept]
    return "".join(ours), mutated(rng, "".join(theirs), 0.003, 0.0005)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_inner_calls_depend_on_the_sequences_alone(tmp_path, seed):
    rng = np.random.default_rng(seed)
    reference, query = haplotypes(rng)
    before, after, other = stretches(rng, 5003, 777, 30_000)

    def inner(genome, *options):
        calls = calls_in(compared(tmp_path, reference, genome, options=options))
        return [call for call in calls if 25_000 < call[0] < len(reference) - 25_000]

    expected = inner(query, "--threads", 1)
    assert len(expected) > 300
    assert inner(query, "--threads", 2) == expected
    assert inner(query[10_007:-3001]) == expected
    assert inner(before + query + after) == expected
    assert inner(reverse_complement(query)) == expected
    assert inner({"other": other, "own": query}) == expected


def test_the_settings_of_rechaining_act_on_the_map(tmp_path):
    a, moved, b, lost, c = stretches(np.random.default_rng(0), 9000, 2000, 9000, 3000, 9000)
    texts = a + moved + b + lost + c + a[::-1], a + b + c + moved + a[::-1]

    def changes(*options):
        return changes_of(calls_in(compared(tmp_path, *texts, options=options)))

    assert changes() == [-3000]
    least = yaml.safe_load((tmp_path / "out/parameters.yaml").read_text())["block_min_score"]
    assert changes("--block-min-score", 5 * least["value"]) == [-2000, -3000, 2000]
    fixed = "--block-min-score", least["value"]
    assert changes(*fixed, "--block-weight-factor", 2) == [-2000, -3000, 2000]
    assert changes("--rounds", 0) == changes("--block-max-gap", 1000) == []


def test_a_contig_that_is_all_satellite_has_no_sure_place_and_makes_no_event(tmp_path):
    rng = np.random.default_rng(0)
    a, b, c = stretches(rng, 30_000, 30_000, 30_000)
    units = array_of(rng, 171, 1000, 0.02)
    reference = {"one": a + "".join(units[:900]) + b, "two": c}
    out = compared(tmp_path, reference, {"one": a + b, "two": c, "stray": "".join(units[900:])})
    qualities = [int(row[11]) for row in lines_in(out / "pairs/q1.paf") if row[0] == "stray"]
    assert qualities and max(qualities) < 10
    assert [row["kind"] for row in table_in(out / "rearrangements.tsv")] == ["deletion"]


def test_short_repeats_within_long_alignments_are_listed_only_on_request(tmp_path):
    rng = np.random.default_rng(0)
    element = random_bases(rng, 300)
    text = "".join(random_bases(rng, 3000) + mutated(rng, element, 0.03) for _ in range(8))
    for options, least, most in (((), 1, 1), (("--full-lists",), 40, np.inf)):
        out = compared(tmp_path, text, mutated(rng, text, 0.001), options=options)
        assert least <= len(lines_in(out / "pairs/q1.paf")) <= most
        assert least <= len(table_in(out / "chains.tsv")) <= most


@pytest.mark.parametrize(
    ("name", "change", "snps"), [("chm1", -15, 291), ("HG002_1", -9, 503), ("HG00733_1", 1, 42)]
)
def test_lpa_has_its_known_change_in_kringles_and_no_more_snps(tmp_path, name, change, snps):
    paths = [str(data_file(f"lpa/{each}.fa.gz")) for each in ("chm13", name)]
    assert main(["compare", *paths, "-o", str(tmp_path), "--no-report"]) == 0
    (row,) = (row for row in table_in(tmp_path / "arrays.tsv") if int(row["unit"]) > 5000)
    assert float(row["change"]) == change
    assert int(table_in(tmp_path / "identity.tsv")[0]["snps"]) <= 1.1 * snps + 10
