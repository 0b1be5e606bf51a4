"""Binary files of sequences, as text: UCSC's 2bit, and zip archives such as NCBI Datasets'."""

import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryFile
from typing import IO

from chainer_core.errors import InputError
from chainer_core.formats.io.compression import CHUNK
from chainer_core.formats.io.names import distinct, genome_name
from chainer_core.formats.io.source import plain_chunks
from chainer_core.runtime.wording import listed

ZIP, TWO_BIT = rb"PK\x03\x04", rb"\x43\x27\x41\x1a|\x1a\x41\x27\x43"
_PACKED = r"(\.(gz|bgz|bgzf|gzip|bz2|xz|zst|zstd))*\Z"
_FASTA = re.compile(r"\.(fa|fas|fasta|fna|fsa|mfa)" + _PACKED, re.I)
_OTHER = re.compile(r"\.(gb|gbff|gbk|genbank|embl|2bit)" + _PACKED, re.I)
_GENES = re.compile(  # FASTA, as annotators and NCBI leave it beside a genome.
    r"(\.(faa|ffn|frn|pep|aa|bak)|~|(\A|_)(cds|rna|gene|(cds|rna)_from_genomic)\.fna)" + _PACKED,
    re.I,
)
_ASSEMBLY = re.compile(r"GC[AF]_\d+\.\d+")
_WINDOW = 1 << 24  # Bases of a 2bit record at a time.


def is_genome_name(name: str) -> bool | None:
    """Whether a file of this name holds a genome, if the name tells."""
    if name.startswith(".") or _GENES.search(name):
        return False
    return True if _FASTA.search(name) or _OTHER.search(name) else None


@contextmanager
def _spooled(chunks: Iterator[bytes]) -> Iterator[IO[bytes]]:
    """Both formats have an index to jump from, which a pipe does not allow."""
    with TemporaryFile() as file:
        file.writelines(chunks)
        file.seek(0)
        yield file


def from_two_bit(chunks: Iterator[bytes], label: str) -> Iterator[bytes]:
    from Bio.SeqIO.TwoBitIO import TwoBitIterator

    try:
        with _spooled(chunks) as file:
            for record in TwoBitIterator(file):
                yield f"\n>{record.id}\n".encode()
                for start in range(0, len(record.seq), _WINDOW):
                    yield bytes(record.seq[start : start + _WINDOW])
    except (ValueError, RuntimeError, OverflowError, MemoryError, struct.error) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"{label} is a truncated or damaged 2bit file, or one of the long kind ({error}). "
            "Download it again, or convert it with twoBitToFa."
        ) from None


@contextmanager
def open_zip(file: Path | IO[bytes], label: str) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(file) as archive:
            yield archive
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OSError) as error:
        raise InputError(
            f"{label} is a zip archive that cannot be read ({error}). Download it again."
        ) from None


def genomes_in(archive: zipfile.ZipFile, label: str) -> dict[str, list[str]]:
    """Each genome's name and members. An assembly's folder is one genome, and FASTA comes first."""
    groups: dict[PurePosixPath, list[str]] = {}
    for member in sorted(archive.namelist()):
        if not member.endswith("/") and is_genome_name((path := PurePosixPath(member)).name):
            is_assembly = _ASSEMBLY.fullmatch(path.parent.name)
            groups.setdefault(path.parent if is_assembly else path, []).append(member)
    if not groups:
        raise InputError(
            f"{label} is a zip archive or an Office document with no sequence file in it. "
            "From NCBI Datasets, download the genome itself, and not a dehydrated archive."
        )
    members = [list(filter(_FASTA.search, own)) or own for own in groups.values()]
    files = (
        own[0] if len(own) == 1 and "/genomic." not in own[0] else str(key)
        for key, own in zip(groups, members, strict=True)
    )
    return dict(zip(distinct([genome_name(Path(file)) for file in files]), members, strict=True))


def text_of(archive: zipfile.ZipFile, members: list[str], label: str) -> Iterator[bytes]:
    for member in members:
        with archive.open(member) as stream:
            chunks = iter(lambda: stream.read(CHUNK), b"")
            yield from plain_chunks(chunks, f"{member} in {label}", {TWO_BIT: from_two_bit})
        yield b"\n"


def from_zip(chunks: Iterator[bytes], label: str) -> Iterator[bytes]:
    with _spooled(chunks) as file, open_zip(file, label) as archive:
        members, *more = (genomes := genomes_in(archive, label)).values()
        if more:
            raise InputError(
                f"{label} holds {len(genomes):,} genomes, where one is needed: "
                f"{listed(list(genomes), 3)}. Unpack it, and give that one."
            )
        yield from text_of(archive, members, label)


CONVERTERS = {ZIP: from_zip, TWO_BIT: from_two_bit}
