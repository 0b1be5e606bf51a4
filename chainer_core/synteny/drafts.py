"""Linking a draft's contigs across the breaks that would cut the blocks of all other genomes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.fragments.adjacency import FREE, collinear, neighbours_in
from chainer_core.fragments.fragments import ABSENT, Fragments
from chainer_core.genome.genome import Records
from chainer_core.genome.intervals import count_within, covered, overlaps, union, union_by_label
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.synteny.pair import Synteny

Rows = TypeVar("Rows", bound=Fragments)

_COMMON = 0.25  # Of the genomes. Where so many have a break, it cuts a block.


@dataclass(frozen=True, eq=False)
class Linked:
    """A genome's records in runs. Each array has an entry for each record."""

    runs: Records
    lengths: Array
    members: Array  # Its run,
    starts: Array  # where it begins there,
    turned: Array  # and whether it is reversed.

    def onto_runs(self, rows: Rows) -> Rows:
        """A pair's rows, with the query's side in the coordinates of the runs."""
        own, spans = rows.records[:, QUERY], np.stack([rows.starts, rows.ends])
        ahead = spans[:, :, QUERY]
        spans[:, :, QUERY] = self.starts[own] + np.where(
            self.turned[own], self.lengths[own] - ahead[::-1], ahead
        )
        records, reverse = rows.records.copy(), rows.reverse.copy()
        records[:, QUERY], reverse[:, QUERY] = (
            self.members[own],
            reverse[:, QUERY] ^ self.turned[own],
        )
        return replace(rows, records=records, starts=spans[0], ends=spans[1], reverse=reverse)

    def shorten(self, rows: Fragments, genome: int) -> None:
        """Put in place of each segment of a run its longest piece in one record."""
        present = np.flatnonzero(rows.records[:, genome] != ABSENT)
        spans = rows.intervals(genome, self.runs)[present]
        firsts = self.runs.offsets[self.members] + self.starts
        order = np.argsort(firsts, kind="stable")
        which, found, bases = overlaps(
            spans, np.column_stack([firsts, firsts + self.lengths])[order]
        )
        best = np.lexsort((-bases, which))
        best = best[np.diff(which[best], prepend=-1) > 0]
        own, present = order[found[best]], present[which[best]]
        ahead = (spans[which[best]].T - firsts[own]).clip(0, self.lengths[own])
        pieces = np.where(self.turned[own], self.lengths[own] - ahead[::-1], ahead)
        rows.starts[present, genome], rows.ends[present, genome] = pieces
        rows.records[present, genome] = own
        rows.reverse[present, genome] ^= self.turned[own]


def _linked(genome: Records, links: Array) -> Linked:
    """`links` are pairs of ends: 2r is the start of record r, and 2r + 1 its end."""
    count = len(genome.lengths)
    partners = dict(np.concatenate([links, links[:, ::-1]]).tolist())
    members, turned = np.full(count, -1, np.int32), np.zeros(count, bool)
    runs: list[list[int]] = []
    rings = []
    for entry in sorted(range(2 * count), key=partners.__contains__):  # Rings are left to the last.
        if members[entry // 2] < 0:
            runs.append([])
            rings.append(entry in partners or bool(genome.circular[entry // 2]))
        while entry != FREE and members[entry // 2] < 0:
            members[entry // 2], turned[entry // 2] = len(runs) - 1, entry % 2
            runs[-1].append(entry // 2)
            entry = partners.get(entry ^ 1, FREE)
    order, borders = np.concatenate(runs), offsets_of([len(run) for run in runs])
    totals, starts = offsets_of(genome.lengths[order]), np.empty(count, np.int64)
    starts[order] = totals[:-1] - totals[borders[members[order]]]
    names = (genome.record_names[run[0]] + f"+{len(run) - 1}" * (len(run) > 1) for run in runs)
    records = Records(genome.name, tuple(names), np.diff(totals[borders]), np.array(rings))
    return Linked(records, genome.lengths, members, starts, turned)


def _breaks(pair: Synteny, genome: Records) -> Array:
    """Whether each marker and the one before it are the facing ends of two linear records."""
    markers = pair.markers
    is_free = neighbours_in(markers, QUERY, genome.circular) == FREE
    is_break = np.zeros(len(markers), bool)
    is_break[1:] = is_free[1:-1:2] & is_free[2::2] & (np.diff(markers.records[:, QUERY]) != 0)
    return is_break & (np.diff(markers.records[:, REFERENCE], prepend=-1) == 0) & ~pair.lacks


def link_drafts(
    genomes: Sequence[Records], pairs: Sequence[Synteny], reach: int
) -> list[Linked | None]:
    """For each genome but the first, its runs, if any of its records are linked.

    A break stays where it is common, or within `reach` of another genome's rearrangement. So a link
    lies within a block, and is never evidence for an order of blocks.
    """
    breaks, gaps, cuts = [], [], []
    for pair, genome in zip(pairs, genomes[1:], strict=True):
        spans, is_break = pair.markers.intervals(REFERENCE, genomes[0]), _breaks(pair, genome)
        breaks.append(rows := np.flatnonzero(is_break))
        gaps.append(np.column_stack([spans[rows - 1, 1] - reach, spans[rows, 0] + reach]).clip(0))
        begins = ~collinear(pair.markers) & ~is_break
        cuts += [spans[begins, 0], spans[np.roll(begins, -1), 1]]
    owners = np.repeat(np.arange(len(pairs)), [len(own) for own in gaps])
    if len(owners) == 0:
        return [None] * len(pairs)
    common = covered(
        union_by_label(np.concatenate(gaps), owners)[0], math.ceil(_COMMON * len(pairs))
    )
    kept = union(np.concatenate([common, np.concatenate(cuts)[:, None] + (0, 1)]))
    found: list[Linked | None] = []
    for pair, genome, rows, own in zip(pairs, genomes[1:], breaks, gaps, strict=True):
        sides = rows[count_within(kept, own) == 0, None] + (-1, 0)
        ends = 2 * pair.markers.records[sides, QUERY] + (
            pair.markers.reverse[sides, QUERY] ^ (1, 0)
        )
        found.append(_linked(genome, ends) if len(ends) else None)
    return found
