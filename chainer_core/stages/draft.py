"""The stage that orders a draft's contigs along the reference, and writes the task's files."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from chainer_core.alignment.alignments import MIN_PIECE
from chainer_core.alignment.cigar import spans_between_gaps
from chainer_core.draft.draft_map import DraftMap, DraftMaps
from chainer_core.draft.placement import Status
from chainer_core.draft.scaffolding import Scaffolding, scaffold_draft
from chainer_core.formats.features.agp import object_names, write_agp, write_scaffold_fasta
from chainer_core.formats.features.placement_table import write_placements
from chainer_core.formats.features.regions_bed import write_regions
from chainer_core.formats.io.atomic import atomic_write, write_if_wanted
from chainer_core.formats.stored import store
from chainer_core.formats.stored.summary import describe_genome, write_parameters, write_summary
from chainer_core.fragments.fragments import ABSENT
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import union
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.threads import together
from chainer_core.runtime.wording import counted
from chainer_core.settings.scaffold import ScaffoldSettings
from chainer_core.stages.synteny import region_figures
from chainer_core.synteny.regions import Regions, aligned_bases, find_regions

_NAMED = 3  # So many contigs are named in a warning.
_MOST = 0.5  # Of the draft: with less placed, the reference is a poor guide.


def _regions(found: DraftMap, pair: tuple[Genome, Genome]) -> list[Regions]:
    """Not every copy of a repeat is aligned, but its words show that both genomes have it."""
    ours, theirs = aligned_bases(spans_between_gaps(found.alignments, MIN_PIECE)[0], pair)
    ours = union(np.concatenate([ours, found.in_reference]))
    return find_regions(pair, [(ours, union(np.concatenate([theirs, found.in_draft])))])


def order_contigs(
    *,
    genomes: Sequence[Path],
    maps: Path,
    agp: Path,
    fasta: Path | None,
    placements: Path,
    regions: Path,
    parameters: Path,
    summary: Path,
    settings: ScaffoldSettings,
    threads: int = 1,
) -> None:
    """`genomes` are the first reference, the draft, and the further references."""
    reference, draft, *further = (store.load(path, Genome) for path in genomes)
    pair, mapped = (reference, draft), store.load(maps, DraftMaps).maps

    def scaffolded() -> Scaffolding:
        found = scaffold_draft(draft, [reference, *further], mapped, settings)
        names = object_names(found.scaffolds, [voter.genome for voter in found.voters], draft)
        write_if_wanted(fasta, write_scaffold_fasta, found.scaffolds, names, draft)
        with atomic_write(agp) as stream:
            write_agp(stream, found.scaffolds, names, draft)
        with atomic_write(placements) as stream:
            write_placements(stream, found, names)
        return found

    def described() -> list[dict[str, Any]]:
        return [describe_genome(genome) for genome in (*pair, *further)]

    steps = scaffolded, described, lambda: _regions(mapped[0], pair)
    found, inputs, tilings = together(steps, threads)
    with atomic_write(regions) as stream:
        write_regions(stream, pair, tilings)

    chosen = mapped[0].parameters
    write_parameters(parameters, {**chosen.explained(), **settings.explained(chosen.reasons)})
    figures = _figures(found)
    write_summary(
        summary,
        task="scaffold",
        headline=_headline(figures, draft),
        inputs=inputs,
        figures={**figures, "regions": region_figures(pair, tilings)},
        warnings=_warnings(found, figures),
    )


def _n50(lengths: Array) -> int:
    """The greatest length such that pieces at least that long hold half of the bases."""
    lengths = np.sort(lengths)[::-1]
    return (
        int(lengths[np.searchsorted(2 * np.cumsum(lengths), lengths.sum())]) if len(lengths) else 0
    )


def _figures(found: Scaffolding) -> dict[str, Any]:
    draft, pieces, scaffolds = found.draft, found.subcontigs, found.scaffolds
    placed = int(pieces.lengths[found.placements.status == Status.placed].sum())
    statuses = found.placements.status[pieces.longest]
    references = [
        {
            "name": voter.genome.name,
            "divergence": round(voter.divergence, 5) if voter.weight else None,
            "weight": round(voter.weight, 2),
            "joins": int(joins),
        }
        for voter, joins in zip(found.voters, scaffolds.backers.sum(axis=0), strict=True)
    ]
    return {
        "contigs": {status.name: int(np.sum(statuses == status)) for status in Status},
        "placed_bases": placed,
        "placed_fraction": placed / max(draft.size, 1),
        "scaffolds": int(np.sum(scaffolds.records[scaffolds.firsts] != ABSENT)),
        "gaps": int(np.count_nonzero(scaffolds.gaps)),
        "estimated_gaps": int(scaffolds.estimated.sum()),
        "overlaps": int(np.count_nonzero(scaffolds.overlaps)),
        "misjoined_contigs": len(np.unique(draft.locate(found.misjoins)[0])),
        "breaks": len(pieces) - len(draft.lengths),
        "merged_overlaps": int(np.sum(scaffolds.joined & (scaffolds.gaps == 0))),
        "joins": int(scaffolds.joined.sum()),
        "references": references,
        "n50": {
            "draft": _n50(draft.lengths),
            "scaffolds": _n50(scaffolds.ends[~scaffolds.joined]),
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
    if len(figures["references"]) > 1 and figures["joins"]:
        shares = (f"{each['name']} has {each['joins']:,}" for each in figures["references"])
        headline.append(f"Of {counted(figures['joins'], 'join')}, {', '.join(shares)}.")
    if figures["merged_overlaps"]:
        headline.append(f"Merged {counted(figures['merged_overlaps'], 'exact overlap')}.")
    if figures["breaks"]:
        broken = counted(figures["misjoined_contigs"], "contig")
        headline.append(f"Broke {broken} at {counted(figures['breaks'], 'misjoin')}.")
    reasons = [
        f"{n:,} {why.replace('_', ' ')}" for why, n in counts.items() if n and why != "placed"
    ]
    return headline + [f"Not placed: {', '.join(reasons)}."] * bool(reasons)


def _warnings(found: Scaffolding, figures: dict[str, Any]) -> list[str]:
    draft, reference = found.draft, found.voters[0].genome
    names = " or ".join(voter.genome.name for voter in found.voters)
    warnings = [
        f"No contig of {draft.name} has a place on {voter.genome.name}, which so has no vote."
        for voter in found.voters
        if figures["placed_bases"] and not voter.weight
    ]
    if figures["contigs"]["no_match"] == len(draft.lengths):
        warnings.append(f"No contig of {draft.name} matches {names}, so all are written unplaced.")
    elif figures["placed_fraction"] < _MOST:
        warnings.append(f"Most of {draft.name} has no place on {names}. placements.tsv says why.")
    if len(contigs := np.unique(draft.locate(found.misjoins)[0])) and not figures["breaks"]:
        named = [draft.record_names[contig] for contig in contigs[:_NAMED]]
        hint = "" if reference.circular.any() else " If the reference is circular, use --circular."
        warnings.append(
            f"Parts of {counted(len(contigs), 'contig')} align to different places "
            f"({', '.join(named + ['...'] * (len(contigs) > _NAMED))}): a misjoin, or a true "
            f"difference from {names}. placements.tsv has the positions.{hint}"
        )
    return warnings
