"""Results as rows of integers: collected from kernels, sorted, and limited in number."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from chainer_core.errors import InputError
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.radix import order_by
from chainer_core.runtime.threads import slices

BATCH = 1 << 14  # Rows handed on at once.

_WINDOW = 1 << 18  # Rows sorted at once, unless that takes more than _MOST_WINDOWS passes.
_MOST_WINDOWS = 32


class Counted(NamedTuple):
    """An answer that may be huge. It has been counted, and is computed as its batches are taken."""

    total: int
    batches: Iterator[Array]


def collect_rows(
    fill: Callable[[Array], int], columns: int, guess: int, kind: DTypeLike = np.int64
) -> Array:
    """The rows of a kernel that writes those that fit and counts all. It may run twice."""
    rows = np.empty((guess, columns), kind)
    if (count := fill(rows)) > guess:
        fill(rows := np.empty((count, columns), kind))
        return rows
    return rows[:count].copy()


def in_order(
    parts: Sequence[Array], keys: Callable[[Array], Sequence[Array]], span: int
) -> Iterator[Array]:
    """The rows of all parts, sorted by their keys, of which the first is below `span`.

    Sorting takes several times the rows' memory, so a long list is sorted a window at a time.
    """
    windows = min(sum(map(len, parts)) // _WINDOW + 1, _MOST_WINDOWS)
    for low, high in slices(span, -(-span // windows)) if parts else ():
        firsts = ((part, keys(part)[0]) for part in parts)
        rows = np.concatenate([part[(low <= first) & (first < high)] for part, first in firsts])
        yield rows[order_by(*keys(rows))]


def check_rows(count: int, max_rows: int, what: str, remedy: str) -> None:
    """Refuse an answer that has been counted and is too long."""
    if count > max_rows:
        raise InputError(
            f"There are {count:,} {what}, over the limit of {max_rows:,} rows. "
            f"{remedy}, or raise --max-rows."
        )
