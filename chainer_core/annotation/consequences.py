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


def _at_start(transcript: Transcript, coding: Coding, text: bytes, count: int) -> str | None:
    """The term, if the start codon decides it. `text` stands for the first `count` codons."""
    start = transcript.parts[0][0]
    before, after = transcript.strand.bases(start - _SPELLED, start), coding.bases[3 * count :]
    # An indel may be told as in the CDS, and leave all that follows some start codon as it was.
    same = (before + text)[-3 * count :]
    is_start = first_codon(same) in coding.code.starts
    if is_start and coding.code.translate(same)[1:] == coding.residues[1:count]:
        return "start_retained_variant"
    return None if first_codon(text + after[:3]) in coding.code.starts else "start_lost"


def _in_frame(
    transcript: Transcript, coding: Coding, start: int, end: int, allele: bytes
) -> tuple[list[str], str]:
    """The terms and the protein's change, where an allele replaces these of the coding's bases."""
    bases, code, residues = coding.bases, coding.code, coding.residues
    first, last = start // 3, max(-(-end // 3), start // 3 + 1)
    if last > len(residues):
        return ["coding_sequence_variant"], ""
    text = bases[3 * first : start] + allele + bases[end : 3 * last]
    old, new, gained = residues[first:last], code.translate(text), len(allele) - (end - start)
    if first == 0 and coding.has_start:
        if term := _at_start(transcript, coding, text, last):
            return [term], "p.Met1?" if term == "start_lost" else "p.Met1Met"
        residues, old, new = b"M" + residues[1:], b"M" + old[1:], b"M" + new[1:] if new else new
    at_stop = last == len(residues) and coding.has_stop
    if gained:
        high = transcript.parts[-1][1]
        after = (
            transcript.strand.bases(high, high + 3) if at_stop else bases[3 * last : 3 * last + 3]
        )
        read_on = code.translate(text + after)
        if at_stop and read_on.startswith(old):
            return ["stop_retained_variant"], ""
        if gained % 3:
            pairs = enumerate(zip(old, read_on, strict=False))
            at = first + next((n for n, (ours, theirs) in pairs if ours != theirs), 0)
            terms = ["frameshift_variant"] + ["stop_lost"] * at_stop
            return terms, f"p.{_RESIDUES[residues[at]]}{at + 1}fs"
    elif b"X" in new:
        return ["coding_sequence_variant"], ""
    terms = []
    if b"*" in old and b"*" not in new:
        terms.append("stop_lost")
    elif b"*" in (new[: min(len(old), len(new)) - 1] if b"*" in old else new):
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


def _touches(low: int, high: int, start: int, end: int) -> bool:
    """Bases that are inserted at an exon's border are spliced with the exon."""
    return (low < end and start < high) or low <= start == end <= high


def _in_cds(transcript: Transcript, coding: Coding, start: int, end: int, allele: bytes) -> Effect:
    """The effect on a coding transcript's exons, with no rank."""
    parts, exons = transcript.parts, transcript.exons
    low, high, terms = parts[0][0], parts[-1][1], []
    if exons[0][0] < low and (start < low or end == low):
        terms.append("5_prime_UTR_variant")
    if high < exons[-1][1] and (high < end or start == high):
        terms.append("3_prime_UTR_variant")
    own = [part for part in parts if _touches(part[0], part[1], start, end)]
    if not own or end <= low or high <= start:
        return Effect(terms)
    own = own[:1] if end <= own[0][1] else own  # Where a ribosome slips, parts overlap.
    before, after = max(own[0][0] - start, 0), max(end - own[-1][1], 0)
    first = max(own[0][2] + start + before - own[0][0], 0)
    last = max(own[-1][2] + end - after - own[-1][0], first)
    allele = allele[before : max(len(allele) - after, 0)]  # Its share that stands for the CDS's.
    more, protein = _in_frame(transcript, coding, first, last, allele)
    dna = _dna_change(first, coding.bases[first:last], allele)
    return Effect(more + terms, "", dna, protein, first + 1)


def effect_of(transcript: Transcript, start: int, end: int, allele: bytes) -> Effect:
    """An allele's, which replaces the bases between two coordinates that touch the transcript."""
    exons, coding = transcript.exons, transcript.coding
    if transcript.strand.reverse:
        start, end, allele = -end, -start, reverse_complement(allele)
    if start <= exons[0][0] and exons[-1][1] <= end and end - start > 1:
        return Effect(["transcript_ablation"])
    terms = _splice_terms(transcript, start, end)
    if hit := [n for n, (low, high) in enumerate(exons) if _touches(low, high, start, end)]:
        rank, effect = f"{hit[0] + 1}/{len(exons)}", Effect(["non_coding_transcript_exon_variant"])
        effect = _in_cds(transcript, coding, start, end, allele) if coding else effect
        if end - start > 1 and any(start <= exons[n][0] and exons[n][1] <= end for n in hit):
            terms.add("exon_loss_variant")
    else:
        rank, effect = f"{sum(high <= start for _, high in exons)}/{len(exons) - 1}", Effect([])
    ordered = sorted(terms.union(effect.terms), key=_ORDER.__getitem__)
    return Effect(ordered or ["intron_variant"], rank, *effect[2:])
