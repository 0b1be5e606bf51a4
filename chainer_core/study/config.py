"""Reading and checking a whole study. config/README.md describes every key."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from chainer_core.errors import InputError
from chainer_core.pipeline.steps.listings import PAGE
from chainer_core.pipeline.task import Source, Task
from chainer_core.settings.declare import Rule
from chainer_core.settings.index import IndexPlace
from chainer_core.study import values
from chainer_core.study.document import Faults, Text, is_unset, read_document
from chainer_core.study.sources import GENOME_FLAGS, check_file, read_genomes
from chainer_core.study.study import Study, measured
from chainer_core.study.tasks import SECTIONS, TaskReader

DEFAULT_FILES = (Path("config/config.yaml"), Path("config.yaml"))
KEYS = (
    *("genomes", *GENOME_FLAGS, "parameters", "bases_per_job", "index_memory", "compress", "pack"),
    *SECTIONS,
)
FILE_KEY = "study"  # In Snakemake's config: a file that only our reader must open.
BASES_PER_JOB = 250_000_000  # A large chromosome: minutes of work, against seconds to start a job.


def _merged(old: Any, new: Any) -> Any:
    if not (isinstance(old, Mapping) and isinstance(new, Mapping)):
        return new
    return {**old, **{key: _merged(old.get(key), value) for key, value in new.items()}}


def _entries(config: Mapping[str, Any], faults: Faults) -> Iterator[tuple[str, Text, Any]]:
    """Each task's section, key and entry."""
    taken = {Path(PAGE.path).name}
    for section in SECTIONS:
        for name, entry in values.mapping(config.get(section), section, None, faults).items():
            if (key := values.text(name, "a task's key", name, faults)) is None:
                continue
            if key.casefold() in taken:
                faults.add(key, f"results/{key} is already taken. Give this task another key.")
            else:
                taken.add(key.casefold())
                yield section, key, entry


def _tasks(config: Mapping[str, Any], reader: TaskReader) -> list[Task]:
    tasks: dict[str, Task] = {}
    for section, key, entry in _entries(config, reader.faults):
        for task in reader.tasks(section, key, entry):
            if tasks.setdefault(task.key.casefold(), task) is not task:
                reader.faults.add(key, f"two pairs would share {task.key}. Rename a genome.")
    if not tasks and not reader.faults.messages:
        reader.faults.add(None, f"The study has no task. Add one under {', '.join(SECTIONS)}.")
    return list(tasks.values())


def _parameters(config: Mapping[str, Any], faults: Faults) -> dict[str, Any]:
    keys = {key for section in SECTIONS.values() for key in values.rules_of(section.settings)}
    given = values.mapping(config.get("parameters"), "parameters", None, faults)
    return values.known(given, keys, "parameters", faults)


def _genomes(
    config: Mapping[str, Any], check: Callable[[Source], None], faults: Faults
) -> list[Source]:
    flags = {key: values.truth(key, config.get(key), False, faults) for key in GENOME_FLAGS}
    before = len(faults.messages)
    genomes = read_genomes(config.get("genomes", {}), flags, check, faults)
    if not genomes and len(faults.messages) == before and "chains" not in config:
        faults.add(None, "The study has no genomes. List them, or name a sheet, under 'genomes'.")
    return genomes


def _checked(document: Mapping[Any, Any], has_other_rules: bool, faults: Faults) -> Study:
    config = values.known(document, KEYS, "the study", faults)
    files: list[Source] = []
    genomes = _genomes(config, files.append, faults)
    by_name = {genome.name: genome for genome in genomes}
    compress = values.truth("compress", config.get("compress"), False, faults)
    reader = TaskReader(by_name, _parameters(config, faults), files.append, faults, compress)
    tasks = _tasks(config, reader)
    size = values.checked("bases_per_job", config.get("bases_per_job"), Rule(int, "", 1), faults)
    memory = values.checked("index_memory", config.get("index_memory"), Rule(int, "", 1), faults)
    named = {Path(source.path) for source in files}
    made = {Path(path): task for task in tasks for path in task.wanted if Path(path) in named}
    for source in files:
        check_file(source, has_other_rules or source.path in made, faults)
    packs = values.truth("pack", config.get("pack"), not has_other_rules, faults)
    faults.refuse()
    place, size = IndexPlace(megabytes=memory), size or BASES_PER_JOB
    tasks = [replace(task, index_place=place, bases_per_job=size) for task in tasks]
    study = measured(genomes, tasks, made, place)
    return study.packed() if packs else study


def _file(name: Any) -> Path:
    scheme, _, rest = str(name).partition("://")
    return Path(unquote(rest) if scheme == "file" else str(name))


def load_study(
    files: Sequence[Path] = (),
    overrides: Mapping[str, Any] | None = None,
    *,
    is_module: bool = False,
) -> Study:
    """The study in these config files, each merged over the one before, and `overrides` over all.

    Only without any file is the working directory's config read, so a user's study never inherits
    the example's tasks. A module's files may be missing, since the importing rules may make them.
    """
    faults, overrides = Faults(), dict(overrides or {})
    if not is_unset(named := overrides.pop(FILE_KEY, None)):
        files = [*files, *map(_file, named if isinstance(named, list) else [named])]
    if not files and not (is_module and overrides):
        files = [path for path in DEFAULT_FILES if path.exists()][:1]
    if not files and not overrides:
        raise InputError(
            f"There is no {DEFAULT_FILES[0]} here. Write one with 'chainer init GENOME...',"
            " or name a study with --configfile."
        )
    document: Mapping[str, Any] = {}
    for part in [*(read_document(path, faults) for path in files), overrides]:
        document = _merged(document, part)
    return _checked(document, is_module, faults)
