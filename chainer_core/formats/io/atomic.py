"""Writing a file so that it appears whole or not at all."""

import fcntl
import filecmp
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import BinaryIO, Concatenate, ParamSpec

from chainer_core.errors import InputError
from chainer_core.formats.io.bgzf import GZ, compressing

Arguments = ParamSpec("Arguments")


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot be made, since a file has its name or a parent's."""
    for path in (folder, *folder.parents):
        if os.path.lexists(path) and not path.is_dir():
            raise InputError(f"{path} is in the way: it is not a folder. Choose another folder.")


def _claim(partial: Path) -> BinaryIO:
    """Open a partial file, once any other writer of it is done."""
    while True:
        stream = partial.open("ab")
        with suppress(OSError):  # Some network disks have no locks.
            fcntl.flock(stream, fcntl.LOCK_EX)
        with suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(stream.fileno()), partial.stat()):
                stream.truncate(0)
                stream.seek(0)
                return stream
        stream.close()


@contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """A binary stream whose content becomes `path` when the block ends without an exception.

    The partial file has a fixed name, so that the next run takes over what a killed one left.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    with _claim(partial) as stream:
        try:
            yield stream
            stream.flush()
            partial.replace(path)
        except BaseException as error:
            partial.unlink(missing_ok=True)
            if isinstance(error, OSError) and error.filename is None:
                error.filename = str(path)
            raise


def replace_if_changed(new: Path, path: Path) -> None:
    """Move a file, unless its like is there already: that keeps its date."""
    if path.is_file() and filecmp.cmp(new, path, shallow=False):
        new.unlink()
    else:
        path.parent.mkdir(parents=True, exist_ok=True)
        new.replace(path)


def write_if_wanted(
    path: Path | None,
    writer: Callable[Concatenate[BinaryIO, Arguments], object],
    *args: Arguments.args,
    **kwargs: Arguments.kwargs,
) -> None:
    """Let a format's writer fill a file, unless there is no path for it. `.gz` compresses it."""
    if path:
        packed = compressing if path.suffix == GZ else nullcontext
        with atomic_write(path) as file, packed(file) as stream:
            writer(stream, *args, **kwargs)
