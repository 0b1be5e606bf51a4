"""Checksums of the user's files, so that a changed genome is noticed whatever its date says."""

import hashlib
from contextlib import suppress
from pathlib import Path

from chainer_core.formats.io.atomic import atomic_write

_REMEMBERED = Path(".snakemake/chainer-checksums")


def checksum(path: Path) -> str | None:
    """A file's SHA-256, or None while it is missing. It is read again only after a change.

    Programs can set a file's size and modification time back, but not its change time.
    """
    if not path.is_file():
        return None
    status = path.stat()
    state = f"{status.st_ino} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
    note = _REMEMBERED / hashlib.sha256(bytes(path)).hexdigest()
    with suppress(OSError, ValueError):
        digest, known_state = note.read_text().split(" ", 1)
        if known_state == state:
            return digest
    with path.open("rb") as stream:
        digest = hashlib.file_digest(stream, "sha256").hexdigest()
    with suppress(OSError), atomic_write(note) as remembered:
        remembered.write(f"{digest} {state}".encode())
    return digest
