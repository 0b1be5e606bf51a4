"""Stages that write alignments and variants: of one pair, and of all genomes together."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import BinaryIO

import numpy as np

from chainer_core.aligner.align import LONG_INDEL
from chainer_core.alignment.alignments import MIN_PIECE, Alignments, Homology, interleaved
from chainer_core.alignment.cigar import count_columns, spans_between_gaps, split_at_gaps
from chainer_core.formats.alignments.paf import write_paf
from chainer_core.formats.alignments.ucsc_chain import write_chain
from chainer_core.formats.alignments.vcf import Haplotype, write_vcf
from chainer_core.formats.features.regions_bed import write_bases
from chainer_core.formats.io.atomic import atomic_write, write_if_wanted
from chainer_core.formats.io.names import for_table
from chainer_core.formats.io.table import Column, write_table
from chainer_core.formats.stored import store
from chainer_core.formats.stored.summary import write_findings
from chainer_core.fragments.fragments import Fragments
from chainer_core.fragments.listing import is_long, worth_listing
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.threads import together
from chainer_core.settings.compare import CompareSettings
from chainer_core.stages.consequences import annotated
from chainer_core.stages.differences import Differences, MarkCounts, load_differences, load_mask
from chainer_core.variants.identity import Identity, core_members, identity_of
from chainer_core.variants.marks import Marks, dense_bases, repeat_bases
from chainer_core.variants.small import call_variants

_LONGEST_GAP = 100_000  # In a line of PAF, whose readers take it for one alignment.
_RIVAL = 1.5  # Times the map's mismatches for each match, that a short rival may have.
_HARDLY = 0.05  # Of both genomes: a pair that aligns less is named in a warning.
_LISTED = 5  # So many genomes get a sentence each in the headline.


def _long_spans(rows: Alignments) -> Fragments:
    spans, owners = spans_between_gaps(rows, MIN_PIECE)
    return spans.take(is_long(rows)[owners])


def paf_rows(
    found: Homology, genomes: Sequence[Genome], settings: CompareSettings
) -> tuple[Alignments, Array]:
    """The rows that the settings ask for, in the query's order, and which are the map's."""
    lines, others = found.map, found.others
    if settings.mode == "local":
        lines = split_at_gaps(lines, _LONGEST_GAP, LONG_INDEL)[0]
    if not settings.secondary:
        others = others.take(others.primary)
    elif not settings.full_lists:
        long = Fragments.joined([_long_spans(lines), _long_spans(others.take(others.primary))])
        usual, own = (np.array(count_columns(each)[:2]) for each in (lines, others))
        as_alike = _RIVAL * own[0] * usual[1].sum() >= own[1] * usual[0].sum()
        others = others.take(others.primary | as_alike | worth_listing(others, long, genomes))
    spans, primary = Fragments.joined([lines, others]), np.append(lines.primary, others.primary)
    order = np.lexsort((~primary, spans.starts[:, 1], spans.records[:, 1]))
    return interleaved([lines, others], order), order < len(lines)


def pair_files(
    *,
    genomes: Sequence[Path],
    homology: Path,
    features: Path | None = None,
    selected: Path,
    differences: Path,
    paf: Path | None,
    chain: Path | None,
    vcf: Path | None,
    bed: Path | None,
    settings: CompareSettings,
    threads: int = 1,
) -> None:
    """Write a pair's files, and store its `Differences` and the `Alignments` that they describe."""
    reference, query = (store.load(path, Genome) for path in genomes)
    found = store.load(homology, Homology)

    def write_rows(stream: BinaryIO) -> None:
        write_paf(stream, *paf_rows(found, (reference, query), settings), reference, query)

    steps = [
        lambda: call_variants(found.map, reference, query),
        lambda: write_if_wanted(paf, write_rows),
    ]
    variants, chosen = together(steps, threads)[0]
    store.save(selected, chosen)
    repeats = repeat_bases(chosen, found.others, reference, query)
    marks = Marks(repeats, dense_bases(variants, reference))
    identity = identity_of(chosen, variants, reference, query)
    store.save(differences, Differences(variants, identity, marks))
    write_if_wanted(chain, write_chain, chosen, reference, query, threads)
    writer = annotated(write_vcf, features, reference)
    write_if_wanted(vcf, writer, reference, {query.name: [Haplotype(variants, marks)]}, threads)
    write_if_wanted(bed, write_bases, reference, variants.callable_bases())


def joint_variants(
    *,
    reference: Path,
    names: Sequence[str],
    differences: Sequence[Path],
    mask: Path | None,
    features: Path | None = None,
    samples: Mapping[str, Sequence[int]],
    vcf: Path | None,
    identity: Path,
    findings: Path,
    threads: int = 1,
) -> None:
    """`samples` are the VCF's columns, each with its numbers among the further genomes' `names`."""
    genome = store.load(reference, Genome)
    pairs, marked = list(load_differences(differences, load_mask(mask))), MarkCounts()
    for pair in pairs:
        marked.add(pair)
    haplotypes = [Haplotype(pair.variants, pair.marks) for pair in pairs]
    columns = {name: [haplotypes[each] for each in own] for name, own in samples.items()}
    write_if_wanted(vcf, annotated(write_vcf, features, genome), genome, columns, threads)
    identities = {name: pair.identity for name, pair in zip(names, pairs, strict=True)}
    _write_identities(identity, identities)
    write_findings(
        findings,
        _pair_sentences(genome.name, identities) + marked.sentences(),
        _pair_warnings(genome.name, identities),
        {"identity": {n: asdict(each) for n, each in identities.items()}} | marked.figures(names),
    )


def _write_identities(path: Path, identities: dict[str, Identity]) -> None:
    def text(value: float | None) -> str:
        return "." if value is None else str(value) if isinstance(value, int) else f"{value:.8g}"

    rows = [asdict(each) for each in identities.values()]
    columns: dict[str, Column] = {key: [text(row[key]) for row in rows] for key in rows[0]}
    with atomic_write(path) as stream:
        write_table(stream, {"genome": for_table(identities), **columns})


def _from_to(values: Sequence[float], form: str) -> str:
    return " to ".join(dict.fromkeys(format(end(values), form) for end in (min, max)))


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
    shares = _from_to([each.ref_aligned for each in aligned.values()], ".1%")
    values = _from_to([each.identity or 0 for each in aligned.values()], ".2%")
    return [f"{len(aligned):,} genomes cover {shares} of {reference}, at {values} identity."]


def _pair_warnings(reference: str, identities: dict[str, Identity]) -> list[str]:
    members, warnings = set(core_members(list(identities.values()))), []
    for member, (name, each) in enumerate(identities.items(), 1):
        share = "no part" if each.identity is None else f"only {each.ref_aligned:.2%}"
        if member not in members:
            warnings.append(f"{name} aligns to {share} of {reference}, so core.fa leaves it out.")
        elif max(each.ref_aligned, each.aligned) < _HARDLY:
            warnings.append(f"{name} aligns to {share} of {reference}.")
    return warnings
