"""The sweep's order: by records and strands, then by starts, ends and weight, genome by genome.

The order depends on the fragments alone, so no result depends on the order of the input's rows.
"""

from typing import NamedTuple

import numpy as np

from chainer_core.fragments.fragments import ABSENT, Fragments
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.heap import trim_heap
from chainer_core.runtime.jit import helper, inline, kernel
from chainer_core.runtime.radix import order_by, sort_bits
from chainer_core.runtime.threads import slices, thread_map

_SLICE = 1 << 17
_MIXER = -0x61C8864680B583EB  # 2^64 over the golden ratio, which spreads small keys evenly.


class Ordered(NamedTuple):
    """Fragments in the sweep's order. On a reverse strand, [start, end) is now [-end, -start)."""

    rows: Array  # (n,) int64: where each was in the input
    starts: Array  # (n, k) int64
    ends: Array  # (n, k) int64
    weights: Array  # (n,) float64


@kernel
def _pack(keys: Array, lowest: int, bits: int, first: int, words: Array) -> None:
    for i in range(len(keys)):
        words[first + i] = (keys[i] - lowest) << bits | (first + i)


def stable_order(*columns: Array) -> Array:
    """The stable order of all these integers, column after column. They may be negative.

    Fresh memory costs as much as sorting, so key and row are packed in one pass where they fit.
    """
    size = sum(map(len, columns))
    if size == 0 or (len(columns) == 1 and np.all(columns[0][:-1] <= columns[0][1:])):
        return np.arange(size)
    lowest, bits = min(int(column.min()) for column in columns), size.bit_length()
    high = bits + (max(int(column.max()) for column in columns) - lowest).bit_length()
    if high > 63:
        return order_by(np.concatenate(columns) - lowest)
    words = np.empty(size, np.int64)
    for number, column in enumerate(columns):
        # One array type for the kernel: read-only, and of any stride.
        _pack(
            np.broadcast_to(column, len(column)),
            lowest,
            bits,
            sum(map(len, columns[:number])),
            words,
        )
    words = sort_bits(words, bits, high)
    words &= (1 << bits) - 1
    return words


@kernel
def _number_groups(
    records: Array, reverse: Array, table: Array, groups: Array, firsts: Array
) -> int:
    """Number the distinct rows as they appear, note each one's first row, and return the count.

    `table` is zeroed, and its size is a power of two above the number of rows.
    """
    count = 0
    for row in range(len(groups)):
        key = 0
        for g in range(records.shape[1]):
            key = (key + 2 * records[row, g] + reverse[row, g]) * _MIXER
            key ^= key >> 32
        while True:
            slot = key & (len(table) - 1)
            if table[slot] == 0:
                firsts[count] = row
                count += 1
                table[slot] = count
            first, differs = firsts[table[slot] - 1], False
            for g in range(records.shape[1]):
                differs |= records[row, g] != records[first, g]
                differs |= reverse[row, g] != reverse[first, g]
            if not differs:
                break
            key += 1
        groups[row] = table[slot] - 1
    return count


def read_only(array: Array, kind: type) -> Array:
    """One array type for a kernel's input, whether or not it was mapped from a file."""
    view: Array = np.ascontiguousarray(array, kind).view()
    view.flags.writeable = False
    return view


def group_numbers(records: Array, reverse: Array) -> Array:
    """For each fragment, the rank of its combination of records and strands."""
    records, reverse = read_only(records, np.int32), read_only(reverse, bool)
    groups, firsts = np.empty(len(records), np.int32), np.empty(len(records), np.int32)
    table = np.zeros(2 << len(records).bit_length(), np.int32)
    firsts = firsts[: _number_groups(records, reverse, table, groups, firsts)]
    ranks = np.empty(len(firsts), np.int32)
    ranks[np.lexsort((*reverse[firsts].T[::-1], *records[firsts].T[::-1]))] = range(len(firsts))
    return ranks[groups]


@kernel
def _gather(source: tuple[Array, ...], factor: float, out: Ordered, first: int, last: int) -> None:
    """Fill these rows of `out` from the source's records, starts, ends, reverse and weights."""
    records, starts, ends, reverse, weights = source
    for at in range(first, last):
        row = out.rows[at]
        out.weights[at] = weights[row] * factor
        for g in range(starts.shape[1]):
            start, end = starts[row, g], ends[row, g]
            if records[row, g] == ABSENT:
                start = end = 0
            out.starts[at, g], out.ends[at, g] = (-end, -start) if reverse[row, g] else (start, end)


@inline
def _precedes(ordered: Ordered, a: int, b: int) -> bool:
    for points in (ordered.starts, ordered.ends):
        for g in range(points.shape[1]):
            if points[a, g] != points[b, g]:
                return points[a, g] < points[b, g]
    return ordered.weights[a] < ordered.weights[b]


@inline
def _swap(ordered: Ordered, a: int, b: int) -> None:
    rows, starts, ends, weights = ordered
    rows[a], rows[b] = rows[b], rows[a]
    weights[a], weights[b] = weights[b], weights[a]
    for g in range(starts.shape[1]):
        starts[a, g], starts[b, g] = starts[b, g], starts[a, g]
        ends[a, g], ends[b, g] = ends[b, g], ends[a, g]


@helper
def _heapsort(ordered: Ordered, first: int, size: int) -> None:
    unbuilt = size // 2
    while size > 1:
        if unbuilt:
            unbuilt -= 1
        else:
            size -= 1
            _swap(ordered, first, first + size)
        parent = unbuilt
        while parent < size // 2:
            child = 2 * parent + 1
            child += child + 1 < size and _precedes(ordered, first + child, first + child + 1)
            if not _precedes(ordered, first + parent, first + child):
                break
            _swap(ordered, first + parent, first + child)
            parent = child


@kernel
def _sort_ties(ordered: Ordered, borders: Array) -> None:
    """Within each group, sort the runs of rows that share their start in the first genome."""
    for group in range(len(borders) - 1):
        first, last = borders[group], borders[group + 1]
        while first < last:
            beyond, is_sorted = first + 1, True
            while beyond < last and ordered.starts[beyond, 0] == ordered.starts[first, 0]:
                is_sorted = is_sorted and not _precedes(ordered, beyond, beyond - 1)
                beyond += 1
            if not is_sorted:
                _heapsort(ordered, first, beyond - first)
            first = beyond


def in_sweep_order(
    fragments: Fragments, factor: float, threads: int, part: tuple[int, int]
) -> tuple[Ordered, Array]:
    """One part's groups of fragments with their weights multiplied, and the groups' borders."""
    source = (
        read_only(fragments.records, np.int32),
        read_only(fragments.starts, np.int64),
        read_only(fragments.ends, np.int64),
        read_only(fragments.reverse, bool),
        read_only(fragments.weights, np.float64),
    )
    groups = group_numbers(fragments.records, fragments.reverse)
    borders = offsets_of(np.bincount(groups))
    rows = stable_order(source[1][:, 0])
    if len(borders) > 2:
        rows = rows[order_by(groups[rows])]
    first, last = np.searchsorted(borders, np.array([part[0], part[0] + 1]) * len(rows) // part[1])
    rows, borders = rows[borders[first] : borders[last]], borders[first : last + 1] - borders[first]
    del groups
    if len(rows) > _SLICE:
        trim_heap()
    starts, ends = np.empty((2, len(rows), fragments.genome_count), np.int64)
    ordered = Ordered(rows, starts, ends, np.empty(len(rows)))
    ranges = slices(len(rows), _SLICE)
    list(thread_map(lambda each: _gather(source, factor, ordered, *each), ranges, threads))
    _sort_ties(ordered, borders)
    return ordered, borders
