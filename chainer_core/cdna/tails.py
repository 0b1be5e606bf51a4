"""Poly-A tails and poly-T heads. What lies between them is a cDNA's body."""

from dataclasses import replace

import numpy as np

from chainer_core.cdna.transcripts import MINUS, PLUS
from chainer_core.genome.alphabet import PADDING, UNKNOWN, A, T
from chainer_core.genome.extension import NO_LIMIT, match_left, match_right
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array, concatenated_ranges, wide
from chainer_core.runtime.intrinsics import load_word
from chainer_core.runtime.jit import helper, kernel

SHORTEST_TAIL = 6  # As a score: 1 for an A, nothing for an N, and -_OTHER for another base.
_OTHER = 3
_DROP = 20  # A fall in score that ends the search.
_LINKER = 30  # Up to this many bases of linker or vector may follow a tail,
_LINKER_COST = 8  # which must then be this much longer.
_LONG_RUN = 12
_EACH_BYTE = 0x0101010101010101


@helper
def _tail_length(codes: Array, end: int, step: int, limit: int, base: int) -> int:
    """How many of the `limit` codes from codes[end] on, by `step`, are a tail of `base`."""
    score, best, length = 0, SHORTEST_TAIL - 1, 0
    for i in range(limit):
        code = codes[end + i * step]
        score += 1 if code == base else 0 if code == UNKNOWN else -_OTHER
        if i < _LINKER:
            score = max(score, -_LINKER_COST)
        if score > best:
            best, length = score, i + 1
        elif score < best - _DROP and (length or i >= _LINKER):
            break
    return length


@kernel
def _find_bodies(codes: Array, offsets: Array, lengths: Array, bodies: Array) -> None:
    for cdna in range(len(lengths)):
        first, length = offsets[cdna], lengths[cdna]
        end = length - _tail_length(codes, first + length - 1, -1, length, A)
        bodies[cdna, 0], bodies[cdna, 1] = _tail_length(codes, first, 1, end, T), end


def find_bodies(cdnas: Genome, ways: Array | None = None) -> Array:
    """The coordinates of each cDNA's body, as (n, 2) intervals.

    A cDNA whose `orientations` are known has no tail at its transcript's 5' end.
    """
    bodies = np.empty((len(cdnas.lengths), 2), np.int64)
    _find_bodies(cdnas.codes, cdnas.offsets, cdnas.lengths, bodies)
    if ways is not None:
        bodies[ways == PLUS, 0] = 0
        bodies[ways == MINUS, 1] = cdnas.lengths[ways == MINUS]
    return bodies


@kernel
def _hide_runs(codes: Array) -> None:
    """Make each long run of one base unknown. Each holds a word at a multiple of four."""
    for at in range(PADDING, len(codes) - PADDING, 4):
        if load_word(codes, at) == wide(codes[at]) * _EACH_BYTE and codes[at] < UNKNOWN:
            start = at - match_left(codes, at, codes, at + 1, NO_LIMIT)
            end = at + 1 + match_right(codes, at, codes, at + 1, NO_LIMIT)
            for hidden in range(start, end if end - start >= _LONG_RUN else start):
                codes[hidden] = UNKNOWN


def without_tails(cdnas: Genome, bodies: Array) -> Genome:
    """The cDNAs with tails unknown, so that they seed no match; and so all long runs of a base.

    Such a run inside a cDNA is mostly a tail that vector, or poor sequence, follows.
    """
    codes, firsts = cdnas.codes.copy(), cdnas.offsets
    _hide_runs(codes)
    codes[concatenated_ranges(firsts, firsts + bodies[:, 0])] = UNKNOWN
    codes[concatenated_ranges(firsts + bodies[:, 1], firsts + cdnas.lengths)] = UNKNOWN
    return replace(cdnas, codes=codes)
