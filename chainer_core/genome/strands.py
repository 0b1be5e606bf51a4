"""Parts of a genome's reverse strand, so that a large genome needs no whole copy of it."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from chainer_core.genome.alphabet import NOT_A_BASE, PADDING, SEPARATOR
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import union
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.jit import helper, kernel
from chainer_core.runtime.paging import forgetful
from chainer_core.runtime.threads import slices, together

_GROUP = 1 << 25  # Bases of short records that are turned together.
_SLICE = 1 << 22


@helper
def turn(codes: Array, start: int, out: Array) -> None:
    """Fill `out` from the reverse strand's position `start` on, and with separators beyond it."""
    low, high = max(-start, 0), min(len(out), len(codes) - start)
    for i in range(min(low, len(out))):
        out[i] = SEPARATOR
    for i in range(low, high):
        code = codes[np.uint64(len(codes) - 1 - start - i)]
        out[np.uint64(i)] = code if code & NOT_A_BASE else code ^ 3
    for i in range(max(high, 0), len(out)):
        out[i] = SEPARATOR


@kernel
def _turn_each(codes: Array, starts: Array, offsets: Array, out: Array) -> None:
    for i in range(len(starts)):
        turn(codes, starts[i], out[offsets[i] : offsets[i + 1]])


def reverse_by_records(
    genome: Genome, margin: int, threads: int = 1
) -> Iterator[tuple[Array, int, int]]:
    """The reverse strand, in ranges of whole records that tile it.

    The text has the strand's length and positions. It holds only the latest range and a margin,
    and only those take memory.
    """
    size = len(genome.codes)
    firsts = (size - genome.offsets - genome.lengths)[::-1]
    cuts = firsts[1:][np.diff(firsts // _GROUP) > 0]
    text, forget = forgetful(size)
    for start, end in pairwise([0, *cuts.tolist(), size]):
        low, high = max(start - margin - PADDING, 0), min(end + margin + PADDING, size)
        spans = low + np.array(slices(high - low, _SLICE))
        together([partial(_turn_each, genome.codes, s[:1], s, text) for s in spans], threads)
        yield text, start, end
        forget()


class ReverseParts:
    """Intervals of the reverse strand, padded with their neighbours and packed into one text."""

    def __init__(self, genome: Genome, intervals: Array) -> None:
        parts = union(intervals + np.array([-PADDING, PADDING]))
        self._starts, self._offsets = parts[:, 0].copy(), offsets_of(parts[:, 1] - parts[:, 0])
        self.text = np.empty(self._offsets[-1], np.uint8)
        _turn_each(genome.codes, self._starts, self._offsets, self.text)

    def packed(self, positions: Array) -> Array:
        """Where these positions of the strand lie in `text`."""
        parts = np.searchsorted(self._starts, positions, "right") - 1
        return positions - self._starts[parts] + self._offsets[parts]

    def unpacked(self, positions: Array) -> Array:
        parts = np.searchsorted(self._offsets, positions, "right") - 1
        return positions + self._starts[parts] - self._offsets[parts]
