"""Aligning the hard stretches of a chain anew, from their sequences alone.

An *anchor* is an exact match in sequence that has no copy nearby, which any search finds
alike. Between anchors, a piece's path can depend on its seed: an extension runs through a tandem
array on any diagonal that it meets. So a *box* between anchors is made anew if it has a long gap or
many edits: from the matches that are unique in the box, and then, in each gap, in that gap.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chainer_core.aligner.align import LONG_INDEL
from chainer_core.aligner.matrix import DIAGONALS
from chainer_core.aligner.ruler import GAPS, PAIRS, REFERENCE, amount
from chainer_core.aligner.steps import MATCH, OP_BITS, OP_MASK, bases_of
from chainer_core.alignment.alignments import MIN_PIECE, Alignments, by_reference, stacked
from chainer_core.alignment.cigar import split_at_gaps, take_pairs
from chainer_core.alignment.coverage import outside, within
from chainer_core.alignment.joining import joined
from chainer_core.alignment.pieces import Pair, Pieces, in_coordinates, in_text_positions
from chainer_core.chaining.chain import chain
from chainer_core.fragments.adjacency import distances
from chainer_core.fragments.unique import unique_matches
from chainer_core.genome.extension import NO_LIMIT
from chainer_core.index.copies import CELL
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.threads import thread_map
from chainer_core.settings.chain import ChainSettings

_ANCHOR_LOG, _ANCHOR_RANGE = 3.5, (10, 32)  # One match in 33 is long enough, within these limits.
_GOES_ON = 0.7  # The identity with which an alignment goes on into a tandem copy, at least.
_LONG_GAP, _LONGER = 10, 400  # Its length, and what each unit of divergence adds to that.
_FEW_EDITS = 3  # Beyond three times the pair's divergence.
_REPEAT_SHARE = 0.25  # Of a box that is searched for unique matches.
_LONG_GAP_COST, _LOST = 20, 50  # In matching bases. The second is more than chance gives.
_LEAST_LEAD = 12  # Chance gives a match so much longer than its next best once in 16 Mbp.
_SHRINKS = (
    0.75  # A gap is searched anew if it has at most this share of its box, which bounds time.
)
_TURNS, _FARTHEST = 4, 100_000  # Each gap is moved twice, by so many bases at most.
_BATCH = 1 << 18  # Bases of boxes that are indexed together.
# A unit gained and another lost must bring unique matches of half a unit. The net change is free.
_CHAINING = ChainSettings(mode="global", gap_cost="sop", lambda_=0.25, overlap=True)


class _Limits(NamedTuple):
    anchor: int  # Its fewest matches. A box reaches in by nearly half of them.
    long_gap: int
    edits: float  # For each base, that are not yet many.


@kernel
def _find_boxes(rows: Pieces, follows: Array, repeated: Array, limits: _Limits, out: Array) -> int:
    """Write the reference's interval of each box to be made anew, with a column of each anchor."""
    shortest, long_gap, rate = limits
    origin = rows.starts[0, 0] // CELL
    count = start = edits = r = 0
    for row in range(len(follows) + 1):
        is_last = row == len(follows) or not follows[row]
        if is_last and edits > _FEW_EDITS + rate * (r - start):
            out[count, 0], out[count, 1], count = start, r, count + 1
        if row == len(follows):
            break
        if is_last:
            start, edits = rows.starts[row, 0], 0
        elif max(rows.starts[row, 0] - r, rows.starts[row, 1] - rows.ends[row - 1, 1]) > 0:
            edits = NO_LIMIT // 2
        r = rows.starts[row, 0]
        for step in rows.steps[rows.offsets[row] : rows.offsets[row + 1]]:
            length, first, r = step >> OP_BITS, r + shortest // 2 - 1, r + bases_of(step)[0]
            if step & OP_MASK != MATCH:
                edits += amount(step, PAIRS) + amount(step, GAPS)
                edits = NO_LIMIT // 2 if amount(step, GAPS) * length >= long_gap else edits
            elif length >= shortest:
                last = r - shortest // 2
                while first < last and repeated[first // CELL - origin]:
                    first += CELL - first % CELL
                while first < last and repeated[last // CELL - origin]:
                    last -= last % CELL + 1
                if first < last:
                    if edits > _FEW_EDITS + rate * (first - start):
                        out[count, 0], out[count, 1], count = start, first + 1, count + 1
                    start, edits = last, 0
    return count


def _repeated(pair: Pair, rows: Pieces, follows: Array, tandem: Array) -> Array:
    """From the first row on, the cells in a tandem repeat, or that the query has twice in a row."""
    origin = rows.starts[0, 0] // CELL * CELL
    repeated = tandem[origin // CELL : rows.ends[-1, 0] // CELL + 1].copy()
    gained = np.diff(rows.starts[1:] - rows.ends[:-1])[:, 0] * follows[1:]
    for row in np.flatnonzero(gained >= LONG_INDEL).tolist():
        at, size = rows.ends[row, 0] - origin, gained[row]
        for r, q in (rows.ends[row], rows.starts[row + 1] - CELL):
            theirs = pair.stretch(rows.reverse[row], q, q + CELL)
            if np.mean(pair.reference.codes[r : r + CELL] == theirs) >= _GOES_ON:
                repeated[max(at - size, 0) // CELL : (at + size) // CELL + 1] = True
    return repeated


def _boxes(pair: Pair, rows: Pieces, follows: Array, repeated: Array) -> Array:
    rarity = -math.log1p(-np.clip(pair.divergence, 0.01, 0.5))
    shortest = int(np.clip(_ANCHOR_LOG / rarity, *_ANCHOR_RANGE))
    limits = _Limits(shortest, _LONG_GAP + int(_LONGER * pair.divergence), 3.0 * pair.divergence)
    out = np.empty((len(rows.steps) + len(follows), 2), np.int64)
    return out[: _find_boxes(rows, follows, repeated, limits, out)]


def _matches(pair: Pair, reverse: Array, corners: Array, sides: Array) -> Array:
    """The best chain of unique matches in each box, as rows of strand, r, q and length."""
    stretches = []
    for strand, (r, q), (n, m) in zip(
        *(a.tolist() for a in (reverse, corners, sides)), strict=True
    ):
        stretches += [pair.reference.codes[r : r + n], pair.stretch(strand, q, q + m)]
    matches = unique_matches(stretches, _LEAST_LEAD)
    chains = chain(matches, _CHAINING, lengths=list(sides.T))
    empty = -_CHAINING.lambda_ * np.abs(sides[:, 0] - sides[:, 1])
    chains = chains.take(chains.weights > empty[chains.records[:, 0]])
    members = matches.take(chains.members)
    shared = (np.roll(members.ends, 1, axis=0) - members.starts).max(axis=1, initial=0)
    shared[chains.offsets[:-1]] = 0
    boxes, starts = members.records[:, 0], members.starts + shared[:, None]
    return np.column_stack([reverse[boxes], corners[boxes] + starts, (members.ends - starts)[:, 0]])


def _holding(pair: Pair, starts: Array, rows: Alignments) -> Array:
    """For each row, the last of these text positions of the reference that is not after it."""
    return starts.searchsorted(rows.intervals(REFERENCE, pair.reference)[:, 0], "right") - 1


def _ends(rows: Alignments, heads: Array, tails: Array, most: int = NO_LIMIT) -> Alignments:
    """The rows, with `heads` cut back towards their first pair, and `tails` towards their last."""
    low, high = rows.ruler.borders[:-1, PAIRS], rows.ruler.borders[1:, PAIRS]
    lost = np.minimum(high - low - 1, most)
    pairs = np.stack([low + lost * tails, high - lost * heads])
    return take_pairs(rows, np.arange(len(rows)), pairs)


def _paths(pair: Pair, corners: Alignments, is_repeat: Array) -> Alignments:
    """An alignment from each even row to the next one; in a repeat, through unique matches."""
    rows, spans = corners, corners.intervals(REFERENCE, pair.reference)
    # The boxes that were last cut up, and the most bases that a gap in each may have.
    firsts, parents, most = spans[::2, 0], spans[::2, 0], NO_LIMIT * is_repeat
    while True:
        members = in_text_positions(pair, rows)
        follows = ~np.isin(members.starts[:, REFERENCE], firsts)
        starts, sides = members.ends[:-1], members.starts[1:] - members.ends[:-1]
        sizes = sides.sum(axis=1)
        is_open = follows[1:] & (sides.min(axis=1) >= MIN_PIECE)
        is_open &= (sizes > DIAGONALS) | (np.abs(np.diff(sides)[:, 0]) > LONG_INDEL)
        is_open &= sizes <= most[parents.searchsorted(starts[:, REFERENCE], "right") - 1]
        if not is_open.any():
            break
        boxes = [each[is_open] for each in (members.reverse[1:], starts, sides)]
        batches = np.flatnonzero(np.diff(np.cumsum(sizes[is_open]) // _BATCH, prepend=-1))
        parts = [[each[a:b] for each in boxes] for a, b in pairwise([*batches, len(boxes[0])])]
        found = np.concatenate(list(thread_map(lambda p: _matches(pair, *p), parts, pair.threads)))
        at, lengths = found[:, 1:3], found[:, 3]
        cigars = np.arange(len(found) + 1), lengths << OP_BITS | MATCH
        matches = Pieces(found[:, 0] > 0, at, at + lengths[:, None], lengths, *cigars)
        rows = by_reference([rows, in_coordinates(pair, matches)])
        parents, most = starts[:, REFERENCE], _SHRINKS * sizes * is_open
    return joined(pair, rows, follows, pair.work.x_drop)


def _with_gaps_placed(pair: Pair, paths: Alignments) -> Alignments:
    """Move every second long indel to its best place between its neighbours, then the others."""
    firsts = paths.intervals(REFERENCE, pair.reference)[:, 0]
    scores = pair.work.scores  # An extension must get through each run's shorter gaps again.
    work = pair.work._replace(
        x_drop=pair.work.x_drop + scores.gap_open + LONG_INDEL * scores.gap_extend
    )
    for turn in range(_TURNS):
        runs = split_at_gaps(paths, LONG_INDEL)[0]
        owners = _holding(pair, firsts, runs)
        places = np.arange(len(runs)) - owners.searchsorted(owners)
        moves = (places > 0) & (places % 2 != turn % 2) & (distances(runs).min(axis=1) < MIN_PIECE)
        if not places.any():
            break
        paths = joined(
            pair, _ends(runs, np.roll(moves, -1), moves, _FARTHEST), moves, pair.work.x_drop, work
        )
    return split_at_gaps(paths, LONG_INDEL)[0]


def with_boxes_anew(
    pair: Pair, chosen: Alignments, follows: Array, tandem: Array
) -> tuple[Alignments, Array]:
    """The chains' rows with their boxes made anew, and which rows follow the one before.

    `tandem` is that of the reference's `Copies`.
    """
    members = in_text_positions(pair, chosen)
    repeated = _repeated(pair, members, follows, tandem)
    boxes = _boxes(pair, members, follows, repeated)

    def box_of(rows: Alignments) -> Array:
        return _holding(pair, boxes[:, 0], rows)

    def score(rows: Alignments) -> Array:
        return np.bincount(box_of(rows), pair.worth(rows) - _LONG_GAP_COST, len(boxes))

    parts = within(pair, chosen, REFERENCE, boxes)[0]
    borders = box_of(parts).searchsorted(np.arange(len(boxes) + 1))
    is_head = np.arange(2 * len(boxes)) % 2 == 0
    ends = np.column_stack([borders[:-1], borders[1:] - 1]).ravel()
    corners = _ends(parts.take(ends), is_head, ~is_head)
    cells = (boxes // CELL + np.arange(2)).tolist()
    is_repeat = np.array([tandem[a:b].mean() >= _REPEAT_SHARE for a, b in cells], bool)
    paths = _paths(pair, corners, is_repeat)
    placed = _with_gaps_placed(pair, paths.take(is_repeat))
    found = stacked([split_at_gaps(paths.take(~is_repeat), LONG_INDEL)[0], placed])
    # The search has finer seeds. Where they found distant homology, its alignment stays. But in
    # an array a wrong path can score more, as it pairs the units that were gained and lost.
    is_new = is_repeat | (score(found) > score(parts) - _LOST)
    kept = outside(pair, chosen, REFERENCE, boxes[is_new])[0]
    rows = by_reference([kept, found.take(is_new[box_of(found)])])
    firsts = chosen.intervals(REFERENCE, pair.reference)[~follows, 0]
    blocks = _holding(pair, firsts, rows)
    return rows, np.diff(blocks, prepend=-1) == 0
