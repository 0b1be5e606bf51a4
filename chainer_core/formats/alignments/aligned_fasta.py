"""Aligned FASTA: a line for each genome."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from chainer_core.formats.io.names import for_label
from chainer_core.multiple.alignment import MultipleAlignment
from chainer_core.multiple.spelling import Lines, spelled
from chainer_core.runtime.arrays import Array


def write_aligned_fasta(
    stream: BinaryIO,
    alignment: MultipleAlignment,
    members: Sequence[int],
    intervals: Array,
    threads: int = 1,
) -> None:
    """Write what these genomes have in intervals of columns. Without any, the file is empty."""
    if len(intervals) == 0:
        return
    labels = for_label((genome.name for genome in alignment.genomes), r"\s>")
    heads, borders = np.empty(0, np.uint8), np.zeros(len(intervals) + 1, np.int64)
    for member in members:
        stream.write(f">{labels[member]}\n".encode())
        lines = Lines(heads, borders, np.full(len(intervals), member), intervals)
        for text in spelled(alignment, lines, threads=threads):
            stream.write(text.data)
        stream.write(b"\n")
