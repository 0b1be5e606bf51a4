"""Sampled words, which tell where most of a close draft lies without an index.

A word is sampled for its letters alone, and so in all its copies and on both strands. One that is
sampled once in the reference therefore occurs once there.
"""

from typing import NamedTuple

import numpy as np

from chainer_core.estimation.divergence import Distance
from chainer_core.genome.alphabet import NOT_A_BASE
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.threads import slices, thread_map

LENGTH = 23  # Odd, so that no word is its own reverse complement, and too long for chance.
SPACING = 32  # Bases for each sampled word: a gene has dozens.
NO_WORD = -1
_MASK = (1 << 2 * LENGTH) - 1
_MIX = 0x2545F4914F6CDD1D
_SLICE = 1 << 20


class Words(NamedTuple):
    """In the order of the text."""

    keys: Array  # int64: two bits for each letter, of the word or its reverse complement
    starts: Array  # int64: text positions
    reverse: Array  # bool: whether the key is the reverse complement's


class SharedWords(NamedTuple):
    """The words of a reference and a draft, and which are the same."""

    reference: Words
    draft: Words
    partners: Array  # For each of the draft's: the reference's first copy, or NO_WORD,
    copies: Array  # and the number of copies there.
    in_draft: Array  # bool, for each of the reference's


@kernel
def _sample(codes: Array, keys: Array, places: Array) -> int:
    """Write each sampled word's key, and twice its start plus its strand. Returns their number."""
    count = forward = backward = known = 0
    for at in range(len(codes)):
        code = wide(codes[at])
        known = 0 if code & NOT_A_BASE else known + 1
        forward = (forward << 2 | code & 3) & _MASK
        backward = backward >> 2 | (~code & 3) << 2 * LENGTH - 2
        key, place = min(forward, backward), np.uint64(count)
        keys[place], places[place] = key, 2 * (at + 1 - LENGTH) + (backward < forward)
        count += ((key + 1) * _MIX >> 48 & SPACING - 1 == 0) & (known >= LENGTH)
    return count


def words_of(genome: Genome, threads: int = 1) -> Words:
    def sample(span: tuple[int, int]) -> Array:
        codes = genome.codes[span[0] : span[1] + LENGTH - 1]
        out = np.empty((2, len(codes)), np.int64)
        return out[:, : _sample(codes, out[0], out[1])] + [[0], [2 * span[0]]]

    keys, places = np.hstack([*thread_map(sample, slices(len(genome.codes), _SLICE), threads)])
    return Words(keys, places >> 1, (places & 1).astype(bool))


@kernel
def _first_copies(table: Array, known: Array, keys: Array, enter: bool, out: Array) -> None:
    """Find each key among the `known` ones. `table` has their rows, hashed, and else NO_WORD."""
    mask = len(table) - 1
    for row in range(len(keys)):
        slot = (keys[row] ^ keys[row] >> 21) * _MIX >> 24 & mask
        while table[slot] != NO_WORD and known[table[slot]] != keys[row]:
            slot = slot + 1 & mask
        if enter and table[slot] == NO_WORD:
            table[slot] = row
        out[row] = table[slot]


def shared_words(reference: Words, draft: Words) -> SharedWords:
    count = len(reference.keys)
    table = np.full(2 << count.bit_length(), NO_WORD, np.int32)
    firsts, partners = np.empty(count, np.int64), np.empty(len(draft.keys), np.int64)
    _first_copies(table, reference.keys, reference.keys, True, firsts)
    _first_copies(table, reference.keys, draft.keys, False, partners)
    seen = np.zeros(count + 1, bool)
    seen[partners] = True
    copies = np.bincount(firsts, minlength=count + 1)[partners]
    return SharedWords(reference, draft, partners, copies, seen[firsts])


def stretches_of(words: Words, shared: Array, genome: Genome) -> Array:
    """The text intervals in which the other genome lacks no two words in a row."""
    rows = np.flatnonzero(shared)
    starts = words.starts[rows]
    apart = (np.diff(rows) > 2) | (np.diff(np.searchsorted(genome.offsets, starts, "right")) > 0)
    firsts, lasts = (np.flatnonzero(np.insert(apart, at, True)) for at in (0, len(apart)))
    several = firsts < lasts
    return np.column_stack([starts[firsts[several]], starts[lasts[several]] + LENGTH])


def distance_of(shared: SharedWords) -> Distance:
    """From how often a shared word is followed by another, whatever part is homologous at all."""
    found = shared.copies > 0
    trials = (shared.copies == 1)[:-1] & (np.diff(shared.draft.starts) >= LENGTH)
    successes = np.count_nonzero(found[1:] & trials)
    survival = successes / max(int(trials.sum()), 1)
    divergence = 1 - survival ** (1 / LENGTH) if successes else None
    by_chance = 2 * SPACING * len(shared.in_draft) * len(found) / 4**LENGTH
    repeats = float(np.count_nonzero(shared.copies > 1) / max(found.sum(), 1))
    return Distance(divergence, 1 / 2, repeats, len(found), LENGTH, int(found.sum()), by_chance)
