"""Writing gzip in the blocks of bgzip, which every gzip reader opens and tabix can index."""

import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO, cast

GZ = ".gz"
_BLOCK = 0xFF00  # Bytes of text that fit a block of 64 KB, even if they do not shrink.
_HEAD = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0"
_END = _HEAD + b"\x1b\0\x03" + bytes(9)


class _Blocks(io.RawIOBase):
    def __init__(self, stream: BinaryIO) -> None:
        self._stream, self._rest = stream, b""

    def _put(self, text: Any) -> None:
        from isal import isal_zlib

        packed = isal_zlib.compress(text, 2, wbits=-15)
        tail = struct.pack("<II", isal_zlib.crc32(text), len(text))
        size = struct.pack("<H", len(_HEAD) + len(packed) + len(tail) + 1)
        self._stream.write(_HEAD + size + packed + tail)

    def write(self, data: Any) -> int:
        text = memoryview(self._rest + data)
        whole = len(text) - len(text) % _BLOCK
        for start in range(0, whole, _BLOCK):
            self._put(text[start : start + _BLOCK])
        self._rest = bytes(text[whole:])
        return len(data)

    def finish(self) -> None:
        """A file with no text stays empty, as a plain one would."""
        if self._rest:
            self._put(self._rest)
        if self._stream.tell():
            self._stream.write(_END)


@contextmanager
def compressing(stream: BinaryIO) -> Iterator[BinaryIO]:
    """A stream whose blocks depend on its text alone, and not on how that is handed over."""
    yield cast(BinaryIO, blocks := _Blocks(stream))
    blocks.finish()
