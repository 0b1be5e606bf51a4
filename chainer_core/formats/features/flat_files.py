"""Telling whether a genome's file has an annotation of its own. Nothing here imports NumPy."""

import re
from contextlib import suppress
from pathlib import Path

from chainer_core.errors import InputError
from chainer_core.formats.io.source import open_chunks, peek

FLAT_HEAD = 1 << 16  # Bytes in which the first record must begin.

_MARKS = {
    "EMBL": re.compile(rb"(?:\s|[;#].*)*+ID   "),
    "GenBank": re.compile(rb"(?:\s|[;#].*)*+(?:(?!>).*\n){0,20}LOCUS[ \t]"),
}


def flat_format(head: bytes) -> str | None:
    return next((name for name, mark in _MARKS.items() if mark.match(head)), None)


def has_features(path: Path) -> bool:
    """Whether a genome's file is GenBank, EMBL or GFF3. A pipe, which can be read once, is not."""
    with suppress(InputError, OSError):
        if path.is_file():
            with open_chunks(path) as chunks:
                head = peek(chunks, FLAT_HEAD)[0]
                return bool(flat_format(head)) or head.lstrip().startswith(b"##gff-version")
    return False
