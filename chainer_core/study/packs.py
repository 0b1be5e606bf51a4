"""Packs: the jobs of many small genomes, which Snakemake sees as a few.

A *unit* is the jobs of one genome and its pair, or of one node of the guide tree. Its stamp says
what its files were made from, so a pack that runs again skips each unit that has not changed.
Snakemake knows none of those files: it knows a flag file for each pack, which stands for them.
"""

import hashlib
import json
import shutil
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from chainer_core.pipeline.model import Cost, Scope
from chainer_core.pipeline.steps.annotation import READ_ANNOTATION, is_annotated
from chainer_core.pipeline.steps.genomes import ENCODE
from chainer_core.pipeline.steps.multiple import JOIN_SUBTREES
from chainer_core.pipeline.task import Job, Task, Unit, flattened
from chainer_core.study import needs
from chainer_core.study.calls import call_of

TREE = "tree"  # The name of the pack that holds the nodes.
_KINDS = ("compare", "align", "lift")
_FEWEST = 10  # Genomes. For fewer, a job for each step costs little, and reruns less.
_BASES, _GENOMES = 100_000_000, 200  # In a pack: about ten times what starting a job costs.


def is_worth_packing(task: Task) -> bool:
    small = min(needs.SMALL, task.bases_per_job)
    are_small = all(0 < each.bases <= small and not each.generation for each in task.sources)
    return task.kind in _KINDS and len(task.sources) >= _FEWEST and are_small


def flag_of(task: Task, pack: str) -> str:
    return f"work/tasks/{task.key}/packs/{pack}"


@dataclass(frozen=True)
class Pack:
    task: Task
    name: str
    units: Sequence[Sequence[Job]]

    @property
    def flag(self) -> str:
        return flag_of(self.task, self.name)

    @cached_property
    def made(self) -> list[str]:
        return [path for jobs in self.units for job in jobs for path in flattened(job.outputs)]

    @property
    def inputs(self) -> list[str]:
        read = (path for jobs in self.units for job in jobs for path in flattened(job.inputs))
        made = set(self.made)
        return [path for path in dict.fromkeys(read) if path not in made]

    @property
    def opened(self) -> list[Path]:
        return [job.opened.path for jobs in self.units for job in jobs if job.opened]

    def resources(self, attempt: int) -> dict[str, int]:
        """Memory for the largest job on each thread, and time for all."""
        jobs = [job for own in self.units for job in own]
        costs = [(job.step.cost, needs.bases_of(job.unit)) for job in jobs]
        whole = sum(source.bases for source in self.task.sources)
        threads = needs.threads(JOIN_SUBTREES.cost, whole, attempt) if self.name == TREE else 1
        largest = sorted((cost.bytes * bases for cost, bases in costs), reverse=True)[:threads]
        total = Cost(sum(largest), sum(cost.microseconds * bases for cost, bases in costs))
        minutes = needs.minutes(total, 1, attempt)
        return {
            "threads": threads,
            "mem_mb": needs.megabytes(total, 1, attempt),
            "runtime": minutes,
        }

    @cached_property
    def kept(self) -> set[str]:
        """Of what it makes: the results, and what any job reads that is not of a genome or pair."""
        later = (job for job in self.task.jobs if job.step.scope in (Scope.TASK, Scope.NODE))
        read = {path for job in later for path in flattened(job.inputs)}
        return {path for path in self.made if path in read or path in self.task.wanted}

    def call(self) -> dict[str, Any]:
        """The arguments of `pipeline.pack_runner.run_pack`."""
        task, numbers = self.task, {jobs[0].unit: n for n, jobs in enumerate(self.units)}
        genome = cache(lambda member: call_of(Job(ENCODE, Unit(task, (member,)))))
        genes = [call_of(Job(READ_ANNOTATION, task.whole))] if is_annotated(task) else []
        units = []
        for jobs in self.units:
            unit = jobs[-1].unit
            kept = [path for job in jobs for path in flattened(job.outputs) if path in self.kept]
            behind = json.dumps([kept, *map(call_of, jobs), *map(genome, unit.members), *genes])
            name = f"{unit.node.key}.node" if unit.node else task.labels[unit.members[-1]]
            own = {
                "stamp": f"{task.packed_folder}/stamps/{name}",
                "digest": hashlib.sha256(behind.encode()).hexdigest(),
                "jobs": [(job.step.name, job.inputs | job.values, job.outputs) for job in jobs],
                "kept": kept,
                "after": [numbers[branch] for branch in unit.within(Scope.BRANCH)],
            }
            units.append(own)
        return {"folder": task.packed_folder, "units": units}


def tree_pack(guided: Task) -> Pack:
    return Pack(guided, TREE, [[job] for job in guided.jobs if job.unit.node])


class Packs:
    """Those of one task, but for its tree's. The reference's own jobs are in none."""

    def __init__(self, task: Task) -> None:
        units: dict[int, list[Job]] = {}
        for job in task.jobs:
            if job.step.scope in (Scope.GENOME, Scope.PAIR) and job.unit.members[-1]:
                units.setdefault(job.unit.members[-1], []).append(job)
        bases, own = sum(source.bases for source in task.sources), list(units.values())
        count = max(-(-bases // _BASES), -(-len(own) // _GENOMES))
        packs = [Pack(task, f"{n + 1}-of-{count}", own[n::count]) for n in range(count)]
        self.task, self.by_name = task, {pack.name: pack for pack in packs}
        self._flags = {path: pack.flag for pack in packs for path in pack.made}

    def seen(self, paths: Iterable[str]) -> list[str]:
        """The files that stand for these in Snakemake's plan."""
        return list(dict.fromkeys(self._flags.get(path, path) for path in paths))

    def forget(self) -> None:
        shutil.rmtree(Path(self.task.packed_folder, "stamps"), ignore_errors=True)

    def unfinished(self) -> list[str]:
        """The flags of the packs that lack a result. They no longer hold, and are removed."""
        flags = self.seen(p for p in self.task.wanted if p in self._flags and not Path(p).exists())
        for flag in flags:
            Path(flag).unlink(missing_ok=True)
        return flags
