"""The one binary format of stored genomes, indexes and the arrays that pass between stages.

A file is MAGIC, the header's length in 8 bytes, the header as JSON, and then each array, raw and
aligned. The header holds the format's version, each array's type, shape and CRC-32, and one value:
a dataclass, whose fields are arrays, JSON values, or further dataclasses and tuples of them.
"""

import json
import mmap
import resource
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields, is_dataclass
from functools import cache, reduce
from pathlib import Path
from typing import Any, TypeVar, get_args, get_type_hints

import numpy as np
from isal import isal_zlib

from chainer_core.errors import InputError
from chainer_core.formats.io.atomic import atomic_write
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.paging import evict
from chainer_core.runtime.spilling import stream_pages

Record = TypeVar("Record")

MAGIC = b"CHAINER\0"
VERSION = 1
_OPEN_FILES = 1 << 16
_PREAMBLE = len(MAGIC) + 8
_ALIGNMENT = 64
_SLICE = 1 << 25
_SMALL_FILE = 1 << 16  # Bytes. It is copied, since a process can keep only so many files mapped.

_held: dict[Path, dict[Path, Any]] = {}  # See `in_memory`.


class DamagedFileError(InputError):
    """A stored file is truncated, or is not what it should be."""


def _bytes_of(array: Array) -> Iterator[memoryview]:
    """In slices, so that an array which lives in a file is never all in memory."""
    raw = array.reshape(-1).view(np.uint8)
    for start in range(0, len(raw), _SLICE):
        yield raw[start : start + _SLICE].data
        if len(raw) > _SLICE:
            evict(raw)


def _checksum(array: Array) -> int:
    return reduce(lambda crc, bounds: isal_zlib.crc32(bounds, crc), _bytes_of(array), 0)


def _aligned(size: int) -> int:
    return -(-size // _ALIGNMENT) * _ALIGNMENT


def _describe(value: Any, arrays: list[Array]) -> Any:
    """The value as JSON, with its arrays moved to the list."""
    if isinstance(value, np.ndarray):
        arrays.append(np.ascontiguousarray(value))
        return {"array": len(arrays) - 1}
    if is_dataclass(value):
        parts = {
            entry.name: _describe(getattr(value, entry.name), arrays) for entry in fields(value)
        }
        return {"record": type(value).__name__, "fields": parts}
    if isinstance(value, tuple) and value and not isinstance(value[0], str):
        return {"items": [_describe(item, arrays) for item in value]}
    return {"value": value.item() if isinstance(value, np.generic) else value}


_hints = cache(get_type_hints)


def _rebuild(node: dict[str, Any], kind: Any, arrays: list[Array]) -> Any:
    if "array" in node:
        return arrays[node["array"]]
    if "items" in node:
        return tuple(_rebuild(item, kind, arrays) for item in node["items"])
    if "value" in node:
        return tuple(node["value"]) if isinstance(node["value"], list) else node["value"]
    # The class comes from the reader's annotations, never from the file.
    record = {getattr(each, "__name__", ""): each for each in (kind, *get_args(kind))}[
        node["record"]
    ]
    hints = _hints(record)
    parts = node["fields"].items()
    return record(**{name: _rebuild(part, hints[name], arrays) for name, part in parts})


@contextmanager
def in_memory(folder: Path) -> Iterator[None]:
    """Hold what is saved below a folder in memory, for stages that run in one process."""
    _held[folder] = {}
    try:
        yield
    finally:
        del _held[folder]


def _holder(path: Path) -> dict[Path, Any] | None:
    text = str(path)
    return next((held for top, held in [*_held.items()] if text.startswith(f"{top}/")), None)


def release(paths: Iterable[Path], keep: bool) -> bool:
    """Let go of these values, if any is held; to keep them, write them to their files first."""
    held = [(path, holder) for path in paths if path in (holder := _holder(path) or {})]
    for path, holder in held:
        if keep and path in holder:
            _write(path, holder[path])
        holder.pop(path, None)
    return bool(held)


def save(path: Path, value: Any) -> None:
    if (holder := _holder(path)) is None:
        _write(path, value)
    else:
        holder[path] = value


def _write(path: Path, value: Any) -> None:
    arrays: list[Array] = []
    content = _describe(value, arrays)
    layout = [[array.dtype.str, array.shape, _checksum(array)] for array in arrays]
    header = json.dumps({"version": VERSION, "arrays": layout, "content": content}).encode()
    with atomic_write(path) as stream:
        stream.write(MAGIC + len(header).to_bytes(8, "little") + header)
        for array in arrays:
            stream.write(bytes(_aligned(stream.tell()) - stream.tell()))
            stream.writelines(_bytes_of(array))


@cache
def _allow_many_files() -> None:
    """A mapped file stays open, and one stage may map several for each of many genomes."""
    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _OPEN_FILES if most == resource.RLIM_INFINITY else min(most, _OPEN_FILES)
    with suppress(ValueError, OSError):
        if 0 <= allowed < wanted:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))


def load(path: Path, kind: type[Record], verify: bool = False) -> Record:
    """Map a stored value into memory. Other stages may share its arrays: never change them.

    A truncated file is always noticed. `verify` reads all of it, to notice any other damage too.
    """
    if path in (holder := _holder(path) or {}):
        return holder[path]
    _allow_many_files()
    with path.open("rb") as stream:
        if stream.read(len(MAGIC)) != MAGIC:
            raise DamagedFileError(f"{path} is not a file that chainer stored. Delete it.")
        memory: Any = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_COPY)
        stream_pages(memory, stream.fileno())
    if len(memory) <= _SMALL_FILE:
        memory = bytearray(memory)
    try:
        at = _PREAMBLE + int.from_bytes(memory[len(MAGIC) : _PREAMBLE], "little")
        header = json.loads(memory[_PREAMBLE:at])
        if header["version"] <= VERSION:
            arrays = []
            for dtype, shape, checksum in header["arrays"]:
                at = _aligned(at)
                arrays.append(np.ndarray(shape, dtype, memory, at))
                at += arrays[-1].nbytes
                if verify and _checksum(arrays[-1]) != checksum:
                    raise ValueError("wrong checksum")
            return _rebuild(header["content"], kind, arrays)
    except (ValueError, TypeError, KeyError, OverflowError):
        raise DamagedFileError(
            f"{path} is truncated or damaged. Delete it, and it will be made again."
        ) from None
    raise InputError(
        f"{path} has format version {header['version']}, and this chainer reads up to {VERSION}. "
        "Upgrade chainer, or delete the file."
    )
