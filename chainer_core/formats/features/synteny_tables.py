"""blocks.tsv, rearrangements.tsv, breakpoints.tsv and the signed permutations."""

from collections.abc import Sequence
from itertools import pairwise
from typing import BinaryIO

import numpy as np

from chainer_core.formats.io.names import for_label, for_table, for_word
from chainer_core.formats.io.table import STRANDS, Column, Labels, write_rows, write_table
from chainer_core.formats.matches.fragment_table import segment_columns
from chainer_core.genome.genome import Records
from chainer_core.runtime.arrays import Array
from chainer_core.synteny.blocks import Blocks
from chainer_core.synteny.events import Doubt, Events, Kind
from chainer_core.synteny.permutations import signed_order

_EVENT_COLUMNS = (
    "genome kind ref_seq ref_start ref_end seq start end strand length reciprocal partner_seq flag"
)


def write_blocks(stream: BinaryIO, blocks: Blocks, genomes: Sequence[Records]) -> None:
    numbers = np.arange(1, len(blocks) + 1)
    segments = segment_columns(blocks, [genome.record_names for genome in genomes])
    columns = {"chain": numbers, "score": blocks.weights, "fragments": blocks.sizes}
    write_table(stream, {**columns, **segments})


def write_rearrangements(
    stream: BinaryIO, genomes: Sequence[Records], events: Sequence[Events]
) -> None:
    """`events` has an entry for each genome but the first."""
    stream.write(_EVENT_COLUMNS.replace(" ", "\t").encode() + b"\n")
    reference_names = for_table(genomes[0].record_names)
    for genome, own in zip(genomes[1:], events, strict=True):
        columns: list[Column] = [
            *for_table([genome.name]),
            Labels(own.kinds, [kind.name for kind in Kind]),
        ]
        for g, names in enumerate((reference_names, for_table(genome.record_names))):
            columns += [Labels(own.records[:, g], names), own.starts[:, g], own.ends[:, g]]
        columns += [
            Labels(own.reverse[:, 1], STRANDS),
            own.weights,
            Labels(own.exchanges, [".", *map(str, range(1, own.exchanges.max(initial=0) + 1))]),
            Labels(own.partners + 1, [".", *reference_names]),
            Labels(own.doubts, [doubt.name if doubt else "." for doubt in Doubt]),
        ]
        write_rows(stream, columns)


def write_breakpoints(stream: BinaryIO, genomes: Sequence[Records], counts: Array) -> None:
    names = for_table(genome.name for genome in genomes)
    first, second, blocks, breakpoints = counts.T
    pair = {"genome1": Labels(first, names), "genome2": Labels(second, names)}
    write_table(stream, {**pair, "blocks": blocks, "breakpoints": breakpoints})


def write_permutations(stream: BinaryIO, blocks: Blocks, genomes: Sequence[Records]) -> None:
    """The extended GRIMM format of `bg`: a record's line ends in `$`, or in `@` if circular."""
    labels = for_label((genome.name for genome in genomes), r"\s#")
    for g, genome in enumerate(genomes):
        records, signed = signed_order(blocks, g)
        numbers, names = list(map(str, signed.tolist())), for_word(genome.record_names)
        firsts = np.flatnonzero(np.diff(records, prepend=-1))
        lines = [f">{labels[g]}\n"]
        spans = pairwise([*firsts.tolist(), len(records)])
        for record, (first, last) in zip(records[firsts].tolist(), spans, strict=True):
            end = "@" if genome.circular[record] else "$"
            lines.append(f"# {names[record]}\n{' '.join(numbers[first:last])} {end}\n")
        stream.write("".join(lines).encode())
