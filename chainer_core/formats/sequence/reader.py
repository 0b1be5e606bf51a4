"""Reading sequence files into genomes. The format is recognised by content."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np

from chainer_core.errors import InputError
from chainer_core.formats.io.names import genome_names
from chainer_core.formats.io.source import decode, label_of, open_chunks, peek
from chainer_core.formats.sequence.embl import read_embl
from chainer_core.formats.sequence.fasta import read_fasta
from chainer_core.formats.sequence.fastq import read_fastq
from chainer_core.formats.sequence.genbank import read_genbank
from chainer_core.formats.sequence.letters import ContentError, Piece
from chainer_core.formats.sequence.name_register import NameRegister
from chainer_core.formats.sequence.pattern_list import read_pattern_list
from chainer_core.genome.alphabet import RECORD_START, UNKNOWN
from chainer_core.genome.genome import Genome
from chainer_core.runtime import progress

Reader: TypeAlias = Callable[[Iterator[bytes]], Iterator[Piece]]

_HEAD = 1 << 16  # Bytes in which the first record must begin.
_COMMENTS = re.compile(rb"(?:\s|[;#].*)*+")
_READERS: dict[bytes, Reader] = {
    rb">": read_fasta,
    rb"@(?!(HD|SQ)\t)": read_fastq,
    rb"ID   ": read_embl,
    rb"(.*\n){0,20}LOCUS[ \t]": read_genbank,
}
_NAMED = 3  # Records that a note names.


def _reader(head: bytes, label: str, otherwise: Reader | None) -> Reader:
    start = _COMMENTS.sub(b"", head, count=1)
    if not start and len(head) < _HEAD:
        raise InputError(f"{label} is empty. Check the step that made it.")
    for mark, reader in _READERS.items():
        if re.match(mark, start or b">"):
            return reader
    if otherwise:
        return otherwise
    shown = decode(start.partition(b"\n")[0])[:30]
    raise InputError(
        f"{label} is not FASTA, FASTQ, GenBank or EMBL: it begins with {shown!r}. "
        "A FASTA file has a line '>name' before each sequence."
    )


def read_pieces(path: Path, are_patterns: bool = False) -> Iterator[Piece]:
    label, names = label_of(path), NameRegister()
    with open_chunks(path) as chunks:
        head, chunks = peek(chunks, _HEAD)
        try:
            for piece in _reader(head, label, read_pattern_list if are_patterns else None)(chunks):
                if not are_patterns:
                    names.add(piece.names)
                yield piece
        except ContentError as error:
            raise InputError(f"{label}, {error}") from None


def records_without_bases(genome: Genome) -> list[str]:
    """The names of the records that are empty or all N."""
    lowest = np.minimum.reduceat(genome.codes, genome.offsets)
    return [genome.record_names[record] for record in np.flatnonzero(lowest >= UNKNOWN)]


def _note_blank(path: Path, names: Sequence[str], count: int) -> None:
    if count:
        listed = ", ".join(names[:_NAMED]) + f" and {count - _NAMED:,} more" * (count > _NAMED)
        label = label_of(path)
        progress.note(f"Note: {label} has empty or all-N records, which are kept: {listed}")


def read_genome(path: Path, name: str | None = None, circular: bool = False) -> Genome:
    """All of a file's records. They are circular if `circular` is set or the file says so."""
    names: list[str] = []
    rings: set[str] = set()
    text = bytearray()
    for piece in read_pieces(path):
        names += piece.names
        rings.update(piece.circular)
        text += piece.letters
    if len(text) == len(names):
        raise InputError(
            f"{label_of(path)} has no bases in any record. Check the step that made it."
        )
    topology = [each in rings for each in names] if rings and not circular else circular
    genome = Genome.from_letters(name or genome_names([path])[0], names, text, topology)
    _note_blank(path, blank := records_without_bases(genome), len(blank))
    return genome


def _batches(path: Path, bases: int, are_patterns: bool) -> Iterator[Genome]:
    name = genome_names([path])[0]
    names: list[str] = []
    text = bytearray()
    for piece in read_pieces(path, are_patterns):
        searched = len(text)
        names += piece.names
        text += piece.letters
        while (end := text.find(RECORD_START, max(bases, searched, 1))) >= 0:
            count = text.count(RECORD_START, 0, end)
            yield Genome.from_letters(name, names[:count], text[:end])
            del names[:count], text[:end]
            searched = 0
    yield Genome.from_letters(name, names, text)


def read_batches(path: Path, bases: int, *, are_patterns: bool = False) -> Iterator[Genome]:
    """A database of short sequences, in order, as genomes of about `bases` bases each.

    The file is read as the batches are taken, so a fault may show after some have been given.
    Patterns may share a name, and may be a plain list.
    """
    named: list[str] = []
    count = 0
    for batch in _batches(path, bases, are_patterns):
        blank = records_without_bases(batch)
        named, count = (named + blank)[:_NAMED], count + len(blank)
        yield batch
    _note_blank(path, named, count)
