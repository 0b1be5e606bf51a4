"""Structural variants: each genome's long variants and rearrangements, and like ones merged."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.cigar import map_across
from chainer_core.alignment.quality import MAX_QUALITY
from chainer_core.genome.genome import Records
from chainer_core.genome.intervals import count_within, overlaps, union
from chainer_core.runtime.arrays import Array
from chainer_core.synteny.events import Events, Kind
from chainer_core.variants.arrays import Arrays
from chainer_core.variants.small import STRUCTURAL, Variants

NO_CALL = -1
_ALIKE = 0.9  # The least ratio of two like variants' sizes, and of a copy's to its insertion's.
_NEAR = 100  # Bases between like variants, or what their sizes may differ by, if that is more.
_WORD, _SHARED_WORDS = 12, 0.5  # Like insertions share so many of their words.
_TYPES = {Kind.inversion: "INV", Kind.duplication: "DUP"}  # Moves are TRA.


class Place(NamedTuple):
    record: int
    start: int
    end: int
    reverse: bool


class Call(NamedTuple):
    """One genome's variant. Calls sort by their content."""

    type: str
    locus: int  # Its start; or that of its tandem array, within which its place says little.
    size: int  # SVLEN
    start: int  # The text interval that the allele replaces, or else that the variant is about.
    end: int
    allele: bytes  # Codes, or nothing for a symbolic allele.
    source: tuple[int, ...]  # The text interval of a duplication's source, if that is elsewhere.
    place: Place


class Record(NamedTuple):
    call: Call  # The commonest.
    places: dict[int, Place]  # Of the samples that have it.


def _are_alike(first: int, second: int) -> bool:
    return min(first, second) >= _ALIKE * max(first, second) - _WORD


def _places(chosen: Alignments, reference: Records, starts: Array, sizes: Array) -> Array:
    """(n, 4): where the query has the alleles of these sizes that begin at text positions."""
    rows = np.searchsorted(chosen.intervals(REFERENCE, reference)[:, 0], starts, "right") - 1
    at = map_across(chosen, rows, REFERENCE, reference.locate(starts)[1])
    reverse = chosen.reverse[rows, QUERY]
    low = at - sizes * reverse
    return np.column_stack([chosen.records[rows, QUERY], low, low + sizes, reverse])


def _sources(
    copies: Alignments, genomes: tuple[Records, Records], spans: Array
) -> dict[int, Array]:
    """For the query's text intervals that are a copy of unique sequence: where that lies."""
    unique = copies.take(copies.primary & (copies.quality == MAX_QUALITY))
    unique = unique.take(unique.order_in(QUERY))
    rows, which, bases = overlaps(spans, unique.intervals(QUERY, genomes[QUERY]))
    whole = bases >= _ALIKE * np.diff(spans[rows])[:, 0]
    sources = unique.intervals(REFERENCE, genomes[REFERENCE])[which[whole]]
    return dict(zip(rows[whole].tolist(), sources, strict=True))


def _rearrangements(
    events: Events, genomes: tuple[Records, Records], spelled: Array
) -> Iterator[Call]:
    """The events, but for gains and losses that lie in `spelled` bases of the query."""
    spans, own = (events.intervals(g, genome) for g, genome in enumerate(genomes))
    is_new = (events.kinds != Kind.duplication) | (count_within(spelled, own) == 0)
    is_new &= (events.kinds < Kind.insertion) & (np.diff(spans)[:, 0] >= STRUCTURAL)
    columns = events.records, events.starts, events.ends, events.reverse
    for row in np.flatnonzero(is_new):
        (start, end), place = spans[row].tolist(), Place(*(c[row, QUERY].item() for c in columns))
        yield Call(
            _TYPES.get(events.kinds[row], "TRA"), start, end - start, start, end, b"", (), place
        )


def calls_of(
    genomes: tuple[Records, Records],
    variants: Variants,
    alignments: tuple[Alignments, Alignments],
    events: Events,
    arrays: Arrays,
) -> list[Call]:
    """`alignments` are those that the variants describe, and those outside the map."""
    rows = variants.long_rows()
    shorter = np.minimum(variants.sizes(rows), variants.ends[rows] - variants.starts[rows])
    rows = rows[np.maximum(shorter, np.abs(variants.changes(rows))) >= STRUCTURAL]
    starts, changes = variants.starts[rows], variants.changes(rows).tolist()
    places = _places(alignments[0], genomes[REFERENCE], starts, variants.sizes(rows))
    spans = places[:, 1:3] + genomes[QUERY].offsets[places[:, :1]]
    sources, calls = _sources(alignments[1], genomes, spans), []
    for i, (row, array) in enumerate(zip(rows, arrays.holding(starts), strict=True)):
        start, end, size = int(starts[i]), int(variants.ends[row]), changes[i]
        kind = "INS" if size >= STRUCTURAL else "DEL" if size <= -STRUCTURAL else "CPX"
        allele = variants.alleles[variants.offsets[row] : variants.offsets[row + 1]].tobytes()
        call = Call(kind, start, size, start, end, allele, (), Place(*places[i].tolist()))
        if array >= 0:
            low, high = arrays.spans[array].tolist()
            call = call._replace(locus=low)
            if kind == "INS" and arrays.units[array] == high - low and _are_alike(size, high - low):
                call = call._replace(type="DUP", start=low, end=high, allele=b"")
        elif kind == "INS" and i in sources:
            call = call._replace(type="DUP", source=tuple(sources[i].tolist()))
        calls.append(call)
    spelled = union(alignments[0].intervals(QUERY, genomes[QUERY]))
    return [*calls, *_rearrangements(events, genomes, spelled)]


def _words(allele: bytes) -> set[bytes]:
    return {allele[at : at + _WORD] for at in range(len(allele) - _WORD + 1)}


def _slack(call: Call) -> float:
    return max(_NEAR, (1 - _ALIKE) * (call.end - call.start))


def _alike(first: Call, second: Call) -> bool:
    sides = [(abs(call.size), call.end - call.start, len(call.allele)) for call in (first, second)]
    if not all(map(_are_alike, *sides)):
        return False
    if first.allele == second.allele or len(first.allele) < STRUCTURAL:
        return True
    ours, theirs = _words(first.allele), _words(second.allele)
    return len(ours & theirs) >= _SHARED_WORDS * min(len(ours), len(theirs))


def merged_calls(samples: Sequence[Sequence[Call]]) -> list[Record]:
    """Records in reference order. A call joins the first like one that lacks its sample."""
    groups: list[dict[int, Call]] = []
    near: list[tuple[Call, dict[int, Call]]] = []
    for call, sample in sorted((call, s) for s, calls in enumerate(samples) for call in calls):
        near = [
            (c, g) for c, g in near if c.type == call.type and call.locus - c.locus <= _slack(c)
        ]
        group = next((g for c, g in near if sample not in g and _alike(c, call)), None)
        if group is None:
            groups.append(group := {})
            near.append((call, group))
        group[sample] = call
    records = []
    for group in groups:
        counts = Counter(call[:-1] for call in group.values())
        commonest = max(group.values(), key=lambda call: counts[call[:-1]])
        records.append(Record(commonest, {sample: call.place for sample, call in group.items()}))
    return sorted(records, key=lambda each: (each.call.start - (not each.call.allele), each.call))


def genotypes(
    records: Sequence[Record], sample: int, variants: Variants, calls: list[Call]
) -> Array:
    """1 where a sample has the variant, and 0 where it is called across both ends and has no
    other long variant there."""
    spans = np.array([(each.call.start, each.call.end) for each in records], np.int64).reshape(
        -1, 2
    )
    own = [(call.start, call.end) for call in calls if call.allele]
    own += [(at, at) for call in calls if not call.allele for at in (call.start, call.end)]
    others, called = (
        union(np.array(own, np.int64).reshape(-1, 2) + np.array([-_WORD, _WORD])),
        variants.callable_bases(),
    )
    known = np.ones(len(records), bool)
    for ends in (spans[:, :1] + (0, 1), spans[:, 1:] - (1, 0)):
        known &= (count_within(called, ends) == 1) & (count_within(others, ends) == 0)
    return np.where([sample in each.places for each in records], 1, np.where(known, 0, NO_CALL))
