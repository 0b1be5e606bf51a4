"""A pair's homology map in one call, for a job that makes the two texts itself."""

from dataclasses import replace

from chainer_core.alignment.alignments import Homology
from chainer_core.alignment.homology import homology_of
from chainer_core.alignment.pieces import Pair, concatenated
from chainer_core.alignment.search import Search, find_pieces
from chainer_core.chaining.chain import chain
from chainer_core.estimation.divergence import measure_distance
from chainer_core.estimation.estimate import estimate_pair
from chainer_core.fragments.intersection import intersect
from chainer_core.genome.genome import Genome
from chainer_core.index.copies import copies_by_cell
from chainer_core.index.lookup import table_of
from chainer_core.settings.compare import CompareSettings
from chainer_core.settings.index import IndexPlace
from chainer_core.stages.genome_chains import chaining_of
from chainer_core.stages.matches import pair_mems
from chainer_core.stages.reference import index_of


def pair_map(
    reference: Genome,
    query: Genome,
    least: float,
    *,
    settings: CompareSettings,
    place: IndexPlace,
    threads: int,
) -> tuple[Pair, Homology]:
    """What the steps from `index` to `homology_map` make, for a divergence of `least` or more."""
    ours, theirs = (genome.masked(settings.mask_lower_case) for genome in (reference, query))
    index = index_of(ours, place, threads)
    copies = copies_by_cell(table_of(ours, index), threads, index.shards)
    distance = measure_distance(ours, index, theirs, threads)
    if distance.divergence is not None and distance.divergence < least:
        distance = replace(distance, divergence=least)
    chosen = estimate_pair(ours, theirs, distance, settings)
    fragments = intersect(
        ours,
        None,
        [pair_mems(ours, index, theirs, chosen, settings, threads)],
        min_length=chosen.min_length,
        max_occurrences=chosen.max_occurrences,
    ).fragments([ours, theirs])
    chains = chain(fragments, chaining_of(chosen, settings), threads=threads)
    search = Search(reference, index, query, chosen, settings)
    pieces = concatenated(find_pieces(search, fragments, chains, threads, (0, 1)))
    del search, index, fragments, chains
    pair = Pair([reference, query], chosen, threads)
    return pair, homology_of(pair, pieces, copies, settings)
