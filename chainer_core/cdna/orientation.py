"""Which way a cDNA reads, where that is known before it is aligned."""

import numpy as np

from chainer_core.cdna.transcripts import MINUS, PLUS, UNSTRANDED
from chainer_core.genome.alphabet import NOT_A_BASE, A, C, G, T
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.jit import inline, kernel

_FEWEST_CODONS = 30  # Under one random sequence in ten thousand is then a coding sequence.


@inline
def _base(codes: Array, first: int, last: int, way: int, offset: int) -> int:
    return wide(codes[first + offset]) if way == PLUS else wide(codes[last - offset]) ^ 3


@inline
def _is_coding(codes: Array, first: int, length: int, way: int) -> bool:
    """Whether it runs from ATG, GTG or TTG to its first stop codon."""
    last = first + length - 1
    for at in range(0, length, 3):
        x, y = _base(codes, first, last, way, at), _base(codes, first, last, way, at + 1)
        z = _base(codes, first, last, way, at + 2)
        if at == 0 and (x == C or x & NOT_A_BASE or y != T or z != G):
            return False
        if x == T and ((y == A and z in (A, G)) or (y == G and z == A)):
            return at + 3 == length
    return False


@kernel
def _mark_coding(codes: Array, offsets: Array, lengths: Array, ways: Array) -> None:
    for cdna in range(len(lengths)):
        if lengths[cdna] % 3 == 0 and lengths[cdna] >= 3 * _FEWEST_CODONS:
            for way in range(PLUS, MINUS + 1):
                if _is_coding(codes, offsets[cdna], lengths[cdna], way):
                    ways[cdna] = way


def orientations(cdnas: Genome, sense: bool) -> Array:
    """For each cDNA, PLUS if it reads as its transcript, MINUS if against it, or UNSTRANDED.

    With `sense` all are PLUS. Otherwise only a whole coding sequence shows its way by itself.
    """
    ways = np.full(len(cdnas.lengths), PLUS if sense else UNSTRANDED, np.int8)
    if not sense:
        _mark_coding(cdnas.codes, cdnas.offsets, cdnas.lengths, ways)
    return ways
