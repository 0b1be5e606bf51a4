"""Reading FASTA. One kernel parts names from letters, whatever the number and size of records."""

import re
from collections.abc import Iterator
from itertools import chain

import numpy as np

from chainer_core.formats.sequence.letters import (
    LETTER_OF,
    SKIPPED,
    ContentError,
    Excerpt,
    name_of,
    refusal,
)
from chainer_core.genome.alphabet import RECORD_START
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.jit import helper, kernel

LONGEST_HEADER = 1 << 20

_NEWLINE, _SPACE, _HEADER = b"\n >"
_LINE_MARKS = tuple(b">;#")  # What begins a header or a comment.
# As Unicycler, Canu and NCBI say it.
_CIRCULAR = re.compile(
    rb'(?i)[\s\[;,|](?:(?:suggest)?circular="?(?:true|yes|y)|topology="?circular)(?![\w-])'
)
_RECORD_START = RECORD_START[0]
_PRIME = 0x100000001B3  # Of the hash FNV.


@helper
def _copy_name(text: Array, at: int, end: int, names: Array, size: int) -> int:
    """Append the first word of text[at:end] and a newline to names[:size]; return the new size."""
    while at < end and text[at] <= _SPACE:
        at += 1
    while text[at] > _SPACE:
        names[size] = text[at]
        size += 1
        at += 1
    names[size] = _NEWLINE
    return size + 1


@kernel
def _scan(
    text: Array, letter_of: Array, after_letters: bool, letters: Array, names: Array, headers: Array
) -> tuple[int, int, int, int, bool]:
    """Copy the text's letters and names into two arrays of its size.

    `headers` gets a row for each record: its header's start, its end, and its hash but for blanks.

    It stops at a refused byte, or before a header or comment whose end is not in the text.
    Returns the bytes and the lines read, the sizes of both outputs, and `after_letters` anew:
    whether the line in hand has had letters.
    """
    at = lines = size = names_size = records = 0
    while at < len(text):
        # Nearly all the time goes here. Unsigned indices spare numba's test for negative ones.
        source, target = np.uint64(at), np.uint64(size)
        while source < np.uint64(len(text)) and letter_of[text[source]] > SKIPPED:
            letters[target] = letter_of[text[source]]
            source += np.uint64(1)
            target += np.uint64(1)
        after_letters |= wide(source) > at
        at, size = wide(source), wide(target)
        if at == len(text):
            break
        byte = text[at]
        if letter_of[byte] == SKIPPED:
            at += 1
            if byte == _NEWLINE:
                lines += 1
                after_letters = False
            continue
        if after_letters or byte not in _LINE_MARKS:
            break
        end = at
        while end < len(text) and text[end] != _NEWLINE and text[end] != 0:
            end += 1
        if end == len(text):
            break
        if text[end] == 0:
            return end, lines, size, names_size, after_letters
        if byte == _HEADER:
            names_size = _copy_name(text, at + 1, end, names, names_size)
            letters[size] = _RECORD_START
            size += 1
            headers[records, 0], headers[records, 1], headers[records, 2] = at, end, 0
            for letter in text[at:end]:
                if letter > _SPACE:
                    headers[records, 2] = (headers[records, 2] ^ letter) * _PRIME
            records += 1
        at = end
    return at, lines, size, names_size, after_letters


def _names(joined: bytes) -> list[str]:
    if joined.isascii() and 127 not in joined:
        return joined.decode().split("\n")[:-1]
    return [name_of(word) for word in joined.split(b"\n")[:-1]]


def _circular(text: bytes, spans: Array) -> list[int]:
    """The records whose headers, which have these spans, call them circular."""
    if len(spans) == 0 or b"=" not in text:
        return []
    places = np.array([found.start() for found in _CIRCULAR.finditer(text)], np.int64)
    records = spans[:, 0].searchsorted(places, side="right") - 1
    return sorted(set(records[(records >= 0) & (places < spans[records, 1])].tolist()))


def read_fasta(
    chunks: Iterator[bytes], line: int = 1, letter_of: bytes = LETTER_OF
) -> Iterator[Excerpt]:
    """`line` is the number of the first."""
    records, rest, after_letters, table = 0, b"", False, np.frombuffer(letter_of, np.uint8)
    for chunk in chain(chunks, [b"\n"]):
        text = rest + chunk
        letters, words = np.empty((2, len(text)), np.uint8)
        headers = np.empty((len(text) // 2 + 1, 3), np.int64)
        at, lines, size, words_size, after_letters = _scan(
            np.frombuffer(text, np.uint8), table, after_letters, letters, words, headers
        )
        names = _names(words[:words_size].tobytes())
        if size and not records and letters[0] != _RECORD_START:
            raise ContentError("first record", "it has no '>name' line before its bases. Add one.")
        if not all(names):
            number = records + names.index("") + 1
            raise ContentError(f"record {number}", "it has no name. Put one after its '>'.")
        line, records, rest = line + lines, records + len(names), text[at:]
        if rest and (after_letters or rest[0] not in _LINE_MARKS):
            raise refusal(rest[0], line)
        if len(rest) > LONGEST_HEADER:
            raise ContentError(
                line, "the header is over 1 MB long. Put the bases on their own lines."
            )
        headers = headers[: len(names)]
        yield Excerpt(names, letters[:size].data, _circular(text, headers), headers[:, 2])
