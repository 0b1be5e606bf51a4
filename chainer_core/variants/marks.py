"""The stretches of the reference in which a genome's SNPs should not count as its descent."""

import math
from dataclasses import dataclass, field

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE, amount
from chainer_core.aligner.steps import MATCH, MISMATCH, OP_BITS, OP_MASK
from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.quality import is_certain
from chainer_core.alignment.segments import first_columns
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import holds, no_bases, union
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.spilling import spilled
from chainer_core.runtime.threads import slices
from chainer_core.variants.small import Variants

KINDS = ("repeat", "dense", "mask")

_COPIED = 50  # Bases around a SNP that equal another copy's: more than chance or an old paralogue.
_DOUBLINGS = 3  # Of the background rate, from which on SNPs are dense.
_HIGHEST_RATE = 0.5
_FALSE_ALARMS = 1e-4  # For each genome whose SNPs fall at random.
_SLICE = 1 << 20
_MEDIAN_GAP = 1.678  # Times the mean: the gap between random points that half of all bases lie in.


@dataclass(frozen=True, eq=False)
class Marks:
    """Sets of the reference's bases, one for each of KINDS."""

    repeat: Array
    dense: Array
    mask: Array = field(default_factory=no_bases)

    @property
    def sets(self) -> tuple[Array, Array, Array]:
        return self.repeat, self.dense, self.mask

    def bases(self) -> Array:
        return union(np.concatenate(self.sets))

    def flags(self, positions: Array) -> Array:
        """For each position, bit i is set if it has mark i."""
        flags = np.zeros(len(positions), np.uint8)
        for bit, bases in enumerate(self.sets):
            if len(bases):
                flags |= holds(bases, positions).view(np.uint8) << bit
        return flags


@kernel
def _exact_runs(offsets: Array, steps: Array, origins: Array, out: Array) -> int:
    """The query's intervals that match for at least _COPIED bases."""
    count = 0
    for row in range(len(origins)):
        position = origins[row, QUERY]
        for step in steps[offsets[row] : offsets[row + 1]]:
            length = step >> OP_BITS
            if step & OP_MASK == MATCH and length >= _COPIED:
                out[count, 0] = position if position > 0 else 1 - position - length
                out[count, 1] = out[count, 0] + length
                count += 1
            position += amount(step, QUERY)
    return count


@kernel
def _mismatches_in(offsets: Array, steps: Array, origins: Array, borders: Array, out: Array) -> int:
    """The reference's side of the mismatches whose query base lies in a set with these borders."""
    count = 0
    for row in range(len(origins)):
        start, position, passed = origins[row, REFERENCE], origins[row, QUERY], 0
        for step in steps[offsets[row] : offsets[row + 1]]:
            for i in range((step >> OP_BITS) * (step & OP_MASK == MISMATCH)):
                at = abs(position + i)
                if not (0 < passed < len(borders) and borders[passed - 1] <= at < borders[passed]):
                    passed = np.searchsorted(borders, at, side="right")
                if passed % 2:
                    out[count] = start + i
                    count += 1
            start += amount(step, REFERENCE)
            position += amount(step, QUERY)
    return count


def repeat_bases(rows: Alignments, others: Alignments, reference: Genome, query: Genome) -> Array:
    """The map's rows that fit another copy as well, and its mismatches that another copy spells.

    The second is what an assembler leaves where it collapses a repeat, and gene conversion too.
    """
    doubtful = rows.intervals(REFERENCE, reference)[~is_certain(rows)]
    runs = np.empty((len(others.steps), 2), np.int64)  # Only the part that is used is paged in.
    count = _exact_runs(others.offsets, others.steps, first_columns(others, reference, query), runs)
    if count == 0:
        return union(doubtful)
    copied, origins = union(runs[:count]), first_columns(rows, reference, query)
    found = np.empty(int(np.diff(copied).sum()), np.int64)
    count = _mismatches_in(rows.offsets, rows.steps, origins, copied.ravel(), found)
    return union(np.concatenate([doubtful, found[:count, None] + (0, 1)]))


@kernel
def _gaps(starts: Array, ends: Array, offsets: Array, records: Array, out: Array) -> int:
    """Fill (n, 2): each SNP or else, as -1, each record's end, and the bases compared up to it."""
    count = run = last = record = 0
    for i in range(len(starts)):
        run, last = run + starts[i] - last, ends[i]
        is_snp = ends[i] - starts[i] == 1 and offsets[i + 1] - offsets[i] == 1
        is_last = record < len(records) and records[record] < ends[i]
        while record < len(records) and records[record] < ends[i]:
            record += 1
        if is_snp or (is_last and (run or (count and out[count - 1, 0] >= 0))):
            out[count, 0], out[count, 1] = starts[i] if is_snp else -1, run + is_snp
            count, run = count + 1, 0
    return count


@kernel
def _segment(
    gaps: Array, rates: Array, opening: float, scratch: Array, firsts: Array, states: Array
) -> None:
    """Viterbi's path. For each row, the best path's last segment: its first row, and its state.

    State 0 is the background, and scores nothing. A gap in another state scores the log of its
    likelihood over the background's. The rows of scratch are each state's score and first row.
    """
    scores, begun, best = scratch[0], scratch[1], 0.0
    for row in range(len(gaps)):
        firsts[row], states[row] = row, 0
        is_open = row > 0 and gaps[row, 0] >= 0 and gaps[row - 1, 0] >= 0
        before = best
        for state in range(1, len(rates)):
            if not is_open:
                scores[state] = -np.inf
                continue
            if before - opening > scores[state]:
                scores[state], begun[state] = before - opening, row - 1
            scores[state] += state * math.log(2) - (rates[state] - rates[0]) * gaps[row, 1]
            if scores[state] > best:
                best, firsts[row], states[row] = scores[state], begun[state], state


@kernel
def _trace(gaps: Array, firsts: Array, states: Array, out: Array) -> int:
    count, row = 0, len(gaps) - 1
    while row > 0:
        if states[row] >= _DOUBLINGS:
            out[count, 0], out[count, 1] = gaps[firsts[row], 0], gaps[row, 0] + 1
            count += 1
        row = firsts[row] if states[row] else row - 1
    return count


def background_rate(gaps: Array) -> float:
    """SNPs for each base, from their gaps. Dense stretches hold too few bases to count."""
    tallies = [np.unique(gaps[a:b], return_counts=True) for a, b in slices(len(gaps), _SLICE)]
    lengths, counts = map(np.concatenate, zip(*tallies, strict=True))
    order = np.argsort(lengths)
    totals = np.cumsum((lengths * counts)[order])
    return _MEDIAN_GAP / max(int(lengths[order[totals.searchsorted(totals[-1] / 2)]]), 1)


def dense_bases(variants: Variants, reference: Genome) -> Array:
    """The stretches, from SNP to SNP, with at least eight times the genome's usual rate."""
    if variants.snps < 2:
        return no_bases()
    gaps = spilled((variants.snps + len(reference.lengths), 2), np.int64)
    separators = reference.offsets + reference.lengths
    gaps = gaps[: _gaps(variants.starts, variants.ends, variants.offsets, separators, gaps)]
    rate = background_rate(gaps[:, 1])
    rates = rate * 2.0 ** np.arange(math.floor(math.log2(_HIGHEST_RATE / rate)) + 1)
    if len(rates) <= _DOUBLINGS:
        return no_bases()
    opening = math.log(variants.snps * len(rates) / _FALSE_ALARMS)
    firsts, states = spilled(len(gaps), np.int64), spilled(len(gaps), np.uint8)
    _segment(gaps, rates, opening, np.zeros((2, len(rates))), firsts, states)
    out = np.empty((len(gaps), 2), np.int64)
    return union(out[: _trace(gaps, firsts, states, out)])
