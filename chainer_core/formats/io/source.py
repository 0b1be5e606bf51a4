"""The one place that opens a user's file. Nothing here imports NumPy.

Whatever the file's compression, encoding and line ends, readers get plain bytes with `\\n` at the
end of each line, and without byte-order marks. UTF-16 and UTF-32 arrive as UTF-8.
"""

import codecs
import io
import re
import sys
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import closing, contextmanager, nullcontext
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias
from weakref import WeakKeyDictionary

from chainer_core.errors import InputError
from chainer_core.formats.io.compression import CHUNK, compression_of, decompressed
from chainer_core.runtime import progress

STANDARD_INPUT = "-"
LONGEST_TEXT = 32 << 20  # Bytes of a file that is read whole.
# For the first bytes of a binary format: what turns its chunks, given their label, into text.
Converters: TypeAlias = Mapping[bytes, Callable[[Iterator[bytes], str], Iterator[bytes]]]

_READERS: WeakKeyDictionary[BinaryIO, object] = WeakKeyDictionary()
_HEAD = 512  # Bytes that tell what a file is.
_DEEPEST = 3  # Layers of compression. A download of a compressed file may add one.
_WIDE_ENCODINGS = {
    rb"\xff\xfe\0\0": "UTF-32-LE",
    rb"\0\0\xfe\xff": "UTF-32-BE",
    rb"\xff\xfe|([^\0]\0){2}": "UTF-16-LE",
    rb"\xfe\xff|(\0[^\0]){2}": "UTF-16-BE",
}
_NOT_TEXT = {
    rb"(?i)\s*<(!doctype|html|head|body|\?xml|!--|title|h1|error)": (
        "a web page, perhaps a server's error message. Download the data file itself"
    ),
    rb"version https://git-lfs": "a Git LFS pointer. Fetch the file with 'git lfs pull'",
    rb"PK\x03\x04|\xd0\xcf\x11\xe0": (
        "a zip archive or an Office document. Unpack it, or save it as plain text"
    ),
    rb"(?s).{257}ustar[\0 ]": "a tar archive. Unpack it, and give the files in it",
    rb"BAM\x01|CRAM[\x01-\x04]": "a BAM or CRAM file. Convert it with 'samtools fasta'",
    rb"\x43\x27\x41\x1a|\x1a\x41\x27\x43": "a 2bit file, where text is needed",
    rb"\{\\rtf|%PDF": "a formatted document. Save it as plain text",
    rb"[^\0]*\0": "binary, or damaged. Give a text file, plain or as gzip, bzip2, xz or zstd",
}


def label_of(path: Path | str) -> str:
    """What messages call an input."""
    return "standard input" if str(path) == STANDARD_INPUT else str(path)


def decode(text: bytes) -> str:
    """Bytes of an input as text: UTF-8, or else Windows' superset of Latin-1."""
    for encoding in ("utf-8", "cp1252"):
        try:
            return text.decode(encoding)
        except UnicodeDecodeError:
            continue
    return text.decode("latin-1")


def _standard_input() -> BinaryIO:
    """For one reader alone: two would each get some of it."""
    stream, reader = sys.stdin.buffer, object()
    if _READERS.setdefault(stream, reader) is not reader:
        raise InputError("Standard input can be read only once. Give the other input as a file.")
    return stream


def _file_chunks(path: Path | str) -> Generator[bytes, None, None]:
    try:
        is_piped = str(path) == STANDARD_INPUT
        with nullcontext(_standard_input()) if is_piped else Path(path).open("rb") as stream:
            while chunk := stream.read(CHUNK):
                yield chunk
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the path.") from None
    except IsADirectoryError:
        raise InputError(f"{path} is a folder. Give a file.") from None
    except OSError as error:
        raise InputError(f"Cannot read {label_of(path)}: {error.strerror or error}.") from None


def peek(chunks: Iterator[bytes], size: int = _HEAD) -> tuple[bytes, Iterator[bytes]]:
    """The first `size` bytes, and all the chunks again."""
    head = b""
    while len(head) < size and (chunk := next(chunks, b"")):
        head += chunk
    return head[:size], chain([head] if head else [], chunks)


def _as_utf8(chunks: Iterator[bytes], encoding: str, label: str) -> Iterator[bytes]:
    try:
        for text in codecs.iterdecode(chunks, encoding):
            yield text.encode()
    except UnicodeError:
        raise InputError(
            f"{label} is binary, or damaged {encoding} text. Save it again as plain text."
        ) from None


def _with_plain_lines(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Line ends as `\\n`, and no byte-order marks, which joined files also have in the middle."""
    held = b""  # A chunk's end, whose meaning depends on the next chunk.
    for chunk in chunks:
        chunk, held = held + chunk, b""
        for unfinished in (b"\r", codecs.BOM_UTF8[:1], codecs.BOM_UTF8[:2]):
            if chunk.endswith(unfinished):
                chunk, held = chunk.removesuffix(unfinished), unfinished
                break
        if b"\r" in chunk:
            chunk = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if codecs.BOM_UTF8[0] in chunk:
            chunk = chunk.replace(codecs.BOM_UTF8, b"")
        if chunk:
            yield chunk
    if held:
        yield held.replace(b"\r", b"\n")


def plain_chunks(raw: Iterator[bytes], label: str, converters: Converters) -> Iterator[bytes]:
    head, chunks = peek(raw)
    for _ in range(_DEEPEST):
        if compression := compression_of(head):
            head, chunks = peek(decompressed(chunks, compression, label))
    for mark, convert in converters.items():
        if re.match(mark, head):
            return filter(None, convert(chunks, label))
    for mark, encoding in _WIDE_ENCODINGS.items():
        if re.match(mark, head):
            chunks = _as_utf8(chunks, encoding, label)
            break
    head, chunks = peek(_with_plain_lines(chunks))
    for mark, what in _NOT_TEXT.items():
        if re.match(mark, head):
            raise InputError(f"{label} is {what}.")
    return chunks


@contextmanager
def open_chunks(
    path: Path | str, converters: Converters | None = None
) -> Iterator[Iterator[bytes]]:
    """A file's, a pipe's or standard input's (`-`) content, in slices that are never empty."""
    with closing(_file_chunks(path)) as raw:
        yield plain_chunks(raw, label_of(path), converters or {})


class _ChunkReader(io.RawIOBase):
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._rest = chunks, memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        rest = self._rest or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(rest))
        buffer[:size], self._rest = rest[:size], rest[size:]
        return size

    def readall(self) -> bytes:
        rest, self._rest = self._rest, memoryview(b"")
        return b"".join([rest, *self._chunks])


def stream_of(chunks: Iterator[bytes]) -> BinaryIO:
    """Chunks as a stream, which cannot seek."""
    return io.BufferedReader(_ChunkReader(chunks), CHUNK)


def read_text(path: Path | str) -> str:
    """A small file, such as a sheet or a config, as text."""
    with open_chunks(path) as chunks:
        content = peek(chunks, LONGEST_TEXT + 1)[0]
    if len(content) > LONGEST_TEXT:
        raise InputError(
            f"{label_of(path)} has over {LONGEST_TEXT >> 20} MB, which is too much for a tree, a "
            "sheet or a config. Check that it is the right file."
        )
    if (text := decode(content)).encode() != content:
        progress.note(
            f"{label_of(path)} is not UTF-8, and is read as Western European text."
            " If its names look wrong, save it as UTF-8."
        )
    return text
