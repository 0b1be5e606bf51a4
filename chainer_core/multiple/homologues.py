"""Which stretches of two sides are homologous: what they inherited, and what both acquired.

The longer two lineages have been apart, the more copies of mobile elements each has gained on its
own. Those are alike without being homologous. So the more the sides differ, the longer a stretch
must be to align out of place.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from chainer_core.aligner.align import LONG_INDEL
from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.alignment.alignments import Alignments, Homology
from chainer_core.alignment.cigar import count_columns, split_at_gaps
from chainer_core.alignment.coverage import one_to_one
from chainer_core.alignment.pieces import Pair
from chainer_core.alignment.segments import first_columns, segments_of
from chainer_core.chaining.breakpoints import paying
from chainer_core.fragments.adjacency import collinear, distances
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import all_bases, union, without
from chainer_core.multiple.band import ALWAYS_SEARCHED
from chainer_core.multiple.mapping import Mapping
from chainer_core.multiple.path import follows_in
from chainer_core.multiple.profile import Profile, ancestor, excerpt
from chainer_core.phylogeny.sketch import contained_distance
from chainer_core.runtime.arrays import Array, concatenated_ranges, offsets_of

_SHORTEST = 100  # Bases that align out of place in identical genomes,
_LONGEST_ELEMENT = 10_000  # and in those that are
_APART = 0.1  # so far apart, or further. In between it grows with the square.
NEAR = 24  # Pairs. Two sides' insertions that lie so near may be the same.
_YOUNG = 0.15  # The errors, at most, of what both sides acquired.
_FILLED = 0.8  # Of the gaps that it leaves and enters: a stretch that fills so much has moved.

# The homology map of two texts, given their least divergence.
Compare = Callable[[Genome, Genome, float], tuple[Pair, Homology]]


class Homologues(NamedTuple):
    """Pairs of columns, from the first side to the second."""

    runs: Mapping
    is_first: Array  # (n,) bool: more than hidden columns part the run from the one before it
    holds: Array  # (n,): the pairs of its alignment
    gaps: Array  # The lengths of the alignments' gaps.


_NONE = np.empty(0, np.int64)
_NOTHING = Homologues(Mapping(_NONE, _NONE, _NONE), _NONE > 0, _NONE, _NONE)


def runs_of(rows: Alignments, reference: Genome, query: Genome) -> tuple[Mapping, Array]:
    """The pairs of alignments in reference order, and the row of each run."""
    segments = segments_of(rows, reference, query)
    return Mapping(*segments[:3]), np.cumsum(~segments.joined) - ~segments.joined


def _in_columns(pair: Pair, found: Alignments, ours: Mapping, theirs: Mapping) -> Homologues:
    """From the alignments of two excerpts."""
    runs, rows = runs_of(found, *pair.genomes)
    pairs = (back := ours.inverted()).then(runs).then(theirs)
    starts = back.at(pairs.sources)
    owners = np.searchsorted(runs.sources, starts, "right") - 1
    holds = np.bincount(rows, runs.lengths)[rows[owners]]
    gaps = np.concatenate([each[np.diff(rows) == 0] for each in runs.gaps()])
    return Homologues(pairs, starts == runs.sources[owners], holds, gaps[gaps > 0])


def _least_bases(divergence: float) -> float:
    return _SHORTEST + _LONGEST_ELEMENT * min(divergence / _APART, 1) ** 2


def _without_elements(pair: Pair, rows: Alignments, least: float) -> Alignments:
    """Drop the short rows that pair a part of one side's insertion with one of the other's."""
    spans = Fragments.joined([rows])
    lengths = (spans.ends - spans.starts).min(axis=1)
    if not (kept := paying(spans, lengths, least)).any():
        return rows
    flanks, short = spans.take(kept), spans.take(~kept)
    follows, sizes = np.append(collinear(flanks), False), distances(flanks)
    hosts, fills = [], []
    for g, genome in enumerate(pair.genomes):
        order = np.argsort(starts := flanks.intervals(g, genome)[:, 0])
        found = np.searchsorted(starts[order], short.intervals(g, genome)[:, 0])
        before, after = (np.append(order, len(order) + 1)[at] for at in (found - 1, found))
        gaps = np.maximum(before, after).clip(max=len(order))
        hosts.append(np.where((np.abs(after - before) == 1) & follows[gaps], gaps, 0))
        filled = np.bincount(hosts[g], lengths[~kept])[hosts[g]]
        fills.append((filled >= _FILLED * sizes[hosts[g], g]) & (hosts[g] > 0))
    is_inverted = (short.reverse != flanks.reverse[hosts[REFERENCE]])[:, QUERY]
    is_elsewhere = (hosts[REFERENCE] != hosts[QUERY]) | ((hosts[REFERENCE] > 0) & ~is_inverted)
    mismatches = count_columns(rows).mismatches
    is_young = 2 * mismatches * lengths.sum() < mismatches.sum() * lengths
    kept[~kept] = ~is_elsewhere | (np.logical_and(*fills) & ~is_young[~kept])
    return rows.take(kept)


def _inherited(sides: tuple[Profile, Profile], compare: Compare) -> tuple[Homologues, float]:
    """The homology map of the two ancestors, and the bases that align out of place."""
    (first, ours), (second, theirs) = map(ancestor, sides)
    if min(first.size, second.size) == 0:
        return _NOTHING, _SHORTEST
    # A few young repeats can make the matches of distant genomes look close.
    pair, found = compare(first, second, contained_distance(first, second))
    matches, mismatches = (each.sum() for each in count_columns(found.map)[:2])
    least = _least_bases(mismatches / max(matches + mismatches, 1))
    return _in_columns(pair, _without_elements(pair, found.map, least), ours, theirs), least


def _crossed(texts: list[Genome], taken: Mapping, sources: Array, targets: Array) -> Array:
    """(n, 2): the runs that lie between each two columns, if these are in place, and else -1.

    They are in place if they lie in one row, with few pairs between their two gaps.
    """
    order, borders = np.argsort(taken.targets), offsets_of(taken.lengths)
    theirs = np.append(order, len(taken))[np.searchsorted(taken.targets[order], targets)]
    ranges = np.sort(np.column_stack([np.searchsorted(taken.sources, sources), theirs]))
    rows = np.append(np.cumsum(~follows_in(texts, taken))[: len(taken)], -1)
    is_in_place = (rows[ranges[:, 0] - 1] == rows[ranges[:, 1]]) & (ranges[:, 0] > 0)
    is_in_place &= np.diff(borders[ranges])[:, 0] <= NEAR
    return np.where(is_in_place[:, None], ranges, -1)


def _acquired(
    texts: list[Genome], taken: Mapping, least: float, compare: Compare
) -> tuple[Homologues, Array]:
    """Close stretches among the columns that are left, in place or of `least` bases: islands,
    plasmids and mobile elements. Also the taken runs that are in the way of those in place."""
    excerpts = []
    for text, spans in zip(texts, (taken.source_spans, taken.target_spans), strict=True):
        free = without(all_bases(text), union(spans))
        if len(free := free[free[:, 1] - free[:, 0] >= min(least, ALWAYS_SEARCHED)]) == 0:
            return _NOTHING, _NONE
        excerpts.append(excerpt(text, free, np.ones(len(free), bool)))
    (first, ours), (second, theirs) = excerpts
    pair, found = compare(first, second, 0)

    def crossed_by(rows: Alignments) -> Array:
        sources, targets = first_columns(rows, first, second).T
        return _crossed(texts, taken, ours.at(sources), np.sign(targets) * theirs.at(abs(targets)))

    rows = split_at_gaps(found.all_rows(), LONG_INDEL)[0]
    counts = count_columns(rows)
    if len(rows := rows.take(counts.mismatches + counts.gaps <= _YOUNG * counts.matches)) == 0:
        return _NOTHING, _NONE
    ranks = np.argsort(np.lexsort((-pair.worth(rows), crossed_by(rows)[:, 0] < 0)))
    rows = one_to_one(pair, rows, ranks, np.zeros_like(ranks))
    matches, crossed = count_columns(rows).matches, crossed_by(rows)
    kept = paying(rows, matches, least) | ((crossed[:, 0] >= 0) & (2 * matches >= ALWAYS_SEARCHED))
    return _in_columns(pair, rows.take(kept), ours, theirs), concatenated_ranges(*crossed[kept].T)


def homologues_of(
    sides: tuple[Profile, Profile], compare: Compare, in_place: bool
) -> tuple[Homologues, float]:
    """Also the length below which a stretch may be a mobile element."""
    inherited, least = _inherited(sides, compare)
    if in_place:
        return inherited, least
    acquired, crossed = _acquired([side.text for side in sides], inherited.runs, least, compare)
    runs = Mapping(*map(np.append, inherited.runs.arrays, acquired.runs.arrays))
    order = np.argsort(runs.sources)
    order = order[~np.isin(order, crossed)]
    is_first, holds, gaps = map(np.append, inherited[1:], acquired[1:])
    return Homologues(runs.take(order), is_first[order], holds[order], gaps), least
