"""Aligned FASTA: the core genome, for tree builders."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from chainer_core.formats.io.names import for_label
from chainer_core.multiple.spelling import Lines, spelled
from chainer_core.multiple.star import MultipleAlignment, sites_of
from chainer_core.runtime.arrays import Array


def write_aligned_fasta(
    stream: BinaryIO,
    alignment: MultipleAlignment,
    members: Sequence[int],
    intervals: Array,
    threads: int = 1,
) -> None:
    """Write a line for each of these genomes: what it has at the reference's bases in the
    intervals, which all of them must cover. Without intervals the file is empty."""
    if len(intervals) == 0:
        return
    no_sites = sites_of(alignment.genomes[0], np.empty(0, np.int64), np.zeros(1, np.int64))
    labels = for_label((genome.name for genome in alignment.genomes), r"\s>")
    heads, borders = np.empty(0, np.uint8), np.zeros(len(intervals) + 1, np.int64)
    for member in members:
        stream.write(f">{labels[member]}\n".encode())
        lines = Lines(heads, borders, np.full(len(intervals), member), intervals)
        for text in spelled(alignment._replace(sites=no_sites), lines, threads):
            stream.write(text.data)
        stream.write(b"\n")
