"""Tables with a column for each genome: presence.tsv, and the square matrices."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from chainer_core.formats.io.names import for_label, for_table
from chainer_core.formats.io.table import Column, write_rows
from chainer_core.runtime.arrays import Array


def _write(stream: BinaryIO, first: dict[str, Column], names: list[str], cells: Array) -> None:
    """A genome may be named like one of the first columns."""
    stream.write("\t".join([*first, *names]).encode() + b"\n")
    write_rows(stream, [*first.values(), *cells.T])


def write_presence(stream: BinaryIO, names: Sequence[str], lengths: Array, sizes: Array) -> None:
    first: dict[str, Column] = {"block": 1 + np.arange(len(lengths)), "length": lengths}
    _write(stream, first, for_table(for_label(names)), sizes)


def write_matrix(stream: BinaryIO, names: Sequence[str], cells: Array) -> None:
    labels = for_table(for_label(names))
    _write(stream, {"genome": labels}, labels, cells)
