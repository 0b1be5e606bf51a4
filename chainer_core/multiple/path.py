"""Pairs of columns as rows, in which gaps lead from one run to the next."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import count_within, union
from chainer_core.multiple.mapping import Mapping
from chainer_core.runtime.arrays import Array

_LONGEST_GAP = 30_000  # Columns. A longer one parts two rows, and its edges stay as they are.


class Path(NamedTuple):
    """Each row begins and ends with an empty run."""

    runs: Mapping
    follows: Array  # (n,) bool: a gap, perhaps empty, leads to this run from the one before
    is_open: Array  # (n,) bool: that gap is to be decided anew


def follows_in(texts: Sequence[Genome], runs: Mapping) -> Array:
    """Whether each run continues the one before it, across a gap that holds no other."""
    starts = runs.target_spans[:, 0]
    ranks = (1 + np.argsort(np.argsort(starts))) * np.sign(runs.targets)
    follows = (np.diff(ranks) == 1) & (np.add(*runs.gaps()) <= _LONGEST_GAP)
    for text, positions in zip(texts, (runs.sources, starts), strict=True):
        follows &= np.diff(text.locate(positions)[0]) == 0
    return np.append(False, follows)


def _room(text: Genome, taken: Array, edges: Array, direction: int) -> Array:
    """From signed positions on, the columns up to the record's end; -1 if some are taken."""
    records, inside = text.locate(at := np.abs(edges))
    is_upward = direction * edges > 0
    room = np.where(is_upward, text.lengths[records] - 1 - inside, inside)
    starts = np.where(is_upward, at + 1, at - room)
    return np.where(count_within(taken, np.column_stack([starts, starts + room])), -1, room)


def path_of(texts: Sequence[Genome], runs: Mapping, is_open: Array) -> Path:
    """A row that comes near the ends of both its records is drawn out to them."""
    firsts = np.flatnonzero(~follows_in(texts, runs))
    lasts = np.append(firsts[1:], len(runs)) - 1
    places = np.stack([runs.sources, runs.targets])
    taken = union(runs.source_spans), union(runs.target_spans)
    corners, reaches = [], []
    for edges, direction in ((places[:, firsts], -1), ((places + runs.lengths - 1)[:, lasts], 1)):
        room = np.stack([_room(texts[s], taken[s], edges[s], direction) for s in (0, 1)])
        reaches.append((room.min(axis=0) > 0) & (room.sum(axis=0) <= _LONGEST_GAP))
        corners.append(edges + (direction > 0) + direction * room * reaches[-1])
    order = np.argsort(np.r_[3 * np.arange(len(runs)), 3 * firsts - 1, 3 * lasts + 1])
    none, is_open = np.zeros(len(firsts), bool), is_open.copy()
    is_open[firsts] = reaches[0]
    sources, targets = np.concatenate([places, *corners], axis=1).take(order, axis=1)
    return Path(
        Mapping(sources, targets, np.r_[runs.lengths, none, none][order]),
        np.r_[np.ones(len(runs), bool), none, ~none][order],
        np.r_[is_open, none, reaches[1]][order],
    )
