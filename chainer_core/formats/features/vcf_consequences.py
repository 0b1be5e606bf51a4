"""Adding each variant's consequences to a VCF as it is written, in SnpEff's `ANN` field."""

import io
import re
from collections.abc import Iterator
from functools import cache
from typing import Any, BinaryIO

from chainer_core.annotation.consequences import IMPACTS, Effect, effect_of
from chainer_core.annotation.transcripts import Transcript, Transcripts
from chainer_core.formats.io.names import for_vcf
from chainer_core.genome.alphabet import ENCODE, UNKNOWN

_COLUMNS = (
    "Allele | Annotation | Annotation_Impact | Gene_Name | Gene_ID | Feature_Type | Feature_ID | "
    "Transcript_BioType | Rank | HGVS.c | HGVS.p | cDNA.pos / cDNA.length | CDS.pos / CDS.length | "
    "AA.pos / AA.length | Distance | ERRORS / WARNINGS / INFO"
)
_HEADER = '##INFO=<ID={},Number=.,Type=String,Description="{}">\n'
_ANN = _HEADER.format("ANN", f"Functional annotations: '{_COLUMNS}'")
_OF_STRUCTURAL = _HEADER.format("BROKEN", "The genes that the variant breaks") + _HEADER.format(
    "REMOVED", "The genes that it removes whole"
)
_UNSAFE = re.compile(r"[\s\x00-\x1f\x7f;=,|%]")
_END = re.compile(r"(?:^|;)END=(\d+)")
_LENGTH = re.compile(r"(?:^|;)SVLEN=-?(\d+)")


def _word(name: str) -> str:
    return _UNSAFE.sub(lambda found: "".join(f"%{byte:02X}" for byte in found[0].encode()), name)


def _trimmed(start: int, old: bytes, new: bytes) -> tuple[int, int, bytes]:
    """A record's allele without the bases that it shares with the reference's."""
    first, last, most = 0, 0, min(len(old), len(new))
    while last < most and old[-1 - last] == new[-1 - last]:
        last += 1
    while first < most - last and old[first] == new[first]:
        first += 1
    # An indel keeps the base before it, even where it could move left over that.
    if first == 0 < last and len(old) != len(new) and old[0] == new[0] and last == most:
        first, last = 1, last - 1
    return start + first, start + len(old) - last, new[first : len(new) - last]


class AnnotatedVcf(io.RawIOBase):
    """A stream that takes a VCF's text in any pieces, and passes it on with consequences."""

    def __init__(self, stream: BinaryIO, transcripts: Transcripts, is_structural: bool) -> None:
        self._stream, self._transcripts, self._is_structural = stream, transcripts, is_structural
        names = for_vcf(transcripts.strands.genome.record_names)
        self._records = {name.encode(): record for record, name in enumerate(names)}
        self._rest, self._word = b"", cache(_word)

    def writable(self) -> bool:
        return True

    def write(self, text: Any) -> int:
        *lines, self._rest = (self._rest + (text := bytes(text))).split(b"\n")
        self._stream.write(b"".join([self._line(line) for line in lines]))
        return len(text)

    def _effects(
        self, record: int, start: int, old: bytes, new: bytes, info: str
    ) -> Iterator[tuple[Effect, Transcript]]:
        if new[:1] != b"<":
            end, allele = start + 1, new.translate(ENCODE)
            if len(old) > 1 or len(new) > 1:
                start, end, allele = _trimmed(start, old.translate(ENCODE), allele)
        else:
            stated, length = _END.search(info), _LENGTH.search(info)
            start, end = start + 1, max(int(stated[1]) if stated else 0, start + 1)
            size = {b"<DEL>": 0, b"<INS>": int(length[1]) if length else 0}.get(new, end - start)
            allele = bytes([UNKNOWN]) * size * (new not in (b"<INV>", b"<TRA>", b"<DUP>"))
        for turn, each in self._transcripts.over(record, start, end):
            if new not in (b"<INV>", b"<TRA>", b"<DUP>"):
                yield effect_of(each, start + turn, end + turn, allele), each
                continue
            low, high = each.strand.turned(each.exons[0][0], each.exons[-1][1])
            is_inside = start + turn <= low and high <= end + turn
            if new == b"<DUP>":
                yield from [(Effect(["transcript_amplification"]), each)] * is_inside
            elif not is_inside:
                inner = each.strand.turned(start + turn, end + turn)
                in_intron = any(a <= inner[0] and inner[1] <= b for a, b in each.introns)
                yield Effect(["intron_variant" if in_intron else "feature_truncation"]), each

    def _entry(self, allele: str, effect: Effect, each: Transcript) -> str:
        word, places = self._word, "|"
        if each.coding and effect.base:
            size = len(each.coding.bases)
            places = (
                f"{effect.base}/{size}|{(effect.base + 2) // 3}/{size // 3 - each.coding.has_stop}"
            )
        return (
            f"{allele}|{'&'.join(effect.terms)}|{IMPACTS[effect.impact]}|{word(each.symbol)}|"
            f"{word(each.gene)}|transcript|{word(each.name)}|{word(each.biotype)}|{effect.rank}|"
            f"{effect.dna}|{effect.protein}||{places}||"
        )

    def _between_genes(self, allele: str, record: int, position: int) -> str:
        near = self._transcripts.around(record, position)
        symbols = "-".join([self._word(each.symbol) for each in near])
        genes = "-".join([self._word(each.gene) for each in near])
        term = "intergenic_region"
        return f"{allele}|{term}|MODIFIER|{symbols}|{genes}|{term}|{genes}|||||||||"

    def _genes_hit(self, effects: list[tuple[Effect, Transcript]]) -> list[str]:
        """A gene is removed if all its transcripts that the variant touches are."""
        grave = ("non_coding_transcript_exon_variant",)
        hit = {t.gene: None for e, t in effects if e.impact == 0 or e.terms[0] in grave}
        left = {t.gene for e, t in effects if e.terms[0] != "transcript_ablation"}
        lists = {
            "BROKEN": [g for g in hit if g in left],
            "REMOVED": [g for g in hit if g not in left],
        }
        return [f"{key}={','.join(map(self._word, own))}" for key, own in lists.items() if own]

    def _line(self, line: bytes) -> bytes:
        if line.startswith(b"#"):
            added = (_ANN + _OF_STRUCTURAL * self._is_structural) * line.startswith(b"#CHROM")
            return added.encode() + line + b"\n"
        cells = line.split(b"\t", 8)
        record, start, info = self._records[cells[0]], int(cells[1]) - 1, cells[7].decode()
        entries, fields = [], [] if info == "." else [info]
        for new in cells[4].split(b","):
            if new in (b"*", b"."):
                continue
            effects = list(self._effects(record, start, cells[3], new, info))
            if len(effects) > 1:
                effects.sort(key=lambda each: each[0].impact)
            allele = new.decode()
            entries += [self._entry(allele, *each) for each in effects]
            if self._is_structural:
                fields += self._genes_hit(effects)
            if not effects and not new.startswith(b"<"):
                entries.append(self._between_genes(allele, record, start))
        if entries:
            cells[7] = ";".join([*fields, f"ANN={','.join(entries)}"]).encode()
        return b"\t".join(cells) + b"\n"
