"""Stages that align a pair base by base: in one job, or in several parts and a last job."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from chainer_core.alignment.homology import homology_of
from chainer_core.alignment.pieces import Pair, Pieces, concatenated
from chainer_core.alignment.search import Search, find_pieces
from chainer_core.chaining.chains import Chains
from chainer_core.formats.stored import store
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.index.copies import Copies, copies_by_cell
from chainer_core.index.lookup import table_of
from chainer_core.index.suffix_array import Index
from chainer_core.settings.compare import CompareSettings
from chainer_core.settings.matches import MatchSettings
from chainer_core.stages.estimate import load_genomes, parameters_of


def align_part(
    *,
    genomes: Sequence[Path],
    index: Path,
    distances: Sequence[Path],
    fragments: Path,
    chains: Path,
    pieces: Path,
    settings: CompareSettings,
    part: tuple[int, int] = (0, 1),
    threads: int = 1,
) -> None:
    """The pieces of alignment in part i of n of the query."""
    parameters = parameters_of(load_genomes(genomes, settings), distances, settings)
    reference, query = (store.load(path, Genome) for path in genomes)
    search = Search(reference, store.load(index, Index), query, parameters, settings)
    seeds = store.load(fragments, Fragments), store.load(chains, Chains)
    found = concatenated(find_pieces(search, *seeds, threads, part), np.int32)
    store.save(pieces, (tuple(found),))


def count_copies(
    *, genome: Path, index: Path, copies: Path, settings: MatchSettings, threads: int = 1
) -> None:
    reference = store.load(genome, Genome).masked(settings.mask_lower_case)
    loaded = store.load(index, Index)
    store.save(copies, copies_by_cell(table_of(reference, loaded), threads, loaded.shards))


def map_pair(
    *,
    genomes: Sequence[Path],
    copies: Path,
    distances: Sequence[Path],
    pieces: Sequence[Path],
    homology: Path,
    settings: CompareSettings,
    threads: int = 1,
) -> None:
    """The pair's `Homology`, from all its parts in order. Their number changes nothing."""
    parameters = parameters_of(load_genomes(genomes, settings), distances, settings)
    pair = Pair([store.load(path, Genome) for path in genomes], parameters, threads)
    found = concatenated(Pieces(*each) for path in pieces for each in store.load(path, tuple))
    store.save(homology, homology_of(pair, found, store.load(copies, Copies), settings))
