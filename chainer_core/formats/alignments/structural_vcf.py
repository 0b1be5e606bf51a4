"""structural.vcf: the long variants and rearrangements of all genomes."""

from collections.abc import Mapping, Sequence
from typing import BinaryIO

from chainer_core.formats.alignments.vcf import vcf_header
from chainer_core.formats.io.names import for_label, for_vcf, for_vcf_value
from chainer_core.genome.alphabet import DECODE
from chainer_core.genome.genome import Genome, Records
from chainer_core.runtime.arrays import Array
from chainer_core.variants.structural import NO_CALL, Call, Record

_GENOTYPES = {NO_CALL: ".", 0: "0", 1: "1"}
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
    stream: BinaryIO,
    reference: Genome,
    others: Sequence[Records],
    samples: Mapping[str, Sequence[int]],
    records: Sequence[Record],
    genotypes: Array,
) -> None:
    """`genotypes` has a row for each record, and a column for each of the other genomes.

    `samples` number their haplotypes among those. A place is that of the first with the allele.
    """
    lines = [f'##ALT=<ID={name},Description="{text}">' for name, text in _ALLELES.items()]
    lines += ['##{}=<ID={},Number=1,Type={},Description="{}">'.format(*each) for each in _FIELDS]
    names = for_vcf(reference.record_names)
    stream.write(vcf_header(reference, names, for_label(samples), lines))
    values = [for_vcf_value(genome.record_names) for genome in (reference, *others)]
    columns = {genome: column for column, own in enumerate(samples.values()) for genome in own}
    for record, row in zip(records, genotypes.tolist(), strict=True):
        cells = ["|".join(_GENOTYPES[row[each]] for each in own) for own in samples.values()]
        for genome, place in sorted(record.places.items()):
            if ":" not in cells[column := columns[genome]]:
                name, strand = values[genome + 1][place.record], "+-"[place.reverse]
                cells[column] += f":{name}:{place.start + 1}:{place.end}:{strand}"
        site = _site(record.call, reference, names, values[0])
        stream.write("\t".join([site, "GT:QSEQ:QSTART:QEND:QSTRAND", *cells]).encode() + b"\n")
