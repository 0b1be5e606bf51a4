"""Joining pieces that continue each other, across window borders and long indels."""

from typing import NamedTuple

import numpy as np

from chainer_core.aligner.align import align_between, step_score
from chainer_core.aligner.matrix import Box, Workspace
from chainer_core.aligner.steps import MISMATCH, OP_BITS, OP_MASK, bases_of, gap_cost, push
from chainer_core.alignment.pieces import Pieces, in_coordinates
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.jit import helper, kernel
from chainer_core.runtime.radix import order_by

NO_PIECE = -1
LONGEST_INDEL = 100_000
_INDEL_PER_SCORE = 2  # The weaker piece vouches for an indel of twenty times its own length.
_DROP_PER_BASE = 6  # What a base of unrelated sequence costs, in the best alignment of it.
_ABUTTING = 1 << 40  # The merit of a link across a window's border.
_JUNCTION = 64  # Bases by which an extension may overshoot an indel.


class _Place(NamedTuple):
    """A column of a piece: its step, how many of that step's columns precede it, and r and q."""

    step: int
    skipped: int
    r: int
    q: int


class _Job(NamedTuple):
    reference: Array
    forward: Array
    backward: Array
    pieces: Pieces
    successors: Array
    least_score: int


@kernel
def _choose_links(pieces: Pieces, order: Array, groups: Array, reach: int, links: Array) -> None:
    """Set links[p] to the best successor of p and its merit. `order` is by group, then by q.

    A successor begins and ends later in both genomes, and within `reach` in one of them.
    """
    for rank in range(len(order)):
        p = order[rank]
        longest = min(_INDEL_PER_SCORE * pieces.weights[p], LONGEST_INDEL) + reach
        for other in order[rank + 1 :]:
            across = pieces.starts[other, 0] - pieces.ends[p, 0]
            down = pieces.starts[other, 1] - pieces.ends[p, 1]
            if groups[other] != groups[p] or down > longest:
                break
            shift, weight = abs(across - down), min(pieces.weights[p], pieces.weights[other])
            follows = min(across, down) <= reach and shift <= longest
            for g in range(2):
                follows &= pieces.starts[other, g] > pieces.starts[p, g]
                follows &= pieces.ends[other, g] > pieces.ends[p, g]
            merit = _INDEL_PER_SCORE * weight - shift + (_ABUTTING if across == down == 0 else 0)
            if follows and merit > links[p, 1]:
                links[p, 0], links[p, 1] = other, merit


def successors_of(reference: Genome, query: Genome, pieces: Pieces, x_drop: int) -> Array:
    """The piece that continues each piece, or NO_PIECE. No piece continues two."""
    records = in_coordinates(reference, query, pieces).records.astype(np.int64)
    groups = 2 * (records[:, 0] * len(query.lengths) + records[:, 1]) + pieces.reverse
    links = np.full((len(groups), 2), (NO_PIECE, 0), np.int64)
    order = order_by(groups, pieces.starts[:, 1])
    _choose_links(pieces, order, groups, x_drop // _DROP_PER_BASE, links)
    wishes = order_by(links[:, 1])[::-1]
    wishes = wishes[links[wishes, 0] != NO_PIECE]
    granted = wishes[np.unique(links[wishes, 0], return_index=True)[1]]
    successors = np.full(len(groups), NO_PIECE, np.int64)
    successors[granted] = links[granted, 0]
    return successors


@helper
def _start_of(pieces: Pieces, p: int) -> _Place:
    return _Place(pieces.offsets[p], 0, pieces.starts[p, 0], pieces.starts[p, 1])


@helper
def _end_of(pieces: Pieces, p: int) -> _Place:
    return _Place(pieces.offsets[p + 1], 0, pieces.ends[p, 0], pieces.ends[p, 1])


@helper
def _junction(work: Workspace, job: _Job, p: int, entry: _Place) -> tuple[_Place, _Place]:
    """Where to leave piece p, which was entered at `entry`, and where to enter its successor.

    Where the two overlap, the best-scoring pair of places near either end of the overlap wins.
    So the extra copy of a tandem duplication is cut off in one part.
    """
    pieces, after = job.pieces, job.successors[p]
    text, steps = job.backward if pieces.reverse[p] else job.forward, pieces.steps
    end, start = _end_of(pieces, p), _start_of(pieces, after)
    if start.r >= end.r and start.q >= end.q:
        return end, start
    best, best_score = (end, _end_of(pieces, after)), -_ABUTTING
    k, r, q = end.step, end.r, end.q
    while k > entry.step + 1 and (r > start.r or q > start.q):
        across, down = bases_of(steps[k - 1])
        k, r, q = k - 1, r - across, q - down
    score, (other, _, other_r, other_q) = 0, start
    while True:
        near = min(end.r - r, max(r - start.r, q - start.q)) <= _JUNCTION
        while near and steps[k - 1] & OP_MASK <= MISMATCH and other < pieces.offsets[after + 1]:
            across, down = bases_of(steps[other])
            skipped = max(r - other_r, q - other_q, 0)
            lost = steps[other]
            if lost & OP_MASK <= MISMATCH and skipped < across:
                lost = skipped << OP_BITS | lost & OP_MASK
                value = score - step_score(work, job.reference, other_r, text, other_q, lost)
                across, down = other_r + skipped - r, other_q + skipped - q
                value -= gap_cost(work.scores, abs(across - down))
                value -= min(across, down) * work.scores.transversion
                if value >= best_score:
                    entered = _Place(other, skipped, r + across, q + down)
                    best, best_score = (_Place(k, 0, r, q), entered), value
                break
            score -= step_score(work, job.reference, other_r, text, other_q, lost)
            other, other_r, other_q = other + 1, other_r + across, other_q + down
        if k == end.step:
            return best
        score += step_score(work, job.reference, r, text, q, steps[k])
        across, down = bases_of(steps[k])
        k, r, q = k + 1, r + across, q + down


@helper
def _copy(source: Array, start: _Place, end: _Place, steps: Array, count: int) -> int:
    for k in range(start.step, end.step + (end.skipped > 0)):
        length = end.skipped if k == end.step else source[k] >> OP_BITS
        count = push(steps, count, source[k] & OP_MASK, length - start.skipped * (k == start.step))
    return count


@helper
def _finish(
    work: Workspace, job: _Job, reverse: bool, r: int, q: int, count: int, out: Pieces, row: int
) -> int:
    """Make a row of the `count` steps after the last row's, without gaps at its ends.

    No gap costs more than the X-drop. Returns the number of rows.
    """
    text, steps = job.backward if reverse else job.forward, out.steps[out.offsets[row] :]
    score = kept = written = 0
    for step in steps[:count]:
        across, down = bases_of(step)
        if written == 0:
            out.starts[row, 0], out.starts[row, 1] = r, q
        if written or across == down:
            gain = step_score(work, job.reference, r, text, q, step)
            score += gain if across == down else max(gain, -work.x_drop)
            steps[written] = step
            written += 1
        r, q = r + across, q + down
        if across == down:
            out.ends[row, 0], out.ends[row, 1], out.weights[row], kept = r, q, score, written
    out.reverse[row], out.offsets[row + 1] = reverse, out.offsets[row] + kept
    return row + (kept > 0 and out.weights[row] >= job.least_score)


@kernel
def _join(work: Workspace, job: _Job, heads: Array, places: Array, out: Pieces) -> int:
    """Write a row for each path of links, and places[p] for where it enters and leaves piece p."""
    pieces, rows = job.pieces, 0
    for head in heads:
        reverse, entry = pieces.reverse[head], _start_of(pieces, head)
        text = job.backward if reverse else job.forward
        p, steps, count = head, out.steps[out.offsets[rows] :], 0
        while p != NO_PIECE:
            leave = following = _end_of(pieces, p)
            if job.successors[p] != NO_PIECE:
                leave, following = _junction(work, job, p, entry)
            count = _copy(pieces.steps, entry, leave, steps, count)
            n, m = following.r - leave.r, following.q - leave.q
            box = Box(job.reference, text, leave.r, leave.q, n, m, 1)
            count = align_between(work, box, steps, count)[1]
            for k in range(4):
                places[p, 0, k], places[p, 1, k] = entry[k], leave[k]
            p, entry = job.successors[p], following
        r, q = pieces.starts[head, 0], pieces.starts[head, 1]
        rows = _finish(work, job, reverse, r, q, count, out, rows)
    for p in range(len(places)):
        for side in range(2):
            place = places[p, side]
            cut = _Place(place[0], place[1], place[2], place[3])
            start, end = (cut, _end_of(pieces, p)) if side else (_start_of(pieces, p), cut)
            if end.r - start.r > _JUNCTION:
                count = _copy(pieces.steps, start, end, out.steps[out.offsets[rows] :], 0)
                rows = _finish(work, job, pieces.reverse[p], start.r, start.q, count, out, rows)
    return rows


def joined(
    work: Workspace, reference: Genome, query: Genome, pieces: Pieces, successors: Array, least: int
) -> Pieces:
    """A row for each path of links, and for each long overlap that a link cut off, if it
    scores at least `least`."""
    count, linked = len(successors), np.flatnonzero(successors != NO_PIECE)
    is_head = np.ones(count, bool)
    is_head[successors[linked]] = False
    gaps = np.abs(pieces.starts[successors[linked]] - pieces.ends[linked])
    # A link adds two steps at most for each base of its shorter side, but works in more room.
    room = len(pieces.steps) + 2 * (gaps.min(axis=1) + 2 * _JUNCTION).sum()
    room += 2 * (gaps.max(initial=0) + (pieces.ends - pieces.starts).max(initial=0))
    rows = count + len(linked) + 1
    starts, ends = np.empty((2, rows, 2), np.int64)
    offsets, steps = offsets_of(np.zeros(rows, int)), np.empty(room, np.int64)
    out = Pieces(np.empty(rows, bool), starts, ends, np.empty(rows, np.int64), offsets, steps)
    job = _Job(reference.codes, query.codes, query.strand(reverse=True), pieces, successors, least)
    rows = _join(work, job, np.flatnonzero(is_head), np.empty((count, 2, 4), np.int64), out)
    kept = Pieces._make(column[:rows] for column in out)
    return kept._replace(offsets=offsets[: rows + 1], steps=steps[: offsets[rows]])
