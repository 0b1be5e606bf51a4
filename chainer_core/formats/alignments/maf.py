"""MAF: the multiple alignment, block by block along the reference."""

from typing import BinaryIO

import numpy as np

from chainer_core.formats.io.names import for_label, for_word
from chainer_core.formats.io.table import STRANDS, Labels
from chainer_core.formats.io.text import SPACE, lines_of
from chainer_core.multiple.spelling import Lines, spelled
from chainer_core.multiple.star import MultipleAlignment, stretches_in
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.threads import pieces

_LINES = 1 << 16  # Laid out at once.
_OPENINGS = ("\ns", "\n\na\ns")  # Of a row, and of a block with its first row.


def _lines(alignment: MultipleAlignment, blocks: Array) -> Lines:
    """The rows of the blocks. Each head begins by ending the line before it."""
    stretches = np.stack([stretches_in(row, blocks) for row in alignment.rows], axis=1)
    is_present = stretches[..., 0] < stretches[..., 1]
    is_present &= (is_present.sum(axis=1) > 1)[:, None]
    numbers, members = np.nonzero(is_present)
    lows, highs = stretches[is_present].T
    sources, starts, sizes = np.empty((3, len(members)), np.int64)
    names: list[str] = []
    # Readers split a source at its first dot.
    labels = for_label((genome.name for genome in alignment.genomes), r"\s.")
    for member, (genome, label) in enumerate(zip(alignment.genomes, labels, strict=True)):
        own = np.flatnonzero(members == member)
        records, coordinates = genome.locate(np.abs(lows[own]))
        sizes[own] = genome.lengths[records]
        starts[own] = np.where(lows[own] < 0, sizes[own] - 1 - coordinates, coordinates)
        used, codes = np.unique(records, return_inverse=True)
        sources[own] = len(names) + codes
        names += for_word(f"{label}.{genome.record_names[record]}" for record in used.tolist())
    openings, strands = Labels(members == 0, _OPENINGS), Labels(lows < 0, STRANDS)
    heads = lines_of(
        [openings, Labels(sources, names), starts, highs - lows, strands, sizes], SPACE
    )
    newlines = np.array([opening.count("\n") + 1 for opening in _OPENINGS])
    borders = heads.borders[offsets_of(newlines[1 * (members == 0)])]
    heads.letters[borders[1:] - 1] = SPACE
    return Lines(heads.letters, borders, members, blocks[numbers])


def write_maf(
    stream: BinaryIO, alignment: MultipleAlignment, blocks: Array, threads: int = 1
) -> None:
    """Write the blocks, each with the genomes that have bases in it."""
    stream.write(b"##maf version=1 program=chainer")
    for piece in pieces(len(blocks), max(1, _LINES // len(alignment.rows))):
        for text in spelled(alignment, _lines(alignment, blocks[slice(*piece)]), threads):
            stream.write(text.data)
    stream.write(b"\n\n")
