"""The stages of one genome with the reference, in the order in which the commands run them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from chainer_core.formats.io.names import for_file
from chainer_core.formats.stored import store
from chainer_core.runtime.threads import together
from chainer_core.settings.compare import CompareSettings
from chainer_core.settings.index import IndexPlace
from chainer_core.stages import align, estimate, genome_chains, matches, reference


@dataclass(frozen=True)
class Pair:
    """Where a pair's files are."""

    name: str  # Of the further genome, as a file name.
    genomes: tuple[Path, Path]
    index: Path
    work: Path

    def file(self, kind: str) -> Path:
        return self.work / f"{self.name}.{kind}"


def prepare(
    sequences: Sequence[reference.Source],
    work: Path,
    *,
    circular: bool,
    masked: bool,
    index_place: IndexPlace,
    threads: int,
) -> list[Pair]:
    """Encode the genomes and index the first."""
    names = reference.names_of(sequences)
    genomes, index = [work / f"{for_file(name)}.genome" for name in names], work / "index"
    steps = [
        partial(reference.encode, sequences=path, name=name, circular=circular, genome=genome)
        for path, name, genome in zip(sequences, names, genomes, strict=True)
    ]
    together(steps, threads)
    reference.index(
        genome=genomes[0], index=index, masked=masked, **vars(index_place), threads=threads
    )
    return [
        Pair(for_file(name), (genomes[0], genome), index, work)
        for name, genome in zip(names[1:], genomes[1:], strict=True)
    ]


def chain_pair(
    pair: Pair, table: Path, settings: CompareSettings, threads: int, only: bool = True
) -> None:
    """Leave `distance`, `fragments` and `chains`, and but for the `only` pair its `matches`."""
    distance, found, fragments = map(pair.file, ("distance", "matches", "fragments"))
    shared: dict[str, Any] = {"genomes": pair.genomes, "settings": settings, "threads": threads}
    estimate.measure(index=pair.index, distance=distance, **shared)
    shared["distances"] = [distance]
    matches.fragments(index=pair.index, matches=found, **shared)
    matches.rare_filter(index=pair.index, matches=[found], fragments=fragments, **shared)
    if only:
        store.release(found, keep=False)
    genome_chains.chain(fragments=fragments, chains=pair.file("chains"), table=table, **shared)


def align_pair(pair: Pair, settings: CompareSettings, threads: int, only: bool = True) -> None:
    """After `chain_pair`, leave the pair's `alignments`. The `only` pair also frees the index."""
    shared: dict[str, Any] = {"genomes": pair.genomes, "distances": [pair.file("distance")]}
    files: dict[str, Any] = {kind: pair.file(kind) for kind in ("fragments", "chains", "pieces")}
    align.align_part(index=pair.index, settings=settings, threads=threads, **files, **shared)
    store.release(files["fragments"], keep=False)
    if only:
        store.release(pair.index, keep=False)
    align.join_parts(
        pieces=[files["pieces"]], alignments=pair.file("alignments"), settings=settings, **shared
    )
    store.release(files["pieces"], keep=False)
