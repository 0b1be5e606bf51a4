"""How repeated a genome is along its length, from a sample of its words."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from chainer_core.index.lookup import Table, key_at, narrow, shard_keys
from chainer_core.runtime.arrays import Array, true_runs, wide
from chainer_core.runtime.intrinsics import prefetch
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.paging import evict
from chainer_core.runtime.threads import slices, thread_map

CELL = 32  # Text positions. Each cell is known by the word at its start.
_WORD = 20
_FEW, _MOST, _NEARBY = 12, 255, 100_000
_SLICE, _BATCH = 1 << 16, 64


@dataclass(frozen=True, eq=False)
class Copies:
    """What the cells' words show, each on its own strand."""

    tandem: Array  # (cells,) bool: it or a neighbour has a copy nearby, or too many to tell
    crowded: Array  # The set of bases about words with more than _FEW copies.


@kernel
def _count(
    table: Table,
    first: int,
    last: int,
    shard: tuple[int, int],
    ranks: Array,
    crowded: Array,
    tandem: Array,
) -> None:
    """Judge the words of a range of keys. Each pass prefetches what the next one reads."""
    for start in range(first, last, _BATCH):
        size = min(_BATCH, last - start)
        for i in range(size):
            key = key_at(table.codes, (start + i) * CELL, table.prefix_length)
            ranks[i, 0] = key if shard[0] <= key < shard[1] else -1
            prefetch(table.buckets, ranks[i, 0])
        for i in range(size):
            key = ranks[i, 0]
            ranks[i, 0] = 0 if key < 0 else table.buckets[key]
            ranks[i, 1] = 0 if key < 0 else table.buckets[key + 1]
            prefetch(table.suffixes, ranks[i, 0])
        for i in range(size):
            for rank in range(ranks[i, 0], min(ranks[i, 1], ranks[i, 0] + 4)):
                prefetch(table.codes, table.suffixes[rank])
        for i in range(size):
            low, high = ranks[i, 0], ranks[i, 1]
            if high - low <= 1:
                continue
            low, high = narrow(table, table.codes, (start + i) * CELL, _WORD, low, high)
            nearby = 0
            for rank in range(low, high if high - low < _MOST else low):
                nearby += abs(wide(table.suffixes[rank]) - (start + i) * CELL) <= _NEARBY
            crowded[start + i] = high - low > _FEW
            tandem[start + i] = nearby > 1 or high - low >= _MOST


def copies_by_cell(table: Table, threads: int, shards: int = 1) -> Copies:
    cells = len(table.codes) // CELL + 1
    crowded, tandem = np.zeros((2, cells), bool)

    def count(shard: tuple[int, int], bounds: tuple[int, int]) -> None:
        _count(table, *bounds, shard, np.empty((_BATCH, 2), np.int64), crowded, tandem)

    for shard in range(shards):
        keys = shard_keys(table, shard, shards)
        list(thread_map(partial(count, keys), slices(cells - 2, _SLICE), threads))
        if shards > 1:
            evict(table.suffixes)
    # A unit of an array has a word of its own here and there.
    return Copies(_near(tandem, 2), CELL * true_runs(_near(crowded, 1)))


def _near(flags: Array, reach: int) -> Array:
    """Whether a flag is set within so many cells of each cell."""
    found = flags.copy()
    for shift in range(1, reach + 1):
        found[shift:] |= flags[:-shift]
        found[:-shift] |= flags[shift:]
    return found
