"""A checked study, and the job that a rule's wildcards stand for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from chainer_core import __version__
from chainer_core.errors import InputError
from chainer_core.formats.io.names import for_path
from chainer_core.pipeline.model import REPORT, SUMMARY, Step
from chainer_core.pipeline.steps.multiple import GUIDE
from chainer_core.pipeline.task import Job, Source, Task, Unit
from chainer_core.settings.index import IndexPlace
from chainer_core.settings.matches import MatchSettings
from chainer_core.study import needs
from chainer_core.study.checksums import checksum


@cache
def _guided(task: Task, guide: bytes) -> Task:
    return task.guided(guide)


@dataclass(frozen=True)
class Study:
    genomes: Mapping[str, Source]  # By the name of their stored files.
    tasks: Mapping[str, Task]  # By their keys.
    index_place: IndexPlace

    def sources(self) -> set[Source]:
        own = (file for task in self.tasks.values() for file in task.files.values())
        return {*self.genomes.values(), *own}

    def results(self) -> list[str]:
        wanted = (each for task in self.tasks.values() for each in task.wanted.items())
        return [path for path, artifact in wanted if not artifact.may_be_absent]

    def linked(self) -> list[str]:
        """For the study's page: each task's report, or else its summary."""
        tasks = self.tasks.values()
        return [t.whole.files(REPORT if REPORT in t.wanted.values() else SUMMARY)[0] for t in tasks]

    def guided(self, key: str) -> Task:
        """A task with its guide tree, which must be there."""
        task = self.tasks[key]
        return _guided(task, Path(task.whole.files(GUIDE)[0]).read_bytes())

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
        return Unit(task, (0, task.labels.index(wildcards["genome"], 1)))

    def call(self, step: Step, wildcards: Mapping[str, str]) -> dict[str, Any]:
        """What a job's script needs beside its files, and all else that its outputs depend on.

        Snakemake reruns the job when this changes. It would not notice the order of the inputs.
        """
        unit = self.unit(wildcards)
        job = Job(step, unit, int(wildcards.get("part", "1").partition("-")[0]) - 1)
        depends_on = {
            "version": __version__,
            "genomes": [str(source.name) for source in unit.sources],
            "settings": unit.settings(unit.task.settings_behind.get(step, ())),
        }
        if job.opened and not job.opened.generation:  # Snakemake knows when it remakes a result.
            depends_on["checksum"] = checksum(job.opened.path) or ""
        return {"step": step.name, "values": job.values, "depends_on": depends_on}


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
