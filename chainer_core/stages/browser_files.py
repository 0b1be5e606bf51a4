"""Stages that write what genome browsers need: BAM files, and indexes."""

from collections.abc import Sequence
from pathlib import Path

from chainer_core.alignment.alignments import Homology
from chainer_core.formats.io.atomic import atomic_write
from chainer_core.formats.stored import store
from chainer_core.genome.genome import Genome
from chainer_core.settings.compare import CompareSettings
from chainer_core.stages.alignment_files import paf_rows


def pair_bam(
    *,
    genomes: Sequence[Path],
    homology: Path,
    bam: Path,
    indexes: Sequence[Path],
    settings: CompareSettings,
) -> None:
    """`indexes` are the .bai and the .csi, of which one stays empty."""
    from chainer_core.formats.alignments.bam import write_bam
    from chainer_core.formats.alignments.indexes import index_bam

    reference, query = (store.load(path, Genome) for path in genomes)
    rows, in_map = paf_rows(store.load(homology, Homology), (reference, query), settings)
    with atomic_write(bam) as stream:
        write_bam(stream, rows, in_map, reference, query)
    index_bam(bam, indexes[0], indexes[1], reference.lengths.max(initial=0))
