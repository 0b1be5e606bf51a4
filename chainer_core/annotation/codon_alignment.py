"""Aligning a coding sequence to a stretch of another genome, codon by codon.

The rows of the matrix are the source's *tokens*: whole codons, the single bases of a codon that an
intron splits, and introns. The columns are the target's positions. A codon pairs with three bases,
or at the cost of a frameshift with one or two, and gaps are whole codons. Only an intron's token
can skip bases for nothing, so no intron is ever made up.

The placement's longer blocks *pin* the path. Between and beyond them the band widens, and beyond
them the alignment is local.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from chainer_core.annotation.genes import Coding
from chainer_core.annotation.genetic_code import STOP, TRIPLETS, Code, codons_of
from chainer_core.annotation.placement import Placement
from chainer_core.annotation.strands import Span, Strand
from chainer_core.genome.alphabet import UNKNOWN, A, C, G, T
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.jit import helper, inline, kernel

CODON, BASE, INTRON, SLIP = range(4)  # A slip is a jump too short for an intron, and is kept.
SHORTEST_INTRON = 20

# In quarter bits. A codon scores twice BLOSUM62, and 1 or -1 for each base: 13 if it is the same.
GAP_OPEN, GAP_EXTEND, FRAMESHIFT, INNER_STOP = 22, 3, 45, 25
END_BONUS = 20  # For a start codon on the first token, and a stop codon on the last.
SAME_BASE, OTHER_BASE = 3, -3
INTRON_COST, ODD_SITE, LOST_INTRON = 30, 40, 60
SITE_BASES, SITE_MATCH = 10, 3  # An intron's ends score for their likeness to the source's.

_PIN, _PIN_MARGIN = 24, 9  # A block's ends are where a gap may belong elsewhere.
_SLACK = 6
_SPREAD, _WIDEST = 60, 5000  # Away from pins: at first base for base, and then far less,
_IN_EXONS, _IN_INTRONS = 32, 4  # by one base in so many.
_X_DROP = 300  # Past the last pin, the alignment ends where its score has fallen so far.
_MOST_CELLS = 1 << 26
_PADDING = SITE_BASES + 3
_NONE = -(1 << 28)
# How a cell was reached. The two flags say that its gaps go on from the cell before.
_BEGUN, _PAIRED, _DELETED, _INSERTED, _SKIPPED, _SHORT = 0, 1, 2, 3, 4, 6
_MOVE, _DELETING, _INSERTING = 7, 8, 16


class Problem(NamedTuple):
    """Row r is the state after r tokens. Positions count from the start of the two texts."""

    source: Array  # uint8
    target: Array  # uint8
    codons: Array  # uint8: the target's codon at each position
    kinds: Array  # (tokens,) int64
    borders: Array  # (tokens + 1,) int64: in the source
    lows: Array  # (tokens + 1,) int64: each row's first column
    offsets: Array  # (tokens + 2,) int64: each row's first cell
    last_begin: int  # The path has all the rows from this one
    first_end: int  # to this one.
    scores: Array  # (125 + 2, 125) int32: of two codons; and for the first and the last token
    has_start: bool
    has_stop: bool


class Path(NamedTuple):
    """The tokens that are aligned. An intron counts to the exon after it."""

    kinds: Array
    exons: Array
    sources: Array
    targets: Array
    taken: Array  # The target's bases that it takes.
    gains: Array  # Its score, with that of an insertion after it.


@cache
def codon_scores(code: Code) -> Array:
    from Bio.Align import substitution_matrices

    blosum = substitution_matrices.load("BLOSUM62")
    residues = np.frombuffer(code.residues, np.uint8)[: len(TRIPLETS)]
    rows = [blosum.alphabet.index(chr(letter)) for letter in residues]
    digits = np.arange(len(TRIPLETS))[:, None] // (25, 5, 1) % 5
    same = ((digits[:, None] == digits) & (digits < UNKNOWN)).sum(axis=2)
    scores = 2 * np.array(blosum)[np.ix_(rows, rows)] + 2 * same - 3
    scores[np.ix_(residues != STOP, residues == STOP)] = -INNER_STOP
    starts = np.isin(np.arange(len(TRIPLETS)), list(code.starts))
    return np.vstack([scores, END_BONUS * starts, END_BONUS * (residues == STOP)]).astype(np.int32)


@helper
def site_score(source: Array, ours: int, target: Array, theirs: int, is_donor: bool) -> int:
    """The score of a position as the intron's start or end, whose homologue lies at `ours`."""
    first, score = 0 if is_donor else -SITE_BASES, 0
    for k in range(first, first + SITE_BASES):
        score += SITE_MATCH if source[ours + k] == target[theirs + k] else -SITE_MATCH
    at = 0 if is_donor else -2
    one, two = target[theirs + at], target[theirs + at + 1]
    usual = one == G and (two in (T, C)) if is_donor else one == A and two == G
    return (
        score
        if usual or (one, two) == (source[ours + at], source[ours + at + 1])
        else score - ODD_SITE
    )


@inline
def _pair_score(p: Problem, row: int, end: int) -> int:
    """The score of a codon's or a base's token on the target's bases before `end`."""
    at = p.borders[row]
    if p.kinds[row] == BASE:
        return SAME_BASE if p.source[at] == p.target[end - 1] else OTHER_BASE
    theirs = p.codons[end - 3]
    score = p.scores[25 * p.source[at] + 5 * p.source[at + 1] + p.source[at + 2], theirs]
    if row == 0 and p.has_start:
        score += p.scores[-2, theirs]
    if row == len(p.kinds) - 1 and p.has_stop:
        score += p.scores[-1, theirs]
    return score


@inline
def _deletion(kind: int) -> tuple[int, int]:
    """What it costs to begin a deletion with a token, and to go on with one."""
    if kind == CODON:
        return GAP_OPEN + GAP_EXTEND, GAP_EXTEND
    return (LOST_INTRON, 0) if kind == INTRON else (FRAMESHIFT, GAP_OPEN)


@inline
def _cell(scores: Array, width: int, column: int) -> int:
    return scores[np.uint64(column)] if 0 <= column < width else _NONE


@kernel
def _fill(p: Problem, rows: Array, moves: Array, donors: Array) -> tuple[int, int, int]:
    """Fill `moves`, and for the introns' rows, one after another, `donors`.

    rows, (5, widest) int32, is scratch. Returns the best score, with its row and column.
    """
    above, deleted_above, here, deleted, inserted = rows[0], rows[1], rows[2], rows[3], rows[4]
    above[:], deleted_above[:], moves[: p.offsets[1]] = 0, _NONE, _BEGUN
    best, best_row, best_column, noted = _NONE, 0, 0, 0
    for row in range(len(p.kinds)):
        kind, low, shift = p.kinds[row], p.lows[row + 1], p.lows[row + 1] - p.lows[row]
        before, own = p.offsets[row + 1] - p.offsets[row], moves[p.offsets[row + 1] :]
        size, (opening, going_on) = p.borders[row + 1] - p.borders[row], _deletion(kind)
        floor, top = 0 if row < p.last_begin else _NONE, _NONE
        donor, best_donor, next_donor = 0, _NONE, 0
        for j in range(p.offsets[row + 2] - p.offsets[row + 1]):
            up, move = j + shift, _PAIRED
            if kind == INTRON:
                while next_donor < min(before, up - SHORTEST_INTRON + 1):
                    at = p.lows[row] + next_donor
                    score = above[next_donor] + site_score(
                        p.source, p.borders[row], p.target, at, True
                    )
                    if score > best_donor:
                        donor, best_donor = at, score
                    next_donor += 1
                score = site_score(p.source, p.borders[row + 1], p.target, low + j, False)
                score += best_donor - INTRON_COST
                donors[noted], noted = donor, noted + 1
            else:
                score = _cell(above, before, up - size)
                if kind != SLIP:
                    score += _pair_score(p, row, low + j)
            if kind == CODON:
                for bases in range(1, 3):
                    if _cell(above, before, up - bases) - FRAMESHIFT > score:
                        score, move = above[up - bases] - FRAMESHIFT, _SHORT + bases - 1
            opened = _cell(above, before, up) - opening
            longer = _cell(deleted_above, before, up) - going_on
            deleted[j], flags = max(opened, longer, _NONE), _DELETING * (longer > opened)
            if deleted[j] > score:
                score, move = deleted[j], _DELETED
            inserted[j] = _NONE
            if j >= 3:
                opened, longer = here[j - 3] - GAP_OPEN, inserted[j - 3]
                is_stop = p.scores[-1, p.codons[low + j - 3]] > 0
                inserted[j] = max(opened, longer) - (INNER_STOP if is_stop else GAP_EXTEND)
                flags |= _INSERTING * (longer > opened)
                if inserted[j] > score:
                    score, move = inserted[j], _INSERTED
            for bases in range(1, min(j, 2) + 1):
                if here[j - bases] - FRAMESHIFT > score:
                    score, move = here[j - bases] - FRAMESHIFT, _SKIPPED + bases - 1
            if score <= floor:
                score, move = floor, _BEGUN
            here[j], own[j], top = score, move | flags, max(top, score)
            if top > best and row + 1 >= p.first_end:
                best, best_row, best_column = top, row + 1, low + j
        if row >= p.last_begin and top < best - _X_DROP:
            break
        above, here, deleted_above, deleted = here, above, deleted, deleted_above
    return best, best_row, best_column


@kernel
def _trace(p: Problem, moves: Array, donors: Array, row: int, column: int, out: Array) -> None:
    """Write the path's targets, taken and gains into the rows of `out`."""
    noted, state = 0, _BEGUN
    for earlier in range(row):
        noted += (p.kinds[earlier] == INTRON) * (p.offsets[earlier + 2] - p.offsets[earlier + 1])
    while row > 0:
        j, token, kind = column - p.lows[row], row - 1, p.kinds[row - 1]
        cell, width = moves[p.offsets[row] + j], p.offsets[row + 1] - p.offsets[row]
        move = state or cell & _MOVE
        if move == _BEGUN:
            return
        if move == _INSERTED:
            state, column = _INSERTED if cell & _INSERTING else _BEGUN, column - 3
            is_stop = p.scores[-1, p.codons[column]] > 0
            out[2, token] -= (INNER_STOP if is_stop else GAP_EXTEND) + (0 if state else GAP_OPEN)
            continue
        if _SKIPPED <= move < _SHORT:
            column -= move - _SKIPPED + 1
            out[2, token] -= FRAMESHIFT
            continue
        noted -= width * (kind == INTRON)
        if move == _DELETED:
            state = _DELETED if cell & _DELETING else _BEGUN
            taken, gain = 0, -_deletion(kind)[1] if state else -_deletion(kind)[0]
        elif move >= _SHORT:
            taken, gain = move - _SHORT + 1, -FRAMESHIFT
        elif kind == INTRON:
            taken = column - donors[noted + j]
            gain = site_score(p.source, p.borders[token], p.target, column - taken, True)
            gain += site_score(p.source, p.borders[row], p.target, column, False) - INTRON_COST
        else:
            taken = p.borders[row] - p.borders[token]
            gain = 0 if kind == SLIP else _pair_score(p, token, column)
        row, column = token, column - taken
        out[0, token], out[1, token] = column, taken
        out[2, token] += gain


def solve(problem: Problem) -> Array | None:
    """(3, tokens) int64: a best path's targets, taken and gains. A token off it has target 0."""
    widths = np.diff(problem.offsets)
    moves = np.empty(problem.offsets[-1], np.uint8)
    donors = np.empty(widths[1:][problem.kinds == INTRON].sum(), np.int32)
    score, row, column = _fill(problem, np.empty((5, widths.max()), np.int32), moves, donors)
    if score < _NONE // 2:
        return None
    out = np.zeros((3, len(problem.kinds)), np.int64)
    _trace(problem, moves, donors, row, column, out)
    return out


def tokens_of(parts: Sequence[Span], phase: int) -> tuple[Array, Array, Array]:
    """The kinds, the exons and the borders of a CDS's tokens."""
    runs = []  # Of like tokens: their kind, exon, number and width.
    for number, (start, end) in enumerate(parts):
        if number:
            gap = start - parts[number - 1][1]
            runs.append((INTRON if gap >= SHORTEST_INTRON else SLIP, number, 1, gap))
        lead = min(phase, end - start)
        codons, rest = divmod(end - start - lead, 3)
        runs += [(BASE, number, lead, 1), (CODON, number, codons, 3), (BASE, number, rest, 1)]
        phase = (phase - (end - start)) % 3
    columns = np.array(runs).T
    kinds, exons, _, widths = columns.repeat(columns[2], axis=1)
    return kinds, exons, parts[0][0] + offsets_of(widths)


def _band(placement: Placement, kinds: Array, borders: Array) -> tuple[Array, Array, Array]:
    """Each row's first and last position in the target, and the rows that are pinned."""
    blocks = np.array(placement.blocks)
    if len(pins := blocks[blocks[:, 2] >= _PIN]):
        blocks = pins + _PIN_MARGIN * np.array([1, 1, -2])
    starts, ends, diagonals = blocks[:, 0], blocks[:, 0] + blocks[:, 2], blocks[:, 1] - blocks[:, 0]
    before = (starts.searchsorted(borders, "right") - 1).clip(0)
    after = ends.searchsorted(borders).clip(max=len(blocks) - 1)
    past, ahead = borders - ends[before], starts[after] - borders
    apart = np.where(before == after, np.maximum(past, ahead), np.minimum(past, ahead)).clip(0)
    skipped = offsets_of(np.diff(borders) * (kinds == INTRON))
    nearest = np.where(past == apart, ends[before], starts[after])
    in_introns = abs(skipped - np.interp(nearest, borders, skipped).astype(np.int64))
    growth = _SPREAD + apart // _IN_EXONS + in_introns // _IN_INTRONS
    spread = _SLACK + np.minimum(apart, growth).clip(max=_WIDEST)
    lows = borders + np.minimum(diagonals[before], diagonals[after]) - spread
    highs = borders + np.maximum(diagonals[before], diagonals[after]) + spread
    lows = np.where(past > 0, np.maximum(lows, (ends + diagonals)[before] - _SLACK), lows)
    highs = np.where(ahead > 0, np.minimum(highs, (starts + diagonals)[after] + _SLACK), highs)
    limits = placement.strand.limits
    return lows.clip(*limits), highs.clip(*limits), np.flatnonzero(apart == 0)


def align_codons(
    coding: Coding, parts: Sequence[Span], source: Strand, placement: Placement
) -> Path | None:
    """A CDS's best path near its placement. None if there is none, or the band is too large."""
    kinds, exons, borders = tokens_of(parts, coding.phase)
    lows, highs, pinned = _band(placement, kinds, borders)
    offsets = offsets_of(highs + 1 - lows)
    if offsets[-1] > _MOST_CELLS:
        return None
    ours, theirs = parts[0][0] - _PADDING, int(lows.min()) - _PADDING
    text = placement.strand.bases(theirs, int(highs.max()) + _PADDING)
    problem = Problem(
        np.frombuffer(source.bases(ours, int(borders.max()) + _PADDING), np.uint8),
        np.frombuffer(text, np.uint8),
        codons_of(text, 1),
        kinds,
        borders - ours,
        lows - theirs,
        offsets,
        int(pinned[0]) if len(pinned) else len(kinds),
        int(pinned[-1]) if len(pinned) else 0,
        codon_scores(coding.code),
        coding.has_start,
        coding.has_stop,
    )
    if (found := solve(problem)) is None:
        return None
    on = found[0] > 0
    return Path(kinds[on], exons[on], borders[:-1][on], found[0, on] + theirs, *found[1:, on])
