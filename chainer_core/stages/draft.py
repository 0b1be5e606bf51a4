"""The stage that orders a draft's contigs along the reference, and writes the task's files."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from chainer_core.alignment.alignments import MIN_PIECE, Homology
from chainer_core.alignment.cigar import split_at_gaps
from chainer_core.draft.placement import Placements, Status, place_contigs
from chainer_core.draft.scaffolds import Scaffolds, build_scaffolds
from chainer_core.formats.features.agp import object_names, write_agp, write_scaffold_fasta
from chainer_core.formats.features.placement_table import write_placements
from chainer_core.formats.features.regions_bed import write_regions
from chainer_core.formats.io.atomic import atomic_write, write_if_wanted
from chainer_core.formats.stored import store
from chainer_core.formats.stored.summary import describe_genome, write_parameters, write_summary
from chainer_core.fragments.fragments import ABSENT
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.wording import counted
from chainer_core.settings.scaffold import ScaffoldSettings
from chainer_core.stages.estimate import load_genomes, parameters_of
from chainer_core.stages.synteny import region_figures
from chainer_core.synteny.regions import aligned_bases, find_regions

_NAMED = 3  # So many contigs are named in a warning.
_MOST = 0.5  # Of the draft: with less placed, the reference is a poor guide.


def order_contigs(
    *,
    genomes: Sequence[Path],
    distances: Sequence[Path],
    homology: Path,
    agp: Path,
    fasta: Path | None,
    placements: Path,
    regions: Path,
    parameters: Path,
    summary: Path,
    settings: ScaffoldSettings,
    threads: int = 1,
) -> None:
    reference, draft = (store.load(path, Genome) for path in genomes)
    pair = reference, draft
    pieces = split_at_gaps(store.load(homology, Homology).all_rows(), MIN_PIECE)[0]
    places = place_contigs(pieces, reference, draft, settings.min_coverage, threads)
    scaffolds = build_scaffolds(places, reference, draft, settings.max_gap_estimate)
    names = object_names(scaffolds, reference, draft)
    tilings = find_regions(pair, [aligned_bases(pieces, pair)])
    with atomic_write(agp) as stream:
        write_agp(stream, scaffolds, names, draft)
    write_if_wanted(fasta, write_scaffold_fasta, scaffolds, names, draft)
    with atomic_write(placements) as stream:
        write_placements(stream, places, scaffolds, names, pair)
    with atomic_write(regions) as stream:
        write_regions(stream, pair, tilings)

    comparison = settings.comparison
    chosen = parameters_of(load_genomes(genomes, comparison), distances, comparison)
    write_parameters(parameters, {**chosen.explained(), **settings.explained(chosen.reasons)})
    figures = _figures(places, scaffolds, draft)
    write_summary(
        summary,
        task="scaffold",
        headline=_headline(figures, draft),
        inputs=[describe_genome(genome) for genome in pair],
        figures={**figures, "regions": region_figures(pair, tilings)},
        warnings=_warnings(places, figures, reference, draft),
    )


def _n50(lengths: Array) -> int:
    """The greatest length such that pieces at least that long hold half of the bases."""
    lengths = np.sort(lengths)[::-1]
    return (
        int(lengths[np.searchsorted(2 * np.cumsum(lengths), lengths.sum())]) if len(lengths) else 0
    )


def _figures(places: Placements, scaffolds: Scaffolds, draft: Genome) -> dict[str, Any]:
    placed = int(draft.lengths[places.status == Status.placed].sum())
    return {
        "contigs": {status.name: int(np.sum(places.status == status)) for status in Status},
        "placed_bases": placed,
        "placed_fraction": placed / max(draft.size, 1),
        "scaffolds": int(np.sum(scaffolds.records[scaffolds.firsts] != ABSENT)),
        "gaps": int(np.count_nonzero(scaffolds.gaps)),
        "estimated_gaps": int(scaffolds.estimated.sum()),
        "overlaps": int(np.count_nonzero(scaffolds.overlaps)),
        "misjoined_contigs": len(np.unique(places.misjoins[0])),
        "n50": {
            "draft": _n50(draft.lengths),
            "scaffolds": _n50(scaffolds.ends[scaffolds.gaps == 0]),
        },
    }


def _headline(figures: dict[str, Any], draft: Genome) -> list[str]:
    counts, n50 = figures["contigs"], figures["n50"]
    headline = [
        f"Placed {counts['placed']:,} of {counted(len(draft.lengths), 'contig')}, "
        f"{figures['placed_fraction']:.1%} of {draft.name}, "
        f"in {counted(figures['scaffolds'], 'scaffold')}."
    ]
    if figures["gaps"]:
        headline.append(
            f"N50 went from {n50['draft']:,} to {n50['scaffolds']:,}. The size is estimated for "
            f"{figures['estimated_gaps']:,} of {counted(figures['gaps'], 'gap')}, and at "
            f"{figures['overlaps']:,} the neighbours overlap."
        )
    reasons = [
        f"{n:,} {why.replace('_', ' ')}" for why, n in counts.items() if n and why != "placed"
    ]
    return headline + [f"Not placed: {', '.join(reasons)}."] * bool(reasons)


def _warnings(
    places: Placements, figures: dict[str, Any], reference: Genome, draft: Genome
) -> list[str]:
    warnings = []
    if figures["contigs"]["no_match"] == len(draft.lengths):
        warnings.append(
            f"No contig of {draft.name} matches {reference.name}, so all are written unplaced."
        )
    elif figures["placed_fraction"] < _MOST:
        warnings.append(
            f"Most of {draft.name} has no place on {reference.name}. placements.tsv says why."
        )
    if len(contigs := np.unique(places.misjoins[0])):
        named = [draft.record_names[contig] for contig in contigs[:_NAMED]]
        hint = "" if reference.circular.any() else " If the reference is circular, use --circular."
        warnings.append(
            f"Parts of {counted(len(contigs), 'contig')} align to different places "
            f"({', '.join(named + ['...'] * (len(contigs) > _NAMED))}): a misjoin, or a true "
            f"difference from {reference.name}. placements.tsv has the positions.{hint}"
        )
    return warnings
