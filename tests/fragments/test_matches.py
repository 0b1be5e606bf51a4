import numpy as np
import pytest

from chainer_core.cli.main import main
from chainer_core.errors import InputError
from chainer_core.formats.sequence.reader import read_genome
from chainer_core.fragments import search
from chainer_core.fragments.find import all_matches
from chainer_core.fragments.intersection import intersect
from chainer_core.index.suffix_array import build_index
from chainer_core.settings.matches import MatchSettings
from tests.fragments.oracle import brute_force_matches
from tests.support import (
    EXAMPLES,
    data_file,
    genome_of,
    mutated,
    random_bases,
    reverse_complement,
    run_tool,
    write_fasta,
)


def related_genomes(rng, count):
    """Genomes made of the same few pieces: repeated, reversed, mutated, with N, in records."""
    parts = [random_bases(rng, rng.integers(5, 25)) for _ in range(3)]
    parts.append(random_bases(rng, rng.integers(1, 4)) * int(rng.integers(2, 5)))

    def part():
        text = mutated(rng, parts[rng.integers(len(parts))], 0.04) + "N" * (rng.random() < 0.2)
        return reverse_complement(text) if rng.random() < 0.3 else text

    def record():
        return "".join(part() for _ in range(rng.integers(0, 4)))

    return [[record() for _ in range(rng.integers(1, 4))] for _ in range(count)]


def listed(texts, min_length, indexed=False, threads=1, **settings):
    genomes = [genome_of(*records) for records in texts]
    index = build_index(genomes[0]) if indexed else None
    matches = all_matches(genomes, index, min_length, MatchSettings(**settings), threads)
    return rows_of(matches, genomes)


def rows_of(matches, genomes):
    found = matches.fragments(genomes)
    columns = (found.records.tolist(), found.starts.tolist(), found.reverse.tolist())
    rows = zip(matches.lengths.tolist(), *columns, strict=True)
    return [(length, *zip(*row, strict=True)) for length, *row in rows]


@pytest.mark.parametrize("count", [2, 3, 4, 5])
@pytest.mark.parametrize("seed", range(25))
def test_matches_equal_the_definition(seed, count):
    rng = np.random.default_rng([seed, count])
    texts = related_genomes(rng, count)
    min_length = int(rng.integers(2 * count - 3, 12))
    everything = brute_force_matches(texts, min_length)
    assert sorted(listed(texts, min_length)) == everything
    assert listed(texts, min_length, indexed=True) == listed(texts, min_length)
    forward = brute_force_matches(texts, min_length, both_strands=False)
    assert sorted(listed(texts, min_length, strand="forward")) == forward
    for limits in [(1,) * count, (2,) * count, tuple(rng.integers(1, 5, count))]:
        rare = brute_force_matches(texts, min_length, limits)
        assert sorted(listed(texts, min_length, max_occurrences=limits)) == rare
    for limit in (1, 3):
        infrequent = brute_force_matches(texts, min_length, max_matches=limit)
        assert sorted(listed(texts, min_length, max_matches=limit)) == infrequent


@pytest.mark.parametrize("seed", range(20))
def test_pooled_strands_count_together(seed):
    texts, limits = related_genomes(np.random.default_rng(seed), 3), (3, 1 + seed % 3, 2)
    reference, *others = genomes = [genome_of(*records) for records in texts]
    index, options = build_index(reference), {"min_length": 4, "max_in_reference": limits[0]}
    pairs = [search.find_matches(reference, index, other, **options) for other in others]
    found = intersect(
        reference, index, pairs, min_length=4, max_occurrences=limits, pool_strands=True
    )
    assert sorted(rows_of(found, genomes)) == brute_force_matches(texts, 4, limits, pooled=True)


def test_an_inverted_repeat_does_not_double_a_comparisons_chains_with_each_genome(tmp_path):
    rng = np.random.default_rng(0)
    left, repeat, middle, right = (random_bases(rng, 1000) for _ in range(4))
    ancestor = left + repeat + middle + reverse_complement(repeat) + right
    paths = [write_fasta(tmp_path / f"{n}.fa", [mutated(rng, ancestor, 0.001)]) for n in range(10)]
    options = ["-o", str(tmp_path / "out"), "--no-align", "--no-report"]
    assert main(["compare", *map(str, paths), *options]) == 0
    assert 1 <= (tmp_path / "out/chains.tsv").read_text().count("\n") - 1 < 10


def repetitive(rng, unit):
    """Tandem arrays of one unit, some mutated, between short random spacers."""
    arrays = (mutated(rng, unit * rng.integers(5, 90), rng.choice([0, 0.02])) for _ in range(3))
    return "".join(array + random_bases(rng, rng.integers(0, 6), "ACGTN") for array in arrays)


@pytest.mark.parametrize("seed", range(60))
def test_pruning_in_repeats_loses_no_rare_match(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    monkeypatch.setattr(search, "_SLICE", int(rng.choice([16, 200, 5000])))
    unit = random_bases(rng, rng.integers(1, 7))
    texts = [repetitive(rng, unit) for _ in range(2)]
    reference, query = map(genome_of, texts)
    index, min_length = build_index(reference, shards=1 + seed % 4), int(rng.integers(1, 25))
    everything = search.find_matches(reference, None, query, min_length=min_length)
    starts = everything.starts - reference.offsets[0]
    words = [texts[0][s : s + n] for s, n in zip(starts, everything.lengths, strict=True)]
    copies = {w: sum(texts[0].startswith(w, i) for i in range(len(texts[0]))) for w in set(words)}
    for limit in (1, 2, 7):
        options = {"min_length": min_length, "max_in_reference": limit, "threads": 2}
        rare = search.find_matches(reference, index, query, **options)
        parts = [
            search.find_matches(reference, index, query, **options, part=(i, 3)) for i in range(3)
        ]
        assert np.array_equal(search.merged(parts).positions, rare.positions)
        expected = everything.take(np.array([copies[word] <= limit for word in words], bool))
        assert np.array_equal(rare.positions, expected.positions)
        assert np.array_equal(rare.lengths, expected.lengths)


def test_a_pairs_own_rare_filter_does_not_spoil_the_counts():
    texts = [["ACGTTGCA"], ["ACGTTGCANACGTT"], ["ACGTT"]]
    assert listed(texts, 5, strand="forward", max_occurrences=1) == []
    assert len(listed(texts, 5, strand="forward", max_occurrences=2)) == 2


@pytest.mark.parametrize("unit_length", [1, 5, 171])
def test_a_long_satellite_leaves_its_flanks_and_is_refused_without_a_limit(unit_length):
    rng = np.random.default_rng(unit_length)
    left, unit, right = (random_bases(rng, n) for n in (500, unit_length, 500))
    texts = [[left + unit * (size // unit_length) + right] for size in (300_000, 500_000)]
    unique = listed(texts, 20, max_occurrences=1)
    assert [match[0] > 300_000 for match in unique] == [True, True]
    if unit_length == 1:
        with pytest.raises(InputError, match="--max-occurrences"):
            listed(texts, 20)


def test_mums_equal_mummers(tmp_path):
    paths = []
    for name in ("G27", "ELS37"):
        letters = read_genome(EXAMPLES / f"{name}.fa.gz").letters(0, 0, 300_000).decode()
        paths.append(write_fasta(tmp_path / name, [letters]))
    report = run_tool("mummer", "-mum", "-n", "-l", 14, *paths)
    rows = [map(int, line.split()) for line in report.splitlines() if line[0] != ">"]
    expected = sorted((n, (0, i - 1, False), (0, j - 1, False)) for i, j, n in rows)
    texts = [[path.read_text().split()[1]] for path in paths]
    assert len(expected) > 1000
    assert sorted(listed(texts, 14, threads=2, strand="forward", max_occurrences=1)) == expected


@pytest.mark.parametrize(
    ("folder", "names", "min_length", "limit", "by_strands"),
    [
        ("ecoli", "K12 536", 20, None, [58_878, 9_250]),
        ("ecoli", "K12 536", 20, 1, [48_763, 994]),
        ("mycoplasma", "genitalium pneumoniae", 12, None, [97_197, 94_093]),
        ("chlamydia", "trachomatis pneumoniae muridarum", 14, None, [3_154, 1_052, 2_622, 1_013]),
        ("hpylori", "G27 ELS37", 12, None, [921_357]),
    ],
)
def test_real_genomes_have_the_known_counts(folder, names, min_length, limit, by_strands):
    genomes = [read_genome(data_file(f"{folder}/{name}.fa.gz")) for name in names.split()]
    matches = all_matches(genomes, None, min_length, MatchSettings(max_occurrences=limit), 2)
    combinations = matches.reverse @ (1 << np.arange(len(genomes))[::-1])
    assert np.bincount(combinations).tolist()[: len(by_strands)] == by_strands


@pytest.mark.parametrize("module", ["search", "intersection"])
def test_more_matches_than_the_limit_are_refused(monkeypatch, module):
    rng = np.random.default_rng(0)
    unit = random_bases(rng, 30)
    texts = [["N".join([unit] * 10)]] * 3
    assert len(listed(texts, 20)) == 1000
    monkeypatch.setattr(f"chainer_core.fragments.{module}.MAX_MATCHES", 50)
    with pytest.raises(InputError, match=r"min.length"):
        listed(texts, 20)
