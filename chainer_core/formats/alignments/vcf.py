"""VCF: the variants of one or more genomes, with a haploid sample for each."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import BinaryIO, NamedTuple

import numpy as np

from chainer_core.formats.io.names import for_label, for_vcf
from chainer_core.formats.io.text import (
    BASE_LETTERS,
    COMMA,
    DOT,
    NEWLINE,
    NUMBER_WIDTH,
    TAB,
    Texts,
    put_number,
    put_text,
    texts_of,
)
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.jit import inline, kernel
from chainer_core.runtime.threads import thread_map
from chainer_core.variants.small import Variants

_WINDOW_BYTES = 1 << 21  # About so much text is made at once.
_LINE_BYTES = 40  # A usual line without its samples.
_FIXED = np.frombuffer(b"\t.\tPASS\t.\tGT\t", np.uint8)  # From QUAL to FORMAT.
_NO_CALL = -1


class _Window(NamedTuple):
    """The entries of all samples that bear on text positions start:end, sample after sample."""

    start: int
    end: int
    borders: Array  # (samples + 1,) int64: where each sample's entries begin
    starts: Array  # These four are as in `Variants`.
    ends: Array
    offsets: Array
    alleles: Array


class _Reference(NamedTuple):
    codes: Array
    offsets: Array  # Of the records, and one past the text.
    names: Texts  # Each with a tab.


@inline
def _same_allele(window: _Window, i: int, j: int) -> bool:
    first, second = window.offsets[i], window.offsets[j]
    size = window.offsets[i + 1] - first
    equal = size == window.offsets[j + 1] - second
    while equal and size:
        size -= 1
        equal = window.alleles[first + size] == window.alleles[second + size]
    return equal


@inline
def _put_bases(out: Array, at: int, codes: Array, start: int, end: int, after: int) -> int:
    for i in range(end - start):
        out[np.uint64(at + i)] = BASE_LETTERS[codes[np.uint64(start + i)]]
    out[np.uint64(at + end - start)] = after
    return at + end - start + 1


@inline
def _first_change(window: _Window, codes: Array, i: int) -> int:
    """Where entry i begins to differ from the reference: after its anchor, if it has one."""
    start, allele = window.starts[i], window.offsets[i]
    return start + (allele < window.offsets[i + 1] and window.alleles[allele] == codes[start])


@kernel
def _format(window: _Window, reference: _Reference, record: int, scratch: Array, out: Array) -> int:
    """Merge the samples' entries into lines, one for each POS and REF.

    The rows of scratch, (4, samples) int64, are: each sample's next entry to write and its first
    entry that ends after POS (both come set to its first entry), its GT, and the ALTs' entries.
    """
    waiting, near, genotypes, alternatives = scratch[0], scratch[1], scratch[2], scratch[3]
    starts, ends, offsets = window.starts, window.ends, window.offsets
    at = 0
    while True:
        start, end = window.end, 0
        for sample in range(len(waiting)):
            i, last = waiting[sample], window.borders[sample + 1] - 1
            while i < last and (offsets[i] == offsets[i + 1] or starts[i] < window.start):
                i += 1
            waiting[sample] = i
            if i < last and (starts[i] < start or (starts[i] == start and ends[i] < end)):
                start, end = starts[i], ends[i]
        if start == window.end:
            return at
        while reference.offsets[record + 1] <= start:
            record += 1
        at = put_text(out, at, reference.names, record)
        at = put_number(out, at, start - reference.offsets[record] + 1, TAB)
        out[at], out[at + 1] = DOT, TAB
        at = _put_bases(out, at + 2, reference.codes, start, end, TAB)
        count = 0
        for sample in range(len(waiting)):
            i = waiting[sample]
            if starts[i] == start and ends[i] == end and offsets[i] < offsets[i + 1]:
                number = 0
                while number < count and not _same_allele(window, i, alternatives[number]):
                    number += 1
                if number == count:
                    alternatives[count], count = i, count + 1
                    at = _put_bases(out, at, window.alleles, offsets[i], offsets[i + 1], COMMA)
                genotypes[sample], waiting[sample] = number + 1, i + 1
            else:
                while ends[near[sample]] <= start:
                    near[sample] += 1
                agrees = _first_change(window, reference.codes, near[sample]) >= end
                genotypes[sample] = 0 if agrees else _NO_CALL
        for i in range(len(_FIXED)):
            out[np.uint64(at - 1 + i)] = _FIXED[i]
        at += len(_FIXED) - 1
        for genotype in genotypes:
            if genotype == _NO_CALL:
                out[at], out[at + 1] = DOT, TAB
                at += 2
            else:
                at = put_number(out, at, genotype, TAB)
        out[at - 1] = NEWLINE


def _window(samples: Sequence[Variants], start: int, end: int) -> _Window:
    """Each sample's last entry is never written: it is uncalled, or begins past the window."""
    starts, ends, sizes, alleles = [], [], [], []
    for sample in samples:
        low = sample.ends.searchsorted(start, side="right")
        high = min(int(sample.starts.searchsorted(end)) + 1, len(sample.starts))
        starts.append(sample.starts[low:high])
        ends.append(sample.ends[low:high])
        sizes.append(sample.offsets[low + 1 : high + 1] - sample.offsets[low:high])
        alleles.append(sample.alleles[sample.offsets[low] : sample.offsets[high]])
    borders, join = offsets_of([len(each) for each in starts]), np.concatenate
    return _Window(
        start, end, borders, join(starts), join(ends), offsets_of(join(sizes)), join(alleles)
    )


def _window_borders(samples: Sequence[Variants], size: int) -> list[int]:
    """Text positions with about the same number of entries between them."""
    stride = max(1, _WINDOW_BYTES // (_LINE_BYTES + 2 * len(samples)) // len(samples))
    marks = np.sort(np.concatenate([sample.starts[::stride] for sample in samples]))
    return sorted({0, *marks[:: len(samples)].tolist(), size})


def vcf_header(
    reference: Genome, record_names: list[str], sample_names: list[str], more: Sequence[str] = ()
) -> bytes:
    contigs = zip(record_names, reference.lengths.tolist(), strict=True)
    columns = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT"]
    lines = [
        "##fileformat=VCFv4.2",
        "##source=chainer",
        *(f"##contig=<ID={name},length={length}>" for name, length in contigs),
        '##FILTER=<ID=PASS,Description="All filters passed">',
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
        *more,
        "\t".join(columns + sample_names),
    ]
    return "\n".join(lines).encode() + b"\n"


def write_vcf(
    stream: BinaryIO, reference: Genome, variants: Mapping[str, Variants], threads: int = 1
) -> None:
    """Write the variants of each named genome.

    GT is 0 where a genome is known to have all of REF, and `.` where it has none of the alleles.
    """
    samples, record_names = list(variants.values()), for_vcf(reference.record_names)
    stream.write(vcf_header(reference, record_names, for_label(variants)))
    names = texts_of(f"{name}\t" for name in record_names)
    tables = _Reference(reference.codes, np.append(reference.offsets, len(reference.codes)), names)
    line = np.diff(names.borders).max(initial=0) + 2 * NUMBER_WIDTH
    line += len(samples) * (len(str(len(samples))) + 1)

    def formatted(piece: tuple[int, int]) -> Array:
        window = _window(samples, *piece)
        called = np.diff(window.offsets) > 0
        spelled = np.sum(window.ends - window.starts, where=called) + len(window.alleles)
        out = np.empty(len(called) * line + spelled, np.uint8)
        record = max(0, int(tables.offsets.searchsorted(window.start)) - 1)
        return out[: _format(window, tables, record, np.tile(window.borders[:-1], (4, 1)), out)]

    windows = list(pairwise(_window_borders(samples, len(reference.codes))))
    for text in thread_map(formatted, windows, threads):
        stream.write(text.data)
