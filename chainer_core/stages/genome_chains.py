"""Stages that chain and re-chain the matches of a pair, or of all genomes of a comparison."""

import shutil
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from chainer_core.chaining.chain import chain as optimal_chains
from chainer_core.chaining.chain import merged
from chainer_core.chaining.chains import Chains
from chainer_core.chaining.rechain import rechain as blocks_of
from chainer_core.estimation.parameters import Parameters
from chainer_core.formats.io.atomic import atomic_write, write_if_wanted
from chainer_core.formats.io.table import Labels
from chainer_core.formats.matches.fragment_table import write_chains
from chainer_core.formats.stored import store
from chainer_core.formats.stored.summary import write_findings
from chainer_core.fragments.fragments import Fragments
from chainer_core.fragments.listing import is_long, worth_listing
from chainer_core.genome.intervals import total_length, union
from chainer_core.runtime.wording import counted
from chainer_core.settings.chain import ChainSettings
from chainer_core.settings.compare import CompareSettings
from chainer_core.settings.declare import LARGEST
from chainer_core.stages.estimate import load_genomes, parameters_of


def _problem(
    settings: CompareSettings, factor: float, max_gap: int | None, min_score: float
) -> ChainSettings:
    """End to end every gap must be crossed, so there it is free."""
    return ChainSettings(
        mode=settings.mode,
        gap_cost="l1" if settings.mode == "local" else "none",
        weight_factor=factor,
        max_gap=max_gap,
        min_score=min(min_score, LARGEST),
        overlap=settings.overlap,
        branches=settings.mode == "local",
    )


def _powers_of_ten(values: np.ndarray) -> Labels:
    """Each value, rounded up to a power of ten between 1e-300 and 1e300."""
    exponents = np.ceil(np.log10(np.clip(values, 1e-300, 1e300))).astype(np.int64)
    return Labels(exponents + 300, [f"1e{exponent}" for exponent in range(-300, 302)])


def chaining_of(chosen: Parameters, settings: CompareSettings) -> ChainSettings:
    max_gap = chosen.max_gap if settings.mode == "local" else settings.max_gap
    problem = _problem(settings, chosen.weight_factor, max_gap, chosen.min_score)
    return replace(problem, min_fragments=settings.min_fragments)


def chain_part(
    *,
    genomes: Sequence[Path],
    distances: Sequence[Path],
    fragments: Path,
    chains: Path,
    settings: CompareSettings,
    part: tuple[int, int],
    threads: int = 1,
) -> None:
    problem = chaining_of(
        parameters_of(load_genomes(genomes, settings), distances, settings), settings
    )
    found = optimal_chains(store.load(fragments, Fragments), problem, part=part, threads=threads)
    store.save(chains, found)


def chain(
    *,
    genomes: Sequence[Path],
    distances: Sequence[Path],
    chains: Path,
    fragments: Path,
    parts: Sequence[Path],
    settings: CompareSettings,
    table: Path | None = None,
    threads: int = 1,
) -> None:
    """Chain the fragments, or merge what `chain_part` made of them."""
    loaded = load_genomes(genomes, settings)
    chosen = parameters_of(loaded, distances, settings)
    problem = chaining_of(chosen, settings)
    if parts:
        found = merged([store.load(path, Chains) for path in parts], problem)
    else:
        found = optimal_chains(store.load(fragments, Fragments), problem, threads=threads)
    store.save(chains, found)
    if table and settings.align and not settings.full_lists:  # Else blocks.tsv refers to the rows.
        found = found.take(worth_listing(found, found.take(is_long(found)), loaded))
    evalues = _powers_of_ten(chosen.evalues(found.weights))
    names = [genome.record_names for genome in loaded]
    write_if_wanted(table, write_chains, found, names, threads, evalue=evalues)


def copy_chains(*, pair_chains: Path, pair_table: Path, chains: Path, table: Path) -> None:
    """The chains of a comparison of two genomes are those of its pair."""
    store.save(chains, store.load(pair_chains, Chains))
    with pair_table.open("rb") as source, atomic_write(table) as stream:
        shutil.copyfileobj(source, stream)


def rechain(
    *,
    genomes: Sequence[Path],
    distances: Sequence[Path],
    chains: Path,
    table: Path,
    findings: Path,
    settings: CompareSettings,
    threads: int = 1,
) -> None:
    """Blocks from the chains alone, for a comparison that is not aligned."""
    loaded, found = load_genomes(genomes, settings), store.load(chains, Chains)
    chosen = parameters_of(loaded, distances, settings)
    max_gap = chosen.block_max_gap if settings.mode == "local" else settings.block_max_gap
    problem = _problem(settings, chosen.block_weight_factor, max_gap, chosen.block_min_score)
    blocks = blocks_of(found, problem, rounds=settings.rounds, threads=threads)
    members = np.split(blocks.members + 1, blocks.offsets[1:])[:-1]
    numbers = [",".join(map(str, each.tolist())) for each in members]
    with atomic_write(table) as stream:
        write_chains(stream, blocks, [g.record_names for g in loaded], threads, members=numbers)
    reference = loaded[0]
    share = total_length(union(blocks.intervals(0, reference))) / reference.size
    formed = counted(len(blocks), "block")
    sentence = f"The chains form {formed}, spanning {share:.1%} of {reference.name}."
    write_findings(findings, [sentence], [], {"blocks": len(blocks), "reference_in_blocks": share})
