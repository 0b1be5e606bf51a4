from types import SimpleNamespace

import numpy as np
import pytest
from pydivsufsort import divsufsort

from chainer_core.formats.sequence.reader import read_genome
from chainer_core.index import sorting
from chainer_core.index.lookup import find_ranks, table_of
from chainer_core.index.suffix_array import build_index, shards_for
from tests.support import EXAMPLES, genome_of, mutated, random_bases


def repeat_rich(rng):
    """Records of copies, tandem arrays and runs of N, some longer than the keys reach."""
    parts = [random_bases(rng, rng.integers(1, 700)) for _ in range(3)]
    parts += [random_bases(rng, rng.integers(1, 5)) * 150, "N" * rng.integers(1, 600)]

    def record():
        chosen = rng.integers(0, len(parts), rng.integers(0, 6))
        return "".join(mutated(rng, parts[i], rng.choice([0, 0.01])) for i in chosen)

    first = record()
    return [first, *[""] * rng.choice([0, 70]), record(), record(), first]


@pytest.mark.parametrize("seed", range(40))
def test_suffixes_are_in_order(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    monkeypatch.setattr(sorting, "_PILE", int(rng.choice([50, 1 << 17])))
    monkeypatch.setattr(sorting, "_SLICE", 1000)
    monkeypatch.setattr(sorting, "_STALLED", rng.choice([0.5, 2]))
    genome = genome_of(*repeat_rich(rng))
    text = genome.codes.tobytes()
    expected = sorted((at for at in range(len(text)) if text[at] < 4), key=lambda at: text[at:])
    assert build_index(genome, threads=2).suffixes.tolist() == expected
    in_shards = build_index(genome, shards=int(rng.choice([2, 5, 32])))
    assert in_shards.suffixes.tolist() == expected
    assert np.array_equal(in_shards.buckets, build_index(genome).buckets)


def test_a_real_genomes_suffixes_are_divsufsorts():
    genome = read_genome(EXAMPLES / "G27.fa.gz")
    suffixes = build_index(genome, threads=2).suffixes
    assert np.array_equal(suffixes, divsufsort(genome.codes)[: genome.composition.sum()])


@pytest.mark.parametrize("seed", range(10))
def test_a_look_up_finds_every_occurrence_and_nothing_else(seed):
    rng = np.random.default_rng(seed)
    genome = genome_of(*(random_bases(rng, 300, "AAACCGTTN") for _ in range(3)))
    index, text = build_index(genome), genome.codes.tobytes()
    starts, lengths = rng.integers(60, len(text) - 70, 200), rng.integers(1, 9, 200)
    ranks = find_ranks(table_of(genome, index), genome.codes, starts, lengths)
    for start, length, (low, high) in zip(starts, lengths, ranks, strict=True):
        word = text[start : start + length]
        places = [at for at in range(len(text)) if text.startswith(word, at) and max(word) < 4]
        assert sorted(index.suffixes[low:high]) == places


@pytest.mark.parametrize(
    ("bases", "memory", "has_folder", "shards"),
    [
        (10**8, None, True, 1),
        (2 * 10**8, None, True, 8),
        (2 * 10**8, None, False, 1),
        (3 * 10**9, None, False, 8),
        (2 * 10**8, 1 << 30, True, 1),
        (2 * 10**8, 3 * 10**8, False, 3),
    ],
)
def test_a_large_index_is_in_shards_unless_memory_is_granted(bases, memory, has_folder, shards):
    genome = SimpleNamespace(size=bases, codes=range(bases))
    assert shards_for(genome, memory, has_folder) == shards
