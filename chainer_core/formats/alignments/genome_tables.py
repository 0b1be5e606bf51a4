"""Tables with a column for each genome: presence.tsv, and the square matrices."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from chainer_core.formats.io.names import for_label, for_table
from chainer_core.formats.io.text import (
    NEWLINE,
    NUMBER_WIDTH,
    TAB,
    Texts,
    put_number,
    put_text,
    texts_of,
)
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.threads import slices, thread_map

_CELLS = 1 << 18  # Formatted at once.


@kernel
def _format(heads: Texts, cells: Array, out: Array) -> int:
    at = 0
    for row in range(len(cells)):
        at = put_text(out, at, heads, row)
        for cell in cells[row]:
            at = put_number(out, at, cell, TAB)
        out[at - 1] = NEWLINE
    return at


def _write(
    stream: BinaryIO, titles: list[str], heads: Sequence[str], cells: Array, threads: int = 1
) -> None:
    """`heads` are the rows' first columns, each with its tab."""

    def formatted(bounds: tuple[int, int]) -> Array:
        own = np.ascontiguousarray(cells[slice(*bounds)], np.int64)
        texts = texts_of(heads[slice(*bounds)])
        out = np.empty(own.size * NUMBER_WIDTH + len(texts.letters), np.uint8)
        return out[: _format(texts, own, out)]

    stream.write("\t".join(titles).encode() + b"\n")
    for text in thread_map(formatted, slices(len(cells), _CELLS // len(titles) + 1), threads):
        stream.write(text.data)


def write_presence(stream: BinaryIO, names: Sequence[str], lengths: Array, sizes: Array) -> None:
    heads = [f"{block}\t{length}\t" for block, length in enumerate(lengths.tolist(), 1)]
    _write(stream, ["block", "length", *for_table(for_label(names))], heads, sizes)


def write_matrix(stream: BinaryIO, names: Sequence[str], cells: Array, threads: int = 1) -> None:
    labels = for_table(for_label(names))
    _write(stream, ["genome", *labels], [f"{label}\t" for label in labels], cells, threads)
