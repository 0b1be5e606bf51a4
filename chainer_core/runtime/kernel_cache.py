"""Where compiled kernels are kept between runs.

numba's own cache misses edits to a kernel in another file, fails without a writable folder, and
lets two processes overwrite each other's entries. Here an entry is one file, named by all that
its code depends on, written atomically, checked when read, and compiled by one process at a time.
"""

import fcntl
import hashlib
import os
import pickle
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from chainer_core.runtime.cache_folder import cache_folder

_PACKAGE = Path(__file__).parent.parent
_IMPORT = re.compile(rb"^ *from chainer_core\.?([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_CHECKSUM_BYTES = 4


@cache
def _source(path: Path) -> tuple[bytes, list[Path]]:
    """A module's text, and the files of this package that it imports."""
    text = path.read_bytes()
    imported = []
    for module, names in _IMPORT.findall(text):
        stem = _PACKAGE.joinpath(*module.decode().split("."))
        if stem.is_dir():
            files = [stem / f"{name}.py" for name in re.findall(r"\w+", names.decode())]
            imported += [file for file in files if file.exists()]
        else:
            imported.append(stem.with_suffix(".py"))
    return text, imported


@cache
def _source_digest(path: Path) -> str:
    """A digest of a module and of all that it imports, whose code and constants it compiles in."""
    files, seen = [path], {path}
    for file in files:
        files += [new for new in _source(file)[1] if new not in seen]
        seen.update(_source(file)[1])
    return hashlib.sha256(b"".join(_source(file)[0] for file in files)).hexdigest()


@cache
def _no_bitcode() -> bytes:
    return binding.parse_assembly("").as_bitcode()


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


class KernelCache(NullCache):
    """The stored compilations of one function."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def _path(self, signature: Any, context: Any) -> Path | None:
        folder = cache_folder()
        if folder is None:
            return None
        identity = (
            self._function.__module__,
            self._function.__qualname__,
            _source_digest(Path(self._function.__code__.co_filename)),
            str(signature),
            context.codegen().magic_tuple(),
            numba.__version__,
            numba.config.BOUNDSCHECK,
            sys.version_info[:2],
        )
        digest = hashlib.sha256(repr(identity).encode()).hexdigest()[:32]
        return folder / f"{self._function.__name__}-{digest}"

    @contextmanager
    def compiling(self, signature: Any, context: Any, waits: bool = True) -> Iterator[bool]:
        """Whether this entry is the caller's to compile. It may wait for another who is at it."""
        path = self._path(signature, context)
        if path is None or path.exists():
            yield path is None
            return
        lock_path, is_taken = path.with_suffix(".lock"), False
        with ExitStack() as held:
            try:
                lock = held.enter_context(lock_path.open("w"))
                fcntl.flock(lock, fcntl.LOCK_EX | (0 if waits else fcntl.LOCK_NB))
            except OSError as error:  # On a full disk, or one without locks, each process compiles.
                is_taken = isinstance(error, BlockingIOError)
            if not is_taken:
                held.callback(_remove, lock_path)
            yield not (is_taken or path.exists())

    def load_overload(self, signature: Any, context: Any) -> Any:
        path = self._path(signature, context)
        if path is None or not path.exists():
            return None
        stored = path.read_bytes()
        checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if not payload or checksum != zlib.crc32(payload).to_bytes(_CHECKSUM_BYTES):
            return None
        # numba's cache would also import its type rules, compile its runtime and parse the
        # kernel's bitcode: half a second in all, for what only compiling needs.
        (name, kind, machine_code), symbols, rest = pickle.loads(payload)
        context.codegen()._engine._defined_symbols |= symbols
        return CompileResult._rebuild(context, (name, kind, (machine_code, _no_bitcode())), *rest)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        path = self._path(signature, compiled.target_context)
        if path is None or compiled.library.has_dynamic_globals:
            return
        (name, kind, (machine_code, _)), *rest = compiled._reduce()
        module = compiled.library._get_module_for_linking()
        everything = (*module.functions, *module.global_variables)
        symbols = {symbol.name for symbol in everything if not symbol.is_declaration}
        payload = dumps(((name, kind, machine_code), symbols, rest))
        partial = path.with_suffix(f".{os.urandom(4).hex()}")
        try:
            partial.write_bytes(zlib.crc32(payload).to_bytes(_CHECKSUM_BYTES) + payload)
            partial.replace(path)
        except OSError:  # A full disk costs the next run a compilation, and nothing else.
            _remove(partial)
