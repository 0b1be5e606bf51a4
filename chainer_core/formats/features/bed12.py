"""BED12: a line for each transcript, with a block for each exon."""

from typing import BinaryIO

import numpy as np

from chainer_core.cdna.transcripts import STRAND_SIGNS, Transcripts
from chainer_core.formats.io.names import for_bed
from chainer_core.formats.io.table import Column, Labels, write_rows
from chainer_core.formats.io.text import COMMA, lines_of
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array

MAX_SCORE = 1000


def _lists(numbers: Array, offsets: Array) -> list[str]:
    """Each group of numbers, joined by commas."""
    letters, borders = lines_of([numbers])
    letters[np.delete(borders[1:], offsets[1:] - 1) - 1] = COMMA
    return letters.tobytes().decode().split()


def write_bed12(
    stream: BinaryIO,
    transcripts: Transcripts,
    genome: Genome,
    names: Column,
    scores: Array,
) -> None:
    """The caller has escaped the transcripts' names. Nothing is marked as coding."""
    exons, offsets = transcripts.exons, transcripts.offsets
    records, starts, ends = transcripts.spans(genome)
    columns: list[Column] = [
        Labels.among(records, genome.record_names, for_bed),
        starts,
        ends,
        names,
        np.minimum(scores, MAX_SCORE),
        Labels(transcripts.strands, STRAND_SIGNS),
        starts,
        starts,
        "0",
        transcripts.sizes,
        _lists(exons[:, 1] - exons[:, 0], offsets),
        _lists(exons[:, 0] - transcripts.starts[transcripts.owners], offsets),
    ]
    write_rows(stream, columns)
