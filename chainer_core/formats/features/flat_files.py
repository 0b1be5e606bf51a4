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


def is_flat_file(path: Path) -> bool:
    """A pipe is not looked at, since it can be read only once. Faults are the reader's to tell."""
    with suppress(InputError, OSError):
        if path.is_file():
            with open_chunks(path) as chunks:
                return flat_format(peek(chunks, FLAT_HEAD)[0]) is not None
    return False
