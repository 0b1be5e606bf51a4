"""Many genomes in one place: a folder, an archive, or a file of records. Imports no NumPy."""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, TypeVar

from chainer_core.errors import InputError
from chainer_core.formats.io.names import distinct, for_path
from chainer_core.formats.io.source import STANDARD_INPUT, label_of, open_chunks, peek
from chainer_core.formats.sequence.containers import (
    ZIP,
    genomes_in,
    is_genome_name,
    open_zip,
    text_of,
)
from chainer_core.genome.alphabet import RECORD_START
from chainer_core.runtime import progress
from chainer_core.runtime.wording import counted, listed

Item = TypeVar("Item")

MOST_GENOMES = 10_000  # In one task. The tables of all pairs then take 1.6 GB.

_SEQUENCES = re.compile(rb"\s*(>|LOCUS[ \t]|ID   )")
_RARER = re.compile(r"\.(gff3?|gfa|zip)(\.\w+)?\Z", re.I)  # Beside FASTA, they would repeat it.
_HAPLOTYPE = re.compile(r"([^#]+#[^#]+)#.")


@dataclass(frozen=True)
class Part:
    """One genome of a user's file, in a file of its own."""

    name: str
    path: Path
    origin: Path


class Splitting(NamedTuple):
    each_record: bool = False
    each_haplotype: bool = False


def too_many(count: str) -> InputError:
    return InputError(
        f"There are {count} genomes, and a task takes {MOST_GENOMES:,} at most. "
        "Remove identical ones, or make a task for each lineage."
    )


def _is_genome(path: Path) -> bool:
    if (by_name := is_genome_name(path.name)) is not None:
        return by_name
    try:
        with open_chunks(path) as chunks:
            return bool(_SEQUENCES.match(peek(chunks)[0]))
    except InputError:
        return False


def files_in(folder: Path) -> list[Path]:
    """Its sequence files, by their extension or else their content, in sorted order."""
    visible = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    files = [path for path in visible if not path.is_dir() and _is_genome(path)]
    files = files or [path for path in visible if path.is_file() and _RARER.search(path.name)]
    if not files:
        raise InputError(
            f"The folder {folder} holds no sequence file. Subfolders are not searched."
        )
    if others := sorted({path.name for path in visible} - {path.name for path in files}):
        progress.note(f"Note: these in {folder} are not read as genomes: {listed(others, 3)}.")
    return files


def with_folders_opened(given: Sequence[Item]) -> list[Item | Path]:
    """A file that is also named by itself, as a reference often is, counts only there."""
    named = {each.resolve() for each in given if isinstance(each, Path)}
    sources: list[Item | Path] = []
    for each in given:
        if isinstance(each, Path) and str(each) != STANDARD_INPUT and each.is_dir():
            sources += [path for path in files_in(each) if path.resolve() not in named]
        else:
            sources.append(each)
    return sources


def _stretches(path: Path, with_gaps: bool) -> Iterator[tuple[str, bytes, bytes]]:
    """A record's name, its header if it begins here, and some of its letters."""
    from chainer_core.formats.sequence.letters import GAPS
    from chainer_core.formats.sequence.reader import read_excerpts

    name, gaps = "", 0
    for excerpt in read_excerpts(path, with_gaps=with_gaps):
        text = bytes(excerpt.letters).translate(None, GAPS)
        (rest, *records), gaps = text.split(RECORD_START), gaps + len(excerpt.letters) - len(text)
        if rest:
            yield name, b"", rest
        for record, (name, letters) in enumerate(zip(excerpt.names, records, strict=True)):
            yield (
                name,
                f">{name}{' circular=true' * (record in excerpt.circular)}\n".encode(),
                letters,
            )
    if gaps:
        progress.note(f"Note: {label_of(path)} is an alignment. Its gaps are dropped.")


def split(path: Path, folder: Path, each_record: bool, must_split: bool) -> list[Part]:
    """Write each record, or else each haplotype, into an empty folder.

    A file whose first record names no haplotype is one genome, and has no parts.
    """
    folder.mkdir(parents=True, exist_ok=True)
    sizes: dict[str, int] = {}
    numbers: dict[str, int] = {}
    for record, header, letters in _stretches(path, each_record):
        haplotype = _HAPLOTYPE.match(record)
        if not (name := record if each_record else haplotype[1] if haplotype else ""):
            if not numbers and not must_split and path.is_file():
                return []
            raise InputError(
                f"{label_of(path)} is one genome, since '{record}' is not named sample#haplotype#"
                "record. Give at least two, or make each record a genome with --each-record."
            )
        if (number := numbers.setdefault(name, len(numbers))) == MOST_GENOMES:
            raise too_many(f"over {MOST_GENOMES:,}")
        with (folder / str(number)).open("ab") as stream:
            stream.write(b"\n" * bool(header and name in sizes) + header + letters)
        sizes[name] = sizes.get(name, 0) + len(letters)
    if not any(sizes.values()):
        raise InputError(
            f"{label_of(path)} has no bases in any record. Check the step that made it."
        )
    if empty := [name for name, size in sizes.items() if not size]:
        told = f"{counted(len(empty), 'genome')} with no bases"
        progress.note(f"Note: {label_of(path)} has {told}, left out: {listed(empty, 3)}.")
    names = [name for name, size in sizes.items() if size]
    return [
        Part(own, (folder / str(numbers[name])).replace(folder / f"{for_path(own)}.fa"), path)
        for name, own in zip(names, distinct(names), strict=True)
    ]


def is_archive(path: Path) -> bool:
    try:
        with path.open("rb") if path.is_file() else io.BytesIO() as stream:
            return bool(re.match(ZIP, stream.read(4)))
    except OSError:
        return False  # Whoever reads the file will say why it cannot be read.


def _unpacked(path: Path, folder: Path) -> list[Part]:
    """The genomes of a zip archive, if it has several."""
    with open_zip(path, str(path)) as archive:
        if len(genomes := genomes_in(archive, str(path))) == 1:
            return []
        folder.mkdir(parents=True, exist_ok=True)
        parts = [Part(name, folder / f"{for_path(name)}.seq", path) for name in genomes]
        for part in parts:
            with part.path.open("wb") as stream:
                stream.writelines(text_of(archive, genomes[part.name], str(path)))
        return parts


def parts_of(path: Path, folder: Path, splitting: Splitting, is_alone: bool = False) -> list[Part]:
    """A file's genomes, written into an empty folder; or none if it is one genome as it stands.

    A file that `is_alone` must hold several.
    """
    parts = _unpacked(path, folder) if is_archive(path) else []
    if not parts and (any(splitting) or is_alone):
        return split(path, folder, splitting.each_record, must_split=is_alone)
    return [
        replace(own, origin=path)
        for number, part in enumerate(parts)
        for own in parts_of(part.path, folder / str(number), splitting) or [part]
    ]
