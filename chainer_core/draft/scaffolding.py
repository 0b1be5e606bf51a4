"""From a draft's maps to its scaffolds. docs/methods/scaffolding.md has the whole method."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chainer_core.draft.draft_map import DraftMap
from chainer_core.draft.misjoins import find_misjoins
from chainer_core.draft.orders import order_along
from chainer_core.draft.placement import Placements, place_contigs
from chainer_core.draft.places import stretches_in
from chainer_core.draft.scaffolds import Scaffolds, build_scaffolds
from chainer_core.draft.subcontigs import Subcontigs, on_subcontigs, subcontigs_of
from chainer_core.draft.verdicts import final_placements, without_lone_islands
from chainer_core.draft.votes import Voter, consensus
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array
from chainer_core.settings.scaffold import ScaffoldSettings


@dataclass(frozen=True, eq=False)
class Scaffolding:
    draft: Genome
    voters: list[Voter]  # The first reference's first.
    misjoins: Array  # Text positions of the draft, sorted.
    subcontigs: Subcontigs
    placements: Placements
    scaffolds: Scaffolds


def scaffold_draft(
    draft: Genome,
    references: Sequence[Genome],
    maps: Sequence[DraftMap],
    settings: ScaffoldSettings,
) -> Scaffolding:
    weighed = [stretches_in(each.alignments) for each in maps]

    def voter(number: int, subcontigs: Subcontigs) -> Voter:
        reference, (stretches, divergence) = references[number], weighed[number]
        stretches, matching = on_subcontigs(stretches, subcontigs, draft), maps[number].in_draft
        found = place_contigs(stretches, matching, reference, subcontigs, settings.min_coverage)
        widest = None if number else settings.max_gap_estimate
        order = order_along(found, reference, subcontigs.lengths, widest)
        return Voter(reference, divergence, found, order)

    # Ties go to an earlier reference, so the further ones are ordered by their content.
    numbers = [0, *sorted(range(1, len(maps)), key=lambda number: references[number].digest)]
    subcontigs = subcontigs_of(draft, np.empty(0, np.int64))
    voters = [voter(number, subcontigs) for number in numbers]
    misjoins = find_misjoins([each.placements.continuity for each in voters])
    if settings.break_misjoins and len(misjoins):
        subcontigs = subcontigs_of(draft, misjoins)
        voters = [voter(number, subcontigs) for number in numbers]
    order = without_lone_islands(consensus(voters, subcontigs.known), voters)
    scaffolds = build_scaffolds(order, voters, subcontigs, settings)
    return Scaffolding(
        draft, voters, misjoins, subcontigs, final_placements(voters, order), scaffolds
    )
