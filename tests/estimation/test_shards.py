import numpy as np
import pytest

from chainer_core.estimation.divergence import measure_distance
from chainer_core.index import fetching
from chainer_core.index.suffix_array import build_index
from tests.support import genome_of, mutated, random_bases, reverse_complement


@pytest.mark.parametrize("room", [3, 4096])  # With the first, many buckets stay where they lie.
@pytest.mark.parametrize("divergence", [0.01, 0.2])
def test_an_index_in_shards_gives_the_same_distance(monkeypatch, room, divergence):
    monkeypatch.setattr(fetching, "_ROOM", room)
    rng = np.random.default_rng(1)
    element = random_bases(rng, 300)
    text = "".join(random_bases(rng, 2000) + mutated(rng, element, 0.03) for _ in range(40))
    changed = mutated(rng, text, divergence)
    reference = genome_of(text + "N" * 50 + "AC" * 200)
    query = genome_of(changed[:40_000], "N" * 50 + reverse_complement(changed[40_000:]))
    whole, sharded = (
        measure_distance(reference, build_index(reference, shards=shards), query)
        for shards in (1, 8)
    )
    assert sharded == whole and whole.matches > 100
