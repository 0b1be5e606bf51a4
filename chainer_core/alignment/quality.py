"""Mapping quality: how much worse the next best place of an alignment's query bases is."""

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.alignment.alignments import MIN_PIECE, Alignments
from chainer_core.alignment.cigar import split_at_gaps
from chainer_core.alignment.pieces import Pair
from chainer_core.genome.intervals import tiles_of
from chainer_core.index.lookup import Table, find_ranks
from chainer_core.runtime.arrays import Array, concatenated_ranges

MAX_QUALITY = 60
MIN_QUALITY = 10  # Below it another copy fits about as well, so that the place says nothing.
_SLOPE = 200  # A rival with 70% of the score leaves no doubt; one with 99% leaves 2.
_WORD, _WORDS = 20, 3  # A sample is so many words in a row, of which a variant spoils only one.
_SAMPLES = 16  # Of a run, at most.
_SEEN_COPIES = 12  # Of a word. With more, the search may have missed a rival.


def is_certain(rows: Alignments) -> Array:
    return rows.primary & (rows.quality >= MIN_QUALITY)


class Rivalry:
    """The second best score for each base along the query, and the reference's repeats."""

    def __init__(self, pair: Pair, pieces: Alignments, table: Table) -> None:
        self.pair, self.table = pair, table
        tiles = tiles_of(pieces.intervals(QUERY, pair.query))
        densities = (pair.worth(pieces) / (pieces.ends - pieces.starts)[:, QUERY])[tiles.rows]
        best, second = np.zeros((2, len(tiles.borders)))
        np.maximum.at(best, tiles.segments, densities)
        wins = densities == best[tiles.segments]
        np.maximum.at(second, tiles.segments[~wins], densities[~wins])
        second = np.where(np.bincount(tiles.segments, wins, len(best)) > 1, best, second)
        self.borders = np.append(0, tiles.borders)
        self.totals = np.cumsum(np.r_[0, 0, second[:-1] * np.diff(tiles.borders)])[: len(best) + 1]

    def _crowded(self, runs: Alignments) -> Array:
        """The share of each run where the reference has more copies than the search follows."""
        start, end = runs.intervals(REFERENCE, self.pair.reference).T
        counts = np.clip((end - start) // (_WORD * _WORDS), 1, _SAMPLES)
        rows = np.repeat(np.arange(len(runs)), counts)
        at = start[rows] + concatenated_ranges(0 * counts, counts) * ((end - start) // counts)[rows]
        words = np.minimum(at[:, None] + _WORD * np.arange(_WORDS), end[rows, None] - 1).ravel()
        ranks = find_ranks(self.table, self.table.codes, words, np.full(len(words), _WORD))
        crowded = (np.diff(ranks) > _SEEN_COPIES).reshape(-1, _WORDS).any(axis=1)
        return np.bincount(rows, crowded, len(runs)) / counts

    def quality(self, rows: Alignments) -> Array:
        runs, owners = split_at_gaps(rows, MIN_PIECE)
        spans, own = runs.intervals(QUERY, self.pair.query), self.pair.worth(runs)
        seen = np.diff(np.interp(spans, self.borders, self.totals))[:, 0]
        rival = np.clip(seen, own * self._crowded(runs), own)
        ratios = np.bincount(owners, rival, len(rows)) / np.bincount(owners, own, len(rows))
        return np.clip(np.rint(_SLOPE * (1 - ratios)), 0, MAX_QUALITY).astype(np.uint8)
