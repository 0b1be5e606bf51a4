"""Synteny blocks of any number of genomes, from each one's synteny with the reference."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.cigar import map_across
from chainer_core.fragments.adjacency import collinear, distances, merged
from chainer_core.fragments.fragments import ABSENT, Fragments
from chainer_core.genome.genome import Records
from chainer_core.runtime.arrays import Array, sorted_set
from chainer_core.synteny.pair import Synteny


@dataclass(frozen=True, eq=False)
class Blocks(Fragments):
    """Each row is in the reference and at least one other genome, and weighs what it aligns."""

    sizes: Array  # (n,) int64: the markers that begin in it, in all genomes together

    def take(self, chosen: Array) -> Self:
        return type(self)(*self._rows(chosen), self.sizes[chosen])


def _follows(fragments: Fragments, max_gap: int | None) -> Array:
    follows = collinear(fragments)
    return follows if max_gap is None else follows & (distances(fragments).max(axis=1) <= max_gap)


def _project(markers: Alignments, spans: Array, cells: Array) -> Blocks:
    """What the query has of each cell, an interval of the reference's text, as one column."""
    first = np.searchsorted(spans[:, 1], cells[:, 0], "right")
    last = np.searchsorted(spans[:, 0], cells[:, 1]) - 1
    rows = np.flatnonzero(first <= last)
    first, last = first[rows], last[rows]
    ends = np.concatenate([first, last])
    at = cells[rows].T.ravel() - spans[ends, 0] + markers.starts[ends, REFERENCE]
    low, high = np.sort(map_across(markers, ends, REFERENCE, at).reshape(2, -1), axis=0)
    column = Blocks(
        np.full(len(cells), ABSENT, np.int32),
        np.zeros(len(cells), np.int64),
        np.zeros(len(cells), np.int64),
        np.zeros(len(cells), bool),
        np.zeros(len(cells)),
        np.zeros(len(cells), np.int64),
    )
    rows, first, last, low, high = (each[low < high] for each in (rows, first, last, low, high))
    column.records[rows], column.reverse[rows] = (
        markers.records[first, QUERY],
        markers.reverse[first, QUERY],
    )
    column.starts[rows], column.ends[rows] = low, high
    if len(rows):
        totals = np.repeat(np.append(0, np.cumsum(markers.weights)), 2)[1:-1]
        column.weights[rows] = np.diff(np.interp(cells[rows], spans.ravel(), totals))[:, 0]
        column.sizes[rows] = last - first + (spans[first, 0] >= cells[rows, 0])
    return column


def find_blocks(
    reference: Records, pairs: Sequence[Synteny], resolution: int, max_gap: int | None = None
) -> Blocks:
    """The maximal stretches that lie in one piece in each genome that has them, best first.

    The reference is cut into cells wherever any pair's block ends, or lacks a stretch. Cells
    below the resolution are dropped, and the rest are chained again in all genomes at once.
    """
    spans = [pair.markers.intervals(REFERENCE, reference) for pair in pairs]
    cuts = []
    for pair, span in zip(pairs, spans, strict=True):
        # With one pair, nobody else could have what it lacks.
        begins = ~_follows(pair.markers, max_gap) | (pair.lacks & (len(pairs) > 1))
        cuts += [span[begins, 0], span[np.roll(begins, -1), 1]]
    borders = sorted_set(np.concatenate(cuts))
    cells = np.column_stack([borders[:-1], borders[1:]])[np.diff(borders) >= resolution]
    columns = [_project(pair.markers, span, cells) for pair, span in zip(pairs, spans, strict=True)]
    records, starts = reference.locate(cells[:, 0])
    shared = Blocks(
        np.column_stack([records, *(column.records for column in columns)]),
        np.column_stack([starts, *(column.starts for column in columns)]),
        np.column_stack([starts + np.diff(cells)[:, 0], *(column.ends for column in columns)]),
        np.column_stack([np.zeros(len(cells), bool), *(column.reverse for column in columns)]),
        np.sum([column.weights for column in columns], axis=0),
        np.sum([column.sizes for column in columns], axis=0),
    )
    shared = shared.take((shared.records[:, 1:] != ABSENT).any(axis=1))
    follows = _follows(shared, max_gap)
    whole = merged(shared, follows)
    sizes = np.add.reduceat(shared.sizes, np.flatnonzero(~follows))
    scores = np.rint(whole.weights)
    blocks = Blocks(whole.records, whole.starts, whole.ends, whole.reverse, scores, sizes)
    return blocks.take(np.argsort(-scores, kind="stable"))
