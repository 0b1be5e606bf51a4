"""Mapping quality: how much worse the next best place of an alignment's query bases is."""

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.alignment.alignments import MIN_PIECE, Alignments
from chainer_core.alignment.cigar import spans_between_gaps
from chainer_core.alignment.pieces import Pair
from chainer_core.genome.intervals import count_within, tiles_of
from chainer_core.index.copies import Copies
from chainer_core.runtime.arrays import Array

MAX_QUALITY = 60
MIN_QUALITY = 10  # Below it another copy fits about as well, so that the place says nothing.
_SLOPE = 200  # A rival with 70% of the score leaves no doubt; one with 99% leaves 2.


def is_certain(rows: Alignments) -> Array:
    return rows.primary & (rows.quality >= MIN_QUALITY)


def quality_of(pair: Pair, rows: Alignments, rivals: Alignments, copies: Copies) -> Array:
    """Hold each row's score against that of the best of the rivals over each of its query bases.

    Where the reference has more copies than the search follows, one is taken to be as good.
    """
    tiles = tiles_of(rivals.intervals(QUERY, pair.query), np.array([0, len(pair.query.codes)]))
    densities = pair.worth(rivals) / (rivals.ends - rivals.starts)[:, QUERY]
    best = np.zeros(len(tiles.borders) - 1)
    np.maximum.at(best, tiles.segments, densities[tiles.rows])
    totals = np.append(0, np.cumsum(best * np.diff(tiles.borders)))
    runs, owners = spans_between_gaps(rows, MIN_PIECE)
    own = runs.weights * (pair.worth(rows) / np.bincount(owners, runs.weights))[owners]
    seen = np.diff(np.interp(runs.intervals(QUERY, pair.query), tiles.borders, totals))[:, 0]
    spans = runs.intervals(REFERENCE, pair.reference)
    rival = np.clip(seen, own * count_within(copies.crowded, spans) / np.diff(spans)[:, 0], own)
    ratios = np.bincount(owners, rival, len(rows)) / np.bincount(owners, own, len(rows))
    return np.clip(np.rint(_SLOPE * (1 - ratios)), 0, MAX_QUALITY).astype(np.uint8) * rows.primary
