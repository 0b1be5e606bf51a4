"""Indexes of BAM and bgzipped VCF files, by htslib.

The formats BAI and TBI end at 2^29 bases. For longer records the index is a CSI, under the same
name: htslib tells them apart by their content.
"""

import shutil
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pysam

from chainer_core.formats.io.atomic import atomic_write

_LONGEST_USUAL = 2**29 - 1
_SAMTOOLS = threading.Lock()  # pysam runs its commands with global state.


@contextmanager
def _name_for(index: Path) -> Iterator[str]:
    """Where htslib writes, so that the index appears whole."""
    with tempfile.TemporaryDirectory() as folder:
        yield str(made := Path(folder) / "index")
        with made.open("rb") as source, atomic_write(index) as stream:
            shutil.copyfileobj(source, stream)


def index_bam(bam: Path, index: Path, longest_record: int) -> None:
    kind = "-c" if longest_record > _LONGEST_USUAL else "-b"
    with _name_for(index) as name, _SAMTOOLS:
        pysam.index(kind, "-o", name, str(bam.absolute()))


def index_vcf(vcf: Path, index: Path, longest_record: int) -> None:
    is_long = longest_record > _LONGEST_USUAL
    with _name_for(index) as name:
        pysam.tabix_index(str(vcf.absolute()), preset="vcf", index=name, csi=is_long)
