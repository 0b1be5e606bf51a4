"""Stretches of an alignment that may pair two copies of a mobile element.

Such a stretch lies between long gaps, and is much more alike than the rest. So is a conserved gene
between two insertions, which is why these only give way to other pairs.
"""

import numpy as np

from chainer_core.aligner.align import LONG_INDEL
from chainer_core.alignment.segments import same_base
from chainer_core.chaining.chain import chain
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.intervals import union
from chainer_core.multiple.mapping import Mapping, combined
from chainer_core.multiple.profile import CERTAIN, Profile
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel
from chainer_core.settings.chain import ChainSettings

_OUTLYING = 2.3  # Standard deviations.
_MEDIAN_SQUARE = 0.455  # Of a standard normal variable.
_SUSPECT = 0.1  # What such a pair weighs, against one that takes its place.
_ALIKE = 0.25  # Two chances of presence that differ by less say nothing of which side gained it.


@kernel
def _count_matches(runs: tuple[Array, ...], first: Array, second: Array, out: Array) -> None:
    sources, targets, lengths = runs
    for run in range(len(lengths)):
        matches = 0
        for k in range(lengths[run]):
            matches += same_base(first, sources[run] + k, second, targets[run] + k)
        out[run] = matches


def suspects(
    sides: tuple[Profile, Profile], runs: Mapping, follows: Array, longest: float
) -> Array:
    """Which runs lie in such a stretch. The rest's spread is measured, since real rates vary."""
    matches = np.empty(len(runs), np.int64)
    _count_matches(runs.arrays, sides[0].text.codes, sides[1].text.codes, matches)
    is_near = np.append(False, np.maximum(*runs.gaps()) < LONG_INDEL)
    stretches = np.cumsum(~(follows & is_near)) - 1
    pairs, matches = np.bincount(stretches, runs.lengths), np.bincount(stretches, matches)
    usual = matches.sum() / pairs.sum()
    excess, by_chance = matches / pairs - usual, usual * (1 - usual) / pairs
    spread = max(np.median(excess**2 / _MEDIAN_SQUARE - by_chance), 0)
    is_inner = np.bincount(stretches, ~(follows & np.roll(follows, -1))) == 0
    is_outlier = excess > _OUTLYING * np.sqrt(by_chance + spread)
    return (is_outlier & is_inner & (pairs < longest))[stretches]


def inserted(sides: tuple[Profile, Profile], runs: Mapping) -> tuple[Array, Array]:
    """For each side, the set of these runs' columns that it is as likely to have gained."""
    spans = runs.source_spans, runs.target_spans
    ours, theirs = (sides[s].presence[spans[s].sum(axis=1) // 2] / CERTAIN for s in (0, 1))
    return union(spans[0][ours < theirs + _ALIKE]), union(spans[1][theirs < ours + _ALIKE])


def restored(runs: Mapping, follows: Array, held: Mapping) -> Mapping:
    """Each row's best chain of its runs and of the held ones, which weigh little."""
    rows = np.cumsum(~follows) - 1
    rows = np.append(
        rows, rows[np.searchsorted(runs.sources, held.sources).clip(max=len(runs) - 1)]
    )
    sources, targets, lengths = map(np.append, runs.arrays, held.arrays)
    starts = np.column_stack([sources, targets - targets.min()])
    records = np.column_stack([rows, rows]).astype(np.int32)
    weights = np.append(runs.lengths, _SUSPECT * held.lengths)
    fragments = Fragments(records, starts, starts + lengths[:, None], records < 0, weights)
    chosen = chain(fragments, ChainSettings(mode="global", gap_cost="none")).members
    return combined([Mapping(sources, targets, lengths).take(chosen)]).merged()
