"""Reading a record along either strand.

A *position* on the forward strand is the coordinate, and on the reverse strand its negative. So
positions rise from a gene's 5' end to its 3' end, and the code has no case for the strand.
"""

from collections.abc import Container, Iterable
from typing import NamedTuple, TypeAlias

from chainer_core.genome.alphabet import UNKNOWN
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array

Span: TypeAlias = tuple[int, int]  # Positions, half-open.

_COMPLEMENT = bytes.maketrans(b"\0\1\2\3", b"\3\2\1\0")
_UNKNOWN = bytes([UNKNOWN])


def reverse_complement(codes: bytes) -> bytes:
    return codes.translate(_COMPLEMENT)[::-1]


class Strand(NamedTuple):
    name: str
    record: int
    reverse: bool
    length: int
    circular: bool
    codes: Array  # Of the record's forward strand.
    genome: Genome

    def turned(self, start: int, end: int) -> Span:
        """Coordinates as positions, and positions as coordinates."""
        return (-end, -start) if self.reverse else (start, end)

    @property
    def limits(self) -> Span:
        """The positions that have a base. A circle goes on for a turn on either side."""
        more = self.length * self.circular
        return self.turned(-more, self.length + more)

    def bases(self, start: int, end: int) -> bytes:
        """The codes between two positions. They are unknown past a linear record's ends."""
        low, high = (-end, -start) if self.reverse else (start, end)
        if 0 <= low <= high <= self.length:
            text = self.codes[low:high].tobytes()
        elif self.circular:
            text = self.codes.take(range(low, high), mode="wrap").tobytes()
        else:
            text = (
                _UNKNOWN * (min(high, 0) - low) + self.codes[max(low, 0) : max(high, 0)].tobytes()
            )
            text = text.ljust(high - low, _UNKNOWN)
        return reverse_complement(text) if self.reverse else text

    def letter(self, position: int) -> bytes:
        """As the file has it, which may be an IUPAC code."""
        at = self.turned(position, position + 1)[0] % self.length
        return self.genome.letters(self.record, at, at + 1, reverse=self.reverse)

    def spliced(self, spans: Iterable[Span]) -> bytes:
        return b"".join([self.bases(start, end) for start, end in spans])


class Strands:
    """A genome's strands, by record."""

    def __init__(self, genome: Genome, circles: Container[str] = ()) -> None:
        self.genome, self._circles = genome, circles
        self.records = {name: record for record, name in enumerate(genome.record_names)}
        self._known: dict[tuple[int, bool], Strand] = {}

    def __call__(self, record: int, reverse: bool) -> Strand:
        if (strand := self._known.get((record, reverse))) is None:
            genome, (start, end) = self.genome, self.genome.span(record)
            name = genome.record_names[record]
            circular = bool(genome.circular[record]) or name in self._circles
            strand = Strand(
                name, record, reverse, end - start, circular, genome.codes[start:end], genome
            )
            self._known[record, reverse] = strand
        return strand

    def named(self, seq: str, sign: str) -> Strand:
        return self(self.records[seq], sign == "-")


def merged(spans: Iterable[Span]) -> list[Span]:
    """The union of a gene's few spans, for which arrays would take a hundred times as long."""
    union: list[Span] = []
    for start, end in sorted(spans):
        if union and start <= union[-1][1]:
            union[-1] = union[-1][0], max(end, union[-1][1])
        else:
            union.append((start, end))
    return union


def shared(spans: Iterable[Span], start: int, end: int) -> int:
    """How many of the spans' bases lie between two positions."""
    return sum([min(b, end) - max(a, start) for a, b in spans if a < end and start < b])


def size_of(spans: Iterable[Span]) -> int:
    return sum([end - start for start, end in spans])
