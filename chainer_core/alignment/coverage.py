"""Choosing among alignments that share bases."""

import numpy as np

from chainer_core.aligner.ruler import PAIRS, QUERY, REFERENCE, amount
from chainer_core.aligner.steps import MISMATCH, OP_MASK
from chainer_core.alignment.alignments import MIN_PIECE, Alignments, by_reference
from chainer_core.alignment.cigar import cut, intervals_of, take_pairs
from chainer_core.alignment.paralogues import sure_pairs
from chainer_core.alignment.pieces import Pair
from chainer_core.alignment.segments import segments_of
from chainer_core.chaining.tiling import best_tiling
from chainer_core.genome.intervals import (
    Tiles,
    all_bases,
    kept_apart,
    overlaps,
    tiles_of,
    union,
    without,
)
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.threads import thread_map

_CHANCE = 0.5  # The errors for each pair where unrelated sequence is forced to align.
_GAP_ERRORS = 2  # A gap counts as so many.
_UNEVEN = 0.1  # A stretch with so many more errors than is usual in the pair has its full value.
_LEAST_MARGIN = 0.15  # Between those errors and chance's.
_LEAST_VALUE = 0.1  # Of a pair that looks like chance: enough to be kept if nothing else is there.
_OUTRANKED = 0.8  # Of a pair's value, where a heavier chain has the base too.
_UNSURE = 0.5  # Of its value, at an end that the extension may have run on into by chance.
_SWITCH = 5  # The cost, in pairs, of entering an alignment.
_BATCH = 1 << 20  # Steps, of rows that lie near each other in the query.
_ROUNDS = 3  # Of tiling. A further one would find next to nothing.


@kernel
def _count(
    cigars: tuple[Array, Array],
    backward: Array,
    genome: int,
    tiles: Tiles,
    firsts: Array,
    out: Array,
) -> None:
    """Add each tile's pairs and errors to `out`. A row's tiles are firsts[row]:firsts[row + 1]."""
    for row in range(len(backward)):
        tile, direction, room = (
            (firsts[row + 1], -1, 0) if backward[row] else (firsts[row] - 1, 1, 0)
        )
        for step in cigars[1][cigars[0][row] : cigars[0][row + 1]]:
            bases, is_pair = amount(step, genome), step & OP_MASK <= MISMATCH
            if not is_pair:
                out[1, tile] += _GAP_ERRORS
            while bases:
                if room == 0:
                    tile += direction
                    room = (
                        tiles.borders[tiles.segments[tile] + 1]
                        - tiles.borders[tiles.segments[tile]]
                    )
                taken = min(bases, room)
                out[0, tile] += taken * is_pair
                out[1, tile] += taken * (step & OP_MASK == MISMATCH)
                bases, room = bases - taken, room - taken


def _judged(pair: Pair, rows: Alignments, genome: int) -> tuple[Tiles, Array]:
    """The rows' tiles, and the pairs of each, less where they may be chance's."""
    spans, sure = rows.intervals(genome, pair.genomes[genome]), sure_pairs(rows, pair.divergence)
    some, inner = np.flatnonzero(sure[0] < sure[1]), spans.T.copy()
    inner[:, some] = intervals_of(rows, some, sure[:, some])[:, :, genome]
    inner[:, some] += spans[some, 0] - rows.starts[some, genome]
    tiles = tiles_of(spans, inner.ravel())
    pairs, errors = counts = np.zeros((2, len(tiles.rows)), np.int64)
    firsts, backward = tiles.rows.searchsorted(np.arange(len(rows) + 1)), rows.reverse[:, genome]
    _count((rows.offsets, rows.steps), backward.copy(), genome, tiles, firsts, counts)
    margin = max(_CHANCE - _UNEVEN - 1.5 * pair.divergence, _LEAST_MARGIN)
    values = ((_CHANCE * pairs - errors) / margin).clip(_LEAST_VALUE * pairs, pairs)
    at = tiles.borders[tiles.segments]
    is_sure = (inner[0, tiles.rows] <= at) & (at < inner[1, tiles.rows])
    return tiles, np.where(is_sure, values, _UNSURE * values)


def tiled(
    pair: Pair, rows: Alignments, ranks: Array, genome: int, *, judge: bool = True
) -> tuple[Alignments, Array]:
    """The parts that best cover one genome once, in its order, and the row of each.

    Position beats similarity: a base has its full value unless a row of a lower rank has it too,
    or, with `judge`, its alignment there looks like chance.
    """
    if judge:
        tiles, values = _judged(pair, rows, genome)
    else:
        tiles = tiles_of(rows.intervals(genome, pair.genomes[genome]))
        values = np.diff(tiles.borders)[tiles.segments]
    first = np.full(len(tiles.borders), ranks.max(initial=0))
    np.minimum.at(first, tiles.segments, ranks[tiles.rows])
    shares = np.where(ranks[tiles.rows] == first[tiles.segments], 1, _OUTRANKED)
    owners, parts = best_tiling(tiles, shares * values, _SWITCH)
    origins = pair.genomes[genome].offsets[rows.records[owners, genome]]
    found, kept = cut(rows, owners, genome, *(parts.T - origins))
    return found, owners[kept]


def within(pair: Pair, rows: Alignments, genome: int, bases: Array) -> tuple[Alignments, Array]:
    """The parts in a set of one genome's bases, and the row of each."""
    owners, which, _ = overlaps(rows.intervals(genome, pair.genomes[genome]), bases)
    origins = pair.genomes[genome].offsets[rows.records[owners, genome]]
    found, kept = cut(rows, owners, genome, *(bases[which].T - origins))
    return found, owners[kept]


def outside(pair: Pair, rows: Alignments, genome: int, taken: Array) -> tuple[Alignments, Array]:
    """The parts that have none of some text intervals of one genome, and the row of each."""
    return within(pair, rows, genome, without(all_bases(pair.genomes[genome]), union(taken)))


def one_to_one(pair: Pair, rows: Alignments, ranks: Array, chains: Array) -> Alignments:
    """The best tiling of the query, of which the best tiling of the reference stays.

    A chain that has won something then competes again, for what is still free in both genomes.
    """
    chosen, origins = [], np.arange(len(rows))
    for _ in range(_ROUNDS):
        parts, owners = tiled(pair, rows, ranks[origins], QUERY)
        parts, kept = tiled(pair, parts, ranks[origins[owners]], REFERENCE)
        chosen.append(parts)
        if len(chosen) == 1:
            has_won = np.isin(chains, chains[owners[kept]])
        for g, genome in enumerate(pair.genomes):
            rows, owners = outside(pair, rows, g, parts.intervals(g, genome))
            origins = origins[owners]
        again = has_won[origins] & ((rows.ends - rows.starts).min(axis=1) >= MIN_PIECE)
        if not again.any():
            break
        rows, origins = rows.take(again), origins[again]
    return by_reference(chosen)


def unshared(pair: Pair, rows: Alignments, *others: Alignments) -> tuple[Alignments, Array]:
    """The parts that have no pair of bases in common with the others, and the row of each."""
    borders = rows.ruler.borders[:, PAIRS]

    def pairs_left(batch: Array) -> tuple[Array, Array]:
        own = rows.take(batch)
        bases = union(own.intervals(QUERY, pair.query))
        near = [within(pair, each, QUERY, bases)[0] for each in others]
        pairs, owners = _unshared_pairs(pair, own, near)
        return pairs + borders[batch[:1]].sum(), batch[owners]

    cuts = np.flatnonzero(np.diff(rows.offsets[:-1] // _BATCH)) + 1
    found = thread_map(pairs_left, np.split(np.arange(len(rows)), cuts), pair.threads)
    pairs, owners = map(np.hstack, zip(*found, strict=True))
    return take_pairs(rows, owners, pairs), owners


def _unshared_pairs(pair: Pair, rows: Alignments, others: list[Alignments]) -> tuple[Array, Array]:
    ours, *_ = found = [segments_of(each, *pair.genomes) for each in (rows, *others)]
    starts, positions, lengths, _ = map(np.concatenate, zip(*found, strict=True))
    diagonals = np.unique(starts - positions, return_inverse=True)[1]
    spans = kept_apart(np.column_stack([starts, starts + lengths]), diagonals)
    mine, sorted_ = spans[: len(ours.starts)], union(spans[len(ours.starts) :])
    i, j, _ = overlaps(mine, sorted_)
    # Pairs are numbered with one spare after each row, so that rows do not touch.
    firsts = np.cumsum(ours.lengths + ~ours.joined) - ours.lengths - ~ours.joined
    shared = sorted_[j].clip(mine[i, :1], mine[i, 1:]) + (firsts - mine[:, 0])[i, None]
    borders = rows.ruler.borders[:, PAIRS] + np.arange(len(rows) + 1)
    left = without(np.column_stack([borders[:-1], borders[1:] - 1]), union(shared))
    left = left[left[:, 1] - left[:, 0] >= MIN_PIECE]
    owners = np.searchsorted(borders, left[:, 0], "right") - 1
    return left.T - owners, owners
