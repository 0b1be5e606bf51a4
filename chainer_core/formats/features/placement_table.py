"""placements.tsv: a row for each contig of a draft."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from chainer_core.draft.placement import Placements, Status
from chainer_core.draft.scaffolds import Scaffolds
from chainer_core.formats.io.names import for_table
from chainer_core.formats.io.table import MISSING, STRANDS, Column, Labels, write_table
from chainer_core.formats.matches.fragment_table import segment_columns
from chainer_core.fragments.fragments import ABSENT
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array


def _misjoin_column(placements: Placements) -> list[str]:
    texts = ["."] * len(placements.status)
    for contig, at in zip(*(each.tolist() for each in placements.misjoins), strict=True):
        texts[contig] = str(at) if texts[contig] == "." else f"{texts[contig]},{at}"
    return texts


def write_placements(
    stream: BinaryIO,
    placements: Placements,
    scaffolds: Scaffolds,
    names: Sequence[str],
    genomes: tuple[Genome, Genome],
) -> None:
    """`names` are those of the AGP's objects."""
    reference, draft = genomes
    contigs = for_table(draft.record_names)

    def by_contig(values: Array, given: Array | bool = True) -> Array:
        column = np.full(len(contigs), MISSING)
        column[scaffolds.contigs] = np.where(given, values, np.int64(MISSING))
        return column

    locus = segment_columns(placements.loci, [reference.record_names, ()])
    aligned = placements.loci.records[:, 0] != ABSENT
    columns: dict[str, Column] = {
        "contig": contigs,
        "length": draft.lengths,
        "status": Labels(placements.status, [status.name for status in Status]),
        "scaffold": Labels(by_contig(scaffolds.objects), for_table(names)),
        "start": by_contig(scaffolds.starts),
        "end": by_contig(scaffolds.ends),
        "strand": Labels(by_contig(scaffolds.reverse), STRANDS),
        "ref_seq": locus["seq1"],
        "ref_start": locus["start1"],
        "ref_end": locus["end1"],
        "ref_strand": locus["strand2"],
        "coverage": placements.coverage.round(3),
        "confidence": np.where(aligned, placements.confidence.round(2), np.nan),
        "gap_after": by_contig(scaffolds.gaps, scaffolds.estimated),
        "overlap_next": by_contig(scaffolds.overlaps, scaffolds.overlaps > 0),
        "contained_in": Labels(placements.container, contigs),
        "misjoins": _misjoin_column(placements),
    }
    write_table(stream, columns)
