"""Stages that write alignments and variants: of one pair, and of all genomes together."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.one_to_one import one_to_one
from chainer_core.formats.alignments.aligned_fasta import write_aligned_fasta
from chainer_core.formats.alignments.maf import write_maf
from chainer_core.formats.alignments.paf import write_paf
from chainer_core.formats.alignments.ucsc_chain import write_chain
from chainer_core.formats.alignments.vcf import write_vcf
from chainer_core.formats.io.atomic import atomic_write
from chainer_core.formats.io.names import for_table
from chainer_core.formats.io.table import Column, write_table
from chainer_core.formats.stored import store
from chainer_core.formats.stored.summary import write_findings
from chainer_core.genome.genome import Genome
from chainer_core.multiple.star import align_all, blocks_of, core_of
from chainer_core.runtime.threads import together
from chainer_core.settings.compare import ChainingSettings, PafSettings
from chainer_core.variants.identity import Identity, core_members, identity_of
from chainer_core.variants.small import Variants, call_variants

_HARDLY = 0.05  # Of both genomes: a pair that aligns less is named in a warning.
_LISTED = 5  # So many genomes get a sentence each in the headline.


@dataclass(frozen=True, eq=False)
class Differences:
    variants: Variants
    identity: Identity


def pair_files(
    *,
    genomes: Sequence[Path],
    alignments: Path,
    selected: Path,
    differences: Path,
    paf: Path,
    chain: Path,
    vcf: Path,
    settings: PafSettings,
    threads: int = 1,
) -> None:
    """Write a pair's files, and store its one-to-one `Alignments` and its `Differences`."""
    reference, query = (store.load(path, Genome) for path in genomes)
    found = store.load(alignments, Alignments)

    def write_all() -> None:
        listed = found if settings.secondary else found.take(found.primary)
        with atomic_write(paf) as stream:
            write_paf(stream, listed, reference, query)

    steps = [lambda: call_variants(one_to_one(found), reference, query), write_all]
    variants, chosen = together(steps, threads)[0]
    store.save(selected, chosen)
    store.save(differences, Differences(variants, identity_of(chosen, variants, reference, query)))
    with atomic_write(chain) as stream:
        write_chain(stream, chosen, reference, query, threads)
    with atomic_write(vcf) as stream:
        write_vcf(stream, reference, {query.name: variants}, threads)


def multiple_alignment(
    *,
    genomes: Sequence[Path],
    selected: Sequence[Path],
    differences: Sequence[Path],
    maf: Path,
    core: Path,
    vcf: Path,
    identity: Path,
    findings: Path,
    settings: ChainingSettings,
    threads: int = 1,
) -> None:
    """Write the files of all genomes from what `pair_files` stored. Only `mode` matters."""
    loaded = [store.load(path, Genome) for path in genomes]
    names = (genome.name for genome in loaded[1:])
    pairs = {
        name: store.load(path, Differences) for name, path in zip(names, differences, strict=True)
    }
    identities = {name: pair.identity for name, pair in pairs.items()}
    members = core_members(list(identities.values()))
    alignment = align_all(
        loaded,
        (store.load(path, Alignments) for path in selected),
        keep_long_deletions=settings.mode == "global",
        threads=threads,
    )
    intervals = core_of(alignment, members)
    with atomic_write(maf) as stream:
        write_maf(stream, alignment, blocks_of(alignment), threads)
    with atomic_write(core) as stream:
        write_aligned_fasta(stream, alignment, [0, *members], intervals, threads)
    with atomic_write(vcf) as stream:
        write_vcf(stream, loaded[0], {name: pair.variants for name, pair in pairs.items()}, threads)
    _write_identities(identity, identities)
    bases = int((intervals[:, 1] - intervals[:, 0]).sum())
    _report(findings, loaded[0], identities, [loaded[g].name for g in members], bases)


def _write_identities(path: Path, identities: dict[str, Identity]) -> None:
    def text(value: float | None) -> str:
        return "." if value is None else str(value) if isinstance(value, int) else f"{value:.8g}"

    rows = [asdict(each) for each in identities.values()]
    columns: dict[str, Column] = {key: [text(row[key]) for row in rows] for key in rows[0]}
    with atomic_write(path) as stream:
        write_table(stream, {"genome": for_table(identities), **columns})


def _pair_sentences(reference: str, identities: dict[str, Identity]) -> list[str]:
    aligned = {name: each for name, each in identities.items() if each.identity is not None}
    if not aligned:
        return [f"Nothing aligns to {reference}: the genomes seem unrelated."]
    if len(aligned) <= _LISTED:
        return [
            f"{name} aligns to {each.ref_aligned:.1%} of {reference} at {each.identity:.2%} "
            f"identity, with {each.snps:,} SNPs and {each.indels:,} indels."
            for name, each in aligned.items()
        ]
    shares = sorted(each.ref_aligned for each in aligned.values())
    values = sorted(each.identity or 0 for each in aligned.values())
    return [
        f"{len(aligned)} genomes align to {shares[0]:.1%} to {shares[-1]:.1%} of {reference}, "
        f"at {values[0]:.2%} to {values[-1]:.2%} identity."
    ]


def _report(
    path: Path, reference: Genome, identities: dict[str, Identity], members: list[str], bases: int
) -> None:
    headline, warnings = _pair_sentences(reference.name, identities), []
    for name, each in identities.items():
        share = "no part" if each.identity is None else f"only {each.ref_aligned:.2%}"
        if name not in members:
            warnings.append(
                f"{name} aligns to {share} of {reference.name}, so core.fa leaves it out."
            )
        elif max(each.ref_aligned, each.aligned) < _HARDLY:
            warnings.append(f"{name} aligns to {share} of {reference.name}.")
    fraction = bases / max(1, reference.size)
    if bases and len(identities) > 1:
        headline.append(
            f"The core of {len(members) + 1} genomes has {bases:,} bases, "
            f"{fraction:.1%} of {reference.name}."
        )
    if members and not bases:
        warnings.append(f"No part of {reference.name} is in all the genomes, so core.fa is empty.")
    figures = {
        "identity": {name: asdict(each) for name, each in identities.items()},
        "core": {
            "genomes": [reference.name, *members] if bases else [],
            "bases": bases,
            "ref_fraction": fraction,
        },
    }
    write_findings(path, headline, warnings, figures)
