"""placements.tsv: a row for each contig of a draft. A broken contig's is of its longest piece."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from chainer_core.draft.containment import NO_CONTIG
from chainer_core.draft.placement import Status
from chainer_core.draft.scaffolding import Scaffolding
from chainer_core.formats.io.names import for_table
from chainer_core.formats.io.table import MISSING, STRANDS, Column, Labels, write_table
from chainer_core.formats.matches.fragment_table import segment_columns
from chainer_core.fragments.fragments import ABSENT
from chainer_core.runtime.arrays import Array


def _misjoin_column(found: Scaffolding) -> list[str]:
    texts = ["."] * len(found.draft.lengths)
    for contig, at in zip(
        *(each.tolist() for each in found.draft.locate(found.misjoins)), strict=True
    ):
        texts[contig] = str(at) if texts[contig] == "." else f"{texts[contig]},{at}"
    return texts


def _backer_lists(found: Scaffolding) -> tuple[Array, list[str]]:
    """Each join's list of references, as a number, and the lists."""
    names = for_table(voter.genome.name for voter in found.voters)
    backers = found.scaffolds.backers
    rows = np.ascontiguousarray(backers).view(f"V{len(names)}").ravel()
    _, firsts, numbers = np.unique(rows, return_index=True, return_inverse=True)
    lists = (sorted(names[n] for n in np.flatnonzero(each)) for each in backers[firsts])
    return numbers, [",".join(each) or "." for each in lists]


def write_placements(stream: BinaryIO, found: Scaffolding, names: Sequence[str]) -> None:
    """`names` are those of the AGP's objects."""
    draft, pieces, placements, scaffolds = (
        found.draft,
        found.subcontigs,
        found.placements,
        found.scaffolds,
    )
    contigs, own = for_table(draft.record_names), pieces.longest

    def by_contig(values: Array, given: Array | bool = True, absent: float = MISSING) -> Array:
        column = np.full(len(pieces), absent)
        column[scaffolds.subcontigs] = np.where(given, values, column[scaffolds.subcontigs])
        return column[own]

    loci, hosts = placements.loci.take(own), placements.container[own]
    locus = segment_columns(loci, [found.voters[0].genome.record_names, ()])
    aligned = (loci.records[:, 0] != ABSENT) | (placements.coverage[own] > 0)
    backers, lists = _backer_lists(found)
    columns: dict[str, Column] = {
        "contig": contigs,
        "length": draft.lengths,
        "status": Labels(placements.status[own], [status.name for status in Status]),
        "scaffold": Labels(by_contig(scaffolds.objects), for_table(names)),
        "start": by_contig(scaffolds.starts),
        "end": by_contig(scaffolds.ends),
        "strand": Labels(by_contig(scaffolds.reverse), STRANDS),
        "ref_seq": locus["seq1"],
        "ref_start": locus["start1"],
        "ref_end": locus["end1"],
        "ref_strand": locus["strand2"],
        "coverage": placements.coverage[own].round(3),
        "confidence": np.where(aligned, placements.confidence[own].round(2), np.nan),
        "gap_after": by_contig(scaffolds.gaps, scaffolds.estimated),
        "overlap_next": by_contig(scaffolds.overlaps, scaffolds.overlaps > 0),
        "contained_in": Labels(np.where(hosts == NO_CONTIG, hosts, pieces.contigs[hosts]), contigs),
        "misjoins": _misjoin_column(found),
        "support": by_contig(scaffolds.support.round(2), scaffolds.joined, np.nan),
        "supported_by": Labels(by_contig(backers), lists),
        "contig_start": by_contig(scaffolds.parts[:, 0]),
        "contig_end": by_contig(scaffolds.parts[:, 1]),
    }
    write_table(stream, columns)
