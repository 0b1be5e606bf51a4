"""Reading FASTQ, wrapped or not. Qualities are checked for their length, and dropped."""

from collections.abc import Iterator

from chainer_core.formats.io.source import stream_of
from chainer_core.formats.sequence.letters import (
    ContentError,
    Excerpt,
    Record,
    excerpts_of,
    letters_of,
    name_of,
)


def _records(chunks: Iterator[bytes]) -> Iterator[Record]:
    lines = enumerate(stream_of(chunks), 1)
    for first, header in lines:
        if not (header := header.strip(b" \t\n\x1a")):
            continue
        if not header.startswith(b"@") or not (name := name_of(header[1:])):
            raise ContentError(first, "a FASTQ record must begin with '@name'. Mend the file.")
        parts, qualities = [], 0
        for number, line in lines:
            if line.startswith(b"+"):
                break
            parts.append(letters_of(line, number))
        else:
            qualities = -1
        letters = b"".join(parts)
        # A line of qualities may begin with '@' or '+', so only their number tells where they end.
        while qualities < len(letters) and (line := next(lines, (0, b""))[1]):
            qualities += len(line.strip())
        if qualities != len(letters):
            raise ContentError(
                first,
                f"record '{name}' has {len(letters)} bases but {max(qualities, 0)} qualities. "
                "The file is cut short, or was joined to another without a newline. "
                "Download or join it again.",
            )
        yield Record(name, letters, description=header)


def read_fastq(chunks: Iterator[bytes]) -> Iterator[Excerpt]:
    return excerpts_of(_records(chunks))
