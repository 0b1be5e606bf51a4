"""A coding sequence in the target: its lines there, and whether its reading frame is intact.

Most are settled by projecting their ends. Any other is aligned codon by codon, and read from that.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chainer_core.annotation.codon_alignment import (
    BASE,
    CODON,
    FRAMESHIFT,
    SHORTEST_INTRON,
    Path,
    align_codons,
)
from chainer_core.annotation.genes import Coding
from chainer_core.annotation.genetic_code import STOP, codons_of, first_codon
from chainer_core.annotation.placement import Block, Placement, append
from chainer_core.annotation.status import LONG_INSERTION, WHOLE, Status
from chainer_core.annotation.strands import Span, Strand
from chainer_core.genome.alphabet import UNKNOWN, A, C, G, T
from chainer_core.runtime.arrays import Array, offsets_of

# A start or stop is nearby within a tenth of the protein's length, or within ten codons.
_NEARBY_SHARE, _NEARBY_CODONS = 0.1, 10
_ASSEMBLY_GAP = 10  # Unknown bases.
_BEYOND_CHANCE = 160  # Quarter bits: one in a million, in a band of a million cells.
_CONVINCING = 0.25  # Of a gene's mean score for a codon.
_USUAL_SITES = (bytes([G, T, A, G]), bytes([G, C, A, G]))


class Frame(NamedTuple):
    status: Status
    parts: list[Span | None]  # For each of the source's lines: what is translated of it,
    extent: list[Span | None]  # and its homologue, which goes on past an early stop.
    phase: int
    bases: bytes  # From the first whole codon on.
    blocks: Sequence[Block] = ()  # Of its codons, if they were aligned.
    is_spliced_otherwise: bool = False  # An intact one has lost an exon, an intron or a site.


def _sites(strand: Strand, start: int, end: int) -> bytes:
    return strand.bases(start, start + 2) + strand.bases(end - 2, end)


def _has_its_sites(
    source: Strand, ours: Sequence[Span], target: Strand, theirs: Sequence[Span | None]
) -> bool:
    """Whether each intron is still one, with the usual splice sites or those of the source."""
    for ((_, start), (end, _)), (before, after) in zip(
        pairwise(ours), pairwise(theirs), strict=True
    ):
        if not before or not after:
            return False
        if end - start < SHORTEST_INTRON:
            if after[0] - before[1] != end - start:
                return False
        elif after[0] - before[1] < SHORTEST_INTRON or (
            (sites := _sites(target, before[1], after[0])) not in _USUAL_SITES
            and sites != _sites(source, start, end)
        ):
            return False
    return True


def intact_status(coding: Coding, bases: bytes) -> Status | None:
    """`identical` or `changed`, if these bases read as the source's do."""
    if bases == coding.bases:
        return Status.identical
    letters = coding.code.translate(bases)
    is_intact = (
        (len(bases) - len(coding.bases)) % 3 == 0
        and len(bases) >= WHOLE * len(coding.bases)
        and (not coding.has_start or first_codon(bases) in coding.code.starts)
        and (not coding.has_stop or letters.endswith(b"*"))
        and letters.count(STOP, 0, -1) <= coding.inner_stops
        and bases.count(UNKNOWN) - coding.bases.count(UNKNOWN) < _ASSEMBLY_GAP
    )
    if not is_intact:
        return None
    first = int(coding.has_start)
    return Status.identical if letters[first:] == coding.residues[first:] else Status.changed


def _projected(coding: Coding, parts: Sequence[Span], placement: Placement) -> Frame:
    """The lines where the placement puts them. They are `partial` unless the frame is intact."""
    spans = [placement.project(*part) for part in parts]
    bases = placement.strand.spliced(filter(None, spans))[coding.phase :]
    status = intact_status(coding, bases) if all(spans) else None
    return Frame(Status.partial if status is None else status, spans, spans, coding.phase, bases)


class _Orf(NamedTuple):
    """Offsets in a `_Reading`'s text."""

    start: int
    end: int
    phase: int
    status: Status


class _Reading:
    """A path's exons end to end, between the bases that flank them, and its paired tokens there."""

    def __init__(self, coding: Coding, parts: Sequence[Span], path: Path, strand: Strand) -> None:
        self.coding, self.size = coding, len(coding.bases)
        self.nearby = 3 * max(_NEARBY_CODONS, int(_NEARBY_SHARE * self.size / 3))
        self.extent = _exons_of(path, len(parts))
        paired = _is_paired(path)
        exons, self.widths = path.exons[paired], path.taken[paired]
        firsts = offsets_of([end - start for start, end in parts])[:-1] - coding.phase
        self.ours = path.sources[paired] + (firsts - [start for start, _ in parts])[exons]

        first, last = exons[0], exons[-1]
        low, high = int(path.targets[0]), int(path.targets[-1] + path.taken[-1])
        lowest = max(low - int(self.ours[0]) - self.nearby, strand.limits[0])
        highest = high + self.size - int(self.ours[-1]) + self.nearby + 3
        before = strand.bases(min(lowest, low), low).rpartition(bytes([UNKNOWN]))[2]
        after = strand.bases(high, min(highest, strand.limits[1])).partition(bytes([UNKNOWN]))[0]
        self.is_open = (
            len(before) < max(self.ours[0], 0) + 3,
            len(after) < self.size - self.ours[-1],
        )
        starts, ends = np.array([span or (0, 0) for span in self.extent]).T
        starts[first], ends[last] = low - len(before), high + len(after)
        self.spans = list(zip(starts.tolist(), ends.tolist(), strict=True))
        self.text = strand.spliced(self.spans)
        self.theirs = path.targets[paired] + (offsets_of(ends - starts)[:-1] - starts)[exons]

        self.codons = codons_of(self.text, 1)
        is_stop = (
            np.frombuffer(self.codons.tobytes().translate(coding.code.residues), np.uint8) == STOP
        )
        if coding.inner_stops:  # These code for something, such as selenocysteine.
            inner = 3 * np.flatnonzero(np.frombuffer(coding.residues[:-1], np.uint8) == STOP)
            is_stop[self.theirs[np.isin(self.ours, inner) & (self.widths == 3)]] = False
        self.frames = (self.theirs - self.ours) % 3
        # The stops by frame and then by offset. A token's run is that up to its frame's next stop.
        stops = np.flatnonzero(is_stop)
        self.turn = len(self.text) + 3
        borders = np.arange(4) * self.turn - 3
        self.stops = np.sort(np.concatenate([stops % 3 * self.turn + stops, borders]))
        codon_starts = (self.theirs - self.ours % 3).clip(0)
        self.runs = self.stops.searchsorted(self.frames * self.turn + codon_starts)

    def stop_after(self, token: int) -> int:
        """The offset of the next stop in a token's frame, or the text's length."""
        return int(self.stops[self.runs[token]] - self.frames[token] * self.turn)

    def orf(self, run: int) -> _Orf:
        """The open frame of a run's tokens: from the start nearest to the source's, to its stop.

        Where none is nearby, it ends with the gene's homologue.
        """
        coding, first = self.coding, int((self.runs == run).argmax())
        frame, stop = int(self.frames[first]), self.stop_after(first)
        start, phase = int(self.theirs[first]), int(-self.ours[first] % 3)
        end, status = int(self.theirs[-1] + self.widths[-1]), Status.changed
        furthest = self.theirs[-1] + self.size - self.ours[-1] + self.nearby
        if stop < len(self.text) and (
            stop <= furthest if coding.has_stop else stop < self.theirs[-1]
        ):
            end = stop + 3
        elif coding.has_stop:
            status = Status.partial if self.is_open[1] else Status.lost_stop
        if coding.has_start:
            expected = start - int(self.ours[first])
            low = max(int(self.stops[run - 1]) - frame * self.turn + 3, frame)
            places = np.arange(low, min(max(start, expected + self.nearby) + 1, end - 3), 3)
            places = places[np.isin(self.codons[places], list(coding.code.starts))]
            if len(places := places[places >= expected - self.nearby]):
                start, phase = int(places[abs(places - expected).argmin()]), 0
            else:
                is_cut = self.ours[0] > 0 and self.is_open[0]
                is_cut |= self.ours[0] > (1 - WHOLE) * self.size
                status = max(status, Status.partial if is_cut else Status.lost_start)
        return _Orf(start, end, phase, status)

    def first_break(self) -> Status | None:
        """What ends the first token's frame before the last token."""
        if self.runs[0] == self.runs[-1]:
            return None
        after = min(int(self.theirs.searchsorted(self.stop_after(0))), len(self.theirs) - 1)
        if after and self.theirs[after] - self.theirs[after - 1] >= LONG_INSERTION:
            return Status.interrupted
        return Status.early_stop if self.frames[after] == self.frames[0] else Status.frameshift

    def spans_of(self, start: int, end: int) -> list[Span | None]:
        spans: list[Span | None] = []
        for low, high in self.spans:
            first, last = low + max(start, 0), min(low + end, high)
            spans.append((first, last) if first < last else None)
            start, end = start - (high - low), end - (high - low)
        return spans


def _is_paired(path: Path) -> Array:
    return (path.kinds == CODON) & (path.taken == 3) | (path.kinds == BASE) & (path.taken == 1)


def _exons_of(path: Path, count: int) -> list[Span | None]:
    """Each exon reaches from its intron's end to the next one's start."""
    jumps = np.flatnonzero(path.kinds > BASE)
    starts = [int(path.targets[0]), *(path.targets + path.taken)[jumps].tolist()]
    ends = [*path.targets[jumps].tolist(), int(path.targets[-1] + path.taken[-1])]
    spans: list[Span | None] = [None] * count
    spans[path.exons[0] : path.exons[-1] + 1] = zip(starts, ends, strict=True)
    return spans


def _blocks_of(path: Path) -> list[Block]:
    paired = _is_paired(path)
    sources, targets, widths = path.sources[paired], path.targets[paired], path.taken[paired]
    goes_on = (np.diff(sources) == widths[:-1]) & (np.diff(targets) == widths[:-1])
    firsts = np.flatnonzero(np.append(True, ~goes_on))
    columns = sources[firsts], targets[firsts], np.add.reduceat(widths, firsts)
    blocks: list[Block] = []
    for source, target, length in np.stack(columns, axis=1).tolist():
        append(blocks, (source, target, length))
    return blocks


def _read(coding: Coding, parts: Sequence[Span], path: Path, strand: Strand) -> Frame:
    reading = _Reading(coding, parts, path, strand)
    orf = reading.orf(reading.runs[0])
    span, status = (orf.start, orf.end), orf.status
    if broken := reading.first_break():
        # The break is told in any case. If a later start saves nearly all, that is the protein.
        later = reading.orf(int(np.bincount(reading.runs).argmax()))
        if (
            later.status == Status.changed
            and later.end - later.start >= reading.size - reading.nearby
        ):
            orf = later
        last = int(reading.theirs[-1] + reading.widths[-1])
        span, status = (min(orf.start, int(reading.theirs[0])), max(orf.end, last)), broken
    bases = reading.text[orf.start + orf.phase : orf.end]
    unknown = reading.text[slice(*span)].count(UNKNOWN) - coding.bases.count(UNKNOWN)
    if unknown >= _ASSEMBLY_GAP or (not broken and len(bases) < WHOLE * reading.size):
        status = Status.partial
    elif status == Status.changed and intact_status(coding, bases) == Status.identical:
        status = Status.identical
    translated, extent = reading.spans_of(orf.start, orf.end), reading.spans_of(*span)
    return Frame(status, translated, extent, orf.phase, bases, _blocks_of(path))


def _between_pairs(path: Path, start: int = 0, end: int | None = None) -> Path | None:
    """A stretch of a path, from its first paired token to its last."""
    paired = start + np.flatnonzero(_is_paired(path)[start:end])
    return Path(*(column[paired[0] : paired[-1] + 1] for column in path)) if len(paired) else None


def _convincing(path: Path) -> Path | None:
    """The path without ends that are much less alike than the rest: there the gene has new ones.

    No gap costs more than a frameshift here, so what lies past a long insertion still counts.
    """
    gains = path.gains.clip(-FRAMESHIFT)
    sums = offsets_of(gains - int(_CONVINCING * gains.mean()))
    end = int((sums - np.minimum.accumulate(sums)).argmax())
    return _between_pairs(path, int(sums[: end + 1].argmin()), end)


def _realigned(coding: Coding, parts: Sequence[Span], path: Path, strand: Strand) -> Frame:
    frame = _read(coding, parts, path, strand)
    is_broken = frame.status in (Status.early_stop, Status.frameshift)
    if is_broken and (core := _convincing(path)) and len(core.kinds) < len(path.kinds):
        shorter = _read(coding, parts, core, strand)
        return shorter if shorter.status <= Status.changed else frame
    return frame


def frame_of(
    coding: Coding, parts: Sequence[Span], source: Strand, placement: Placement
) -> Frame | None:
    """None if nothing of the CDS is there. A pseudogene's is only projected."""
    plain, strand = _projected(coding, parts, placement), placement.strand
    if plain.status <= Status.changed and _has_its_sites(source, parts, strand, plain.parts):
        return plain
    path = None if coding.is_pseudo else align_codons(coding, parts, source, placement)
    path = path and _between_pairs(path)
    if not path or not (any(plain.parts) or path.gains.sum() >= _BEYOND_CHANCE):
        return plain if any(plain.parts) else None
    frame = _realigned(coding, parts, path, strand)
    if frame.status <= Status.changed and not _has_its_sites(source, parts, strand, frame.parts):
        return frame._replace(status=Status.changed, is_spliced_otherwise=True)
    return frame
