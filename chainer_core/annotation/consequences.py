"""What a variant does to a transcript, in the Sequence Ontology's terms and in HGVS notation.

Each variant is judged alone, on the reference, at the place that its VCF record gives.
"""

from typing import NamedTuple

from chainer_core.annotation.genes import Coding
from chainer_core.annotation.genetic_code import first_codon
from chainer_core.annotation.strands import reverse_complement
from chainer_core.annotation.transcripts import Transcript
from chainer_core.genome.alphabet import DECODE

IMPACTS = ("HIGH", "MODERATE", "LOW", "MODIFIER")
_TERMS = (
    "transcript_ablation feature_truncation exon_loss_variant frameshift_variant stop_gained"
    " stop_lost start_lost splice_acceptor_variant splice_donor_variant",
    "transcript_amplification inframe_insertion inframe_deletion missense_variant",
    "splice_region_variant start_retained_variant stop_retained_variant synonymous_variant",
    "coding_sequence_variant 5_prime_UTR_variant 3_prime_UTR_variant"
    " non_coding_transcript_exon_variant intron_variant intergenic_region",
)
IMPACT_OF = {term: rank for rank, terms in enumerate(_TERMS) for term in terms.split()}
_ORDER = {term: number for number, term in enumerate(IMPACT_OF)}

_SITE, _IN_EXON, _IN_INTRON = 2, 3, 8  # A splice site, and the region around it.
_SPELLED = 30  # Longer alleles are given by their length.
_NAMES = "AlaAsxCysAspGluPheGlyHisIleXleLysLeuMetAsnPylProGlnArgSerThrSecValTrpXaaTyrGlx"
_RESIDUES = {ord("A") + n: _NAMES[3 * n : 3 * n + 3] for n in range(26)} | {ord("*"): "*"}


class Effect(NamedTuple):
    terms: list[str]  # The gravest first.
    rank: str = ""  # Of the exon or intron, as `2/5`.
    dna: str = ""
    protein: str = ""
    base: int = 0  # In the CDS, from 1.

    @property
    def impact(self) -> int:
        return IMPACT_OF[self.terms[0]]


def _dna_change(start: int, old: bytes, new: bytes) -> str:
    spelled = new.translate(DECODE).decode() if len(new) <= _SPELLED else f"N[{len(new)}]"
    if len(old) == len(new) == 1:
        return f"c.{start + 1}{chr(DECODE[old[0]])}>{spelled}"
    if not old:
        return f"c.{start}_{start + 1}ins{spelled}"
    place = f"{start + 1}" if len(old) == 1 else f"{start + 1}_{start + len(old)}"
    return f"c.{place}del{'ins' * bool(new)}{spelled}"


def _protein_change(residues: bytes, first: int, old: bytes, new: bytes) -> str:
    """`old` are the residues from the `first` on, and `new` what stands for them."""

    def named(at: int) -> str:
        return f"{_RESIDUES[residues[at]]}{at + 1}"

    if old == new:
        return f"p.{named(first)}{_RESIDUES[new[0]]}"
    while old and new and old[0] == new[0]:
        first, old, new = first + 1, old[1:], new[1:]
    while old and new and old[-1] == new[-1]:
        old, new = old[:-1], new[:-1]
    new = b"".join(new.partition(b"*")[:2])
    spelled = (
        "".join(map(_RESIDUES.__getitem__, new)) if len(new) <= _SPELLED else f"Xaa[{len(new)}]"
    )
    if not old:
        return (
            f"p.{named(first - 1)}_{named(first)}ins{spelled}" if 0 < first < len(residues) else ""
        )
    if len(old) == len(new) == 1:
        return f"p.{named(first)}{spelled}"
    place = named(first) if len(old) == 1 else f"{named(first)}_{named(first + len(old) - 1)}"
    return f"p.{place}del{'ins' * bool(new)}{spelled}"


def _in_frame(coding: Coding, start: int, end: int, allele: bytes) -> tuple[list[str], str]:
    """The terms and the protein's change, where an allele replaces these of the coding's bases."""
    bases, code, residues = coding.bases, coding.code, coding.residues
    first, last = start // 3, max(-(-end // 3), start // 3 + 1)
    if last > len(residues):
        return ["coding_sequence_variant"], ""
    text = bases[3 * first : start] + allele + bases[end : 3 * last]
    old, new, gained = residues[first:last], code.translate(text), len(allele) - (end - start)
    terms = []
    if first == 0 and coding.has_start:
        if first_codon(text + bases[3 * last : 3 * last + 3]) not in code.starts:
            return ["frameshift_variant"] * bool(gained % 3) + ["start_lost"], "p.Met1?"
        residues = b"M" + residues[1:]
        old, new = b"M" + old[1:], b"M" + new[1:] if new else new
        if old == new:
            return ["start_retained_variant"], "p.Met1Met"
    at_stop = last == len(residues) and coding.has_stop
    if gained % 3:
        # What follows the CDS would complete the last codon, and is not looked at.
        new = code.translate(text + bases[3 * last : 3 * last + 3])
        if at_stop and new.startswith(old):
            return ["stop_retained_variant"], ""
        same = next(
            (n for n, pair in enumerate(zip(old, new, strict=False)) if len(set(pair)) > 1), None
        )
        at = first + (same or 0)
        terms = ["frameshift_variant"] + ["stop_lost"] * at_stop
        return terms, f"p.{_RESIDUES[residues[at]]}{at + 1}fs"
    if b"X" in new and not gained:
        return ["coding_sequence_variant"], ""
    if b"*" in old and b"*" not in new:
        terms.append("stop_lost")
    elif b"*" in (
        new[: len(old) - 1] if at_stop and gained >= 0 else new[:-1] if b"*" in old else new
    ):
        terms.append("stop_gained")
    if gained:
        terms.append("inframe_insertion" if gained > 0 else "inframe_deletion")
    elif old == new:
        terms.append("stop_retained_variant" if b"*" in old else "synonymous_variant")
    return terms or ["missense_variant"], _protein_change(residues, first, old, new)


def _splice_terms(transcript: Transcript, start: int, end: int) -> set[str]:
    terms = set()
    for low, high in transcript.introns:
        if low - _IN_EXON >= end:
            break
        if start < high + _IN_EXON:
            if low < end and start < low + _SITE:
                terms.add("splice_donor_variant")
            if high - _SITE < end and start < high:
                terms.add("splice_acceptor_variant")
            if not terms and (start < low + _IN_INTRON or high - _IN_INTRON < end):
                terms.add("splice_region_variant")
            if low < end and start < high:
                terms.add("intron_variant")
    return terms


def effect_of(transcript: Transcript, start: int, end: int, allele: bytes) -> Effect:
    """An allele's, which replaces the bases between two coordinates that touch the transcript."""
    exons, coding = transcript.exons, transcript.coding
    if transcript.strand.reverse:
        start, end, allele = -end, -start, reverse_complement(allele)
    if start <= exons[0][0] and exons[-1][1] <= end and end - start > 1:
        return Effect(["transcript_ablation"])
    terms = _splice_terms(transcript, start, end) if transcript.introns else set()
    # Bases that are inserted at an exon's border with an intron are spliced with the exon.
    hit = [n for n, (a, b) in enumerate(exons) if a < end and start < b or a <= start == end <= b]
    if not hit:
        before = sum(high <= start for _, high in exons)
        rank = f"{before}/{len(exons) - 1}"
        return Effect(sorted(terms or {"intron_variant"}, key=_ORDER.__getitem__), rank)
    if len(hit) > 1 or end - start > 1:
        terms.update(
            "exon_loss_variant" for n in hit if start <= exons[n][0] and exons[n][1] <= end
        )
    rank, dna, protein, base = f"{hit[0] + 1}/{len(exons)}", "", "", 0
    if coding is None:
        terms.add("non_coding_transcript_exon_variant")
    else:
        parts = transcript.parts
        low, high = parts[0][0], parts[-1][1]
        if start < low or end == low:
            terms.update(["5_prime_UTR_variant"] * (exons[0][0] < low))
        if high < end or start == high:
            terms.update(["3_prime_UTR_variant"] * (high < exons[-1][1]))
        own = [p for p in parts if p[0] < end and start < p[1] or p[0] <= start == end <= p[1]]
        if own and low < end and start < high:
            own = own[:1] if end <= own[0][1] else own  # Where a ribosome slips, parts overlap.
            first = max(own[0][2] + max(start - own[0][0], 0), 0)
            last = max(own[-1][2] + min(end, own[-1][1]) - own[-1][0], first)
            allele = (
                allele
                if own[0][0] <= start and end <= own[-1][1]
                else _inside(allele, own[0][0] - start, end - own[-1][1])
            )
            more, protein = _in_frame(coding, first, last, allele)
            terms.update(more)
            dna, base = _dna_change(first, coding.bases[first:last], allele), first + 1
    return Effect(
        sorted(terms or {"intron_variant"}, key=_ORDER.__getitem__), rank, dna, protein, base
    )


def _inside(allele: bytes, before: int, after: int) -> bytes:
    """The share of an allele that stands for a CDS's bases, if it replaces others beside them."""
    return allele[max(before, 0) : max(len(allele) - max(after, 0), 0)]
