import numpy as np
import pytest

from chainer_core.formats.stored import store
from chainer_core.index import fetching
from chainer_core.index.fetching import fetched_bucket, fetcher_of
from chainer_core.index.lookup import table_of
from chainer_core.index.suffix_array import Index, build_index
from chainer_core.runtime import spilling
from chainer_core.runtime.jit import kernel
from tests.support import genome_of, random_bases


@kernel
def fetched(table, fetcher, text, resident):
    return fetched_bucket(table, fetcher, text, 0, table.prefix_length, resident)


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
    table, sizes = table_of(genome, index), np.diff(index.buckets)
    fetcher, text = fetcher_of(table, in_shards=True), np.zeros(32, np.uint8)
    assert sizes.min() == 0 and sizes.max() > 20
    for key in np.repeat(np.arange(len(sizes)), 2):
        text[: table.prefix_length] = np.unravel_index(key, (4,) * table.prefix_length)
        low, high, is_fetched = fetched(table, fetcher, text, (100, 200))
        assert is_fetched == (place != "memory" and sizes[key] <= 20 and not 100 <= key < 200)
        found = (fetcher.table if is_fetched else table).suffixes[low:high]
        assert found.tolist() == index.suffixes[slice(*index.buckets[key : key + 2])].tolist()
