import numpy as np

from chainer_core.index.copies import copies_by_cell
from chainer_core.index.lookup import table_of
from chainer_core.index.suffix_array import build_index
from chainer_core.runtime import paging
from chainer_core.runtime.paging import Pager, evict, on_disk
from tests.support import genome_of, random_bases

MB = 1 << 20


def test_eviction_keeps_the_values_and_the_range_asked_for(tmp_path):
    array = on_disk(32 * MB, np.uint8, tmp_path)
    array[:] = 7
    full = paging.resident()
    evict(array[4 * MB :], (4 * MB, 12 * MB))
    assert 22 * MB < full - paging.resident() < 26 * MB
    assert array.min() == array.max() == 7


def test_a_pager_evicts_only_once_its_room_is_used(tmp_path):
    array = on_disk(32 * MB, np.uint8, tmp_path)
    pager, empty = Pager(array, 16 * MB), paging.resident()
    for written, is_kept in ((8, True), (32, False)):
        array[: written * MB] = 1
        pager.relieve()
        assert (paging.resident() - empty > 6 * MB) == is_kept


def test_copies_are_counted_alike_in_shards():
    rng = np.random.default_rng(2)
    unit = random_bases(rng, 200)
    genome = genome_of(random_bases(rng, 5000) + unit * 30 + "N" * 50 + random_bases(rng, 5000))
    whole, parts = (
        copies_by_cell(table_of(genome, build_index(genome, shards=n)), 2, n) for n in (1, 7)
    )
    assert np.array_equal(whole.tandem, parts.tandem) and 0.3 < whole.tandem.mean() < 0.5
    assert whole.crowded.tolist() == parts.crowded.tolist() != []
