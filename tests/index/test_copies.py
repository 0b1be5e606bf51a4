import numpy as np

from chainer_core.index.copies import CELL, copies_by_cell
from chainer_core.index.lookup import table_of
from chainer_core.index.suffix_array import build_index
from tests.support import genome_of, random_bases


def test_only_near_copies_are_tandem_and_only_many_are_crowded():
    rng = np.random.default_rng(0)
    near, far, spacer = (random_bases(rng, length) for length in (640, 640, 128_000))
    text = far + near * 3 + spacer + far + "A" * 1280
    genome = genome_of(text)
    found = copies_by_cell(table_of(genome, build_index(genome)), threads=2)
    first = genome.offsets[0] // CELL
    assert np.abs(found.crowded - genome.offsets[0] - (len(text) - 1280, len(text))).max() <= CELL
    tandem = found.tandem[first:]
    assert tandem[20:80].all() and not tandem[:17].any() and not tandem[84:4090].any()
    assert tandem[len(text) // CELL - 30]
