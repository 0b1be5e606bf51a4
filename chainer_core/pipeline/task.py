"""A task, and the jobs that its wanted files need."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from fnmatch import fnmatchcase
from functools import cached_property
from itertools import chain
from pathlib import Path, PurePath
from typing import Any

from chainer_core.errors import InputError, suggestion
from chainer_core.formats.io.bgzf import GZ
from chainer_core.formats.io.names import for_path
from chainer_core.formats.sequence.collection import MOST_GENOMES, too_many
from chainer_core.phylogeny.guide import Node, parse_guide
from chainer_core.pipeline.model import PARAMETERS, REPORT, SUMMARY, Artifact, Choice, Scope, Step
from chainer_core.pipeline.steps import KINDS
from chainer_core.settings.declare import LARGEST, for_each_genome
from chainer_core.settings.index import ANYWHERE, IndexPlace

_INDEXES = (".bai", ".tbi")  # Named together with their files.
_PACKED = re.compile(r"\Awork/(tasks/\{task\}/)?")


@dataclass(frozen=True)
class Source:
    """A user's file, and its name."""

    name: str
    path: Path
    circular: bool = False
    place: str = ""  # Where a study names the file.
    bases: int = 0  # About. Known only in a study, and there once the file is.
    generation: int = 0  # Over 0 for a task's result: 1 more than that of the task's own files.
    opened: Any = None  # What stands for the file, if a caller in this process has read it.
    haplotype_of: str = ""  # The sample whose genotypes it is a phase of.
    origin: Path | None = None  # The user's file of many genomes, from which `path` was cut.


@dataclass(frozen=True, eq=False)
class Task:
    kind: str
    sources: tuple[Source, ...]  # Its genomes, the reference first.
    settings: Any
    files: Mapping[str, Source] = field(default_factory=dict)  # The others, by their role.
    only: tuple[str, ...] = ()
    skip: tuple[str, ...] = ()
    key: str = "."  # Its folder below results/.
    index_place: IndexPlace = ANYWHERE
    bases_per_job: int = LARGEST
    file_name: Callable[[str], str] = for_path  # For a genome's name.
    compress: bool = False
    packed_folder: str = ""  # If a study packs its jobs: where those keep what they store.
    guide: tuple[Node, ...] = ()  # Until it is known, the task has no jobs for nodes.

    def __getstate__(self) -> dict[str, Any]:
        """Without what is cached, which holds the steps' functions."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @cached_property
    def steps(self) -> list[Step]:
        return [step for step in KINDS[self.kind].steps if step.when(self)]

    @property
    def step_names(self) -> set[str]:
        """Those of the steps that its wanted files need, with any that a guide tree will add."""
        names = {job.step.name for job in self.jobs}
        return names | {
            s.name for s in self.steps if s.scope is Scope.NODE and "guide_tree" in names
        }

    @cached_property
    def labels(self) -> list[str]:
        return [self.file_name(source.name) for source in self.sources]

    @property
    def whole(self) -> "Unit":
        return Unit(self, tuple(range(len(self.sources))))

    @cached_property
    def nodes(self) -> dict[str, "Unit"]:
        """By their keys, each after those below it."""
        numbers = {str(source.name): number for number, source in enumerate(self.sources)}
        units: dict[str, Unit] = {}
        for node in self.guide:
            below = [member for key in node.branches for member in units[key].members]
            units[node.key] = Unit(self, (*(numbers[n] for n in node.genomes), *below), node)
        return units

    def guided(self, guide: bytes) -> "Task":
        """The same task, given the file of its guide tree."""
        return replace(self, guide=tuple(parse_guide(guide)))

    def check(self) -> None:
        """Refuse, before any work, what the settings alone cannot show to be wrong."""
        limits = getattr(self.settings, "max_occurrences", None)
        for_each_genome("max_occurrences", limits, len(self.sources))
        if len(self.sources) > MOST_GENOMES:
            raise too_many(f"{len(self.sources):,}")
        if self.kind == "compare" and not self.settings.align:
            for role in (role for role, file in self.files.items() if file not in self.sources):
                raise InputError(
                    f"{role} is for variants, which need align. Leave one of them out."
                )
        self._named("only", self.only, self.steps)
        self._named("skip", self.skip, KINDS[self.kind].steps)

    def name_of(self, path: str) -> str:
        """A result's name in the task's folder."""
        return path.removeprefix(f"results/{self.key}/")

    def _results(self, steps: Iterable[Step]) -> dict[str, Artifact]:
        whole = self.whole
        written = (a for step in steps for a in whole.artifacts(*step.writes.values()))
        return {path: a for a in written if a.about for path in whole.files(a)}

    def _named(self, option: str, words: Iterable[str], steps: Iterable[Step]) -> set[str]:
        """The results that the words name: each is a file, a folder, or a pattern with `*`."""
        names = {self.name_of(path): path for path in self._results(steps)} if words else {}
        names |= {name.removesuffix(GZ): path for name, path in names.items()}
        named = set()
        for word in words:
            plain = str(PurePath(word))
            found = [names[plain]] if plain in names else []
            found = found or [p for n, p in names.items() if fnmatchcase(f"{n}/", f"{plain}/*")]
            if not found:
                hint = suggestion(word, {name.partition("/")[0] for name in names})
                raise InputError(f"{option} names '{word}', which is no result of the task. {hint}")
            named.update(found)
        return named | ({p + each for p in named for each in _INDEXES} & set(names.values()))

    @cached_property
    def wanted(self) -> dict[str, Artifact]:
        """The paths of the results that the task leaves."""
        results = self._results(self.steps)
        kept = self._named("only", self.only, self.steps)
        kept = kept or {path for path, each in results.items() if each.is_usual(self)}
        kept -= self._named("skip", self.skip, KINDS[self.kind].steps)
        return {p: a for p, a in results.items() if p in kept or a in (PARAMETERS, SUMMARY)}

    @cached_property
    def _plan(self) -> tuple[list["Job"], set[str]]:
        jobs, needed = [], set(self.wanted)
        for step in reversed(self.steps):
            for unit in reversed(self.whole.within(step.scope)):
                if not needed.isdisjoint(unit.files(*step.writes.values())):
                    jobs.append(Job(step, unit))
                    needed.update(unit.files(*step.reads.values(), step.reads_beside))
        return jobs[::-1], needed

    @property
    def jobs(self) -> list["Job"]:
        """What must run, in order. Here a job stands for all its parts."""
        return self._plan[0]

    @property
    def needed(self) -> set[str]:
        """The files that are wanted, or that a job cannot do without."""
        return self._plan[1]

    @cached_property
    def made(self) -> dict[str, Step]:
        """All files that the jobs can write, and by which step."""
        return {p: j.step for j in self.jobs for p in j.unit.files(*j.step.writes.values())}

    def described(self) -> dict[str, str]:
        """What each file beside the report is."""
        listed = sorted(dict.fromkeys(self.wanted.values()), key=lambda each: each.rank)
        wildcards = {"task": self.key, "genome": "NAME", "gz": GZ * self.compress}
        paths = {a.path.format(**wildcards): a for a in listed if a is not REPORT}
        return {self.name_of(path): each.about for path, each in paths.items()}

    @cached_property
    def settings_behind(self) -> dict[Step, set[str]]:
        """For each step, the keys that it reads or that any step before it did."""
        keys: dict[Step | Artifact, set[str]] = {}
        artifacts = self.whole.artifacts
        for step in self.steps:
            read = artifacts(*step.reads.values(), *step.reads_if_made.values())
            behind = set(step.settings).union(*(keys.get(each, ()) for each in read))
            keys |= dict.fromkeys([step, *artifacts(*step.writes.values())], behind)
        return {step: keys[step] for step in self.steps}


@dataclass(frozen=True)
class Unit:
    """The genomes that a job works on: one, a pair, those below a node, or all of a task's."""

    task: Task
    members: tuple[int, ...]
    node: Node | None = None

    @property
    def sources(self) -> list[Source]:
        return [self.task.sources[member] for member in self.members]

    @property
    def inputs(self) -> list[Source]:
        """The genomes, and then the task's own files."""
        return [*self.sources, *self.task.files.values()]

    @property
    def parts(self) -> int:
        """Into how many jobs a step that can be split is."""
        queries = filter(None, [*self.sources[1:], self.task.files.get("sequences")])
        largest = max((source.bases for source in queries), default=0)
        return max(1, -(-largest // self.task.bases_per_job))

    def within(self, scope: Scope) -> list["Unit"]:
        """Within a node, genomes and branches are its children."""
        if scope is Scope.NODE:
            return [self] if self.node else list(self.task.nodes.values())
        if scope is Scope.BRANCH:
            return [self.task.nodes[key] for key in (self.node.branches if self.node else ())]
        if scope is Scope.TASK:
            return [self]
        if scope is Scope.PAIR:
            return [Unit(self.task, (0, member)) for member in self.members[1:]]
        count = 1 if scope is Scope.REFERENCE else len(self.node.genomes) if self.node else None
        return [Unit(self.task, (member,)) for member in self.members[:count]]

    def artifacts(self, *choices: Choice) -> list[Artifact]:
        chosen = (choice(self) if callable(choice) else choice for choice in choices)
        return [a for each in chosen for a in (each if isinstance(each, tuple) else (each,))]

    def files(self, *choices: Choice) -> list[str]:
        """The paths of these artifacts, for each genome or pair of the unit, and each part."""
        task, paths = self.task, []
        masking = "masked" if getattr(task.settings, "mask_lower_case", False) else "whole"
        for artifact in self.artifacts(*choices):
            for unit in self.within(artifact.scope):
                genome = task.labels[unit.members[-1]] if unit.members else None
                count = unit.parts if "{part}" in artifact.path else 1
                wildcards = {"task": task.key, "genome": genome, "masking": masking}
                wildcards |= {"gz": GZ * task.compress, "packed": task.packed_folder}
                wildcards["node"] = unit.node.key if unit.node else None
                parts = (f"{number + 1}-of-{count}" for number in range(count))
                path = artifact.path
                if task.packed_folder and artifact.scope is not Scope.TASK and unit.members != (0,):
                    path = _PACKED.sub("{packed}/", path)
                paths += [path.format(**wildcards, part=part) for part in parts]
        return paths

    def settings(self, keys: Iterable[str]) -> dict[str, Any]:
        """Those of these keys that differ from their defaults. A pair has its own two limits."""
        given = self.task.settings.to_keys()
        if len(self.members) > 1 and isinstance(limits := given.get("max_occurrences"), tuple):
            given["max_occurrences"] = tuple(limits[member] for member in self.members)
        return {key: given[key] for key in sorted(given.keys() & set(keys))}


@dataclass(frozen=True)
class Job:
    step: Step
    unit: Unit
    part: int = 0

    @property
    def is_split(self) -> bool:
        return any("{part}" in a.path for a in self.unit.artifacts(*self.step.writes.values()))

    @property
    def opened(self) -> Source | None:
        """The user's file that it reads."""
        if not self.step.opens:
            return None
        if self.step.scope is Scope.GENOME:
            return self.unit.sources[0]
        return self.unit.task.files.get(self.step.opens)

    @property
    def inputs(self) -> dict[str, list[str]]:
        files, made = self.unit.files, self.unit.task.made
        optional = self.step.reads_if_made.items()
        return {
            **{name: files(choice) for name, choice in self.step.reads.items()},
            **{name: [p for p in files(each) if p in made] for name, each in optional},
        }

    @property
    def outputs(self) -> dict[str, list[str]]:
        own = slice(self.part, self.part + 1) if self.is_split else slice(None)
        return {name: self.unit.files(each)[own] for name, each in self.step.writes.items()}

    @property
    def awaited(self) -> list[str]:
        """Results that must be there first. Where a summary stands, the tables are whole."""
        task, step = self.unit.task, self.step
        if SUMMARY not in step.writes.values():
            return self.unit.files(step.reads_beside)
        earlier = task.steps[: task.steps.index(step)]
        return [path for path in task.wanted if task.made[path] in earlier]

    @property
    def values(self) -> dict[str, Any]:
        """Its arguments that are not artifacts or threads, as plain data."""
        step, values = self.step, dict(self.step.values(self.unit))
        if step.settings:
            values["settings"] = self.unit.settings(step.settings)
        if self.is_split:
            values["part"] = (self.part, self.unit.parts)
        if step.opens and self.opened:
            values[step.opens] = self.opened.opened or str(self.opened.path)
        return values


def flattened(files: Mapping[str, list[str]]) -> list[str]:
    return list(chain.from_iterable(files.values()))
