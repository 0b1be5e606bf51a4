"""The stages of a lift: each genome's annotation, and then the tables of all."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from chainer_core.alignment.alignments import Homology
from chainer_core.annotation.carrying import Carried
from chainer_core.annotation.features import Feature, with_attributes
from chainer_core.annotation.genetic_code import STANDARD
from chainer_core.annotation.lifting import Fate, lift
from chainer_core.annotation.status import Status
from chainer_core.annotation.strands import Strands
from chainer_core.formats.features.annotation_writer import write_annotation, write_proteins
from chainer_core.formats.features.gene_tables import HEADERS, rows_of
from chainer_core.formats.io.atomic import atomic_write, write_if_wanted
from chainer_core.formats.stored import store
from chainer_core.formats.stored.summary import describe_genome, write_parameters, write_summary
from chainer_core.genome.genome import Genome
from chainer_core.genome.outline import Outline
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.wording import counted
from chainer_core.settings.lift import LiftSettings
from chainer_core.stages.annotation import load_genes
from chainer_core.stages.estimate import parameters_of

_LISTED = 10  # So many genomes have a sentence of their own.
_OURS = dict.fromkeys(
    ("lift_status", "lift_identity", "lift_copies", "lift_moved", "lift_splicing"), ""
)


@dataclass(frozen=True, eq=False)
class Lifted:
    """One genome's share of the task's files."""

    tables: tuple[Array, ...]  # uint8: its rows of each, in the order of HEADERS.
    figures: str  # JSON
    warnings: tuple[str, ...]


def _described(fate: Fate, carried: Carried) -> list[Feature]:
    """A gene's lines with what the lift found, and without what an earlier lift did."""
    of_gene = {
        "lift_status": carried.status.name,
        "lift_identity": f"{carried.identity:.4f}",
        "lift_copies": str(1 + len(fate.copies)) if fate.copies else "",
        "lift_moved": "true" * fate.is_moved,
    }
    lines = []
    for line in carried.lines.values():
        values = carried.notes.get(line.id, {}) | ({} if line.parents else of_gene)
        if "lift_" in line.attributes or "translation=" in line.attributes:
            values = _OURS | {"translation": ""} | values
        if values:
            line = line._replace(attributes=with_attributes(line.attributes, **values))
        lines.append(line)
    return lines


def _source_warnings(fates: Sequence[Fate], reference: Genome) -> list[str]:
    codings = [(f.gene, c) for f in fates for c in f.gene.codings if not c.is_pseudo]
    warnings = []
    if 4 * (broken := sum(coding.inner_stops > 0 for _, coding in codings)) > len(codings):
        warnings.append(
            f"{broken:,} of {counted(len(codings), 'CDS', 'CDSs')} have stop codons in "
            f"{reference.name} itself. Is it the assembly that was annotated? If so, set "
            "--genetic-code."
        )
    inferred = {
        gene.strand.name: coding.code.table
        for gene, coding in codings
        if coding.code.table != STANDARD and not gene.lines[coding.lines[0]].get("transl_table")
    }
    if inferred:
        named = ", ".join(f"{table} for {seq}" for seq, table in list(inferred.items())[:3])
        warnings.append(
            f"The standard code does not read the genes of {counted(len(inferred), 'record')}, so "
            f"another table is used: {named}. transl_table or --genetic-code would set it."
        )
    return warnings


def lift_pair(
    *,
    genomes: Sequence[Path],
    homology: Path,
    features: Path,
    gff: Path | None,
    proteins: Path | None,
    lifted: Path,
    threads: int = 1,
) -> None:
    reference, genome = (store.load(path, Genome) for path in genomes)
    genes, source = load_genes(features, reference)
    fates = lift(genes, store.load(homology, Homology), source, Strands(genome), threads)
    there = [(fate, fate.carried) for fate in fates if fate.carried]
    lengths = dict(zip(genome.record_names, genome.lengths.tolist(), strict=True))
    circles = [name for name, is_one in zip(lengths, genome.circular, strict=True) if is_one]
    write_if_wanted(gff, write_annotation, lengths, circles, (_described(*each) for each in there))
    described = [
        (
            name,
            letters,
            f"status={carried.notes.get(name, {}).get('lift_status', fate.status.name)}",
        )
        for fate, carried in there
        for name, letters in carried.proteins
    ]
    write_if_wanted(proteins, write_proteins, described)

    counts = Counter(fate.status for fate in fates if fate.is_listed)
    figures = {status.name: counts[status] for status in Status}
    figures["further_copies"] = sum(len(fate.copies) for fate in fates)
    warnings = _source_warnings(fates, reference)
    if 2 * (counts[Status.not_found] + counts[Status.deleted]) > counts.total():
        warnings.append(f"Most genes of {reference.name} have no place in {genome.name}.")
    if any(f.gene.strand.circular and f.status == Status.partial for f in fates) and not circles:
        warnings.append(
            f"{reference.name} has a circular record, and {genome.name} none. If that is a "
            "complete genome, --circular lifts the genes across its origin whole."
        )
    rows = rows_of(fates, genome.name)
    tables = tuple(np.frombuffer(rows[name], np.uint8) for name in HEADERS)
    store.save(lifted, Lifted(tables, json.dumps(figures), tuple(warnings)))


def _sentence(name: str, figures: dict[str, int]) -> str:
    counts = {status: figures[status.name] for status in Status}
    lifted = sum(count for status, count in counts.items() if status < Status.deleted)
    listed = ", ".join(f"{n:,} {s.name.replace('_', ' ')}" for s, n in counts.items() if n)
    copies = counted(figures["further_copies"], "further copy", "further copies")
    genes = counted(sum(counts.values()), "gene")
    return f"{name} has {lifted:,} of {genes}, and {copies}. They are: {listed}."


def summarize(
    *,
    outlines: Sequence[Path],
    distances: Sequence[Path],
    lifted: Sequence[Path],
    genes: Path | None,
    copies: Path | None,
    unlifted: Path | None,
    parameters: Path,
    summary: Path,
    settings: LiftSettings,
) -> None:
    shares = [store.load(path, Lifted) for path in lifted]
    for number, (path, header) in enumerate(
        zip((genes, copies, unlifted), HEADERS.values(), strict=True)
    ):
        if path:
            with atomic_write(path) as stream:
                stream.write(header.replace(" ", "\t").encode() + b"\n")
                stream.writelines(share.tables[number].data for share in shares)
    genomes = [store.load(path, Outline) for path in outlines]
    searched = [genome.masked(settings.mask_lower_case) for genome in genomes]
    chosen = parameters_of(searched, distances, settings.comparison)
    write_parameters(parameters, {**chosen.explained(), **settings.explained(chosen.reasons)})
    inputs = [describe_genome(genome) for genome in genomes]
    figures: dict[str, Any] = {
        each["name"]: json.loads(share.figures)
        for each, share in zip(inputs[1:], shares, strict=True)
    }
    headline = [_sentence(*each) for each in list(figures.items())[:_LISTED]]
    if len(figures) > _LISTED:
        headline.append(f"summary.json has the counts of all {len(figures):,} genomes.")
    warnings = list(dict.fromkeys(each for share in shares for each in share.warnings))
    write_summary(
        summary,
        task="lift",
        headline=headline,
        inputs=inputs,
        figures={"genes": figures},
        warnings=warnings,
    )
