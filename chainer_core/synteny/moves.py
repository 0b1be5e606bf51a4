"""Explaining the order of two genomes' blocks by inversions and moves.

An event that shares no breakpoint with another is a short cycle of the breakpoint graph, however
it nests or overlaps, and is named at once. What is left is explained one block at a time, the
cheapest first, and each step may set further cycles free.
"""

import heapq
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from chainer_core.aligner.ruler import QUERY
from chainer_core.fragments.adjacency import FREE
from chainer_core.fragments.fragments import ABSENT, Fragments
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array
from chainer_core.synteny.breakpoint_graph import BOTH, GONE, Graph, Span
from chainer_core.synteny.events import Doubt, Events, Kind, events_of

# An event costs its length times this, by how many of the two places that it touches it leaves
# as breakpoints. So a small block that is in order is not blamed for its neighbours' disorder.
_PENALTY = (1, 8, 64)
# An inversion so many times longer than both its flanks is rather a record whose tips changed ends.
_TIPS = 4


class Explanation(NamedTuple):
    events: Events
    rotated: int  # Linear records that differ from the reference's by their origin.
    joins: int  # Places where the query runs from one linear record's end into another's.


class _Explainer:
    def __init__(self, graph: Graph, trimmed: Array, in_gap: Array, fusions: bool | None) -> None:
        self.graph, self.trimmed, self.in_gap = graph, trimmed, in_gap
        self.fusions = _ends_agree(graph) if fusions is None else fusions
        at_end = (np.array([side.neighbour for side in graph.sides]) == FREE).any(axis=0)
        self.doubts = np.where(in_gap.any(axis=0), Doubt.n_run, at_end * Doubt.contig_end).tolist()
        self.rows: list[tuple[int, ...]] = []
        self.queue: list[tuple[int, int]] = []  # Cost and extremity; the cost may be out of date.
        self.rotated = self.joins = 0

    def run(self) -> None:
        graph = self.graph
        for x in range(len(graph.other_end)):
            self._name_join(x)
        graph.changed += range(len(graph.other_end))
        self._settle()
        while self.queue:
            cost, x = heapq.heappop(self.queue)
            if graph.other_end[x] == GONE or self._is_alone(x):
                continue
            now, undo = self._cheapest(x)
            if now > cost:
                heapq.heappush(self.queue, (now, x))
            else:
                undo(x, graph.other_end[x])
                self._settle()

    def _settle(self) -> None:
        """Fuse what agrees and undo the short cycles, until neither applies. Queue the rest."""
        graph = self.graph
        unsettled: list[int] = []
        touched = set()
        while graph.changed or unsettled:
            fusing = bool(graph.changed)
            x = (graph.changed or unsettled).pop()
            if graph.other_end[x] == GONE:
                continue
            if fusing:
                if not self._fuse(x):
                    unsettled.append(x)
                continue
            touched.add(x)
            if len(cycle := graph.short_cycle(x)) == 4:
                self._undo_two_breaks(cycle)
            elif cycle:
                self._undo_three_breaks(cycle)
        for x in touched:
            if graph.other_end[x] != GONE and not self._is_alone(x):
                heapq.heappush(self.queue, (self._cheapest(x)[0], x))

    def _fuse(self, x: int) -> bool:
        for genome, side in enumerate(self.graph.sides):
            if (y := side.neighbour[x]) != FREE and self.graph.agrees(genome, x, y):
                self.graph.fuse(x, y)
                return True
        return False

    def _is_alone(self, x: int) -> bool:
        y = self.graph.other_end[x]
        return all(side.neighbour[x] == side.neighbour[y] == FREE for side in self.graph.sides)

    def _note(
        self,
        kind: Kind,
        ends: tuple[int, ...],
        spans: Sequence[Span],
        partner: int = ABSENT,
        exchange: int = 0,
    ) -> None:
        """`ends` are the segment's extremities that are breakpoints."""
        reverse = self.graph.reference.opens[ends[0]] != self.graph.query.opens[ends[0]]
        partner = partner if kind >= Kind.translocation else ABSENT
        doubt = max(self.doubts[x] for x in ends)
        self.rows.append((kind, reverse, *spans[0], *spans[1], exchange, partner, doubt))

    def _note_inversion(self, x: int, y: int, length: int) -> None:
        """Between inverted repeats both strands align; the inversion is what lies inside."""
        spans, flanks = self.graph.spans(x, y, length), self.graph.reference.neighbour
        repeat = min(0 if flanks[z] == FREE else self.trimmed[flanks[z]] for z in (x, y))
        if 2 * repeat >= min(span.length for span in spans):
            repeat = 0
        inside = []
        for side, (record, start, end) in zip(self.graph.sides, spans, strict=True):
            start %= side.lengths[record]
            shift = (start + repeat) % side.lengths[record] - start
            inside.append(Span(record, start + shift, end + shift - 2 * repeat))
        self._note(Kind.inversion, (x, y), inside)

    def _note_move(self, x: int, y: int, spans: tuple[Span, Span]) -> None:
        """It stayed within its record if a neighbour, in either genome, is of that record too."""
        within = inverted = False
        for side, other in (self.graph.sides, self.graph.sides[::-1]):
            for end in (x, y):
                if (beyond := side.neighbour[end]) not in (FREE, x, y):
                    within |= other.record[end] == other.record[beyond]
                    inverted = other.opens[end] == other.opens[beyond]
        kind = Kind.transposition if within else Kind.translocation
        reference, query = self.graph.sides
        beside = [
            reference.record[z] for z in (query.neighbour[x], query.neighbour[y]) if z != FREE
        ]
        self._note(Kind(kind + inverted), (x, y), spans, min(beside, default=ABSENT))

    def _note_arm(self, kind: Kind, x: int, y: int, exchange: int = 0) -> None:
        """The query joins x to y, and all that lies beyond x has moved."""
        reference, query = self.graph.sides
        inverted = reference.opens[x] == reference.opens[y]
        spans = reference.arm(x), query.arm(x)
        self._note(Kind(kind + inverted), (x,), spans, reference.record[y], exchange)

    def _name_join(self, x: int) -> None:
        """Where the query joins two record ends, the reference is mostly just in pieces."""
        reference, query = self.graph.sides
        y = query.neighbour[x]
        if y < x or reference.neighbour[x] != FREE or reference.neighbour[y] != FREE:
            return
        if reference.circular[reference.record[x]] and reference.record[x] == reference.record[y]:
            return
        x, y = sorted((x, y), key=lambda z: (query.arm(z).length, reference.arm(z).length))
        if reference.record[x] != reference.record[y]:
            self.joins += 1
            if self.fusions:
                self._note_arm(Kind.translocation, x, y)
        elif not query.circular[query.record[x]] and (opening := self._opening(x)) is not None:
            self.rotated += 1
            arm = query.arm(x)
            self._note(
                Kind.transposition, (x,), (reference.span(x, opening, arm.length, False), arm)
            )

    def _opening(self, x: int) -> int | None:
        """The end of x's arm in the query, if that record's two ends meet in the reference."""
        reference, query = self.graph.sides
        end = x ^ 1
        while query.neighbour[end] != FREE:
            end = query.neighbour[end] ^ 1
        beyond = reference.neighbour[end]
        meets = beyond != FREE and query.neighbour[beyond] == FREE
        return end if meets and query.record[beyond] == query.record[x] else None

    def _enclosed(self, x: int, y: int) -> int | None:
        """The length of a segment with these ends, in the first genome that has it whole.

        On a circle it is at most half, or the rest would be the simpler thing to move.
        """
        circular = self.graph.is_circular(x)
        for side in self.graph.sides:
            span, size = side.segment(x, y), side.lengths[side.record[x]]
            if span and (2 * span.length <= size if circular else span.end <= size):
                return span.length
        return None

    def _smallest(self, ends: list[tuple[int, int]]) -> tuple[int, int, int] | None:
        """The length and ends of the shortest of these segments."""
        found = ((self._enclosed(x, y), x, y) for x, y in ends)
        return min(((length, x, y) for length, x, y in found if length), default=None)

    def _arms(self, ends: tuple[int, int]) -> int:
        return max(sum(side.arm(x).length for x in ends) for side in self.graph.sides)

    def _undo_two_breaks(self, cycle: list[int]) -> None:
        """An inversion, or an exchange of arms: between two records, or a record's two tips."""
        graph, (a, b, c, d) = self.graph, cycle
        arms, kind = min((a, c), (b, d), key=self._arms), Kind.translocation
        if inversion := self._smallest([(a, c), (b, d)]):
            length, x, y = inversion
            arms, kind = (b, d) if x == a else (a, c), Kind.transposition
            if self.graph.is_circular(x) or length <= _TIPS * self._arms(arms):
                self._note_inversion(x, y, length)
                graph.mend(cycle)
                return
        elif any(side.record[a] == side.record[c] for side in graph.sides):
            return
        exchange = len(self.rows) + 1
        for x in arms:
            self._note_arm(kind, x, graph.query.neighbour[x], exchange)
        graph.mend(cycle)

    def _undo_three_breaks(self, cycle: list[int]) -> None:
        """A move, or the first of two inversions that share a breakpoint."""
        opposite = [(cycle[i], cycle[i + 3]) for i in range(3)]
        move = self._smallest([ends for ends in opposite if self.graph.is_in_one_piece(*ends)])
        inversion = self._smallest([(cycle[i - 2], cycle[i]) for i in range(6)])
        if inversion and (not move or inversion[0] * _PENALTY[1] < move[0]):
            length, x, y = inversion
            self._note_inversion(x, y, length)
            self.graph.flip(x, y)
        elif move:
            length, x, y = move
            self._note_move(x, y, self.graph.spans(x, y, length))
            self.graph.mend(cycle)

    def _cheapest(self, x: int) -> tuple[int, Callable[[int, int], None]]:
        """The cost of the simpler way to explain x's block, and that way."""
        graph, y = self.graph, self.graph.other_end[x]
        closed = sum(
            side.neighbour[x] == y or graph.agrees(g, side.neighbour[x], side.neighbour[y])
            for g, side in enumerate(graph.sides)
        )
        before, after = graph.query.neighbour[x], graph.query.neighbour[y]
        turned = [(z, end) for z, end in ((before, y), (after, x)) if z != FREE]
        if any(graph.reference.neighbour[end] == z for z, end in turned):
            mended = 2 - sum(not graph.agrees(QUERY, z, end) for z, end in turned)
            if mended >= closed:
                return graph.length[x] * _PENALTY[2 - mended], self._invert_block
        tip = graph.tip(x, y)
        length = graph.length[x] if tip is None else graph.row_spans(tip // 2)[0].length
        return length * _PENALTY[2 - closed], self._move_block

    def _invert_block(self, x: int, y: int) -> None:
        self._note_inversion(x, y, self.graph.length[x])
        self.graph.flip(x, y)

    def _move_block(self, x: int, y: int) -> None:
        graph = self.graph
        if not any(self._fills_gap(genome, x, y) for genome in BOTH):
            if (tip := graph.tip(x, y)) is not None:
                spans = graph.row_spans(tip // 2)
            elif graph.is_in_one_piece(x, y):
                spans = graph.spans(x, y, graph.length[x])
            else:
                spans = graph.core_spans(x)
            self._note_move(x, y, spans)
        graph.remove(x, y)

    def _fills_gap(self, genome: int, x: int, y: int) -> bool:
        """Whether a block is a record of its own, and nothing says that its place is closed."""
        own, other = self.graph.sides[genome].neighbour, self.graph.sides[1 - genome].neighbour
        if own[x] != FREE or own[y] != FREE:
            return False
        before, after = other[x], other[y]
        return FREE in (before, after) or own[before] != after or self.in_gap[genome, before]


def _ends_agree(graph: Graph) -> bool:
    """Whether the records look like whole chromosomes: all but a few end alike in both genomes."""
    free = np.array([side.neighbour for side in graph.sides]) == FREE
    shared, ends = int(free.all(axis=0).sum()), int(free.any(axis=0).sum())
    return ends - shared <= max(2, ends // 4)


def explain_order(
    blocks: Fragments,
    genomes: tuple[Genome, Genome],
    *,
    trimmed: Array,
    in_gap: Array,
    fusions: bool | None,
) -> Explanation:
    """The inversions, transpositions and translocations that put a pair's blocks in order.

    For each extremity, `trimmed` has the bases by which its alignment went on, and `in_gap`
    (2, extremities) whether it faces a run of N in each genome. `fusions` says whether a join of
    two reference records is an event; with None that is judged from the records' ends.
    """
    explainer = _Explainer(Graph(blocks, genomes), trimmed, in_gap, fusions)
    explainer.run()
    rows = np.array(explainer.rows, np.int64).reshape(-1, 11)
    reverse = np.column_stack([np.zeros(len(rows), bool), rows[:, 1] > 0])
    segments = Fragments(
        rows[:, 2:8:3].astype(np.int32),
        rows[:, 3:8:3],
        rows[:, 4:8:3],
        reverse,
        np.zeros(len(rows)),
    )
    unnamed = 0 if explainer.fusions else explainer.joins
    events = replace(
        events_of(segments, rows[:, 0]),
        exchanges=rows[:, 8],
        partners=rows[:, 9],
        doubts=rows[:, 10].astype(np.uint8),
    )
    return Explanation(events, explainer.rotated, unnamed)
