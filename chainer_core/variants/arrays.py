"""Tandem arrays of the reference, found from the units that genomes have gained or lost."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chainer_core.genome.alphabet import SEPARATOR
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import count_within, union
from chainer_core.index.lookup import key_at
from chainer_core.runtime.arrays import Array, concatenated_ranges, offsets_of
from chainer_core.runtime.jit import helper, kernel
from chainer_core.variants.small import STRUCTURAL, Variants

_WORD = 12
_SHARED = 0.25  # Of their words, which two units have in common at about 11% divergence.
_SLOTS = 30  # In the table of words, for each base of the longest variant.
_DROP = 100  # An array ends where so many more bases than that allows have none of the words.


class Arrays(NamedTuple):
    spans: Array  # (n, 2) int64: text intervals, in order
    units: Array  # (n,) int64: lengths

    def holding(self, positions: Array) -> Array:
        """The array at each position, or beside it, or -1."""
        rows = np.searchsorted(self.spans[:, 1] + _WORD, positions)
        return np.where(np.append(self.spans[:, 0], np.inf)[rows] - _WORD <= positions, rows, -1)


@helper
def _reach(codes: Array, at: int, direction: int, marks: Array, mark: int) -> int:
    """How far from `at` the marked words go on. Those that it meets get the mark's negative."""
    score = best = 0.0
    reach = done = 0
    while (
        best - score < _DROP * _SHARED
        and codes[at + direction * done - (direction < 0)] != SEPARATOR
    ):
        key = key_at(codes, at + direction * done - _WORD * (direction < 0), _WORD)
        score, done = score - _SHARED, done + 1
        if key >= 0 and abs(marks[key % len(marks)]) == mark:
            score, marks[key % len(marks)] = score + 1, -mark
        if score > best:
            best, reach = score, done + _WORD - 1
    return reach


@kernel
def _widen(
    codes: Array, texts: tuple[Array, Array], moved: Array, marks: Array, out: Array
) -> None:
    """Widen each interval of `out` over the copies of its bases beside it, or else empty it.

    `moved` has rows of a text, a start and an end.
    """
    for row in range(len(out)):
        text, start, end = texts[moved[row, 0]], moved[row, 1], moved[row, 2] - _WORD + 1
        for at in range(start, end):
            marks[key_at(text, at, _WORD) % len(marks)] = row + 1
        out[row, 0] -= _reach(codes, out[row, 0], -1, marks, row + 1)
        out[row, 1] += _reach(codes, out[row, 1], 1, marks, row + 1)
        shared = 0
        for at in range(start, end):
            shared += marks[key_at(text, at, _WORD) % len(marks)] < 0
        if shared < 2 * _SHARED * (end - start):
            out[row, 1] = out[row, 0]


@kernel
def _fill_keys(codes: Array, start: int, keys: Array) -> None:
    for i in range(len(keys)):
        keys[i] = key_at(codes, start + i, _WORD)


def _unit(codes: Array, start: int, end: int) -> int:
    """The median distance between a word's copies; the whole length if few words recur."""
    keys = np.empty(end - start - _WORD + 1, np.int64)
    _fill_keys(codes, start, keys)
    order = np.argsort(keys, kind="stable")
    lags = np.diff(order)[(np.diff(keys[order]) == 0) & (keys[order[1:]] >= 0)]
    return int(np.median(lags)) if len(lags) > _SHARED * len(keys) else end - start


def find_arrays(reference: Genome, samples: Sequence[Variants]) -> Arrays:
    """The stretches that repeat what some genome has gained or lost there, be it only once."""
    found = []
    for variants in samples:
        rows = variants.long_rows()
        rows = rows[np.abs(variants.changes(rows)) >= STRUCTURAL]
        spans = np.column_stack([variants.starts[rows] + 1, variants.ends[rows]])
        gained, sizes = variants.changes(rows) > 0, variants.sizes(rows)
        alleles = variants.offsets[rows, None] + np.column_stack([np.ones_like(sizes), sizes])
        moved = np.column_stack([gained, np.where(gained[:, None], alleles, spans)])
        texts = reference.codes, np.append(variants.alleles, np.full(16, SEPARATOR, np.uint8))
        slots = min(_SLOTS * int(np.abs(variants.changes(rows)).max(initial=0)), 4**_WORD) + 1
        _widen(reference.codes, texts, moved, np.zeros(slots, np.int32), spans)
        found.append(spans[spans[:, 1] - spans[:, 0] > _WORD])
    spans = union(np.concatenate(found))
    return Arrays(spans, np.array([_unit(reference.codes, *each) for each in spans.tolist()], int))


def length_changes(arrays: Arrays, variants: Variants) -> Array:
    """The bases that a genome has gained in each array, or NaN unless it is called throughout."""
    first, last = np.searchsorted(variants.starts, arrays.spans + np.array([-_WORD, _WORD])).T
    whole = count_within(variants.callable_bases(), arrays.spans) == np.diff(arrays.spans)[:, 0]
    totals = offsets_of(variants.changes(concatenated_ranges(first, last)))
    return np.where(whole, np.diff(totals[offsets_of(last - first)]), np.nan)
