"""BED: plain intervals, and regions.bed, which is BED6 with further columns."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from chainer_core.formats.io.names import for_bed, for_label, for_table
from chainer_core.formats.io.table import Column, Labels, write_rows
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array
from chainer_core.synteny.regions import Regions, Sharing


def write_regions(stream: BinaryIO, genomes: Sequence[Genome], regions: Sequence[Regions]) -> None:
    kinds = [kind.name for kind in Sharing]
    for genome, own in zip(genomes, regions, strict=True):
        records = Labels(own.records, for_bed(genome.record_names))
        name = for_table(for_label([genome.name]))[0]
        columns: list[Column] = [
            records,
            own.starts,
            own.ends,
            Labels(own.kinds, kinds),
            "0",
            ".",
            name,
        ]
        if own.is_private is not None:
            codes = np.where(own.kinds == Sharing.unknown, -1, own.is_private)
            columns.append(Labels(codes, ("shared", "private")))
        write_rows(stream, columns)


def write_bases(stream: BinaryIO, genome: Genome, bases: Array) -> None:
    """A set of a genome's bases, as BED3."""
    records, starts = genome.locate(bases[:, 0])
    ends = starts + bases[:, 1] - bases[:, 0]
    write_rows(stream, [Labels(records, for_bed(genome.record_names)), starts, ends])
