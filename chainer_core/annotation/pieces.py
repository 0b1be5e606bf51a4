"""A pair's alignments as *pieces*, the stretches between long gaps, and a gene's chain of them.

A chain scores the gene's exon bases that it covers, less a cost for each change of diagonal.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from chainer_core.aligner.align import LONG_INDEL
from chainer_core.aligner.steps import MISMATCH, OP_BITS, OP_MASK, bases_of
from chainer_core.alignment.alignments import Alignments, Homology
from chainer_core.annotation.placement import Block, Placement, append, mirrored
from chainer_core.annotation.strands import Span, Strand, Strands, shared
from chainer_core.genome.intervals import count_within, union
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel

_LONGEST_INSERTION = 50_000  # Within a gene: a prophage, or nested transposons.
_FLANK = 100
_SHIFT_COST = 2  # Bases, for each bit of a change of diagonal.


class Piece(NamedTuple):
    is_mapped: bool  # Or else it lies on target bases that the map leaves free.
    strand: Strand  # The target's.
    blocks: list[Block]

    @property
    def source(self) -> Span:
        return self.blocks[0][0], self.blocks[-1][0] + self.blocks[-1][2]

    @property
    def target(self) -> Span:
        return self.blocks[0][1], self.blocks[-1][1] + self.blocks[-1][2]

    def shifted(self, in_source: int, in_target: int) -> "Piece":
        if not in_source and not in_target:
            return self
        return self._replace(blocks=[(s + in_source, t + in_target, n) for s, t, n in self.blocks])

    def mirrored(self) -> "Piece":
        return self._replace(blocks=mirrored(self.blocks))


@kernel
def _list_blocks(offsets: Array, steps: Array, starts: Array, out: Array) -> int:
    """Count the gapless blocks of rows that begin at starts[row], and list those that fit `out`.

    Its columns are a `Block`, its row, and whether a piece begins with it.
    """
    count = 0
    for row in range(len(starts)):
        source, target, gap = starts[row, 0], starts[row, 1], LONG_INDEL
        for step in steps[offsets[row] : offsets[row + 1]]:
            if step & OP_MASK > MISMATCH:
                gap += step >> OP_BITS
            else:
                count += gap > 0
                if count <= len(out):
                    block = out[count - 1]
                    if gap:
                        block[0], block[1], block[2] = source, target, 0
                        block[3], block[4] = row, gap >= LONG_INDEL
                    block[2] += step >> OP_BITS
                gap = 0
            source, target = source + bases_of(step)[0], target + bases_of(step)[1]
    return count


class _Table:
    """The pieces of some alignments, by their text position in the source."""

    def __init__(
        self, rows: Alignments, source: Strands, target: Strands, taken: Array | None = None
    ) -> None:
        """`taken` are the target's bases on the map, if these alignments are not that."""
        self.source, self.target, self.is_map = source, target, taken is None
        reverse = rows.reverse[:, 1]
        starts = np.stack(
            [rows.starts[:, 0], np.where(reverse, -rows.ends[:, 1], rows.starts[:, 1])], axis=1
        )
        table = np.empty((0, 5), np.int64)
        table = np.empty((_list_blocks(rows.offsets, rows.steps, starts, table), 5), np.int64)
        _list_blocks(rows.offsets, rows.steps, starts, table)
        self.blocks, self.block_starts = table[:, :3].copy(), table[:, 0].copy().data
        borders = np.append(np.flatnonzero(table[:, 4]), len(table))
        first, last = table[borders[:-1]], table[borders[1:] - 1]
        owners = first[:, 3]
        spans = np.stack([first[:, :2], last[:, :2] + last[:, 2:3]], axis=2)
        ours = source.genome.offsets[rows.records[owners, 0], None] + spans[:, 0]
        theirs = target.genome.offsets[rows.records[owners, 1], None] + np.sort(abs(spans[:, 1]))
        order = np.argsort(ours[:, 0], kind="stable")
        if taken is not None:
            order = order[(2 * count_within(taken, theirs) <= theirs[:, 1] - theirs[:, 0])[order]]
        self.in_target = theirs[order]  # Text intervals.
        self.starts, self.ends = ours[order].T.tolist()
        self.reach = np.maximum.accumulate(ours[order, 1]).tolist()
        columns = borders[:-1], borders[1:], rows.records[owners, 1], reverse[owners]
        self.rows = np.stack(columns, axis=1)[order].tolist()

    def _over(self, strand: Strand, start: int, end: int) -> Iterator[Piece]:
        offset = int(self.source.genome.offsets[strand.record])
        low, high = offset + start, offset + end
        for number in range(bisect_right(self.reach, low), bisect_left(self.starts, high)):
            if self.ends[number] <= low:
                continue
            first, last, record, reverse = self.rows[number]
            first = max(first, bisect_right(self.block_starts, start, first, last) - 1)
            last = bisect_left(self.block_starts, end, first, last)
            blocks = [
                (max(s, start), t + max(start - s, 0), min(s + n, end) - max(s, start))
                for s, t, n in self.blocks[first:last].tolist()
                if s + n > start
            ]
            if blocks:
                theirs = self.target(record, bool(reverse) != strand.reverse)
                yield Piece(self.is_map, theirs, mirrored(blocks) if strand.reverse else blocks)

    def over(self, strand: Strand, span: Span) -> list[Piece]:
        """The parts of the pieces in a span of a source's strand."""
        (start, end), length = strand.turned(*span), strand.length
        if start >= 0 and end <= length:
            return list(self._over(strand, start, end))
        return [
            piece.shifted(-turn if strand.reverse else turn, 0)
            for turn in ((-length, 0, length) if strand.circular else (0,))
            if max(start - turn, 0) < min(end - turn, length)
            for piece in self._over(strand, max(start - turn, 0), min(end - turn, length))
        ]

    def flanks(self, strand: Strand, position: int) -> tuple[Piece | None, Piece | None]:
        """The nearest block before a position of a source's strand, and the nearest after it."""
        at, offset = abs(position), int(self.source.genome.offsets[strand.record])
        number = bisect_right(self.starts, offset + at)
        low = min(self.ends[number - 1] - offset, at) if number else 0
        high = self.starts[number] - offset if number < len(self.starts) else strand.length
        window = max(low - _FLANK, 0), min(high + _FLANK, strand.length)
        blocks = sorted(
            (
                piece._replace(blocks=[block])
                for piece in self.over(strand, strand.turned(*window))
                for block in piece.blocks
            ),
            key=_order,
        )
        count = bisect_left(blocks, position, key=lambda piece: piece.source[0])
        return blocks[count - 1] if count else None, blocks[count] if count < len(blocks) else None


class Pieces:
    def __init__(self, homology: Homology, source: Strands, target: Strands) -> None:
        self.map = _Table(homology.map, source, target)
        self.mapped = union(self.map.in_target)  # The target's bases.
        self.others = _Table(homology.others, source, target, self.mapped)

    def room(self, strand: Strand, position: int, is_onward: bool) -> Span:
        """The target's text from a position of a strand up to the map's next base, either way."""
        first, last = self.map.target.genome.span(strand.record)
        at, borders = first + abs(position), self.mapped.ravel()
        if is_onward != strand.reverse:
            count = int(borders.searchsorted(at, "right"))
            return at, at if count % 2 else int(borders[count : count + 1].min(initial=last))
        count = int(borders.searchsorted(at, "left"))
        return at if count % 2 else int(borders[max(count - 1, 0) : count].max(initial=first)), at


def _link(before: Piece, after: Piece, exons: Sequence[Span]) -> float:
    """What a chain gains by going on with a piece. Only like pieces link across a long gap."""
    (s0, s1), (t0, t1) = after.source, after.target
    in_source, in_target = s0 - before.source[1], t0 - before.target[1]
    shift, cut = abs(in_target - in_source), max(0, -in_source, -in_target)
    most = _LONGEST_INSERTION if before.is_mapped == after.is_mapped else LONG_INDEL
    if cut >= min(s1 - s0, t1 - t0) or shift > most + max(in_source, 0):
        return -math.inf
    return shared(exons, s0 + cut, s1) - _SHIFT_COST * math.log2(1 + shift)


def _onward(seed: Piece, pieces: Sequence[Piece], exons: Sequence[Span]) -> list[Piece]:
    """The best chain that begins with the seed, without that."""
    chain = [seed, *sorted((p for p in pieces if p.source[1] > seed.source[1]), key=_order)]
    scores, links = [0.0], [0]
    for after in chain[1:]:
        totals = [s + _link(before, after, exons) for s, before in zip(scores, chain, strict=False)]
        scores.append(max(totals))
        links.append(totals.index(scores[-1]))
    path, at = [], scores.index(max(scores))
    while at:
        path.append(chain[at])
        at = links[at]
    return path[::-1]


def _order(piece: Piece) -> tuple[int, int, Span]:
    return piece.source[1], not piece.is_mapped, piece.target


def beside(seed: Piece, piece: Piece) -> Piece:
    """A piece of the seed's strand, on the turn of a circle that is nearest to the seed."""
    if not seed.strand.circular:
        return piece
    apart = seed.target[0] - seed.source[0] - (piece.target[0] - piece.source[0])
    return piece.shifted(0, round(apart / seed.strand.length) * seed.strand.length)


def _chain_through(seed: Piece, pieces: Sequence[Piece], exons: Sequence[Span]) -> Placement:
    """The best chain that has this piece."""
    near = [beside(seed, p) for p in pieces if p is not seed and p.strand is seed.strand]
    if not near:
        return Placement(seed.strand, seed.blocks)
    turned = [(-end, -start) for start, end in exons]
    before = _onward(seed.mirrored(), [piece.mirrored() for piece in near], turned)
    blocks: list[Block] = []
    for piece in (seed.mirrored(), *before):
        for block in piece.blocks:
            append(blocks, block)
    blocks = mirrored(blocks)
    for piece in _onward(seed, near, exons):
        for block in piece.blocks:
            append(blocks, block)
    return Placement(seed.strand, blocks)


def chains_of(pieces: Sequence[Piece], exons: Sequence[Span]) -> Iterator[tuple[bool, Placement]]:
    """Chains that share no piece, and whether each has its heaviest on the map. Those go first."""
    if len(pieces) == 1:
        yield pieces[0].is_mapped, Placement(pieces[0].strand, pieces[0].blocks)
        return
    weighed = [(shared(exons, *piece.source), piece) for piece in pieces]
    weighed.sort(key=lambda each: (not each[1].is_mapped, -each[0]))
    left = [piece for weight, piece in weighed if weight]
    while left:
        seed, chain = left[0], _chain_through(left[0], left, exons)
        yield seed.is_mapped, chain
        low, high = chain.blocks[0][1], chain.blocks[-1][1] + chain.blocks[-1][2]
        left = [
            piece
            for piece in left[1:]
            if piece.strand is not seed.strand
            or not low <= sum(beside(seed, piece).target) // 2 < high
        ]
