"""Spliced alignment: from a locus's chain to its exons.

The chain's pins are a path. Its weak exons are dropped where the path scores more without them,
and then each poor link is searched for an exon that raises the score. This is done for the
likelier strand of the transcript, or for both.
"""

from typing import NamedTuple

import numpy as np

from chainer_core.aligner.matrix import Workspace, workspace
from chainer_core.cdna.links import (
    MATCH_SCORE,
    MISMATCH_COST,
    MISMATCH_LOSS,
    SCORES,
    X_DROP,
    Gap,
    Link,
    Pin,
    Splicer,
    best_link,
    is_exact,
    jump_of,
    on_diagonals,
)
from chainer_core.cdna.loci import LENGTH, QUERY, REFERENCE, Loci
from chainer_core.cdna.short_exons import (
    TRIED,
    UNRANKED,
    Search,
    find_candidates,
    is_poor,
    search_scratch,
)
from chainer_core.cdna.sites import BIT, Sites
from chainer_core.cdna.tails import SHORTEST_TAIL
from chainer_core.cdna.transcripts import (
    CANONICAL,
    END,
    FIRM,
    MINUS,
    NONCANONICAL,
    PLUS,
    UNSTRANDED,
    Mappings,
)
from chainer_core.genome.alphabet import NOT_A_BASE, PADDING, SEPARATOR
from chainer_core.genome.extension import match_left, match_right
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.jit import helper, inline, kernel
from chainer_core.runtime.threads import slices

_SAME_EXON = 20  # A shorter jump between two pins is taken for an indel.
_SHORTEST_EXON = 3
_WEAK = 64  # An exon with more bases in exact matches is never dropped.
_MARGIN = 4 * BIT  # By which a short exon must raise the score.
_SPARE_EXONS = 16  # A search may add this many exons, and one for each anchor.
_CLEAR_LEAD = 16 * BIT  # Of one strand over the other, for the other not to be tried.
_TAIL_VOTE = 6 * BIT
_FIRM_FLANK = 8  # Bases that must match on each side of a firm junction.
# A minor chain has under half the weight of its cDNA's best, or less than each of _MAJOR others.
# It is mostly of repeats, so exons are sought only near it.
_MAJOR, _MINOR_REACH = 4, 1000
_ACCURATE = 750  # With under so many bases for each break in its chain, a cDNA is not accurate.
_END_MISMATCHES, _END_BASES = 2, 8  # An end may have so many, and one more for each so many bases.
_SLICE = 256  # Loci in one call of the kernel.


class _Batch(NamedTuple):
    genome: Array
    cdnas: Array
    offsets: Array
    anchors: Array
    # For each locus: its cDNA's text position and length, whether it is reversed, the body's
    # coordinates along the genome, the text interval that its exons may lie in, and the
    # transcript's strand if that is known.
    loci: Array
    plus: Sites
    minus: Sites


class _Scratch(NamedTuple):
    cdna: Array
    forward: Workspace
    backward: Workspace
    steps: Array
    search: Search
    pins: Array  # A stack of rows, with the path's next pin on top.


class _Result(NamedTuple):
    offsets: Array
    exons: Array  # Each exon's text interval, its coordinates along the genome, and its junction.
    totals: Array  # For each locus: matches, paired columns, indels, and the strand tried.


@inline
def _pin(pins: Array, row: int) -> Pin:
    return Pin(pins[row, 0], pins[row, 1], pins[row, 2], pins[row, 3])


@helper
def _put(pins: Array, row: int, pin: Pin) -> None:
    pins[row, 0], pins[row, 1], pins[row, 2], pins[row, 3] = pin


@helper
def _stack_chain(pins: Array, anchors: Array, bounds: Gap) -> int:
    """Stack a chain's pins between two open ones, and return the top row."""
    _put(pins, 0, Pin(bounds.r1, bounds.q1, 0, 0))
    for row in range(len(anchors)):
        anchor = anchors[len(anchors) - 1 - row]
        half, q = anchor[LENGTH] // 2, PADDING + anchor[QUERY]
        _put(pins, row + 1, Pin(anchor[REFERENCE] + half, q + half, half, anchor[LENGTH] - half))
    _put(pins, len(anchors) + 1, Pin(bounds.r0, bounds.q0, 0, 0))
    return len(anchors) + 1


@helper
def _is_accurate(anchors: Array, start: int, end: int, min_intron: int) -> bool:
    """Whether a chain's matches, with introns between them, nearly spell the body start..end."""
    breaks = wide(anchors[0, QUERY] > start) + (anchors[-1, QUERY] + anchors[-1, LENGTH] < end)
    for row in range(1, len(anchors)):
        advance = anchors[row, QUERY] - anchors[row - 1, QUERY]
        jump = anchors[row, REFERENCE] - anchors[row - 1, REFERENCE] - advance
        unmatched = max(advance - anchors[row - 1, LENGTH], 0)
        breaks += (unmatched > 0 or jump < min_intron) + unmatched // _WEAK
    return breaks * _ACCURATE <= end - start


@helper
def _drop_weak(splicer: Splicer, pins: Array, top: int) -> int:
    """Take out each run of pins without a jump that does not pay. Returns the new top row."""
    first = top - 1
    while first > 0:
        last, bases = first, pins[first, 2] + pins[first, 3]
        while last > 1 and abs(jump_of(_pin(pins, last), _pin(pins, last - 1))) < _SAME_EXON:
            last -= 1
            bases += pins[last, 2] + pins[last, 3]
        if bases < _WEAK and first - last + 2 < top:
            gain = -best_link(splicer, _pin(pins, first + 1), _pin(pins, last - 1))[0].score
            for row in range(last, first + 2):
                gain += best_link(splicer, _pin(pins, row), _pin(pins, row - 1))[0].score
            if gain < _MARGIN:
                for row in range(first + 1, top + 1):
                    _put(pins, row - (first + 1 - last), _pin(pins, row))
                top -= first + 1 - last
        first = last - 1
    return top


@inline
def _grade(splicer: Splicer, gap: Gap, junction: int) -> int:
    before = match_left(splicer.genome, gap.r0, splicer.cdna, gap.q0, _FIRM_FLANK)
    after = match_right(splicer.genome, gap.r1, splicer.cdna, gap.q1, _FIRM_FLANK)
    return FIRM if junction == CANONICAL and before + after == 2 * _FIRM_FLANK else junction


@inline
def _may_replace(splicer: Splicer, link: Link, to: Link, on: Link) -> bool:
    """Whether the links to and from an exon may stand for one link, if they score more."""
    if on.gap.q0 - to.gap.q1 < _SHORTEST_EXON:
        return False
    as_exact = is_exact(to) and is_exact(on) and to.indels + on.indels <= link.indels
    return as_exact or not (splicer.accurate and is_exact(link))


@helper
def _follow(
    splicer: Splicer, search: Search, pins: Array, top: int, exons: Array, totals: Array
) -> tuple[int, int, bool]:
    """Link up the stacked path, and write its exons and totals.

    Returns its score, the number of exons, and whether the strand could have mattered.
    """
    genome, cdna, sites = splicer.genome, splicer.cdna, splicer.sites
    score = count = totals[0] = totals[1] = totals[2] = 0
    spare, stranded, begun = _SPARE_EXONS + top - 1, False, False
    while top > 0:
        left, right = _pin(pins, top), _pin(pins, top - 1)
        link, apart = best_link(splicer, left, right)
        stranded |= begun and top > 1 and jump_of(left, right) >= sites.min_intron
        if spare and is_poor(link, left, right, sites.min_intron):
            best, stranded = link.score + _MARGIN, True
            find_candidates(genome, cdna, sites, search, left, right, apart, best)
            for row in range(TRIED):
                if search.found[row, 0] > UNRANKED:
                    pin = _pin(search.found[:, 1:], row)
                    to, on = best_link(splicer, left, pin)[0], best_link(splicer, pin, right)[0]
                    if to.score + on.score > best and _may_replace(splicer, link, to, on):
                        best = to.score + on.score
                        _put(pins, top, pin)
            if best > link.score + _MARGIN:
                top, spare = top + 1, spare - 1
                _put(pins, top, left)
                continue
        top, score, gap = top - 1, score + link.score, link.gap
        totals[0] += link.matches
        totals[1] += link.pairs
        totals[2] += link.indels
        if link.junction != END or top == 0:
            exons[count, 1], exons[count, 3] = gap.r0, gap.q0 - PADDING
            exons[count, 4] = _grade(splicer, gap, link.junction)
            count += 1
        if link.junction != END or not begun:
            exons[count, 0], exons[count, 2], begun = gap.r1, gap.q1 - PADDING, True
    return score, count, stranded


@helper
def _lead(genome: Array, cdna: Array, plus: Sites, minus: Sites, pins: Array, top: int) -> int:
    """By how much a chain's jumps score more on the plus strand, counted until that is clear."""
    lead = 0
    for row in range(2, top):
        left, right = _pin(pins, row), _pin(pins, row - 1)
        if jump_of(left, right) >= plus.min_intron and abs(lead) < 3 * _CLEAR_LEAD:
            lead += on_diagonals(genome, cdna, plus, left, right, False).score
            lead -= on_diagonals(genome, cdna, minus, left, right, False).score
    return lead


@helper
def _orient(cdnas: Array, first: int, length: int, reverse: int, text: Array) -> None:
    """Copy a cDNA, or its reverse complement, into a padded text."""
    for i in range(length):
        code = cdnas[np.uint64(first + length - 1 - i if reverse else first + i)]
        text[np.uint64(PADDING + i)] = code ^ 3 if reverse and code < NOT_A_BASE else code
    text[PADDING + length] = SEPARATOR


@helper
def _mismatches(genome: Array, r: int, cdna: Array, q: int, step: int, length: int) -> int:
    """The mismatches among so many columns from r and q, or -1 if they are too many for an end."""
    count = 0
    for i in range(min(step, 0), min(step, 0) + step * length, step):
        count += genome[r + i] != cdna[q + i] or cdna[q + i] >= NOT_A_BASE
        if genome[r + i] == SEPARATOR or count > _END_MISMATCHES + length // _END_BASES:
            return -1
    return count


@helper
def _finish_end(
    genome: Array, cdna: Array, exon: Array, side: int, body: int, tail: int, totals: Array
) -> None:
    """Lengthen an outer exon to the cDNA's end, or to its body's, past a few mismatches.

    `side` is 0 for the left end, and `body` the body's coordinate there. Beyond it lie `tail`
    bases. They are no tail if the genome has them too, and in no case count in the totals.
    """
    step, r, q = 2 * side - 1, exon[side], PADDING + exon[2 + side]
    rest = step * (body - exon[2 + side])
    mismatches = _mismatches(genome, r, cdna, q, step, rest)
    if mismatches < 0:
        return
    totals[0] += rest - mismatches
    totals[1] += rest
    r, q = r + step * rest, q + step * rest
    if _mismatches(genome, r, cdna, q, step, tail) < 0:
        tail = (
            match_right(genome, r, cdna, q, tail) if side else match_left(genome, r, cdna, q, tail)
        )
    exon[side] += step * (rest + tail)
    exon[2 + side] += step * (rest + tail)


@kernel
def _splice_loci(batch: _Batch, scratch: _Scratch, out: _Result, first: int, last: int) -> None:
    genome, cdna, pins = batch.genome, scratch.cdna, scratch.pins
    for locus in range(first, last):
        at, length, reverse, start, end, low, high, known = batch.loci[locus]
        anchors = batch.anchors[batch.offsets[locus] : batch.offsets[locus + 1]]
        bounds, exons = (
            Gap(low, PADDING + start, high, PADDING + end),
            out.exons[out.offsets[locus] :],
        )
        _orient(batch.cdnas, at, length, reverse, cdna)
        tail_lead = _TAIL_VOTE * (wide(end < length) - wide(start > 0))
        top = _stack_chain(pins, anchors, bounds)
        lead = _CLEAR_LEAD if known == PLUS else -_CLEAR_LEAD
        if known == UNSTRANDED:
            lead = _lead(genome, cdna, batch.plus, batch.minus, pins, top) + tail_lead
        accurate = _is_accurate(anchors, start, end, batch.plus.min_intron)
        strand, best, count = PLUS if lead >= 0 else MINUS, 0, 0
        for attempt in range(3):  # The likelier strand, the other, and the first again if it won.
            sites = batch.plus if strand == PLUS else batch.minus
            splicer = Splicer(
                genome, cdna, sites, scratch.forward, scratch.backward, scratch.steps, accurate
            )
            top = _drop_weak(splicer, pins, _stack_chain(pins, anchors, bounds))
            score, count, stranded = _follow(
                splicer, scratch.search, pins, top, exons, out.totals[locus]
            )
            score += tail_lead * (strand == PLUS)
            out.totals[locus, 3] = strand
            if score >= best if attempt else abs(lead) >= _CLEAR_LEAD or not stranded:
                break
            best, strand = score, 1 - strand
        _finish_end(genome, cdna, exons[0], 0, start, start, out.totals[locus])
        _finish_end(genome, cdna, exons[count - 1], 1, end, length - end, out.totals[locus])
        out.offsets[locus + 1] = out.offsets[locus] + count


def _is_minor(loci: Loci) -> Array:
    weights, firsts = loci.weights, np.searchsorted(loci.cdnas, loci.cdnas)
    last_major = firsts + np.minimum(loci.ranks, _MAJOR - 1)
    return (2 * weights < weights[firsts]) | (weights < weights[last_major])


def _describe(
    genome: Genome, cdnas: Genome, bodies: Array, loci: Loci, reach: int, ways: Array
) -> Array:
    """The `loci` of a _Batch."""
    lengths, body = cdnas.lengths[loci.cdnas], bodies[loci.cdnas]
    body = np.where(loci.reverse[:, None], lengths[:, None] - body[:, ::-1], body)
    first, last = loci.anchors[loci.offsets[:-1]], loci.anchors[loci.offsets[1:] - 1]
    records = genome.locate(first[:, REFERENCE])[0]
    reaches = np.where(_is_minor(loci), min(reach, _MINOR_REACH), reach)
    low = first[:, REFERENCE] - 2 * first[:, QUERY] - reaches
    high = last[:, REFERENCE] + 2 * (lengths - last[:, QUERY]) + reaches
    low = np.maximum(low, genome.offsets[records])
    high = np.minimum(high, genome.offsets[records] + genome.lengths[records])
    way = ways[loci.cdnas]
    known = np.where(way == UNSTRANDED, UNSTRANDED, way ^ loci.reverse)
    return np.column_stack(
        [cdnas.offsets[loci.cdnas], lengths, loci.reverse, body, low, high, known]
    )


def _mappings(loci: Loci, described: Array, out: _Result) -> Mappings:
    exons, firsts = out.exons[: out.offsets[-1]], out.offsets[:-1]
    matches, pairs, indels, tried = out.totals.T
    lengths, starts, ends = described[:, 1], described[:, 3], described[:, 4]
    junctions, sources = exons[:, 4].astype(np.int8), exons[:, 2:4]
    canonical = np.add.reduceat(junctions >= CANONICAL, firsts, dtype=np.int64)
    others = np.add.reduceat(junctions == NONCANONICAL, firsts, dtype=np.int64)

    head = np.minimum(starts, sources[firsts, 0])
    tail = lengths - np.maximum(ends, sources[out.offsets[1:] - 1, 1])
    strands = np.where(
        abs(tail - head) < SHORTEST_TAIL, UNSTRANDED, np.where(tail > head, PLUS, MINUS)
    )
    is_settled = (canonical > 0) | (described[:, -1] != UNSTRANDED)

    # A canonical intron counts for a locus here, so that a gene beats its processed pseudogene.
    scores = MATCH_SCORE * matches - MISMATCH_COST * (pairs - matches) + MISMATCH_LOSS * canonical
    scores -= (SCORES.gap_open + SCORES.gap_extend) * (indels + others)
    owners = np.repeat(np.arange(len(loci)), np.diff(out.offsets))
    mirrored = lengths[owners, None] - sources[:, ::-1]
    return Mappings(
        strands=np.where(is_settled, tried, strands).astype(np.int8),
        offsets=out.offsets,
        exons=exons[:, :2].copy(),
        cdnas=loci.cdnas,
        reverse=loci.reverse,
        scores=scores,
        identity=matches / (pairs + indels),
        coverage=pairs / (ends - starts),
        exon_sources=np.where(loci.reverse[owners, None], mirrored, sources),
        exon_junctions=junctions,
    )


def splice(
    genome: Genome,
    cdnas: Genome,
    bodies: Array,
    loci: Loci,
    sites: tuple[Sites, Sites],
    reach: int,
    ways: Array | None = None,
) -> Mappings:
    """The alignment of each locus. Exons are sought up to `reach` bases beyond a chain's ends.

    `ways` holds the cDNAs' `orientations`, if any are known.
    """
    ways = np.full(len(bodies), UNSTRANDED) if ways is None else ways
    described = _describe(genome, cdnas, bodies, loci, reach, ways)
    longest = described[:, 1].max(initial=0)
    text = np.full(longest + 2 * PADDING, SEPARATOR, np.uint8)
    most_pins = 2 * np.diff(loci.offsets) + _SPARE_EXONS + 2
    scratch = _Scratch(
        cdna=text,
        forward=workspace(SCORES, X_DROP),
        backward=workspace(SCORES, X_DROP),
        steps=np.empty(5 * len(text), np.int64),  # For both extensions of one link.
        search=search_scratch(),
        pins=np.empty((most_pins.max(initial=0), 4), np.int64),
    )
    out = _Result(
        np.zeros(len(loci) + 1, np.int64),
        np.empty((most_pins.sum(), 5), np.int64),
        np.empty((len(loci), 4), np.int64),
    )
    batch = _Batch(genome.codes, cdnas.codes, loci.offsets, loci.anchors, described, *sites)
    for first, last in slices(len(loci), _SLICE):
        _splice_loci(batch, scratch, out, first, last)
    return _mappings(loci, described, out)
