"""PAF: a line for each pairwise alignment, with its CIGAR."""

from typing import BinaryIO

import numpy as np

from chainer_core.aligner.steps import OP_BITS, OP_LETTERS, OP_MASK
from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.cigar import count_columns
from chainer_core.formats.io.names import for_word
from chainer_core.formats.io.table import STRANDS, Column, Labels
from chainer_core.formats.io.text import (
    NEWLINE,
    NUMBER_WIDTH,
    Texts,
    lines_of,
    put_number,
    put_text,
)
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.threads import slices, thread_map

_STEPS = 1 << 17  # Written at once.
_LETTERS = np.frombuffer(OP_LETTERS.encode(), np.uint8)


@kernel
def _format(
    heads: Texts, offsets: Array, steps: Array, row: int, first: int, last: int, out: Array
) -> int:
    """Write steps first:last, of which the first is in `row`, each row's after its head."""
    at = 0
    for i in range(first, last):
        if i == offsets[row]:
            at = put_text(out, at, heads, row) - 1
        at = put_number(out, at, steps[i] >> OP_BITS, _LETTERS[steps[i] & OP_MASK])
        if i + 1 == offsets[row + 1]:
            out[at] = NEWLINE
            at += 1
            row += 1
    return at


def _tag(prefix: str, values: Array) -> Labels:
    distinct, codes = np.unique(values, return_inverse=True)
    return Labels(codes, [f"{prefix}{value}" for value in distinct.tolist()])


def _heads(alignments: Alignments, reference: Genome, query: Genome, in_map: Array) -> Texts:
    """Each line as far as its CIGAR."""

    def segment(g: int, genome: Genome) -> list[Column]:
        records = alignments.records[:, g]
        names = Labels(records, for_word(genome.record_names))
        return [names, genome.lengths[records], alignments.starts[:, g], alignments.ends[:, g]]

    counts = count_columns(alignments)
    edits = counts.mismatches + counts.inserted + counts.deleted
    return lines_of(
        [
            *segment(1, query),
            Labels(alignments.reverse[:, 1], STRANDS),
            *segment(0, reference),
            counts.matches,
            counts.matches + edits,
            alignments.quality,
            _tag("NM:i:", edits),
            _tag("AS:i:", np.rint(alignments.weights).astype(np.int64)),
            Labels(alignments.primary, ("tp:A:S", "tp:A:P")),
            Labels(in_map, ("hm:i:0", "hm:i:1")),
            "cg:Z:",
        ]
    )


def write_paf(
    stream: BinaryIO,
    alignments: Alignments,
    in_map: Array,
    reference: Genome,
    query: Genome,
    threads: int = 1,
) -> None:
    """Write the alignments in their order. `in_map` marks those of the homology map."""
    heads, offsets, steps = (
        _heads(alignments, reference, query, in_map),
        alignments.offsets,
        alignments.steps,
    )

    def formatted(bounds: tuple[int, int]) -> Array:
        low, high = np.searchsorted(offsets, (bounds[0] + 1, bounds[1])) - (1, 0)
        size = heads.borders[high] - heads.borders[low] + (bounds[1] - bounds[0]) * NUMBER_WIDTH
        out = np.empty(size, np.uint8)
        return out[: _format(heads, offsets, steps, low, *bounds, out)]

    for text in thread_map(formatted, slices(len(steps), _STEPS), threads):
        stream.write(text.data)
