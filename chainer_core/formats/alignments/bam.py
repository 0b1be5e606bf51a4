"""BAM: a pair's alignments for a genome browser, sorted along the reference."""

from collections.abc import Iterator, Sequence
from string import punctuation
from typing import BinaryIO
from urllib.parse import quote

import numpy as np
import pysam

from chainer_core.aligner.steps import OP_BITS, OP_LETTERS, OP_MASK
from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.cigar import count_columns
from chainer_core.errors import InputError
from chainer_core.formats.io.names import for_label, for_vcf, for_word
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array

_LONGEST_RECORD = 2**31 - 1
_LONGEST_STEP = 2**28 - 1
_LONGEST_NAME = 254
_PLAIN = punctuation.replace("@", "")
_OPERATIONS = np.array(["MIDNSHP=X".index(letter) for letter in OP_LETTERS])
_HARD_CLIP = 5
_REVERSE, _SECONDARY, _SUPPLEMENTARY, _UNMAPPED = 0x10, 0x100, 0x800, 0x4


def _read_names(names: Sequence[str]) -> list[str]:
    """SAM's names are short, and of printable ASCII without `@`. A cut one ends with its number."""
    quoted = (quote(name, _PLAIN) if name != "*" else "%2A" for name in for_word(names))
    return [
        name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 16]}%%{number}"
        for number, name in enumerate(quoted, 1)
    ]


def cigar_of(steps: Array, before: int, after: int) -> list[tuple[int, int]]:
    """With hard clips, so that no line holds a whole chromosome for a short piece of it."""
    operations = np.r_[_HARD_CLIP, _OPERATIONS[steps & OP_MASK], _HARD_CLIP]
    lengths = np.r_[before, steps >> OP_BITS, after]
    parts = -(-lengths // _LONGEST_STEP)
    pieces = np.full(parts.sum(), _LONGEST_STEP)
    pieces[parts.cumsum()[parts > 0] - 1] = (lengths[parts > 0] - 1) % _LONGEST_STEP + 1
    return list(zip(np.repeat(operations, parts).tolist(), pieces.tolist(), strict=True))


def _flags(rows: Alignments) -> Array:
    """SAM allows a record one primary line: its best. Its other primary ones are supplementary."""
    flags = np.where(rows.primary, _SUPPLEMENTARY, _SECONDARY)
    ranked = np.lexsort((-rows.weights, ~rows.primary, rows.records[:, 1]))
    flags[ranked[np.diff(rows.records[ranked, 1], prepend=-1) > 0]] = 0
    return flags | _REVERSE * rows.reverse[:, 1]


def _lines(rows: Alignments, in_map: Array, query: Genome) -> Iterator[pysam.AlignedSegment]:
    names, flags, counts = _read_names(query.record_names), _flags(rows), count_columns(rows)
    edits = counts.mismatches + counts.inserted + counts.deleted
    for row in rows.order_in(0).tolist():
        record, start, end = (int(each[row, 1]) for each in (rows.records, rows.starts, rows.ends))
        reverse, clips = bool(rows.reverse[row, 1]), (start, int(query.lengths[record]) - end)
        line = pysam.AlignedSegment()
        line.query_name, line.flag = names[record], flags[row]
        line.reference_id, line.reference_start = rows.records[row, 0], rows.starts[row, 0]
        line.mapping_quality = rows.quality[row]
        steps = rows.steps[rows.offsets[row] : rows.offsets[row + 1]]
        line.cigartuples = cigar_of(steps, *clips[:: -1 if reverse else 1])
        line.query_sequence = query.letters(record, start, end, reverse=reverse).decode()
        score = min(round(rows.weights[row]), _LONGEST_RECORD)
        line.set_tags([("NM", int(edits[row])), ("AS", score), ("hm", int(in_map[row]))])
        yield line
    for record in np.setdiff1d(np.flatnonzero(query.lengths), rows.records[:, 1]).tolist():
        line = pysam.AlignedSegment()
        line.query_name, line.flag = names[record], _UNMAPPED
        line.query_sequence = query.letters(record).decode()
        yield line


def write_bam(
    stream: BinaryIO, rows: Alignments, in_map: Array, reference: Genome, query: Genome
) -> None:
    """The lines of the PAF file, and then the records that have none. Names are as in the VCF."""
    for genome in (reference, query):
        if genome.lengths.max(initial=0) > _LONGEST_RECORD:
            raise InputError(
                f"{genome.name} has a record of more than {_LONGEST_RECORD:,} bases, which BAM "
                "cannot hold. Leave out --bam: the PAF file has the same alignments."
            )
    records = zip(for_vcf(reference.record_names), reference.lengths.tolist(), strict=True)
    header = {
        "HD": {"VN": "1.6", "SO": "coordinate"},
        "SQ": [{"SN": name, "LN": max(length, 1)} for name, length in records],  # None may be 0.
        "RG": [{"ID": "1", "SM": for_label([query.name])[0]}],
        "PG": [{"ID": "chainer", "PN": "chainer"}],
    }
    with pysam.AlignmentFile(stream, "wb", header=header) as bam:
        for line in _lines(rows, in_map, query):
            line.set_tag("RG", "1")
            bam.write(line)
