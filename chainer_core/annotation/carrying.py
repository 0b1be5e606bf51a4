"""One gene at one place in the target: its lines there, its proteins and its status."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from chainer_core.annotation.features import Feature
from chainer_core.annotation.frames import Frame, frame_of
from chainer_core.annotation.genes import Coding, Gene, protein_of, with_phases
from chainer_core.annotation.genetic_code import first_codon
from chainer_core.annotation.placement import Placement
from chainer_core.annotation.status import LONG_INSERTION, WHOLE, Status
from chainer_core.annotation.strands import Span, Strand, merged, shared, size_of

_SHORTEST_PROTEIN = 3  # As for gffread.


@dataclass(slots=True)
class Carried:
    status: Status
    strand: Strand  # The target's.
    exons: list[Span]  # Their union, on that strand.
    aligned: int  # Of the source's exon bases,
    same: int  # and those of them that are the same.
    identity: float
    lines: dict[int, Feature]  # By their number in the gene.
    proteins: list[tuple[str, bytes]] = field(default_factory=list)
    lost: dict[int, str] = field(default_factory=dict)  # Why each other line is not there.
    notes: dict[str, dict[str, str]] = field(default_factory=dict)  # New attributes, by ID.


def _borders(gene: Gene, coding: Coding, frame: Frame) -> dict[int, int]:
    """Where the ends of a CDS's lines have gone, for the lines that share them."""
    borders: dict[int, int] = {}
    for number, span in zip(coding.lines, frame.extent, strict=True):
        if span:
            borders.update(zip(gene.spans[number], span, strict=True))
    return borders


def _codon(gene: Gene, number: int, coding: Coding, frame: Frame) -> Span | None:
    """The place of a start_codon or stop_codon line, or of the part that an intron leaves of it."""
    start, end = gene.spans[number]
    is_start = gene.lines[number].type == "start_codon"
    is_there = (
        first_codon(frame.bases) in coding.code.starts
        if is_start
        else coding.code.translate(frame.bases).endswith(b"*")
    )
    order = 1 if is_start else -1
    pairs = list(zip(coding.lines, frame.parts, strict=True))[::order]
    own = [part for line, part in pairs if shared([gene.spans[line]], start, end)]
    span = next(filter(None, [*own, *frame.parts[::order]]), None)
    if not (is_there and own and span):
        return None
    size = min(end - start, span[1] - span[0])
    return (span[0], span[0] + size) if is_start else (span[1] - size, span[1])


def _spans(
    gene: Gene, placement: Placement, frames: Sequence[tuple[Coding, Frame]]
) -> dict[int, Span]:
    """Each line's place. An end that a line shares with a CDS goes with that."""
    spans: dict[int, Span] = {}
    settled = {number for coding in gene.codings for number in coding.lines}
    owned, shared_borders = {}, {}
    for coding, frame in frames[::-1]:
        spans.update({n: part for n, part in zip(coding.lines, frame.parts, strict=True) if part})
        owned[coding.name] = coding, frame, _borders(gene, coding, frame)
        shared_borders.update(owned[coding.name][2])
    for number, (line, (start, end)) in enumerate(zip(gene.lines, gene.spans, strict=True)):
        if number in settled:
            continue
        own = owned.get(line.id) or owned.get(line.parents.partition(",")[0])
        if own and line.type in ("start_codon", "stop_codon"):
            if span := _codon(gene, number, *own[:2]):
                spans[number] = span
            continue
        borders = own[2] if own else shared_borders
        low, high = borders.get(start), borders.get(end)
        if (low is None or high is None) and (span := placement.project(start, end)):
            low, high = span[0] if low is None else low, span[1] if high is None else high
        inner = []
        if own and (line.type == "exon" or line.id == own[0].name):
            pairs = zip(own[0].lines, own[1].extent, strict=True)
            held = [
                each for n, each in pairs if start <= gene.spans[n][0] and gene.spans[n][1] <= end
            ]
            inner = [at for each in held if each for at in each]
            if held and not inner and start in {gene.spans[n][0] for n in own[0].lines[1:]}:
                continue  # An exon that the CDS no longer has, and that no start leads to.
        ends = [at for at in (low, high) if at is not None]
        if inner:
            spans[number] = min(ends + inner), max(ends + inner)
        elif low is not None and high is not None and low < high:
            spans[number] = low, high
    return spans


def _cover_children(lines: Sequence[Feature], spans: dict[int, Span]) -> None:
    """Widen each parent to hold its children. Of a parent in several lines, one is enough."""
    numbers = defaultdict(list)
    for number, line in enumerate(lines):
        numbers[line.id].append(number)
    waiting = [number for number in spans if lines[number].parents]
    while waiting:
        low, high = spans[child := waiting.pop()]
        for parent in lines[child].parents.split(","):
            own = numbers[parent]
            if len(own) == 1 or not any(number in spans for number in own):
                start, end = before = spans.get(own[0], (high, low))
                spans[own[0]] = min(start, low), max(end, high)
                waiting += own[:1] if spans[own[0]] != before and lines[own[0]].parents else []


def _join_neighbours(gene: Gene, spans: dict[int, Span]) -> list[int]:
    """Where an intron is gone, the exon before it takes in the next. Returns the lines joined."""
    joined = []
    latest: dict[tuple[str, str], int] = {}
    for number in sorted(spans, key=gene.spans.__getitem__):
        line = gene.lines[number]
        if line.type in ("exon", "CDS"):
            before = latest.setdefault(key := (line.type, line.parents or line.id), number)
            if (
                gene.spans[before][1] < gene.spans[number][0]
                and spans[before][1] >= spans[number][0]
            ):
                spans[before] = merged([spans[before], spans.pop(number)])[0]
                joined.append(number)
            else:
                latest[key] = number
    return joined


def _lines(gene: Gene, placement: Placement, spans: dict[int, Span]) -> dict[int, Feature]:
    """On a circle the gene begins in the first turn, and may go on past the record's length."""
    strand, lines = placement.strand, {}
    places = {number: strand.turned(*span) for number, span in sorted(spans.items())}
    turn = min(places.values())[0] // strand.length * strand.length

    def moved(start: int, end: int) -> tuple[int, int, bool]:
        span = placement.project(*gene.strand.turned(start, end)) or min(spans.values())
        start, end = strand.turned(*span)
        return start - turn, end - turn, strand.reverse

    is_turned = strand.reverse != gene.strand.reverse
    for number, (start, end) in places.items():
        line = gene.lines[number].at(strand.name, start - turn, end - turn, is_turned)
        lines[number] = line.with_codons_at(moved)
    return lines


def _plain_status(gene: Gene, placement: Placement, exons: Sequence[Span], same: int) -> Status:
    """That of a feature without a reading frame."""
    size = gene.size
    if same == size == size_of(exons):
        return Status.identical
    if size_of(exons) - placement.covered(gene.exons) >= max(LONG_INSERTION, (1 - WHOLE) * size):
        return Status.interrupted if size_of(exons) - size >= LONG_INSERTION else Status.partial
    return Status.changed if size_of(exons) >= WHOLE * size else Status.partial


def add_proteins(carried: Carried, gene: Gene, coding: Coding, phase: int, bases: bytes) -> None:
    """Give a CDS's lines their phases, and the gene its protein."""
    lines = carried.lines
    numbers = [number for number in coding.lines if number in lines]
    lines.update(zip(numbers, with_phases([lines[n] for n in numbers], phase), strict=True))
    letters = protein_of(coding, gene.lines[coding.lines[0]], bases)
    if not coding.is_pseudo and len(letters) >= _SHORTEST_PROTEIN:
        carried.proteins.append((coding.name, letters))


def _frames(gene: Gene, placement: Placement) -> Iterator[tuple[Coding, Frame]]:
    """Transcripts that differ only outside their CDS share the work."""
    known: dict[tuple[object, ...], Frame | None] = {}
    for coding in gene.codings:
        parts = [gene.spans[number] for number in coding.lines]
        if (key := (coding.phase, coding.is_pseudo, coding.code.table, *parts)) not in known:
            known[key] = frame_of(coding, parts, gene.strand, placement)
        if frame := known[key]:
            yield coding, frame


def carry(gene: Gene, placement: Placement) -> Carried | None:
    """None if nothing of the gene is there."""
    frames = list(_frames(gene, placement))
    statuses = {coding.name: Status.partial for coding in gene.codings if not coding.is_pseudo}
    statuses.update({c.name: frame.status for c, frame in frames if not c.is_pseudo})
    notes = {name: {"lift_status": status.name} for name, status in statuses.items()}
    for coding, frame in frames:
        if frame.is_spliced_otherwise:
            notes[coding.name]["lift_splicing"] = "changed"
        if frame.blocks:
            placement = Placement(placement.strand, list(frame.blocks)).filled(placement.blocks)
    if not (spans := _spans(gene, placement, frames)):
        return None
    joined = _join_neighbours(gene, spans) if len(gene.exons) > 1 else []
    _cover_children(gene.lines, spans)
    exons = [span for number, span in spans.items() if gene.lines[number].type == "exon"]
    exons += [span for _, frame in frames for span in frame.extent if span]
    exons = merged(exons or spans.values())
    aligned, same = placement.agreement(gene.strand, gene.exons)
    status = max(statuses.values()) if statuses else _plain_status(gene, placement, exons, same)
    identity = same / max(gene.size, size_of(exons))
    lines = _lines(gene, placement, spans)
    carried = Carried(status, placement.strand, exons, aligned, same, identity, lines, notes=notes)
    for coding, frame in frames:
        add_proteins(carried, gene, coding, frame.phase, frame.bases)
    if len(lines) < len(gene.lines):
        untranslated = {n for c, f in frames for n, s in zip(c.lines, f.extent, strict=True) if s}
        for number in sorted(set(range(len(gene.lines))) - lines.keys()):
            reason = "untranslated" if number in untranslated else "missing"
            carried.lost[number] = "joined" if number in joined else reason
    return carried
