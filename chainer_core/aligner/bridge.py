"""Closing a gap of a chain, which may hold homology, a long indel or a replacement."""

from typing import NamedTuple

from chainer_core.aligner.align import align_between, extend, is_plain, rest_of, step_score
from chainer_core.aligner.matrix import Box, Workspace
from chainer_core.aligner.steps import (
    DELETION,
    INSERTION,
    MISMATCH,
    OP_BITS,
    OP_MASK,
    bases_of,
    gap_cost,
    push,
    push_all,
    turn,
)
from chainer_core.genome.extension import NO_LIMIT
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import helper, inline


class _Arm(NamedTuple):
    """The beginning of an extension from a corner: its steps and bases."""

    taken: int
    n: int
    m: int


@inline
def _back_score(work: Workspace, box: Box, n: int, m: int, step: int) -> int:
    """The score of a step that begins n and m bases before the box's far corner."""
    return step_score(work, box.reference, box.r + box.n - n, box.query, box.q + box.m - m, step)


@helper
def _best_switch(
    work: Workspace, box: Box, ahead: Array, behind: Array, back: _Arm
) -> tuple[_Arm, _Arm]:
    """Where to leave one extension for the other, which they overlap in a tandem repeat.

    It tries the end of each step ahead, with as much from behind as fits. It shortens the last
    step that it keeps of `behind`.
    """
    count, n, m = back
    best, best_score, cut = (_Arm(0, 0, 0), _Arm(0, 0, 0)), -NO_LIMIT, 0
    score = i = j = 0
    for k in range(len(ahead) + 1):
        while i + n > box.n or j + m > box.m:
            score -= _back_score(work, box, n, m, behind[count - 1])
            across, down = bases_of(behind[count - 1])
            count, n, m = count - 1, n - across, m - down
        part = step = 0
        if count < back.taken and behind[count] & OP_MASK <= MISMATCH:
            part = min(box.n - i - n, box.m - j - m)
            step = part << OP_BITS | behind[count] & OP_MASK
        value = score + _back_score(work, box, n + part, m + part, step)
        value -= gap_cost(work.scores, box.n - i - n - part)
        value -= gap_cost(work.scores, box.m - j - m - part)
        if value > best_score:
            best = _Arm(k, i, j), _Arm(count + (part > 0), n + part, m + part)
            best_score, cut = value, step * (part > 0)
        if k < len(ahead):
            score += step_score(work, box.reference, box.r + i, box.query, box.q + j, ahead[k])
            across, down = bases_of(ahead[k])
            i, j = i + across, j + down
    if cut:
        behind[best[1].taken - 1] = cut
    return best


@helper
def _deepest_dip(work: Workspace, box: Box, steps: Array) -> int:
    """The most that the score falls along an alignment of a box. A gap costs only its opening."""
    r, q, dip, deepest = box.r, box.q, 0, 0
    for step in steps:
        across, down = bases_of(step)
        gain = step_score(work, box.reference, r, box.query, q, step)
        dip = max(dip - (gain if across == down else -work.scores.gap_open), 0)
        r, q, deepest = r + across, q + down, max(deepest, dip)
    return deepest


@helper
def leave_unaligned(box: Box, steps: Array, count: int) -> int:
    return push(steps, push(steps, count, DELETION, box.n), INSERTION, box.m)


@helper
def bridge(work: Workspace, box: Box, drop: int, scratch: Array, steps: Array, count: int) -> int:
    """Append an alignment of a whole box that reads rightwards. Returns the new count.

    Both corners are extended, and a long gap goes where it costs least. What they leave is
    aligned unless its score dips by more than `drop`.
    `scratch` is (3, n + m + 1) int64.
    """
    ahead, middle, behind = scratch[0], scratch[1], scratch[2]
    if is_plain(box):
        taken = align_between(work, box, middle, 0)[1]
        if _deepest_dip(work, box, middle[:taken]) <= drop:
            return push_all(steps, count, middle[:taken])
    _, n, m, taken = extend(work, box, NO_LIMIT, ahead, 0)
    front = _Arm(taken, n, m)
    far = Box(box.reference, box.query, box.r + box.n, box.q + box.m, box.n, box.m, -1)
    _, n, m, taken = extend(work, far, NO_LIMIT, behind, 0)
    back = _Arm(taken, n, m)
    if front.n + n > box.n or front.m + m > box.m:
        front, back = _best_switch(work, box, ahead[: front.taken], behind, back)
    count, rest = push_all(steps, count, ahead[: front.taken]), rest_of(box, front.n, front.m)
    rest = Box(box.reference, box.query, rest.r, rest.q, rest.n - back.n, rest.m - back.m, 1)
    taken = align_between(work, rest, middle, 0)[1]
    if not is_plain(rest) or _deepest_dip(work, rest, middle[:taken]) <= drop:
        count = push_all(steps, count, middle[:taken])
    else:
        count = leave_unaligned(rest, steps, count)
    return push_all(steps, count, behind[: turn(behind, 0, back.taken)])
