"""UCSC chain files, which lift coordinates over from the reference to the query."""

from typing import BinaryIO

import numpy as np

from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.segments import Segments, run_borders, segments_of
from chainer_core.formats.io.names import for_word
from chainer_core.formats.io.table import STRANDS, Column, Labels
from chainer_core.formats.io.text import (
    NEWLINE,
    NUMBER_WIDTH,
    SPACE,
    TAB,
    Texts,
    lines_of,
    put_number,
    put_text,
)
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.threads import slices, thread_map

_SEGMENTS = 1 << 16  # Written at once.


@kernel
def _format(heads: Texts, segments: Segments, row: int, first: int, last: int, out: Array) -> int:
    """Write segments first:last, of which the first is in `row`, each row's after its head."""
    at = 0
    for i in range(first, last):
        if i == 0 or not segments.joined[i - 1]:
            at = put_text(out, at, heads, row)
        length = segments.lengths[i]
        at = put_number(out, at, length, TAB if segments.joined[i] else NEWLINE)
        if segments.joined[i]:
            at = put_number(out, at, segments.starts[i + 1] - segments.starts[i] - length, TAB)
            inserted = segments.positions[i + 1] - segments.positions[i] - length
            at = put_number(out, at, inserted, NEWLINE)
        else:
            out[at] = NEWLINE
            at += 1
            row += 1
    return at


def _heads(alignments: Alignments, reference: Genome, query: Genome) -> Texts:
    columns: list[Column] = ["chain", np.rint(alignments.weights).clip(0)]
    for g, genome in enumerate((reference, query)):
        records, reverse = alignments.records[:, g], alignments.reverse[:, g]
        sizes, starts, ends = (
            genome.lengths[records],
            alignments.starts[:, g],
            alignments.ends[:, g],
        )
        columns += [Labels(records, for_word(genome.record_names)), sizes, Labels(reverse, STRANDS)]
        columns += list(np.where(reverse, (sizes - ends, sizes - starts), (starts, ends)))
    return lines_of([*columns, np.arange(1, len(alignments) + 1)], SPACE)


def write_chain(
    stream: BinaryIO, alignments: Alignments, reference: Genome, query: Genome, threads: int = 1
) -> None:
    """Write a chain for each alignment, numbered from 1 in their order."""
    heads, segments = (
        _heads(alignments, reference, query),
        segments_of(alignments, reference, query),
    )
    borders = run_borders(segments)

    def formatted(bounds: tuple[int, int]) -> Array:
        low, high = np.searchsorted(borders, (bounds[0] + 1, bounds[1])) - (1, 0)
        size = heads.borders[high] - heads.borders[low] + (bounds[1] - bounds[0]) * 3 * NUMBER_WIDTH
        out = np.empty(size, np.uint8)
        return out[: _format(heads, segments, low, *bounds, out)]

    for text in thread_map(formatted, slices(len(segments.starts), _SEGMENTS), threads):
        stream.write(text.data)
