"""MAF: the multiple alignment, block by block."""

from typing import BinaryIO

import numpy as np

from chainer_core.formats.io.names import for_label, for_word
from chainer_core.formats.io.table import STRANDS, Labels
from chainer_core.formats.io.text import SPACE, lines_of
from chainer_core.multiple.alignment import MultipleAlignment, first_positions
from chainer_core.multiple.spelling import Lines, spelled
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.threads import slices

_LINES = 1 << 16  # Laid out at once.
_OPENINGS = ("\ns", "\n\na\ns")  # Of a row, and of a block with its first row.


def _lines(alignment: MultipleAlignment, blocks: Array) -> Lines:
    """The rows of the blocks. Each head begins by ending the line before it."""
    bases = alignment.sizes(blocks)
    numbers, members = np.nonzero(bases * (np.count_nonzero(bases, axis=1) > 1)[:, None])
    lows, is_first = np.empty_like(members), np.diff(numbers, prepend=-1) > 0
    sources, starts, sizes = np.empty((3, len(members)), np.int64)
    names: list[str] = []
    # Readers split a source at its first dot.
    labels = for_label((genome.name for genome in alignment.genomes), r"\s.")
    for member, (genome, label) in enumerate(zip(alignment.genomes, labels, strict=True)):
        own = np.flatnonzero(members == member)
        lows[own] = first_positions(alignment.rows[member], blocks[numbers[own]])
        records, coordinates = genome.locate(np.abs(lows[own]))
        sizes[own] = genome.lengths[records]
        starts[own] = np.where(lows[own] < 0, sizes[own] - 1 - coordinates, coordinates)
        used, codes = np.unique(records, return_inverse=True)
        sources[own] = len(names) + codes
        names += for_word(f"{label}.{genome.record_names[record]}" for record in used.tolist())
    openings, strands = Labels(is_first, _OPENINGS), Labels(lows < 0, STRANDS)
    heads = lines_of(
        [openings, Labels(sources, names), starts, bases[numbers, members], strands, sizes], SPACE
    )
    newlines = np.array([opening.count("\n") + 1 for opening in _OPENINGS])
    borders = heads.borders[offsets_of(newlines[1 * is_first])]
    heads.letters[borders[1:] - 1] = SPACE
    return Lines(heads.letters, borders, members, blocks[numbers])


def write_maf(
    stream: BinaryIO, alignment: MultipleAlignment, keep_case: bool = False, threads: int = 1
) -> None:
    """Write each record of columns in which two genomes or more have bases."""
    blocks = alignment.spans
    stream.write(b"##maf version=1 program=chainer")
    for bounds in slices(len(blocks), max(1, _LINES // len(alignment.rows))):
        for text in spelled(
            alignment, _lines(alignment, blocks[slice(*bounds)]), keep_case, threads
        ):
            stream.write(text.data)
    stream.write(b"\n\n")
