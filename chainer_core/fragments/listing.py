"""Which chains and alignments are worth a line in a result file."""

from collections.abc import Sequence

import numpy as np

from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import count_within, union
from chainer_core.runtime.arrays import Array

LONG_COPY = 1000  # About a gene. Shorter copies are mostly parts of mobile elements.
_OWN_BASES = 20


def is_long(rows: Fragments) -> Array:
    return (rows.ends - rows.starts).min(axis=1) >= LONG_COPY


def worth_listing(rows: Fragments, long: Fragments, genomes: Sequence[Genome]) -> Array:
    """The long rows, and the rivals: those with bases outside all of `long`, in some genome."""
    listed = is_long(rows)
    for g, genome in enumerate(genomes):
        spans = rows.intervals(g, genome)
        own = np.diff(spans)[:, 0] - count_within(union(long.intervals(g, genome)), spans)
        listed |= own >= np.minimum(_OWN_BASES, np.diff(spans)[:, 0])
    return listed
