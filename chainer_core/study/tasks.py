"""A study's tasks, from the sections that name them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from chainer_core.errors import InputError, suggestion
from chainer_core.formats.io.names import for_path
from chainer_core.pipeline.steps import KINDS
from chainer_core.pipeline.steps.annotation import with_annotation
from chainer_core.pipeline.task import Source, Task
from chainer_core.settings.declare import Rule, Settings
from chainer_core.settings.repeats import RepeatSettings
from chainer_core.study import values
from chainer_core.study.document import Faults, Text, is_unset
from chainer_core.study.sources import path_of

MOST_TASKS = 20_000  # All pairs of 200 genomes. Snakemake then plans for many minutes.
_OPTIONAL_FILE_KEYS = ("tree", "mask", "annotation")
_FILE_KEYS = ("sequences", "fragments", *_OPTIONAL_FILE_KEYS)
_LIST_KEYS = ("genomes", "absent_from")  # Of names. These may be left out.
_PAIRS = Rule(str, "", choices=("all", "reference"))


@dataclass(frozen=True)
class Section:
    """A kind of task, and its own keys that are not parameters."""

    kind: str
    keys: tuple[str, ...]

    @property
    def settings(self) -> type[Settings]:
        return KINDS[self.kind].settings


SECTIONS = {
    "comparisons": Section("compare", ("genomes", "reference", "pairs", "mask", "annotation")),
    "alignments": Section("align", ("genomes", "tree")),
    "scaffolds": Section("scaffold", ("reference", "draft", "annotation")),
    "lifts": Section("lift", ("genomes", "reference", "annotation")),
    "cdna": Section("map", ("genome", "sequences")),
    "chains": Section("chain", ("genomes", "fragments")),
    "repeats": Section("repeats", ("genome", "absent_from")),
}
CHOOSING_KEYS = ("only", "skip")  # Every task has these.


@dataclass(frozen=True)
class TaskReader:
    genomes: Mapping[str, Source]  # Empty if a fault hides their names.
    parameters: Mapping[str, Any]  # The study's.
    check: Callable[[Source], None]
    faults: Faults
    compress: bool = False

    def tasks(self, section: str, key: Text, entry: Any) -> Iterator[Task]:
        """An entry's task, or one for each of its pairs."""
        rules, where = values.rules_of(SECTIONS[section].settings), f"the task {key}"
        entries = values.mapping(entry, where, key, self.faults)
        keys = (*SECTIONS[section].keys, *CHOOSING_KEYS, *rules)
        given = values.known(entries, keys, where, self.faults)
        # A task that sets a parameter to null gets the default, and not the study's value.
        written = {**self.parameters, **entries}
        parameters = {
            name: values.checked(name, value, rules[name], self.faults)
            for name, value in written.items()
            if name in rules
        }
        try:
            files = dict(self._files(section, key, given))
            folders = list(self._folders(section, key, given))
            settings = SECTIONS[section].settings.from_keys(parameters)
            if isinstance(settings, RepeatSettings):
                settings.only_for("absent_from", bool(given.get("absent_from")), "unique")
            only, skip = (self._results(given.get(option, []), key) for option in CHOOSING_KEYS)
            for folder, sources in folders:
                kind = SECTIONS[section].kind
                inputs = with_annotation(kind, sources, files)
                own = kind, sources, settings, inputs, only, skip, folder
                task = Task(*own, compress=self.compress)
                task.check()
                yield task
        except InputError as error:
            self.faults.add(key, f"in {where}, {error}")

    def _results(self, listed: Any, key: Text) -> tuple[str, ...]:
        words = listed.split(",") if isinstance(listed, str) else listed
        words = [] if is_unset(listed) else words if isinstance(words, list | tuple) else [words]
        names = (values.text(word, "each of only and skip", key, self.faults) for word in words)
        return tuple(name.strip() for name in names if name)

    def _has(self, role: str, key: Text, given: Mapping[str, Any]) -> bool:
        if role not in given:
            self.faults.add(key, f"the task {key} needs the key '{role}'.")
        return role in given

    def _files(
        self, section: str, key: Text, given: Mapping[str, Any]
    ) -> Iterator[tuple[str, Source]]:
        """The task's own files, with their roles."""
        for role in SECTIONS[section].keys:
            if role not in _FILE_KEYS or (role in _OPTIONAL_FILE_KEYS and role not in given):
                continue
            if self._has(role, key, given) and (
                path := values.text(given[role], role, key, self.faults)
            ):
                self.check(source := Source(f"the task {key}", path_of(path), place=path.place))
                yield role, source

    def _folders(
        self, section: str, key: Text, given: Mapping[str, Any]
    ) -> Iterator[tuple[str, tuple[Source, ...]]]:
        """The folder and the genomes of each task."""
        if section in ("comparisons", "lifts"):
            yield from self._comparisons(key, given)
            return
        if section == "alignments":
            if members := self._members(key, given):
                yield for_path(key), tuple(sorted(members, key=lambda source: source.name))
            return
        found: list[Source | None] = []
        for role in SECTIONS[section].keys:
            if role in _LIST_KEYS:
                found += self._genomes(given.get(role, []), key)
            elif role not in _FILE_KEYS:
                found += [self._genome(given[role], key) if self._has(role, key, given) else None]
        if all(found):
            yield for_path(key), tuple(filter(None, found))

    def _genome(self, value: Any, key: Text) -> Source | None:
        name = values.text(value, f"a genome's name in the task {key}", key, self.faults)
        if name and name not in self.genomes and (self.genomes or not self.faults.messages):
            hint = suggestion(name, self.genomes) if self.genomes else "Add it under 'genomes'."
            self.faults.add(name, f"the study has no genome '{name}'. {hint}")
        return self.genomes.get(name or "")

    def _genomes(self, listed: Any, key: Text) -> list[Source | None]:
        names = listed if isinstance(listed, list | tuple) else [listed]
        return [self._genome(name, key) for name in names]

    def _members(self, key: Text, given: Mapping[str, Any]) -> list[Source]:
        """A comparison's or an alignment's genomes, or none after a fault."""
        found = self._genomes(given.get("genomes", list(self.genomes)), key)
        if len(set(filter(None, found))) < len(list(filter(None, found))):
            raise InputError("a genome is listed twice. Give its file a second name instead.")
        if "reference" in given:
            reference = self._genome(given["reference"], key)
            found = [reference, *(genome for genome in found if genome != reference)]
        if not all(found) or (len(found) < 2 and self.faults.messages):
            return []
        if len(found) < 2:
            raise InputError("there must be at least two genomes.")
        return list(filter(None, found))

    def _comparisons(
        self, key: Text, given: Mapping[str, Any]
    ) -> Iterator[tuple[str, tuple[Source, ...]]]:
        pairs = values.checked("pairs", given.get("pairs"), _PAIRS, self.faults)
        if pairs == "all" and "annotation" in given:
            raise InputError("an annotation is one reference's. Set pairs to reference.")
        if not (members := self._members(key, given)):
            return
        if pairs is None:
            yield for_path(key), tuple(members)
            return
        if pairs == "all" and len(members) * (len(members) - 1) // 2 > MOST_TASKS:
            raise InputError(f"there are over {MOST_TASKS:,} pairs. Set pairs to reference.")
        with_reference = ((members[0], other) for other in members[1:])
        for first, second in combinations(members, 2) if pairs == "all" else with_reference:
            yield f"{for_path(key)}/{for_path(f'{first.name}_vs_{second.name}')}", (first, second)
