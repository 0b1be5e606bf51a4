"""GFA 1: the variation graph of a multiple alignment."""

from typing import BinaryIO

import numpy as np

from chainer_core.formats.io.names import for_gfa
from chainer_core.formats.io.table import STRANDS, Labels, write_rows
from chainer_core.formats.io.text import COMMA, NEWLINE, NUMBER_WIDTH, TAB, put_number
from chainer_core.multiple.graph import Graph
from chainer_core.multiple.sections import LETTERS
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.intrinsics import trailing_zeros
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.threads import slices, thread_map

_LETTERS = np.frombuffer(LETTERS, np.uint8)
_SEGMENT, _PLUS, _MINUS = b"S+-"
_SLICES = 1 << 16  # Spelled at once.


@kernel
def _put_segments(
    starts: Array, lengths: Array, alleles: Array, seen: Array, number: int, out: Array
) -> int:
    at = 0
    for section in range(len(starts)):
        for letter in range(len(_LETTERS)):
            if alleles[section] >> letter & 1:
                out[at], out[at + 1] = _SEGMENT, TAB
                at, number = put_number(out, at + 2, number, TAB), number + 1
                out[at] = _LETTERS[letter]
                for k in range(1, lengths[section]):
                    out[at + k] = _LETTERS[trailing_zeros(wide(seen[starts[section] + k]))]
                out[at + lengths[section]] = NEWLINE
                at += lengths[section] + 1
    return at


@kernel
def _put_steps(steps: Array, out: Array) -> int:
    at = 0
    for step in steps:
        at = put_number(out, at, step >> 1, _MINUS if step & 1 else _PLUS) + 1
        out[at - 1] = COMMA
    return at - 1


def _segments(graph: Graph, low: int, high: int) -> Array:
    starts, lengths, _, seen = graph.sections
    size = lengths[low:high].sum() + (graph.firsts[high] - graph.firsts[low]) * (NUMBER_WIDTH + 4)
    own, out = (starts[low:high], lengths[low:high], graph.alleles[low:high]), np.empty(size, "u1")
    return out[: _put_segments(*own, seen, graph.firsts[low], out)]


def _paths(graph: Graph, member: int) -> bytes:
    """A record without bases has no path."""
    genome, (steps, borders), lines = graph.alignment.genomes[member], graph.paths(member), []
    out = np.empty(len(steps) * (NUMBER_WIDTH + 1), np.uint8)
    for name, *own in zip(
        for_gfa(genome.name, genome.record_names), borders, borders[1:], strict=False
    ):
        if own[0] < own[1]:
            text = out[: _put_steps(steps[slice(*own)], out)]
            lines.append(b"P\t%b\t%b\t*\n" % (name.encode(), text.tobytes()))
    return b"".join(lines)


def write_gfa(stream: BinaryIO, graph: Graph, threads: int = 1) -> None:
    stream.write(b"H\tVN:Z:1.0\n")
    ranges = slices(len(graph.alleles), _SLICES)
    for text in thread_map(lambda own: _segments(graph, *own), ranges, threads):
        stream.write(text.data)
    ends = [column for own in graph.links().T for column in (own >> 1, Labels(own & 1, STRANDS))]
    write_rows(stream, ["L", *ends, "0M"], threads)
    members = range(len(graph.alignment.genomes))
    stream.writelines(thread_map(lambda member: _paths(graph, member), members, threads))
