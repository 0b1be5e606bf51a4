"""The alignment in *sections*: single columns in which genomes differ, and the stretches between,
in which the same genomes have the same letters. Distances and the graph are read from those."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from chainer_core.alignment.segments import base_at
from chainer_core.genome.alphabet import COMPLEMENT_LETTERS, UNKNOWN
from chainer_core.genome.genome import Genome
from chainer_core.multiple.alignment import MultipleAlignment
from chainer_core.multiple.layout import record_starts
from chainer_core.multiple.mapping import Mapping
from chainer_core.runtime.arrays import Array, concatenated_ranges
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.threads import slices, thread_map

LETTERS = b"ACGTNRYKMSWBDHV"  # A letter's number is its place here: the first five are the codes.
ABSENT = len(LETTERS)
_NUMBERS = np.array([LETTERS.find(letter) for letter in range(256)]).astype(np.uint8)
_COMPLEMENTS = _NUMBERS[list(LETTERS.translate(COMPLEMENT_LETTERS))]
_AMBIGUOUS = 3 << UNKNOWN  # Two bits, so that such a column counts as one that varies.
_CELLS = 1 << 21  # Of the table, that are counted at once.


class Sections(NamedTuple):
    starts: Array  # (n,) int64: the first column
    lengths: Array  # (n,) int64
    letters: Array  # (genomes, n) uint8: each genome's first, or ABSENT
    seen: Array  # (columns,) uint8: a bit for each code in the column


@kernel
def _note_codes(runs: tuple[Array, ...], codes: Array, seen: Array) -> None:
    sources, targets, lengths = runs
    for run in range(len(lengths)):
        own, first = seen[sources[run] : sources[run] + lengths[run]], targets[run]
        if first > 0:
            for k, code in enumerate(codes[first : first + len(own)]):
                own[k] |= np.uint8(1) << code
        else:
            for k in range(len(own)):
                own[k] |= 1 << base_at(codes, first + k)


def sections_in(row: Mapping, starts: Array) -> tuple[Array, Array]:
    """The sections that a row has, and the signed position at which each begins."""
    firsts, ends = np.searchsorted(starts, row.source_spans.T)
    numbers = concatenated_ranges(firsts, ends)
    return numbers, starts[numbers] + np.repeat(row.targets - row.sources, ends - firsts)


def _letters_at(genome: Genome, positions: Array) -> Array:
    letters = genome.codes[at := np.abs(positions)]
    if len(genome.ambiguous):
        rows = np.searchsorted(genome.ambiguous[:, 0], at).clip(max=len(genome.ambiguous) - 1)
        places, own = genome.ambiguous[rows].T
        letters = np.where(places == at, _NUMBERS[own], letters)
    return np.where(positions < 0, _COMPLEMENTS[letters], letters)


def sections_of(alignment: MultipleAlignment, threads: int = 1) -> Sections:
    seen = np.zeros(record_starts(alignment.lengths)[-1], np.uint8)
    is_border = np.zeros(len(seen), bool)
    for genome, row in zip(alignment.genomes, alignment.rows, strict=True):
        _note_codes(row.arrays, genome.codes, seen)
        is_border[row.source_spans] = True
        if len(genome.ambiguous):
            seen[np.abs(row.inverted().at(genome.ambiguous[:, 0]))] |= _AMBIGUOUS
    varies, is_unknown = seen & (seen - 1) > 0, seen == 1 << UNKNOWN
    is_border[1:] |= varies[1:] | varies[:-1] | (is_unknown[1:] != is_unknown[:-1])
    borders = np.flatnonzero(is_border)
    has_bases = seen[borders[:-1]] > 0
    starts = borders[:-1][has_bases]
    letters = np.full((len(alignment.rows), len(starts)), ABSENT, np.uint8)

    def fill(member: int) -> None:
        numbers, positions = sections_in(alignment.rows[member], starts)
        letters[member, numbers] = _letters_at(alignment.genomes[member], positions)

    list(thread_map(fill, range(len(letters)), threads))
    return Sections(starts, np.diff(borders)[has_bases], letters, seen)


def _chunks(count: int, genomes: int) -> Iterator[slice]:
    return (slice(*own) for own in slices(count, max(_CELLS // genomes, 1)))


def snps_and_sites(found: Sections, threads: int = 1) -> tuple[Array, Array]:
    """Two square matrices: the columns in which two genomes have different bases, and any bases.

    Products of whole numbers are exact in floats, so no order of summing changes them.
    """

    def count(chunk: slice) -> Array:
        letters, seen = found.letters[:, chunk], found.seen[found.starts[chunk]]
        is_known = (letters < UNKNOWN).astype(np.float64)
        sites = (is_known * found.lengths[chunk]) @ is_known.T
        varying = letters[:, seen & (seen - 1) > 0]
        has = [(varying == base).astype(np.float32) for base in range(4)]
        known = has[0] + has[1] + has[2] + has[3]
        return np.stack([known @ known.T - sum(own @ own.T for own in has), sites])

    genomes = len(found.letters)
    counts = thread_map(count, _chunks(len(found.starts), genomes), threads)
    snps, sites = sum(counts, np.zeros((2, genomes, genomes))).astype(np.int64)
    return snps, sites
