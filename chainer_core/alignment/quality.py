"""Mapping quality: how much worse the next best place of an alignment's query bases is."""

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.alignment.alignments import MIN_PIECE, Alignments
from chainer_core.alignment.cigar import spans_between_gaps
from chainer_core.alignment.pieces import Pair
from chainer_core.genome.intervals import tiles_of
from chainer_core.index.copies import CELL, near
from chainer_core.runtime.arrays import Array, offsets_of

MAX_QUALITY = 60
MIN_QUALITY = 10  # Below it another copy fits about as well, so that the place says nothing.
_SLOPE = 200  # A rival with 70% of the score leaves no doubt; one with 99% leaves 2.
_SEEN_COPIES = 12  # Of a word. With more, the search may have missed a rival as good.


def is_certain(rows: Alignments) -> Array:
    return rows.primary & (rows.quality >= MIN_QUALITY)


class Rivalry:
    """The second best score for each base along the query, and the reference's repeats."""

    def __init__(self, pair: Pair, pieces: Alignments, copies: Array) -> None:
        self.pair, self.crowded = pair, offsets_of(near(copies > _SEEN_COPIES, 1))
        tiles = tiles_of(pieces.intervals(QUERY, pair.query))
        densities = (pair.worth(pieces) / (pieces.ends - pieces.starts)[:, QUERY])[tiles.rows]
        best, second = np.zeros((2, len(tiles.borders)))
        np.maximum.at(best, tiles.segments, densities)
        wins = densities == best[tiles.segments]
        np.maximum.at(second, tiles.segments[~wins], densities[~wins])
        second = np.where(np.bincount(tiles.segments, wins, len(best)) > 1, best, second)
        self.borders = np.append(0, tiles.borders)
        self.totals = np.cumsum(np.r_[0, 0, second[:-1] * np.diff(tiles.borders)])[: len(best) + 1]

    def quality(self, rows: Alignments) -> Array:
        runs, owners = spans_between_gaps(rows, MIN_PIECE)
        spans = runs.intervals(QUERY, self.pair.query)
        own = runs.weights * (self.pair.worth(rows) / np.bincount(owners, runs.weights))[owners]
        seen = np.diff(np.interp(spans, self.borders, self.totals))[:, 0]
        cells = runs.intervals(REFERENCE, self.pair.reference) // CELL + np.arange(2)
        rival = np.clip(seen, own * (np.diff(self.crowded[cells]) / np.diff(cells))[:, 0], own)
        ratios = np.bincount(owners, rival, len(rows)) / np.bincount(owners, own, len(rows))
        return np.clip(np.rint(_SLOPE * (1 - ratios)), 0, MAX_QUALITY).astype(np.uint8)
