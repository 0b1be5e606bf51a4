"""Quick distances, from the share of sampled words that two genomes have in common (Mash).

A pair's distance depends on that pair alone, so a further genome changes none.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chainer_core.genome.alphabet import NOT_A_BASE
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.threads import slices, thread_map

_LENGTHS = (12, 15, 18, 21)  # A pair uses the shortest words that chance seldom repeats:
_WORDS_PER_BASE = 2000  # there must be so many possible ones for each base of the larger genome.
_SAMPLE = 1 << 14  # Words of each length. A share of a thousandth still shows.
_MOST_COPIES = 2  # Of a word: repeats are alike in genomes that are not.
_SLICE = 1 << 22
_HASHES = 1 << 62
_MIX = 0x2545F4914F6CDD1D


class Sketch(NamedTuple):
    size: int
    hashes: dict[int, Array]  # For each length of use: the words' smallest hashes, ascending.


def _length_for(size: int) -> int:
    return next((k for k in _LENGTHS if 4**k >= _WORDS_PER_BASE * size), _LENGTHS[-1])


@kernel
def _hash_words(codes: Array, length: int, limit: int, out: Array) -> int:
    """Write the hashes below the limit, of each word or its reverse complement. Returns a count."""
    count = forward = backward = known = 0
    mask, top = (1 << 2 * length) - 1, 2 * length - 2
    for letter in codes:
        code = wide(letter)
        known = 0 if code & NOT_A_BASE else known + 1
        forward = (forward << 2 | code & 3) & mask
        backward = backward >> 2 | (~code & 3) << top
        mixed = (min(forward, backward) + 1) * _MIX
        out[count] = hashed = ((mixed ^ mixed >> 29) * _MIX >> 2) & _HASHES - 1
        count += (hashed < limit) & (known >= length)
    return count


def _smallest(genome: Genome, length: int) -> Array:
    limit = min(_HASHES, 2 * _SAMPLE * _HASHES // max(genome.size, 1))
    out = np.empty(_SLICE + length, np.int64)
    parts = [
        out[: _hash_words(genome.codes[start : end + length - 1], length, limit, out)].copy()
        for start, end in slices(len(genome.codes), _SLICE)
    ]
    hashes = np.sort(np.concatenate(parts))
    firsts = np.flatnonzero(np.diff(hashes, prepend=-1))
    return hashes[firsts[np.diff(firsts, append=len(hashes)) <= _MOST_COPIES]][:_SAMPLE]


@kernel
def _compare(first: Array, second: Array) -> tuple[int, int, int]:
    """Up to where a sample ends: the hashes in both, and those of each."""
    i = j = shared = 0
    while i < len(first) and j < len(second):
        ours, theirs = first[i], second[j]
        shared += ours == theirs
        i, j = i + (ours <= theirs), j + (theirs <= ours)
    return shared, i, j


def _from_share(shared: int, words: float, other_size: float, length: int) -> float:
    by_chance = min(2 * other_size / 4**length, 0.5)
    share = (shared / max(words, 1) - by_chance) / (1 - by_chance)
    return -math.log(max(share, 1 / _SAMPLE)) / length


def _distance(first: Sketch, second: Sketch) -> float:
    length = _length_for(max(first.size, second.size))
    shared, ours, theirs = _compare(first.hashes[length], second.hashes[length])
    return _from_share(shared, (ours + theirs) / 2, min(first.size, second.size), length)


def contained_distance(first: Genome, second: Genome) -> float:
    """How far the smaller genome is from its part of the larger."""
    length = _length_for(size := max(first.size, second.size))
    shared, *words = _compare(_smallest(first, length), _smallest(second, length))
    return _from_share(shared, min(words), size, length)


def quick_distances(genomes: Sequence[Genome], threads: int = 1) -> Array:
    """(n, n): about the substitutions for each site, with what only one genome has counted in."""
    used = {_length_for(genome.size) for genome in genomes}

    def sketch(genome: Genome) -> Sketch:
        lengths = (length for length in used if length >= _length_for(genome.size))
        return Sketch(genome.size, {length: _smallest(genome, length) for length in lengths})

    sketches = list(thread_map(sketch, genomes, threads))
    distances = np.zeros((len(genomes),) * 2)

    def row(i: int) -> list[float]:
        return [_distance(sketches[i], other) for other in sketches[:i]]

    for i, values in enumerate(thread_map(row, range(len(genomes)), threads)):
        distances[i, :i] = distances[:i, i] = values
    return distances
