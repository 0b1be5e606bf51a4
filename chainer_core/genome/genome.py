"""A genome: named records, encoded into one text.

The text is PADDING separators, the records with one separator between neighbours, and PADDING
more. A *text position* indexes it, and is what kernels use. A *coordinate* counts from the start
of a record, and is what results hold. Both are 0-based and half-open.
"""

import hashlib
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from chainer_core.errors import InputError
from chainer_core.genome import alphabet
from chainer_core.genome.alphabet import PADDING, RECORD_START, SEPARATOR, UNKNOWN
from chainer_core.runtime.arrays import Array, concatenated_ranges, offsets_of
from chainer_core.runtime.spilling import spilled, spilled_copy

_SLICE = 1 << 20  # Bases handled at once, so that temporary arrays stay in the cache.
_UPPER_CASE = 0xDF  # The bits of a letter that its case does not change.


def reverse_complement(codes: Array) -> Array:
    """The other strand of a text: [s, e) lies there at [len - e, len - s)."""
    reverse = spilled(len(codes), np.uint8)
    for start in range(0, len(reverse), _SLICE):
        bounds = reverse[start : start + _SLICE]
        bounds[:] = codes[::-1][start : start + _SLICE]
        bounds ^= (bounds < UNKNOWN).view(np.uint8) * np.uint8(3)
    return reverse


@dataclass(frozen=True, eq=False)
class Records:
    """A genome without its bases: enough to name and place anything in it."""

    name: str
    record_names: tuple[str, ...]
    lengths: Array  # (records,) int64
    circular: Array  # (records,) bool

    @cached_property
    def offsets(self) -> Array:
        """The text position of each record's first base."""
        return PADDING + offsets_of(self.lengths + 1)[:-1]

    @cached_property
    def size(self) -> int:
        """The length of all records together."""
        return int(self.lengths.sum())

    def locate(self, positions: Array) -> tuple[Array, Array]:
        """The record and the coordinate of each text position."""
        records = (np.searchsorted(self.offsets, positions, side="right") - 1).astype(np.int32)
        return records, positions - self.offsets[records]

    def span(self, record: int, start: int = 0, end: int | None = None) -> tuple[int, int]:
        """The text positions of two coordinates, which must lie in the record."""
        if not 0 <= record < len(self.lengths):
            raise InputError(f"{self.name} has records 0 to {len(self.lengths) - 1}, not {record}.")
        offset, length = int(self.offsets[record]), int(self.lengths[record])
        end = length if end is None else end
        if not 0 <= start <= end <= length:
            raise InputError(
                f"{start}..{end} is not within {self.record_names[record]}, of {length:,} bases."
            )
        return offset + start, offset + end


@dataclass(frozen=True, eq=False)
class Genome(Records):
    codes: Array  # uint8: the text
    lower_case: Array  # (runs, 2) int64: text intervals that the file had in lower case
    ambiguous: Array  # (n, 2) int64: text position and letter of each IUPAC code other than N

    @classmethod
    def from_records(
        cls, name: str, records: Iterable[tuple[str, bytes]], circular: bool = False
    ) -> "Genome":
        """Encode records, each a name and its letters, which the caller has checked."""
        records = list(records)
        text = RECORD_START.join([b"", *(letters for _, letters in records)])
        return cls.from_letters(name, [record_name for record_name, _ in records], text, circular)

    @classmethod
    def from_letters(
        cls,
        name: str,
        record_names: Sequence[str],
        text: bytes | bytearray,
        circular: bool | Sequence[bool] = False,
    ) -> "Genome":
        """Encode checked letters that have RECORD_START before each record."""
        end = PADDING + max(len(text) - 1, 0)
        codes = spilled(end + PADDING, np.uint8)
        none = np.empty(0, np.int64)
        starts, case_changes, ambiguous, is_lower = [none], [none], [none.reshape(0, 2)], False
        for first in range(0, len(text), _SLICE):
            bounds, at = text[first : first + _SLICE], first + PADDING - 1
            letters, encoded = np.frombuffer(bounds, np.uint8), codes[at : at + len(bounds)]
            encoded[:] = np.frombuffer(bounds.translate(alphabet.ENCODE), np.uint8)
            if is_lower or letters.max() >= ord("a"):
                lower = letters >= ord("a")
                case_changes.append(at + np.flatnonzero(np.diff(lower, prepend=is_lower)))
                is_lower = lower[-1]
            if encoded.max() == UNKNOWN:
                odd = np.flatnonzero((encoded == UNKNOWN) & (letters & _UPPER_CASE != ord("N")))
                is_start = letters[odd] == ord(RECORD_START)
                starts.append(at + odd[is_start])
                odd = odd[~is_start]
                ambiguous.append(np.stack([at + odd, letters[odd] & _UPPER_CASE], axis=1))
        separators = np.concatenate(starts)
        codes[:PADDING] = codes[end:] = codes[separators] = SEPARATOR
        return cls(
            name,
            tuple(record_names),
            np.diff(separators, append=end) - 1,
            np.full(len(record_names), circular, bool),
            codes,
            np.concatenate([*case_changes, [end] if is_lower else none]).reshape(-1, 2),
            np.concatenate(ambiguous),
        )

    @classmethod
    def from_codes(cls, name: str, records: Sequence[Array]) -> "Genome":
        """Stretches of other texts, as linear records without names."""
        edge, none = np.full(PADDING, SEPARATOR, np.uint8), np.empty((0, 2), np.int64)
        parts = (part for record in records for part in (record, edge[:1]))
        codes, lengths = np.concatenate([edge, *parts, edge[1:]]), np.array([*map(len, records)])
        return cls(name, ("",) * len(records), lengths, lengths < 0, codes, none, none)

    @cached_property
    def composition(self) -> Array:
        """How many A, C, G and T there are."""
        counts = np.zeros(4, np.int64)
        for start in range(0, len(self.codes), _SLICE):
            bounds = self.codes[start : start + _SLICE]
            counts += [np.count_nonzero(bounds == base) for base in range(4)]
        return counts

    @cached_property
    def digest(self) -> str:
        """Identifies the text, and so an index of it."""
        return hashlib.sha256(self.codes.data).hexdigest()

    def strand(self, reverse: bool) -> Array:
        """The text, or its reverse complement, which is made anew so that no stage keeps it."""
        return reverse_complement(self.codes) if reverse else self.codes

    def masked(self, mask: bool = True) -> "Genome":
        """The same genome with its lower-case bases unknown, so that they seed no match."""
        return self._masked if mask and len(self.lower_case) else self

    @cached_property
    def _masked(self) -> "Genome":
        codes = spilled_copy(self.codes, np.uint8)
        for start in range(0, len(codes), _SLICE):
            codes[self._lower_within(start, start + _SLICE)] = UNKNOWN
        return replace(self, codes=codes)

    def _lower_within(self, first: int, last: int) -> Array:
        """The text positions in an interval that the file had in lower case."""
        low = bisect_left(self.lower_case[:, 1], first)
        high = bisect_left(self.lower_case[:, 0], last)
        return concatenated_ranges(*np.clip(self.lower_case[low:high], first, last).T)

    def letters(
        self,
        record: int,
        start: int = 0,
        end: int | None = None,
        *,
        reverse: bool = False,
        keep_case: bool = False,
    ) -> bytes:
        """The letters between two coordinates of a record, IUPAC codes included."""
        first, last = self.span(record, start, end)
        text = bytearray(self.codes[first:last].data).translate(alphabet.DECODE)
        letters = np.frombuffer(text, np.uint8)
        if len(self.ambiguous):
            inside = self.ambiguous[slice(*np.searchsorted(self.ambiguous[:, 0], (first, last)))]
            letters[inside[:, 0] - first] = inside[:, 1]
        if keep_case and len(self.lower_case):
            letters[self._lower_within(first, last) - first] |= 0x20
        return bytes(text.translate(alphabet.COMPLEMENT_LETTERS)[::-1] if reverse else text)


def checked_genome(genome: object) -> Genome:
    """A user's genome. Kernels rely on its separators to stay within the text."""
    remedy = "Get one from load_genome or make_genome."
    if not isinstance(genome, Genome):
        raise InputError(f"A Genome is needed, not a {type(genome).__name__}. {remedy}")
    codes, lengths = genome.codes, genome.lengths
    is_whole = (
        codes.dtype == np.uint8
        and codes.flags.c_contiguous
        and lengths.shape == genome.circular.shape == (len(genome.record_names),)
        and lengths.min(initial=0) >= 0
        and codes.shape == (2 * PADDING + max(int((lengths + 1).sum()) - 1, 0),)
        and np.all(np.r_[codes[:PADDING], codes[genome.offsets - 1], codes[-PADDING:]] == SEPARATOR)
        and codes.max() == SEPARATOR
    )
    if not is_whole:
        raise InputError(f"The arrays of {genome.name} do not fit together. {remedy}")
    return genome
