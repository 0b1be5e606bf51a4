"""Stages that find synteny blocks and rearrangements: of one pair, and of all genomes."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from chainer_core.alignment.alignments import Homology
from chainer_core.formats.features import synteny_tables
from chainer_core.formats.features.regions_bed import write_regions
from chainer_core.formats.io.atomic import atomic_write
from chainer_core.formats.stored import store
from chainer_core.formats.stored.summary import write_findings
from chainer_core.fragments.fragments import ABSENT
from chainer_core.genome.genome import Genome, Records
from chainer_core.genome.outline import Outline
from chainer_core.runtime.wording import counted
from chainer_core.settings.compare import CompareSettings
from chainer_core.synteny.blocks import Blocks, find_blocks
from chainer_core.synteny.drafts import link_drafts
from chainer_core.synteny.events import Events, Kind
from chainer_core.synteny.pair import Synteny, find_synteny
from chainer_core.synteny.permutations import count_breakpoints
from chainer_core.synteny.regions import Regions, Sharing, find_regions, with_private

_MOST_FUSIONS = 20  # With more joins the reference is plainly a draft, and needs no warning.
_LISTED = 5  # So many genomes get a sentence each in the headline.


def pair_synteny(
    *,
    genomes: Sequence[Path],
    homology: Path,
    synteny: Path,
    settings: CompareSettings,
) -> None:
    """Store a pair's `Synteny`."""
    reference, query = (store.load(path, Genome) for path in genomes)
    store.save(synteny, find_synteny(store.load(homology, Homology), reference, query, settings))


def all_synteny(
    *,
    outlines: Sequence[Path],
    syntenies: Sequence[Path],
    blocks: Path,
    permutations: Path,
    breakpoints: Path,
    rearrangements: Path,
    findings: Path,
    settings: CompareSettings,
) -> None:
    loaded = [store.load(path, Outline) for path in outlines]
    pairs = [store.load(path, Synteny) for path in syntenies]
    links = link_drafts(loaded, pairs, settings.resolution)
    drafts = {genome: own for genome, own in enumerate(links, 1) if own}
    runs = [drafts[g].runs if g in drafts else genome for g, genome in enumerate(loaded)]
    linked = [
        replace(pair, markers=own.onto_runs(pair.markers)) if own else pair
        for pair, own in zip(pairs, links, strict=True)
    ]
    found = find_blocks(loaded[0], linked, settings.resolution, settings.block_max_gap)
    counts = count_breakpoints(found, [genome.circular for genome in runs])
    with atomic_write(permutations) as stream:
        synteny_tables.write_permutations(stream, found, runs)
    for genome, own in drafts.items():
        own.shorten(found, genome)
    with atomic_write(blocks) as stream:
        synteny_tables.write_blocks(stream, found, loaded)
    with atomic_write(breakpoints) as stream:
        synteny_tables.write_breakpoints(stream, loaded, counts)
    with atomic_write(rearrangements) as stream:
        synteny_tables.write_rearrangements(stream, loaded, [pair.events for pair in pairs])

    reference, named = loaded[0], dict(zip((g.name for g in loaded[1:]), pairs, strict=True))
    share = float((found.ends - found.starts)[:, 0].sum() / max(reference.size, 1))
    events = {name: _count_kinds(pair.events) for name, pair in named.items()}
    figures = {
        "blocks": len(found),
        "reference_in_blocks": share,
        "breakpoints": dict(zip(named, counts[: len(pairs), 3], strict=True)),
        "rearrangements": events,
    }
    aligned = {name: events[name] for name, pair in named.items() if len(pair.markers)}
    headline = _block_sentences(found, share, reference) + _event_sentences(aligned)
    write_findings(findings, headline, _warnings(reference, named), figures)


def all_regions(
    *,
    genomes: Sequence[Path],
    syntenies: Sequence[Path],
    shared: Path,
    regions: Path,
    findings: Path,
) -> None:
    """`shared` has each genome's bases that the multiple alignment pairs with another's."""
    loaded = [store.load(path, Genome) for path in genomes]
    pairs = [store.load(path, Synteny) for path in syntenies]
    tilings = find_regions(
        loaded, [p.aligned for p in pairs], [(p.markers, p.loose) for p in pairs]
    )
    tilings = list(map(with_private, tilings, loaded, store.load(shared, tuple)))
    with atomic_write(regions) as stream:
        write_regions(stream, loaded, tilings)
    write_findings(findings, [], [], {"regions": region_figures(loaded, tilings)})


def region_figures(genomes: Sequence[Genome], regions: Sequence[Regions]) -> dict[str, Any]:
    return {
        genome.name: {kind.name: own.bases(kind) for kind in Sharing}
        for genome, own in zip(genomes, regions, strict=True)
    }


def _count_kinds(events: Events) -> dict[str, int]:
    return {kind.name: int(np.count_nonzero(events.kinds == kind)) for kind in Kind}


def _block_sentences(blocks: Blocks, share: float, reference: Records) -> list[str]:
    if len(blocks) == 0:
        return []
    sentence = f"{share:.1%} of {reference.name} lies in {counted(len(blocks), 'synteny block')}"
    if blocks.genome_count > 2:
        common = int(np.all(blocks.records != ABSENT, axis=1).sum())
        if common == len(blocks):
            sentence += ", which all genomes have"
        elif common:
            sentence += f", {common:,} of them in all genomes"
        else:
            sentence += ", but no block is in all genomes"
    return [f"{sentence}."]


def _event_sentences(events: dict[str, dict[str, int]]) -> list[str]:
    if len(events) > _LISTED:
        totals = [sum(counts.values()) for counts in events.values()]
        if not any(totals):
            return ["No genome has a rearrangement."]
        fewest = f"{min(totals):,} to " * (min(totals) < max(totals))
        return [f"The genomes have {fewest}{counted(max(totals), 'rearrangement')} each."]
    sentences = []
    for name, counts in events.items():
        parts = [counted(n, kind.replace("_", " ")) for kind, n in counts.items() if n]
        sentences.append(f"{name} has {', '.join(parts) or 'no rearrangement'}.")
    return sentences


def _warnings(reference: Records, pairs: dict[str, Synteny]) -> list[str]:
    warnings = []
    for name, pair in pairs.items():
        if pair.rotated:
            warnings.append(
                f"{name} starts a record elsewhere than {reference.name} does, which is listed as "
                "a transposition. If the records are circular, say so with --circular."
            )
        if 0 < pair.joins <= _MOST_FUSIONS:
            warnings.append(
                f"{name} joins records of {reference.name} end to end in "
                f"{counted(pair.joins, 'place')}, which were taken for the ends of contigs. If "
                "they are chromosomes, list the fusions with --fusions always."
            )
    return warnings
