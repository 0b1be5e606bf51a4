"""Lifting an annotation through a pair's homology map, as docs/methods/annotation.md tells."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from chainer_core.alignment.alignments import Homology
from chainer_core.annotation.carrying import Carried, carry
from chainer_core.annotation.genes import Gene
from chainer_core.annotation.pieces import Piece, Pieces, beside, chains_of
from chainer_core.annotation.placement import Placement
from chainer_core.annotation.scattered import carry_scattered
from chainer_core.annotation.search import search
from chainer_core.annotation.status import FOUND, WHOLE, Status
from chainer_core.annotation.strands import Span, Strand, Strands, shared, size_of
from chainer_core.genome.alphabet import UNKNOWN

_MARGIN = 60  # The blocks just outside a gene hold its ends in place.
_REMNANT = 0.1  # Of a gene's exon bases: with fewer aligned, not even a part of it is there.
_BROKEN_OFF = 50  # Exon bases that the map has elsewhere.
_MOST_COPIES = 200
_FLANK_REACH = 3000  # From further off, a flank says too little of where a gene lies.
_OWN_FIRST = 1.05  # A gene without a place takes one from a placed gene that is barely better.
_BIN_BITS = 14


@dataclass(slots=True, eq=False)
class Fate:
    """What became of a gene."""

    gene: Gene
    is_listed: bool  # As a gene. Other features go by the map alone.
    carried: Carried | None = None
    absence: Status = Status.not_found
    is_moved: bool = False  # It was found off the map.
    copies: list[Carried] = field(default_factory=list)  # Further ones.

    @property
    def status(self) -> Status:
        return self.carried.status if self.carried else self.absence

    @property
    def is_found(self) -> bool:
        carried = self.carried
        return carried is not None and (
            carried.status < Status.partial or carried.aligned >= FOUND * self.gene.size
        )


class _Claims:
    """The target's exons that genes have taken. Only genes that overlap at home may share them."""

    def __init__(self) -> None:
        self.bins: dict[tuple[int, bool, int], list[tuple[Gene, list[Span]]]] = defaultdict(list)

    def _keys(self, strand: Strand, exons: Sequence[Span]) -> list[tuple[int, bool, int]]:
        bins = range(exons[0][0] >> _BIN_BITS, (exons[-1][1] >> _BIN_BITS) + 1)
        return [(strand.record, strand.reverse, each) for each in bins]

    def add(self, gene: Gene, carried: Carried) -> None:
        for key in self._keys(carried.strand, carried.exons):
            self.bins[key].append((gene, carried.exons))

    def is_free(self, gene: Gene, strand: Strand, exons: Sequence[Span]) -> bool:
        for key in self._keys(strand, exons):
            for other, theirs in self.bins.get(key, ()):
                common = sum([shared(theirs, *exon) for exon in exons])
                is_neighbour = other.strand is gene.strand and shared(other.exons, *gene.span)
                if 2 * common > size_of(exons) and (other is gene or not is_neighbour):
                    return False
        return True


def _gap_between(left: Piece | None, right: Piece | None) -> tuple[Span, Span] | None:
    """What lies between two flanks in the source and in the target, if they are neighbours."""
    if not left or not right or left.strand is not right.strand:
        return None
    start, end = left.target[1], beside(left, right).target[0]
    return ((left.source[1], right.source[0]), (start, end)) if start <= end else None


def _between_flanks(gene: Gene, pieces: Pieces) -> Iterator[Placement]:
    """Where a CDS may lie that has diverged too far for its bases to align."""
    start, end = gene.span
    left, right = pieces.map.flanks(gene.strand, (start + end) // 2)
    if left and right and (gap := _gap_between(left, right)):
        room = gap[1][1] - gap[1][0]
        if room < FOUND * gene.size:
            return
        if abs(room - (gap[0][1] - gap[0][0])) <= _FLANK_REACH:
            yield Placement(left.strand, left.blocks + beside(left, right).blocks)
            return
    for flank in filter(None, (left, right)):
        if max(start - flank.source[1], flank.source[0] - end) <= _FLANK_REACH:
            yield Placement(flank.strand, flank.blocks)


def _absence(gene: Gene, pieces: Pieces) -> Status:
    """A gene is deleted if the target goes on past both its flanks, with no room for it there."""
    start, end = gene.span
    left, right = pieces.map.flanks(gene.strand, (start + end) // 2)
    if not left or not right:
        return Status.not_found
    rooms = {
        pieces.room(left.strand, left.target[1], True),
        pieces.room(right.strand, right.target[0], False),
    }
    codes, gap = pieces.map.target.genome.codes, (left.source[1], right.source[0])
    # A record's end is no base either.
    is_known = all(codes[low - 1 : high + 1].max() < UNKNOWN for low, high in rooms)
    has_shrunk = 2 * (gap[1] - gap[0] - size_of(rooms)) >= shared([gap], start, end)
    return Status.deleted if is_known and has_shrunk else Status.not_found


def _is_at_an_end(carried: Carried) -> bool:
    low, high = carried.strand.limits
    return min(carried.exons[0][0] - low, high - carried.exons[-1][1]) < _MARGIN


def _along_map(fate: Fate, pieces: Pieces) -> tuple[int, list[Placement]]:
    """Carry a gene to its place on the map. Returns its bases there, and its other places."""
    gene, (start, end) = fate.gene, fate.gene.span
    span = min(start, *min(gene.spans)) - _MARGIN, max(end, gene.spans[gene.top][1]) + _MARGIN
    own = pieces.map.over(gene.strand, span)
    own += pieces.others.over(gene.strand, span) if fate.is_listed else []
    chains = list(islice(chains_of(own, gene.exons), _MOST_COPIES))
    weighed = [(chain.covered(gene.exons), chain) for is_mapped, chain in chains if is_mapped]
    covered, best = max(weighed, key=lambda each: each[0], default=(0, None))
    size = gene.size
    if best and covered >= _REMNANT * size:
        fate.carried = carry(gene, best)
    if not fate.is_found and any(not coding.is_pseudo for coding in gene.codings):
        for placement in _between_flanks(gene, pieces) if covered < _REMNANT * size else ():
            if (carried := carry(gene, placement)) and carried.aligned >= FOUND * size:
                fate.carried = carried
                break
    if fate.carried and fate.carried.aligned < _REMNANT * size:
        fate.carried = None
    elsewhere = sum(weight for weight, _ in weighed) - covered
    if (carried := fate.carried) and min(elsewhere, size - carried.aligned) >= _BROKEN_OFF:
        carried.status = Status.partial if _is_at_an_end(carried) else Status.interrupted
    return covered, [chain for _, chain in chains if chain is not best]


def _claim_others(places: Sequence[tuple[Fate, Placement]], claims: _Claims) -> None:
    """Each place off the map goes to the gene most like it: as its place, or as a further copy."""
    scored = []
    for fate, placement in places:
        aligned, same = placement.agreement(fate.gene.strand, fate.gene.exons)
        if aligned >= (WHOLE if fate.is_found else FOUND) * fate.gene.size:
            scored.append(
                ((2 * same - aligned) * (1 if fate.is_found else _OWN_FIRST), fate, placement)
            )
    scored.sort(key=lambda each: (-each[0], each[1].gene.name, each[2].strand.name))
    for _, fate, placement in scored:
        gene, strand = fate.gene, placement.strand
        exons = [span for exon in gene.exons if (span := placement.project(*exon))]
        if not claims.is_free(gene, strand, exons) or not (carried := carry(gene, placement)):
            continue
        if not fate.is_found:
            fate.carried, fate.is_moved = carried, True
        elif carried.aligned >= WHOLE * gene.size:
            fate.copies.append(carried)
        else:
            continue
        claims.add(gene, carried)


def lift(
    genes: Sequence[Gene], homology: Homology, source: Strands, target: Strands, threads: int = 1
) -> list[Fate]:
    """Each gene's fate. In an annotation that has no genes, every feature counts as one."""
    pieces, claims = Pieces(homology, source, target), _Claims()
    has_genes = any(gene.is_gene for gene in genes)
    fates = [Fate(g, g.is_gene or not (has_genes or g.is_whole_record)) for g in genes]
    places: list[tuple[Fate, Placement]] = []
    unsure: list[tuple[int, str, int, Fate]] = []
    for fate in fates:
        if fate.gene.is_scattered:
            fate.carried = carry_scattered(fate.gene, pieces, source, target)
        elif not fate.gene.is_whole_record:
            covered, others = _along_map(fate, pieces)
            places += [(fate, other) for other in others if fate.is_listed]
            if fate.carried and fate.is_listed and fate.is_found:
                if covered < WHOLE * fate.gene.size:
                    unsure.append((-fate.carried.same, fate.gene.name, len(unsure), fate))
                else:
                    claims.add(fate.gene, fate.carried)
    # Aligned past what the map has of them, two copies may have reached the one that is left.
    for *_, fate in sorted(unsure):
        if (carried := fate.carried) and claims.is_free(fate.gene, carried.strand, carried.exons):
            claims.add(fate.gene, carried)
        else:
            fate.carried = None
    _claim_others(places, claims)
    seen = {f for f, place in places if place.covered(f.gene.exons) >= WHOLE * f.gene.size}
    sought = [
        f for f in fates if f.is_listed and not (f.is_found or f.gene.is_scattered or f in seen)
    ]
    found = search([fate.gene for fate in sought], target, pieces.mapped, threads)
    _claim_others([(sought[number], place) for number, place in found], claims)
    for fate in fates:
        carried = fate.carried
        if carried and not fate.is_found and not fate.is_moved and fate.is_listed:
            fate.carried = (
                carried if claims.is_free(fate.gene, carried.strand, carried.exons) else None
            )
        if not fate.carried:
            fate.absence = _absence(fate.gene, pieces)
    return fates
