"""A study's files of many genomes, each cut once into a file for each genome."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from chainer_core.formats.io.atomic import atomic_write, replace_if_changed
from chainer_core.formats.sequence.collection import Part, split
from chainer_core.study.checksums import checksum

_FOLDER = Path("work/split")


def parts_of(path: Path, each_record: bool) -> list[Part]:
    """A genome's file keeps its date while the genome stays the same."""
    folder = _FOLDER / hashlib.sha256(bytes(path) + bytes([each_record])).hexdigest()[:16]
    listing, state = folder / "parts.json", checksum(path)
    with suppress(OSError, ValueError):
        known, files = json.loads(listing.read_bytes())
        if known == state and all((folder / file).exists() for file in files.values()):
            return [Part(name, folder / file, path) for name, file in files.items()]
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder) as scratch:
        parts = split(path, Path(scratch), each_record, must_split=False)
        for part in parts:
            replace_if_changed(part.path, folder / part.path.name)
    with atomic_write(listing) as stream:
        stream.write(json.dumps([state, {part.name: part.path.name for part in parts}]).encode())
    return [Part(part.name, folder / part.path.name, path) for part in parts]
