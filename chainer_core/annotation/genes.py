"""From an annotation's lines to its genes and their coding sequences.

Here a *gene* is any feature without a parent, with all that descends from it. It is lifted as one.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from urllib.parse import unquote

from chainer_core.annotation.features import Feature
from chainer_core.annotation.genetic_code import (
    ATG,
    GTG,
    STANDARD,
    STOP,
    TABLES,
    TTG,
    Code,
    code_of,
    first_codon,
)
from chainer_core.annotation.strands import Span, Strand, Strands, merged, size_of
from chainer_core.genome.genome import Genome

_BACTERIAL = 11  # This table allows each start codon that any annotation uses much.
_COMMONEST = (4, 2, 5, 6)  # Stops cannot tell all codes apart, and a tie goes to these.
_USUAL_START = 0.01  # Of an annotation's CDSs: a start codon that fewer have is an exception.
_LONGEST_SLIP = 20  # Lines of one CDS overlap so far at most, where a ribosome slips back.
_OF_GENES = ("gene", "RNA", "transcript", "CDS", "exon", "gene_segment")
_STOP_LETTERS = {"aa:Sec": b"U", "aa:Pyl": b"O"}


@dataclass(slots=True)
class Coding:
    """A coding sequence."""

    name: str  # Its transcript's ID, or else its own, as GFF3 spells it.
    lines: list[int]  # Among its gene's, from 5' to 3'.
    phase: int
    bases: bytes  # From the first whole codon on.
    is_pseudo: bool
    code: Code  # With the start codons that this CDS may use.
    residues: bytes = b""

    @property
    def has_start(self) -> bool:
        return self.phase == 0 and first_codon(self.bases) in self.code.starts

    @property
    def has_stop(self) -> bool:
        return self.residues.endswith(b"*") and len(self.bases) % 3 == 0

    @property
    def inner_stops(self) -> int:
        return self.residues.count(STOP, 0, -1)


@dataclass(slots=True)
class Gene:
    lines: list[Feature]  # In the file's order.
    top: int  # The first line without a parent.
    strand: Strand
    spans: list[Span]  # Of each line, on that strand.
    exons: list[Span]  # The union of its exons and CDSs, or without any, of its lines.
    size: int  # Their bases.
    codings: list[Coding]
    is_scattered: bool  # Trans-spliced, or on several strands: each line is lifted alone.

    @property
    def name(self) -> str:
        return name_of(self.lines[self.top])

    @property
    def span(self) -> Span:
        return self.exons[0][0], self.exons[-1][1]

    @property
    def is_gene(self) -> bool:
        """In the biologist's sense, unlike a repeat or an origin of replication."""
        return any(line.type.endswith(_OF_GENES) for line in self.lines)

    @property
    def is_whole_record(self) -> bool:
        """Whether it is the line that describes its record, which is no part of another genome."""
        top = self.lines[self.top]
        return top.end - top.start == self.strand.length and not self.is_gene


def name_of(line: Feature) -> str:
    name = line.id or line.get("locus_tag") or line.get("Name")
    return unquote(name) if name else f"{line.type}:{line.seq}:{line.start + 1}-{line.end}"


def families(features: Sequence[Feature]) -> list[list[Feature]]:
    """The lines that IDs and parents connect, in the file's order."""
    leaders = list(range(len(features)))

    def leader(line: int) -> int:
        while leaders[line] != line:
            leaders[line] = line = leaders[leaders[line]]
        return line

    first_with: dict[str, int] = {}
    for line, feature in enumerate(features):
        for name in (feature.id, *feature.parents.split(",")):
            if name and (other := first_with.setdefault(name, line)) != line:
                ours, theirs = leader(line), leader(other)
                leaders[max(ours, theirs)] = min(ours, theirs)
    groups = defaultdict(list)
    for line, feature in enumerate(features):
        groups[leader(line)].append(feature)
    return list(groups.values())


def is_trans_spliced(line: Feature) -> bool:
    return "trans-splicing" in line.attributes and "trans-splicing" in line.get("exception")


def coding_lines(lines: Sequence[Feature]) -> Iterator[tuple[str, list[int]]]:
    """Each CDS's name and lines. Those of one parent are one CDS, unless they overlap."""
    by_parent = defaultdict(list)
    for number, line in enumerate(lines):
        if line.type == "CDS":
            for parent in (line.parents or line.id).split(","):
                by_parent[parent].append(number)
    for parent, numbers in by_parent.items():
        groups = {parent: numbers}
        if len(numbers) > 1:
            spans = sorted((lines[n].start, lines[n].end) for n in numbers)
            ids = Counter(lines[n].id for n in numbers)
            overlaps = any(b[0] < a[1] - _LONGEST_SLIP for a, b in pairwise(spans))
            if len(ids) > 1 and (overlaps or max(ids.values()) > 1):
                groups = {each: [n for n in numbers if lines[n].id == each] for each in ids}
        for name, own in groups.items():
            first = lines[own[0]]
            if len(own) > 1 and not is_trans_spliced(first):
                if len({(lines[n].seq, lines[n].strand) for n in own}) == 1:
                    own.sort(key=lambda n: lines[n].start, reverse=first.strand == "-")
            elif all(lines[n].get("part").isdecimal() for n in own):
                own.sort(key=lambda n: int(lines[n].get("part")))
            yield name, own


def with_phases(lines: Sequence[Feature], phase: int) -> Iterator[Feature]:
    """A CDS's lines, from 5' to 3', with the phases that follow from the first."""
    for line in lines:
        yield line if line.phase == phase else line._replace(phase=phase)
        phase = (phase - (line.end - line.start)) % 3


def bases_of(lines: Sequence[Feature], strands: Strands) -> bytes:
    """The lines' bases, end to end."""
    texts = []
    for line in lines:
        strand = strands.named(line.seq, line.strand)
        texts.append(strand.bases(*strand.turned(line.start, line.end)))
    return b"".join(texts)


def protein_of(coding: Coding, line: Feature, bases: bytes) -> bytes:
    """The protein of a CDS's bases in any genome, without its last stop."""
    letters = coding.code.translate(bases).removesuffix(b"*")
    if coding.has_start and first_codon(bases) in coding.code.starts:
        letters = b"M" + letters[1:]
    for mark, letter in _STOP_LETTERS.items() if coding.inner_stops else ():
        if mark in line.get("transl_except"):
            letters = letters.replace(b"*", letter, coding.inner_stops)
    return letters


def _gene(lines: list[Feature], strands: Strands) -> Gene:
    top = next((number for number, line in enumerate(lines) if not line.parents), 0)
    places = {(line.seq, line.strand) for line in lines if line.strand in "+-"}
    seq, sign = min(places, default=(lines[top].seq, "+"))
    is_scattered = (
        len(places) > 1 or any(map(is_trans_spliced, lines)) or any(x.seq != seq for x in lines)
    )
    strand = strands.named(seq, sign)
    spans = [strand.turned(line.start, line.end) for line in lines]
    exons = [span for span, line in zip(spans, lines, strict=True) if line.type in ("exon", "CDS")]
    codings = []
    for name, numbers in coding_lines(lines):
        own = [lines[number] for number in numbers]
        is_pseudo = lines[top].type == "pseudogene" or bool(
            "pseudo" in own[0].attributes and (own[0].get("pseudo") or own[0].get("pseudogene"))
        )
        phase, name = own[0].phase, name or name_of(own[0])
        bases = bases_of(own, strands)[phase:]
        codings.append(Coding(name, numbers, phase, bases, is_pseudo, code_of(STANDARD)))
    exons = merged(exons or spans)
    return Gene(lines, top, strand, spans, exons, size_of(exons), codings, is_scattered)


def _likeliest_table(codings: Sequence[Coding]) -> int:
    """The standard code if it reads most of a record's CDSs through, and else the best one."""

    def merit(table: int) -> int:
        proteins = [code_of(table).translate(each.bases) for each in codings]
        return sum(1 + each.endswith(b"*") for each in proteins if STOP not in each[:-1])

    if 2 * sum(each.inner_stops > 0 for each in codings) <= len(codings) or len(codings) < 2:
        return STANDARD
    best = max((*_COMMONEST, *TABLES), key=merit)
    return best if merit(best) > len(codings) else STANDARD


def _choose_codes(genes: Sequence[Gene]) -> None:
    """Give each CDS its genetic code and its start codons, and translate it."""
    unstated = defaultdict(list)
    codings = [coding for gene in genes for coding in gene.codings]
    for gene in genes:
        for coding in gene.codings:
            stated = gene.lines[coding.lines[0]].get("transl_table")
            coding.code = code_of(int(stated or STANDARD))
            coding.residues = coding.code.translate(coding.bases)
            if not stated and not coding.is_pseudo:
                unstated[gene.strand.record].append(coding)
    for own in unstated.values():
        if (likeliest := _likeliest_table(own)) != STANDARD:
            for coding in own:
                coding.code = code_of(likeliest)
                coding.residues = coding.code.translate(coding.bases)
    firsts = Counter(first_codon(coding.bases) for coding in codings)
    usual = {codon for codon in (GTG, TTG) if firsts[codon] > _USUAL_START * len(codings)}
    known: dict[tuple[int, int], Code] = {}
    for coding in codings:
        code, first = coding.code, first_codon(coding.bases)
        if (code.table, first) not in known:
            starts = {ATG, *usual, *({first} & (code.starts | code_of(_BACTERIAL).starts))}
            starts |= code.starts & {GTG, TTG} if code.table != STANDARD else set()
            known[code.table, first] = code._replace(starts=frozenset(starts))
        coding.code = known[code.table, first]


def strands_of(genome: Genome, features: Sequence[Feature]) -> Strands:
    """The annotated genome's. A record is a circle if a feature goes on past its end."""
    lengths = dict(zip(genome.record_names, genome.lengths.tolist(), strict=True))
    circles = {line.seq for line in features if line.end > lengths[line.seq]}
    return Strands(genome, circles)


def genes_of(features: Sequence[Feature], strands: Strands) -> list[Gene]:
    """The genetic code of the CDSs that state none is inferred."""
    genes = [_gene(lines, strands) for lines in families(features)]
    _choose_codes(genes)
    return genes
