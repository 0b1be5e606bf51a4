"""VCF: the variants of one or more genomes, each a haploid sample or a diploid one's phase."""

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
from chainer_core.genome.genome import Genome, Records
from chainer_core.genome.intervals import no_bases
from chainer_core.runtime.arrays import Array, offsets_of, sorted_set
from chainer_core.runtime.jit import inline, kernel
from chainer_core.runtime.threads import thread_map
from chainer_core.variants.marks import KINDS, Marks
from chainer_core.variants.small import Variants

_WINDOW_BYTES = 1 << 21  # About so much text is made at once.
_LINE_BYTES = 40  # A usual line without its samples.
_FEWEST_LINES = 2_000  # In a window, since each costs a slice of every genome's arrays.
_SAMPLED = 1 << 21  # Entries from which the windows are chosen.
_NO_CALL = -1
_PHASED = ord("|")
_FILTERS = [";".join(k for i, k in enumerate(KINDS) if n >> i & 1) for n in range(1 << len(KINDS))]
_PLAIN, _FILTERED = len(_FILTERS), len(_FILTERS) + 1  # The texts from QUAL to FORMAT.
_TEXTS = [
    *(f":{each or 'PASS'}\t" for each in _FILTERS),
    *(f"\t.\tPASS\t.\t{keys}\t" for keys in ("GT", "GT:FT")),
]
_MARKS = {
    "repeat": "In a repeat whose copy is in doubt",
    "dense": "Among SNPs far denser than the genome's own background, as after recombination",
    "mask": "In a region that the user has masked",
}
_MARK_LINES = [
    *(f'##FILTER=<ID={kind},Description="{_MARKS[kind]}">' for kind in KINDS),
    '##FORMAT=<ID=FT,Number=1,Type=String,Description="PASS, or why the genotype is marked">',
]


class Haplotype(NamedTuple):
    variants: Variants
    marks: Marks


class _Window(NamedTuple):
    """The entries of all samples that bear on text positions start:end, sample after sample."""

    start: int
    end: int
    borders: Array  # (samples + 1,) int64: where each sample's entries begin
    starts: Array  # These four are as in `Variants`.
    ends: Array
    offsets: Array
    alleles: Array


class _Tables(NamedTuple):
    codes: Array  # The reference's.
    offsets: Array  # Of the records, and one past the text.
    names: Texts  # Each with a tab.
    texts: Texts  # _TEXTS
    closes: Array  # (samples,) bool: the last haplotype of its column
    # Marks, as steps for each sample and then for the mask: flags[i] hold up to changes[i].
    borders: Array
    changes: Array
    flags: Array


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
    """Where entry i begins to differ from the reference: after its context base, if any."""
    start, allele = window.starts[i], window.offsets[i]
    return start + (allele < window.offsets[i + 1] and window.alleles[allele] == codes[start])


@inline
def _flags_at(tables: _Tables, steps: Array, sample: int, position: int) -> int:
    while tables.changes[steps[sample]] <= position:
        steps[sample] += 1
    return tables.flags[steps[sample]]


@inline
def _put_samples(out: Array, at: int, tables: _Tables, scratch: Array, position: int) -> int:
    """From the byte after ALT to the line's end. FT is only on lines where a genotype is marked."""
    genotypes, steps, flags = scratch[2], scratch[4], scratch[5]
    masked, marked = _flags_at(tables, steps, len(tables.closes), position), 0
    for sample in range(len(tables.closes)):
        is_called = genotypes[sample] != _NO_CALL
        flags[sample] = (masked | _flags_at(tables, steps, sample, position)) * is_called
        marked |= flags[sample]
    at, own = put_text(out, at, tables.texts, _FILTERED if marked else _PLAIN), 0
    for sample, closes in enumerate(tables.closes):
        after = TAB if closes else _PHASED
        if genotypes[sample] == _NO_CALL:
            out[at], out[at + 1] = DOT, after
            at += 2
        else:
            at = put_number(out, at, genotypes[sample], after)
        own |= flags[sample]
        if marked and closes:
            at, own = put_text(out, at - 1, tables.texts, own), 0
    out[at - 1] = NEWLINE
    return at


@kernel
def _format(window: _Window, tables: _Tables, record: int, scratch: Array, out: Array) -> int:
    """Merge the samples' entries into lines, one for each POS and REF.

    The rows of scratch, (6, samples + 1) int64, are: each sample's next entry to write and its
    first entry that ends after POS (both come set to its first entry), its GT, the ALTs' entries,
    its step of the marks, and its flags.
    """
    waiting, near, genotypes, alternatives = scratch[0, :-1], scratch[1], scratch[2], scratch[3]
    for sample in range(len(near)):
        own = tables.changes[tables.borders[sample] : tables.borders[sample + 1]]
        scratch[4, sample] = tables.borders[sample] + np.searchsorted(own, window.start)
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
        while tables.offsets[record + 1] <= start:
            record += 1
        at = put_text(out, at, tables.names, record)
        at = put_number(out, at, start - tables.offsets[record] + 1, TAB)
        out[at], out[at + 1] = DOT, TAB
        at = _put_bases(out, at + 2, tables.codes, start, end, TAB)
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
                agrees = _first_change(window, tables.codes, near[sample]) >= end
                genotypes[sample] = 0 if agrees else _NO_CALL
        at = _put_samples(out, at - 1, tables, scratch, start)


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
    """Text positions with at most about the same number of lines between them."""
    lines = max(_FEWEST_LINES, _WINDOW_BYTES // (_LINE_BYTES + 2 * len(samples)))
    if (entries := sum(len(sample.starts) for sample in samples)) <= lines:
        return [0, size]
    stride = -(-entries // _SAMPLED)
    starts = sorted_set(np.concatenate([sample.starts[::stride] for sample in samples]))
    return sorted({0, *starts[:: max(1, lines // stride)].tolist(), size})


def _line_count(window: _Window) -> int:
    """No less than the window has."""
    if len(window.borders) == 2:
        return len(window.starts)
    spans = window.ends - window.starts
    is_long = spans > 1
    longer = sorted_set(window.starts[is_long] + 1j * spans[is_long])
    return len(sorted_set(window.starts[~is_long])) + len(longer)


def _steps(marks: Marks, size: int) -> tuple[Array, Array]:
    changes = sorted_set(np.concatenate([*(bases.ravel() for bases in marks.sets), [size]]))
    return changes, marks.flags(changes - 1)


def _tables(reference: Genome, names: list[str], columns: Sequence[Sequence[Haplotype]]) -> _Tables:
    """All haplotypes have the same mask."""
    size, marks = len(reference.codes), [each.marks for own in columns for each in own]
    steps = [_steps(Marks(each.repeat, each.dense), size) for each in marks]
    steps.append(_steps(Marks(no_bases(), no_bases(), marks[0].mask), size))
    return _Tables(
        reference.codes,
        np.append(reference.offsets, size),
        texts_of(f"{name}\t" for name in names),
        texts_of(_TEXTS),
        np.array([number == len(own) for own in columns for number in range(1, len(own) + 1)]),
        offsets_of([len(changes) for changes, _ in steps]),
        *map(np.concatenate, zip(*steps, strict=True)),
    )


def vcf_header(
    reference: Records, record_names: list[str], sample_names: list[str], more: Sequence[str] = ()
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
    stream: BinaryIO,
    reference: Genome,
    columns: Mapping[str, Sequence[Haplotype]],
    threads: int = 1,
) -> None:
    """Write the variants of each named sample, whose haplotypes are phased.

    GT is 0 where a genome is known to have all of REF, and `.` where it has none of the alleles.
    """
    samples = [each.variants for own in columns.values() for each in own]
    record_names = for_vcf(reference.record_names)
    stream.write(vcf_header(reference, record_names, for_label(columns), _MARK_LINES))
    tables = _tables(reference, record_names, list(columns.values()))
    line = np.diff(tables.names.borders).max(initial=0) + 2 * NUMBER_WIDTH
    line += len(samples) * (len(str(len(samples))) + max(map(len, _TEXTS)))

    def formatted(bounds: tuple[int, int]) -> Array:
        window = _window(samples, *bounds)
        called = np.diff(window.offsets) > 0
        spelled = np.sum(window.ends - window.starts + 1, where=called) + len(window.alleles)
        out = np.empty(_line_count(window) * line + spelled, np.uint8)
        record = max(0, int(tables.offsets.searchsorted(window.start)) - 1)
        return out[: _format(window, tables, record, np.tile(window.borders, (6, 1)), out)]

    windows = list(pairwise(_window_borders(samples, len(reference.codes))))
    for text in thread_map(formatted, windows, threads):
        stream.write(text.data)
