"""AGP 2.1, and the FASTA file that it describes."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from chainer_core.draft.scaffolds import Scaffolds
from chainer_core.formats.io.names import for_inner_word, for_word
from chainer_core.formats.io.table import Column, Labels, write_rows
from chainer_core.fragments.fragments import ABSENT
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import offsets_of

_WIDTH = 80  # Bases in a line of FASTA.


def object_names(scaffolds: Scaffolds, references: Sequence[Genome], draft: Genome) -> list[str]:
    """Scaffolds are named after their records, and unplaced contigs after themselves.

    AGP wants these names to differ from each other and from every contig's.
    """
    columns = scaffolds.references, scaffolds.records, scaffolds.contigs
    rows = zip(*(column[scaffolds.firsts].tolist() for column in columns), strict=True)
    wanted = for_word(
        f"{draft.record_names[contig]}_unplaced"
        if record == ABSENT
        else f"{references[reference].record_names[record]}_scaffold"
        for reference, record, contig in rows
    )
    taken, names = set(draft.record_names), []
    for stem in wanted:
        name, number = stem, 1
        while name in taken:
            number += 1
            name = f"{stem}_{number}"
        taken.add(name)
        names.append(name)
    return names


def write_agp(stream: BinaryIO, scaffolds: Scaffolds, names: Sequence[str], draft: Genome) -> None:
    """A contig keeps its name, by which other tools find it in the draft: it starts no line."""
    lines = 1 + (scaffolds.gaps > 0)
    rows = np.repeat(np.arange(len(lines)), lines)
    is_gap = np.diff(rows, prepend=-1) == 0
    objects, ends, gaps = scaffolds.objects[rows], scaffolds.ends[rows], scaffolds.gaps[rows]
    parts = np.arange(len(rows)) - offsets_of(lines)[scaffolds.firsts][objects] + 1
    contigs = for_inner_word(draft.record_names)
    described = zip(
        *(each.tolist() for each in (is_gap, scaffolds.contigs[rows], scaffolds.parts[rows], gaps)),
        strict=True,
    )
    details = [
        f"{gap}\tscaffold\tyes" if at_gap else f"{contigs[contig]}\t{start + 1}\t{end}"
        for at_gap, contig, (start, end), gap in described
    ]
    stream.write(b"##agp-version 2.1\n")
    columns: list[Column] = [
        Labels(objects, names),
        np.where(is_gap, ends, scaffolds.starts[rows]) + 1,
        ends + gaps * is_gap,
        parts,
        Labels(is_gap * (1 + scaffolds.estimated[rows]), ("W", "U", "N")),
        details,
        Labels(np.where(is_gap, 2, scaffolds.reverse[rows]), ("+", "-", "align_genus")),
    ]
    write_rows(stream, columns)


def _write_record(stream: BinaryIO, name: str, letters: bytes) -> None:
    whole = len(letters) // _WIDTH
    lines = np.full((whole, _WIDTH + 1), ord("\n"), np.uint8)
    lines[:, :-1] = np.frombuffer(letters, np.uint8, whole * _WIDTH).reshape(whole, _WIDTH)
    rest = letters[whole * _WIDTH :]
    stream.writelines([f">{name}\n".encode(), lines.ravel().data, rest, b"\n" * bool(rest)])


def write_scaffold_fasta(
    stream: BinaryIO, scaffolds: Scaffolds, names: Sequence[str], draft: Genome
) -> None:
    """Each contig keeps its letters and their case, and each gap is a run of N."""
    columns = (
        scaffolds.contigs,
        scaffolds.parts,
        scaffolds.reverse,
        scaffolds.gaps,
        scaffolds.joined,
    )
    texts: list[bytes] = []
    objects = iter(names)
    for contig, part, reverse, gap, joined in zip(*(c.tolist() for c in columns), strict=True):
        texts += (draft.letters(contig, *part, reverse=reverse, keep_case=True), b"N" * gap)
        if not joined:
            _write_record(stream, next(objects), b"".join(texts))
            texts.clear()
