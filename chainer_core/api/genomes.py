"""Genomes from paths, strings and Biopython's objects."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from chainer_core.errors import InputError
from chainer_core.formats.sequence.reader import read_genome
from chainer_core.genome.genome import Genome, checked_genome

AnyPath: TypeAlias = str | os.PathLike[str]
# A Genome, a file's path, or else whatever `make_genome` takes.
GenomeLike: TypeAlias = Genome | AnyPath | Mapping[str, Any] | Iterable[Any]

_CODES = b"ACGTUNRYKMSWBDHV"
_NOT_A_CODE = re.compile(b"[^%s%s]" % (_CODES, _CODES.lower()))


def load_genome(path: AnyPath, *, name: str | None = None, circular: bool = False) -> Genome:
    """Read a sequence file, as the commands do. By default it is named after the file."""
    return read_genome(Path(path), None if name is None else str(name), circular)


def _records(sequences: Any, name: str) -> Iterator[tuple[str, Any, bool]]:
    """Each record's name, its letters, and whether it says that it is circular."""
    if isinstance(sequences, Mapping):
        named = [(str(key), value) for key, value in sequences.items()]
    elif isinstance(sequences, str | bytes) or hasattr(sequences, "reverse_complement"):
        named = [(getattr(sequences, "id", name), sequences)]
    elif isinstance(sequences, Iterable):
        named = [(getattr(each, "id", f"{name}_{n}"), each) for n, each in enumerate(sequences, 1)]
    else:
        raise InputError(f"A genome cannot be made of {sequences!r}. Give sequences, or a path.")
    for key, value in named:
        is_circular = getattr(value, "annotations", {}).get("topology") == "circular"
        yield key, getattr(value, "seq", value), is_circular


def _letters(record: str, sequence: Any) -> bytes:
    if not isinstance(sequence, str) and not hasattr(sequence, "__bytes__"):
        raise InputError(f"Record '{record}' is a {type(sequence).__name__}, not a sequence.")
    try:
        text = sequence.encode() if isinstance(sequence, str) else bytes(sequence)
    except ValueError as error:
        raise InputError(f"Record '{record}' has no letters to read: {error}.") from None
    letters = text.translate(bytes.maketrans(b"Xx", b"Nn"), b" \t\r\n")
    if wrong := _NOT_A_CODE.search(letters):
        raise InputError(
            f"Record '{record}' has {wrong[0].decode(errors='replace')!r} at {wrong.start():,}, "
            "which is no nucleotide code. Give DNA or RNA without gaps; files are for load_genome."
        )
    return letters


def make_genome(sequences: Any, *, name: str = "genome", circular: bool = False) -> Genome:
    """Build a genome from a string, a Seq or a SeqRecord, or from a list or mapping of them."""
    name = str(name)
    records = list(_records(sequences, "_".join(name.split())))
    seen: set[str] = set()
    for record, _, _ in records:
        if record in seen or record.split() != [record]:
            raise InputError(f"A record's name must be one word, and used once: not {record!r}.")
        seen.add(record)
    genome = Genome.from_records(name, ((key, _letters(key, text)) for key, text, _ in records))
    if genome.size == 0:
        raise InputError(f"{name} has no bases in any record.")
    return replace(genome, circular=np.array([circular or ring for _, _, ring in records]))


def source_of(genome: GenomeLike) -> Path | Genome:
    """What a stage takes. A plain string is a path here, never letters."""
    if isinstance(genome, Genome):
        return checked_genome(genome)
    if isinstance(genome, str | os.PathLike):
        return Path(genome)
    return make_genome(genome, name=getattr(genome, "id", "genome"))
