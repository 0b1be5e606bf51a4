"""Stages of a comparison that read the multiple alignment, along the reference."""

from collections.abc import Sequence
from pathlib import Path

from chainer_core.alignment.alignments import Alignments
from chainer_core.formats.alignments.aligned_fasta import write_aligned_fasta
from chainer_core.formats.alignments.maf import write_maf
from chainer_core.formats.io.atomic import write_if_wanted
from chainer_core.formats.stored import store
from chainer_core.formats.stored.summary import write_findings
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import total_length, union
from chainer_core.multiple.alignment import arranged, of_pair
from chainer_core.multiple.blocks import projected_blocks, projected_core
from chainer_core.multiple.mapping import identity
from chainer_core.settings.compare import CompareSettings
from chainer_core.stages.differences import Differences
from chainer_core.stages.subtrees import load_alignment
from chainer_core.variants.identity import core_members


def multiple_alignment(
    *,
    genomes: Sequence[Path],
    guide: Path | None,
    layouts: Sequence[Path],
    selected: Path | None,
    differences: Sequence[Path],
    maf: Path | None,
    core: Path | None,
    shared: Path,
    findings: Path,
    settings: CompareSettings,
    threads: int = 1,
) -> None:
    """Two genomes have their `selected` alignments, and more a `guide` and its `layouts`.

    `shared` gets each genome's set of bases that stand in a column with another's.
    """
    loaded = [store.load(path, Genome) for path in genomes]
    if guide:
        alignment = load_alignment(loaded, guide, layouts)
    else:
        assert selected
        alignment = of_pair(loaded[0], loaded[1], store.load(selected, Alignments))
    columns = identity(alignment.columns_of(2))
    store.save(shared, tuple(union(columns.then(row).target_spans) for row in alignment.rows))
    if maf:
        blocks = arranged(
            alignment, projected_blocks(alignment, settings.mode == "global"), threads
        )
        write_if_wanted(maf, write_maf, blocks, settings.keep_case, threads)
    members = core_members([store.load(path, Differences).identity for path in differences])
    spans = projected_core(alignment, members)
    if core:
        rows = arranged(alignment, spans, threads)
        write_if_wanted(core, write_aligned_fasta, rows, [0, *members], rows.spans, threads)
    _report_core(findings, loaded, members, total_length(spans))


def _report_core(path: Path, genomes: Sequence[Genome], members: list[int], bases: int) -> None:
    reference, headline, warnings = genomes[0], [], []
    fraction = bases / max(1, reference.size)
    if bases and len(genomes) > 2:
        headline.append(
            f"The core of {len(members) + 1} genomes has {bases:,} bases, "
            f"{fraction:.1%} of {reference.name}."
        )
    if members and not bases:
        warnings.append(f"No part of {reference.name} is in all the genomes, so core.fa is empty.")
    names = [genomes[g].name for g in (0, *members)] if bases else []
    core = {"genomes": names, "bases": bases, "ref_fraction": fraction}
    write_findings(path, headline, warnings, {"core": core})
