"""Our tables of cDNA mappings, clusters and alternative splicing."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from chainer_core.cdna.events import Event
from chainer_core.cdna.isoforms import Isoforms
from chainer_core.cdna.mapper import REASONS, MappedBatch
from chainer_core.cdna.transcripts import STRAND_SIGNS, Mappings, Transcripts
from chainer_core.formats.io.names import for_table
from chainer_core.formats.io.table import STRANDS, Column, Labels, write_rows, write_table
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array

MAPPINGS_HEADER = (
    b"cdna\tlocus\tseq\tstart\tend\tstrand\tcdna_strand\texons\tidentity\tcoverage\tscore\n"
)
UNMAPPED_HEADER = b"cdna\tlength\treason\n"
_DECIMALS = 4


def _places(transcripts: Transcripts, genome: Genome) -> dict[str, Column]:
    records, starts, ends = transcripts.spans(genome)
    return {
        "seq": Labels.among(records, genome.record_names, for_table),
        "start": starts,
        "end": ends,
        "strand": Labels(transcripts.strands, STRAND_SIGNS),
    }


def write_mapping_rows(
    stream: BinaryIO, mappings: Mappings, genome: Genome, names: Sequence[str]
) -> None:
    columns: list[Column] = [
        Labels.among(mappings.cdnas, names, for_table),
        mappings.ranks + 1,
        *_places(mappings, genome).values(),
        Labels(mappings.reverse, STRANDS),
        mappings.sizes,
        mappings.identity.round(_DECIMALS),
        mappings.coverage.round(_DECIMALS),
        mappings.scores,
    ]
    write_rows(stream, columns)


def write_unmapped_rows(stream: BinaryIO, batch: MappedBatch) -> None:
    lost = batch.unmapped
    names = Labels.among(lost, batch.cdnas.record_names, for_table)
    write_rows(stream, [names, batch.cdnas.lengths[lost], Labels(batch.reasons[lost], REASONS)])


def write_clusters(
    stream: BinaryIO,
    best: Mappings,
    names: Sequence[str],
    isoforms: Isoforms,
    isoform_of: Array,
    genome: Genome,
) -> None:
    """A row for each cDNA's best mapping, by isoform and then in the database's order."""
    order = np.argsort(isoform_of, kind="stable")
    best, isoform_of = best.take(order), isoform_of[order]
    columns: dict[str, Column] = {
        "cluster": isoforms.clusters[isoform_of] + 1,
        "isoform": isoform_of + 1,
        "cdna": Labels(order, for_table(names)),
        **_places(best, genome),
        "identity": best.identity.round(_DECIMALS),
        "coverage": best.coverage.round(_DECIMALS),
    }
    write_table(stream, columns)


def write_events(
    stream: BinaryIO, events: Sequence[Event], isoforms: Isoforms, genome: Genome
) -> None:
    def listed(rows: list[int]) -> str:
        return ",".join(str(row + 1) for row in rows)

    firsts = np.array([event.including[0] for event in events], np.int64)
    intervals = np.array([(event.start, event.end) for event in events], np.int64).reshape(-1, 2)
    stretches = Transcripts(isoforms.strands[firsts], np.arange(len(events) + 1), intervals)
    columns: dict[str, Column] = {
        "cluster": isoforms.clusters[firsts] + 1,
        "kind": [event.kind for event in events],
        **_places(stretches, genome),
        "included_by": [listed(event.including) for event in events],
        "excluded_by": [listed(event.excluding) for event in events],
    }
    write_table(stream, columns)
