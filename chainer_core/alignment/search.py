"""The search for pieces of alignment, one window of the query at a time.

Windows end inside a match of the best chain there, which the alignment passes through whatever
lies beyond. A window is searched with margins, and keeps what lies between them. So each query
base belongs to one window, and windows need nothing from each other.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from chainer_core.aligner.matrix import Workspace, workspace
from chainer_core.aligner.ruler import QUERY
from chainer_core.alignment import seeding
from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.cigar import cut
from chainer_core.alignment.growth import grow
from chainer_core.alignment.pieces import Pieces
from chainer_core.alignment.poor_stretches import seeds_across
from chainer_core.alignment.window import (
    LENGTH,
    NEEDED,
    Q_END,
    R_END,
    SCORE,
    STEPS_END,
    Q,
    R,
    borders_of,
    both_strands,
    empty_window,
)
from chainer_core.chaining.chains import Chains
from chainer_core.estimation import counts
from chainer_core.estimation.parameters import Parameters
from chainer_core.estimation.scores import DEEPEST_DROP, UNITS_PER_NAT, significant_score
from chainer_core.fragments.fragments import Fragments
from chainer_core.fragments.search import matches_from_seeds
from chainer_core.genome.alphabet import PADDING, SEPARATOR, UNKNOWN
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import overlaps
from chainer_core.index.seeds import suffix_array_seeds
from chainer_core.index.suffix_array import Index
from chainer_core.runtime.arrays import Array, concatenated_ranges
from chainer_core.runtime.heap import trim_heap
from chainer_core.runtime.radix import order_by
from chainer_core.runtime.threads import thread_map
from chainer_core.settings.matches import MatchSettings

_WINDOW_RANGE = (1 << 15, 1 << 18)
_WINDOWS = 16  # Wanted, so that threads end together. No result may depend on their number.
_MARGIN = 2000
_TRIM_EVERY = 16  # Windows. Each touches other pages of the heap than the one before.
_COPIES = 50  # In the reference, of a seed for what has no rarer one.
# Further copies of aligned bases are aligned up to this share of the query, and so many more.
_COPY_SHARE, _COPY_BASES = 0.1, 20_000_000
_LARGEST_COPY_SHARE = 4
_ROUNDS_BESIDE = 4
_TRIALS_BESIDE = 10  # Chance seeds that pass the screen in such a box, roughly.
_EVALUE_BESIDE = 1e-3  # For each box beside a piece.
_BASES_PER_TRIAL = 300  # Of the query, for each chance seed that passes the screen, roughly.


@dataclass(frozen=True)
class Search:
    """What all windows share."""

    reference: Genome
    index: Index
    query: Genome
    parameters: Parameters
    settings: MatchSettings


class _WindowSearch:
    """The rounds of seeding and growing in one window."""

    def __init__(self, search: Search, borders: Array, start: int, end: int) -> None:
        self.search, self.core = search, (start, end)
        size, mask = len(search.query.codes), search.settings.mask_lower_case
        self.start, self.end = max(start - _MARGIN, PADDING), min(end + _MARGIN, size - PADDING)
        text = both_strands(search.query, self.start, self.end)
        self.window = empty_window(search.reference.codes, borders, text)
        self.seed_reference = search.reference.masked(mask)
        seed_text = both_strands(search.query.masked(mask), self.start, self.end)
        if search.settings.strand == "forward":
            seed_text[len(text) // 2 :] = SEPARATOR
        self.words = seeding.words_of(self.seed_reference.codes, seed_text)
        self.strict = workspace(search.parameters.alignment_scores, search.parameters.x_drop)
        self.lenient = workspace(search.parameters.gap_scores, DEEPEST_DROP)
        self.room = np.empty((len(text), 4), np.int64)  # For seeds.
        share = min(_COPY_SHARE + _COPY_BASES / size, _LARGEST_COPY_SHARE)
        self.found, self.budget = 0, round(share * max(end - start, _WINDOW_RANGE[0]))

    def seeds_of(self, fragments: Fragments) -> Array:
        """Exact matches as seeds, cut to the window."""
        r = self.search.reference.offsets[fragments.records[:, 0]] + fragments.starts[:, 0]
        q = self.search.query.offsets[fragments.records[:, 1]] + fragments.starts[:, 1]
        q_end = q + fragments.ends[:, 1] - fragments.starts[:, 1]
        low, high = np.maximum(q, self.start), np.minimum(q_end, self.end)
        reverse, shift = fragments.reverse[:, 1], PADDING - self.start
        seeds = np.empty((len(r), 4), np.int64)
        seeds[:, R] = r + np.where(reverse, q_end - high, low - q)
        seeds[:, Q] = np.where(reverse, len(self.window.text) - high - shift, low + shift)
        seeds[:, LENGTH], seeds[:, NEEDED] = high - low, self.search.parameters.min_alignment_score
        return seeds

    def seeds_anywhere(self) -> Array:
        """Shorter matches of the unaligned bases with the whole reference."""
        parameters, unaligned = self.search.parameters, self.window.depth == 0
        kept = unaligned.copy()
        kept[1:] |= unaligned[:-1]  # One aligned base stays, to part two stretches.
        positions = np.flatnonzero(kept)
        codes = np.where(unaligned[positions], self.words.text[positions], np.uint8(UNKNOWN))
        length = parameters.gap_min_length
        table = suffix_array_seeds(self.seed_reference, self.search.index, length)
        rest = replace(self.search.query, codes=codes)
        pager = self.search.index.pager
        found = matches_from_seeds(table, rest, length, _COPIES, False, 1, pager=pager)
        needed = np.full(len(found), parameters.min_alignment_score)
        r, q = found.positions.T
        return np.column_stack([r, positions[q], found.lengths, needed])

    def screened(self, seeds: Array, log_area: Array | float) -> Array:
        """The seeds whose extension without gaps is rare in such an area, best first."""
        scores = np.empty(len(seeds), np.int64)
        seeding.screen(self.lenient.columns, self.window, seeds, scores)
        passed = np.flatnonzero(scores >= UNITS_PER_NAT * log_area)
        return seeds[passed[np.argsort(-scores[passed], kind="stable")]]

    def seeds_in_boxes(self, find: Callable[..., int], pieces: Array) -> Array:
        """The short matches that a kernel finds in small boxes at the pieces, screened."""
        seeds = self.room[: find(self.window, self.words, pieces, self.room)]
        seeds = self.screened(seeds, np.log(seeds[:, seeding.AREA] / _TRIALS_BESIDE))
        seeds[:, NEEDED] = significant_score(np.log(seeds[:, seeding.AREA]), _EVALUE_BESIDE)
        return seeds

    def grow(self, seeds: Array, work: Workspace) -> None:
        """Grow the seeds, and then what lies beside each new piece."""
        cg_share = 2 * float(counts.frequencies(self.search.query)[1])
        for _ in range(_ROUNDS_BESIDE):
            before = self.found
            self.found, self.budget = grow(work, self.window, seeds, cg_share, before, self.budget)
            if self.found == before:
                break
            new = self.window.pieces[before : self.found]
            seeds = self.seeds_in_boxes(seeding.seeds_beside, new)
            work = self.lenient

    def run(self, chained: Fragments, others: Fragments) -> Pieces:
        """Strict scores go first: they stop at a short inversion that lenient ones would cross."""
        log_area = counts.log_size(self.search.reference) + np.log(_BASES_PER_TRIAL)
        passed = self.screened(self.seeds_of(others), log_area)
        self.grow(np.concatenate([self.seeds_of(chained), passed]), self.strict)
        seeds = self.screened(self.seeds_anywhere(), log_area)
        self.grow(seeds, self.lenient)
        self.grow(self.seeds_in_boxes(seeds_across, self.window.pieces[: self.found]), self.lenient)
        return self.without_margins()

    def without_margins(self) -> Pieces:
        rows, size = self.window.pieces[: self.found], len(self.window.text)
        reverse = rows[:, Q] >= size // 2
        zeros, offsets = np.zeros((len(rows), 2), bool), np.append(0, rows[:, STEPS_END])
        spans = rows[:, [R, Q]], rows[:, [R_END, Q_END]]
        steps = self.window.steps[: offsets[-1]]
        whole = Alignments(zeros, *spans, zeros, rows[:, SCORE], reverse, reverse, offsets, steps)
        low, high = (border + PADDING - self.start for border in self.core)
        limits = np.where(reverse, size - high, low), np.where(reverse, size - low, high)
        parts, kept = cut(whole, np.arange(len(rows)), QUERY, *limits)
        shift = self.start - PADDING
        shifts = np.where(reverse[kept], len(self.search.query.codes) - size - shift, shift)
        parts.starts[:, QUERY] += shifts
        parts.ends[:, QUERY] += shifts
        weights, steps = parts.weights.astype(np.int64), parts.steps.astype(np.int32)
        return Pieces(reverse[kept], parts.starts, parts.ends, weights, parts.offsets, steps)


def _borders(query: Genome, anchors: Array) -> Array:
    """Text positions about evenly apart, each in the first of the anchors that lie near it.

    `anchors` are text intervals. Where there is none, no chain is cut.
    """
    span = max(len(query.codes) - 2 * PADDING, 1)
    size = int(np.clip(span // _WINDOWS + 1, *_WINDOW_RANGE))
    borders = PADDING + np.append(np.arange(0, span, size), span)
    rows, near, _ = overlaps(
        anchors,
        borders[1:-1][borders[1:-1] + size // 8 < borders[-1], None] + (-size // 8, size // 8),
    )
    near, firsts = np.unique(near + 1, return_index=True)
    inside = anchors[rows[firsts]].clip(*(borders[near, None] + k * size // 8 for k in (-1, 1)))
    borders[near] = inside.sum(axis=1) // 2
    return borders


def _by_window(spans: Array, rows: Array, borders: Array) -> list[Array]:
    """For each window, those of the rows that reach into it or its margins, in their order."""
    first = np.searchsorted(borders[1:], spans[rows, 0] - _MARGIN, "right")
    last = np.searchsorted(borders[:-1], spans[rows, 1] + _MARGIN)
    windows = concatenated_ranges(first, last)
    ordered = np.repeat(rows, last - first)[order_by(windows)]
    return np.split(ordered, np.cumsum(np.bincount(windows, minlength=len(borders) - 1))[:-1])


def find_pieces(
    search: Search, fragments: Fragments, chains: Chains, threads: int, part: tuple[int, int]
) -> Iterator[Pieces]:
    """The pieces of each window in part i of n.

    Chains come best first, and so choose first. The other fragments must pass the screen.
    """
    query, records = search.query, borders_of(search.reference)
    spans = fragments.intervals(QUERY, query)
    cores = list(pairwise(borders := _borders(query, spans[chains.members]).tolist()))
    unchained = np.ones(len(fragments), bool)
    unchained[chains.members] = False
    chained, others = (
        _by_window(spans, rows, np.array(borders))
        for rows in (chains.members, np.flatnonzero(unchained))
    )
    del spans

    def search_window(number: int) -> Pieces:
        if number % _TRIM_EVERY == 0:  # With the index in memory, this is a comparison's peak.
            trim_heap()
        window = _WindowSearch(search, records, *cores[number])
        return window.run(fragments.take(chained[number]), fragments.take(others[number]))

    numbers = range(*(len(cores) * i // part[1] for i in (part[0], part[0] + 1)))
    return thread_map(search_window, numbers, threads, f"Aligning {query.name}")
