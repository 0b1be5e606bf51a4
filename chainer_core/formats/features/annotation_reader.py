"""Reading an annotation. The format is recognised by content, and the result is sound GFF3."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import chain, islice
from pathlib import Path

from chainer_core.annotation.features import Feature, with_attributes
from chainer_core.annotation.genes import coding_lines, families, is_trans_spliced, with_phases
from chainer_core.annotation.genetic_code import TABLES
from chainer_core.errors import InputError
from chainer_core.formats.features.annotation_lines import (
    NO_PHASE,
    Names,
    Records,
    cells_of,
    linked,
    numbered_lines,
)
from chainer_core.formats.features.bed_reader import read_bed
from chainer_core.formats.features.flat_files import FLAT_HEAD, flat_format
from chainer_core.formats.features.gff_reader import read_gff
from chainer_core.formats.io.source import label_of, open_chunks, peek
from chainer_core.formats.sequence.letters import ContentError
from chainer_core.genome.genome import Genome

_NO_ROW = re.compile(r'\s*+("?#|(track|browser)\s|[\s\x1a]*+$)')
_REGION = re.compile(r"##sequence-region\s+(\S+)\s+\d+\s+([1-9]\d{0,17})\s*")
_RING = 10  # A record so many times as long as a feature that meets both its ends is a circle.
_TITLES = re.compile(r"(?i)(chrom|tx|chr)?_?start")


def _rows(chunks: Iterator[bytes], records: Records) -> Iterator[tuple[int, str]]:
    for number, line in numbered_lines(chunks):
        if not _NO_ROW.match(line):
            yield number, line
        elif (region := _REGION.fullmatch(line)) and region[1] in records.lengths:
            records.checked(region[1], 0, int(region[2]), number)


def _read_rows(chunks: Iterator[bytes], records: Records) -> list[Feature]:
    rows = _rows(chunks, records)
    for number, line in islice(rows, 2):
        cells, again = cells_of(line, 9), chain([(number, line)], rows)
        if len(cells) >= 3 and cells[1].isdecimal() and cells[2].isdecimal():
            return list(read_bed(again, records))
        if len(cells) >= 8 and (cells[3].isdecimal() or cells[4].isdecimal()):
            return read_gff(again, records)
        if not any(map(_TITLES.fullmatch, cells)):
            raise ContentError(
                number,
                f"{line[:40]!r} is no row of GFF3, GTF or BED, whose columns are parted by tabs, "
                "and begins no GenBank or EMBL record.",
            )
    return []


def _with_own_ids(features: list[Feature]) -> list[Feature]:
    """Lines share an ID only if they are one feature. Any other takes a new one, and so do its
    children: those that follow it on its record."""
    owners: dict[str, dict[tuple[str, str, str], str]] = defaultdict(dict)
    names = Names(line.id for line in features)
    latest: dict[tuple[str, str], str] = {}
    for number, line in enumerate(features):
        name, parents = line.id, line.parents
        if latest and parents:
            parents = ",".join(latest.get((line.seq, each), each) for each in parents.split(","))
        if name:
            key = "" if is_trans_spliced(line) else line.seq, line.type, parents
            if key not in (known := owners[name]):
                known[key] = names.new(name) if known else name
            if len(known) > 1 and name not in line.parents.split(","):
                latest[line.seq, line.id] = known[key]
            name = known[key]
        if (name, parents) != (line.id, line.parents):
            rest = with_attributes(line.attributes, ID="", Parent="")
            features[number] = Feature(*line[:8], *linked(name, parents, rest))
    return features


def _with_parents(features: list[Feature], label: str) -> list[Feature]:
    """A parent that is named and has no line gets one, around its children."""
    known, orphans = set(), defaultdict(list)
    for line in features:
        for parent in line.parents.split(",") if line.parents else ():
            if parent not in known:
                orphans[parent].append(line)
        known.add(line.id)
    if not orphans:
        return features
    try:
        TopologicalSorter({f.id: f.parents.split(",") for f in features if f.id}).prepare()
    except CycleError as error:
        raise InputError(f"{label} makes {error.args[1][0]} its own ancestor. Mend it.") from None
    made = []
    for name in orphans.keys() - known:
        kinds = {line.type for line in orphans[name]}
        kind = "mRNA" if "CDS" in kinds else "transcript" if "exon" in kinds else "gene"
        own = [line for line in orphans[name] if line.seq == orphans[name][0].seq]
        span = min(line.start for line in own), max(line.end for line in own)
        place = own[0].seq, own[0].source, kind, *span, ".", own[0].strand
        made.append(Feature(*place, NO_PHASE, *linked(name, "")))
    waiting = {line.id: line for line in made}
    ordered = []
    for line in features:
        ordered += [waiting.pop(each) for each in line.parents.split(",") if each in waiting]
        ordered.append(line)
    return ordered


def _across_origins(features: list[Feature], records: Records) -> list[Feature]:
    """A feature in two lines, one up to a circle's end and one from its start, becomes one line.

    On a short linear record, such lines are the exons of a gene's fragment.
    """
    firsts = {(f.id, f.seq, f.strand): n for n, f in enumerate(features) if f.id and not f.start}
    counts, dropped = Counter(line.id for line in features if firsts), set()
    for number, line in enumerate(features) if firsts else ():
        length, other = records.lengths[line.seq], firsts.get((line.id, line.seq, line.strand))
        if line.end == length and other is not None and counts[line.id] == 2:
            rest = features[other]
            joined = line._replace(end=length + rest.end)
            is_circle = line.seq in records.circles or length > _RING * (joined.end - joined.start)
            if is_circle and rest.end <= line.start:
                features[number] = (
                    joined._replace(phase=rest.phase) if line.strand == "-" else joined
                )
                dropped.add(other)
    return [line for number, line in enumerate(features) if number not in dropped]


def _phased(lines: list[Feature]) -> list[Feature]:
    for _, numbers in coding_lines(lines):
        if any(lines[number].phase == NO_PHASE for number in numbers):
            own = [lines[number] for number in numbers]
            for number, line in zip(numbers, with_phases(own, max(own[0].phase, 0)), strict=True):
                lines[number] = line
    return lines


def _check_codes(features: Sequence[Feature], label: str) -> None:
    stated = {line.get("transl_table") for line in features if "transl_table" in line.attributes}
    if unknown := sorted(stated - {"", *map(str, TABLES)}):
        raise InputError(f"{label} has transl_table={unknown[0][:30]}, which is no genetic code.")


def read_annotation(path: Path, genome: Genome) -> list[Feature]:
    """The features of a genome, which may be none."""
    label, records = label_of(path), Records(genome)
    try:
        with open_chunks(path) as chunks:
            head, chunks = peek(chunks, FLAT_HEAD)
            if kind := flat_format(head):
                from chainer_core.formats.features.feature_table import read_feature_tables

                features = list(read_feature_tables(chunks, records, kind == "EMBL"))
            else:
                features = _read_rows(chunks, records)
        records.finish(label)
    except ContentError as error:
        raise InputError(f"{label}, {error}") from None
    _check_codes(features, label)
    features = _across_origins(_with_parents(_with_own_ids(features), label), records)
    if any(line.phase == NO_PHASE and line.type == "CDS" for line in features):
        features = [line for lines in families(features) for line in _phased(lines)]
    return features
