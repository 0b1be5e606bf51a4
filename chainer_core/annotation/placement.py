"""Where a stretch of the source lies in the target: gapless blocks, on one strand and in order."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from chainer_core.annotation.strands import Span, Strand, shared

Block: TypeAlias = tuple[int, int, int]  # A position in the source, one in the target, a length.

# Alignments stop short of an end that differs. So many bases are taken to follow on the diagonal.
RAGGED_END = 30


class Placement(NamedTuple):
    strand: Strand  # The target's.
    blocks: list[Block]  # They rise in both genomes, and may reach past the stretch.

    def within(self, spans: Sequence[Span]) -> list[Block]:
        """The parts of the blocks in these spans of the source."""
        parts, blocks = [], self.blocks
        for start, end in spans:
            first = max(bisect_left(blocks, (start,)) - 1, 0)
            for source, target, length in blocks[first : bisect_left(blocks, (end,))]:
                low, high = max(source, start), min(source + length, end)
                if low < high:
                    parts.append((low, target + low - source, high - low))
        return parts

    def project(self, start: int, end: int) -> Span | None:
        """A span's place: from its first aligned base to its last, and over its ragged ends."""
        blocks = self.blocks
        first, last = bisect_right(blocks, (start + 1,)) - 1, bisect_left(blocks, (end,)) - 1
        if first < 0 or blocks[first][0] + blocks[first][2] <= start:
            first += 1
        if first > last:
            return None
        source, target, _ = blocks[first]
        low = target + start - source
        if start < source:
            free = blocks[first - 1][1] + blocks[first - 1][2] if first else self.strand.limits[0]
            low = max(low, free) if source - start <= RAGGED_END else target
        source, target, length = blocks[last]
        high = target + end - source
        if end > source + length:
            free = blocks[last + 1][1] if last + 1 < len(blocks) else self.strand.limits[1]
            high = min(high, free) if end - source - length <= RAGGED_END else target + length
        return low, high

    def agreement(self, source: Strand, spans: Sequence[Span]) -> tuple[int, int]:
        """How many of the spans' bases are aligned, and how many of those are the same."""
        parts = self.within(spans)
        ours = source.spliced([(at, at + length) for at, _, length in parts])
        theirs = self.strand.spliced([(at, at + length) for _, at, length in parts])
        if ours == theirs:
            return len(ours), len(ours)
        same = np.frombuffer(ours, np.uint8) == np.frombuffer(theirs, np.uint8)
        return len(ours), int(np.count_nonzero(same))

    def filled(self, others: Sequence[Block]) -> "Placement":
        """With those parts of other blocks that fit into the gaps between its own."""
        blocks: list[Block] = []
        taken = 0
        for source, target, length in others:
            while taken < len(self.blocks) and self.blocks[taken][0] < source + length:
                ahead = self.blocks[taken]
                append(blocks, (source, target, min(length, ahead[0] - source, ahead[1] - target)))
                blocks.append(ahead)
                taken += 1
            room = self.blocks[taken][1] - target if taken < len(self.blocks) else length
            append(blocks, (source, target, min(length, room)))
        return Placement(self.strand, blocks + self.blocks[taken:])

    def covered(self, spans: Sequence[Span]) -> int:
        return sum([shared(spans, source, source + length) for source, _, length in self.blocks])


def append(blocks: list[Block], block: Block) -> None:
    """Add the part of a block that lies past the others in both genomes."""
    source, target, length = block
    cut = 0
    if blocks:
        last = blocks[-1]
        cut = max(0, last[0] + last[2] - source, last[1] + last[2] - target)
    if cut < length:
        blocks.append((source + cut, target + cut, length - cut))


def mirrored(blocks: Sequence[Block]) -> list[Block]:
    """The same blocks, read along the other strand of both genomes."""
    return [(-source - size, -target - size, size) for source, target, size in reversed(blocks)]
