"""Suffix sorting on threads.

divsufsort takes linear time on any text, but on one core, and most of a genome needs far less: its
suffixes differ within their first twenty letters. So the suffixes are dealt into *piles* by their
first few letters, and each pile is sorted by packed keys, which also fills its buckets. What
still ties lies in long repeats. Those alone are copied into a short text for divsufsort.
"""

import math
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from chainer_core.genome.alphabet import NOT_A_BASE, PADDING, SEPARATOR
from chainer_core.runtime.arrays import Array, offsets_of, wide
from chainer_core.runtime.intrinsics import load_word, prefetch
from chainer_core.runtime.jit import inline, kernel
from chainer_core.runtime.paging import evict
from chainer_core.runtime.radix import sort_bits
from chainer_core.runtime.threads import slices, thread_map, together

_RADIX = SEPARATOR + 1
_FIRST_LETTERS = 12  # Of the key that is dealt with each suffix, in 32 bits.
_KEY_LETTERS = 16  # Of each further key, which costs a cache miss.
_PILE = 1 << 17  # About this many suffixes, so that a pile is sorted within the cache.
_SLICE = 1 << 20  # Text positions dealt in one call.
_MOST_SLICES = 256  # Each has a counter for every pile.
_RANKS = 1 << 16  # Tied ranks read or written at once. They are spread over many pages.
_DEPTH = 256  # Letters compared by keys, at most.
_STALLED = 0.95  # A round that leaves this share tied is in long repeats: more would be wasted.
_AHEAD = 32  # Suffixes between a prefetch and its use.


class _Shard(NamedTuple):
    """Suffixes that share their first letter or letters, and are dealt and sorted together."""

    prefix: int  # Those letters, as the low bytes of a word,
    mask: int  # and which bytes they are.
    letters: int  # That name a pile.
    suffixes: Array
    keys: Array  # uint32: the letters that follow those of each suffix's pile


@inline
def _digits(word: int) -> int:
    """Eight codes as a number in base _RADIX, the first highest."""
    word = (word & 0x00FF00FF00FF00FF) * _RADIX + ((word >> 8) & 0x00FF00FF00FF00FF)
    word = (word & 0x0000FFFF0000FFFF) * _RADIX**2 + ((word >> 16) & 0x0000FFFF0000FFFF)
    return (word & 0xFFFFFFFF) * _RADIX**4 + (word >> 32)


@inline
def _letters_at(codes: Array, at: int, letters: int) -> int:
    """One to eight codes as such a number."""
    return _digits(load_word(codes, at) << 8 * (8 - letters))


@kernel
def _count_piles(codes: Array, start: int, end: int, letters: int, counts: Array) -> None:
    pile = _letters_at(codes, start, letters)
    for at in range(start, end):
        counts[np.uint64(pile)] += 1
        pile = pile * _RADIX + (codes[at + letters] - codes[at] * len(counts))


@kernel
def _deal(
    codes: Array, span: tuple[int, int], shard: _Shard, cursors: Array, picked: Array
) -> None:
    """Put each of the shard's suffixes in the span at its pile's cursor. `picked` is scratch."""
    for first in range(span[0], span[1], len(picked)):
        count = 0
        for at in range(first, min(first + len(picked), span[1])):
            picked[np.uint64(count)] = at  # Without a branch, which would be unpredictable.
            count += load_word(codes, at) & shard.mask == shard.prefix
        for at in picked[:count]:
            pile = np.uint64(_letters_at(codes, at, shard.letters))
            place = np.uint64(cursors[pile])
            cursors[pile] += 1
            key = _letters_at(codes, at + shard.letters, 8) * _RADIX**4
            shard.keys[place] = key + _letters_at(codes, at + shard.letters + 8, _FIRST_LETTERS - 8)
            shard.suffixes[place] = at


@kernel
def _fill_buckets(keys: Array, bits: int, lowest: Array, first: int, buckets: Array) -> None:
    """Set each bucket's first rank, by merging the lowest key of each with the sorted keys."""
    i = bucket = 0
    while bucket < len(buckets) and i < len(keys):
        buckets[bucket] = first + i
        is_below = keys[i] >> bits < lowest[bucket]
        i, bucket = i + is_below, bucket + 1 - is_below
    for rest in range(bucket, len(buckets)):
        buckets[rest] = first + i


@kernel
def _pack(codes: Array, starts: Array, groups: Array, letters: int, bits: int, keys: Array) -> None:
    """Set keys[i] to groups[i], then the letters from starts[i], then i in the lowest `bits`."""
    scale, unused = _RADIX**letters, _RADIX ** (_KEY_LETTERS - letters)
    for i in range(len(keys)):
        if i + _AHEAD < len(keys):
            prefetch(codes, wide(starts[i + _AHEAD]))
        at = wide(starts[i])
        key = _digits(load_word(codes, at)) * _RADIX**8 + _digits(load_word(codes, at + 8))
        if unused > 1:
            key = wide(np.uint64(key) // np.uint64(unused))
        keys[i] = ((groups[i] * scale + key) << bits) | i


@kernel
def _unpack(keys: Array, bits: int, starts: Array, slots: Array, groups: Array, pile: Array) -> int:
    """Put the suffixes in their slots in the order of the sorted keys, and count those that tie.

    Their slots, and the numbers of their groups, move to the front of `slots` and `groups`.
    """
    tied, group, before = 0, -1, -1
    for i in range(len(keys)):
        key = keys[i] >> bits
        pile[slots[i]] = starts[keys[i] - (key << bits)]
        if key == before or (i + 1 < len(keys) and key == keys[i + 1] >> bits):
            group += key != before
            slots[tied], groups[tied] = slots[i], group
            tied += 1
        before = key
    return tied


def _refine(codes: Array, pile: Array, depth: int, keys: Array) -> Array:
    """Sort a pile in place, given its sorted keys to `depth`. Return the slots left tied."""
    slots, groups = np.arange(len(pile), dtype=pile.dtype), np.empty(len(pile), pile.dtype)
    starts = pile.copy()
    while True:
        slots = slots[: _unpack(keys, len(keys).bit_length(), starts, slots, groups, pile)]
        if len(slots) >= _STALLED * len(keys) or len(slots) == 0:
            return slots
        starts, bits = pile[slots], len(slots).bit_length()
        group_count = int(groups[len(slots) - 1]) + 1
        room = int((62 - bits - math.log2(group_count)) / math.log2(_RADIX))
        letters = min(_KEY_LETTERS, _DEPTH - depth, room)
        if letters < 1 or int(starts.max()) + depth + _KEY_LETTERS > len(codes):
            return slots
        keys = np.empty(len(slots), np.int64)
        _pack(codes[depth:], starts, groups, letters, bits, keys)
        keys = sort_bits(keys, bits, bits + (group_count * _RADIX**letters).bit_length())
        depth += letters


@kernel
def _copy_repeats(codes: Array, tied: Array, text: Array, origins: Array) -> int:
    """Copy from each tied position (ascending) as far as any comparison of two of them can go.

    While two suffixes share _DEPTH more letters, they are tied there too, or not at a base. So
    it is enough to copy that far past each such position. origins[i] is the tied position at
    text[i], or 0. Returns the text's length, and writes only if there is room.
    """
    size = following = 0
    while following < len(tied):
        at, left = wide(tied[following]), 1
        while left and at < len(codes):
            is_tied = following < len(tied) and at == tied[following]
            left = _DEPTH + 1 if is_tied or codes[at] & NOT_A_BASE else left - 1
            if size < len(text):
                text[size], origins[size] = codes[at], at if is_tied else 0
            size, at, following = size + 1, at + 1, following + is_tied
    return size


def plain_suffix_array(text: Array) -> Array:
    """On one thread: OpenMP's second gains a tenth, and idle ones spin on cores that we need.

    OpenMP keeps the number for each calling thread, so no other user of it is touched.
    """
    from pydivsufsort import divsufsort
    from pydivsufsort.dll import libdivsufsort as library

    if not hasattr(library, "omp_set_num_threads"):
        return divsufsort(text)
    before = library.omp_get_max_threads()
    library.omp_set_num_threads(1)
    try:
        return divsufsort(text)
    finally:
        library.omp_set_num_threads(before)


def sort_repeats(codes: Array, suffixes: Array, tied_ranks: Array) -> None:
    """Finish what `sort_piles` began."""
    if len(tied_ranks) == 0:
        return
    tied = np.empty(len(tied_ranks), np.int64)
    for start, end in slices(len(tied), _RANKS):
        tied[start:end] = suffixes[tied_ranks[start:end]]
        evict(suffixes)
    tied = sort_bits(tied, 0, len(codes).bit_length()).astype(suffixes.dtype)
    size = _copy_repeats(codes, tied, np.empty(0, np.uint8), tied[:0])
    text, origins = np.empty(size, np.uint8), np.empty(size, tied.dtype)
    _copy_repeats(codes, tied, text, origins)
    del tied
    order, done = plain_suffix_array(text), 0
    for start, end in slices(size, _RANKS):
        found = origins[order[start:end]]
        found = found[found > 0]
        suffixes[tied_ranks[done : done + len(found)]] = found
        done += len(found)
        evict(suffixes)


def _numbers_of_bases(letters: int) -> Array:
    """Every string of this many bases, in order, as a number in base _RADIX."""
    numbers = np.zeros(1, np.int64)
    for _ in range(letters):
        numbers = (numbers[:, None] * _RADIX + np.arange(4)).ravel()
    return numbers


def sort_piles(
    codes: Array, suffixes: Array, buckets: Array, shard_letters: int, threads: int
) -> Array:
    """Fill in an index's two tables. The suffixes at the ranks returned are not yet in order.

    Only one shard, the suffixes that share `shard_letters` letters, is in use at a time.
    """
    prefix_length = len(buckets).bit_length() // 2
    letters = min(max(shard_letters, (len(suffixes) // _PILE).bit_length() // 2), 6, prefix_length)
    ranges = slices(len(codes) - PADDING, max(_SLICE, len(codes) // _MOST_SLICES))
    counts = np.zeros((len(ranges), _RADIX**letters), np.int64)
    spans = zip(ranges, counts, strict=True)
    together([partial(_count_piles, codes, *span, letters, row) for span, row in spans], threads)
    borders, earlier = offsets_of(counts.sum(axis=0)), counts.cumsum(axis=0) - counts
    piles_in_shard = _RADIX ** (letters - shard_letters)
    first_keys = np.empty(np.diff(borders[::piles_in_shard]).max(), np.uint32)

    # Only piles of bases alone have buckets. The others lie at the end of the bucket before them.
    rows = buckets[:-1].reshape(4**letters, -1)
    buckets_of = dict(zip(_numbers_of_bases(letters).tolist(), rows, strict=True))
    further = prefix_length - letters
    lowest = _numbers_of_bases(further) * _RADIX ** (_FIRST_LETTERS - further)
    buckets[-1] = len(suffixes)

    def sort(shard_start: int, pile: int) -> Array:
        start, end = borders[pile : pile + 2].tolist()
        bits = (end - start).bit_length()
        keys = np.left_shift(
            first_keys[start - shard_start : end - shard_start], bits, dtype=np.int64
        )
        keys |= np.arange(end - start)
        keys = sort_bits(keys, bits, bits + (_RADIX**_FIRST_LETTERS).bit_length())
        if pile in buckets_of:
            _fill_buckets(keys, bits, lowest, start, buckets_of[pile])
        return start + _refine(codes, suffixes[start:end], letters + _FIRST_LETTERS, keys)

    of_bases = np.flatnonzero(np.diff(borders[: 4 * _RADIX ** (letters - 1) + 1])).tolist()
    tied: list[Array] = []
    for number, group in groupby(sorted({*buckets_of, *of_bases}), lambda p: p // piles_in_shard):
        piles = list(group)
        start = int(borders[piles[0]])
        prefix = bytes(np.unravel_index(number, (_RADIX,) * shard_letters))
        word, mask = int.from_bytes(prefix, "little"), 256**shard_letters - 1
        shard = _Shard(word, mask, letters, suffixes[start:], first_keys)
        cursors = borders[:-1] - start + earlier
        tasks = list(zip(ranges, cursors, np.empty((len(ranges), 512), np.int64), strict=True))
        together([partial(_deal, codes, span, shard, *rows) for span, *rows in tasks], threads)
        tied += thread_map(partial(sort, start), piles, threads, f"Index, shard {number + 1}")
        evict(suffixes)
    return np.concatenate(tied)
