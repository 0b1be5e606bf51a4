"""The parameters of a mapping, from the genome and a trial mapping of a sample of the cDNAs."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from chainer_core.cdna.mapper import MapParameters, map_batch
from chainer_core.cdna.sites import flat_model, learn_model
from chainer_core.cdna.transcripts import FIRM
from chainer_core.estimation.counts import agreement, frequencies, length_for, log_size
from chainer_core.genome.genome import Genome
from chainer_core.index.suffix_array import Index
from chainer_core.settings.cdna import MapSettings

# Chance matches for each cDNA base: so few cost no time, and so many are still affordable.
_FEW_CHANCE, _MANY_CHANCE = 0.004, 0.1
_SHORTEST = 12  # In a tiny genome, shorter ones would mostly be a gene's own repeats.
_CLEAN = 0.4  # The chance that a stretch of min_length has no error, where that can be afforded.

_LONGEST_INTRON = 2_000_000  # Past any that is known.
_TRIAL_REACH = 10_000
_TRIAL_LOCI = 4  # The trial uses only each cDNA's best locus.
_INTRON_PER_ROOT = 25  # Longest introns grow about so with the square root of a genome's size.
_UNSEEN = 4  # A database's longest intron may be so many times its sample's.
_REACH_QUANTILE, _LEAST_REACH = 0.99, 10_000
_FEW_INTRONS = 100  # Too few to tell how rare long ones are.


@dataclass(frozen=True, eq=False)
class MapEstimate:
    parameters: MapParameters
    sample: int  # cDNAs that mapped in the trial.
    error: float  # Their median share of differences.
    introns: int  # Their distinct firm introns,
    longest: int  # and the longest of those.

    def explained(self, settings: MapSettings) -> dict[str, Any]:
        """The entries of parameters.yaml."""
        whys = {
            "min_length": "As short as the sample's error rate needs, and long enough for chance"
            " matches to be rare in this genome.",
            "max_intron": f"The larger of {_UNSEEN} times the sample's longest intron and"
            f" {_INTRON_PER_ROOT} times the square root of the genome's size.",
        }
        entries: dict[str, Any] = {
            name: {
                "value": getattr(self.parameters, name),
                "why": why if getattr(settings, name) is None else "Set by the user.",
            }
            for name, why in whys.items()
        }
        measured = {
            "mapped": (self.sample, "cDNAs of the first batch that mapped in a trial."),
            "error_rate": (round(self.error, 4), "Their median of 1 - identity."),
            "introns": (self.introns, "Their firm introns, from which splice sites are learnt."),
            "longest_intron": (self.longest, "The longest of those."),
            "reach": (self.parameters.reach, "How far short first and last exons are sought."),
        }
        sample = {name: {"value": value, "why": why} for name, (value, why) in measured.items()}
        return {**entries, **settings.explained(whys), "sample": sample}


def _length_at(genome: Genome, chance: float) -> int:
    """The shortest length with so few chance matches, on both strands, for each cDNA base."""
    agree = agreement([genome, genome])
    trials = log_size(genome) + math.log(2 * (1 - agree) / chance)
    return max(_SHORTEST, length_for(trials, agree))


def estimate_mapping(
    genome: Genome, seeded: Genome, index: Index, sample: Genome, settings: MapSettings
) -> MapEstimate:
    shortest, longest = _length_at(genome, _MANY_CHANCE), _length_at(genome, _FEW_CHANCE)
    if not settings.introns:
        settings = replace(settings, min_intron=MapSettings.min_intron, max_intron=None)
    max_intron = settings.max_intron or max(_LONGEST_INTRON, settings.min_intron)
    trial = MapParameters(
        min_length=settings.min_length or longest,
        max_occurrences=settings.max_occurrences,
        min_intron=settings.min_intron,
        max_intron=max_intron,
        reach=min(_TRIAL_REACH, max_intron),
        min_coverage=settings.min_coverage,
        model=flat_model(),
        max_loci=_TRIAL_LOCI,
        sense=settings.sense,
        introns=settings.introns,
    )
    found = map_batch(genome, seeded, index, sample, trial).mappings
    found = found.take(found.ranks == 0)
    introns, before = found.introns(FIRM)
    introns, firsts = np.unique(introns, axis=0, return_index=True)
    strands, lengths = found.strands[found.owners[before[firsts]]], introns[:, 1] - introns[:, 0]

    error = 1 - float(np.median(found.identity)) if len(found) else 0.5
    clean = math.log(_CLEAN) / math.log1p(-max(error, 1e-6))
    seen = int(lengths.max(initial=0))
    if settings.max_intron is None:
        usual = round(_INTRON_PER_ROOT * math.sqrt(genome.size))
        max_intron = min(max(usual, _UNSEEN * seen, _LEAST_REACH, settings.min_intron), max_intron)
    reach = max_intron
    if len(lengths) >= _FEW_INTRONS:
        reach = min(reach, max(_LEAST_REACH, int(np.quantile(lengths, _REACH_QUANTILE))))
    parameters = replace(
        trial,
        min_length=settings.min_length or min(max(int(clean), shortest), longest),
        max_intron=max_intron,
        reach=reach,
        max_loci=settings.max_loci,
        model=learn_model(genome.codes, introns, strands, frequencies(genome)),
    )
    return MapEstimate(parameters, len(found), error, len(introns), seen)
