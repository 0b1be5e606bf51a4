"""A command's output folder: results appear whole, and only our own files are ever replaced."""

import fcntl
import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from chainer_core.errors import InputError
from chainer_core.formats.stored import manifest, store

_SCRATCH = ".chainer-scratch"


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot be made, since a file has its name or a parent's."""
    for path in (folder, *folder.parents):
        if os.path.lexists(path) and not path.is_dir():
            raise InputError(f"{path} is in the way: it is not a folder. Choose another folder.")


@contextmanager
def output_folder(folder: Path, inputs: Sequence[Path]) -> Iterator[tuple[Path, Path]]:
    """Two empty folders, for results and for intermediate files.

    When the block ends without an exception, the results replace an earlier run's in `folder`.
    """
    check_folder(folder)
    is_new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    scratch = folder / _SCRATCH
    handle = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"Another run is writing to {folder}. Wait for it, or choose another folder."
            ) from None
        except OSError:
            pass  # Some network disks have no locks.
        try:
            shutil.rmtree(scratch, ignore_errors=True)
            results, work = scratch / "results", scratch / "work"
            results.mkdir(parents=True)
            work.mkdir()
            with store.in_memory(work):
                yield results, work
            _publish(results, folder, inputs)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
            if is_new:
                with suppress(OSError):
                    folder.rmdir()
    finally:
        os.close(handle)


def _publish(results: Path, folder: Path, inputs: Sequence[Path]) -> None:
    new = {str(path.relative_to(results)) for path in results.rglob("*") if path.is_file()}
    read = {path.resolve() for path in inputs}
    owned = {name for name in manifest.owned(folder) if (folder / name).resolve() not in read}
    for name in sorted(new - owned):
        check_folder((path := folder / name).parent)
        if os.path.lexists(path):
            whose = "an input of this run" if path.resolve() in read else "not a file of chainer's"
            raise InputError(f"{path} is {whose}, and would be replaced. Choose another folder.")
    manifest.claim(folder, owned | new)
    manifest.remove(folder, owned)
    for name in sorted(new, key=lambda name: name == manifest.SUMMARY):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (results / name).replace(folder / name)
    manifest.claim(folder, new)
