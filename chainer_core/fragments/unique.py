"""Maximal unique matches within boxes: rarity counted anew for each pair of stretches."""

from collections.abc import Sequence

import numpy as np

from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.alphabet import UNKNOWN
from chainer_core.genome.extension import NO_LIMIT, match_right
from chainer_core.genome.genome import Genome
from chainer_core.index.sorting import plain_suffix_array
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.radix import order_by


@kernel
def _fill_lcp(codes: Array, suffixes: Array, records: Array, ranks: Array, lcp: Array) -> None:
    """Kasai's table, for suffixes that are sorted box by box. `lcp` comes zeroed."""
    known = 0
    for at, rank in enumerate(ranks):
        known = max(known - 1, 0)
        if codes[at] < UNKNOWN and rank and records[rank - 1] // 2 == records[rank] // 2:
            known += match_right(codes, suffixes[rank - 1] + known, codes, at + known, NO_LIMIT)
            lcp[rank] = known


@kernel
def _find(records: Array, ranks: Array, lcp: Array, least: int, out: Array) -> int:
    """Write rows of two ranks, a length and a lead. Returns their number."""
    count = rival = 0
    for at, rank in enumerate(ranks):
        if records[rank] % 2:
            continue
        first = rank - (lcp[rank] > lcp[rank + 1])
        length, other = lcp[first + 1], 2 * first + 1 - rank
        if length == 0 or records[other] == records[rank]:
            continue
        rival = max(lcp[first], lcp[first + 2])
        if rival >= length:
            continue
        if count == 0 or out[count - 1, 4] != at + length or out[count - 1, 5] != at - 1:
            count -= count > 0 and out[count - 1, 3] < least
            out[count, 0], out[count, 1], out[count, 2], out[count, 3] = rank, other, length, length
            count += 1
        match = out[count - 1]
        match[3], match[4], match[5] = min(match[3], match[2] - rival), at + length, at
    return count - (count > 0 and out[count - 1, 3] < least)


def unique_matches(stretches: Sequence[Array], least_lead: int) -> Fragments:
    """The matches that occur once in each of stretches[2i] and stretches[2i + 1], as record i.

    A match weighs its *lead*: its length, less that of its longest part with another copy in the
    box. So one that many variants single out weighs much, and one that is barely unique little.
    """
    text = Genome.from_codes("boxes", stretches)
    suffixes = plain_suffix_array(text.codes)
    numbers = np.arange(len(stretches), dtype=np.int32)
    records = np.repeat(numbers, np.diff(text.offsets[1:], prepend=0, append=len(text.codes)))[
        suffixes
    ]
    if len(stretches) > 2:
        order = order_by(records // 2)
        suffixes, records = suffixes[order], records[order]
    ranks, lcp = (
        np.empty_like(suffixes),
        np.zeros(len(suffixes) + 1, suffixes.dtype),
    )
    ranks[suffixes] = np.arange(len(suffixes), dtype=suffixes.dtype)
    _fill_lcp(text.codes, suffixes, records, ranks, lcp)
    out = np.empty((int(text.lengths[::2].sum()) + 1, 6), np.int64)
    found = out[: _find(records, ranks, lcp, least_lead, out)]
    records, starts = text.locate(suffixes[found[:, :2]].astype(np.int64))
    forward, leads = np.zeros(starts.shape, bool), found[:, 3].astype(np.float64)
    return Fragments(records // 2, starts, starts + found[:, 2:3], forward, leads)
