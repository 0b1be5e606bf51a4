"""The backbone: the alignments of a draft whose place is beyond doubt.

A *run* is words that follow one another in the draft and occur once in the reference, on about
one diagonal. Each run is extended both ways, as far as the words of the runs beside it.
"""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chainer_core.aligner.align import extend
from chainer_core.aligner.matrix import Box, Workspace, workspace
from chainer_core.aligner.ruler import QUERY
from chainer_core.aligner.steps import turn
from chainer_core.alignment.alignments import MIN_PIECE, Alignments
from chainer_core.alignment.pieces import Pair, Pieces, concatenated, in_coordinates
from chainer_core.alignment.quality import MAX_QUALITY
from chainer_core.draft.words import LENGTH, SharedWords
from chainer_core.genome.extension import NO_LIMIT
from chainer_core.genome.genome import Genome
from chainer_core.genome.strands import ReverseParts
from chainer_core.runtime.arrays import Array, concatenated_ranges, offsets_of
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.threads import thread_map

_FEWEST_WORDS = 8  # One change makes a repeat's words unique for 23 bases: seldom three samples.
_BATCH = 1 << 14  # Words that a thread aligns at a time. A longer run is cut.
_REACH = 1 << 14  # Bases beyond a run. It only bounds the room for steps: the search does the rest.


class _Runs(NamedTuple):
    """In text positions, the draft's on its aligned strand."""

    seeds: Array  # (words, 2) int64: where each word starts, ascending within its run
    offsets: Array  # (runs + 1,) int64
    reverse: Array  # (runs,) bool
    lows: Array  # (runs, 2) int64: the box that its alignments stay in
    highs: Array


def _heads(words: Array, reverse: Array, records: Array) -> Array:
    """Which words begin a run."""
    diagonals = words[:, 0] + np.where(reverse, words[:, 1], -words[:, 1])
    heads = np.ones(len(words), bool)
    heads[1:] = (np.abs(np.diff(diagonals)) >= MIN_PIECE) | np.diff(reverse)
    heads[1:] |= np.diff(records) != 0
    return heads


def _runs(shared: SharedWords, reference: Genome, draft: Genome, both_strands: bool) -> _Runs:
    rows = np.flatnonzero(shared.copies == 1)
    partners = shared.partners[rows]
    reverse = shared.draft.reverse[rows] != shared.reference.reverse[partners]
    r, q = shared.reference.starts[partners], shared.draft.starts[rows]
    records = [
        np.searchsorted(g.offsets, at, "right") - 1 for g, at in ((reference, r), (draft, q))
    ]
    pairs = records[0] * len(draft.lengths) + records[1]
    words = np.column_stack([r, q])
    sizes = np.diff(np.flatnonzero(_heads(words, reverse, pairs)), append=len(rows))
    kept = np.flatnonzero(np.repeat(sizes >= _FEWEST_WORDS, sizes) & (both_strands | ~reverse))
    words, reverse = words.take(kept, axis=0), reverse[kept]
    heads = np.flatnonzero(_heads(words, reverse, pairs[kept]))
    sizes = np.diff(heads, append=len(kept))
    parts = -(-sizes // _BATCH)
    firsts = np.repeat(heads, parts) + _BATCH * concatenated_ranges(0 * parts, parts)
    offsets = np.append(firsts, len(kept))
    lasts, own = offsets[1:] - 1, [each[kept[firsts]] for each in records]
    lows = np.column_stack([reference.offsets[own[0]], draft.offsets[own[1]]])
    highs = lows + np.column_stack([reference.lengths[own[0]], draft.lengths[own[1]]])
    lows = np.maximum(lows, np.minimum(words[firsts], words[lasts]) - _REACH)
    highs = np.minimum(highs, np.maximum(words[firsts], words[lasts]) + _REACH)
    lows[1:, QUERY] = np.maximum(lows[1:, QUERY], words[lasts[:-1], QUERY])
    highs[:-1, QUERY] = np.minimum(highs[:-1, QUERY], words[firsts[1:], QUERY] + LENGTH)
    size, turned = len(draft.codes), reverse[firsts]
    lows[turned, QUERY], highs[turned, QUERY] = (
        size - highs[turned, QUERY],
        size - lows[turned, QUERY],
    )
    order = np.arange(len(kept))
    order = np.where(reverse, np.repeat(firsts + lasts, np.diff(offsets)) - order, order)
    words[:, QUERY] = np.where(reverse, size - LENGTH - words[:, QUERY], words[:, QUERY])
    return _Runs(words.take(order, axis=0), offsets, turned, lows, highs)


@kernel
def _extend_runs(
    work: Workspace, reference: Array, strands: tuple[Array, Array], runs: _Runs, out: Pieces
) -> int:
    """Align from each word that its run's alignments have not passed. Returns their number."""
    row = 0
    for run in range(len(runs.reverse)):
        text = strands[1 * runs.reverse[run]]
        r_low, q_low = runs.lows[run, 0], runs.lows[run, 1]
        for word in range(runs.offsets[run], runs.offsets[run + 1]):
            r, q = runs.seeds[word, 0], runs.seeds[word, 1]
            r_room, q_room = runs.highs[run, 0] - r, runs.highs[run, 1] - q
            if r < r_low or q < q_low or min(r_room, q_room) < LENGTH:
                continue
            steps = out.steps[out.offsets[row] :]
            back = Box(reference, text, r, q, r - r_low, q - q_low, -1)
            before, n, m, count = extend(work, back, NO_LIMIT, steps, 0)
            out.starts[row, 0], out.starts[row, 1] = r - n, q - m
            ahead = Box(reference, text, r, q, r_room, q_room, 1)
            after, n, m, count = extend(work, ahead, NO_LIMIT, steps, turn(steps, 0, count))
            out.ends[row, 0], out.ends[row, 1] = r_low, q_low = r + n, q + m
            out.reverse[row], out.weights[row] = runs.reverse[run], before + after
            out.offsets[row + 1] = out.offsets[row] + count
            row += 1
    return row


def _aligned(pair: Pair, runs: _Runs, first: int, last: int) -> Pieces:
    offsets, reverse = runs.offsets[first : last + 1], runs.reverse[first:last]
    seeds = runs.seeds[offsets[0] : offsets[-1]].copy()
    lows, highs = runs.lows[first:last].copy(), runs.highs[first:last].copy()
    turned = ReverseParts(pair.query, np.column_stack([lows[:, QUERY], highs[:, QUERY]])[reverse])
    for points, own in (lows, reverse), (highs, reverse), (seeds, reverse.repeat(np.diff(offsets))):
        points[own, QUERY] = turned.packed(points[own, QUERY])
    runs = _Runs(seeds, offsets - offsets[0], reverse, lows, highs)
    # Little of this room is touched.
    most, steps = offsets[-1] - offsets[0], np.empty((runs.highs - runs.lows).sum(), np.int64)
    starts, ends = np.empty((2, most, 2), np.int64)
    weights, borders = np.empty(most, np.int64), np.zeros(most + 1, np.int64)
    out = Pieces(np.empty(most, bool), starts, ends, weights, borders, steps)
    work = workspace(pair.work.scores, pair.work.x_drop)
    count = _extend_runs(work, pair.reference.codes, (pair.query.codes, turned.text), runs, out)
    for points in starts[:count], ends[:count]:
        points[out.reverse[:count], QUERY] = turned.unpacked(points[out.reverse[:count], QUERY])
    columns = (
        *(column[:count] for column in out[:4]),
        borders[: count + 1],
        steps[: borders[count]],
    )
    return Pieces(*map(np.copy, columns))


def find_backbone(pair: Pair, shared: SharedWords, both_strands: bool) -> Alignments:
    """An alignment counts if most of its words that the reference has at all occur once there."""
    runs = _runs(shared, *pair.genomes, both_strands)
    batches = np.flatnonzero(np.diff(runs.offsets[:-1] // _BATCH, prepend=-1))
    spans = list(pairwise([*batches.tolist(), len(runs.reverse)]))
    parts = thread_map(lambda span: _aligned(pair, runs, *span), spans, pair.threads)
    rows = in_coordinates(pair, concatenated(parts))
    inside = np.searchsorted(
        shared.draft.starts, rows.intervals(QUERY, pair.query) - (0, LENGTH - 1)
    )
    unique, repeated = (
        np.diff(offsets_of(flags)[inside])[:, 0]
        for flags in (shared.copies == 1, shared.copies > 1)
    )
    rows = rows.take((unique >= _FEWEST_WORDS) & (unique > repeated))
    steps = rows.steps.astype(np.int64, copy=False)
    return replace(rows, quality=np.full(len(rows), MAX_QUALITY, np.uint8), steps=steps)
