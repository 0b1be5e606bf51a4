"""Indexes of BAM and bgzipped VCF files, by htslib.

Every browser reads .bai and .tbi, but those end at 2^29 bases. Longer records need a .csi.
"""

import shutil
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path

import pysam

from chainer_core.formats.io.atomic import atomic_write

_LONGEST_USUAL = 2**29 - 1
_SAMTOOLS = threading.Lock()  # pysam runs its commands with global state.


def _write(usual: Path, csi: Path, longest: int, build: Callable[[str, bool], object]) -> None:
    """Fill the one of the two that suits the longest record, and leave the other empty."""
    is_long = longest > _LONGEST_USUAL
    with tempfile.TemporaryDirectory() as folder:
        build(str(made := Path(folder) / "index"), is_long)
        with made.open("rb") as index, atomic_write(csi if is_long else usual) as stream:
            shutil.copyfileobj(index, stream)
    with atomic_write(usual if is_long else csi):
        pass


def index_bam(bam: Path, bai: Path, csi: Path, longest: int) -> None:
    def build(index: str, is_long: bool) -> None:
        with _SAMTOOLS:
            pysam.index("-c" if is_long else "-b", "-o", index, str(bam.absolute()))

    _write(bai, csi, longest, build)


def index_vcf(vcf: Path, tbi: Path, csi: Path, longest: int) -> None:
    def build(index: str, is_long: bool) -> None:
        pysam.tabix_index(str(vcf.absolute()), preset="vcf", index=index, csi=is_long)

    _write(tbi, csi, longest, build)
