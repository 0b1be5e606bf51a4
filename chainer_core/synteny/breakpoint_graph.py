"""The breakpoint graph of two genomes' blocks, as it shrinks while events are undone.

Its nodes are the blocks' extremities, and its edges the adjacencies of each genome. Blocks that
come to follow one another in both genomes fuse into one, so every edge left is a breakpoint.
"""

from typing import NamedTuple

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.fragments.adjacency import FREE, extremities_in, neighbours_in
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome

BOTH = (REFERENCE, QUERY)
GONE = -1  # The other end of an extremity that no longer ends a block.
_STRETCH = 3  # Indels may make a segment so many times longer in one genome than in the other.


class Span(NamedTuple):
    record: int
    start: int
    end: int

    @property
    def length(self) -> int:
        return self.end - self.start


class Layout:
    """One genome's side of the graph: each list has an entry for each extremity.

    Every record has two free ends here, also a circular one: its origin is then like the end of
    a contig, which the other genome bridges.
    """

    def __init__(self, blocks: Fragments, column: int, genome: Genome) -> None:
        records, coordinates, opens = extremities_in(blocks, column)
        self.neighbour: list[int] = neighbours_in(blocks, column).tolist()
        self.record: list[int] = records.tolist()
        self.coordinate: list[int] = coordinates.tolist()
        self.opens: list[bool] = opens.tolist()
        self.lengths: list[int] = genome.lengths.tolist()
        self.circular: list[bool] = genome.circular.tolist()
        # For each record, where its first block starts and its last block ends.
        self.first, self.last = genome.lengths.copy(), np.zeros_like(genome.lengths)
        np.minimum.at(self.first, records, coordinates)
        np.maximum.at(self.last, records, coordinates)

    def join(self, x: int, y: int) -> None:
        if x != FREE:
            self.neighbour[x] = y
        if y != FREE:
            self.neighbour[y] = x

    def swap_places(self, x: int, y: int) -> None:
        self.record[x], self.record[y] = self.record[y], self.record[x]
        self.coordinate[x], self.coordinate[y] = self.coordinate[y], self.coordinate[x]
        self.opens[x], self.opens[y] = self.opens[y], self.opens[x]

    def arm(self, x: int) -> Span:
        """From an extremity through its block to the record's last block."""
        record, at = self.record[x], self.coordinate[x]
        if self.opens[x]:
            return Span(record, at, int(self.last[record]))
        return Span(record, int(self.first[record]), at)

    def segment(self, x: int, y: int) -> Span | None:
        """What two extremities enclose, if they face each other, even across the origin."""
        record = self.record[x]
        if record != self.record[y] or self.opens[x] == self.opens[y]:
            return None
        start, end = (self.coordinate[z] for z in ((x, y) if self.opens[x] else (y, x)))
        return Span(record, start, end if start < end else end + self.lengths[record])

    def span(self, x: int, y: int, length: int, circular: bool) -> Span:
        """The best interval for a segment of about this length, from x to y.

        Another event may have turned one end, and in a draft the ends may lie on two records.
        """
        if self.record[x] != self.record[y]:
            return max(self.arm(x), self.arm(y), key=lambda arm: arm.length)
        record, (start, end) = self.record[x], sorted((self.coordinate[x], self.coordinate[y]))
        spans = [Span(record, start, end), Span(record, end, start + self.lengths[record])]
        return min(spans[: 1 + circular], key=lambda span: abs(span.length - length))


class Graph:
    def __init__(self, blocks: Fragments, genomes: tuple[Genome, Genome]) -> None:
        self.sides = tuple(Layout(blocks, g, genomes[g]) for g in BOTH)
        self.reference, self.query = self.sides
        self.other_end: list[int] = (np.arange(2 * len(blocks)) ^ 1).tolist()
        lengths = blocks.ends[:, REFERENCE] - blocks.starts[:, REFERENCE]
        self.length: list[int] = np.repeat(lengths, 2).tolist()  # Of each extremity's block.
        self.blocks = blocks
        self.core = [x // 2 for x in range(2 * len(blocks))]  # The largest row fused into it.
        self.changed: list[int] = []  # Extremities whose surroundings need another look.

    def join(self, genome: int, x: int, y: int) -> None:
        self.sides[genome].join(x, y)
        self.changed += [z for z in (x, y) if z != FREE]

    def agrees(self, genome: int, x: int, y: int) -> bool:
        """Whether the other genome has the adjacency x y too, or only record ends against it."""
        other = self.sides[1 - genome].neighbour
        if x == FREE or y == FREE:
            return x == y or other[max(x, y)] == FREE
        return other[x] == y or other[x] == other[y] == FREE

    def fuse(self, x: int, y: int) -> None:
        """Make one block of two that meet at x and y. A block that meets itself is done with."""
        first, last = self.other_end[x], self.other_end[y]
        self.other_end[x] = self.other_end[y] = GONE
        if first != y:
            self.other_end[first], self.other_end[last] = last, first
            self.core[first] = self.core[last] = self.core[max(x, y, key=self.length.__getitem__)]
            self.length[first] = self.length[last] = self.length[x] + self.length[y]
            self.changed += (first, last)

    def is_circular(self, x: int) -> bool:
        """A molecule is circular if either genome says so."""
        return any(side.circular[side.record[x]] for side in self.sides)

    def spans(self, x: int, y: int, length: int) -> tuple[Span, Span]:
        """Where both genomes have the segment from x to y, or else the core of x's block."""
        spans = [side.span(x, y, length, self.is_circular(x)) for side in self.sides]
        return (spans[0], spans[1]) if all(s.length for s in spans) else self.core_spans(x)

    def is_in_one_piece(self, x: int, y: int) -> bool:
        """Whether x and y enclose about as much in each genome that has both on one record."""
        spans = [side.segment(x, y) for side in self.sides if side.record[x] == side.record[y]]
        lengths = [span.length if span else 0 for span in spans]
        return max(lengths, default=0) <= _STRETCH * min(lengths, default=0)

    def row_spans(self, row: int) -> tuple[Span, Span]:
        """Where a block lay before anything fused."""
        columns = self.blocks.records, self.blocks.starts, self.blocks.ends
        reference, query = zip(*(column[row].tolist() for column in columns), strict=True)
        return Span(*reference), Span(*query)

    def core_spans(self, x: int) -> tuple[Span, Span]:
        """Where the largest part of x's block lay."""
        return self.row_spans(self.core[x])

    def tip(self, x: int, y: int) -> int | None:
        """The only end by which a block is attached, if it was fused across the end of a record.

        Such a fusion is a guess. If that end is a breakpoint, what lies there is to blame, and
        not the whole record behind it.
        """
        attached = [z for z in (x, y) if any(side.neighbour[z] != FREE for side in self.sides)]
        is_split = any(side.record[x] != side.record[y] for side in self.sides)
        return attached[0] if is_split and len(attached) == 1 else None

    def flip(self, x: int, y: int) -> None:
        """Invert the query's segment from x to y."""
        before, after = self.query.neighbour[x], self.query.neighbour[y]
        self.join(QUERY, before, y)
        self.join(QUERY, x, after)
        self.query.swap_places(x, y)

    def remove(self, x: int, y: int) -> None:
        """Take a block out of both genomes, and close its places."""
        self.other_end[x] = self.other_end[y] = GONE
        for genome, side in enumerate(self.sides):
            if side.neighbour[x] != y:
                self.join(genome, side.neighbour[x], side.neighbour[y])

    def short_cycle(self, x: int) -> list[int]:
        """The cycle through x, if it has two or three breakpoints in each genome.

        It begins with x and its neighbour in the reference.
        """
        cycle = [x]
        for step in range(6):
            following = self.sides[step % 2].neighbour[cycle[-1]]
            if following == FREE:
                break
            if following == x:
                return cycle
            cycle.append(following)
        return []

    def mend(self, cycle: list[int]) -> None:
        """Give the query the reference's adjacencies along a cycle."""
        for x, y in zip(cycle[::2], cycle[1::2], strict=True):
            self.join(QUERY, x, y)
