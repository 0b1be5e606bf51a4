"""One-to-one alignments as their ungapped segments, in text positions.

A query position is *signed*: -p stands for the complement of the base at p. So positions rise
along an alignment on either strand, and no reverse complement has to be in memory.
"""

from typing import NamedTuple

import numpy as np

from chainer_core.aligner.ruler import GAPS, PAIRS, QUERY, REFERENCE, amount
from chainer_core.alignment.alignments import Alignments
from chainer_core.genome.alphabet import NOT_A_BASE, UNKNOWN
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import inline, kernel
from chainer_core.runtime.spilling import spilled


class Segments(NamedTuple):
    """Runs of pairs, in the order of their alignments. All arrays are (n,)."""

    starts: Array  # int64: in the reference
    positions: Array  # int64, signed: in the query
    lengths: Array  # int64
    joined: Array  # bool: a gap joins it to the next one, in one alignment


@inline
def base_at(codes: Array, position: int) -> int:
    """The code at a signed position."""
    code = codes[np.uint64(abs(position))]
    return code ^ 3 * ((position < 0) & (code < UNKNOWN))


@inline
def same_base(reference: Array, start: int, query: Array, position: int) -> bool:
    code = reference[np.uint64(start)]
    return (code == base_at(query, position)) & (code & NOT_A_BASE == 0)


def first_columns(alignments: Alignments, reference: Genome, query: Genome) -> Array:
    """(n, 2) int64: the reference position and the signed query position where each row begins."""
    starts = reference.offsets[alignments.records[:, REFERENCE]] + alignments.starts[:, REFERENCE]
    offsets = query.offsets[alignments.records[:, QUERY]]
    forward, backward = offsets + alignments.starts[:, QUERY], offsets + alignments.ends[:, QUERY]
    return np.column_stack([starts, np.where(alignments.reverse[:, QUERY], 1 - backward, forward)])


@kernel
def _find_segments(offsets: Array, steps: Array, origins: Array, out: Segments) -> int:
    count = 0
    for row in range(len(origins)):
        start, position, length = origins[row, 0], origins[row, 1], 0
        for at in range(offsets[row], offsets[row + 1] + 1):
            is_inside = at < offsets[row + 1]
            step = steps[at] if is_inside else 0
            if length and (amount(step, GAPS) or not is_inside):
                out.starts[count], out.positions[count] = start - length, position - length
                out.lengths[count], out.joined[count] = length, is_inside
                count, length = count + 1, 0
            length += amount(step, PAIRS)
            start += amount(step, REFERENCE)
            position += amount(step, QUERY)
    return count


def segments_of(alignments: Alignments, reference: Genome, query: Genome) -> Segments:
    room = (len(alignments.steps) + len(alignments)) // 2  # Only the part that is used is paged in.
    out = Segments(*(spilled(room, kind) for kind in (np.int64, np.int64, np.int64, bool)))
    origins = first_columns(alignments, reference, query)
    count = _find_segments(alignments.offsets, alignments.steps, origins, out)
    return Segments(*(array[:count] for array in out))


def run_borders(segments: Segments) -> Array:
    """The n + 1 borders of the n runs of joined segments."""
    return np.append(0, np.flatnonzero(~segments.joined) + 1)
