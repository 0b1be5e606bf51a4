"""Stages that write what genome browsers need: BAM files, and indexes."""

from collections.abc import Sequence
from pathlib import Path

from chainer_core.alignment.alignments import Homology
from chainer_core.formats.io.atomic import atomic_write
from chainer_core.formats.stored import store
from chainer_core.genome.genome import Genome
from chainer_core.genome.outline import Outline
from chainer_core.settings.compare import CompareSettings
from chainer_core.stages.alignment_files import paf_rows


def pair_bam(
    *,
    genomes: Sequence[Path],
    homology: Path,
    bam: Path,
    index: Path,
    settings: CompareSettings,
) -> None:
    from chainer_core.formats.alignments.bam import write_bam
    from chainer_core.formats.alignments.indexes import index_bam

    reference, query = (store.load(path, Genome) for path in genomes)
    rows, in_map = paf_rows(store.load(homology, Homology), (reference, query), settings)
    with atomic_write(bam) as stream:
        write_bam(stream, rows, in_map, reference, query)
    index_bam(bam, index, int(reference.lengths.max(initial=0)))


def vcf_index(*, reference: Path, vcf: Path, index: Path) -> None:
    from chainer_core.formats.alignments.indexes import index_vcf

    index_vcf(vcf, index, int(store.load(reference, Outline).lengths.max(initial=0)))
