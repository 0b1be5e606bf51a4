"""Reading the sequences of a GenBank file."""

import re
from collections.abc import Iterator

from chainer_core.formats.sequence.flat_file import Dialect, Head, field, read_entries
from chainer_core.formats.sequence.letters import Excerpt, name_of


def _describe(locus: bytes, head: bytes, bases: int) -> Head:
    """The name is the accession with its version, as in the same record's FASTA, or the locus."""
    name, length = name_of(locus), None
    if stated := re.search(rb"(?i)(?:^|\s)(\d{1,18})\s+bp\b", locus):
        length = int(stated[1])
    elif joined := re.match(rb"(?i)\S+?(\d{1,18})\s+bp\b", locus):
        # Some annotators let a long name run into the length, which then must end the word.
        length = bases if name.endswith(str(bases)) else int(joined[1])
        name = name.removesuffix(str(bases))
    name = field(head, rb"VERSION\b") or field(head, rb"ACCESSION\b") or name
    region = re.search(rb"\nACCESSION.*REGION: *(\S+)", head)
    return Head(
        name, length, b"circular" in locus.lower().split()[1:], region[1] if region else b""
    )


GENBANK = Dialect("LOCUS", "ORIGIN", re.compile(rb"\d aa\b"), _describe)


def read_genbank(chunks: Iterator[bytes]) -> Iterator[Excerpt]:
    return read_entries(chunks, GENBANK)
