"""Reading a plain list of patterns: one on each line, which is also its name."""

from collections.abc import Iterator

from chainer_core.formats.io.source import stream_of
from chainer_core.formats.sequence.letters import (
    ContentError,
    Excerpt,
    Record,
    excerpts_of,
    letters_of,
)


def _records(chunks: Iterator[bytes]) -> Iterator[Record]:
    for number, line in enumerate(stream_of(chunks), 1):
        if not (line := line.strip()) or line.startswith(b"#"):
            continue
        if not line.isalpha():
            raise ContentError(
                number, "a list of patterns has only bases on each line. To name them, use FASTA."
            )
        yield Record(line.decode(), letters_of(line, number))


def read_pattern_list(chunks: Iterator[bytes]) -> Iterator[Excerpt]:
    return excerpts_of(_records(chunks))
