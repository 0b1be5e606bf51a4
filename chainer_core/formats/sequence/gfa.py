"""Reading an assembler's graph in GFA 1 or 2: each segment is a record."""

from collections import Counter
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


def _segment(cells: list[bytes], line: int) -> Record:
    is_second_version = len(cells) > 3 and cells[2].isdigit()
    name, letters = name_of(cells[1]), [*cells, b""][2 + is_second_version].strip()
    if not name or letters in (b"", b"*"):
        raise ContentError(
            line, "the segment has no name or no bases. Give the graph with its bases."
        )
    return Record(name, letters_of(letters, line))


def read_gfa(chunks: Iterator[bytes]) -> Iterator[Excerpt]:
    """A segment whose only link joins its two ends, with no overlap, is circular."""
    segments, rings, links = [], set(), Counter[str]()
    for number, line in enumerate(stream_of(chunks), 1):
        kind, *_ = cells = line.rstrip(b"\n").split(b"\t")
        if kind == b"S" and len(cells) > 1:
            segments.append(_segment(cells, number))
        elif kind == b"L" and len(cells) > 5:
            first, second = name_of(cells[1]), name_of(cells[3])
            if first != second or cells[2] != cells[4]:
                links.update((first, second))
            elif cells[5].strip() in (b"0M", b"*"):
                rings.add(first)
        elif kind == b"W" or (kind == b"P" and b"#" in b"".join(cells[1:2])):
            raise ContentError(
                number,
                "this graph is a pangenome, whose segments are no genome. Give its paths as FASTA, "
                "as from 'odgi paths -f'.",
            )
        elif len(kind.strip(b" \x1a")) > 1 and not kind.startswith(b"#"):
            raise ContentError(number, "a line of GFA begins with one letter and a tab.")
    if not segments:
        raise ContentError("whole graph", "it has no segment. Check the step that made it.")
    return excerpts_of(s._replace(circular=s.name in rings and not links[s.name]) for s in segments)
