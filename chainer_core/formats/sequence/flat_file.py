"""What GenBank and EMBL files share: entries that end in `//`, each a head and then bases."""

import re
from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple

from chainer_core.formats.sequence.letters import (
    ContentError,
    Excerpt,
    Record,
    excerpts_of,
    letters_of,
    name_of,
)

_END = b"\n//"
# What editors and annotation pipelines write where a record has no accession.
_PLACEHOLDER = re.compile(r"\.?|X+|unknown(\.\d+)?|<unknown|urn[.:].*", re.IGNORECASE)


class Head(NamedTuple):
    """What an entry says of itself."""

    name: str
    length: int | None
    circular: bool
    region: bytes = b""  # What tells two parts of one accession apart.


class Dialect(NamedTuple):
    first_word: str  # Of an entry.
    sequence_word: str  # Of the line after which the bases come.
    protein: re.Pattern[bytes]  # Found in a protein's first line.
    # From the first line's remainder, the whole head, and the number of bases found.
    describe: Callable[[bytes, bytes, int], Head]


def field(head: bytes, pattern: bytes) -> str:
    """The word after a line's beginning that matches the pattern; nothing for a placeholder."""
    found = re.search(rb"\n" + pattern + rb"[ \t]*([^\s;]*)", head)
    word = name_of(found[1]) if found else ""
    return "" if _PLACEHOLDER.fullmatch(word) else word


def entries_of(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The text before each end mark and after the last, which may be blank."""
    text = bytearray()
    for chunk in chain(chunks, [_END]):
        searched = max(len(text) - len(_END), 0)
        text += chunk
        while (end := text.find(_END, searched)) >= 0:
            yield bytes(memoryview(text)[:end])
            del text[: end + len(_END)]
            searched = 0


def _record(entry: bytes, line: int, dialect: Dialect) -> Record:
    first = re.search(rb"(?m)^%b[ \t]+(.*)" % dialect.first_word.encode(), entry)
    # Only a file's first entry may have a preamble, as those of a database's release do.
    if not first or (line > 1 and entry[: first.start()].strip()):
        line += entry.count(b"\n", 0, len(entry) - len(entry.lstrip()))
        raise ContentError(line, f"a record must begin with {dialect.first_word}. Mend the file.")
    place = line + entry.count(b"\n", 0, first.start())
    if dialect.protein.search(first[1]):
        raise ContentError(place, "this record is a protein. Give DNA or RNA.")
    marks = rb"\n(%b|%b)\b.*" % (dialect.sequence_word.encode(), dialect.first_word.encode())
    mark = re.compile(marks).search(entry, first.end())
    end = mark.end() if mark else len(entry)
    has_bases = mark and mark[1].decode() == dialect.sequence_word
    letters = letters_of(entry[end:], line + entry.count(b"\n", 0, end)) if has_bases else b""
    head = dialect.describe(first[1], entry[:end], len(letters))
    if not head.name:
        raise ContentError(place, f"the record has no name. Put one after {dialect.first_word}.")
    if not letters and (head.length != 0 or not has_bases):
        raise ContentError(
            place,
            f"record '{head.name}' has no sequence. Download the full record, with the bases "
            f"after {dialect.sequence_word}, or its FASTA.",
        )
    if head.length not in (None, len(letters)):
        raise ContentError(
            place,
            f"record '{head.name}' should have {head.length} bases but has {len(letters)}. "
            "If the file is cut short, download it again; if it was edited, correct the length.",
        )
    # These formats are written in lower case, which then masks nothing.
    letters = letters.upper() if letters.islower() else letters
    return Record(head.name, letters, head.circular, head.region)


def read_entries(chunks: Iterator[bytes], dialect: Dialect) -> Iterator[Excerpt]:
    def records() -> Iterator[Record]:
        line = 1
        for entry in entries_of(chunks):
            if entry.strip(b" \t\n\x1a"):
                yield _record(entry, line, dialect)
            line += entry.count(b"\n") + 1

    return excerpts_of(records())
