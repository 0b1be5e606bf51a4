"""Seeds for inversions that a piece ran straight through, and that hold no long exact match."""

import math

from chainer_core.aligner.steps import MATCH, OP_BITS, OP_MASK, bases_of
from chainer_core.alignment.seeding import Words, enter_words, match_words
from chainer_core.alignment.window import Q_END, R_END, STEPS_END, Q, R, Window
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import helper, kernel

_CHANCE = 0.5  # The share of columns that differ when unrelated sequence is forced to align.
_ERROR_RANGE = (0.02, 0.25)  # Above it, a piece differs too little from chance to show a stretch.
_EVIDENCE = 6  # In nats, that a stretch is chance rather than like the rest of its piece.
_MARGIN = 20  # An inversion's outer bases may match by chance.
_LONGEST = 1000  # A longer inversion has seeds of its own.
_STRETCHES = 1000  # Multiplies each box's area, since a genome has about so many to search.


@helper
def _error_rate(steps: Array) -> float:
    errors = columns = 0
    for step in steps:
        columns += step >> OP_BITS
        errors += (step >> OP_BITS) * (step & OP_MASK != MATCH)
    return errors / max(columns, 1)


@kernel
def seeds_across(window: Window, words: Words, pieces: Array, seeds: Array) -> int:
    """Seed the other strand in each stretch of the pieces that looks like chance.

    `pieces` are the window's first rows. Returns the number of seeds, up to the room in `seeds`.
    """
    count = entered = first = 0
    for key in range(len(words.latest)):
        words.latest[key] = -1
    for piece in pieces:
        steps, first = window.steps[first : piece[STEPS_END]], piece[STEPS_END]
        rate = max(_error_rate(steps), _ERROR_RANGE[0])
        if rate > _ERROR_RANGE[1]:
            continue
        odds = math.log(_CHANCE / rate), math.log((1 - _CHANCE) / (1 - rate))
        r, q, score, best = piece[R], piece[Q], 0.0, 0.0
        start = end = (r, q)
        for step in steps:
            across, down = bases_of(step)
            r, q = r + across, q + down
            score += (step >> OP_BITS) * (odds[1] if step & OP_MASK == MATCH else odds[0])
            if score > best:
                best, end = score, (r, q)
            if score > 0 and best - score < _EVIDENCE * 2:
                continue
            low, high = max(start[0] - _MARGIN, piece[R]), min(end[0] + _MARGIN, piece[R_END])
            top, bottom = max(start[1] - _MARGIN, piece[Q]), min(end[1] + _MARGIN, piece[Q_END])
            short = max(high - low, bottom - top) <= _LONGEST
            if best >= _EVIDENCE and short and window.depth[(top + bottom) // 2] == 1:
                oldest, size = entered, len(window.text)
                entered = enter_words(words, size - bottom, size - top, entered)
                area = _STRETCHES * (high - low) * (bottom - top)
                count = match_words(words, low, high, oldest, area, seeds, count)
            score, best, start = 0.0, 0.0, (r, q)
    return count
