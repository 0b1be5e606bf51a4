"""Links: the best way from one exact match of a locus to the next, by at most one intron.

A match is held as a pin, its middle base, since either of its ends may have run over a junction by
chance. A link runs from pin to pin, so the links of a path add up to its score. The aligner core
fills its matrix from each side, and a junction joins a cell of one to a cell of the other.
"""

from typing import NamedTuple

from chainer_core.aligner.align import LONG_INDEL, align_between, extend
from chainer_core.aligner.matrix import DIAGONALS, Box, Workspace, cell_at, fill, trace
from chainer_core.aligner.steps import INSERTION, MATCH, OP_BITS, OP_MASK, gap_cost
from chainer_core.cdna.sites import (
    BIT,
    IMPOSSIBLE,
    LEFT,
    MAJOR,
    NO_FAMILY,
    NO_SIGNAL,
    RIGHT,
    Sites,
    canonical_score,
    family,
    is_canonical,
    length_score,
    site_score,
)
from chainer_core.cdna.transcripts import CANONICAL, END, NONCANONICAL
from chainer_core.estimation.scores import Scores
from chainer_core.genome.alphabet import NOT_A_BASE
from chainer_core.genome.extension import NO_LIMIT
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.jit import helper, inline

# The log-odds, in half bits, of 3% substitutions and a tenth as many indels.
MATCH_SCORE, MISMATCH_COST = 4, 9
SCORES = Scores(MATCH_SCORE, MATCH_SCORE, MISMATCH_COST, MISMATCH_COST, gap_open=16, gap_extend=2)
MISMATCH_LOSS = MATCH_SCORE + MISMATCH_COST
X_DROP = 40 * BIT

BACK = 12  # Bases by which a match, or an extension, may have run over a junction.
END_BONUS = 5 * BIT  # Most cDNAs align to their very ends.
LONGEST_DELETION = 80  # A longer gap in the cDNA is an intron even without signals.
_LONG_GAP = 20 * BIT  # What a deletion, or a stretch of unaligned bases, costs at most.
_DRIFT = 24  # The most that indels shift a junction off a match's diagonal.
_NEVER = 1 << 20  # Above any difference between two introns' scores.


class Pin(NamedTuple):
    """A base of the genome and one of the cDNA, and the matches in a row before and from them.

    A path begins and ends with an open pin, which has none. It only bounds the two texts.
    """

    r: int
    q: int
    before: int
    after: int


class Splicer(NamedTuple):
    """The two texts, the model of one strand, and one thread's scratch."""

    genome: Array
    cdna: Array  # As it reads along the genome's forward strand.
    sites: Sites
    forward: Workspace
    backward: Workspace
    steps: Array
    accurate: bool  # The cDNA has so few errors that a junction is never bought with an indel.


class Gap(NamedTuple):
    """The bases of the genome, and of the cDNA, between two aligned parts."""

    r0: int
    q0: int
    r1: int
    q1: int


class Link(NamedTuple):
    score: int
    gap_score: int  # The part of the score that is the gap's.
    gap: Gap
    junction: int  # END if the gap is no intron.
    matches: int
    pairs: int
    indels: int


@inline
def is_open(pin: Pin) -> bool:
    return pin.after == 0


@inline
def jump_of(left: Pin, right: Pin) -> int:
    """How many more bases the genome has between two pins than the cDNA."""
    return right.r - left.r - (right.q - left.q)


@inline
def column(genome: Array, r: int, cdna: Array, q: int) -> int:
    return MATCH_SCORE if genome[r] == cdna[q] and cdna[q] < NOT_A_BASE else -MISMATCH_COST


@helper
def _window(left: Pin, right: Pin) -> Gap:
    """What is to be aligned between two pins. The rest is sure to match."""
    back = BACK + max(0, left.after + right.before - min(right.r - left.r, right.q - left.q))
    if is_open(left) or is_open(right):
        back = 0
    after, before = max(min(left.after, 1), left.after - back), max(0, right.before - back)
    return Gap(left.r + after, left.q + after, right.r - before, right.q - before)


@helper
def _tally(steps: Array, count: int) -> tuple[int, int, int]:
    """The matches, paired columns and indels of steps[:count]."""
    matches = pairs = indels = 0
    for step in steps[:count]:
        if step & OP_MASK >= INSERTION:
            indels += 1
        else:
            pairs += step >> OP_BITS
            matches += (step >> OP_BITS) * (step & OP_MASK == MATCH)
    return matches, pairs, indels


@helper
def _link(score: int, gap_score: int, gap: Gap, junction: int, tally: tuple[int, int, int]) -> Link:
    return Link(score + gap_score, gap_score, gap, junction, tally[0], tally[1], tally[2])


@helper
def _without_signals(sites: Sites, jump: int) -> tuple[int, int]:
    """The score of a gap in the cDNA that has no splice signals, and what it is."""
    if jump <= LONGEST_DELETION or jump < sites.min_intron:
        return -min(gap_cost(SCORES, max(jump, 0)), _LONG_GAP), END
    return length_score(sites, jump) + 2 * NO_SIGNAL, NONCANONICAL


@inline
def is_exact(link: Link) -> bool:
    """Whether a link has no mismatch, and no indel but one in the place of an intron."""
    gap = link.gap
    whole = link.matches == link.pairs and gap.q0 == gap.q1
    return whole and link.indels <= (link.junction == END and gap.r0 < gap.r1)


@inline
def _likeness(sites: Sites, genome: Array, start: int, end: int) -> int:
    return site_score(sites, genome, LEFT, start) + site_score(sites, genome, RIGHT, end)


@helper
def on_diagonals(
    genome: Array, cdna: Array, sites: Sites, left: Pin, right: Pin, accurate: bool
) -> Link:
    """The best way across two pins' window that has no indel but the jump between them.

    For an `accurate` cDNA, the usual signals pay for one mismatch, a SNP, and no more. A gap
    without signals that can slide goes where its sites are most like splice sites.
    """
    r0, q0, r1, q1 = _window(left, right)
    size = q1 - q0
    jump, score = r1 - r0 - size, 0
    for i in range(size):
        score += column(genome, r0 + jump + i, cdna, q0 + i)
    bare, bare_junction = _without_signals(sites, jump)
    best, gap_score, junction, split = score, bare, bare_junction, 0
    top = (2 * IMPOSSIBLE, 0)
    for i in range(size + 1):
        start, end, here, kind = r0 + i, r0 + i + jump, bare, bare_junction
        if is_canonical(sites, genome, start, end):
            intron = canonical_score(sites, genome, start, end)
            if intron > bare:
                here, kind = intron, CANONICAL
        snps = kind == CANONICAL and family(sites, genome, LEFT, start) == MAJOR
        is_bent = accurate and score < MATCH_SCORE * size - MISMATCH_LOSS * snps
        rank = score + here - _NEVER * is_bent
        likeness = 0
        if rank >= top[0] and kind == NONCANONICAL:
            likeness = _likeness(sites, genome, start, end)
        if (rank, likeness) > top:
            top, best, gap_score, junction, split = (rank, likeness), score, here, kind, i
        score += column(genome, r0 + i, cdna, q0 + i) - column(genome, r0 + jump + i, cdna, q0 + i)
    matches = size - (MATCH_SCORE * size - best) // MISMATCH_LOSS
    gap = Gap(r0 + split, q0 + split, r0 + split + jump, q0 + split)
    return _link(best, gap_score, gap, junction, (matches, size, wide(junction == END)))


@helper
def _apart(splicer: Splicer, window: Gap, left_open: bool, right_open: bool) -> Link:
    """Extend from each pin that is not open, and leave what remains between them unaligned."""
    genome, cdna, sites, work, _, steps, _ = splicer
    r0, q0, r1, q1 = window
    score = count = 0
    for direction in range(1 - 2 * left_open, -2 + 2 * right_open, -2):
        r, q = (r0, q0) if direction > 0 else (r1, q1)
        box = Box(genome, cdna, r, q, min(r1 - r0, 2 * (q1 - q0) + _DRIFT), q1 - q0, direction)
        gain, i, j, count = extend(work, box, NO_LIMIT, steps, count)
        score += gain
        r0, q0, r1, q1 = (r0 + i, q0 + j, r1, q1) if direction > 0 else (r0, q0, r1 - i, q1 - j)
    matches, pairs, indels = _tally(steps, count)
    if left_open or right_open:
        gap_score, junction = END_BONUS * (q0 == q1), END
    else:
        gap_score, junction = _without_signals(sites, r1 - r0 - (q1 - q0))
        gap_score -= min(gap_cost(SCORES, q1 - q0), _LONG_GAP)
        indels += (q1 > q0) + (r1 > r0 and junction == END)
    return _link(score, gap_score, Gap(r0, q0, r1, q1), junction, (matches, pairs, indels))


@helper
def _spliced(splicer: Splicer, window: Gap, reached: Gap, rival: Link) -> Link:
    """The best link with a canonical intron near what extension reached, if it beats the rival."""
    genome, cdna, sites, forward, backward, steps, _ = splicer
    r0, q0, r1, q1 = window
    size, span = q1 - q0, r1 - r0 - sites.min_intron
    ahead = Box(genome, cdna, r0, q0, min(reached.r0 - r0 + 2 * _DRIFT, span), size, 1)
    behind = Box(genome, cdna, r1, q1, min(r1 - reached.r1 + 2 * _DRIFT, span), size, -1)
    if max(ahead.n, behind.n) + size > DIAGONALS or ahead.n + behind.n + _DRIFT < size:
        return rival
    best, gap_score, gap, filled = rival.score, 0, rival.gap, False
    # Better sites alone never pay for an indel: the rival may be a real, rarer junction.
    most = rival.gap_score + SCORES.gap_open if rival.junction == CANONICAL else -IMPOSSIBLE
    for i in range(ahead.n + 1):
        if family(sites, genome, LEFT, r0 + i) == NO_FAMILY:
            continue
        for k in range(max(0, size - i - _DRIFT), min(behind.n, size - i + _DRIFT) + 1):
            if not is_canonical(sites, genome, r0 + i, r1 - k):
                continue
            intron = min(canonical_score(sites, genome, r0 + i, r1 - k), most)
            if (
                MATCH_SCORE * min(size, i + k) - gap_cost(SCORES, abs(i + k - size)) + intron
                <= best
            ):
                continue
            if not filled:
                fill(forward, ahead, True)
                fill(backward, behind, True)
                filled = True
            for j in range(max(0, i - _DRIFT), min(size, i + _DRIFT) + 1):
                score = cell_at(forward, i, j) + cell_at(backward, k, size - j) + intron
                if score > best:
                    best, gap_score, gap = score, intron, Gap(r0 + i, q0 + j, r1 - k, q0 + j)
    if best == rival.score:
        return rival
    count = trace(forward, ahead, gap.r0 - r0, gap.q0 - q0, steps, 0)
    count = trace(backward, behind, r1 - gap.r1, q1 - gap.q1, steps, count)
    return _link(best - gap_score, gap_score, gap, CANONICAL, _tally(steps, count))


@inline
def _is_clear(splicer: Splicer, link: Link) -> bool:
    """Whether a link on two diagonals is so good that none with an indel is to be preferred."""
    if splicer.accurate and link.matches == link.pairs and link.score > IMPOSSIBLE // 2:
        return True
    usual = family(splicer.sites, splicer.genome, LEFT, link.gap.r0) == MAJOR
    return link.junction == CANONICAL and link.pairs - link.matches <= usual


@helper
def best_link(splicer: Splicer, left: Pin, right: Pin) -> tuple[Link, Link]:
    """The best link between two pins; and the link by extension alone, where it was needed."""
    window, jump = _window(left, right), jump_of(left, right)
    r0, q0, r1, q1 = window
    inner = not is_open(left) and not is_open(right)
    may_splice = inner and jump >= splicer.sites.min_intron
    best, settled = Link(IMPOSSIBLE, 0, window, END, 0, 0, 0), False
    if may_splice:
        best = on_diagonals(
            splicer.genome, splicer.cdna, splicer.sites, left, right, splicer.accurate
        )
        settled = _is_clear(splicer, best)
    if inner and not settled and jump <= LONG_INDEL:
        box = Box(splicer.genome, splicer.cdna, r0, q0, r1 - r0, q1 - q0, 1)
        score, count = align_between(splicer.forward, box, splicer.steps, 0)
        if score > best.score:
            best = _link(score, 0, Gap(r1, q1, r1, q1), END, _tally(splicer.steps, count))
        settled = not may_splice and score > 0
    apart = best
    if not settled:
        apart = _apart(splicer, window, is_open(left), is_open(right))
        best = apart if apart.score > best.score else best
        if may_splice:
            best = _spliced(splicer, window, apart.gap, best)
    sure = right.q - left.q - (q1 - q0)
    return _with_matches(best, sure), _with_matches(apart, sure)


@helper
def _with_matches(link: Link, count: int) -> Link:
    score, gap_score, gap, junction, matches, pairs, indels = link
    score += MATCH_SCORE * count
    return Link(score, gap_score, gap, junction, matches + count, pairs + count, indels)
