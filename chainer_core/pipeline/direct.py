"""The tasks of commands and of Python's callers, who give files or genomes and no names."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from chainer_core.formats.io.names import for_file
from chainer_core.formats.sequence.collection import Part
from chainer_core.pipeline.runner import run_task
from chainer_core.pipeline.steps.annotation import with_annotation
from chainer_core.pipeline.task import Source, Task
from chainer_core.settings.index import IndexPlace
from chainer_core.stages.reference import GenomeSource, names_of


def _source(name: str, genome: GenomeSource, circular: bool) -> Source:
    if isinstance(genome, Path):
        return Source(name, genome, circular)
    if isinstance(genome, Part):
        return Source(name, genome.path, circular, origin=genome.origin)
    return Source(name, Path(), circular, opened=genome)


def _identity(genome: GenomeSource) -> str:
    if isinstance(genome, Part):
        return str(genome.origin)
    return str(genome) if isinstance(genome, Path) else genome.digest


@dataclass(frozen=True, kw_only=True)
class Request:
    """What every task with a folder is told, beside its inputs and settings."""

    folder: Path
    only: tuple[str, ...]
    skip: tuple[str, ...]
    index_place: IndexPlace
    threads: int
    owns_process: bool
    compress: bool = False

    def run(
        self,
        kind: str,
        genomes: Sequence[GenomeSource],
        settings: Any,
        circular: bool = False,
        **files: Source | Path | None,
    ) -> None:
        """`files` are the task's own, by their role."""
        named = zip(names_of(genomes), genomes, strict=True)
        sources = tuple(_source(name, each, circular) for name, each in named)
        if kind == "align":
            sources = tuple(sorted(sources, key=lambda source: source.name))
        places: dict[str, Any] = {"index_place": self.index_place, "file_name": for_file}
        own = {r: Source("", f) if isinstance(f, Path) else f for r, f in files.items() if f}
        own = with_annotation(kind, sources, own)
        task = Task(
            kind, sources, settings, own, self.only, self.skip, compress=self.compress, **places
        )
        run_task(task, self.folder, self.threads, self.owns_process)

    def align(
        self, genomes: Sequence[GenomeSource], tree: Path | None, settings: Any, circular: bool
    ) -> None:
        """Their order has no say, not even in which of two like-named files keeps its name."""
        self.run("align", sorted(genomes, key=_identity), settings, circular, tree=tree)

    def map(self, genome: GenomeSource, cdnas: Path, settings: Any) -> None:
        """Two steps share one reading of the cDNAs, which may come from a pipe."""
        from chainer_core.stages.cdna import Database

        self.run("map", [genome], settings, sequences=Source("", cdnas, opened=Database(cdnas)))
