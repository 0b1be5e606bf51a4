"""What a job asks of a machine, from the bases that it works on. docs/cluster.md has the method."""

import math
from functools import cache
from pathlib import Path
from typing import NamedTuple

from chainer_core.formats.io.compression import compression_of

SMALL = 20_000_000  # Bases. Such a job takes seconds: one thread, and a share of a cluster job.
_MOST_THREADS = 8
_PACKING = 4  # Bases in a byte of a compressed file, at two bits each.
_START_MB = 700  # Python, numba while it compiles, and the Snakemake that wraps a cluster job.
_START_MINUTES = 5  # A first job compiles kernels, or waits for another that does.


class Cost(NamedTuple):
    """A stage's memory and time for each base, with room for repeats and slow processors."""

    bytes: float
    microseconds: float


@cache
def bases_in(path: Path) -> int:
    """About how many bases a file holds. Planning must not wait for genomes to be read."""
    if not path.is_file():
        return 0
    with path.open("rb") as stream:
        is_packed = compression_of(stream.read(16)) is not None
    return path.stat().st_size * (_PACKING if is_packed else 1)


def threads(bases: int) -> int:
    return min(max(1, math.ceil(bases / SMALL)), _MOST_THREADS)


def megabytes(cost: Cost, bases: int, attempt: int) -> int:
    return math.ceil(_START_MB + cost.bytes * bases / 1e6) << (attempt - 1)


def minutes(cost: Cost, bases: int, attempt: int) -> int:
    return math.ceil(_START_MINUTES + cost.microseconds * bases / 60e6) << (attempt - 1)
