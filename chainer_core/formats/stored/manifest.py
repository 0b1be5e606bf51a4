"""The list of the files that chainer wrote in a folder. It replaces or removes no others."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from chainer_core.formats.io.atomic import atomic_write

MANIFEST = ".chainer-files.json"
SUMMARY = "summary.json"  # Removed first and written last: where it stands, the results are whole.


def owned(folder: Path) -> set[str]:
    try:
        names = json.loads((folder / MANIFEST).read_bytes())
    except (FileNotFoundError, ValueError):
        return set()
    return {name for name in names if not Path(name).is_absolute() and ".." not in Path(name).parts}


def claim(folder: Path, names: set[str]) -> None:
    with atomic_write(folder / MANIFEST) as stream:
        stream.write(json.dumps(sorted(names), indent=0).encode())


def remove(folder: Path, names: Iterable[str]) -> None:
    """Remove files, and the subfolders that they leave empty."""
    for name in sorted(names, key=lambda name: name != SUMMARY):
        (folder / name).unlink(missing_ok=True)
        if Path(name).parent != Path():
            with suppress(OSError):
                (folder / name).parent.rmdir()
