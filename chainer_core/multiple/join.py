"""Joining two sides of the guide tree. docs/methods/multiple-alignment.md has the whole method."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import count_within, union, unknown_runs
from chainer_core.multiple import elements
from chainer_core.multiple.columns import refined
from chainer_core.multiple.homologues import NEAR, Compare, Homologues, homologues_of
from chainer_core.multiple.layout import Layout, lay_out
from chainer_core.multiple.mapping import Mapping
from chainer_core.multiple.model import Evolution, evolution_of
from chainer_core.multiple.path import follows_in, path_of
from chainer_core.multiple.profile import Profile, parent_of
from chainer_core.runtime.arrays import Array, offsets_of

_ROUNDS = 5  # Of setting elements aside: another copy may take the place of the first.


def _across_unknown(texts: list[Genome], found: Homologues) -> Homologues:
    """Pair the two sides of each gap that are equally long, if either is mostly a run of N."""
    runs, (ours, theirs) = found.runs, found.runs.gaps()
    rows = np.flatnonzero(follows_in(texts, runs)[1:] & (ours == theirs))
    gaps = Mapping(
        runs.sources[rows + 1] - ours[rows], runs.targets[rows + 1] - ours[rows], ours[rows]
    )
    spans = gaps.source_spans, gaps.target_spans
    unknown = np.maximum(*(count_within(unknown_runs(texts[s]), spans[s]) for s in (0, 1)))
    lengths = runs.lengths.copy()
    lengths[rows] += gaps.lengths * (2 * unknown > gaps.lengths)
    return found._replace(runs=replace(runs, lengths=lengths))


def _open_gaps(found: Homologues) -> Array:
    """The map's own gaps, and those at which both sides have columns that it did not see."""
    starts = offsets_of(found.runs.lengths)[:-1]
    ours, theirs = (np.append(False, gaps > 0) for gaps in found.runs.gaps())
    near = np.diff(np.searchsorted(starts[theirs], starts[:, None] + (-NEAR, NEAR)))[:, 0] > 0
    return found.is_first | (ours & near)


def _pairs(
    sides: tuple[Profile, Profile],
    found: Homologues,
    evolution: Evolution,
    longest_element: float,
    threads: int,
) -> Mapping:
    """The likeliest pairs. What may be a mobile element gets only the room that others leave."""
    texts, none = [side.text for side in sides], np.empty((0, 2), np.int64)
    barred = none, none
    found = _across_unknown(texts, found)
    path = path_of(texts, found.runs, _open_gaps(found))
    held: list[Mapping] = []
    pairs = refined(sides, path, evolution, barred, threads)
    while len(held) < _ROUNDS and len(pairs):
        is_suspect = elements.suspects(sides, pairs, follows_in(texts, pairs), longest_element)
        if not is_suspect.any():
            break
        held.append(pairs.take(is_suspect))
        ours, theirs = elements.inserted(sides, held[-1])
        barred = union(np.vstack([barred[0], ours])), union(np.vstack([barred[1], theirs]))
        path = path_of(texts, pairs.take(~is_suspect), np.roll(is_suspect, 1)[~is_suspect])
        pairs = refined(sides, path, evolution, barred, threads)
    for runs in held:
        pairs = elements.restored(pairs, follows_in(texts, pairs), runs)
    return pairs


def _contiguity(side: Profile) -> tuple[float, str]:
    lengths = side.text.lengths.astype(np.float64)
    return float(np.square(lengths).sum() / max(lengths.sum(), 1)), side.text.digest


class Joined(NamedTuple):
    layout: Layout
    profile: Callable[[], Profile]  # The root needs none.


def join(
    sides: tuple[Profile, Profile], compare: Compare, *, in_place: bool = False, threads: int = 1
) -> Joined:
    """The side with the longer records gives the order. `in_place` seeks no acquired stretches."""
    if _contiguity(sides[0]) < _contiguity(sides[1]):
        layout, profile = join(sides[::-1], compare, in_place=in_place, threads=threads)
        return Joined(Layout(layout.lengths, layout.places[::-1]), profile)
    found, longest_element = homologues_of(sides, compare, in_place)
    evolution = evolution_of(sides, pairs := found.runs, found.gaps)
    if len(pairs):
        pairs = _pairs(sides, found, evolution, longest_element, threads)
    owners = np.maximum(np.searchsorted(found.runs.sources, pairs.sources, "right") - 1, 0)
    layout = lay_out(sides[0].text, sides[1].text, pairs, found.holds[owners])
    return Joined(layout, partial(parent_of, sides, layout, evolution.changes))
