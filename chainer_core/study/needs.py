"""What a job asks of a machine, from the bases that it works on. docs/cluster.md has the method."""

import math
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from chainer_core.formats.io.compression import compression_of
from chainer_core.formats.sequence.containers import CONVERTERS
from chainer_core.pipeline.model import Cost
from chainer_core.pipeline.task import Unit

SMALL = 20_000_000  # Bases. Such a job takes seconds: one thread, and a share of a cluster job.
_LARGE = 200_000_000
_MOST_THREADS = 8
_PACKING = 4  # Bases in a byte of a compressed file, at two bits each.
_START_MB = 700  # Python, numba while it compiles, and the Snakemake that wraps a cluster job.
_START_MINUTES = 5  # A first job compiles kernels, or waits for another that does.


def bases_in(path: Path) -> int:
    """About how many bases a file holds. Planning must not wait for genomes to be read."""
    if not path.is_file():
        return 0
    with path.open("rb") as stream:
        is_packed = compression_of(head := stream.read(16)) or any(
            re.match(m, head) for m in CONVERTERS
        )
    return path.stat().st_size * (_PACKING if is_packed else 1)


def bases_of(unit: Unit) -> list[int]:
    """Each input's. A file that an importing workflow makes is measured once it is there.

    A node holds what its genomes share only once, and is taken to grow with its tree's depth.
    """
    sizes = [each.bases or bases_in(each.path) for each in unit.inputs]
    if unit.node:
        return [min(sum(sizes), round(max(sizes) * (1 + math.log2(len(unit.members)))))]
    return sizes


def threads(cost: Cost, bases: Sequence[int], attempt: int) -> int:
    return min(max(1, math.ceil(sum(bases) / SMALL)), _MOST_THREADS) if cost.threaded else 1


def megabytes(cost: Cost, bases: Sequence[int], attempt: int) -> int:
    further = sum(max(each - _LARGE, 0) for each in bases)
    size = cost.bytes * (sum(bases) - further) + (cost.large or cost.bytes) * further
    return math.ceil(_START_MB + size / 1e6) << (attempt - 1)


def minutes(cost: Cost, bases: Sequence[int], attempt: int) -> int:
    return math.ceil(_START_MINUTES + cost.microseconds * sum(bases) / 60e6) << (attempt - 1)


def machine_megabytes() -> int:
    """The memory of this machine, or of the container that this process is in."""
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            limits.append(int(Path("/sys/fs/cgroup", name).read_text()))
    return min(limits) // 1_000_000
