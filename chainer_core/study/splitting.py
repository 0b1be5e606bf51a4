"""A study's files of many genomes, each cut once into a file for each genome."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from chainer_core.formats.io.atomic import atomic_write, replace_if_changed
from chainer_core.formats.sequence.collection import Part, Splitting, parts_of
from chainer_core.study.checksums import checksum

_FOLDER = Path("work/split")


def kept_parts_of(path: Path, splitting: Splitting) -> list[Part]:
    """A genome's file keeps its date while the genome stays the same."""
    folder = _FOLDER / hashlib.sha256(bytes(path) + bytes(splitting)).hexdigest()[:16]
    listing, state = folder / "parts.json", checksum(path)
    with suppress(OSError, ValueError):
        known, files = json.loads(listing.read_bytes())
        if known == state and all((folder / file).exists() for _, file in files):
            return [Part(name, folder / file, path) for name, file in files]
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder) as scratch:
        parts = parts_of(path, Path(scratch), splitting)
        files = [(part.name, str(part.path.relative_to(scratch))) for part in parts]
        for _, file in files:
            replace_if_changed(Path(scratch, file), folder / file)
    with atomic_write(listing) as stream:
        stream.write(json.dumps([state, files]).encode())
    return [Part(name, folder / file, path) for name, file in files]
