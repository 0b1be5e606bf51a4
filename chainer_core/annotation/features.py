"""An annotation, as the lines of a GFF3 file, whichever format it came in."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from chainer_core.runtime.arrays import Array


class Feature(NamedTuple):
    """One line. Across a circle's origin, `end` is past the record's length."""

    seq: str
    source: str
    type: str
    start: int
    end: int
    score: str
    strand: str  # One of + - . ?
    phase: int  # Of a CDS: the bases before its first whole codon.
    attributes: str  # As GFF3 spells them, and so are the two that follow.
    id: str = ""
    parents: str = ""  # Parted by commas.

    def get(self, key: str) -> str:
        """An attribute's value, or nothing."""
        return f";{self.attributes}".partition(f";{key}=")[2].partition(";")[0]

    def at(self, seq: str, start: int, end: int, turned: bool) -> "Feature":
        """The same feature in another place, and if `turned` on the other strand."""
        strand = _OPPOSITE[self.strand] if turned else self.strand
        return Feature(seq, self.source, self.type, start, end, self.score, strand, *self[7:])

    def with_codons_at(self, moved: Callable[[int, int], tuple[int, int, bool]]) -> "Feature":
        """With the places in its attributes moved to a start, an end, and whether reverse."""

        def replaced(found: re.Match[str]) -> str:
            start, end, reverse = moved(int(found[2]) - 1, int(found[3]))
            return f"complement({start + 1}..{end})" if reverse else f"{start + 1}..{end}"

        if "(pos:" not in self.attributes:
            return self
        return self._replace(attributes=_CODON_PLACE.sub(replaced, self.attributes))


_OPPOSITE = {"+": "-", "-": "+", ".": ".", "?": "?"}
# As in `transl_except=(pos:10..12%2Caa:Sec)`, and in `anticodon`.
_CODON_PLACE = re.compile(r"(?<=\(pos:)(complement\()?(\d{1,18})\.\.(\d{1,18})(?(1)\))")
_NUMBERS = ("start", "end", "phase")


def with_attributes(attributes: str, **values: str) -> str:
    """The attributes with these set anew. One whose value is empty is removed."""
    if any(f"{key}=" in attributes for key in values):
        pattern = rf"(?:^|;)(?:{'|'.join(values)})=[^;]*"
        attributes = re.sub(pattern, "", attributes).lstrip(";")
    added = [f"{key}={value}" for key, value in values.items() if value]
    return ";".join([attributes, *added] if attributes else added)


@dataclass(frozen=True, eq=False)
class Annotation:
    """Features as columns, which is how they are stored. Each parent that one names is there."""

    numbers: Array  # (3, n) int64
    texts: tuple[tuple[str, ...], ...]

    @classmethod
    def of(cls, features: Sequence[Feature]) -> "Annotation":
        columns = dict(zip(Feature._fields, zip(*features, strict=True), strict=False))
        numbers = np.array([columns.pop(name, ()) for name in _NUMBERS], np.int64)
        return cls(numbers, tuple(columns.values()))

    def features(self) -> list[Feature]:
        numbers, texts = iter(self.numbers.tolist()), iter(self.texts)
        columns = [next(numbers if name in _NUMBERS else texts, ()) for name in Feature._fields]
        return list(map(Feature._make, zip(*columns, strict=True)))
