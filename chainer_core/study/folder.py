"""The start and end of a run: no stale result stays, and no file is replaced that is not ours."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from chainer_core.errors import ERROR_PREFIX, InputError
from chainer_core.formats.stored import manifest
from chainer_core.pipeline.steps.listings import PAGE
from chainer_core.pipeline.task import Task
from chainer_core.runtime import progress
from chainer_core.study import runs
from chainer_core.study.study import Study

_RESULTS, _PAGE = Path(PAGE.path).parent, Path(PAGE.path)
_TASKS_TOLD = 8  # Of a larger study's tasks only the warnings are printed.


def _written(task: Task) -> list[Path]:
    """A task's wanted results, and those that its jobs write by the way."""
    return [path for path in map(Path, task.made) if path.is_relative_to(_RESULTS)]


def begin(study: Study, outputs: Iterable[str], logs: Iterable[str] = ()) -> None:
    """Ready the folder for jobs that will write these files, before Snakemake deletes them."""
    runs.take_over()
    coming = set(map(Path, study.packs.behind(outputs)))
    planned = {(_RESULTS / key, task.kind): _written(task) for key, task in study.tasks.items()}
    planned[_RESULTS, "study"] = [_PAGE]
    # For each folder that changes, whether each of its results is about to be written.
    changing = {
        (folder, kind): {str(path.relative_to(folder)): path in coming for path in paths}
        for (folder, kind), paths in planned.items()
        if coming.intersection(paths)
    }
    foreign = [
        folder / name
        for (folder, _), results in changing.items()
        for name in sorted(results.keys() - manifest.owned(folder))
        if results[name] and (folder / name).exists()
    ]
    if foreign:
        raise InputError(
            "These files are not chainer's, and would be replaced. Move them, or rename the task:"
            + "".join(f"\n  {path}" for path in foreign)
        )
    study.packs.drop_other_stamps(str(folder.relative_to(_RESULTS)) for folder, _ in changing)
    read = _read(study)
    for (folder, kind), results in changing.items():
        _claim(folder, kind, results, read)
    for folder in _former_pairs(study):
        _claim(folder, "compare", {}, read)
        if not manifest.owned(folder):
            (folder / manifest.MANIFEST).unlink()
            with suppress(OSError):
                folder.rmdir()
    for log in logs:
        Path(log).unlink(missing_ok=True)  # So that `tell_errors` finds no earlier run's.


def finish(study: Study) -> None:
    """Remove the results that `only` or `skip` leaves out, and those that do not apply."""
    read = _read(study)
    for key, task in study.tasks.items():
        kept = [p for p, each in task.wanted.items() if not each.may_be_absent or _has_content(p)]
        has_more = task.only or task.skip or len(kept) < len(task.wanted)
        if has_more and (_RESULTS / key / manifest.SUMMARY).exists():
            _claim(_RESULTS / key, task.kind, dict.fromkeys(map(task.name_of, kept), False), read)


def _has_content(path: str) -> bool:
    return Path(path).exists() and Path(path).stat().st_size > 0


def _read(study: Study) -> set[Path]:
    return {(source.origin or source.path).resolve() for source in study.sources()}


def _former_pairs(study: Study) -> list[Path]:
    """Folders of tasks that an entry gave before its `pairs` or its genomes changed."""
    entries = {_RESULTS / Path(key).parts[0] for key in study.tasks}
    folders = [folder for entry in entries for folder in (entry, *entry.glob("*"))]
    return [
        folder
        for folder in folders
        if (folder / manifest.MANIFEST).exists()
        and str(folder.relative_to(_RESULTS)) not in study.tasks
    ]


def _claim(folder: Path, kind: str, results: dict[str, bool], read: set[Path]) -> None:
    """Remove the files of its kind that the task no longer has, unless the study reads them."""
    kinds, new = manifest.owned(folder), [name for name in results if results[name]]
    former = (name for name in kinds.keys() - results.keys() if kinds[name] == kind)
    stale = {name for name in former if (folder / name).resolve() not in read}
    manifest.tell_replaced(folder, kind, new)
    manifest.remove(folder, stale | ({manifest.SUMMARY} & set(new)))
    kept = {name: kinds[name] for name in kinds.keys() - stale}
    manifest.claim(folder, kept | dict.fromkeys(new, kind))


def tell_results(study: Study) -> None:
    """Say what each finished task found, and where its results are."""
    for key in study.tasks:
        with suppress(FileNotFoundError):
            summary = json.loads((_RESULTS / key / manifest.SUMMARY).read_bytes())
            for warning in summary["warnings"]:
                progress.note(f"Warning in {key}: {warning}")
            if len(study.tasks) <= _TASKS_TOLD:
                lines = [f"{_RESULTS / key}/", *summary["headline"]]
                progress.note("\n  ".join(lines))
    page = f": open {_PAGE}" if _PAGE.exists() else ""
    progress.note(f"Results are in {_RESULTS.resolve()}{page}")


def tell_errors(logs: Iterable[str]) -> None:
    """Repeat the failed jobs' messages, which Snakemake's own output has pushed out of sight."""
    for log in map(Path, logs):
        with suppress(FileNotFoundError):
            for line in log.read_text(encoding="utf-8").splitlines():
                if line.startswith(ERROR_PREFIX):
                    progress.note(line)
