"""Loci: the chains of a batch's matches that are worth a spliced alignment.

Matches are dealt into regions, each of one cDNA, strand and record, and all regions are chained in
one sweep. Introns are free, so a chain may begin in one tandem copy of a gene and end in the next.
Such a chain jumps over the rest of the first copy and then the start of the second. Its region is
cut between the two, and chained again. A region that is not cut gives up its best chains, and what
they leave is chained again too.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from chainer_core.chaining.chain import chain
from chainer_core.chaining.chains import Chains
from chainer_core.fragments.fragments import Fragments
from chainer_core.fragments.matches import Matches
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import count_within, kept_apart, union
from chainer_core.runtime.arrays import Array, offsets_of, take_groups
from chainer_core.runtime.jit import helper, kernel
from chainer_core.runtime.radix import order_by
from chainer_core.settings.chain import ChainSettings
from chainer_core.settings.declare import LARGEST

REFERENCE, QUERY, LENGTH = range(3)  # The columns of an anchor.

_INTRON_RATE = 2.0**-16  # Too little to lose an exon, and enough to prefer the nearer of two.

# Matches cover only part of what aligns. A locus is tried if they cover this share of what must
# align, and this share of the cDNA's best chain for each unit of min_coverage.
_OF_REQUIRED = 1 / 8
_OF_BEST = 0.4
_WHOLE = 0.9  # Of its region's best. A lighter chain may have lost matches to that one, and waits.


@dataclass(frozen=True, eq=False)
class Loci:
    """Locus i has the exact matches anchors[offsets[i]:offsets[i + 1]], ascending in both texts.

    An anchor is a text position in the genome, a coordinate in the cDNA or, where `reverse` is
    set, in its reverse complement, and a length. Loci are in the order of their cDNAs.
    """

    cdnas: Array  # (n,) int64
    reverse: Array  # (n,) bool
    offsets: Array  # (n + 1,) int64
    anchors: Array  # (m, 3) int64

    def __len__(self) -> int:
        return len(self.cdnas)

    def take(self, chosen: Array) -> "Loci":
        anchors = take_groups(self.offsets, self.anchors, chosen)
        return Loci(self.cdnas[chosen], self.reverse[chosen], *anchors)

    @property
    def weights(self) -> Array:
        """The bases in each locus's anchors."""
        return np.diff(offsets_of(self.anchors[:, LENGTH])[self.offsets])

    @property
    def ranks(self) -> Array:
        """0 for each cDNA's first locus, 1 for its second and so on."""
        return np.arange(len(self)) - np.searchsorted(self.cdnas, self.cdnas)

    def cut_at_jumps(self, longest: int) -> "Loci":
        """Part the loci wherever the genome has over `longest` more bases than the cDNA.

        Each cDNA's heaviest part comes first.
        """
        jumps = np.diff(self.anchors[:, REFERENCE] - self.anchors[:, QUERY])
        offsets = np.union1d(self.offsets, np.flatnonzero(jumps > longest) + 1)
        wholes = np.searchsorted(self.offsets, offsets[:-1], side="right") - 1
        parts = Loci(self.cdnas[wholes], self.reverse[wholes], offsets, self.anchors)
        return parts.take(np.lexsort((-parts.weights, parts.cdnas)))


class _Cutting(NamedTuple):
    anchors: Array  # By region, and then along the genome.
    opens: Array  # Which of them begin a region.
    seen: Array  # Scratch: a flag for each base of a cDNA, all clear.
    before: Array  # Scratch: a number for each anchor.


@helper
def _newly_seen(anchor: Array, low: int, high: int, seen: Array) -> int:
    """Flag the anchor's cDNA bases in low..high, and count those that were clear."""
    count = 0
    for at in range(max(low, anchor[QUERY]), min(high, anchor[QUERY] + anchor[LENGTH])):
        count += not seen[at]
        seen[at] = True
    return count


@helper
def _cut_jump(state: _Cutting, left: int, right: int, need_start: int, need_rest: int) -> None:
    """Open a region between two chained anchors, if what they jump over is two copies' halves.

    The cut is where the anchors fall back furthest along the cDNA.
    """
    anchors, seen = state.anchors, state.seen
    split, rest, start, best, cut = anchors[right, QUERY], 0, 0, 0, -1
    for row in range(left + 1, right):
        state.before[row] = rest
        rest += _newly_seen(anchors[row], split, len(seen), seen)
    state.before[right] = rest
    for row in range(right, left, -1):
        start += _newly_seen(anchors[row], 0, split, seen)
        fall = anchors[row - 1, QUERY] + anchors[row - 1, LENGTH] - anchors[row, QUERY]
        if start >= need_start and state.before[row] >= need_rest and fall > best:
            best, cut = fall, row
    for row in range(left + 1, right):
        for at in range(anchors[row, QUERY], anchors[row, QUERY] + anchors[row, LENGTH]):
            seen[at] = False
    if cut >= 0:
        state.opens[cut] = True


@kernel
def _cut_stitches(
    state: _Cutting, offsets: Array, members: Array, totals: Array, slack: int
) -> None:
    """Cut the region of each chain that joins two copies. `totals` sums the anchors' lengths."""
    for number in range(len(offsets) - 1):
        rows, weight, passed = members[offsets[number] : offsets[number + 1]], 0, 0
        for row in rows:
            weight += state.anchors[row, LENGTH]
        for i in range(len(rows) - 1):
            left, right = rows[i], rows[i + 1]
            passed += state.anchors[left, LENGTH]
            jump = state.anchors[right, REFERENCE] - state.anchors[left, REFERENCE]
            jump -= state.anchors[right, QUERY] - state.anchors[left, QUERY]
            if 2 * min(jump, totals[right] - totals[left + 1]) >= weight:
                _cut_jump(state, left, right, passed // 2 - slack, (weight - passed) // 2 - slack)


def _chained(anchors: Array, regions: Array, max_intron: int) -> Chains:
    """The chains of these anchors, with a region as the second record of each."""
    records = np.zeros((len(anchors), 2), np.int32)
    records[:, 1] = regions
    starts, lengths = np.ascontiguousarray(anchors[:, :LENGTH]), anchors[:, LENGTH]
    forward = np.zeros(starts.shape, bool)
    fragments = Fragments(
        records, starts, starts + lengths[:, None], forward, lengths.astype(float)
    )
    settings = ChainSettings(
        gap_cost="linear",
        rates=(_INTRON_RATE, 0.0),
        max_gap=(max_intron, LARGEST),
        overlap=True,
    )
    return chain(fragments, settings)


def _regions(
    matches: Matches, genome: Genome, cdnas: Genome, max_intron: int
) -> tuple[Array, Array, Array]:
    """The anchors in order, twice the cDNA plus the strand of each, and which begin a region."""
    owners, starts = cdnas.locate(matches.positions[:, 1])
    reverse = matches.reverse[:, 1]
    starts = np.where(reverse, cdnas.lengths[owners] - starts - matches.lengths, starts)
    keys = 2 * owners.astype(np.int64) + reverse
    order = order_by(keys)  # Stable, and the matches are in the order of the genome.
    anchors = np.stack([matches.positions[:, 0], starts, matches.lengths], axis=1)[order]
    keys, records = keys[order], genome.locate(anchors[:, REFERENCE])[0]
    opens = np.ones(len(keys), bool)
    opens[1:] = np.diff(anchors[:, REFERENCE]) > max_intron + cdnas.lengths[keys[1:] // 2]
    opens[1:] |= (np.diff(keys) != 0) | (np.diff(records) != 0)
    return anchors, keys, opens


def _overlapping(anchors: Array, regions: Array, taken: Array) -> Array:
    """Which anchors share a base of the genome with a taken one of their region."""
    starts = anchors[:, REFERENCE]
    spans = kept_apart(np.column_stack([starts, starts + anchors[:, LENGTH]]), regions)
    return count_within(union(spans[taken]), spans) > 0


def find_loci(
    matches: Matches,
    genome: Genome,
    cdnas: Genome,
    bodies: Array,
    *,
    max_intron: int,
    min_length: int,
    min_coverage: float,
) -> Loci:
    """Each cDNA's loci, the heaviest chain first."""
    anchors, keys, opens = _regions(matches, genome, cdnas, max_intron)
    least = (bodies[:, 1] - bodies[:, 0]) * min_coverage * _OF_REQUIRED
    scratch = np.zeros(cdnas.lengths.max(initial=0), bool), np.empty(len(anchors), np.int64)
    state, totals = _Cutting(anchors, opens, *scratch), offsets_of(anchors[:, LENGTH])
    sizes, members, weights = [np.empty(0, np.int64)], [np.empty(0, np.int64)], [np.empty(0)]
    rows = np.arange(len(anchors))
    while True:
        regions = np.cumsum(opens)[rows]
        enough = np.bincount(regions, anchors[rows, LENGTH])[regions] >= least[keys[rows] // 2]
        rows, regions = rows[enough], regions[enough]
        if len(rows) == 0:
            break
        chains = _chained(anchors[rows], regions, max_intron)
        owners = keys[rows[chains.members[chains.offsets[:-1]]]] // 2
        np.maximum.at(least, owners, chains.weights * min_coverage * _OF_BEST)
        chains = chains.take(chains.weights >= least[owners])
        best = np.zeros(regions[-1] + 1)
        np.maximum.at(best, chains.records[:, 1], chains.weights)

        was_open = opens.copy()
        _cut_stitches(state, chains.offsets, rows[chains.members], totals, min_length)
        is_cut = np.isin(chains.records[:, 1], np.cumsum(was_open)[opens & ~was_open])
        chains = chains.take(~is_cut & (chains.weights >= _WHOLE * best[chains.records[:, 1]]))
        sizes.append(chains.sizes)
        members.append(rows[chains.members])
        weights.append(chains.weights)
        taken = np.bincount(chains.members, minlength=len(rows)) > 0
        rows = rows[(best[regions] > 0) & ~_overlapping(anchors[rows], regions, taken)]

    offsets, rows = offsets_of(np.concatenate(sizes)), np.concatenate(members)
    firsts = rows[offsets[:-1]]
    owners, reverse = np.divmod(keys[firsts], 2)
    order = np.lexsort((firsts, -np.concatenate(weights), owners))
    return Loci(owners, reverse == 1, offsets, anchors[rows]).take(order)
