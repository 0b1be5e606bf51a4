"""Counting, cutting and crossing alignments."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from chainer_core.aligner.ruler import GAPS, PAIRS, SKIPPED, STEP, amount, sought
from chainer_core.aligner.steps import (
    OP_BITS,
    OP_MASK,
    gather,
)
from chainer_core.alignment.alignments import Alignments
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.extension import NO_LIMIT
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.spilling import spilled


class Counts(NamedTuple):
    """Each row's columns of each kind, and its number of gaps: (n,) int64 arrays."""

    matches: Array
    mismatches: Array
    inserted: Array
    deleted: Array
    gaps: Array


def count_columns(alignments: Alignments) -> Counts:
    reference, query, pairs, matches, gaps = np.diff(alignments.ruler.borders, axis=0).T
    return Counts(matches, pairs - matches, query - pairs, reference - pairs, gaps)


def _ends_of(alignments: Alignments, pairs: Array) -> tuple[Array, Array]:
    return sought(alignments.ruler, PAIRS, pairs[0]), sought(alignments.ruler, PAIRS, pairs[1] - 1)


def _intervals(alignments: Alignments, rows: Array, first: Array, last: Array) -> Array:
    low, high = (
        each - alignments.ruler.borders[rows, :2] for each in (first[:2].T, last[:2].T + 1)
    )
    start, end = alignments.starts[rows], alignments.ends[rows]
    return np.where(alignments.reverse[rows], (end - high, end - low), (start + low, start + high))


def intervals_of(alignments: Alignments, rows: Array, pairs: Array) -> Array:
    """Starts and ends, (2, n, 2), of the pieces from pair pairs[0] to before pairs[1]."""
    return _intervals(alignments, rows, *_ends_of(alignments, pairs))


def take_pairs(alignments: Alignments, rows: Array, pairs: Array) -> Alignments:
    """The piece of rows[i] from pair pairs[0, i] to before pairs[1, i], of which none is empty.

    A piece weighs what its share of the row's pairs does.
    """
    ruler, (first, last) = alignments.ruler, _ends_of(alignments, pairs)
    offsets = offsets_of(last[STEP] + 1 - first[STEP])
    steps = spilled(offsets[-1], np.int64)
    gather(ruler.steps, first[STEP], np.diff(offsets), steps, offsets)
    steps[offsets[1:] - 1] = (last[SKIPPED] + 1) << OP_BITS | steps[offsets[1:] - 1] & OP_MASK
    steps[offsets[:-1]] -= first[SKIPPED] << OP_BITS
    starts, ends = np.ascontiguousarray(_intervals(alignments, rows, first, last))
    share = (pairs[1] - pairs[0]) / np.diff(ruler.borders[:, PAIRS])[rows]
    kept = {name: getattr(alignments, name)[rows] for name in ("records", "reverse", "primary")}
    return replace(
        alignments,
        starts=starts,
        ends=ends,
        weights=alignments.weights[rows] * share,
        quality=alignments.quality[rows],
        offsets=offsets,
        steps=steps,
        **kept,
    )


def _numbers(alignments: Alignments, rows: Array, genome: int, at: Array) -> Array:
    """The ruler's count of a genome's bases at coordinates, which are clipped to their rows."""
    start, end = alignments.starts[rows, genome], alignments.ends[rows, genome]
    at = np.clip(at, start, end)
    inside = np.where(alignments.reverse[rows, genome], end - at, at - start)
    return alignments.ruler.borders[rows, genome] + inside


def cut(
    alignments: Alignments, rows: Array, genome: int, starts: Array, ends: Array
) -> tuple[Alignments, Array]:
    """The part of rows[i] within starts[i]:ends[i] of the REFERENCE or the QUERY.

    Gaps at a part's ends fall away, and so do parts with no pair. Returns each part's i as well.
    """
    ruler = alignments.ruler
    numbers = (_numbers(alignments, rows, genome, at) for at in (starts, ends))
    pairs = np.sort([sought(ruler, genome, each)[PAIRS] for each in numbers], axis=0)
    kept = np.flatnonzero((pairs[0] < pairs[1]) & (starts < ends))
    return take_pairs(alignments, rows[kept], pairs[:, kept]), kept


def map_across(alignments: Alignments, rows: Array, genome: int, coordinates: Array) -> Array:
    """Where borders between bases of the REFERENCE or the QUERY lie in the other genome.

    A border outside its row maps to the row's nearer end. Where the other genome has extra bases
    at the border, it maps to their far side, as the CIGAR runs.
    """
    ruler, other = alignments.ruler, 1 - genome
    numbers = _numbers(alignments, rows, genome, coordinates)
    inside = sought(ruler, genome, numbers)[other] - ruler.borders[rows, other]
    starts, ends = alignments.starts[rows, other], alignments.ends[rows, other]
    return np.where(alignments.reverse[rows, other], ends - inside, starts + inside)


@kernel
def _long_gaps(steps: Array, in_one: int, in_both: int, out: Array) -> int:
    """Count the long gaps. As far as `out` has room, note how many pairs precede each."""
    count = pairs = before = 0
    for step in steps:
        pairs, length = pairs + amount(step, PAIRS), amount(step, GAPS) * (step >> OP_BITS)
        if length >= in_one or min(length, before) >= in_both:
            if count < len(out):
                out[count] = pairs
            count += 1
        before = length
    return count


def _between_gaps(alignments: Alignments, in_one: int, in_both: int) -> tuple[Array, Array]:
    """The rows and the (2, n) pair ranges of the pieces."""
    ruler = alignments.ruler
    gaps = np.empty(len(ruler.marks), np.int64)
    while (count := _long_gaps(ruler.steps, max(in_one, 1), in_both, gaps)) > len(gaps):
        gaps = np.empty(count, np.int64)
    borders = np.sort(np.concatenate([ruler.borders[:, PAIRS], gaps[:count]]))
    pairs = np.stack([borders[:-1], borders[1:]])[:, borders[:-1] < borders[1:]]
    return np.searchsorted(ruler.borders[:, PAIRS], pairs[0], side="right") - 1, pairs


def split_at_gaps(
    alignments: Alignments, in_one: int, in_both: int = NO_LIMIT
) -> tuple[Alignments, Array]:
    """The pieces between gaps so long in one genome or in both, in order, and the row of each."""
    rows, pairs = _between_gaps(alignments, in_one, in_both)
    return alignments if len(rows) == len(alignments) else take_pairs(alignments, rows, pairs), rows


def spans_between_gaps(alignments: Alignments, in_one: int) -> tuple[Fragments, Array]:
    """`split_at_gaps` without the steps. A piece weighs its pairs."""
    rows, pairs = _between_gaps(alignments, in_one, NO_LIMIT)
    starts, ends = intervals_of(alignments, rows, pairs)
    weights = (pairs[1] - pairs[0]).astype(np.float64)
    return Fragments(
        alignments.records[rows], starts, ends, alignments.reverse[rows], weights
    ), rows
