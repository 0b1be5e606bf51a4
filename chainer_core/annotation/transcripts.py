"""An annotation's transcripts, to be looked up by place."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeAlias
from urllib.parse import unquote

from chainer_core.annotation.codon_alignment import SHORTEST_INTRON
from chainer_core.annotation.genes import Coding, Gene, name_of
from chainer_core.annotation.strands import Span, Strand, Strands, merged

_BIN_BITS = 12
_Parts: TypeAlias = Sequence[tuple[int, int, int]]  # Of a CDS: a span, and its offset in the bases.


class Transcript(NamedTuple):
    gene: str  # Its ID,
    symbol: str  # and its name.
    name: str
    biotype: str
    strand: Strand
    exons: list[Span]
    introns: list[Span]
    coding: Coding | None
    parts: _Parts


# A transcript's coordinates, and the turn to add to a variant's if it crosses an origin.
_Entry: TypeAlias = tuple[int, int, int, Transcript]


def _transcripts(gene: Gene, strands: Strands) -> Iterator[Transcript]:
    """Each part of a trans-spliced CDS is a transcript, and so is a gene that has none."""
    lines, top = gene.lines, gene.lines[gene.top]
    symbol = unquote(top.get("gene") or top.get("gene_name") or top.get("Name")) or gene.name
    types = {line.id: line.type for line in lines}
    exons = defaultdict(list)
    for line, span in zip(lines, gene.spans, strict=True):
        if line.type == "exon" or line.type.endswith("UTR"):
            for parent in line.parents.split(","):
                exons[parent].append(span)

    def made(
        name: str,
        strand: Strand,
        spans: list[Span],
        coding: Coding | None = None,
        parts: _Parts = (),
    ) -> Transcript:
        spans = merged(spans)
        gaps = [(a[1], b[0]) for a, b in pairwise(spans) if b[0] - a[1] >= SHORTEST_INTRON]
        biotype = "protein_coding" if coding else types.get(name, top.type)
        if not coding and (top.type == "pseudogene" or any(c.is_pseudo for c in gene.codings)):
            biotype = "pseudogene"
        own = unquote(name) or gene.name
        return Transcript(gene.name, symbol, own, biotype, strand, spans, gaps, coding, parts)

    for coding in gene.codings:
        own = [lines[number] for number in coding.lines]
        offsets = accumulate((line.end - line.start for line in own), initial=-coding.phase)
        homes = [strands.named(line.seq, line.strand) for line in own]
        parts = [
            (*home.turned(line.start, line.end), offset)
            for home, line, offset in zip(homes, own, offsets, strict=False)
        ]
        read = None if coding.is_pseudo else coding
        spans = exons.pop(coding.name, [])
        if gene.is_scattered:
            for home, part in zip(homes, parts, strict=True):
                yield made(coding.name, home, [part[:2]], read, [part])
        else:
            yield made(coding.name, gene.strand, spans + [p[:2] for p in parts], read, parts)
    if not gene.is_scattered:
        for name, spans in exons.items():
            yield made(name, gene.strand, spans)
    if not gene.codings and (gene.is_scattered or not exons):
        for line in [each for each in lines if not each.parents]:
            strand = strands.named(line.seq, line.strand)
            yield made(line.id or name_of(line), strand, [strand.turned(line.start, line.end)])


def _further(one: _Entry, other: _Entry) -> _Entry:
    return other if other[1] > one[1] else one


class Transcripts:
    """Those of the genes. In an annotation that has no genes, every feature counts as one."""

    def __init__(self, genes: Sequence[Gene], strands: Strands) -> None:
        own = [g for g in genes if g.is_gene] or [g for g in genes if not g.is_whole_record]
        self.strands, self.count = strands, len(own)
        self._bins: dict[tuple[int, int], list[_Entry]] = {}
        places = defaultdict(list)
        for gene in own:
            for each in _transcripts(gene, strands):
                strand = each.strand
                start, end = strand.turned(each.exons[0][0], each.exons[-1][1])
                for turn in (0, strand.length) if end > strand.length else (0,):
                    entry = start - turn, end - turn, turn, each
                    places[strand.record].append(entry)
                    for at in range(max(entry[0], 0) >> _BIN_BITS, (entry[1] >> _BIN_BITS) + 1):
                        self._bins.setdefault((strand.record, at), []).append(entry)
        self._starts, self._neighbours = {}, {}
        for record, entries in places.items():
            entries.sort(key=lambda entry: entry[:2])
            furthest = accumulate(entries, _further)
            before, after = [None, *(e[3] for e in furthest)], [*(e[3] for e in entries), None]
            self._starts[record] = [entry[0] for entry in entries]
            self._neighbours[record] = list(zip(before, after, strict=True))

    def over(self, record: int, start: int, end: int) -> list[tuple[int, Transcript]]:
        """Those that share a base with these coordinates, or that hold them if they have none."""
        first = start >> _BIN_BITS
        return [
            (turn, transcript)
            for at in range(first, (end >> _BIN_BITS) + 1)
            for low, high, turn, transcript in self._bins.get((record, at), ())
            if low < end and start < high and (at == first or low >> _BIN_BITS == at)
        ]

    def around(self, record: int, position: int) -> list[Transcript]:
        """The nearest on either side."""
        if record not in self._starts:
            return []
        pair = self._neighbours[record][bisect_right(self._starts[record], position - 1)]
        return [each for each in pair if each]
