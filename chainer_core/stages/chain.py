"""The stage that chains a user's file of fragments."""

from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

import numpy as np

from chainer_core.chaining.chain import chain
from chainer_core.chaining.chains import Chains
from chainer_core.chaining.coverage import single_coverage
from chainer_core.chaining.inversions import inversions_of
from chainer_core.chaining.selection import one_chain_each, significant
from chainer_core.errors import InputError
from chainer_core.formats.io.atomic import atomic_write
from chainer_core.formats.io.table import Column, number_text
from chainer_core.formats.matches.fragment_file import FragmentFile, read_fragments
from chainer_core.formats.matches.fragment_table import inversion_lists, write_chains, write_members
from chainer_core.formats.stored import store
from chainer_core.formats.stored.summary import describe_genome, write_parameters, write_summary
from chainer_core.genome.genome import Genome
from chainer_core.runtime.wording import counted
from chainer_core.settings.chain import ChainCommandSettings, ChainTaskSettings
from chainer_core.stages.reference import GenomeSource, files_among, read_genomes


def _answer(
    read: FragmentFile,
    settings: ChainCommandSettings,
    table: BinaryIO,
    members: Path | None,
    threads: int,
) -> tuple[Chains, str]:
    """Write the tables. Returns the chains, and a sentence about them."""
    fragments, more = read.fragments, dict[str, Column]()
    sentence = f"From {len(fragments):,} fragments: "
    if settings.coverage:
        rows = single_coverage(fragments, settings.coverage - 1, threads)
        chains = significant(one_chain_each(fragments, rows, settings.weight_factor), settings)
        bases = (chains.ends - chains.starts)[:, settings.coverage - 1].sum()
        sentence += f"{len(chains):,} cover {bases:,} bases of genome {settings.coverage}."
    else:
        chains = chain(fragments, settings, lengths=read.lengths, threads=threads)
        sentence += counted(len(chains), "chain")
        sentence += f", the best scoring {number_text(chains.weights[0])}." if len(chains) else "."
    if settings.inversion_penalty is not None:
        blocks, owners = inversions_of(chains, fragments)
        more["inversions"] = np.bincount(owners, minlength=len(chains))
        more["inverted"] = inversion_lists(blocks, owners, len(chains))
    if members:
        with atomic_write(members) as stream:
            write_members(stream, chains, fragments, read.names, threads)
    write_chains(table, chains, read.names, threads, **more)
    return chains, sentence


def chain_task(
    *,
    fragments: Path,
    genomes: Sequence[Path] = (),
    table: Path,
    members: Path,
    parameters: Path,
    summary: Path,
    settings: ChainTaskSettings,
    threads: int = 1,
) -> None:
    """A study's task. Stored genomes, if there are any, tell the lengths of the records."""
    loaded = [store.load(path, Genome) for path in genomes]
    read = read_fragments(fragments, settings, loaded, threads)
    with atomic_write(table) as stream:
        chains, sentence = _answer(read, settings, stream, members, threads)
    write_parameters(parameters, settings.explained())
    figures = {"format": read.format, "fragments": len(read.fragments), "chains": len(chains)}
    write_summary(
        summary,
        task="chain",
        headline=[sentence],
        inputs=[describe_genome(genome) for genome in loaded],
        figures={**figures, "best_score": chains.weights[0] if len(chains) else None},
        warnings=[],
    )


def list_chains(
    *,
    fragments: Path,
    sequences: Sequence[GenomeSource],
    settings: ChainCommandSettings,
    table: BinaryIO,
    members: Path | None,
    threads: int = 1,
) -> str:
    """Write the table of `chainer chain`, and return a sentence about it."""
    if members and members.resolve() in {
        path.resolve() for path in files_among([fragments, *sequences])
    }:
        raise InputError(f"{members} is an input, and would be replaced. Choose another file.")
    if members and members.exists() and not members.is_file():
        raise InputError(f"{members} is no plain file. Give a file's name for the members.")
    read = read_fragments(fragments, settings, read_genomes(sequences, threads), threads)
    return _answer(read, settings, table, members, threads)[1]
