"""Stages that choose a comparison's parameters.

Only the measuring is a job. Each later stage derives the values that it needs from the distances
and its own settings, so that a changed setting reruns only the stages that use it.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from chainer_core.estimation.divergence import Distance, measure_distance
from chainer_core.estimation.estimate import estimate_all, estimate_pair
from chainer_core.estimation.parameters import Parameters
from chainer_core.formats.stored import store
from chainer_core.formats.stored.summary import parameters_text
from chainer_core.genome.genome import Genome
from chainer_core.genome.outline import Described
from chainer_core.index.suffix_array import Index
from chainer_core.settings.compare import EstimateSettings
from chainer_core.settings.index import IndexPlace
from chainer_core.stages.reference import GenomeSource, index_of, read_genomes


def load_genomes(paths: Sequence[Path], settings: EstimateSettings) -> list[Genome]:
    """Stored genomes, as the search for matches sees them."""
    return [store.load(path, Genome).masked(settings.mask_lower_case) for path in paths]


def measure(
    *,
    genomes: Sequence[Path],
    index: Path,
    distance: Path,
    settings: EstimateSettings,
    threads: int = 1,
) -> None:
    reference, query = load_genomes(genomes, settings)
    store.save(distance, measure_distance(reference, store.load(index, Index), query, threads))


def _estimate(
    genomes: Sequence[Described], distances: Sequence[Distance], settings: EstimateSettings
) -> tuple[list[Parameters], Parameters]:
    pairs = [
        estimate_pair(genomes[0], genomes[g], distance, settings.of_pair(g, len(genomes)))
        for g, distance in enumerate(distances, 1)
    ]
    return pairs, estimate_all(genomes, pairs, settings)


def parameters_of(
    genomes: Sequence[Described], distances: Sequence[Path], settings: EstimateSettings
) -> Parameters:
    """The parameters of a pair, or of more genomes together."""
    return _estimate(genomes, [store.load(path, Distance) for path in distances], settings)[1]


def explained_parameters(
    genomes: Sequence[Described], distances: Sequence[Distance], settings: EstimateSettings
) -> dict[str, Any]:
    """parameters.yaml: the values of all genomes together, and under `pairs` those of each pair."""
    pairs, together = _estimate(genomes, distances, settings)
    explained: dict[str, Any] = {**together.explained(), **settings.explained(together.reasons)}
    if len(pairs) > 1:
        names = (genome.name for genome in genomes[1:])
        explained["pairs"] = {n: pair.explained() for n, pair in zip(names, pairs, strict=True)}
    return explained


def estimate_text(
    *,
    sequences: Sequence[GenomeSource],
    index_place: IndexPlace,
    settings: EstimateSettings,
    threads: int = 1,
) -> bytes:
    """What `chainer estimate` prints."""
    genomes = read_genomes(sequences, threads, settings.mask_lower_case)
    index = index_of(genomes[0], index_place, threads)
    distances = [measure_distance(genomes[0], index, query, threads) for query in genomes[1:]]
    return parameters_text(explained_parameters(genomes, distances, settings))
