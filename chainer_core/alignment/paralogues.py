"""Telling orthologous sequence from a distant relative that lies in its place.

A *run* is a part of an alignment between long gaps. Divergence within a run is borne out by its
flanks, and divergence at its ends by nothing.
"""

import numpy as np

from chainer_core.aligner.align import LONG_INDEL
from chainer_core.aligner.ruler import GAPS, PAIRS, amount
from chainer_core.aligner.steps import MATCH, OP_BITS, OP_MASK
from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.cigar import count_columns, intervals_of, split_at_gaps, take_pairs
from chainer_core.alignment.joining import NEVER, joined
from chainer_core.alignment.pieces import Pair
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import helper, kernel

# Haplotypes that are otherwise alike have stretches at 10%, and paralogues begin at about 20%.
_TOLERATED = 0.15
_UNEVEN = 0.03  # Mismatches that a moved stretch may have beyond three times the pair's.
_TYPICAL_BASES = 20_000  # A run of this length has as much say on its divergence as the pair has.
# In errors beyond those tolerated: a paralogue is so poor, and never for a stretch so good.
_POOR, _SOLID = 4, 10
_LEAST_MATCHES = 20  # What a run must be worth, which chance seldom is.


def tolerance(divergence: Array | float) -> Array:
    """The share of errors at which an orthologue and a paralogue are equally likely."""
    return np.minimum(_TOLERATED + 2 * divergence, 1)


@helper
def _lead(steps: Array, rate: float, solid: float, poor: float) -> int:
    """The pairs before the step that completes a solid stretch, or 0 if none of them is poor."""
    score = low = 0.0
    pairs = 0
    for step in steps:
        errors = amount(step, GAPS) + amount(step, PAIRS) * (step & OP_MASK != MATCH)
        score += rate * (step >> OP_BITS) * (step & OP_MASK == MATCH) - (1 - rate) * errors
        low = min(low, score)
        if score - low >= solid:
            return pairs if low <= -poor else 0
        pairs += amount(step, PAIRS)
    return pairs


@kernel
def _trim(runs: tuple[Array, Array], rates: Array, solid: Array, poor: float, pairs: Array) -> None:
    for row in range(len(rates)):
        steps = runs[1][runs[0][row] : runs[0][row + 1]]
        pairs[0, row] += _lead(steps, rates[row], solid[row], poor)
        pairs[1, row] -= _lead(steps[::-1], rates[row], solid[row], poor)


def _trimmed(runs: Alignments, rates: Array, solid: Array, poor: float) -> Array:
    pairs = np.stack([runs.ruler.borders[:-1, PAIRS], runs.ruler.borders[1:, PAIRS]])
    _trim((runs.offsets, runs.steps), rates, solid, float(poor), pairs)
    return pairs


def sure_pairs(rows: Alignments, divergence: float) -> Array:
    """(2, n) pair ranges, some empty: each row without the ends that chance may have added."""
    rates = np.full(len(rows), tolerance(divergence))
    return _trimmed(rows, rates, _LEAST_MATCHES * rates, 0)


def is_too_diverged(rows: Alignments, divergence: float) -> Array:
    """Whether each row differs more than an orthologue does that has no flanks to bear it out."""
    counts = count_columns(rows)
    return counts.mismatches > (_UNEVEN + 3 * divergence) * (counts.matches + counts.mismatches)


def without_paralogues(pair: Pair, rows: Alignments) -> Alignments:
    """Trim each run's poor ends, which become part of the gap beside them."""
    runs, owners = split_at_gaps(rows, LONG_INDEL)
    counts = count_columns(runs)
    errors = counts.mismatches + counts.gaps
    rates = tolerance(
        (errors + pair.divergence * _TYPICAL_BASES) / (counts.matches + errors + _TYPICAL_BASES)
    )
    totals, least = rates * counts.matches - (1 - rates) * errors, _LEAST_MATCHES * rates
    pairs = _trimmed(runs, rates, np.clip(totals / 2, least, _SOLID), _POOR)
    kept = np.flatnonzero(pairs[0] < pairs[1])
    pairs, follows = pairs[:, kept], np.diff(owners[kept], prepend=-1) == 0
    # Beside other bases in both genomes, a few mismatches are chance's too.
    starts, ends = intervals_of(runs, kept, pairs)
    gaps = np.maximum(starts - np.roll(ends, 1, axis=0), np.roll(starts, 1, axis=0) - ends)
    replaced, sure = follows & (gaps.min(axis=1) > 0), _trimmed(runs, rates, least, 0)
    sure = np.where([replaced, np.roll(replaced, -1)], sure[:, kept].clip(*pairs), pairs)
    pairs = np.where(sure[0] < sure[1], sure, pairs)
    return joined(pair, take_pairs(runs, kept, pairs), follows, NEVER)
