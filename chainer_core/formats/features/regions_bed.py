"""regions.bed: BED6, and the genome in a seventh column."""

from collections.abc import Sequence
from typing import BinaryIO

from chainer_core.formats.io.names import for_bed, for_label, for_table
from chainer_core.formats.io.table import Labels, write_rows
from chainer_core.genome.genome import Genome
from chainer_core.synteny.regions import Regions, Sharing


def write_regions(stream: BinaryIO, genomes: Sequence[Genome], regions: Sequence[Regions]) -> None:
    kinds = [kind.name for kind in Sharing]
    for genome, own in zip(genomes, regions, strict=True):
        records = Labels(own.records, for_bed(genome.record_names))
        name = for_table(for_label([genome.name]))[0]
        write_rows(
            stream, [records, own.starts, own.ends, Labels(own.kinds, kinds), "0", ".", name]
        )
