"""The stage that aligns a draft to each reference, with no more work than placing it needs."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.alignment.alignments import MIN_PIECE, Alignments, stacked
from chainer_core.alignment.pieces import Pair
from chainer_core.draft.backbone import find_backbone
from chainer_core.draft.draft_map import DraftMap, DraftMaps
from chainer_core.draft.excerpts import excerpt, in_whole
from chainer_core.draft.words import Words, distance_of, shared_words, stretches_of, words_of
from chainer_core.estimation.estimate import estimate_pair
from chainer_core.formats.stored import store
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import all_bases, union, without
from chainer_core.runtime.arrays import Array
from chainer_core.settings.compare import CompareSettings
from chainer_core.settings.index import IndexPlace
from chainer_core.settings.scaffold import ScaffoldSettings
from chainer_core.stages.pair_map import pair_map

_MARGIN = 128  # Of the backbone, searched again: an assembler's contigs overlap by up to its k.


def _rest(genome: Genome, backbone: Alignments, side: int, margin: int = 0) -> Array:
    """The stretches that the backbone leaves, if they can hold an alignment."""
    records = all_bases(genome)
    left = without(records, union(backbone.intervals(side, genome)))
    left = left[left[:, 1] - left[:, 0] >= MIN_PIECE]
    own = records[np.searchsorted(records[:, 1], left[:, 0], "right")]
    return union((left + np.array([-margin, margin])).clip(own[:, :1], own[:, 1:]))


def map_draft(
    reference: Genome,
    draft: Genome,
    words: Words,
    settings: CompareSettings,
    place: IndexPlace,
    threads: int,
) -> DraftMap:
    """`words` are the draft's. A user's own limits on matches leave all to the search."""
    genomes = reference, draft
    shared = shared_words(words_of(reference.masked(settings.mask_lower_case), threads), words)
    whole = estimate_pair(reference, draft, distance_of(shared), settings)
    is_limited = bool(settings.min_length) or settings.counts_occurrences
    seeds = shared._replace(copies=0 * shared.copies) if is_limited else shared
    rows = find_backbone(Pair(genomes, whole, threads), seeds, settings.strand == "both")
    rests = _rest(reference, rows, REFERENCE, _MARGIN), _rest(draft, rows, QUERY)
    chosen = whole
    if all(map(len, rests)):
        ours, theirs = map(excerpt, genomes, rests)
        pair, found = pair_map(ours, theirs, 0, settings=settings, place=place, threads=threads)
        chosen = pair.parameters
        if len(rows):
            reasons = {**chosen.reasons, "divergence": whole.reasons["divergence"]}
            chosen = replace(chosen, divergence=whole.divergence, reasons=reasons)
        rows = stacked([rows, in_whole(found.all_rows(), genomes, rests)])
    in_reference = stretches_of(shared.reference, shared.in_draft, reference)
    return DraftMap(rows, in_reference, stretches_of(words, shared.copies > 0, draft), chosen)


def map_to_references(
    *,
    genomes: Sequence[Path],
    maps: Path,
    settings: ScaffoldSettings,
    folder: Path | None = None,
    megabytes: int | None = None,
    threads: int = 1,
) -> None:
    """`genomes` are the first reference, the draft, and the further references."""
    draft = store.load(genomes[1], Genome)
    words, place = (
        words_of(draft.masked(settings.mask_lower_case), threads),
        IndexPlace(folder, megabytes),
    )
    found = (
        map_draft(store.load(path, Genome), draft, words, settings.comparison(n), place, threads)
        for n, path in enumerate(genomes)
        if n != 1
    )
    store.save(maps, DraftMaps(tuple(found)))
