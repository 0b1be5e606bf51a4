"""Stages that find exact matches."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import BinaryIO

from chainer_core.estimation.counts import chance_length
from chainer_core.estimation.parameters import Parameters
from chainer_core.formats.matches.fragment_table import write_fragments
from chainer_core.formats.stored import store
from chainer_core.fragments.find import all_matches
from chainer_core.fragments.intersection import intersect
from chainer_core.fragments.matches import Matches
from chainer_core.fragments.rarity import infrequent
from chainer_core.fragments.search import find_matches, merged
from chainer_core.genome.genome import Genome
from chainer_core.index.lookup import table_of
from chainer_core.index.suffix_array import Index
from chainer_core.runtime.wording import counted
from chainer_core.settings.compare import EstimateSettings
from chainer_core.settings.index import ANYWHERE, IndexPlace
from chainer_core.settings.matches import MatchSettings
from chainer_core.stages.estimate import load_genomes, parameters_of
from chainer_core.stages.reference import GenomeSource, index_of, read_genomes


def pair_mems(
    reference: Genome,
    index: Index,
    genome: Genome,
    parameters: Parameters,
    settings: EstimateSettings,
    threads: int,
    part: tuple[int, int] = (0, 1),
) -> Matches:
    """They are pruned only by their count in the reference: the rare filter needs the rest."""
    return find_matches(
        reference,
        index,
        genome,
        min_length=parameters.min_length,
        max_in_reference=parameters.max_occurrences[0] if parameters.max_occurrences else None,
        both_strands=settings.strand == "both",
        threads=threads,
        part=part,
    )


def fragments(
    *,
    genomes: Sequence[Path],
    index: Path,
    distances: Sequence[Path],
    matches: Path,
    settings: EstimateSettings,
    part: tuple[int, int],
    threads: int,
) -> None:
    """The MEMs of a pair, in part i of n of the further genome."""
    reference, genome = loaded = load_genomes(genomes, settings)
    parameters, suffix_array = parameters_of(loaded, distances, settings), store.load(index, Index)
    found = pair_mems(reference, suffix_array, genome, parameters, settings, threads, part)
    store.save(matches, found)


def _stored_mems(paths: Sequence[Path]) -> Iterator[Matches]:
    """Each pair's, from the parts in its folder."""
    for _, own in groupby(paths, lambda path: path.parent):
        parts = [store.load(path, Matches) for path in own]
        yield merged(parts) if len(parts) > 1 else parts[0]


def rare_filter(
    *,
    genomes: Sequence[Path],
    index: Path,
    distances: Sequence[Path],
    matches: Sequence[Path],
    fragments: Path,
    settings: EstimateSettings,
    threads: int = 1,
) -> None:
    """Intersect each further genome's MEMs, and keep the rare ones as the fragments to chain.

    Without `matches` it finds them anew, for multiMEMs that are shorter than the pairs' own.
    """
    loaded, suffix_array = load_genomes(genomes, settings), store.load(index, Index)
    parameters, is_joint = parameters_of(loaded, distances, settings), len(genomes) > 2
    anew = (
        pair_mems(loaded[0], suffix_array, g, parameters, settings, threads) for g in loaded[1:]
    )
    rare = intersect(
        loaded[0],
        suffix_array if is_joint else None,
        _stored_mems(matches) if matches else anew,
        min_length=parameters.min_length,
        max_occurrences=parameters.max_occurrences,
        pool_strands=is_joint and settings.max_occurrences is None,
    )
    if settings.max_matches:
        rare = infrequent(table_of(loaded[0], suffix_array), rare, settings.max_matches)
    store.save(fragments, rare.fragments(loaded))


def list_matches(
    *,
    sequences: Sequence[GenomeSource],
    index_place: IndexPlace,
    settings: MatchSettings,
    table: BinaryIO,
    threads: int = 1,
) -> str:
    """Write the table of `chainer matches`, and return a sentence about it."""
    genomes = read_genomes(sequences, threads, settings.mask_lower_case)
    min_length = settings.min_length or chance_length(genomes)
    needs_index = settings.counts_occurrences or index_place != ANYWHERE
    index = index_of(genomes[0], index_place, threads) if needs_index else None
    found = all_matches(genomes, index, min_length, settings, threads)
    write_fragments(table, found.fragments(genomes), [g.record_names for g in genomes], threads)
    return f"{counted(len(found), 'match', 'matches')} of {min_length} bases or more."
