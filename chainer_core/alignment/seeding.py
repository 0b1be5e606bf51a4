"""Further seeds for a window: short matches beside its pieces, and the screen that they pass."""

from typing import NamedTuple

import numpy as np

from chainer_core.aligner.steps import column_score
from chainer_core.alignment.window import (
    LENGTH,
    Q_END,
    R_END,
    Q,
    R,
    Window,
    is_taken,
    record_around,
)
from chainer_core.genome.alphabet import NOT_A_BASE
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.intrinsics import prefetch
from chainer_core.runtime.jit import helper, inline, kernel

AREA = 3  # A seed's last column, until it is screened: the cells of the box it was found in.

_WORD = 7  # Bases in a seed beside a piece. The box is small, so chance matches stay few.
_KEYS = 4**_WORD
_SHORTEST_GAP, _LONGEST_GAP = 20, 4000  # Query bases beside a piece that are searched.
_SLACK = 400  # Further reference bases, for what the query has lost.
_MOST_COPIES = 6  # Of a word in one gap.
_SCREEN_DROP = 100
_SCREEN_REACH = 150  # Bases to either side. A seed that lasts so long has shown enough.
_AHEAD = 8


class Words(NamedTuple):
    """The texts as seeds see them, and a table of the words of one gap, on both strands."""

    reference: Array
    text: Array
    latest: Array  # (_KEYS,) int64: a word's last entry; entries of earlier gaps are stale
    entries: Array  # (2 * _LONGEST_GAP, 2) int64, a ring: a position, and the entry before


def words_of(reference: Array, text: Array) -> Words:
    return Words(
        reference, text, np.empty(_KEYS, np.int64), np.empty((2 * _LONGEST_GAP, 2), np.int64)
    )


@inline
def _ungapped(columns: Array, window: Window, r: int, q: int, direction: int) -> int:
    """The best score of the columns from r and q on."""
    score = best = 0
    for _ in range(_SCREEN_REACH):
        ours, theirs = wide(window.reference[r]), wide(window.text[q])
        score += column_score(columns, ours, theirs)
        best = max(best, score)
        if best - score > _SCREEN_DROP or (ours | theirs) & NOT_A_BASE:
            break
        r, q = r + direction, q + direction
    return best


@kernel
def screen(columns: Array, window: Window, seeds: Array, out: Array) -> None:
    """Score each seed's extension without gaps; 0 for one that a piece holds already."""
    for seed in range(len(seeds)):
        prefetch(window.reference, seeds[min(seed + _AHEAD, len(seeds) - 1), R])
        r, q = seeds[seed, R], seeds[seed, Q]
        out[seed] = 0
        if not is_taken(window, r - q, q):
            out[seed] = _ungapped(columns, window, r - 1, q - 1, -1)
            out[seed] += _ungapped(columns, window, r, q, 1)


@helper
def enter_words(words: Words, start: int, end: int, entered: int) -> int:
    key = known = 0
    for at in range(start, end):
        code = wide(words.text[at])
        key, known = (4 * key + (code & 3)) % _KEYS, 0 if code & NOT_A_BASE else known + 1
        if known >= _WORD:
            entry = words.entries[entered % (2 * _LONGEST_GAP)]
            entry[0], entry[1], words.latest[key] = at + 1 - _WORD, words.latest[key], entered
            entered += 1
    return entered


@helper
def match_words(
    words: Words, start: int, end: int, oldest: int, area: int, seeds: Array, count: int
) -> int:
    """Add a seed for each match of reference[start:end] with the entries from `oldest` on."""
    key = known = 0
    for at in range(start, end):
        code = wide(words.reference[at])
        key, known = (4 * key + (code & 3)) % _KEYS, 0 if code & NOT_A_BASE else known + 1
        entry, r, copies = words.latest[key], at + 1 - _WORD, 0
        while entry >= oldest and known >= _WORD and copies < _MOST_COPIES and count < len(seeds):
            q, entry = words.entries[entry % (2 * _LONGEST_GAP)]
            copies += 1
            if known == _WORD or words.reference[r - 1] != words.text[q - 1]:
                seed = seeds[count]
                seed[R], seed[Q], seed[LENGTH], seed[AREA] = r, q, _WORD, area
                count += 1
    return count


@kernel
def seeds_beside(window: Window, words: Words, pieces: Array, seeds: Array) -> int:
    """Find seeds, on both strands, where unaligned query bases continue a piece. Returns their
    number, which stops at the room in `seeds`."""
    count = entered = 0
    for key in range(_KEYS):
        words.latest[key] = -1
    for end in range(2 * len(pieces)):
        piece, rightwards = pieces[end // 2], end % 2
        r, q = (piece[R_END], piece[Q_END]) if rightwards else (piece[R], piece[Q])
        low, high = record_around(window.text_borders, piece[Q])
        room, gap = min(high - q if rightwards else q - low, _LONGEST_GAP), 0
        while gap < room and window.depth[q + gap if rightwards else q - 1 - gap] == 0:
            gap += 1
        if gap < _SHORTEST_GAP:
            continue
        low, high = record_around(window.reference_borders, piece[R])
        if rightwards:
            low, high = r, min(high, r + gap + _SLACK)
        else:
            low, high, q = max(low, r - gap - _SLACK), r, q - gap
        oldest = entered
        for start in (q, len(window.text) - q - gap):
            entered = enter_words(words, start, start + gap, entered)
        count = match_words(words, low, high, oldest, 2 * gap * (high - low), seeds, count)
    return count
