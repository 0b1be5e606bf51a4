"""The lcp table: how many bases each suffix shares with the one before it.

A common prefix ends at an unknown base or a separator. The table has one entry more than there
are suffixes, and its first and last entries are 0.
"""

from typing import NamedTuple

import numpy as np

from chainer_core.genome.extension import NO_LIMIT, match_right
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.intrinsics import prefetch
from chainer_core.runtime.jit import inline, kernel
from chainer_core.runtime.threads import slices, thread_map

BLOCK_BITS = 6
BLOCK = 1 << BLOCK_BITS
# Values from here up are exceptions. That leaves a byte just the room to number those of a block.
LONG = 256 - BLOCK
AHEAD = 24  # Ranks between a prefetch and its use.

_SLICE = BLOCK << 12
_SAMPLE = 32  # Text positions between those whose value is kept while exceptions are computed.


class Lcp(NamedTuple):
    short: Array  # uint8: a value below LONG, or LONG plus the exception's number in its block
    long: Array  # The exceptions' values, by rank.
    long_before: Array  # For each block of ranks, the exceptions in earlier blocks.


@inline
def lcp_at(lcp: Lcp, rank: int) -> int:
    value = wide(lcp.short[np.uint64(rank)])
    if value < LONG:
        return value
    return wide(lcp.long[lcp.long_before[rank >> BLOCK_BITS] + value - LONG])


@kernel
def _fill_short(codes: Array, suffixes: Array, first: int, end: int, lcp: Lcp) -> None:
    """Fill whole blocks of `short`, and count each one's exceptions in the next `long_before`."""
    for rank in range(max(first, 1), end):
        ahead = wide(suffixes[min(rank + AHEAD, end - 1)])
        prefetch(codes, ahead)
        prefetch(codes, ahead + 15)
        value = match_right(codes, wide(suffixes[rank - 1]), codes, wide(suffixes[rank]), LONG)
        if value == LONG:
            value += lcp.long_before[(rank >> BLOCK_BITS) + 1]
            lcp.long_before[(rank >> BLOCK_BITS) + 1] += 1
        lcp.short[rank] = value


@kernel
def _sample(codes: Array, suffixes: Array, lcp: Lcp, samples: Array) -> None:
    """Set samples[i], which was 0, to the value of text position i * _SAMPLE, if that is long.

    From one text position to the next the value falls by at most 1, so the work is linear
    (Kärkkäinen, Manzini and Puglisi's sparse permuted table).
    """
    for rank in range(len(suffixes)):
        if lcp.short[rank] >= LONG and suffixes[rank] % _SAMPLE == 0:
            samples[suffixes[rank] // _SAMPLE] = suffixes[rank - 1]
    known = 0
    for i in range(len(samples)):
        known = max(known - _SAMPLE, 0)
        if samples[i]:
            known += match_right(codes, samples[i] + known, codes, i * _SAMPLE + known, NO_LIMIT)
            samples[i] = known


@kernel
def _fill_long(
    codes: Array, suffixes: Array, samples: Array, first: int, end: int, lcp: Lcp
) -> None:
    number = lcp.long_before[first >> BLOCK_BITS]
    for rank in range(first, end):
        if lcp.short[rank] >= LONG:
            before, at = wide(suffixes[rank - 1]), wide(suffixes[rank])
            known = max(samples[at // _SAMPLE] - at % _SAMPLE, LONG)
            more = match_right(codes, before + known, codes, at + known, NO_LIMIT)
            lcp.long[number] = known + more
            number += 1


def build_lcp(codes: Array, suffixes: Array, threads: int) -> Lcp:
    ranges, kind = slices(len(suffixes), _SLICE), suffixes.dtype
    blocks = len(suffixes) // BLOCK + 1
    lcp = Lcp(np.zeros(len(suffixes) + 1, np.uint8), np.empty(0, kind), np.zeros(blocks + 1, kind))
    list(
        thread_map(lambda at: _fill_short(codes, suffixes, *at, lcp), ranges, threads, "Lcp table")
    )
    np.cumsum(lcp.long_before, dtype=kind, out=lcp.long_before)
    lcp = lcp._replace(long=np.empty(lcp.long_before[-1], kind))
    if len(lcp.long):
        samples = np.zeros(len(codes) // _SAMPLE + 1, kind)
        _sample(codes, suffixes, lcp, samples)
        list(thread_map(lambda at: _fill_long(codes, suffixes, samples, *at, lcp), ranges, threads))
    return lcp


def lcp_value(lcp: Lcp, rank: int) -> int:
    """`lcp_at`, for Python."""
    value = int(lcp.short[rank])
    return value if value < LONG else int(lcp.long[lcp.long_before[rank // BLOCK] + (value - LONG)])
