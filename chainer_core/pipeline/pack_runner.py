"""Running a pack's bundles of jobs, as `study.packs` describes them."""

import shutil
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


def _is_fresh(bundle: Mapping[str, Any]) -> bool:
    with suppress(FileNotFoundError):
        is_whole = all(Path(path).exists() for path in bundle["kept"])
        return is_whole and Path(bundle["stamp"]).read_text() == bundle["digest"]
    return False


def _run(bundle: Mapping[str, Any], folder: Path, scratch: Path, threads: int) -> None:
    """What belongs outside the folder is written to scratch, and moves when all of it is ready."""
    Path(bundle["stamp"]).unlink(missing_ok=True)
    written = [path for *_, outputs in bundle["jobs"] for own in outputs.values() for path in own]
    places = {p: Path(p) if Path(p).is_relative_to(folder) else scratch / p for p in written}
    moving = [path for path in bundle["kept"] if places[path] != Path(path)]
    read = (path for *_, inputs, _ in bundle["jobs"] for own in inputs.values() for path in own)
    needed = {*bundle["needed"], *read}
    try:
        for name, values, inputs, outputs in bundle["jobs"]:
            optional = optional_arguments(STEPS[name]) & outputs.keys()
            files = {
                key: [places.get(p, p) for p in paths if p in needed or key not in optional]
                for key, paths in (inputs | outputs).items()
            }
            call(STEPS[name], files | values, threads)
        store.release((places[path] for path in bundle["kept"]), keep=True)
        for path in moving:
            replace_if_changed(places[path], Path(path))
    except BaseException:
        for path in moving:
            Path(path).unlink(missing_ok=True)
        raise
    finally:
        store.release(places.values(), keep=False)
        shutil.rmtree(scratch, ignore_errors=True)
    with atomic_write(Path(bundle["stamp"])) as stream:
        stream.write(bundle["digest"].encode())


def run_pack(flag: str, folder: str, bundles: Sequence[Mapping[str, Any]], threads: int) -> None:
    """A bundle that fails stops only those that need it."""
    failed: set[int] = set()
    scratch = Path(folder, "scratch", Path(flag).name)

    def run(number: int, beside: int) -> None:
        try:
            if failed.intersection(bundles[number]["after"]):
                failed.add(number)
            elif not _is_fresh(bundles[number]):
                _run(bundles[number], Path(folder), scratch, threads // beside)
        except FAULTS as fault:
            failed.add(number)
            progress.note(message_of(fault))

    with store.in_memory(Path(folder)):
        for _ in in_dependency_order(run, [bundle["after"] for bundle in bundles], threads):
            pass
    if failed:
        raise InputError(
            f"{len(failed):,} of a pack's {len(bundles):,} parts failed. The rest is done."
        )
    Path(flag).touch()
