"""FASTA that does not begin with a header: the end of a GFF3 file, and a bare sequence."""

import re
from collections.abc import Iterator
from itertools import chain
from urllib.parse import unquote

from chainer_core.formats.io.compression import CHUNK
from chainer_core.formats.io.source import stream_of
from chainer_core.formats.sequence.fasta import read_fasta
from chainer_core.formats.sequence.letters import ContentError, Excerpt, name_of

_CIRCULAR = re.compile(rb"(?i)[\t;]Is_circular=true")
_USUAL = 0.9  # The least share of A, C, G, T, U and N in a bare sequence. Words have far fewer.


def read_gff_sequences(chunks: Iterator[bytes]) -> Iterator[Excerpt]:
    stream, rings = stream_of(chunks), set()
    for number, line in enumerate(stream, 1):
        if line.startswith(b">"):
            for excerpt in read_fasta(chain([line], iter(lambda: stream.read(CHUNK), b"")), number):
                own = {record for record, name in enumerate(excerpt.names) if name in rings}
                yield excerpt._replace(circular=sorted(own.union(excerpt.circular)))
            return
        if _CIRCULAR.search(line):
            rings.add(unquote(name_of(line)))
    raise ContentError(
        "at its end", "this annotation has no ##FASTA section. Give the genome's sequence file."
    )


def is_bare(head: bytes) -> bool:
    letters = re.sub(rb"[\s\d]", b"", head.partition(b">")[0]).upper()
    return len(letters.translate(None, b"ACGTUN")) < (1 - _USUAL) * len(letters)


def read_bare(chunks: Iterator[bytes], name: str) -> Iterator[Excerpt]:
    """One record. A later header means that the first is missing."""
    records = 0
    for excerpt in read_fasta(chain([b">bare\n"], chunks), 0):
        if (records := records + len(excerpt.names)) > 1:
            raise ContentError("first record", "it has no '>name' line before its bases. Add one.")
        yield excerpt._replace(names=[name] * len(excerpt.names))
