"""Joining the members of chains into alignments."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from chainer_core.aligner.align import step_score
from chainer_core.aligner.bridge import bridge, leave_unaligned
from chainer_core.aligner.matrix import Box, Workspace
from chainer_core.aligner.steps import (
    INSERTION,
    MISMATCH,
    OP_BITS,
    OP_MASK,
    bases_of,
    column_table,
    push_all,
)
from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.pieces import Packed, Pair, Pieces, in_coordinates, in_text_positions
from chainer_core.genome.extension import NO_LIMIT
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import helper, kernel
from chainer_core.runtime.spilling import spilled

ALWAYS, NEVER = NO_LIMIT, -1  # As the drop through which a gap is aligned.


class _Job(NamedTuple):
    reference: Array
    strands: tuple[Array, Array]
    members: Pieces
    follows: Array
    drop: int
    scratch: Array


@helper
def _finish(members: Pieces, head: int, tail: int, count: int, out: Pieces, row: int) -> int:
    """Make a row of the `count` steps after the last row's, without gaps at its ends, which only
    empty members leave. Returns the number of rows."""
    steps, first = out.steps[out.offsets[row] :], 0
    for g in range(2):
        out.starts[row, g], out.ends[row, g] = members.starts[head, g], members.ends[tail, g]
    while count and steps[count - 1] & OP_MASK > MISMATCH:
        count -= 1
        out.ends[row, 1 * (steps[count] & OP_MASK == INSERTION)] -= steps[count] >> OP_BITS
    while first < count and steps[first] & OP_MASK > MISMATCH:
        out.starts[row, 1 * (steps[first] & OP_MASK == INSERTION)] += steps[first] >> OP_BITS
        first += 1
    count = push_all(steps, 0, steps[first:count]) if first else count
    out.reverse[row], out.offsets[row + 1] = members.reverse[head], out.offsets[row] + count
    return row + (count > 0)


@kernel
def _join(work: Workspace, job: _Job, out: Pieces) -> int:
    members, rows, head, count = job.members, 0, 0, 0
    for p in range(len(job.follows)):
        steps = out.steps[out.offsets[rows] :]
        count = push_all(steps, count, members.steps[members.offsets[p] : members.offsets[p + 1]])
        if p + 1 == len(job.follows) or not job.follows[p + 1]:
            rows, head, count = _finish(members, head, p, count, out, rows), p + 1, 0
            continue
        r, q, text = members.ends[p, 0], members.ends[p, 1], job.strands[1 * members.reverse[p]]
        n, m = members.starts[p + 1, 0] - r, members.starts[p + 1, 1] - q
        box = Box(job.reference, text, r, q, n, m, 1)
        if job.drop == NEVER:
            count = leave_unaligned(box, steps, count)
        else:
            count = bridge(work, box, job.drop, job.scratch, steps, count)
    return rows


def joined(
    pair: Pair, rows: Alignments, follows: Array, drop: int, work: Workspace | None = None
) -> Alignments:
    """One alignment for each run of rows that follow one another, not yet scored. See `bridge`."""
    members, count = in_text_positions(pair, rows), len(rows)
    gaps = (members.starts[1:] - members.ends[:-1])[follows[1:]]
    # Little of this room is touched: each pair of a gap may bring two gaps with it.
    steps = spilled(len(rows.steps) + 3 * (gaps.min(axis=1) + 1).sum(), np.int64)
    scratch = np.empty((3, gaps.sum(axis=1).max(initial=0) + 1), np.int64)
    starts, ends = np.empty((2, count, 2), np.int64)
    offsets = np.zeros(count + 1, np.int64)
    out = Pieces(np.empty(count, bool), starts, ends, np.zeros(count, np.int64), offsets, steps)
    packed = Packed(pair, members, follows)
    count = _join(
        work or pair.work,
        _Job(pair.reference.codes, packed.strands, packed.pieces, follows, drop, scratch),
        out,
    )
    kept = packed.unpacked(Pieces._make(column[:count] for column in out))
    return in_coordinates(
        pair, kept._replace(offsets=offsets[: count + 1], steps=steps[: offsets[count]])
    )


@kernel
def _score(work: Workspace, reference: Array, strands: tuple[Array, Array], rows: Pieces) -> None:
    for row in range(len(rows.weights)):
        r, q, text, score = (
            rows.starts[row, 0],
            rows.starts[row, 1],
            strands[1 * rows.reverse[row]],
            0,
        )
        for step in rows.steps[rows.offsets[row] : rows.offsets[row + 1]]:
            gain, (across, down) = step_score(work, reference, r, text, q, step), bases_of(step)
            score += gain if across == down else max(gain, -work.x_drop)
            r, q = r + across, q + down
        rows.weights[row] = score


def scored(pair: Pair, rows: Alignments) -> Alignments:
    """The rows, weighted by their scores. No gap costs more than the X-drop."""
    work = pair.work._replace(scores=pair.scores, columns=column_table(pair.scores))
    packed = Packed(pair, in_text_positions(pair, rows))
    _score(work, pair.reference.codes, packed.strands, packed.pieces)
    return replace(rows, weights=packed.pieces.weights.astype(np.float64))
