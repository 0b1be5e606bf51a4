"""Growing seeds into pieces of alignment, so that no stretch of homology is aligned twice."""

from chainer_core.aligner.align import extend, step_score
from chainer_core.aligner.matrix import Box, Workspace
from chainer_core.aligner.steps import MATCH, OP_BITS, OP_MASK, bases_of, push, turn
from chainer_core.alignment.complexity import simplicity
from chainer_core.alignment.window import (
    BIN_BITS,
    LENGTH,
    MAX_DEPTH,
    NEEDED,
    Q_END,
    R_END,
    SCORE,
    STEPS_END,
    Q,
    R,
    Window,
    claim,
    is_taken,
    record_around,
)
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import helper, inline, kernel

_STRETCH = 256  # Query bases that are aligned between two looks for other pieces.
_TRIAL_DROP = 200
_TRIAL_SHARE = 0.75  # Of the score needed.
_DROP_AREA_PER_BASE = 200  # Ending costs as much as aligning x_drop ** 2 / 200 bases.
_ALWAYS_COMPLEX = 1500  # A longer piece is homology, however simple its sequence.


@helper
def _steps_before_meeting(window: Window, box: Box, count: int) -> int:
    """How many of the scratch steps precede another piece. The one that meets it is cut short."""
    diagonal, q = box.r - box.q, box.q - (box.direction < 0)
    for k in range(count):
        across, down = bases_of(window.scratch[k])
        done = 0
        while done < down and window.scratch[k] & OP_MASK == MATCH:
            at = q + box.direction * done
            if is_taken(window, diagonal, at):
                window.scratch[k] = done << OP_BITS | MATCH
                return k
            done += ((~at if box.direction > 0 else at) & ((1 << BIN_BITS) - 1)) + 1
        diagonal, q = diagonal + box.direction * (across - down), q + box.direction * down
    return count


@helper
def _best_prefix(work: Workspace, box: Box, steps: Array) -> tuple[int, int, int, int]:
    """The score, bases and steps of the best-scoring beginning, as `extend` returns them."""
    best, score, i, j = (0, 0, 0, 0), 0, 0, 0
    for k in range(len(steps)):
        across, down = bases_of(steps[k])
        r, q = box.r + i, box.q + j
        if box.direction < 0:
            r, q = box.r - i - across, box.q - j - down
        score += step_score(work, box.reference, r, box.query, q, steps[k])
        i, j = i + across, j + down
        if score > best[0]:
            best = (score, i, j, k + 1)
    return best


@helper
def _limits(window: Window, r: int, q: int, direction: int) -> tuple[int, int]:
    """Where the two records end, in one direction."""
    side = (direction + 1) >> 1
    return record_around(window.reference_borders, r)[side], record_around(window.text_borders, q)[
        side
    ]


@inline
def _box(window: Window, r: int, q: int, direction: int, limits: tuple[int, int]) -> Box:
    return Box(
        window.reference, window.text, r, q, abs(limits[0] - r), abs(limits[1] - q), direction
    )


@helper
def _is_promising(work: Workspace, window: Window, r: int, q: int, needed: int) -> bool:
    """Try a seed with a shallow drop, since a deep one takes ten times as long to give up."""
    shallow = Workspace(work.scores, _TRIAL_DROP, work.columns, work.cells, work.bands, work.rows)
    score = 0
    for direction in (-1, 1):
        box = _box(window, r, q, direction, _limits(window, r, q, direction))
        score += extend(shallow, box, _STRETCH // 4, window.scratch, 0)[0]
    return score >= _TRIAL_SHARE * needed


@helper
def _extend_until_met(
    work: Workspace, window: Window, r: int, q: int, direction: int, steps: Array, count: int
) -> tuple[int, int, int, int]:
    """Extend within the records, but not into another piece. Returns score, r, q and count."""
    score, alive, limits = 0, True, _limits(window, r, q, direction)
    while alive:
        box = _box(window, r, q, direction, limits)
        gain, i, j, taken = extend(work, box, _STRETCH, window.scratch, 0)
        alive, free = j >= _STRETCH, _steps_before_meeting(window, box, taken)
        if free < taken:
            alive = False
            gain, i, j, taken = _best_prefix(work, box, window.scratch[: free + 1])
        for step in window.scratch[:taken]:
            count = push(steps, count, step & OP_MASK, step >> OP_BITS)
        score, r, q = score + gain, r + direction * i, q + direction * j
    return score, r, q, count


@kernel
def grow(
    work: Workspace, window: Window, seeds: Array, cg_share: float, found: int, budget: int
) -> tuple[int, int]:
    """Extend each seed that no piece holds yet, and keep what scores enough as a further piece.

    Further copies of aligned query bases draw on the budget, so the best seeds must come first.
    Returns the number of pieces, of which `found` existed, and what is left of the budget.
    """
    ending = work.x_drop**2 // _DROP_AREA_PER_BASE
    for seed in range(len(seeds)):
        r, q, needed = seeds[seed, R], seeds[seed, Q], seeds[seed, NEEDED]
        depth = window.depth[q + seeds[seed, LENGTH] // 2]
        if depth >= (MAX_DEPTH if budget > 0 else 1) or is_taken(window, r - q, q):
            continue
        if work.x_drop > 2 * _TRIAL_DROP and not _is_promising(work, window, r, q, needed):
            continue
        first = window.pieces[found - 1, STEPS_END] if found else 0
        if found == len(window.pieces) or first + len(window.text) > len(window.steps):
            break
        steps = window.steps[first:]
        left, r_start, q_start, count = _extend_until_met(work, window, r, q, -1, steps, 0)
        right, r, q, count = _extend_until_met(work, window, r, q, 1, steps, turn(steps, 0, count))
        score, budget = left + right, budget - (depth > 0) * (q - q_start + ending)
        if score < needed:
            continue
        claim(window, r_start, q_start, steps[:count])
        if q - q_start < _ALWAYS_COMPLEX:
            needed += int(simplicity(window.text, q_start, q, cg_share, window.scratch))
            if score < needed:
                continue
        piece = window.pieces[found]
        piece[R], piece[Q], piece[R_END], piece[Q_END] = r_start, q_start, r, q
        piece[SCORE], piece[STEPS_END] = score, first + count
        found += 1
    return found, budget
