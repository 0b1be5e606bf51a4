"""Packs: the jobs of many small genomes, which Snakemake sees as a few.

A *bundle* is the jobs of one genome and its pair, of one node of the guide tree, or of a whole task
of two genomes. Its stamp says what its files were made from, so a pack that runs again skips each
bundle that has not changed. Snakemake knows none of those files: it knows a flag file for each
pack, which stands for them.
"""

import hashlib
import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from chainer_core.pipeline.model import SUMMARY, Cost, Scope
from chainer_core.pipeline.steps.multiple import JOIN_SUBTREES
from chainer_core.pipeline.task import Job, Task, flattened
from chainer_core.study import needs
from chainer_core.study.calls import call_of

TREE, TASKS = "tree", "tasks"  # The names of the packs of nodes, and of whole tasks.
FEWEST = 10  # Genomes or tasks. For fewer, a job for each step costs little, and reruns less.
_KINDS = ("compare", "align", "lift")
_BASES, _JOBS = 100_000_000, 2_000  # In a pack: about ten times what starting a job costs.


def is_small(task: Task) -> bool:
    small = min(needs.SMALL, task.bases_per_job)
    are_there = not any(each.generation for each in task.whole.inputs)
    return task.kind in _KINDS and are_there and all(0 < s.bases <= small for s in task.sources)


def flag_of(task: Task, pack: str) -> str:
    return f"work/tasks/{task.key}/packs/{pack}"


def _stamps(key: str) -> Path:
    return Path("work/tasks", key, "stamps")


@cache
def _digests(task: Task) -> dict[str, str]:
    """For each file, a digest of its job and of all jobs before that."""
    digests: dict[str, str] = {}
    for job in task.jobs:
        call = call_of(job)
        del call["depends_on"]["genomes"]  # Those that it reads are among its inputs.
        text = json.dumps([call, [digests[path] for path in flattened(job.inputs)]])
        digests |= dict.fromkeys(flattened(job.outputs), hashlib.sha256(text.encode()).hexdigest())
    return digests


@cache
def _read_later(task: Task) -> set[str]:
    later = (job for job in task.jobs if job.step.scope in (Scope.TASK, Scope.NODE))
    return (
        {path for job in later for path in flattened(job.inputs)} if task.packed_folder else set()
    )


@dataclass(frozen=True)
class Bundle:
    name: str
    jobs: Sequence[Job]

    @property
    def task(self) -> Task:
        return self.jobs[0].unit.task

    @property
    def stamp(self) -> str:
        return str(_stamps(self.task.key) / self.name)

    @cached_property
    def made(self) -> list[str]:
        return [path for job in self.jobs for path in flattened(job.outputs)]

    @cached_property
    def kept(self) -> list[str]:
        """The results, and what jobs outside the bundle read. A summary comes last."""
        task, summary = self.task, self.task.whole.files(SUMMARY)
        kept = (path for path in self.made if path in task.wanted or path in _read_later(task))
        return sorted(kept, key=summary.__contains__)

    @cached_property
    def digest(self) -> str:
        behind = {path: _digests(self.task)[path] for path in self.kept}
        return hashlib.sha256(json.dumps(behind).encode()).hexdigest()

    @property
    def is_fresh(self) -> bool:
        stamp = Path(self.stamp)
        return (
            stamp.exists()
            and stamp.read_text() == self.digest
            and all(Path(path).exists() for path in self.kept)
        )


@dataclass(frozen=True)
class Pack:
    task: Task  # Of a pack of whole tasks, the first.
    name: str
    bundles: Sequence[Bundle]

    @property
    def flag(self) -> str:
        return flag_of(self.task, self.name)

    @property
    def jobs(self) -> list[Job]:
        return [job for bundle in self.bundles for job in bundle.jobs]

    @property
    def inputs(self) -> list[str]:
        read = dict.fromkeys(path for job in self.jobs for path in flattened(job.inputs))
        made = {path for bundle in self.bundles for path in bundle.made}
        return [path for path in read if path not in made]

    @property
    def opened(self) -> list[Path]:
        return list(dict.fromkeys(job.opened.path for job in self.jobs if job.opened))

    @cached_property
    def _needs(self) -> tuple[int, Cost]:
        """Threads; memory for the largest job on each; and time for all."""
        costs = [(job.step.cost, sum(needs.bases_of(job.unit))) for job in self.jobs]
        whole = [source.bases for source in self.task.sources]
        threads = needs.threads(JOIN_SUBTREES.cost, whole, 1) if self.name == TREE else 1
        largest = sorted((cost.bytes * bases for cost, bases in costs), reverse=True)[:threads]
        return threads, Cost(sum(largest), sum(cost.microseconds * bases for cost, bases in costs))

    def resources(self, attempt: int) -> dict[str, int]:
        threads, total = self._needs
        megabytes, minutes = (
            need(total, [1], attempt) for need in (needs.megabytes, needs.minutes)
        )
        return {"threads": threads, "mem_mb": megabytes, "runtime": minutes}

    def forget(self) -> None:
        """Have it redo all, and its task's tree too, which is planned only later."""
        stamps = [Path(bundle.stamp) for bundle in self.bundles]
        for stamp in (*stamps, *_stamps(self.task.key).glob("nodes/*")):
            stamp.unlink(missing_ok=True)

    def call(self) -> dict[str, Any]:
        """The arguments of `pipeline.pack_runner.run_pack`."""
        numbers = {bundle.jobs[0].unit: number for number, bundle in enumerate(self.bundles)}
        bundles = [
            {
                "stamp": bundle.stamp,
                "digest": bundle.digest,
                "jobs": [
                    (job.step.name, job.values, job.inputs, job.outputs) for job in bundle.jobs
                ],
                "needed": [path for path in bundle.made if path in bundle.task.needed],
                "kept": bundle.kept,
                "after": [numbers[branch] for branch in bundle.jobs[0].unit.within(Scope.BRANCH)],
            }
            for bundle in self.bundles
        ]
        return {"folder": f"work/tasks/{self.task.key}/packed", "bundles": bundles}


def tree_pack(guided: Task) -> Pack:
    nodes = [Bundle(f"nodes/{job.unit.node.key}", [job]) for job in guided.jobs if job.unit.node]
    return Pack(guided, TREE, nodes)


def _shared_out(bundles: Sequence[Bundle]) -> list[Sequence[Bundle]]:
    bases = sum(bundle.jobs[-1].unit.sources[-1].bases for bundle in bundles)
    count = max(-(-bases // _BASES), -(-sum(len(bundle.jobs) for bundle in bundles) // _JOBS))
    return [bundles[first::count] for first in range(count)]


def _packs_within(task: Task) -> Iterator[Pack]:
    """The reference's own jobs are in none."""
    jobs: dict[int, list[Job]] = {}
    for job in task.jobs:
        if job.step.scope in (Scope.GENOME, Scope.PAIR) and job.unit.members[-1]:
            jobs.setdefault(job.unit.members[-1], []).append(job)
    shares = _shared_out(
        [Bundle(f"results/{task.labels[member]}", own) for member, own in jobs.items()]
    )
    return (Pack(task, f"{n}-of-{len(shares)}", own) for n, own in enumerate(shares, 1))


class Packs:
    """Those of a study, but for the packs of nodes, which are known only with their trees."""

    def __init__(self, tasks: Iterable[Task], whole: Iterable[Task]) -> None:
        packs = [pack for task in tasks if task.packed_folder for pack in _packs_within(task)]
        shares = _shared_out([Bundle("results/%task", task.jobs) for task in whole])
        packs += [Pack(own[0].task, TASKS, own) for own in shares]
        self.by_flag = {pack.flag: pack for pack in packs}
        self._flags = {path: p.flag for p in packs for bundle in p.bundles for path in bundle.kept}

    def seen(self, paths: Iterable[str]) -> list[str]:
        """The files that stand for these in Snakemake's plan."""
        return list(dict.fromkeys(self._flags.get(path, path) for path in paths))

    def asked(self, results: Iterable[str]) -> list[str]:
        """What to ask for. A flag file that no longer holds for all its bundles is removed.

        A pack with no stamps and all its results is not asked for: work/ may be deleted.
        """
        asked = [path for path in results if path not in self._flags or not Path(path).exists()]
        for flag, pack in self.by_flag.items():
            if stale := [bundle for bundle in pack.bundles if not bundle.is_fresh]:
                Path(flag).unlink(missing_ok=True)
                asked += [flag] * any(Path(bundle.stamp).exists() for bundle in stale)
        return self.seen(asked)

    def drop_other_stamps(self, keys: Iterable[str]) -> None:
        """Before these tasks' results change, so that no former bundle takes them for its own."""
        own = {Path(bundle.stamp) for pack in self.by_flag.values() for bundle in pack.bundles}
        for stamp in {path for key in keys for path in _stamps(key).glob("results/*")} - own:
            stamp.unlink()

    def behind(self, outputs: Iterable[str]) -> set[str]:
        """Some jobs' outputs, and the files that the packs among those jobs will write."""
        paths = set(outputs)
        coming = (own for flag in paths & self.by_flag.keys() for own in self.by_flag[flag].bundles)
        return paths.union(*(bundle.kept for bundle in coming if not bundle.is_fresh))
