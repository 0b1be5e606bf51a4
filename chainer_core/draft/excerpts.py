"""Stretches of a genome as the records of another, and the way back."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import overlaps
from chainer_core.runtime.arrays import Array

Rows = TypeVar("Rows", bound=Fragments)


def excerpt(genome: Genome, intervals: Array) -> Genome:
    """A linear record for each text interval, with its bases and their case. They go by start."""
    parts = Genome.from_codes(genome.name, [genome.codes[a:b] for a, b in intervals.tolist()])
    own, runs, _ = overlaps(intervals, genome.lower_case)
    lower_case = genome.lower_case[runs].clip(intervals[own, :1], intervals[own, 1:])
    return replace(parts, lower_case=lower_case + (parts.offsets - intervals[:, 0])[own, None])


def in_whole(rows: Rows, genomes: Sequence[Genome], intervals: Sequence[Array]) -> Rows:
    """Rows of excerpts, in the coordinates of the genomes that they were taken from."""
    sides = zip(genomes, intervals, rows.records.T, strict=True)
    located = [genome.locate(own[records, 0]) for genome, own, records in sides]
    records, shifts = map(np.column_stack, zip(*located, strict=True))
    return replace(rows, records=records, starts=rows.starts + shifts, ends=rows.ends + shifts)
