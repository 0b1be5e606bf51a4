"""Which columns of two sides pair up: the pins, and in each box the global chain of the pairs'
posterior probabilities."""

from itertools import pairwise

import numpy as np

from chainer_core.chaining.chain import chain
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.intervals import count_within
from chainer_core.multiple.band import Boxes, Guide, bands_of, pins_of
from chainer_core.multiple.mapping import Mapping, combined
from chainer_core.multiple.model import Evolution
from chainer_core.multiple.path import Path
from chainer_core.multiple.posterior import SCRATCH_ROWS, Band, Model, Scratch, Side, posteriors
from chainer_core.multiple.profile import CERTAIN, Profile
from chainer_core.runtime.arrays import Array, concatenated_ranges, offsets_of
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.threads import thread_map
from chainer_core.settings.chain import ChainSettings

DOUBT = 0.3  # What a pair costs, of its probability.
_BATCH = 1 << 15  # Columns, about, that a thread takes at a time.

Barred = tuple[Array, Array]  # For each side, a set of columns that pair with none.


@kernel
def _likely_pairs(
    model: Model, sides: tuple[Side, Side], band: Band, tops: Array, scratch: Scratch, out: Array
) -> int:
    """Write the two rows and the probability of each pair that is worth its cost, in order.

    Box b has the rows tops[b]:tops[b + 1] of each side. Returns the number of pairs.
    """
    count = 0
    for box in range(len(tops) - 1):
        ours, theirs = slice(tops[box, 0], tops[box + 1, 0]), slice(tops[box, 1], tops[box + 1, 1])
        first = Side(sides[0].vectors[ours], sides[0].presence[ours])
        second = Side(sides[1].vectors[theirs], sides[1].presence[theirs])
        own = Band(band.lows[ours], band.highs[ours])
        posteriors(model, first, second, own, scratch)
        at = own.highs[0] + 1
        for i in range(1, len(own.lows)):
            for j in range(own.lows[i], own.highs[i] + 1):
                if scratch.cells[at] > DOUBT:
                    out[count, 0], out[count, 1] = tops[box, 0] + i, tops[box, 1] + j
                    out[count, 2], count = scratch.cells[at], count + 1
                at += 1
    return count


def best_chain(places: Array, weights: Array) -> Array:
    """Which of the (n, 2) pairs, sorted, form the heaviest chain.

    A pair that agrees with all others is in it anyway, and parts the rest into small problems.
    """
    agrees = np.ones(len(weights) + 1, bool)  # Whether all before a border precede all after it.
    highest = np.maximum.accumulate(places)[:-1]
    agrees[1:-1] = (highest < np.minimum.accumulate(places[::-1])[::-1][1:]).all(axis=1)
    chosen = agrees[:-1] & agrees[1:]
    rest = np.flatnonzero(~chosen)
    starts, zeros = places[rest], np.zeros((len(rest), 2), np.int32)
    fragments = Fragments(zeros, starts, starts + 1, zeros > 0, weights[rest])
    chosen[rest[chain(fragments, ChainSettings(mode="global", gap_cost="none")).members]] = True
    return chosen


def side_of(profile: Profile, positions: Array, tops: Array, frequencies: Array) -> Side:
    """The rows for signed positions. Those at `tops` begin a box, and are only borders."""
    vectors = profile.likelihoods(positions)
    vectors /= np.einsum("nb,b->n", vectors, frequencies)[:, None]
    presence = profile.presence[np.abs(positions)] / CERTAIN
    ends_run = np.diff(presence, append=-1) != 0
    ends_run[tops - 1] = True
    presence *= ends_run
    presence[tops[:-1]] = 1
    return Side(vectors, presence)


def _decided(
    sides: tuple[Profile, Profile], guide: Guide, boxes: Boxes, evolution: Evolution, barred: Barred
) -> Mapping:
    tops = np.column_stack([offsets_of(sizes + 1) for sizes in boxes.sizes.T])
    positions = [
        concatenated_ranges(origins - 1, origins + sizes)
        for origins, sizes in zip(boxes.origins.T, boxes.sizes.T, strict=True)
    ]
    first, second = (
        side_of(sides[s], positions[s], tops[:, s], evolution.frequencies) for s in (0, 1)
    )
    for side, own, bases in zip((first, second), positions, barred, strict=True):
        if len(bases):
            side.vectors[count_within(bases, np.abs(own)[:, None] + (0, 1)) > 0] = 0
    first = first._replace(vectors=np.einsum("na,ab->nb", first.vectors, evolution.odds))
    band = bands_of(guide, boxes)
    cells = np.add.reduceat(band.highs + 1 - band.lows, tops[:-1, 0]).max()
    n, m = boxes.sizes.max(axis=0)
    scratch = Scratch(np.empty((SCRATCH_ROWS, m + 2)), np.empty(n + 1), np.empty(cells))
    out = np.empty((int(tops[-1, 0] / DOUBT) + 1, 3))
    out = out[: _likely_pairs(evolution.gaps, (first, second), band, tops, scratch, out)]
    places = out[:, :2].astype(np.int64)
    i, j = places[best_chain(places, out[:, 2] - DOUBT)].T
    return Mapping(positions[0][i], positions[1][j], np.ones(len(i), np.int64)).merged()


def refined(
    sides: tuple[Profile, Profile],
    path: Path,
    evolution: Evolution,
    barred: Barred,
    threads: int = 1,
) -> Mapping:
    """The pins, and the best pairs of each box."""
    pins, boxes, guide = pins_of(path, evolution.divergence)
    firsts = np.flatnonzero(np.diff(offsets_of(boxes.sizes.sum(axis=1))[:-1] // _BATCH, prepend=-1))

    def decide(batch: tuple[int, int]) -> Mapping:
        own = Boxes(*(array[slice(*batch)] for array in boxes))
        return _decided(sides, guide, own, evolution, barred)

    batches = list(pairwise([*firsts.tolist(), len(boxes.sizes)]))
    return combined([pins, *thread_map(decide, batches, threads)]).merged()
