"""Moving a draft's features to the scaffolds that hold its contigs."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from chainer_core.annotation.features import Feature


class Component(NamedTuple):
    """A stretch of a contig, which begins at `offset` of a scaffold."""

    contig: str
    start: int
    end: int
    scaffold: str
    offset: int
    reverse: bool

    def moved(self, start: int, end: int) -> tuple[int, int]:
        first = self.offset + (self.end - end if self.reverse else start - self.start)
        return first, first + end - start


def on_scaffolds(
    families: Iterable[Sequence[Feature]], components: Iterable[Component]
) -> tuple[list[list[Feature]], list[Feature]]:
    """The families that move whole, and the first line of each other: one that a cut parts."""
    by_contig = defaultdict(list)
    for component in components:
        by_contig[component.contig].append(component)
    moved, left = [], []
    for family in families:
        homes = [
            [c for c in by_contig[line.seq] if c.start <= line.start and line.end <= c.end]
            for line in family
        ]
        if all(homes):
            moved.append([_moved(line, own[0]) for line, own in zip(family, homes, strict=True)])
        else:
            left.append(family[0])
    return moved, left


def _moved(line: Feature, home: Component) -> Feature:
    line = line.at(home.scaffold, *home.moved(line.start, line.end), home.reverse)
    return line.with_codons_at(lambda *span: (*home.moved(*span), line.strand == "-"))
