"""Aligned FASTA: a line for each genome."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from chainer_core.formats.io.names import for_label
from chainer_core.genome.alphabet import LETTERS, SEPARATOR
from chainer_core.multiple.alignment import MultipleAlignment
from chainer_core.multiple.spelling import Lines, spelled
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.threads import slices, thread_map
from chainer_core.variants.sites import DELETED, Row

_SLICE = 1 << 22
_ROW_LETTERS = LETTERS.ljust(DELETED, b"N").ljust(256, b"-")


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


def write_site_rows(
    stream: BinaryIO, names: Sequence[str], rows: Sequence[Row], text: Array, threads: int = 1
) -> None:
    """Write the rows under a text, its records end to end. Without any site, the file is empty."""
    labels = for_label(names, r"\s>")

    def spelled_slice(job: tuple[int, tuple[int, int]]) -> bytes:
        genome, (start, end) = job
        codes = rows[genome].spelled(text, start, end)
        codes[separators[start]] = SEPARATOR
        letters = codes.tobytes().translate(_ROW_LETTERS, bytes([SEPARATOR]))
        return f">{labels[genome]}\n".encode() * (start == 0) + letters + b"\n" * (end == len(text))

    spans = slices(len(text), _SLICE)
    separators = {start: np.flatnonzero(text[start:end] == SEPARATOR) for start, end in spans}
    jobs = [(genome, span) for genome in range(len(rows)) for span in spans]
    stream.writelines(thread_map(spelled_slice, jobs, threads))
