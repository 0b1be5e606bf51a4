"""Choosing a comparison's parameters. docs/methods/estimation.md derives the rules."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

from chainer_core.errors import InputError
from chainer_core.estimation import counts
from chainer_core.estimation.divergence import Distance
from chainer_core.estimation.parameters import Parameters
from chainer_core.estimation.scores import (
    DEEPEST_DROP,
    UNITS_PER_NAT,
    Scores,
    log_odds_scores,
    significant_score,
    worth,
)
from chainer_core.fragments.matches import MAX_MATCHES
from chainer_core.genome.outline import Described
from chainer_core.settings.compare import CompareSettings, EstimateSettings
from chainer_core.settings.declare import LARGEST, for_each_genome

Value = TypeVar("Value")

EVALUE = 0.01  # Chains, and alignments, that unrelated genomes may give.
_FARTHEST = 0.3  # The divergence planned for when it is higher, or cannot be measured.
_UNEVENNESS = 1.5  # Matches come from the conserved parts, so the rest is more diverged.
_MATCH_SPACING = 200  # Bases between matches, so that a gene holds several.
_CHANCE_SPACING = 8  # Query bases for each chance match, at least: this bounds time and memory.
_MOST_CHANCE_MATCHES = MAX_MATCHES // 2  # The other half is left for homology.
_SLOW_MATCHES, _DENSEST = 20_000_000, 100  # Minutes of work, and for each base: all is noise.
_COPIES = 12  # Of a repeat, that are still worth chaining.
_FEWEST_COPIES = 3
_AFFORDABLE_REPEATS = 1_000_000  # Bases. With more, matches must be longer and rarer.
_LONGEST_SEED = 64
_GAP_RANGE = (500, 5000)  # From common indels, to where chains would leap over whole genes.
_LOCAL_EXCESS = 0.08  # Of divergence, in the worst stretches that chains still run through,
_GAP_EXCESS = 0.14  # and further, in the gaps of close genomes' chains.
_MOST_TRANSITIONS = 0.55  # In such stretches, where many bases have changed twice.
_USUAL_TRANSITIONS = 0.5
_CLOSE, _SCORE_STEP = 0.1, 0.03  # Below this divergence, scores move in steps of it.
_LEAST_WEIGHT = 4.0
_BLOCK_WEIGHT = 10.0
_BLOCK_BASES = 500  # Of typical homology, in the smallest block.
_LEAST_WORTH = (
    0.2  # Of an aligned base, in matching bases. Alignments keep to the better stretches.
)


class _Choices:
    """Values and reasons, as they are decided. What the user set wins."""

    def __init__(self, settings: EstimateSettings) -> None:
        self.settings = settings
        self.values: dict[str, Any] = {}
        self.reasons: dict[str, str] = {}

    def choose(self, name: str, value: Value, why: str) -> Value:
        if (given := getattr(self.settings, name, None)) is not None:
            value, why = given, "Set by the user."
        self.values[name], self.reasons[name] = value, why
        return value


class _Homology(NamedTuple):
    """The mean lengths of the matches in homologous sequence, and of the gaps between them."""

    match: float
    gap: float


def _planned(divergence: float | None) -> float:
    measured = _FARTHEST if divergence is None else divergence
    return min(max(measured * _UNEVENNESS, 1e-3), _FARTHEST)


def _homology(divergence: float, min_length: int) -> _Homology:
    match = min_length + (1 - divergence) / divergence
    spacing = 1 / max(divergence * (1 - divergence) ** min_length, 1e-9)
    return _Homology(match, min(max(spacing - match, 1), _GAP_RANGE[1]))


def _burden(pair: Sequence[Described], distance: Distance) -> float:
    """The factor by which a genome's repeats make its matches longer and rarer; at least 1."""
    return max(1, distance.repeats * pair[1].size / _AFFORDABLE_REPEATS) ** 0.5


def _affordable_length(reference: Described, query: Described, spacing: float) -> int:
    """The shortest length with at most one chance match in `spacing` bases of the query."""
    agree = counts.agreement([reference, query])
    trials = counts.log_size(reference) + math.log(2 * spacing * (1 - agree))
    return counts.length_for(trials, agree)


def _choose_min_length(choices: _Choices, pair: Sequence[Described], distance: Distance) -> None:
    length = counts.chance_length(pair)
    why = "The shortest length at which chance gives less than one match."
    if choices.settings.model != "thesis":
        divergence = _planned(distance.divergence)
        spacing = max(_CHANCE_SPACING, math.ceil(pair[1].size / _MOST_CHANCE_MATCHES))
        shortest = min(_affordable_length(pair[0], pair[1], spacing), length)
        if (longer := min(round(length * _burden(pair, distance)), _LONGEST_SEED)) > length:
            length = longer
            why = "Longer than chance asks, since so much of the genome matches in several places."
        while length > shortest and _homology(divergence, length).gap > _MATCH_SPACING:
            length -= 1
            why = (
                f"The longest that leaves a match every {_MATCH_SPACING} bases at this divergence."
                if length > shortest
                else f"The shortest with under one chance match in {spacing} bases."
            )
    choices.choose("min_length", length, why)


def _choose_rarity(choices: _Choices, genomes: Sequence[Described], burden: float = 1) -> None:
    limits, why = None, "The thesis's model keeps every match."
    if choices.settings.model != "thesis":
        log_chance = choices.values["min_length"] * counts.log_agreement(genomes[:2])
        expected = (math.exp(counts.log_size(genome) + log_chance) for genome in genomes)
        copies = max(round(_COPIES / burden), _FEWEST_COPIES)
        limits = tuple(copies + round(mean + 4 * math.sqrt(mean)) for mean in expected)
        why = f"{copies} copies of a repeat, and the occurrences that chance adds at this length."
        if len(genomes) > 2:
            limits = (int(_COPIES ** (2 / len(genomes))),) * len(genomes)
            why = (
                f"A repeat's copies multiply: it gives at most {_COPIES**2} matches, as in a pair. "
                "A further genome's two strands count together."
            )
    if (chosen := choices.choose("max_occurrences", limits, why)) is not None:
        choices.values["max_occurrences"] = for_each_genome("max_occurrences", chosen, len(genomes))


def _refuse_hopeless(pair: Sequence[Described], length: int, limits: Sequence[int] | None) -> None:
    """Refuse a length at which chance alone gives more matches than can be chained and aligned."""
    agree = counts.agreement(pair)
    copies = [math.exp(counts.log_size(genome)) * agree**length for genome in pair]
    if limits and any(limit < own / 2 for limit, own in zip(limits, copies, strict=True)):
        return
    matches = 2 * (1 - agree) * copies[0] * math.exp(counts.log_size(pair[1]))
    if matches > min(MAX_MATCHES, max(_SLOW_MATCHES, _DENSEST * pair[1].size)):
        raise InputError(
            f"At min_length {length}, chance alone gives about {matches:,.0f} matches of "
            f"{pair[0].name} and {pair[1].name}. Leave it out, or make it at least "
            f"{_affordable_length(pair[0], pair[1], _CHANCE_SPACING)}."
        )


def _choose_chaining(choices: _Choices, genomes: Sequence[Described], divergence: float) -> None:
    min_length = choices.values["min_length"]
    homology = _homology(divergence, min_length)
    if choices.settings.model == "thesis":
        gap = counts.thesis_gap(genomes, min_length)
        gap_why = "The thesis's largest gap in homology of 80% identity."
        weight_why = "A shortest match pays for the largest gap."
    else:
        gap = round(min(max(homology.gap * math.log(1000), _GAP_RANGE[0]), _GAP_RANGE[1]))
        gap_why = (
            "One gap in a thousand is longer at this divergence; "
            f"kept between {_GAP_RANGE[0]} and {_GAP_RANGE[1]}."
        )
        weight_why = "In homology of this divergence, matches earn twice what their gaps cost."
    gap = choices.choose("max_gap", gap, gap_why)
    if choices.settings.model == "thesis":
        weight = len(genomes) * gap / min_length
    else:
        weight = max(2 * len(genomes) * homology.gap / homology.match, _LEAST_WEIGHT)
    weight = choices.choose("weight_factor", float(max(1, math.ceil(weight))), weight_why)

    chance = counts.chance_chains(genomes, min_length, weight, gap)
    choices.values.update(chance_log_count=chance.log_count, chance_decay=chance.decay)
    min_score = choices.choose(
        "min_score",
        float(math.ceil(chance.score_for(EVALUE))),
        f"Unrelated genomes give {EVALUE} such chains: a score s has the E-value "
        f"exp({chance.log_count:.2f} - {chance.decay:.4g} s).",
    )

    size = min(genome.size for genome in genomes)
    choices.choose(
        "block_max_gap",
        min(max(4 * gap, round(10 * math.sqrt(size))), LARGEST),
        "Ten times the root of the smallest genome's size, and at least four times max_gap.",
    )
    factor = choices.choose(
        "block_weight_factor",
        _BLOCK_WEIGHT,
        "A chain bridges a gap of several times its own length.",
    )
    earned = (weight * homology.match - len(genomes) * homology.gap) / sum(homology)
    choices.choose(
        "block_min_score",
        float(math.ceil(factor * max(min_score, earned * min(_BLOCK_BASES, size / 4)))),
        f"The score of {_BLOCK_BASES} bases of homology at this divergence, or of one chain.",
    )


def _choose_alignment(choices: _Choices, pair: Sequence[Described], distance: Distance) -> None:
    divergence = _planned(distance.divergence)
    cg_share = float(sum(counts.frequencies(genome)[1] for genome in pair))
    transitions = min(max(distance.transitions, 1 / 3), _MOST_TRANSITIONS)
    if divergence < _CLOSE:
        # Finer scores would find no more here, but break ties otherwise once the query is trimmed.
        divergence = _SCORE_STEP * round(divergence / _SCORE_STEP)
        cg_share, transitions = 2 * float(counts.frequencies(pair[0])[1]), _USUAL_TRANSITIONS
    # Scores decide only where sequences differ much, so they aim above the divergence.
    strict = divergence + _LOCAL_EXCESS
    lenient = strict + _GAP_EXCESS * (1 - divergence / _FARTHEST)
    choices.choose(
        "alignment_scores",
        tuple(log_odds_scores(strict, transitions, cg_share)),
        f"Log-odds, in tenths of a nat, for stretches of {strict:.0%} divergence "
        f"with {cg_share:.0%} C and G, where {transitions:.0%} of substitutions are transitions.",
    )
    choices.choose(
        "gap_scores",
        tuple(log_odds_scores(lenient, transitions, cg_share)),
        f"The same for {lenient:.0%}: what the chains leave unaligned is more diverged.",
    )
    choices.choose(
        "x_drop",
        min(round(UNITS_PER_NAT * (18 + 1000 * divergence**2)), DEEPEST_DROP),
        "An alignment ends where its score falls this far; distant genomes have deeper dips.",
    )
    choices.choose(
        "min_alignment_score",
        round(significant_score(counts.log_volume(pair) + math.log(2), EVALUE)),
        f"Unrelated genomes give {EVALUE} such alignments.",
    )
    choices.choose(
        "gap_min_length",
        min(choices.values["min_length"], _affordable_length(pair[0], pair[1], 1)),
        "What stays unaligned is searched again, with at most one chance match for each base.",
    )
    if (settings := _as_comparison(choices.settings)).align:
        bases = min(settings.resolution, min(genome.size for genome in pair) // 4)
        scores = Scores(*choices.values["gap_scores"])
        errors = _planned(distance.divergence)
        share = max(worth(scores, 1 - errors, errors, errors / 10), _LEAST_WORTH)
        choices.choose(
            "block_min_score",
            float(math.floor(choices.values["block_weight_factor"] * bases * share)),
            f"A block pays for its breakpoints with {bases} aligned bases at this divergence.",
        )


def _as_comparison(settings: EstimateSettings) -> CompareSettings:
    return settings if isinstance(settings, CompareSettings) else CompareSettings()


def estimate_pair(
    reference: Described, query: Described, distance: Distance, settings: EstimateSettings
) -> Parameters:
    """The parameters for the matches, chains and alignments of one genome with the reference."""
    pair, choices = (reference, query), _Choices(settings)
    evidence = (
        f"{distance.matches} of {distance.samples} sampled positions begin a match of "
        f"{distance.length} or more, where chance gives {distance.by_chance:.1f}"
    )
    if distance.divergence is None:
        choices.choose("divergence", None, f"Too distant to measure: {evidence}.")
    else:
        why = f"The rate at which long matches end: {evidence}."
        choices.choose("divergence", round(distance.divergence, 5), why)
    divergence = _planned(distance.divergence)
    _choose_min_length(choices, pair, distance)
    _choose_rarity(choices, pair, _burden(pair, distance))
    _refuse_hopeless(pair, choices.values["min_length"], choices.values["max_occurrences"])
    _choose_chaining(choices, pair, divergence)
    _choose_alignment(choices, pair, distance)
    return Parameters(**choices.values, reasons=choices.reasons)


def estimate_all(
    genomes: Sequence[Described], pairs: Sequence[Parameters], settings: EstimateSettings
) -> Parameters:
    """The parameters for the multiMEMs and chains of all genomes, from those of their pairs."""
    if len(pairs) == 1:
        return pairs[0]
    choices = _Choices(settings)
    measured = [pair.divergence for pair in pairs if pair.divergence is not None]
    divergence = choices.choose(
        "divergence",
        round(1 - math.prod(1 - each for each in measured), 5) if measured else None,
        "The share of columns in which some genome differs, if they differ independently.",
    )
    if settings.model == "thesis":
        why = "The shortest length at which chance gives less than one match of all genomes."
        choices.choose("min_length", counts.chance_length(genomes), why)
    else:
        longest = max(pair.min_length for pair in pairs)
        choices.choose("min_length", longest, "The largest of the pairs' minimum lengths.")
    _choose_rarity(choices, genomes)
    _choose_chaining(choices, genomes, _planned(divergence))
    if _as_comparison(settings).align:  # Then only each pair's alignments are re-chained.
        choices.reasons = {k: v for k, v in choices.reasons.items() if not k.startswith("block_")}
    return Parameters(**choices.values, reasons=choices.reasons)
