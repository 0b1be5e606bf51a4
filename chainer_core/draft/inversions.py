"""Inversions that the draft's own contigs prove, and the order of the contigs that follows."""

from dataclasses import replace

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.draft.loci import heaviest
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array, concatenated_ranges
from chainer_core.runtime.radix import order_by

_LONGEST_GAP = 10_000  # Between the two sides of a breakpoint, in the reference.
_LONGEST_OVERLAP = 100  # Of the two sides. With more, a contig's end is in an inverted repeat.


def _turns(spans: Fragments, places: Fragments, reference: Genome) -> tuple[Array, Array, Array]:
    """Each step from a contig's place to another of its loci, on the record's other strand.

    Returns the end that it leads to (2c or 2c + 1 for contig c), the two text positions that it
    joins, and whether both loci lie to the left of those. The heaviest locus comes first.
    """
    spans = spans.take(order_by((spans.weights.max(initial=0) - spans.weights).astype(np.int64)))
    places = places.take(spans.records[:, QUERY])
    rows = np.flatnonzero(
        (spans.records[:, REFERENCE] == places.records[:, REFERENCE])
        & (spans.reverse[:, QUERY] != places.reverse[:, QUERY])
    )
    spans, places = spans.take(rows), places.take(rows)
    later = spans.starts[:, QUERY] > places.starts[:, QUERY]
    left = later != places.reverse[:, QUERY]
    joined = [np.where(left, s.ends[:, REFERENCE], s.starts[:, REFERENCE]) for s in (spans, places)]
    records = spans.records[:, [REFERENCE]]
    positions = np.column_stack(joined) % reference.lengths[records] + reference.offsets[records]
    return 2 * spans.records[:, QUERY] + later, np.sort(positions, axis=1), left


def find_inversions(spans: Fragments, places: Fragments, reference: Genome) -> Array:
    """The text intervals whose two breakpoints are crossed by two contigs, the shortest first.

    `spans` are loci of placed contigs, and `places` has each contig's best. One contig that turns
    may be misjoined. Two that turn at the same two points, from opposite sides, hardly are.
    """
    ends, positions, left = _turns(spans, places, reference)
    lefts, rights = np.flatnonzero(left), np.flatnonzero(~left)
    rights = rights[order_by(positions[rights, 0])]
    low, high = (
        np.searchsorted(positions[rights, 0], positions[lefts, 0] + step)
        for step in (-_LONGEST_OVERLAP, _LONGEST_GAP)
    )
    pairs = np.column_stack([np.repeat(lefts, high - low), rights[concatenated_ranges(low, high)]])
    sides, contigs = positions[pairs], ends[pairs] // 2
    gaps = sides[:, 1] - sides[:, 0]
    records = np.searchsorted(reference.offsets, sides[:, :, 0], "right")
    agree = np.all((gaps >= -_LONGEST_OVERLAP) & (gaps < _LONGEST_GAP), axis=1)
    pairs = pairs[agree & (contigs[:, 0] != contigs[:, 1]) & (records[:, 0] == records[:, 1])]
    for side in range(2):  # A contig's end proves one inversion at most.
        pairs = pairs[heaviest(ends[pairs[:, side]], -pairs.sum(axis=1))]
    inversions = positions[pairs].sum(axis=1) // 2
    return inversions[order_by(inversions[:, 1] - inversions[:, 0])]


def inverted(places: Fragments, inversions: Array, reference: Genome) -> Fragments:
    """The places as they would lie in a reference that had the inversions."""
    starts, ends, reverse = places.starts.copy(), places.ends.copy(), places.reverse.copy()
    records = places.records[:, REFERENCE]
    origins, turns = 2 * reference.offsets[records], 2 * np.maximum(reference.lengths[records], 1)
    for low, high in inversions:
        twice_middles = origins + (starts[:, REFERENCE] + ends[:, REFERENCE]) % turns
        rows = np.flatnonzero((2 * low < twice_middles) & (twice_middles < 2 * high))
        shifts = low + high - twice_middles[rows]
        starts[rows, REFERENCE] += shifts
        ends[rows, REFERENCE] += shifts
        reverse[rows, QUERY] ^= True
    return replace(places, starts=starts, ends=ends, reverse=reverse)
