"""The aligner that kernels call: X-drop extension, and global alignment between two anchors.

Both append to steps[:count] in the box's direction, and merge with the last step there. They
add at most n + m steps. Their work goes from anchor to anchor, so memory stays fixed.
"""

from chainer_core.aligner.matrix import (
    ANCHOR,
    DIAGONALS,
    Box,
    Workspace,
    cell_at,
    codes_at,
    fill,
    trace,
)
from chainer_core.aligner.steps import (
    DELETION,
    INSERTION,
    MATCH,
    MISMATCH,
    OP_BITS,
    OP_MASK,
    column_score,
    gap_cost,
    match_score,
    push,
    turn,
)
from chainer_core.genome.extension import NO_LIMIT, match_left, match_right
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.jit import helper, inline

LONG_INDEL = 50  # A longer gap is never cut up for the sake of a few bases that match inside it.
_FEW_MISMATCHES = 3  # So many on the way to an anchor cost less than the two gaps of a detour.
_FEW_BASES = 16  # So many beside a long indel are paired with its ends, however they match.


@inline
def step_score(work: Workspace, reference: Array, r: int, query: Array, q: int, step: int) -> int:
    """The score of a step that begins at reference[r] and query[q]."""
    operation, length = step & OP_MASK, step >> OP_BITS
    if operation == MATCH:
        return match_score(work.scores, reference, r, length)
    if operation != MISMATCH:
        return -gap_cost(work.scores, length)
    score = 0
    for k in range(length):
        score += column_score(work.columns, wide(reference[r + k]), wide(query[q + k]))
    return score


@inline
def rest_of(box: Box, i: int, j: int) -> Box:
    """What is left of a box after i and j bases."""
    r, q = box.r + box.direction * i, box.q + box.direction * j
    return Box(box.reference, box.query, r, q, box.n - i, box.m - j, box.direction)


@helper
def _run(box: Box, skipped: int) -> int:
    """The number of matches in a row, after so many columns of the main diagonal."""
    room = min(box.n, box.m) - skipped
    if box.direction > 0:
        return match_right(box.reference, box.r + skipped, box.query, box.q + skipped, room)
    return match_left(box.reference, box.r - skipped, box.query, box.q - skipped, room)


@helper
def _pair(work: Workspace, box: Box, length: int, steps: Array, count: int) -> tuple[int, int]:
    """Append so many columns without a gap. Returns their score and the new count."""
    score = 0
    for k in range(length):
        ours, theirs = codes_at(box, k, k)
        gain = column_score(work.columns, ours, theirs)
        score, count = score + gain, push(steps, count, MATCH if gain > 0 else MISMATCH, 1)
    return score, count


@inline
def _anchor_ahead(box: Box) -> int:
    """The columns before an anchor that few mismatches lead to, or 0. The first one mismatches."""
    skipped = 1
    for _ in range(_FEW_MISMATCHES):
        run = _run(box, skipped)
        if run >= ANCHOR:
            return skipped
        skipped += run + 1
        if skipped >= min(box.n, box.m):
            break
    return 0


@helper
def extend(
    work: Workspace, box: Box, reach: int, steps: Array, count: int
) -> tuple[int, int, int, int]:
    """Align from the box's origin to where the score is highest, through dips up to the X-drop.

    Returns the score, the reference and query bases taken, and the new count. It pauses at the
    first anchor past `reach` query bases, which may be NO_LIMIT.
    """
    score = i = j = 0
    alive = True
    while alive:
        rest = rest_of(box, i, j)
        run = _run(rest, 0)
        start = rest.r if box.direction > 0 else rest.r - run
        score += match_score(work.scores, box.reference, start, run)
        i, j, count = i + run, j + run, push(steps, count, MATCH, run)
        if j >= reach or i == box.n or j == box.m:
            break
        rest = rest_of(box, i, j)
        across = down = _anchor_ahead(rest)
        if across:
            gain, count = _pair(work, rest, across, steps, count)
        else:
            across, down, alive = fill(work, rest, False)
            gain, count = cell_at(work, across, down), trace(work, rest, across, down, steps, count)
        score, i, j = score + gain, i + across, j + down
    return score, i, j, count


@helper
def _long_indel(work: Workspace, box: Box, steps: Array, count: int) -> tuple[int, int]:
    """Close a box with one gap; or, if both sides are long, leave both unaligned in two."""
    paired = min(box.n, box.m) if min(box.n, box.m) <= _FEW_BASES else 0
    deleted, inserted = box.n - paired, box.m - paired
    gain = best = leading = 0  # Of pairing bases before the gap, and not after it.
    for k in range(paired):
        ours, theirs = codes_at(box, k, k)
        gain += column_score(work.columns, ours, theirs)
        ours, theirs = codes_at(box, deleted + k, inserted + k)
        gain -= column_score(work.columns, ours, theirs)
        if gain > best:
            best, leading = gain, k + 1
    before, count = _pair(work, box, leading, steps, count)
    count = push(steps, push(steps, count, DELETION, deleted), INSERTION, inserted)
    rest = rest_of(box, leading + deleted, leading + inserted)
    after, count = _pair(work, rest, paired - leading, steps, count)
    return before + after - gap_cost(work.scores, deleted) - gap_cost(work.scores, inserted), count


@inline
def is_plain(box: Box) -> bool:
    return box.n + box.m <= DIAGONALS and abs(box.n - box.m) <= LONG_INDEL


@helper
def align_between(work: Workspace, box: Box, steps: Array, count: int) -> tuple[int, int]:
    """Align all of a box. Returns the score and the new count.

    The alignment is optimal if the box fits one fill and its sides differ by LONG_INDEL at most.
    Any other box is extended into from both corners, and what they leave is closed as a whole.
    """
    score = tail = 0
    end = count + box.n + box.m
    if not is_plain(box):
        score, i, j, count = extend(work, box, NO_LIMIT, steps, count)
        box, far = rest_of(box, i, j), rest_of(box, box.n, box.m)
        back = Box(box.reference, box.query, far.r, far.q, box.n, box.m, -box.direction)
        gain, i, j, tail = extend(work, back, NO_LIMIT, steps[count:], 0)
        for k in range(tail - 1, -1, -1):  # Out of the way of the middle's steps.
            steps[end - tail + k] = steps[count + k]
        score += gain
        box = Box(box.reference, box.query, box.r, box.q, box.n - i, box.m - j, box.direction)
    if is_plain(box):
        fill(work, box, True)
        gain, count = cell_at(work, box.n, box.m), trace(work, box, box.n, box.m, steps, count)
    else:
        gain, count = _long_indel(work, box, steps, count)
    for k in range(tail):
        steps[count + k] = steps[end - tail + k]
    return score + gain, turn(steps, count, count + tail)
