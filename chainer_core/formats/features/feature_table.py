"""Reading the feature tables of GenBank and EMBL files, as NCBI would write them in GFF3."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from Bio.SeqFeature import Location

from chainer_core.annotation.features import Feature
from chainer_core.formats.features.annotation_lines import (
    NO_PHASE,
    Names,
    Records,
    attributes_of,
    escaped,
    linked,
)
from chainer_core.formats.io.source import decode
from chainer_core.formats.sequence.embl import EMBL
from chainer_core.formats.sequence.flat_file import entries_of
from chainer_core.formats.sequence.genbank import GENBANK
from chainer_core.formats.sequence.letters import ContentError, letters_of
from chainer_core.formats.sequence.name_register import NameRegister

_KEY_INDENT = 12  # A feature's key begins before this column, and all else of it after.
_RANGE = r"(?:(?:complement|join|order)\()*(?:[\w.]+:)?[<>]?\d+(?:(?:\.\.?|\^)[<>]?\d+)?\)*"
_RANGES = re.compile(rf"{_RANGE}(?:,{_RANGE})*")  # Biopython skips what it does not understand.
_TYPES = {
    "source": "region",
    "misc_feature": "sequence_feature",
    "misc_RNA": "transcript",
    "precursor_RNA": "primary_transcript",
    "rep_origin": "origin_of_replication",
    "mobile_element": "mobile_genetic_element",
    "regulatory": "regulatory_region",
    "assembly_gap": "gap",
    "LTR": "long_terminal_repeat",
    "sig_peptide": "signal_peptide",
    "mat_peptide": "mature_protein_region",
    "5'UTR": "five_prime_UTR",
    "3'UTR": "three_prime_UTR",
}
_OF_THE_PLACE = ("translation", "codon_start")  # Qualifiers that would not hold in another genome.


class _Part(NamedTuple):
    start: int
    end: int
    strand: str


@dataclass
class _Entry:
    """A feature as the table has it."""

    line: int
    key: str
    texts: list[str]  # The location, and then each qualifier.
    values: dict[str, list[str]] = field(default_factory=dict)
    parts: list[_Part] = field(default_factory=list)  # From 5' to 3'.
    name: str = ""
    phase: int = 0

    def first(self, *keys: str) -> str:
        return next((self.values[key][0] for key in keys if key in self.values), "")

    @property
    def span(self) -> tuple[int, int]:
        return min(part.start for part in self.parts), max(part.end for part in self.parts)

    @property
    def is_rna(self) -> bool:
        return self.key.endswith(("RNA", "transcript"))


def _table(head: str, line: int, is_embl: bool) -> Iterator[_Entry]:
    entry, is_inside = None, False
    for number, text in enumerate(head.split("\n"), line):
        if is_embl:
            is_inside, text = text.startswith("FT"), f"  {text[2:]}"
        elif text[:1].strip():
            is_inside, text = text.startswith("FEATURES"), ""
        if not is_inside or not (content := text.strip()):
            continue
        is_open = entry is not None and entry.texts[-1].count('"') % 2 == 1
        if text.expandtabs()[:_KEY_INDENT].strip() and content[0] != "/":
            yield from [entry] if entry else []
            key, *location = content.split()
            entry = _Entry(number, key, ["".join(location)])
        elif entry is None:
            raise ContentError(number, "a feature must begin with its key, such as CDS.")
        elif content[0] == "/" and not is_open:
            entry.texts.append(content)
        elif not entry.texts[-1].startswith("/translation") or content[-1] == '"':
            entry.texts[-1] += f" {content}" if is_open else content
    yield from [entry] if entry else []


def _located(entry: _Entry, length: int, is_circular: bool) -> list[_Part]:
    """The parts that lie in this record. Those in another still count for a CDS's phase."""
    text, parts = entry.texts[0].replace(" ", ""), []
    try:
        if not _RANGES.fullmatch(text) or text.count("(") != text.count(")"):
            raise ValueError(text)
        with warnings.catch_warnings(action="ignore"):
            location = Location.fromstring(text, length, is_circular)
        for part in location.parts:
            if not part.ref:
                start = int(part.start) - (len(part) == 0)
                parts.append(_Part(start, int(part.end), "-" if part.strand == -1 else "+"))
            elif not parts:
                entry.phase = (entry.phase - len(part)) % 3
    except (ValueError, TypeError, AssertionError, IndexError, OverflowError):
        raise ContentError(
            entry.line,
            f"{text[:60]!r} is no location like 1..90 or complement(join(1..9,20..90)). If it "
            "crosses a circle's origin, use --circular.",
        ) from None
    return parts


def _parts(entry: _Entry, length: int, is_circular: bool) -> list[_Part]:
    """Past a circle's origin positions go on counting, and two parts that meet there are one."""
    parts = _located(entry, length, is_circular)
    order = -1 if parts and parts[0].strand == "-" else 1
    rising = parts[::order]
    falls = [n for n, (a, b) in enumerate(pairwise(rising), 1) if b.start < a.start]
    is_plain = "trans_splicing" not in entry.values and len({p.strand for p in parts}) == 1
    if is_plain and is_circular and len(falls) == 1 and rising[-1].end <= rising[0].start:
        at = falls[0]
        rising[at:] = [_Part(p.start + length, p.end + length, p.strand) for p in rising[at:]]
        if rising[at - 1].end == rising[at].start:
            rising[at - 1 : at + 1] = [rising[at - 1]._replace(end=rising[at].end)]
    elif len(parts) > 1 and (falls or not is_plain):
        entry.values.setdefault("exception", []).insert(0, "trans-splicing")
    return rising[::order]


def _describe(entry: _Entry) -> None:
    for text in entry.texts[1:]:
        key, has_value, value = text[1:].partition("=")
        value = value[1:].removesuffix('"').replace('""', '"') if value[:1] == '"' else value
        if key := key.strip():
            entry.values.setdefault(key, []).append(value if has_value else "true")
    entry.phase = {"2": 1, "3": 2}.get(entry.first("codon_start"), 0)


def _holds(rna: _Entry, coding: _Entry) -> bool:
    """Whether an mRNA has the CDS's bases, and no others among them."""
    low, high = coding.span
    inner = [(max(a, low), min(b, high), sign) for a, b, sign in rna.parts if a < high and low < b]
    return inner == coding.parts


def _parents(entries: list[_Entry]) -> Iterator[_Entry | None]:
    """An RNA's or CDS's gene has its tag and overlaps it. Of its mRNAs, a CDS takes a free one."""
    tagged = defaultdict(list)
    used: set[int] = set()
    for entry in entries:
        if entry.key in ("gene", "mRNA"):
            tagged[entry.first("locus_tag", "gene") or entry.span].append(entry)
    for entry in entries:
        low, high = entry.span
        own = tagged.get(entry.first("locus_tag", "gene") or entry.span, [])
        near = [each for each in own if each.span[0] < high and low < each.span[1]]
        found = [each for each in near if each.key == "gene"]
        if entry.key == "CDS":
            rnas = [e for e in near if e.key == "mRNA" and e.line not in used and _holds(e, entry)]
            used.update(each.line for each in rnas[:1])
            found = rnas + found
        yield found[0] if found and (entry.key == "CDS" or entry.is_rna) else None


def _lines(entry: _Entry, parent: _Entry | None, seq: str) -> Iterator[Feature]:
    values = {key: own for key, own in entry.values.items() if key not in _OF_THE_PLACE}
    label = entry.first("gene", "locus_tag") if parent is None else entry.first("protein_id")
    attributes = attributes_of({"Name": [label] * ("name" not in values), **values})
    kind = _TYPES.get(entry.key, entry.key)
    kind = "pseudogene" if kind == "gene" and entry.first("pseudo", "pseudogene") else kind
    is_scattered = entry.first("exception") == "trans-splicing"
    own, parts = (entry.name, parent.name if parent else ""), entry.parts
    phase = entry.phase if kind == "CDS" else NO_PHASE
    whole = [_Part(*entry.span, parts[0].strand)] if entry.is_rna and not is_scattered else parts
    for number, (start, end, strand) in enumerate(whole, 1):
        texts = linked(*own, attributes + f";part={number}" * is_scattered)
        yield Feature(seq, ".", kind, start, end, ".", strand, phase, *texts)
        phase = NO_PHASE
    for start, end, strand in parts if entry.is_rna else ():
        yield Feature(seq, ".", "exon", start, end, ".", strand, NO_PHASE, *linked("", entry.name))


def _features(entries: list[_Entry], seq: str, names: Names) -> Iterator[Feature]:
    """A gene is named by its tag, and so is an RNA or a CDS that has no gene."""
    parents = list(_parents(entries))
    for entry, parent in zip(entries, parents, strict=True):
        tag = entry.first("locus_tag", "gene")
        if parent:
            prefix = "cds" if entry.key == "CDS" else "rna"
            tag = f"{prefix}-{entry.first('protein_id', 'transcript_id') or tag or parent.line}"
        elif entry.key not in ("gene", "CDS") and not entry.is_rna:
            tag = ""
        place = f"{entry.key}-{seq}:{entry.span[0] + 1}..{entry.span[1]}"
        entry.name = names.new(escaped(tag or entry.first("protein_id") or place))
    for entry, parent in zip(entries, parents, strict=True):
        yield from _lines(entry, parent, seq)


def read_feature_tables(
    chunks: Iterator[bytes], records: Records, is_embl: bool
) -> Iterator[Feature]:
    """The entries need not have their sequences."""
    dialect, names, line = EMBL if is_embl else GENBANK, Names(), 1
    register = NameRegister()
    for text in entries_of(chunks):
        head, _, bases = text.partition(b"\n" + dialect.sequence_word.encode())
        first = re.search(rb"(?m)^%b[ \t]+(\S.*)" % dialect.first_word.encode(), head)
        if not first and text.strip(b" \t\n\x1a"):
            raise ContentError(line, f"a record must begin with {dialect.first_word}.")
        if first:
            size = len(letters_of(bases.partition(b"\n")[2], line + head.count(b"\n") + 2))
            seq, stated, is_circular, _ = dialect.describe(first[1], head, size)
            (seq,) = register.distinct([seq], [line])  # As the genome's reader names it.
            aliases = seq, decode(first[1].split()[0]).rstrip(";"), seq.rpartition(".")[0]
            seq = next((name for name in aliases if name in records.lengths), seq)
            if (length := records.lengths.get(seq, stated or size)) != (stated or size or length):
                raise ContentError(
                    line,
                    f"{seq} has {stated or size:,} bases here, and {length:,} in "
                    f"{records.genome.name}. Give the assembly that was annotated.",
                )
            records.circles.update([seq] * is_circular)
            entries = list(_table(decode(head), line, is_embl))
            for entry in entries:
                _describe(entry)
                # Only on a circle does the first base follow the last.
                if re.search(rf"\b{length}\)?,(complement\()?1\.\.", entry.texts[0]):
                    records.circles.add(seq)
                entry.parts = _parts(entry, length, seq in records.circles)
                for part in entry.parts:
                    records.checked(seq, part.start, part.end, entry.line)
            yield from _features([entry for entry in entries if entry.parts], seq, names)
        line += text.count(b"\n") + 1
