"""Reading sequence files into genomes. The format is recognised by content."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TypeAlias

import numpy as np

from chainer_core.errors import InputError
from chainer_core.formats.io.names import genome_name, genome_names
from chainer_core.formats.io.source import decode, label_of, open_chunks, peek
from chainer_core.formats.sequence.containers import CONVERTERS
from chainer_core.formats.sequence.embedded import is_bare, read_bare, read_gff_sequences
from chainer_core.formats.sequence.embl import read_embl
from chainer_core.formats.sequence.fasta import read_fasta
from chainer_core.formats.sequence.fastq import read_fastq
from chainer_core.formats.sequence.genbank import read_genbank
from chainer_core.formats.sequence.gfa import read_gfa
from chainer_core.formats.sequence.letters import LETTER_OR_GAP_OF, ContentError, Excerpt
from chainer_core.formats.sequence.name_register import NameRegister
from chainer_core.formats.sequence.pattern_list import read_pattern_list
from chainer_core.genome.alphabet import RECORD_START, UNKNOWN
from chainer_core.genome.genome import Genome
from chainer_core.runtime import progress
from chainer_core.runtime.wording import listed

Reader: TypeAlias = Callable[[Iterator[bytes]], Iterator[Excerpt]]

_HEAD = 1 << 16  # Bytes in which the first record must begin.
_COMMENTS = re.compile(rb"(?:\s|[;#].*)*+")
_READERS: dict[bytes, Reader] = {
    rb">": read_fasta,
    rb"@(?!(HD|SQ)\t)": read_fastq,
    rb"ID   ": read_embl,
    rb"(.*\n){0,20}LOCUS[ \t]": read_genbank,
    rb"[HSLAP]\t|H\n": read_gfa,
    rb"([^\t\n]*\t){3}\d+\t\d+\t": read_gff_sequences,
}
_NAMED = 3  # Records that a note names.


def _reader(head: bytes, path: Path, otherwise: Reader | None) -> Reader:
    start, label = _COMMENTS.sub(b"", head, count=1), label_of(path)
    if head.lstrip().startswith(b"##gff-version"):
        return read_gff_sequences
    if not start and len(head) < _HEAD:
        raise InputError(f"{label} is empty. Check the step that made it.")
    for mark, reader in _READERS.items():
        if re.match(mark, start or b">"):
            return reader
    if otherwise:
        return otherwise
    if is_bare(start):
        name = "_".join(genome_name(path).split()) or "sequence"
        progress.note(f"Note: {label} has no header, and is read as one record named {name}.")
        return partial(read_bare, name=name)
    shown = decode(start.partition(b"\n")[0])[:30]
    raise InputError(
        f"{label} is not FASTA, FASTQ, GenBank, EMBL or GFA: it begins with {shown!r}. "
        "A FASTA file has a line '>name' before each sequence."
    )


def read_excerpts(
    path: Path, are_patterns: bool = False, with_gaps: bool = False
) -> Iterator[Excerpt]:
    """`with_gaps`, FASTA may be aligned, and its gaps stay among the letters."""
    label, register = label_of(path), NameRegister()
    with open_chunks(path, CONVERTERS) as chunks:
        head, chunks = peek(chunks, _HEAD)
        read = _reader(head, path, read_pattern_list if are_patterns else None)
        if with_gaps and read is read_fasta:
            read = partial(read_fasta, letter_of=LETTER_OR_GAP_OF)
        try:
            for excerpt in read(chunks):
                if not are_patterns:
                    excerpt = excerpt._replace(
                        names=register.distinct(excerpt.names, excerpt.descriptions)
                    )
                yield excerpt
        except ContentError as error:
            raise InputError(f"{label}, {error}") from None
    if register.uses:
        progress.note(
            f"Note: in {label}, several records are named {listed(list(register.uses), _NAMED)}. "
            "The later ones get _2, _3 and so on."
        )


def records_without_bases(genome: Genome) -> list[str]:
    """The names of the records that are empty or all N."""
    lowest = np.minimum.reduceat(genome.codes, genome.offsets)
    return [genome.record_names[record] for record in np.flatnonzero(lowest >= UNKNOWN)]


def _note_blank(path: Path, names: Sequence[str], count: int) -> None:
    if count:
        told = ", ".join(names[:_NAMED]) + f" and {count - _NAMED:,} more" * (count > _NAMED)
        label = label_of(path)
        progress.note(f"Note: {label} has empty or all-N records, which are kept: {told}")


def read_genome(path: Path, name: str | None = None, circular: bool = False) -> Genome:
    """All of a file's records. They are circular if `circular` is set or the file says so."""
    names: list[str] = []
    rings: set[int] = set()
    text = bytearray()
    for excerpt in read_excerpts(path):
        rings.update(len(names) + record for record in excerpt.circular)
        names += excerpt.names
        text += excerpt.letters
    if len(text) == len(names):
        raise InputError(
            f"{label_of(path)} has no bases in any record. Check the step that made it."
        )
    topology = [each in rings for each in range(len(names))] if rings and not circular else circular
    genome = Genome.from_letters(name or genome_names([path])[0], names, text, topology)
    _note_blank(path, blank := records_without_bases(genome), len(blank))
    return genome


def _batches(path: Path, bases: int, are_patterns: bool) -> Iterator[Genome]:
    name = genome_names([path])[0]
    names: list[str] = []
    text = bytearray()
    for excerpt in read_excerpts(path, are_patterns):
        searched = len(text)
        names += excerpt.names
        text += excerpt.letters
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
