"""Running a pack's units, as `study.packs` describes them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from chainer_core.errors import FAULTS, InputError, message_of
from chainer_core.formats.io.atomic import atomic_write, replace_if_changed
from chainer_core.formats.stored import store
from chainer_core.pipeline.call import call, optional_arguments
from chainer_core.pipeline.steps import STEPS
from chainer_core.runtime import progress
from chainer_core.runtime.threads import in_dependency_order


def _is_fresh(unit: Mapping[str, Any]) -> bool:
    with suppress(FileNotFoundError):
        return Path(unit["stamp"]).read_text() == unit["digest"] and all(
            Path(path).exists() for path in unit["kept"]
        )
    return False


def _run(unit: Mapping[str, Any], folder: Path, threads: int) -> None:
    stamp, kept = Path(unit["stamp"]), set(unit["kept"])
    stamp.unlink(missing_ok=True)
    written = [Path(path) for *_, files in unit["jobs"] for own in files.values() for path in own]
    staged = {path: folder / path.name for path in written if not path.is_relative_to(folder)}
    try:
        for name, arguments, outputs in unit["jobs"]:
            optional = optional_arguments(STEPS[name])
            files = {
                key: [staged.get(Path(p), p) for p in paths if p in kept or key not in optional]
                for key, paths in outputs.items()
            }
            call(STEPS[name], arguments | files, threads)
        store.release(map(Path, kept), keep=True)
        for result in staged.keys() & map(Path, kept):
            replace_if_changed(staged[result], result)
    except BaseException:
        for path in (*staged, *staged.values()):
            path.unlink(missing_ok=True)
        raise
    finally:
        store.release(written, keep=False)
    with atomic_write(stamp) as stream:
        stream.write(unit["digest"].encode())


def run_pack(flag: str, folder: str, units: Sequence[Mapping[str, Any]], threads: int) -> None:
    """A unit that fails stops only those that need it."""
    failed: set[int] = set()

    def run(number: int, beside: int) -> None:
        try:
            if failed.intersection(units[number]["after"]):
                failed.add(number)
            elif not _is_fresh(units[number]):
                _run(units[number], Path(folder), threads // beside)
        except FAULTS as fault:
            failed.add(number)
            progress.note(message_of(fault))

    with store.in_memory(Path(folder)):
        for _ in in_dependency_order(run, [unit["after"] for unit in units], threads):
            pass
    if failed:
        raise InputError(
            f"A pack lacks {len(failed):,} of its {len(units):,} parts; the rest is done."
        )
    Path(flag).touch()
