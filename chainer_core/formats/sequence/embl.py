"""Reading the sequences of an EMBL file."""

import re
from collections.abc import Iterator

from chainer_core.formats.sequence.flat_file import Dialect, Head, field, read_entries
from chainer_core.formats.sequence.letters import Excerpt


def _describe(identity: bytes, head: bytes, bases: int) -> Head:
    """The name is the accession with its version, or a submission's own name for the entry."""
    name = field(b"\n" + identity, b"")
    if name and (version := re.search(rb";\s*SV (\d+)", identity)):
        name += f".{version[1].decode()}"
    name = field(head, rb"SV\b") or name or field(head, rb"AC \* _?") or field(head, rb"AC\b")
    stated = re.search(rb"\b(\d{1,18}) BP\b", identity) or re.search(
        rb"\nSQ +Sequence +(\d{1,18}) BP", head
    )
    is_circular = re.search(rb"(?i)[;\s]circular\b", identity)
    return Head(name, int(stated[1]) if stated else None, bool(is_circular))


EMBL = Dialect("ID", "SQ", re.compile(rb"\d AA\."), _describe)


def read_embl(chunks: Iterator[bytes]) -> Iterator[Excerpt]:
    return read_entries(chunks, EMBL)
