"""Array types, and the few array idioms that NumPy lacks."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]

# In a kernel, `int()` keeps a narrow integer narrow. This makes it an int64, which is an int there.
wide: Callable[[Any], int] = np.int64  # type: ignore[assignment]


def offsets_of(sizes: ArrayLike) -> Array:
    """The n + 1 borders of n consecutive groups with these sizes, from 0."""
    sizes = np.asarray(sizes)
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, dtype=np.int64, out=offsets[1:])
    return offsets


def concatenated_ranges(starts: Array, ends: Array) -> Array:
    """Every integer of each half-open range, range after range."""
    sizes = ends - starts
    offsets = offsets_of(sizes)
    return np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], sizes)


def take_groups(offsets: Array, values: Array, chosen: Array) -> tuple[Array, Array]:
    """Offsets and values of the chosen groups, where group i is values[offsets[i]:offsets[i+1]]."""
    starts, ends = offsets[:-1][chosen], offsets[1:][chosen]
    return offsets_of(ends - starts), values[concatenated_ranges(starts, ends)]


def sorted_set(values: Array) -> Array:
    """`np.unique` of a flat array. That one hashes, which takes ten times as long as sorting."""
    ordered = np.sort(values)
    return np.append(ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]])


def true_runs(flags: Array) -> Array:
    """The maximal runs of True, as (n, 2) half-open intervals."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges.reshape(-1, 2)
