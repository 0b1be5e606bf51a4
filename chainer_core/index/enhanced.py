"""The enhanced suffix array: a genome's index, and further tables built when first used."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from chainer_core.errors import InputError
from chainer_core.genome.genome import Genome, checked_genome
from chainer_core.index.child_table import ChildTable, build_child_table
from chainer_core.index.lcp import AHEAD, Lcp, build_lcp
from chainer_core.index.lookup import Table, table_of
from chainer_core.index.suffix_array import Index, build_index
from chainer_core.index.widening import build_minima
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.heap import trim_heap
from chainer_core.runtime.intrinsics import prefetch
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.spilling import pin
from chainer_core.runtime.threads import slices, thread_map

NO_RANK = -1  # In an unsigned table it wraps to the largest value, which is no rank either.

_SLICE = 1 << 20


@kernel
def _fill_inverse(suffixes: Array, first: int, end: int, inverse: Array) -> None:
    for rank in range(first, end):
        prefetch(inverse, wide(suffixes[min(rank + AHEAD, end - 1)]))
        inverse[suffixes[rank]] = rank


@kernel
def _fill_bwt(codes: Array, suffixes: Array, first: int, end: int, bwt: Array) -> None:
    for rank in range(first, end):
        prefetch(codes, suffixes[min(rank + AHEAD, end - 1)] - 1)
        bwt[rank] = codes[suffixes[rank] - 1]


class EnhancedSuffixArray:
    """A suffix's *rank* is its place in `suffixes`, which holds those that begin with a base."""

    def __init__(self, genome: Genome, index: Index | None = None, *, threads: int = 1) -> None:
        self.genome, self.threads = checked_genome(genome), check_length("threads", threads)
        if index is not None:
            if index.digest != genome.digest:
                raise InputError(f"The index is not that of {genome.name}. Build it again.")
            self.index = index
        self.suffixes = self.index.suffixes
        pin(genome.codes, self.suffixes)

    @cached_property
    def index(self) -> Index:
        return build_index(self.genome, self.threads)

    @property
    def table(self) -> Table:
        return table_of(self.genome, self.index)

    @cached_property
    def lcp(self) -> Lcp:
        return build_lcp(self.genome.codes, self.suffixes, self.threads)

    @cached_property
    def bwt(self) -> Array:
        """For each rank, the code before its suffix."""
        bwt = np.empty(len(self.suffixes), np.uint8)
        self.for_ranks(lambda ranks: _fill_bwt(self.genome.codes, self.suffixes, *ranks, bwt))
        return bwt

    @cached_property
    def inverse(self) -> Array:
        """For each text position, its suffix's rank, or NO_RANK."""
        inverse = np.full(len(self.genome.codes), np.int64(NO_RANK).astype(self.suffixes.dtype))
        self.for_ranks(lambda ranks: _fill_inverse(self.suffixes, *ranks, inverse))
        return inverse

    @cached_property
    def child_table(self) -> ChildTable:
        return build_child_table(self.lcp, self.threads)

    @cached_property
    def minima(self) -> Array:
        return build_minima(self.lcp)

    def for_ranks(self, work: Callable[[tuple[int, int]], None]) -> None:
        """Do some work on threads, for ranges that tile the ranks."""
        list(thread_map(work, slices(len(self.suffixes), _SLICE), self.threads))

    def release(self, *tables: str) -> None:
        """Free the named tables; `index` frees the buckets. They are built again if used."""
        for name in tables:
            self.__dict__.pop(name, None)
        trim_heap()


def check_length(name: str, length: int) -> int:
    """A length as kernels take it."""
    if length < 1:
        raise InputError(f"{name} must be at least 1, not {length}.")
    return int(length)
