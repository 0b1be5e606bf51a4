"""The last stage of a comparison: parameters.yaml and summary.json."""

from collections.abc import Sequence
from pathlib import Path

from chainer_core.chaining.chains import Chains
from chainer_core.estimation.divergence import Distance
from chainer_core.formats.stored import store
from chainer_core.formats.stored.summary import (
    describe_genome,
    read_findings,
    write_parameters,
    write_summary,
)
from chainer_core.genome.outline import Outline
from chainer_core.runtime.wording import counted
from chainer_core.settings.compare import CompareSettings
from chainer_core.stages.estimate import explained_parameters
from chainer_core.stages.reference import circular_warnings


def _chains_sentence(shared: Chains, reference: str, counts: dict[str, int]) -> str:
    """`counts` are the chains of each further genome with the reference."""
    genomes, related = len(counts) + 1, sum(count > 0 for count in counts.values())
    if len(shared):
        who = "The two genomes" if genomes == 2 else f"All {genomes} genomes"
        found = counted(len(shared.members), "exact match", "exact matches")
        return f"{who} share {counted(len(shared), 'chain')} of {found}."
    if not related:
        return f"No genome shares a chain of exact matches with {reference}."
    return (
        f"No chain runs through all {genomes} genomes; "
        f"pairs/ has the chains of {counted(related, 'genome')} with {reference}."
    )


def summarize(
    *,
    outlines: Sequence[Path],
    distances: Sequence[Path],
    chains: Path | None,
    pair_chains: Sequence[Path],
    findings: Sequence[Path],
    parameters: Path,
    summary: Path,
    settings: CompareSettings,
) -> None:
    """`findings` are the sentences and figures that the stages after chaining left."""
    measured = [store.load(path, Distance) for path in distances]
    reference, *others = loaded = [store.load(path, Outline) for path in outlines]
    searched = [genome.masked(settings.mask_lower_case) for genome in loaded]
    write_parameters(parameters, explained_parameters(searched, measured, settings))
    counts = {g.name: len(store.load(p, Chains)) for g, p in zip(others, pair_chains, strict=True)}
    headline, warnings, figures = read_findings(findings)
    warnings += circular_warnings(loaded)
    if not settings.align:
        warnings += [
            f"{name} has no significant chain with {reference.name}: they may be unrelated."
            for name, count in counts.items()
            if count == 0
        ]
    warnings += [
        f"{genome.name} has no bases in upper case, so mask_lower_case leaves it no match."
        for genome in loaded
        if settings.mask_lower_case
        and genome.composition.any()
        and not genome.masked().composition.any()
    ]
    figures = {"pair_chains": counts, **figures}
    if chains:
        shared = store.load(chains, Chains)
        headline.append(_chains_sentence(shared, reference.name, counts))
        figures = {"chains": len(shared), **figures}
    write_summary(
        summary,
        task="compare",
        headline=headline,
        inputs=[describe_genome(genome) for genome in loaded],
        figures=figures,
        warnings=warnings,
    )
