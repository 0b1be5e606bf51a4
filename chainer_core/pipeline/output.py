"""A command's output folder: results appear whole, and only our own files are ever replaced."""

import fcntl
import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from chainer_core.errors import InputError
from chainer_core.formats.io.atomic import check_folder
from chainer_core.formats.stored import manifest, store

_SCRATCH = ".chainer-scratch"


@contextmanager
def output_folder(
    folder: Path,
    kind: str,
    names: Iterable[str],
    inputs: Sequence[Path],
    optional: Iterable[str] = (),
) -> Iterator[Path]:
    """An empty folder in which a task of this kind writes results/ and work/.

    When the block ends without an exception, the named results move to `folder`, but for the
    `optional` ones that are empty.
    """
    new, read = set(names), {path.resolve() for path in inputs}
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
            _replaceable(folder, new, read)
            shutil.rmtree(scratch, ignore_errors=True)
            results, work = scratch / "results", scratch / "work"
            results.mkdir(parents=True)
            work.mkdir()
            with store.in_memory(work):
                yield scratch
            new -= {name for name in optional if (results / name).stat().st_size == 0}
            _publish(results, folder, kind, new, read)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
            if is_new:
                with suppress(OSError):
                    folder.rmdir()
    finally:
        os.close(handle)


def _replaceable(folder: Path, new: set[str], read: set[Path]) -> set[str]:
    """Our files in the folder that are no inputs. Any other in a result's way is refused."""
    ours = {name for name in manifest.owned(folder) if (folder / name).resolve() not in read}
    for name in sorted(new - ours):
        check_folder((path := folder / name).parent)
        if os.path.lexists(path):
            whose = "an input of this run" if path.resolve() in read else "not a file of chainer's"
            raise InputError(f"{path} is {whose}, and would be replaced. Choose another folder.")
    return ours


def _publish(results: Path, folder: Path, kind: str, new: set[str], read: set[Path]) -> None:
    kinds, replaceable = manifest.owned(folder), _replaceable(folder, new, read)
    old = {name for name in replaceable if name in new or kinds[name] == kind}
    manifest.tell_replaced(folder, kind, new)
    manifest.claim(folder, kinds := kinds | dict.fromkeys(new, kind))
    manifest.remove(folder, old)
    for name in sorted(new, key=lambda name: name == manifest.SUMMARY):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (results / name).replace(folder / name)
    manifest.claim(folder, {name: kinds[name] for name in kinds.keys() - (old - new)})
