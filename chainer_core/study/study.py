"""A checked study, and the job that a rule's wildcards stand for."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from chainer_core.errors import InputError
from chainer_core.formats.io.names import for_path
from chainer_core.pipeline.model import REPORT, SUMMARY, Step
from chainer_core.pipeline.steps.multiple import GUIDE, GUIDE_TREE, LAYOUT
from chainer_core.pipeline.task import Job, Source, Task, Unit
from chainer_core.settings.index import IndexPlace
from chainer_core.settings.matches import MatchSettings
from chainer_core.study import needs
from chainer_core.study.calls import call_of
from chainer_core.study.packs import FEWEST, TREE, Pack, Packs, flag_of, is_small, tree_pack


@cache
def _guided(task: Task, guide: bytes) -> Task:
    return task.guided(guide)


_tree_pack = cache(tree_pack)


@cache
def _unpacked(task: Task) -> Task:
    return replace(task, packed_folder="") if task.packed_folder else task


@dataclass(frozen=True)
class Study:
    genomes: Mapping[str, Source]  # By the name of their stored files.
    tasks: Mapping[str, Task]  # By their keys.
    index_place: IndexPlace
    packed_whole: tuple[str, ...] = ()  # The keys of the tasks whose jobs are all in one pack.
    prefix: str = ""  # Snakemake puts a module's before its rules' files, but not in parameters.

    @property
    def compress(self) -> bool:
        return any(task.compress for task in self.tasks.values())

    def sources(self) -> set[Source]:
        own = (file for task in self.tasks.values() for file in task.files.values())
        return {*self.genomes.values(), *own}

    def packed(self) -> "Study":
        """The same study, with the jobs of many small genomes in packs.

        A task stays as it is if another reads one of its results, which Snakemake must then see.
        """
        read = {str(source.path) for source in self.sources()}
        small = {k: t for k, t in self.tasks.items() if is_small(t) and read.isdisjoint(t.wanted)}
        pairs = tuple(k for k, t in small.items() if t.kind == "compare" and len(t.sources) == 2)
        tasks = {
            key: replace(task, packed_folder=f"work/tasks/{key}/packed")
            for key, task in small.items()
            if len(task.sources) >= FEWEST
        }
        whole = pairs if len(pairs) >= FEWEST else ()
        return replace(self, tasks={**self.tasks, **tasks}, packed_whole=whole)

    def moved(self, prefix: str) -> "Study":
        """The same study as a module with this prefix, which would not move a pack's files."""
        if prefix and self.packs.by_flag:
            raise InputError("A module with a prefix cannot pack its jobs. Remove 'pack: true'.")
        return replace(self, prefix=prefix)

    @cached_property
    def packs(self) -> Packs:
        return Packs(self.tasks.values(), [self.tasks[key] for key in self.packed_whole])

    def pack(self, key: str, name: str) -> Pack:
        if name == TREE:
            return _tree_pack(self.guided(key))
        return self.packs.by_flag[flag_of(self.tasks[key], name)]

    def seen(self, unit: Unit, paths: Iterable[str]) -> list[str]:
        """The files that stand for a job's inputs in Snakemake's plan."""
        return self.packs.seen(paths) if unit.task.packed_folder else list(paths)

    def results(self) -> list[str]:
        """The files to ask Snakemake for. The study's page waits for all packs."""
        wanted = (each for task in self.tasks.values() for each in task.wanted.items())
        return self.packs.asked(path for path, artifact in wanted if not artifact.may_be_absent)

    def linked(self) -> list[str]:
        """For the study's page: each task's report, or else its summary."""
        pages = (
            (t, REPORT if REPORT in t.wanted.values() else SUMMARY) for t in self.tasks.values()
        )
        return [task.whole.files(page)[0] for task, page in pages]

    def guided(self, key: str) -> Task:
        """A task with its guide tree, which must be there."""
        task = self.tasks[key]
        return _guided(task, Path(self.prefix, task.whole.files(GUIDE)[0]).read_bytes())

    def unit(self, wildcards: Mapping[str, str]) -> Unit:
        """A genome alone, a genome with a task's reference, a node, or all of a task's."""
        if "task" not in wildcards:
            settings = MatchSettings(mask_lower_case=wildcards.get("masking") == "masked")
            genome = self.genomes[wildcards["genome"]]
            return Task("genome", (genome,), settings, index_place=self.index_place).whole
        if "node" in wildcards:
            return self.guided(wildcards["task"]).nodes[wildcards["node"]]
        task = self.tasks[wildcards["task"]]
        if "genome" not in wildcards:
            return task.whole
        return Unit(_unpacked(task), (0, task.labels.index(wildcards["genome"], 1)))

    def call(self, step: Step, wildcards: Mapping[str, str]) -> dict[str, Any]:
        """In a packed task the rule's inputs are flags, so the call names the files too."""
        unit = self.unit(wildcards)
        if (
            unit.task.packed_folder
            and LAYOUT in step.reads.values()
            and GUIDE_TREE in unit.task.steps
        ):
            unit = self.guided(unit.task.key).whole
        job = Job(step, unit, int(wildcards.get("part", "1").partition("-")[0]) - 1)
        call = call_of(job)
        if unit.task.packed_folder:
            call["values"] |= job.inputs
        return call


def measured(
    genomes: Sequence[Source], tasks: Sequence[Task], made: Mapping[Path, Task], place: IndexPlace
) -> Study:
    """The study, with the sizes of its files.

    A file that a task has `made` counts as all that task's files together, whether it is there yet
    or not, so that every process and every run splits the work alike.
    """
    known: dict[Source, Source] = {}

    def measure(source: Source, behind: tuple[str, ...] = ()) -> Source:
        if source not in known and (maker := made.get(source.path)):
            if maker.key in behind:
                raise InputError(f"{source.path} is a result of {maker.key}, which needs it first.")
            inputs = [measure(each, (*behind, maker.key)) for each in maker.whole.inputs]
            generation = 1 + max(each.generation for each in inputs)
            bases = sum(each.bases for each in inputs)
            known[source] = replace(source, bases=bases, generation=generation)
        elif source not in known:
            known[source] = replace(source, bases=needs.bases_in(source.path))
        return known[source]

    def sized(task: Task) -> Task:
        sources = tuple(map(measure, task.sources))
        files = {role: measure(file) for role, file in task.files.items()}
        return replace(task, sources=sources, files=files)

    by_label = {for_path(genome.name): measure(genome) for genome in genomes}
    return Study(by_label, {task.key: sized(task) for task in tasks}, place)
