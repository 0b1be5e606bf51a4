"""The path through tandem arrays, which the rare matches carry.

An extension runs through an array on any diagonal that it meets. So where another diagonal aligns
as well, the chain is made anew: from the matches that are unique in both arrays, and then, in each
gap, from those that are unique in that gap.
"""

from itertools import pairwise

import numpy as np

from chainer_core.aligner.align import LONG_INDEL
from chainer_core.aligner.ruler import PAIRS, QUERY, REFERENCE
from chainer_core.aligner.steps import MATCH, OP_BITS
from chainer_core.alignment.alignments import MIN_PIECE, Alignments, stacked
from chainer_core.alignment.cigar import map_across, split_at_gaps, take_pairs
from chainer_core.alignment.coverage import outside, within
from chainer_core.alignment.joining import joined
from chainer_core.alignment.paralogues import is_too_diverged
from chainer_core.alignment.pieces import Pair, Pieces, in_coordinates, in_text_positions
from chainer_core.chaining.chain import chain
from chainer_core.estimation.scores import DEEPEST_DROP
from chainer_core.fragments.unique import unique_matches
from chainer_core.genome.intervals import count_within, kept_apart, union
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.threads import thread_map
from chainer_core.settings.chain import ChainSettings

_LEAST_LEAD = 12  # Chance gives a match so much longer than its next best once in 16 Mbp.
_DEEPEST = 12  # Rounds of recursion. Few gaps last half as many.
_TURNS = 4  # Of moving gaps: each is moved twice.
_BATCH = 1 << 21  # Bases of boxes that are indexed together.
# A unit gained and another lost must bring unique matches of half a unit. The net change is free.
_CHAINING = ChainSettings(mode="global", gap_cost="sop", lambda_=0.25, overlap=True)


def _hulls(pair: Pair, chosen: Alignments, rivals: Alignments) -> tuple[Array, Array]:
    """The reference's interval about each rival that lies beside a chain, and which those are."""
    both = stacked([chosen, rivals])
    records = both.records[:, REFERENCE].astype(np.int64)
    groups = np.unique(
        2 * (records * len(pair.query.lengths) + both.records[:, QUERY]) + both.reverse[:, QUERY],
        return_inverse=True,
    )[1]
    spans = kept_apart(np.column_stack([both.starts[:, QUERY], both.ends[:, QUERY]]), groups)
    order, theirs = np.argsort(spans[: len(chosen), 0]), slice(len(chosen), None)
    first, last = (
        np.searchsorted(groups[order], groups[theirs], side) for side in ("left", "right")
    )
    after = np.searchsorted(spans[order, 1], spans[theirs, 0], "right")
    before = np.searchsorted(spans[order, 0], spans[theirs, 1]) - 1
    hosts = order[np.clip([after, before], first, last - 1)]
    at = np.stack([rivals.starts[:, QUERY], rivals.ends[:, QUERY]])
    places = map_across(chosen, hosts.ravel(), QUERY, at.ravel()).reshape(2, -1)
    low, high = places.min(axis=0), places.max(axis=0)
    start, end = rivals.starts[:, REFERENCE], rivals.ends[:, REFERENCE]
    beside = (first < last) & (np.maximum(low - end, start - high) <= (end - start) // 2)
    hulls = np.clip([low, high], (3 * start - 2 * end, end), (start, 3 * end - 2 * start))
    hulls = hulls.T + pair.reference.offsets[rivals.records[:, :1]]
    return hulls[beside] + np.array([-MIN_PIECE, MIN_PIECE]), beside


def _anchors(pair: Pair, reverse: Array, corners: Array, sides: Array) -> Array:
    """The best chain of unique matches in each box, as rows of strand, r, q and length."""
    stretches = []
    for strand, (r, q), (n, m) in zip(
        *(a.tolist() for a in (reverse, corners, sides)), strict=True
    ):
        stretches += [pair.reference.codes[r : r + n], pair.strands[strand][q : q + m]]
    matches = unique_matches(stretches, _LEAST_LEAD)
    chains = chain(matches, _CHAINING, lengths=list(sides.T))
    empty = -_CHAINING.lambda_ * np.abs(sides[:, 0] - sides[:, 1])
    chains = chains.take(chains.weights > empty[chains.records[:, 0]])
    members = matches.take(chains.members)
    shared = (np.roll(members.ends, 1, axis=0) - members.starts).max(axis=1, initial=0)
    shared[chains.offsets[:-1]] = 0
    boxes, starts = members.records[:, 0], members.starts + shared[:, None]
    return np.column_stack([reverse[boxes], corners[boxes] + starts, (members.ends - starts)[:, 0]])


def _ends(rows: Alignments, heads: Array, tails: Array) -> Alignments:
    """The rows, with only the first pair of the `heads` and only the last of the `tails`."""
    low, high = rows.ruler.borders[:-1, PAIRS], rows.ruler.borders[1:, PAIRS]
    pairs = np.stack([np.where(tails, high - 1, low), np.where(heads, low + 1, high)])
    return take_pairs(rows, np.arange(len(rows)), pairs)


def _paths(pair: Pair, corners: Alignments) -> Alignments:
    """An alignment from each even row to the next one, through unique matches."""
    rows, fresh = corners, corners.intervals(REFERENCE, pair.reference)
    firsts = fresh[::2, 0]
    for depth in range(_DEEPEST + 1):
        members = in_text_positions(pair, rows)
        follows = ~np.isin(members.starts[:, REFERENCE], firsts)
        sides = members.starts[1:] - members.ends[:-1]
        is_new = np.isin(members.starts[:, REFERENCE], fresh[:, 0])
        is_open = follows[1:] & (sides.min(axis=1) >= MIN_PIECE) & (is_new[1:] | is_new[:-1])
        if depth == _DEEPEST or not is_open.any():
            break
        boxes = [each[is_open] for each in (members.reverse[1:], members.ends[:-1], sides)]
        batches = np.flatnonzero(np.diff(np.cumsum(boxes[2].sum(axis=1)) // _BATCH, prepend=-1))
        parts = [[each[a:b] for each in boxes] for a, b in pairwise([*batches, len(boxes[0])])]
        found = np.concatenate(list(thread_map(lambda p: _anchors(pair, *p), parts, pair.threads)))
        fresh, lengths = found[:, 1:3], found[:, 3]
        cigars = np.arange(len(found) + 1), lengths << OP_BITS | MATCH
        anchors = Pieces(found[:, 0] > 0, fresh, fresh + lengths[:, None], lengths, *cigars)
        rows = stacked([rows, in_coordinates(pair, anchors)]).by_reference()
    return joined(pair, rows, follows, -pair.work.x_drop)


def _with_gaps_placed(pair: Pair, paths: Alignments) -> Alignments:
    """Move every second long gap to its best place between its neighbours, and then the others."""
    deep = pair.work._replace(x_drop=DEEPEST_DROP)
    for turn in range(_TURNS):
        runs, owners = split_at_gaps(paths, LONG_INDEL)
        follows = np.diff(owners, prepend=-1) == 0
        moves = follows & ((np.arange(len(runs)) - owners.searchsorted(owners) + turn) % 2 == 1)
        paths = joined(pair, _ends(runs, np.roll(moves, -1), moves), follows, -deep.x_drop, deep)
    return paths


def through_arrays(
    pair: Pair, chosen: Alignments, follows: Array, rivals: Alignments
) -> tuple[Alignments, Array]:
    """The chains' rows, made anew within arrays, and which of them follow the one before."""
    if len(chosen) == 0:
        return chosen, follows
    (hulls, beside), spans = (
        _hulls(pair, chosen, rivals),
        chosen.intervals(REFERENCE, pair.reference),
    )
    # A path takes in each gap of the chain that its array touches, with the columns beside it.
    gaps = np.column_stack([spans[:-1, 1] - 1, spans[1:, 0] + 1])[follows[1:]]
    gaps = gaps[count_within(union(hulls), gaps) > 0]
    # Where the chain has none, a path can be better only if some rival is close enough for it.
    is_close = ~is_too_diverged(rivals, pair.divergence)[beside]
    hulls = hulls[is_close | (count_within(union(gaps), hulls) > 0)]
    arrays = union(np.concatenate([hulls, gaps]))
    firsts = spans[~follows, 0]
    parts = within(pair, chosen, REFERENCE, arrays)[0]
    starts = parts.intervals(REFERENCE, pair.reference)[:, 0]
    paths = firsts.searchsorted(starts, "right") + arrays[:, 0].searchsorted(starts, "right")
    ends = np.flatnonzero(np.diff(paths, prepend=-1)), np.flatnonzero(np.diff(paths, append=-1))
    is_head = np.arange(2 * len(ends[0])) % 2 == 0
    corners = _ends(parts.take(np.column_stack(ends).ravel()), is_head, ~is_head)
    apart = np.repeat(corners.starts[::2, REFERENCE] < corners.starts[1::2, REFERENCE], 2)
    found = _with_gaps_placed(pair, _paths(pair, corners.take(apart)))
    rows = stacked([outside(pair, chosen, REFERENCE, arrays)[0], found]).by_reference()
    blocks = firsts.searchsorted(rows.intervals(REFERENCE, pair.reference)[:, 0], "right")
    return rows, np.diff(blocks, prepend=-1) == 0
