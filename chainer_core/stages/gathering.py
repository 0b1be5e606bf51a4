"""The genomes that a command's arguments stand for."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from chainer_core.errors import InputError
from chainer_core.formats.sequence.collection import Splitting, parts_of, with_folders_opened
from chainer_core.stages.reference import GenomeSource


@contextmanager
def gathered(
    given: Sequence[GenomeSource], each_record: bool = False, each_haplotype: bool = False
) -> Iterator[list[GenomeSource]]:
    """Two genomes or more. A sole file must hold haplotypes, unless each record is a genome."""
    if each_record and each_haplotype:
        raise InputError("Choose either each_record or each_haplotype.")
    files, splitting = with_folders_opened(given), Splitting(each_record, each_haplotype)
    sources: list[GenomeSource] = []
    with TemporaryDirectory(prefix="chainer-") as folder:
        for number, file in enumerate(files):
            if isinstance(file, Path):
                sources += parts_of(
                    file, Path(folder, str(number)), splitting, len(files) == 1
                ) or [file]
            elif any(splitting):
                raise InputError(f"{file.name} is one genome. To split it, give its file.")
            else:
                sources.append(file)
        if len(sources) < 2:
            raise InputError("There must be at least two genomes, and only one was given.")
        yield sources
