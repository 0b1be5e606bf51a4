"""Stages that prepare genomes: encoding and indexing."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import numpy as np

from chainer_core.formats.io.atomic import check_folder
from chainer_core.formats.io.names import distinct, genome_name
from chainer_core.formats.sequence.collection import Part
from chainer_core.formats.sequence.reader import read_genome
from chainer_core.formats.stored import store
from chainer_core.genome.genome import Genome
from chainer_core.genome.outline import Outline, outline_of
from chainer_core.index.suffix_array import Index, build_index, shards_for
from chainer_core.runtime.threads import thread_map
from chainer_core.runtime.wording import listed
from chainer_core.settings.index import IndexPlace
from chainer_core.settings.matches import MatchSettings

GenomeSource: TypeAlias = Path | Part | Genome  # Python's users may have a genome already.

_DESCRIPTOR = re.compile(r"/(dev|proc/[^/]+)/fd/\d+")
_MOST_CIRCLES = 10  # Few finished genomes have more records, and few drafts have so few.


def _name(source: GenomeSource, number: int) -> str:
    """A shell's `<(...)` has only a descriptor's number, and is named for its place instead."""
    if not isinstance(source, Path):
        return source.name
    return f"genome{number}" if _DESCRIPTOR.fullmatch(str(source)) else genome_name(source)


def names_of(sources: Sequence[GenomeSource]) -> list[str]:
    return distinct([_name(source, number) for number, source in enumerate(sources, 1)])


def files_among(sources: Sequence[GenomeSource]) -> list[Path]:
    return [s if isinstance(s, Path) else s.origin for s in sources if not isinstance(s, Genome)]


def _genome(source: GenomeSource, name: str) -> Genome:
    if isinstance(source, Genome):
        return replace(source, name=name)
    return read_genome(source.path if isinstance(source, Part) else source, name)


def encode(
    *, sequences: GenomeSource, name: str, circular: bool, genome: Path, outline: Path | None = None
) -> None:
    read = _genome(sequences, name)
    encoded = replace(read, circular=read.circular | circular)
    store.save(genome, encoded)
    if outline:
        store.save(outline, outline_of(encoded, int(np.sum(encoded.circular & ~read.circular))))


def circular_warnings(outlines: Sequence[Outline]) -> list[str]:
    drafts = [each for each in outlines if each.assumed_circular > _MOST_CIRCLES]
    if not drafts:
        return []
    return [
        f"{listed([each.name for each in drafts])}: all of up to "
        f"{max(len(each.lengths) for each in drafts):,} records are taken to be circular, as "
        "asked. If they are a draft's contigs, this invents a breakpoint in each. Leave out "
        "--circular, and put circular=true in the header of each record that is a circle."
    ]


def read_genomes(
    sources: Sequence[GenomeSource], threads: int, masked: bool = False
) -> list[Genome]:
    """For commands that print their result, and so store nothing."""
    named = list(zip(sources, names_of(sources), strict=True))
    return list(thread_map(lambda each: _genome(*each).masked(masked), named, threads))


def index_of(
    genome: Genome, place: IndexPlace, threads: int = 1, scratch: Path | None = None
) -> Index:
    """A genome's index. In a folder, it is found by content, or built and left there."""
    memory = place.megabytes and place.megabytes << 20
    shards = shards_for(genome, memory, has_folder=bool(scratch or place.folder))
    if place.folder is None:
        return build_index(genome, threads, shards, scratch)
    check_folder(place.folder)
    path = place.folder / f"{genome.digest[:32]}.index"
    with suppress(FileNotFoundError, store.DamagedFileError):
        if (index := store.load(path, Index, verify=True)).digest == genome.digest:
            return replace(index, shards=shards)
    place.folder.mkdir(parents=True, exist_ok=True)
    store.save(path, index := build_index(genome, threads, shards, place.folder))
    return index


def index(
    *,
    genome: Path,
    index: Path,
    settings: MatchSettings,
    folder: Path | None = None,
    megabytes: int | None = None,
    threads: int = 1,
) -> None:
    indexed = store.load(genome, Genome).masked(settings.mask_lower_case)
    index.parent.mkdir(parents=True, exist_ok=True)
    store.save(
        index, index_of(indexed, IndexPlace(folder, megabytes), threads, scratch=index.parent)
    )
