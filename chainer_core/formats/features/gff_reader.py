"""Reading GFF3, and GTF, whose first eight columns are the same."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from chainer_core.annotation.features import Feature
from chainer_core.annotation.strands import merged
from chainer_core.formats.features.annotation_lines import (
    NO_PHASE,
    Names,
    Records,
    attributes_of,
    cells_of,
    escaped,
    linked,
    position_of,
    strand_of,
)
from chainer_core.formats.sequence.letters import ContentError

_PHASES = {"0": 0, "1": 1, "2": 2, ".": NO_PHASE, "": NO_PHASE}
_IS_TIDY = re.compile(r"[^\s;=]++=[^\s;=][^;=]*+(?:;[^\s;=]++=[^\s;=][^;=]*+)*+")
_IS_GTF = re.compile(r'[^\s;="]+\s+[^\s=]')
_GTF_PAIR = re.compile(
    r'\s*+([^\s;"]++)\s*+(?:"((?:[^"]|"(?!\s*(?:;|$)))*+)"|([^;"]*+))\s*+(?:;+|$)'
)
_GTF_TYPES = {
    "5UTR": "five_prime_UTR",
    "3UTR": "three_prime_UTR",
    "five_prime_utr": "five_prime_UTR",
    "three_prime_utr": "three_prime_UTR",
    "Selenocysteine": "stop_codon_redefined_as_selenocysteine",
}
_TRANSCRIPT = re.compile(r".*(transcript|RNA)")


def _rows(lines: Iterable[tuple[int, str]], records: Records) -> Iterator[tuple[int, Feature]]:
    """The lines, with their last column as it stands."""
    for number, line in lines:
        cells = cells_of(line, 9)
        if not 8 <= len(cells) <= 9 and not (len(cells) > 9 and cells[9].startswith("#")):
            raise ContentError(number, f"GFF3 and GTF have 9 columns, but here are {len(cells)}.")
        seq, source, kind, first, last, score, strand, phase = cells[:8]
        start, end = position_of(first, number, "start") - 1, position_of(last, number, "end")
        if phase not in _PHASES:
            raise ContentError(
                number, f"the phase is {phase[:30]!r}, and must be 0, 1, 2 or a dot."
            )
        if not kind:
            raise ContentError(number, "the feature has no type in the third column.")
        seq, strand = records.checked(seq, start, end, number), strand_of(strand, number)
        text = "" if len(cells) == 8 or cells[8] == "." else cells[8]
        kind = "CDS" if kind == "cds" else kind
        place = seq, source or ".", kind, start, end, score or ".", strand
        yield number, Feature(*place, _PHASES[phase], text)


def _tidied(attributes: str) -> str:
    """Without stray spaces and empty values. A `;` or `=` that was not escaped is so now."""
    pairs: list[list[str]] = []
    for part in filter(None, map(str.strip, attributes.split(";"))):
        key, is_pair, value = part.partition("=")
        if is_pair and key:
            pairs.append([key.strip(), value.strip().replace("=", "%3D")])
        elif pairs and pairs[-1][0] not in ("ID", "Parent") and " " in part:
            pairs[-1][1] += f"%3B {escaped(part)}"
        else:
            pairs.append(["Note", escaped(part)] if is_pair or " " in part else [part, "true"])
    values: dict[str, list[str]] = defaultdict(list)
    for key, value in pairs:
        values[key] += [value] * bool(value)
    return ";".join(f"{key}={','.join(own)}" for key, own in values.items() if own)


def _from_gff3(row: Feature, records: Records) -> Feature:
    text = row.attributes if _IS_TIDY.fullmatch(row.attributes) else _tidied(row.attributes)
    if "Is_circular=true" in text:
        records.circles.add(row.seq)
    padded = f";{text}"
    name = padded.partition(";ID=")[2].partition(";")[0]
    return Feature(*row[:8], text, name, padded.partition(";Parent=")[2].partition(";")[0])


def _gtf_values(row: Feature, line: int) -> dict[str, list[str]]:
    text, values, at = row.attributes, defaultdict(list), 0
    if re.fullmatch(r'[^\s;"]+', text):  # AUGUSTUS names its genes and transcripts so.
        return {"gene_id" if row.type == "gene" else "transcript_id": [text]}
    while at < len(text) and not text[at:].lstrip().startswith("#"):
        if not (pair := _GTF_PAIR.match(text, at)):
            raise ContentError(line, f'{text[at:][:30]!r} is no attribute like gene_id "name";')
        values[pair[1]].append(pair[2] or (pair[3] or "").strip())
        at = pair.end()
    return values


def _with_stop_codons(lines: list[Feature]) -> list[Feature]:
    """A transcript's lines. GTF leaves the stop codon out of the CDS, and GFF3 has it there."""
    coding = [line for line in lines if line.type == "CDS"]
    for stop in [line for line in lines if line.type == "stop_codon"] if coding else ():
        near = [each for each in coding if each.start <= stop.end and stop.start <= each.end]
        if near:
            start, end = merged([(near[0].start, near[0].end), (stop.start, stop.end)])[0]
            lines[lines.index(near[0])] = near[0]._replace(start=start, end=end)
        else:
            lines.append(coding[0]._replace(start=stop.start, end=stop.end, phase=NO_PHASE))
        coding = [line for line in lines if line.type == "CDS"]
    return lines


def _spanning(lines: list[Feature], kind: str, attributes: str) -> Feature:
    start, end = min(line.start for line in lines), max(line.end for line in lines)
    return lines[0]._replace(type=kind, start=start, end=end, score=".", attributes=attributes)


def _from_gtf(rows: Iterable[tuple[int, Feature]]) -> Iterator[Feature]:
    """Genes and transcripts are named by their IDs, and get a line if they have none."""
    genes: dict[tuple[str, str], dict[str, list[Feature]]] = defaultdict(lambda: defaultdict(list))
    owners: dict[tuple[str, str], str] = {}
    parsed = []
    for number, row in rows:
        values = _gtf_values(row, number)
        gene, transcript = (escaped(values.get(k, [""])[0]) for k in ("gene_id", "transcript_id"))
        row = row._replace(type=_GTF_TYPES.get(row.type, row.type))
        parsed.append((gene, transcript, row._replace(attributes=attributes_of(values))))
        if gene and transcript:
            owners[row.seq, transcript] = gene
    for gene, transcript, row in parsed:
        if gene := gene or owners.get((row.seq, transcript), transcript):
            genes[row.seq, gene]["" if row.type == "gene" else transcript].append(row)
        else:
            yield row
    names = Names()
    for (_, gene), transcripts in genes.items():
        own = transcripts.pop("", [])
        tops = [line for line in own if line.type == "gene"]
        if loose := [line for line in own if line.type != "gene"]:
            transcripts[gene] += loose
        below = [line for lines in transcripts.values() for line in lines]
        name = names.new(gene)
        for top in tops or [_spanning(below, "gene", f"gene_id={gene}")]:
            yield Feature(*top[:8], *linked(name, "", top.attributes))
        for transcript, lines in transcripts.items():
            heads = [line for line in lines if _TRANSCRIPT.fullmatch(line.type)]
            parts = [line for line in lines if not _TRANSCRIPT.fullmatch(line.type)]
            is_coding = any(line.type == "CDS" for line in parts)
            child = names.new(f"rna-{transcript}" if transcript == gene else transcript)
            for head in heads or [_spanning(parts, "transcript", f"transcript_id={transcript}")]:
                head = head._replace(type="mRNA") if is_coding else head
                yield Feature(*head[:8], *linked(child, name, head.attributes))
            for part in _with_stop_codons(parts):
                yield Feature(*part[:8], *linked("", child, part.attributes))


def read_gff(lines: Iterable[tuple[int, str]], records: Records) -> list[Feature]:
    rows = list(_rows(lines, records))
    telling = (row.attributes for _, row in rows if "=" in row.attributes or " " in row.attributes)
    if _IS_GTF.match(next(telling, "")):
        return list(_from_gtf(rows))
    return [_from_gff3(row, records) for _, row in rows]
