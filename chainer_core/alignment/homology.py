"""From a pair's pieces to its homology map. docs/methods/alignment.md has the whole method."""

from dataclasses import replace
from itertools import chain, pairwise

import numpy as np

from chainer_core.aligner.align import LONG_INDEL
from chainer_core.aligner.ruler import QUERY
from chainer_core.alignment.alignments import MIN_PIECE, Alignments, Homology, stacked
from chainer_core.alignment.boxes import with_boxes_anew
from chainer_core.alignment.cigar import spans_between_gaps, split_at_gaps
from chainer_core.alignment.coverage import one_to_one, outside, tiled, unshared, within
from chainer_core.alignment.end_to_end import end_to_end
from chainer_core.alignment.joining import joined, scored
from chainer_core.alignment.paralogues import is_too_diverged, without_paralogues
from chainer_core.alignment.pieces import Pair, Pieces, in_coordinates, in_text_positions
from chainer_core.alignment.quality import MIN_QUALITY, quality_of
from chainer_core.chaining.breakpoints import inverted_in_place, paying
from chainer_core.chaining.rechain import rechain
from chainer_core.fragments.adjacency import collinear, distances
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.intervals import union
from chainer_core.index.copies import Copies
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.heap import trim_heap
from chainer_core.runtime.threads import thread_map
from chainer_core.settings.chain import ChainSettings
from chainer_core.settings.compare import CompareSettings

# Of its weight, for an alignment that has a rival or may be a paralogue's. A mobile element then
# pays for no breakpoint, and a duplication of 20 kbp does.
_UNCERTAIN = 1 / 40
_SHARD = 1 << 18  # Steps, of whole blocks, that a thread closes at a time.


def _rechained(pair: Pair, pieces: Alignments, rounds: int | None) -> tuple[Array, Array]:
    """Each piece's chain, and its rank: by that chain's score, and then by its own."""
    chosen, worth = pair.parameters, pair.worth(pieces)
    problem = ChainSettings(
        weight_factor=chosen.block_weight_factor,
        max_gap=chosen.block_max_gap,
        overlap=True,
        branches=True,
    )
    spans = replace(Fragments.joined([pieces]), weights=worth)
    blocks = rechain(spans, problem, rounds=rounds, threads=pair.threads)
    chains = len(blocks) + np.arange(len(pieces))
    chains[blocks.members] = np.repeat(np.arange(len(blocks)), blocks.sizes)
    order = np.lexsort((pieces.starts[:, 0], pieces.records[:, 0], -worth, chains))
    return chains, np.argsort(order)


def _paid_for(pair: Pair, rows: Alignments, pieces: Alignments, copies: Copies) -> Alignments:
    """The rows of the blocks that pay for their breakpoints, and the inversions within those."""
    chosen = pair.parameters
    weights = chosen.block_weight_factor * pair.worth(rows)
    certain = _UNCERTAIN * weights >= chosen.block_min_score  # These pay in any case.
    short = rows.take(~certain)
    near = within(pair, pieces, QUERY, union(short.intervals(QUERY, pair.query)))[0]
    quality = quality_of(pair, short, unshared(pair, near, short)[0], copies)
    certain[~certain] = (quality >= MIN_QUALITY) & ~is_too_diverged(short, pair.divergence)
    weights *= np.where(certain, 1, _UNCERTAIN)
    kept = paying(rows, weights, chosen.block_min_score, pair.genomes)
    kept[inverted_in_place(rows, kept, certain, pair.genomes)[0]] = True
    # A block's first and last row pay for the gap that leads to them, as in the chaining.
    spans, paid = Fragments.joined([rows]).take(kept), weights[kept]
    follows, gaps = collinear(spans), distances(spans).sum(axis=1).clip(max=chosen.block_min_score)
    goes_on = np.roll(follows, -1)
    kept[kept] = (follows == goes_on) | (paid >= np.where(follows, gaps, np.roll(gaps, -1)))
    return rows.take(kept)


def _closed(pair: Pair, rows: Alignments, limit: int | None, tandem: Array) -> Alignments:
    """One alignment for each block, across gaps up to the limit. Blocks are independent work."""
    follows = collinear(rows)
    if limit is not None:
        follows &= distances(rows).max(axis=1) <= limit
    heads = np.flatnonzero(~follows)
    shards = heads[np.diff(rows.offsets[heads] // _SHARD, prepend=-1) > 0]

    def close(shard: tuple[int, int]) -> Alignments:
        own, members = pair.for_thread(), np.arange(*shard)
        runs, owners = split_at_gaps(rows.take(members), LONG_INDEL)
        goes_on = follows[members[owners]] | (np.diff(owners, prepend=-1) == 0)
        runs, goes_on = with_boxes_anew(own, runs, goes_on, tandem)
        return scored(own, without_paralogues(own, joined(own, runs, goes_on, own.work.x_drop)))

    spans = list(pairwise([*shards.tolist(), len(rows)]))
    return stacked(chain([rows.take(heads[:0])], thread_map(close, spans, pair.threads)))


def _linked(pair: Pair, parts: Alignments, chains: Array) -> Alignments:
    """Join the parts of each chain across indels, and drop those that are then no evidence."""
    order = np.lexsort((parts.starts[:, 0], chains))
    members = in_text_positions(pair, parts := parts.take(order))
    gaps = members.starts - np.roll(members.ends, 1, axis=0)
    follows = (np.diff(chains[order], prepend=-1) == 0) & (gaps.min(axis=1) >= 0)
    rows = joined(pair, parts, follows & (gaps.min(axis=1) < MIN_PIECE), pair.work.x_drop)
    return scored(pair, rows.take(pair.worth(rows) >= MIN_PIECE / 2))


def _others(
    pair: Pair, pieces: Alignments, chains: Array, ranks: Array, rows: Alignments
) -> Alignments:
    """The best places of the query bases that the map's rows leave out, and then all the rest."""
    taken = spans_between_gaps(rows, MIN_PIECE)[0].intervals(QUERY, pair.query)
    left, owners = outside(pair, pieces, QUERY, taken)
    copies, kept = tiled(pair, left, ranks[owners], QUERY, judge=False)
    copies = _linked(pair, copies, chains[owners[kept]])
    secondary, owners = unshared(pair, pieces, rows, copies)
    secondary = _linked(pair, secondary, chains[owners])
    return stacked([copies, replace(secondary, primary=~secondary.primary)])


def homology_of(pair: Pair, found: Pieces, copies: Copies, settings: CompareSettings) -> Homology:
    """The map, and what else aligns, from the pieces of a whole query."""
    pieces = in_coordinates(pair, found)
    if len(pieces) == 0:
        return Homology(pieces, pieces)
    chains, ranks = _rechained(pair, pieces, settings.rounds)
    limit = 0 if settings.rounds == 0 else settings.block_max_gap
    rows = _paid_for(pair, one_to_one(pair, pieces, ranks, chains), pieces, copies)
    trim_heap()
    rows = _closed(pair, rows, limit, copies.tandem)
    trim_heap()
    if settings.mode == "global":
        rows = end_to_end(pair, rows)
    others = _others(pair, pieces, chains, ranks, rows)
    rivals = others.take(~others.primary)
    if settings.mode == "global":
        others = others.take(ranks[:0])
    rows, others = (replace(r, quality=quality_of(pair, r, rivals, copies)) for r in (rows, others))
    return Homology(rows, others)
