"""Running a task in this process, with what passes between its steps held in memory."""

import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby, takewhile
from pathlib import Path

from chainer_core.formats.stored import store
from chainer_core.genome.genome import Genome
from chainer_core.pipeline.call import call, call_apart, optional_arguments
from chainer_core.pipeline.model import Scope
from chainer_core.pipeline.output import output_folder
from chainer_core.pipeline.steps.genomes import ENCODE, GENOME
from chainer_core.pipeline.steps.multiple import GUIDE, GUIDE_TREE, LAYOUT
from chainer_core.pipeline.task import Job, Task, Unit, flattened
from chainer_core.runtime import progress
from chainer_core.runtime.ahead import compiling_ahead
from chainer_core.runtime.heap import trim_heap
from chainer_core.runtime.spilling import spilling_to
from chainer_core.runtime.threads import in_dependency_order, thread_map

# Up to this many bases a pair's steps are too short to keep threads busy, so pairs run side by
# side, and what they leave stays in memory.
_SMALL_GENOME = 30_000_000
_SMALL_TASK = 200_000_000
_TINY_GENOME = 1_000_000  # Giving its memory back would take longer than its steps do.


class _Run:
    def __init__(self, task: Task, root: Path, owns_process: bool) -> None:
        self.task, self.root, self.owns_process = task, root, owns_process
        self.readers: Counter[str] = Counter()
        self.lock = threading.Lock()
        self.sizes: dict[int, int] = {}  # Of the genomes that have been read.
        self.bases = 0  # Of those together.

    def release(self, unit: Unit, paths: Iterable[str], keep: bool) -> None:
        is_freed = store.release((self.root / path for path in paths), keep)
        if is_freed and sum(self.sizes.get(member, 0) for member in unit.members) > _TINY_GENOME:
            trim_heap()

    def measure(self, job: Job) -> None:
        """Once a task's genomes are many, each further one waits on disk for its pair's turn."""
        (path,), (member,) = job.unit.files(GENOME), job.unit.members
        self.sizes[member] = store.load(self.root / path, Genome).size
        with self.lock:
            self.bases += self.sizes[member]
        if self.bases > _SMALL_TASK and len(self.task.sources) > 2:
            self.release(job.unit, [path], keep=True)

    def expect(self, jobs: Sequence[Job]) -> None:
        self.readers = Counter(path for job in jobs for path in flattened(job.inputs))

    def job(self, job: Job, threads: int) -> None:
        """Run a job, and free what nobody will read again."""
        inputs, outputs = job.inputs, job.outputs
        for name in optional_arguments(job.step) & outputs.keys():
            outputs[name] = [p for p in outputs[name] if p in self.task.needed or self.readers[p]]
        files = {name: [self.root / p for p in paths] for name, paths in (inputs | outputs).items()}
        if job.step.draws and not self.owns_process:
            self.release(job.unit, flattened(inputs), keep=True)
            call_apart(job.step, files | job.values, threads)
        else:
            with spilling_to(self.root / "work"):
                call(job.step, files | job.values, threads)
        if job.step is ENCODE:
            self.measure(job)
        with self.lock:
            self.readers.subtract(flattened(inputs))
            done = [path for path in flattened(inputs | outputs) if not self.readers[path]]
        self.release(job.unit, done, keep=False)

    def unit(self, jobs: Sequence[Job], threads: int, sets_aside: bool) -> None:
        """Run one unit's jobs. With `sets_aside`, what only later units read waits on disk."""
        written: set[str] = set()
        for number, job in enumerate(jobs, 1):
            self.job(job, threads)
            if sets_aside:
                written.update(flattened(job.outputs))
                soon = {path for later in jobs[number:] for path in flattened(later.inputs)}
                self.release(job.unit, written - soon, keep=True)

    def tree(self, jobs: Sequence[Job], workers: int, threads: Callable[[], int]) -> Iterator[int]:
        """Run the nodes' jobs, each once its branches are done. The earliest go first, which keeps
        few profiles in memory. `threads` are those that they may share just then."""
        numbers = {job.unit: number for number, job in enumerate(jobs)}
        awaited = [[numbers[unit] for unit in job.unit.within(Scope.BRANCH)] for job in jobs]
        return in_dependency_order(
            lambda number, beside: self.job(jobs[number], threads() // beside), awaited, workers
        )

    def tree_beside(self, nodes: Sequence[Job], others: Sequence[Job], threads: int) -> None:
        """A few genomes' joins wait for each other, so other jobs get half of the threads."""
        taken, stop = [threads // 2], threading.Event()
        joins = self.tree(nodes, threads - taken[0], lambda: threads - taken[0])
        with ThreadPoolExecutor(1) as pool:
            joining = pool.submit(lambda: any(stop.is_set() for _ in joins))
            try:
                self.jobs(others, taken[0])
                taken[0] = 0
                joining.result()
            finally:
                stop.set()

    def jobs(self, jobs: Sequence[Job], threads: int) -> None:
        for scope, own in groupby(jobs, lambda job: job.step.scope):
            self.phase(scope, list(own), threads)

    def all_jobs(self, threads: int) -> None:
        """What follows the guide tree is planned anew once that is there."""
        self.expect(jobs := self.task.jobs)
        if count := next((n for n, job in enumerate(jobs, 1) if job.step is GUIDE_TREE), 0):
            self.jobs(jobs[:count], threads)
            files, sizes = self.task.whole.files, list(self.sizes.values())
            self.task = self.task.guided((self.root / files(GUIDE)[0]).read_bytes())
            self.expect(jobs := self.task.jobs[count:])
            nodes, jobs = jobs[: len(sizes) - 1], jobs[len(sizes) - 1 :]
            others = list(takewhile(lambda job: LAYOUT not in job.step.reads.values(), jobs))
            if others and threads > 1 and sum(sizes) <= _SMALL_GENOME:
                self.tree_beside(nodes, others, threads)
                jobs = jobs[len(others) :]
            else:
                joins = self.tree(
                    nodes, 1 if max(sizes) > _SMALL_GENOME else threads, lambda: threads
                )
                list(progress.track(joins, "Joining genomes", len(nodes)))
        self.jobs(jobs, threads)

    def phase(self, scope: Scope, jobs: Sequence[Job], threads: int) -> None:
        """Run consecutive steps of one scope, unit by unit."""
        units: dict[Unit, list[Job]] = {}
        for job in jobs:
            units.setdefault(job.unit, []).append(job)
        sizes = [self.sizes[unit.members[-1]] for unit in units] if scope is Scope.PAIR else [0]
        is_large = max(sizes) > _SMALL_GENOME
        workers = 1 if is_large else min(threads, len(units))
        sets_aside = is_large or sum(sizes) > _SMALL_TASK
        label = "Genomes" if len(sizes) > 1 else ""
        for _ in thread_map(
            lambda own: self.unit(own, threads // workers, sets_aside),
            list(units.values()),
            workers,
            label,
        ):
            pass


def run_task(task: Task, folder: Path, threads: int, owns_process: bool) -> None:
    """Leave the task's wanted files in `folder`. A library does not own its caller's process."""
    task.check()
    inputs = [source.origin or source.path for source in task.whole.inputs if source.path.name]
    optional = [task.name_of(path) for path, each in task.wanted.items() if each.may_be_absent]
    with (
        output_folder(folder, task.kind, map(task.name_of, task.wanted), inputs, optional) as root,
        compiling_ahead(task.step_names, threads),
    ):
        _Run(task, root, owns_process).all_jobs(threads)
