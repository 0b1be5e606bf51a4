"""The decorators that compile every kernel.

Kernels are cached through numba's private parts. A numba whose parts differ from those that were
tested compiles them plainly, in every run.
"""

from collections.abc import Callable
from functools import cache
from types import ModuleType
from typing import Any, TypeVar

import numba

from chainer_core.runtime import progress

Function = TypeVar("Function", bound=Callable[..., Any])

_TESTED = "0.68"


@cache
def _dispatchers() -> ModuleType | None:
    """The module that uses numba's private parts, if they are as it expects."""
    try:
        from chainer_core.runtime import dispatchers

        if numba.__version__.startswith(f"{_TESTED}.") or dispatchers.work():
            return dispatchers
    except Exception:  # A private part may change in any way.
        pass
    progress.note(
        f"Note: with numba {numba.__version__}, kernels cannot be kept and are compiled in every "
        f"run. To start quickly, upgrade chainer or install numba {_TESTED}."
    )
    return None


def _plain(function: Function, **options: bool) -> Function:
    return numba.njit(error_model="numpy", **options)(function)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached, and releases the GIL.

    It cannot allocate or return arrays: the caller passes in output and scratch space.
    """
    own = _dispatchers()
    return own.cached(function) if own else _plain(function, nogil=True)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. Its code is stored with theirs."""
    own = _dispatchers()
    return own.Helper(function, forceinline=False) if own else _plain(function)


def inline(function: Function) -> Function:
    """A helper for inner loops, which LLVM must always inline."""
    own = _dispatchers()
    return own.Helper(function, forceinline=True) if own else _plain(function, forceinline=True)
