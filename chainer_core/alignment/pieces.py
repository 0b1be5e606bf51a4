"""A pair of genomes, and its alignments as the kernels that find and join them hold them."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import DTypeLike

from chainer_core.aligner.matrix import workspace
from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.cigar import count_columns
from chainer_core.estimation.parameters import Parameters
from chainer_core.estimation.scores import Scores, worth
from chainer_core.genome.genome import Genome, reverse_complement
from chainer_core.genome.strands import ReverseParts
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.spilling import spilled_join


class Pair:
    """What all steps from the pieces to the map share."""

    def __init__(self, genomes: Sequence[Genome], parameters: Parameters, threads: int = 1) -> None:
        self.reference, self.query = self.genomes = genomes[0], genomes[1]
        self.parameters, self.threads = parameters, threads
        self.divergence = 1.0 if parameters.divergence is None else parameters.divergence
        self.work = workspace(parameters.alignment_scores, parameters.x_drop)
        self.scores = Scores(*parameters.gap_scores)  # Lenient ones, which judge all that aligns.

    def stretch(self, reverse: bool, start: int, end: int) -> Array:
        """An interval of one of the query's strands."""
        codes = self.query.codes
        return (
            reverse_complement(codes[len(codes) - end : len(codes) - start])
            if reverse
            else codes[start:end]
        )

    def for_thread(self) -> Self:
        """The same pair, with a workspace of its own."""
        other = copy(self)
        other.work = workspace(self.work.scores, self.work.x_drop)
        return other

    def worth(self, rows: Alignments) -> Array:
        """Each row's score, in matching bases, and at least 1."""
        counts = count_columns(rows)
        return np.maximum(worth(self.scores, *counts[:2], counts.gaps), 1)


class Pieces(NamedTuple):
    """Alignments in text positions, the query's on its aligned strand."""

    reverse: Array  # (n,) bool
    starts: Array  # (n, 2) int64
    ends: Array  # (n, 2) int64
    weights: Array  # (n,) int64
    offsets: Array  # (n + 1,) int64
    steps: Array  # int64; or int32, while no piece is longer than a window


_NO_PIECES = Pieces(
    reverse=np.empty(0, bool),
    starts=np.empty((0, 2), np.int64),
    ends=np.empty((0, 2), np.int64),
    weights=np.empty(0, np.int64),
    offsets=np.zeros(1, np.int64),
    steps=np.empty(0, np.int32),
)


class Packed:
    """Pieces whose reverse strand is a text of only the parts that they need."""

    def __init__(self, pair: Pair, pieces: Pieces, follows: Array | None = None) -> None:
        """With `follows`, the gap between a piece and the one that it follows is needed too."""
        spans = np.column_stack([pieces.starts[:, 1], pieces.ends[:, 1]])
        if follows is not None:
            spans[1:, 0] = np.where(
                follows[1:], np.minimum(spans[1:, 0], spans[:-1, 1]), spans[1:, 0]
            )
        self._parts = ReverseParts(pair.query, spans[pieces.reverse])
        self.strands = pair.query.codes, self._parts.text
        self.pieces = _moved(pieces, self._parts.packed)

    def unpacked(self, pieces: Pieces) -> Pieces:
        return _moved(pieces, self._parts.unpacked)


def _moved(pieces: Pieces, move: Callable[[Array], Array]) -> Pieces:
    starts, ends = pieces.starts.copy(), pieces.ends.copy()
    for points in (starts, ends):
        points[pieces.reverse, 1] = move(points[pieces.reverse, 1])
    return pieces._replace(starts=starts, ends=ends)


def concatenated(parts: Iterable[Pieces], kind: DTypeLike = np.int64) -> Pieces:
    """The parts are taken one by one. `kind` is that of the steps."""
    rows = [_NO_PIECES]

    def steps_of(part: Pieces) -> Array:
        rows.append(part._replace(steps=_NO_PIECES.steps))
        return part.steps

    steps = spilled_join(map(steps_of, parts), kind)
    offsets = offsets_of(np.concatenate([np.diff(part.offsets) for part in rows]))
    whole = Pieces(*map(np.concatenate, zip(*rows, strict=True)))
    return whole._replace(offsets=offsets, steps=steps)


def in_coordinates(pair: Pair, pieces: Pieces) -> Alignments:
    """The same rows, sharing the steps. All are primary, and have quality 0."""
    reference, query = pair.genomes
    count, sizes = len(pieces.weights), pieces.ends - pieces.starts
    q = np.where(pieces.reverse, len(query.codes) - pieces.ends[:, 1], pieces.starts[:, 1])
    located = reference.locate(pieces.starts[:, 0]), query.locate(q)
    records, starts = map(np.column_stack, zip(*located, strict=True))
    reverse = np.column_stack([np.zeros(count, bool), pieces.reverse])
    rows = records, starts, starts + sizes, reverse, pieces.weights.astype(np.float64)
    marks = np.ones(count, bool), np.zeros(count, np.uint8)
    return Alignments(*rows, *marks, pieces.offsets, pieces.steps)


def in_text_positions(pair: Pair, rows: Alignments) -> Pieces:
    reference, query = pair.genomes
    origins = np.column_stack(
        [reference.offsets[rows.records[:, 0]], query.offsets[rows.records[:, 1]]]
    )
    starts = np.where(rows.reverse, len(query.codes) - origins - rows.ends, origins + rows.starts)
    ends, weights = starts + rows.ends - rows.starts, rows.weights.astype(np.int64)
    return Pieces(rows.reverse[:, 1].copy(), starts, ends, weights, rows.offsets, rows.steps)
