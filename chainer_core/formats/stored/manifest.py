"""The list of the files that chainer wrote in a folder. It replaces or removes no others."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from chainer_core.formats.io.atomic import atomic_write
from chainer_core.runtime import progress

MANIFEST = ".chainer-files.json"
SUMMARY = "summary.json"  # Removed first and written last: where it stands, the results are whole.


def owned(folder: Path) -> dict[str, str | None]:
    """Our files, each with the kind of task that wrote it."""
    try:
        kinds = json.loads((folder / MANIFEST).read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
    if isinstance(kinds, list):  # Format 1 has the names alone. All are of the summary's task.
        kinds = dict.fromkeys(kinds, _summarized(folder))
    inside = (n for n in kinds if not Path(n).is_absolute() and ".." not in Path(n).parts)
    return {name: kinds[name] for name in inside}


def _summarized(folder: Path) -> str | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        return json.loads((folder / SUMMARY).read_bytes())["task"]
    return None


def claim(folder: Path, kinds: Mapping[str, str | None]) -> None:
    with atomic_write(folder / MANIFEST) as stream:
        stream.write(json.dumps(kinds, indent=0, sort_keys=True).encode())


def tell_replaced(folder: Path, kind: str, names: Iterable[str]) -> None:
    """Say which files of another kind of task these are about to replace."""
    kinds = owned(folder)
    others = {n: kinds[n] for n in names if kinds.get(n, kind) != kind and (folder / n).exists()}
    for other in sorted(set(filter(None, others.values()))):
        listed = ", ".join(sorted(name for name in others if others[name] == other))
        progress.note(
            f"Note: in {folder}, this {kind} task replaces {listed} of an earlier {other} task, "
            "whose other files stay."
        )


def remove(folder: Path, names: Iterable[str]) -> None:
    """Remove files, and the subfolders that they leave empty."""
    for name in sorted(names, key=lambda name: name != SUMMARY):
        (folder / name).unlink(missing_ok=True)
        if Path(name).parent != Path():
            with suppress(OSError):
                (folder / name).parent.rmdir()
