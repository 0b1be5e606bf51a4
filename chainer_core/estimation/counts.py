"""Count statistics: the matches and chains that chance gives between unrelated genomes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chainer_core.genome.outline import Described
from chainer_core.runtime.arrays import Array

THESIS_IDENTITY = 0.8  # Of homologous regions, in the thesis's section 6.6.
_PRIOR_BASES = 25  # Of each letter, so that a tiny genome's composition is not taken at its word.
_MOST_AGREEMENT = 0.6  # A genome of one letter would otherwise ask for matches of any length.


def frequencies(genome: Described) -> Array:
    """The shares of A, C, G and T on both strands together."""
    counts = genome.composition + genome.composition[::-1] + 2 * _PRIOR_BASES
    return counts / counts.sum()


def log_agreement(genomes: Sequence[Described]) -> float:
    """The logarithm of `agreement`, which for hundreds of genomes is too small for a float."""
    in_all = np.log([frequencies(genome) for genome in genomes]).sum(axis=0)
    return min(float(np.logaddexp.reduce(in_all)), math.log(_MOST_AGREEMENT) * (len(genomes) - 1))


def agreement(genomes: Sequence[Described]) -> float:
    """The chance that one random base from each genome is the same in all."""
    return math.exp(log_agreement(genomes))


def log_size(genome: Described) -> float:
    """The logarithm of the number of bases that can match."""
    return math.log(max(int(genome.composition.sum()), 2))


def log_volume(genomes: Sequence[Described]) -> float:
    """The logarithm of the number of ways to pick one base from each genome."""
    return sum(map(log_size, genomes))


def length_for(log_trials: float, agree: float) -> int:
    """The shortest length at which fewer than one of so many trials matches by chance."""
    return max(1, math.floor(log_trials / -math.log(agree)) + 1)


def chance_length(genomes: Sequence[Described]) -> int:
    """The shortest length at which chance gives less than one maximal match of all the genomes."""
    log_agree = log_agreement(genomes)
    log_trials = log_volume(genomes) + math.log1p(-math.exp(log_agree))
    return max(1, math.floor(log_trials / -log_agree) + 1)


def thesis_gap(genomes: Sequence[Described], min_length: int) -> int:
    """The side of the largest box without a match that the thesis expects within homology."""
    match_chance = THESIS_IDENTITY ** min(min_length, 100)  # Past that, the box is any genome.
    return round((log_volume(genomes) / -math.log1p(-match_chance)) ** (1 / len(genomes)))


class ChanceChains(NamedTuple):
    """Chance gives about exp(log_count - decay * s) chains that score s or more."""

    log_count: float
    decay: float

    def score_for(self, evalue: float) -> float:
        return max(0.0, (self.log_count - math.log(evalue)) / self.decay)


def chance_chains(
    genomes: Sequence[Described], min_length: int, weight_factor: float, max_gap: int
) -> ChanceChains:
    """The tail of the scores of local chains with L1 gap costs, on all strands.

    Let M(x) sum exp(x * weight) over the matches expected at one point, and G(x) sum
    exp(-x * cost) over the gaps allowed. All chains from that point then sum to M / (1 - M G),
    whose pole is the decay, and whose residue there gives the count.
    """
    log_agree, count = log_agreement(genomes), len(genomes)
    log_differ, weight = math.log1p(-math.exp(log_agree)), max(weight_factor, 1e-6)

    def log_matches(x: float) -> float:
        each = log_agree + x * weight
        return 2 * log_differ + min_length * each - math.log(-math.expm1(each))

    def log_link(x: float) -> float:
        return log_matches(x) + count * math.log(math.expm1(-x * (max_gap + 1)) / math.expm1(-x))

    # Just below the pole of M itself, which is the decay for single matches. Where gaps are so
    # cheap that chance chains never end, there is no root, and that decay is all that can be said.
    pole = -log_agree / weight * (1 - 1e-9)
    trials = np.linspace(pole / 256, pole, 256).tolist()
    low = next((x for x in reversed(trials) if log_link(x) < 0), pole)
    log_points = log_volume(genomes) + (count - 1) * math.log(2)
    if low == pole:
        return ChanceChains(log_points + log_differ, pole)
    high = low + pole / 256
    for _ in range(50):
        middle = min((low + high) / 2, pole)
        low, high = (middle, high) if log_link(middle) < 0 else (low, middle)
    step = (pole - low) * 1e-3
    slope = (log_link(low) - log_link(low - step)) / step
    return ChanceChains(log_points + log_matches(low) - math.log(low * slope), low)
