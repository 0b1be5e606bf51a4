"""Decompressing gzip, bgzip, bzip2, xz and zstd, each recognised by its first bytes.

The libraries' file objects pass over a damaged later member, or a missing end, in silence. So one
loop here drives all their decompressors, and accounts for every byte.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from chainer_core.errors import InputError

CHUNK = 1 << 18  # Bytes handed on at once: they stay in the cache from one reader to the next.

_BGZIP_BLOCK = re.compile(rb"\x1f\x8b\x08\x04.{8}BC", re.DOTALL)
_BGZIP_MARK = 14  # Bytes that this pattern needs.


class Compression(NamedTuple):
    name: str
    magic: re.Pattern[bytes]
    # Gives a decompressor for one member, like the standard library's, and what it raises.
    start: Callable[[], tuple[Any, Any]]


def _gzip() -> tuple[Any, Any]:
    from isal import igzip_lib

    return igzip_lib.IgzipDecompressor(flag=igzip_lib.DECOMP_GZIP), igzip_lib.IsalError


def _bzip2() -> tuple[Any, Any]:
    import bz2

    return bz2.BZ2Decompressor(), OSError


def _xz() -> tuple[Any, Any]:
    import lzma

    return lzma.LZMADecompressor(lzma.FORMAT_XZ), lzma.LZMAError


class _ZstdFrame:
    """zstandard's decompressor, which cannot limit its output, in the others' shape."""

    needs_input = True

    def __init__(self, frame: Any) -> None:
        self._frame = frame
        self.eof, self.unused_data = False, b""

    def decompress(self, data: bytes, max_length: int) -> bytes:
        text = self._frame.decompress(data)
        self.eof, self.unused_data = self._frame.eof, self._frame.unused_data
        return text


def _zstd() -> tuple[Any, Any]:
    import zstandard

    context = zstandard.ZstdDecompressor(max_window_size=1 << 31)  # As `zstd --long=31` writes.
    return _ZstdFrame(context.decompressobj()), zstandard.ZstdError


_COMPRESSIONS = (
    Compression("gzip", re.compile(rb"\x1f\x8b"), _gzip),
    Compression("bzip2", re.compile(rb"BZh[1-9](1AY|\x17rE|.{0,2}\Z)", re.DOTALL), _bzip2),
    Compression("xz", re.compile(rb"\xfd7zXZ"), _xz),
    Compression("zstd", re.compile(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18"), _zstd),
)


def compression_of(head: bytes) -> Compression | None:
    return next((each for each in _COMPRESSIONS if each.magic.match(head)), None)


def decompressed(chunks: Iterator[bytes], compression: Compression, label: str) -> Iterator[bytes]:
    """The content of all members. Neither the chunks taken nor those given are empty."""

    def damaged(how: str) -> InputError:
        return InputError(f"{label} is a {how} {compression.name} file. Download or copy it again.")

    data, is_complete = b"", True
    while data or (data := next(chunks, b"")):
        if not (data := data.lstrip(b"\0")):  # Tapes and xz pad between members.
            continue
        while len(data) < _BGZIP_MARK and (more := next(chunks, b"")):
            data += more
        member, fault = compression.start()
        # bgzip ends with an empty block, so that a cut between two blocks can be noticed.
        is_complete, is_block = True, bool(_BGZIP_BLOCK.match(data))
        while not member.eof:
            if member.needs_input and not data and not (data := next(chunks, b"")):
                raise damaged("truncated")
            try:
                text, data = member.decompress(data, CHUNK), b""
            except fault:
                raise damaged("corrupt") from None
            if text:
                is_complete = not is_block
                yield text
        data = member.unused_data
    if not is_complete:
        raise damaged("truncated")
