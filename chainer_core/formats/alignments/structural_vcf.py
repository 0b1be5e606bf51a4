"""structural.vcf: the long variants and rearrangements of all genomes."""

from collections.abc import Sequence
from typing import BinaryIO

from chainer_core.formats.alignments.vcf import vcf_header
from chainer_core.formats.io.names import for_label, for_vcf, for_vcf_value
from chainer_core.genome.alphabet import DECODE
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array
from chainer_core.variants.structural import NO_CALL, Call, Record

_ALLELES = {
    "INV": "Inversion",
    "DUP": "A further copy of this stretch",
    "TRA": "This stretch lies elsewhere, in its own record or another",
}
_FIELDS = (
    ("INFO", "SVTYPE", "String", "INS, DEL, DUP, INV, TRA, or CPX for other bases of like length"),
    ("INFO", "SVLEN", "Integer", "Bases gained or lost; for INV and TRA, the length"),
    ("INFO", "END", "Integer", "The variant's last position in the reference"),
    ("INFO", "SOURCE", "String", "The unique stretch of the reference that was copied here"),
    ("FORMAT", "QSEQ", "String", "The genome's record that has the allele"),
    ("FORMAT", "QSTART", "Integer", "The allele's first position there"),
    ("FORMAT", "QEND", "Integer", "Its last position"),
    ("FORMAT", "QSTRAND", "Character", "The strand on which it aligns"),
)


def _site(call: Call, reference: Genome, names: list[str], values: list[str]) -> str:
    """A line's columns up to INFO. A symbolic allele begins with the base before its stretch."""
    record = int(reference.offsets.searchsorted(call.start, "right")) - 1
    offset = int(reference.offsets[record])
    first = max(call.start - (not call.allele), offset)
    last = min(call.end - offset, reference.lengths[record])
    old = reference.codes[first : call.end if call.allele else first + 1].tobytes()
    old, new = old.translate(DECODE), call.allele.translate(DECODE) or f"<{call.type}>".encode()
    info = f"SVTYPE={call.type};SVLEN={call.size};END={last}"
    if call.source:
        other = int(reference.offsets.searchsorted(call.source[0], "right")) - 1
        start, end = (at - reference.offsets[other] for at in call.source)
        info += f";SOURCE={values[other]}:{start + 1}-{end}"
    columns = names[record], first - offset + 1, ".", old.decode(), new.decode(), ".", "PASS", info
    return "\t".join(map(str, columns))


def write_structural_vcf(
    stream: BinaryIO, genomes: Sequence[Genome], records: Sequence[Record], genotypes: Array
) -> None:
    """`genotypes` has a row for each record, and a column for each genome but the first."""
    reference, *others = genomes
    lines = [f'##ALT=<ID={name},Description="{text}">' for name, text in _ALLELES.items()]
    lines += ['##{}=<ID={},Number=1,Type={},Description="{}">'.format(*each) for each in _FIELDS]
    names = for_vcf(reference.record_names)
    stream.write(vcf_header(reference, names, for_label(each.name for each in others), lines))
    values = [for_vcf_value(genome.record_names) for genome in genomes]
    for record, row in zip(records, genotypes.tolist(), strict=True):
        cells = ["." if genotype == NO_CALL else str(genotype) for genotype in row]
        for sample, place in record.places.items():
            name, strand = values[sample + 1][place.record], "+-"[place.reverse]
            cells[sample] += f":{name}:{place.start + 1}:{place.end}:{strand}"
        site = _site(record.call, reference, names, values[0])
        stream.write("\t".join([site, "GT:QSEQ:QSTART:QEND:QSTRAND", *cells]).encode() + b"\n")
