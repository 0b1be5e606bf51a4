"""Aligning the bases that several genomes insert at one place of the reference.

The genomes take turns. Each aligns its insertions to the columns that earlier ones left at the
same *site*, and adds columns for the bases that find no partner there.
"""

from typing import NamedTuple

import numpy as np

from chainer_core.aligner.align import align_between, extend
from chainer_core.aligner.matrix import Box, Workspace, workspace
from chainer_core.aligner.steps import MISMATCH, OP_MASK, bases_of
from chainer_core.chaining.chain import chain
from chainer_core.estimation.scores import log_odds_scores
from chainer_core.fragments.search import find_matches
from chainer_core.genome.alphabet import PADDING, SEPARATOR
from chainer_core.genome.extension import NO_LIMIT
from chainer_core.genome.genome import Genome
from chainer_core.index.suffix_array import build_index
from chainer_core.runtime.arrays import Array, concatenated_ranges, offsets_of
from chainer_core.runtime.jit import helper, kernel
from chainer_core.runtime.threads import pieces, thread_map
from chainer_core.settings.chain import ChainSettings

# Inserted DNA has a history of its own, so its scores do not follow the genomes' divergence.
_SCORES = log_odds_scores(0.15)
_X_DROP = 300
_SHORT = 50  # So few bases are aligned end to end. More must show that they are related.
_SEED = 18  # Two unrelated insertions of 100 kbp share a match this long once in ten times.
_SEED_COPIES = 10
_BOXES = 1 << 11  # Aligned at once.
_NO_PARTNER = -1


class Profile(NamedTuple):
    """The insertion columns so far. Those of site i are offsets[i]:offsets[i + 1]."""

    sites: Array  # int64, rising: the text position of the reference base after the columns
    offsets: Array  # int64
    codes: Array  # uint8: the first base put in each column
    labels: Array  # int64: each column's number in the order of creation, which never changes


def empty_profile() -> Profile:
    nothing = np.empty(0, np.int64)
    return Profile(nothing, np.zeros(1, np.int64), np.empty(0, np.uint8), nothing)


@helper
def _note_partners(box: Box, steps: Array, count: int, partners: Array) -> None:
    r, q = box.r - (box.direction < 0), box.q - (box.direction < 0)
    for step in steps[:count]:
        across, down = bases_of(step)
        if step & OP_MASK <= MISMATCH:
            for k in range(down):
                partners[q + k * box.direction] = r + k * box.direction
        r, q = r + across * box.direction, q + down * box.direction


@kernel
def _align(
    work: Workspace, columns: Array, bases: Array, boxes: Array, steps: Array, partners: Array
) -> None:
    """Align each of the (n, 4) boxes, which are (r, q, n, m), and shrink it to what is left."""
    for row in boxes:
        r, q, n, m = row[0], row[1], row[2], row[3]
        for direction in (1, -1):
            if min(n, m) > _SHORT:
                back = direction < 0
                box = Box(columns, bases, r + n * back, q + m * back, n, m, direction)
                _, across, down, count = extend(work, box, NO_LIMIT, steps, 0)
                _note_partners(box, steps, count, partners)
                r, q, n, m = r + across * (not back), q + down * (not back), n - across, m - down
        if 0 < min(n, m) <= _SHORT:
            box = Box(columns, bases, r, q, n, m, 1)
            _note_partners(box, steps, align_between(work, box, steps, 0)[1], partners)
            n = m = 0
        row[0], row[1], row[2], row[3] = r, q, n, m


def _align_boxes(texts: list[Array], boxes: Array, partners: Array, threads: int) -> Array:
    """Note partners for the bases of each box. Returns the boxes that extension could not cross."""

    def align(piece: tuple[int, int]) -> None:
        own = boxes[slice(*piece)]
        steps = np.empty(own[:, 2:].sum(axis=1).max(), np.int64)
        _align(workspace(_SCORES, _X_DROP), texts[0], texts[1], own, steps, partners)

    list(thread_map(align, pieces(len(boxes), _BOXES), threads))
    return boxes[boxes[:, 2:].min(axis=1) > 0]


def _as_genome(text: Array, starts: Array, lengths: Array) -> Genome:
    codes = np.full(lengths.sum() + len(lengths) - 1 + 2 * PADDING, SEPARATOR, np.uint8)
    none = np.empty((0, 2), np.int64)
    genome = Genome(
        "", ("",) * len(starts), lengths, np.zeros(len(starts), bool), codes, none, none
    )
    places = concatenated_ranges(genome.offsets, genome.offsets + lengths)
    codes[places] = text[concatenated_ranges(starts, starts + lengths)]
    return genome


def _split_at_anchors(texts: list[Array], boxes: Array) -> Array:
    """Cut each box in the middle of each match of its best chain."""
    genomes = [_as_genome(texts[g], boxes[:, g], boxes[:, 2 + g].copy()) for g in (0, 1)]
    matches = find_matches(
        genomes[0],
        build_index(genomes[0]),
        genomes[1],
        min_length=_SEED,
        max_in_reference=_SEED_COPIES,
        both_strands=False,
    )
    fragments = matches.fragments(genomes)
    fragments = fragments.take(fragments.records[:, 0] == fragments.records[:, 1])
    anchors = fragments.take(
        chain(fragments, ChainSettings(mode="global", gap_cost="none")).members
    )
    cuts = boxes[anchors.records[:, 0], :2] + (anchors.starts + anchors.ends) // 2
    starts = np.sort(np.concatenate([boxes[:, :2], cuts]), axis=0)
    ends = np.sort(np.concatenate([boxes[:, :2] + boxes[:, 2:], cuts]), axis=0)
    return np.hstack([starts, ends - starts])


def _partners(columns: Array, bases: Array, boxes: Array, threads: int) -> Array:
    """The column that each base aligns to within its box, or a negative number."""
    texts = [np.pad(text, PADDING, constant_values=SEPARATOR) for text in (columns, bases)]
    partners = np.full(len(texts[1]), _NO_PARTNER, np.int64)
    rest = _align_boxes(texts, boxes + np.array([PADDING, PADDING, 0, 0]), partners, threads)
    if len(rest):
        _align_boxes(texts, _split_at_anchors(texts, rest), partners, threads)
    return partners[PADDING:-PADDING] - PADDING


def add_insertions(
    profile: Profile, sites: Array, lengths: Array, bases: Array, threads: int = 1
) -> tuple[Profile, Array]:
    """Add one genome's insertions, at rising sites and with their codes one after another.

    Returns the grown profile, and the label of each base's column.
    """
    if len(profile.sites) == 0:
        labels = np.arange(len(bases))
        return Profile(sites, offsets_of(lengths), bases, labels), labels
    low, high = (np.searchsorted(profile.sites, sites, side) for side in ("left", "right"))
    starts, ends, borders = profile.offsets[low], profile.offsets[high], offsets_of(lengths)
    boxes = np.column_stack([starts, borders[:-1], ends - starts, lengths])
    partners = _partners(profile.codes, bases, boxes[low < high], threads)
    is_new = partners < 0
    # A new column goes before that of the next base with a partner, or last at its site.
    limits = np.where(is_new, np.repeat(ends, lengths), partners)
    places = np.minimum.accumulate(limits[::-1])[::-1][is_new]
    labels = np.empty(len(bases), np.int64)
    labels[~is_new] = profile.labels[partners[~is_new]]
    labels[is_new] = len(profile.labels) + np.arange(len(places))
    all_sites = np.insert(profile.sites, low[low == high], sites[low == high])
    widths = np.insert(np.diff(profile.offsets), low[low == high], 0)
    widths[np.searchsorted(all_sites, sites)] += np.diff(offsets_of(is_new)[borders])
    codes = np.insert(profile.codes, places, bases[is_new])
    all_labels = np.insert(profile.labels, places, labels[is_new])
    return Profile(all_sites, offsets_of(widths), codes, all_labels), labels
