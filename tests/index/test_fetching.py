import numpy as np
import pytest

from chainer_core.formats.stored import store
from chainer_core.index import fetching
from chainer_core.index.fetching import NOT_FETCHED, fetch, fetcher_of
from chainer_core.index.lookup import table_of
from chainer_core.index.suffix_array import Index, build_index
from chainer_core.runtime import spilling
from chainer_core.runtime.jit import kernel
from tests.support import genome_of, random_bases


@kernel
def fetched(fetcher, key):
    return fetch(fetcher, key)


@pytest.mark.parametrize("place", ["memory", "scratch", "stored"])
def test_a_bucket_is_copied_if_it_lies_in_a_file_and_fits(place, tmp_path, monkeypatch):
    monkeypatch.setattr(fetching, "_ROOM", 20)
    monkeypatch.setattr(spilling, "LARGE", 1000)
    genome = genome_of(random_bases(np.random.default_rng(1), 20_000) + "AC" * 100)
    index = build_index(genome, shards=4 if place == "scratch" else 1)
    if place == "stored":
        store.save(tmp_path / "index", index)
        with spilling.spilling_to(tmp_path):
            index = store.load(tmp_path / "index", Index)
    fetcher, sizes = fetcher_of(table_of(genome, index)), np.diff(index.buckets)
    assert sizes.min() == 0 and sizes.max() > 20
    for key in np.repeat(np.arange(len(sizes)), 2):
        if place == "memory" or sizes[key] > 20:
            assert fetched(fetcher, key) == NOT_FETCHED
        else:
            found = fetcher.table.suffixes[: fetched(fetcher, key)]
            assert found.tolist() == index.suffixes[slice(*index.buckets[key : key + 2])].tolist()
