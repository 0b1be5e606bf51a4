"""The start and end of a run: no stale result stays, and no file is replaced that is not ours."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from chainer_core.errors import ERROR_PREFIX, InputError
from chainer_core.formats.stored import manifest
from chainer_core.runtime import progress
from chainer_core.study import layout, locks
from chainer_core.study.config import Study

_TASKS_TOLD = 8  # Of a larger study's tasks only the warnings are printed.


def begin(study: Study, outputs: Iterable[str], logs: Iterable[str] = ()) -> None:
    """Ready the folder for jobs that will write these files, before Snakemake deletes them."""
    locks.take_folder()
    coming = set(map(Path, outputs))
    planned = {layout.RESULTS / key: layout.results_of(task) for key, task in study.tasks.items()}
    planned[layout.RESULTS] = [layout.STUDY_PAGE]
    # For each folder that changes, whether each of its results is about to be written.
    changing = {
        folder: {str(path.relative_to(folder)): path in coming for path in paths}
        for folder, paths in planned.items()
        if coming.intersection(paths)
    }
    foreign = [
        folder / name
        for folder, results in changing.items()
        for name in sorted(results.keys() - manifest.owned(folder))
        if results[name] and (folder / name).exists()
    ]
    if foreign:
        raise InputError(
            "These files are not chainer's, and would be replaced. Move them, or rename the task:"
            + "".join(f"\n  {path}" for path in foreign)
        )
    read = {source.path.resolve() for source in study.sources()}
    for folder, results in changing.items():
        _claim(folder, results, read)
    for folder in _former_pairs(study):
        _claim(folder, {}, read)
        (folder / manifest.MANIFEST).unlink()
        with suppress(OSError):
            folder.rmdir()
    for log in logs:
        Path(log).unlink(missing_ok=True)  # So that `tell_errors` finds no earlier run's.


def _former_pairs(study: Study) -> list[Path]:
    """Folders of tasks that an entry gave before its `pairs` or its genomes changed."""
    entries = {layout.RESULTS / Path(key).parts[0] for key in study.tasks}
    folders = [folder for entry in entries for folder in (entry, *entry.glob("*"))]
    return [
        folder
        for folder in folders
        if (folder / manifest.MANIFEST).exists()
        and str(folder.relative_to(layout.RESULTS)) not in study.tasks
    ]


def _claim(folder: Path, results: dict[str, bool], read: set[Path]) -> None:
    """Remove our files that the task no longer has, unless the study reads them."""
    owned = manifest.owned(folder)
    stale = {name for name in owned - results.keys() if (folder / name).resolve() not in read}
    if results.get(manifest.SUMMARY):
        stale.add(manifest.SUMMARY)
    manifest.remove(folder, stale)
    manifest.claim(folder, {name for name, is_new in results.items() if is_new or name in owned})


def tell_results(study: Study) -> None:
    """Say what each finished task found, and where its results are."""
    for key in study.tasks:
        with suppress(FileNotFoundError):
            summary = json.loads((layout.RESULTS / key / manifest.SUMMARY).read_bytes())
            for warning in summary["warnings"]:
                progress.note(f"Warning in {key}: {warning}")
            if len(study.tasks) <= _TASKS_TOLD:
                lines = [f"{layout.RESULTS / key}/", *summary["headline"]]
                progress.note("\n  ".join(lines))
    page = f": open {layout.STUDY_PAGE}" if layout.STUDY_PAGE.exists() else ""
    progress.note(f"Results are in {layout.RESULTS.resolve()}{page}")


def tell_errors(logs: Iterable[str]) -> None:
    """Repeat the failed jobs' messages, which Snakemake's own output has pushed out of sight."""
    for log in map(Path, logs):
        with suppress(FileNotFoundError):
            for line in log.read_text(encoding="utf-8").splitlines():
                if line.startswith(ERROR_PREFIX):
                    progress.note(line)
