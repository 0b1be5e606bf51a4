"""Sampled words against a dictionary, and a draft's map against its sequences."""

import itertools
from collections import Counter

import numpy as np
import pytest

from chainer_core.aligner.steps import DELETION, INSERTION, MATCH, MISMATCH, OP_BITS, OP_MASK
from chainer_core.draft.words import LENGTH, SPACING, distance_of, shared_words, words_of
from chainer_core.genome.intervals import total_length, union
from chainer_core.settings.compare import CompareSettings
from chainer_core.settings.index import ANYWHERE
from chainer_core.stages.draft_map import map_draft
from tests.draft.result import GENOME
from tests.support import genome_of, mutated, reverse_complement


def spelled(genome, start):
    record, at = genome.locate(start)
    return genome.letters(record, at, at + LENGTH).decode()


@pytest.mark.parametrize("seed", range(3))
def test_a_sampled_word_has_all_its_copies_on_both_strands(seed):
    rng = np.random.default_rng(seed)
    records = GENOME[:6000] + "N" + GENOME[6000:9000], "", reverse_complement(GENOME[4000:7000])
    reference, draft = genome_of(*records), genome_of(mutated(rng, GENOME[:12_000], 0.02), "ACG")
    texts = (text for record in records for text in (record, reverse_complement(record)))
    copies = Counter(text[at : at + LENGTH] for text in texts for at in range(len(text)))
    shared = shared_words(words_of(reference), words_of(draft))
    words = [spelled(draft, start) for start in shared.draft.starts]
    assert len(words) == pytest.approx(12_000 / SPACING, rel=0.2)
    assert shared.copies.tolist() == [copies[word] for word in words]
    assert set(shared.copies.tolist()) == {0, 1, 2}
    for row in np.flatnonzero(shared.copies):
        theirs = spelled(reference, shared.reference.starts[partner := shared.partners[row]])
        is_turned = shared.draft.reverse[row] != shared.reference.reverse[partner]
        assert words[row] == (reverse_complement(theirs) if is_turned else theirs)


@pytest.mark.parametrize("divergence", [0.01, 0.05])
def test_the_words_tell_the_divergence_whatever_part_is_shared(divergence):
    draft = genome_of(mutated(np.random.default_rng(1), GENOME, divergence))
    shared = shared_words(words_of(genome_of(GENOME[:60_000])), words_of(draft))
    assert distance_of(shared).divergence == pytest.approx(divergence, rel=0.2)


@pytest.mark.parametrize("divergence", [0, 0.02, 0.08, 0.15])
def test_a_drafts_map_spells_both_genomes_and_has_nearly_all_bases(divergence):
    rng = np.random.default_rng(2)
    cuts = np.sort(rng.integers(0, len(GENOME), 30))
    parts = [
        mutated(rng, GENOME[a:b], divergence, divergence / 10) for a, b in itertools.pairwise(cuts)
    ]
    parts = [reverse_complement(part) if rng.random() < 0.5 else part for part in parts]
    reference, draft = genome_of(GENOME[:50_000], GENOME[50_000:]), genome_of(*parts)
    rows = map_draft(reference, draft, words_of(draft), CompareSettings(), ANYWHERE, 2).alignments
    for row in range(len(rows)):
        columns = rows.records[row], rows.starts[row], rows.ends[row], rows.reverse[row]
        ours, theirs = (
            genome.letters(record, start, end, reverse=reverse)
            for genome, record, start, end, reverse in zip(
                (reference, draft), *columns, strict=True
            )
        )
        for step in rows.steps[rows.offsets[row] : rows.offsets[row + 1]].tolist():
            size, operation = step >> OP_BITS, step & OP_MASK
            if operation in (MATCH, MISMATCH):
                pairs = zip(ours[:size], theirs[:size], strict=True)
                assert {one == other for one, other in pairs} == {operation == MATCH}
            ours, theirs = (
                ours[size * (operation != INSERTION) :],
                theirs[size * (operation != DELETION) :],
            )
        assert ours == theirs == b""
    assert total_length(union(rows.intervals(1, draft))) > 0.99 * draft.size
