"""Kernels and helpers that start quickly, built on numba's private parts. Only `jit` uses this."""

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

import numba
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from chainer_core.runtime import ahead, progress
from chainer_core.runtime.cache_folder import cache_folder
from chainer_core.runtime.compiling import QuickCompiler
from chainer_core.runtime.kernel_cache import KernelCache

# Without numba's runtime a kernel cannot allocate, and pays for no reference counts.
_OPTIONS = {"nopython": True, "no_cfunc_wrapper": True, "error_model": "numpy", "_nrt": False}


@cache
def _announce() -> None:
    folder = cache_folder()
    kept = f"once; they are kept in {folder}" if folder else "(set CHAINER_CACHE to keep them)"
    progress.note(f"Compiling kernels for this machine {kept}")


class _Dispatcher(CPUDispatcher):
    def __init__(self, function: Callable[..., Any], **options: bool) -> None:
        super().__init__(function, {}, _OPTIONS | options, QuickCompiler)

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """Compile once for each type. numba would compile again for each constant passed."""
        return super().get_call_template(tuple(map(numba.types.unliteral, arguments)), keywords)


class Helper:
    """Stands for a dispatcher until a caller is compiled, which most runs never need."""

    def __init__(self, function: Callable[..., Any], forceinline: bool) -> None:
        self.py_func, self._forceinline = function, forceinline

    @cached_property
    def _dispatcher(self) -> Any:
        # Left unsaid, `forceinline` would be inherited from whichever caller is compiled first.
        return _Dispatcher(self.py_func, no_cpython_wrapper=True, forceinline=self._forceinline)

    @property
    def _numba_type_(self) -> Any:
        return self._dispatcher._numba_type_


class _Kernel(_Dispatcher):
    @cached_property
    def _as_helper(self) -> Any:
        return Helper(self.py_func, forceinline=False)

    @property
    def _numba_type_(self) -> Any:
        """Stored code cannot be linked into another kernel, so that one compiles its own copy."""
        return self._as_helper._numba_type_

    def compile(self, signature: Any) -> Any:
        with global_compiler_lock, self._cache.compiling(signature, self.targetctx) as missing:
            if missing:
                _announce()
                ahead.kernel_is_missing()
            return super().compile(signature)

    def store(self, signature: Any) -> None:
        """Compile for other processes, unless one of them has done so or is at it."""
        with self._cache.compiling(signature, self.targetctx, waits=False) as missing:
            if missing:
                super().compile(signature)


def cached(function: Callable[..., Any]) -> Any:
    compiled: Any = _Kernel(function, nogil=True)
    compiled._cache = KernelCache(function)
    return compiled


def work() -> bool:
    """Whether a kernel with a helper runs, and runs again from what the cache kept of it."""
    twice: Any = Helper(lambda number: 2 * number, forceinline=True)

    def probe(number: int) -> int:
        return twice(number) + 1

    first, again = cached(probe), cached(probe)
    if (first(3), again(4)) != (7, 9):
        return False
    return bool(again.stats.cache_hits) or cache_folder() is None
