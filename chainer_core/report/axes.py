"""A genome as a plot's axis: its records end to end, in an order that makes the plot readable."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Records
from chainer_core.report import style
from chainer_core.runtime.arrays import Array, offsets_of

# A reference of more records is taken for a draft, whose file order means nothing.
_MOST_CHROMOSOMES = 40
# A shorter match at a contig's end may be the repeat at which the assembler stopped, so contigs are
# also joined past such matches.
_SIZEABLE = 2000


@dataclass(frozen=True, eq=False)
class Axis:
    name: str
    record_names: tuple[str, ...]
    lengths: Array  # (records,) int64
    order: Array  # (records,) the records from left to right
    flipped: Array  # (records,) bool: drawn as its reverse complement

    @cached_property
    def borders(self) -> Array:
        """Where the records begin, from left to right, and where the last ends."""
        return offsets_of(self.lengths[self.order])

    @cached_property
    def lefts(self) -> Array:
        """Each record's left border."""
        return self.borders[np.argsort(self.order)]

    @cached_property
    def unordered(self) -> Array:
        """Where each record would begin in the file's order."""
        return offsets_of(self.lengths)

    @cached_property
    def labels(self) -> Sequence[str]:
        """A short name for each record."""
        return style.labels_for(self.record_names)

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: record for record, name in enumerate(self.record_names)}

    @property
    def size(self) -> int:
        return int(self.borders[-1])

    @property
    def title(self) -> str:
        """The name, and how the records differ from their file."""
        done = ["reordered"] * bool(np.any(np.diff(self.order) < 0))
        done += ["flipped"] * bool(self.flipped.any())
        return f"{self.name} (records {' and '.join(done)})" if done else self.name

    def place(self, records: Array, coordinates: Array) -> Array:
        """Where coordinates of records lie on the axis."""
        mirrored = self.lengths[records] - coordinates
        return self.lefts[records] + np.where(self.flipped[records], mirrored, coordinates)

    def spans(self, record: int, start: int, end: int) -> list[tuple[int, int]]:
        """The left and right of a segment, which has two parts if it crosses a circle's origin."""
        left, size = int(self.lefts[record]), int(self.lengths[record])
        parts = [(start, end)] if end <= size else [(start, size), (0, end - size)]
        if self.flipped[record]:
            parts = [(size - last, size - first) for first, last in parts]
        return [(left + first, left + last) for first, last in parts]

    def ends_of(self, fragments: Fragments, column: int) -> Array:
        """(n, 2): the places of each fragment's first and last base, as the reference reads."""
        ends = np.column_stack([fragments.starts[:, column], fragments.ends[:, column]])
        ends = np.where(fragments.reverse[:, column, None], ends[:, ::-1], ends)
        return self.place(fragments.records[:, column, None], ends)

    def for_page(self) -> dict[str, Any]:
        """For GenomeAxis in web/axes.js."""
        names, labels = (
            [each[record] for record in self.order.tolist()]
            for each in (self.record_names, self.labels)
        )
        return {
            "name": self.name,
            "title": self.title,
            "records": names,
            "labels": None if labels == names else labels,
            "borders": self.borders,
            "flipped": self.flipped[self.order].astype(np.uint8),
        }


def axis_of(genome: Records, order: Array | None = None, flipped: Array | None = None) -> Axis:
    """By default, the records as the file has them."""
    count = len(genome.lengths)
    order = np.arange(count) if order is None else order
    flipped = np.zeros(count, bool) if flipped is None else flipped
    return Axis(genome.name, genome.record_names, genome.lengths, order, flipped)


def following(reference: Axis, genome: Records, matches: Fragments) -> Axis:
    """Each record where its median matched base lies, on the strand of most of its matches.

    Records without a match come last. A genome of one record keeps its coordinates.
    """
    count = len(genome.lengths)
    if count == 1 or not len(matches):
        return axis_of(genome)
    records, sizes = matches.records[:, 1], matches.ends[:, 1] - matches.starts[:, 1]
    against = matches.reverse[:, 1] != reference.flipped[matches.records[:, 0]]
    flipped = np.bincount(records, np.where(against, sizes, -sizes), count) > 0
    middles = reference.ends_of(matches, 0).mean(axis=1)
    rows = np.lexsort((middles, records))
    totals = np.bincount(records, sizes, count)
    medians = np.searchsorted(np.cumsum(sizes[rows]), np.cumsum(totals) - totals / 2)
    places = np.where(totals > 0, middles[rows[medians]], np.inf)
    return axis_of(genome, np.argsort(places, kind="stable"), flipped)


def _bridges(matches: Fragments, least: int) -> Array:
    """(n, 3): two reference ends that face each other in a query record, and the bases that say so.

    Record r has the ends 2r and 2r + 1. An end lies where its outermost match of `least` bases
    does, or the record's longest.
    """
    records, sizes = matches.records[:, 0], matches.ends[:, 0] - matches.starts[:, 0]
    longest = np.zeros(records.max(initial=0) + 1, np.int64)
    np.maximum.at(longest, records, sizes)
    rows = np.lexsort((matches.starts[:, 0], records))
    rows = rows[sizes[rows] >= np.minimum(longest[records[rows]], least)]
    firsts = np.flatnonzero(np.diff(records[rows], prepend=-1))
    lasts = np.flatnonzero(np.diff(records[rows], append=-1))
    rows, sides = rows[np.r_[firsts, lasts]], np.repeat([0, 1], len(firsts))
    onward = matches.reverse[rows, 1] != sides
    middles = matches.starts[rows, 1] + matches.ends[rows, 1]
    order = np.lexsort((onward, middles, matches.records[rows, 1]))
    rows, ends, onward = rows[order], (2 * records[rows] + sides)[order], onward[order]
    facing = onward[:-1] & ~onward[1:] & (np.diff(matches.records[rows, 1]) == 0)
    support = np.minimum(sizes[rows[:-1]], sizes[rows[1:]])
    return np.column_stack([ends[:-1], ends[1:], support])[facing]


def _strung(genome: Records, pairs: Sequence[Fragments]) -> Axis:
    """A draft's contigs, strung together where other drafts join them; the longest string first.

    The best supported joins come first, and none may close a circle.
    """
    bridges = np.concatenate([_bridges(each, least) for each in pairs for least in (_SIZEABLE, 0)])
    partner: dict[int, int] = {}
    far_end = {end: end ^ 1 for end in range(2 * len(genome.lengths))}  # For each free end.
    for first, second, _ in bridges[np.argsort(-bridges[:, 2], kind="stable")].tolist():
        if second in far_end and far_end.get(first, second) != second:
            partner[first], partner[second] = second, first
            left, right = far_end.pop(first), far_end.pop(second)
            far_end[left], far_end[right] = right, left
    strings = [[end] for end, other in far_end.items() if end < other]
    for string in strings:
        while string[-1] ^ 1 in partner:
            string.append(partner[string[-1] ^ 1])
    lengths = genome.lengths.tolist()
    strings.sort(key=lambda string: -sum(lengths[end // 2] for end in string))
    order, sides = np.divmod([end for string in strings for end in string], 2)
    return axis_of(genome, order, sides[np.argsort(order)] == 1)


def leading(reference: Records, others: Sequence[Records], pairs: Sequence[Fragments]) -> Axis:
    """The reference's axis. A draft follows the first finished genome, if there is one."""
    if len(reference.lengths) <= _MOST_CHROMOSOMES:
        return axis_of(reference)
    for genome, each in zip(others, pairs, strict=True):
        if len(genome.lengths) <= _MOST_CHROMOSOMES and len(each):
            columns = (column[:, ::-1] for column in (each.records, each.starts, each.ends))
            records, starts, ends = columns
            swapped = Fragments(records, starts, ends, each.reverse, each.weights)
            return following(axis_of(genome), reference, swapped)
    return _strung(reference, pairs)
