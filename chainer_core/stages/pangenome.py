"""The last stage of `align`: all its files, from the layouts of the guide tree's nodes."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from chainer_core.formats.alignments.aligned_fasta import write_aligned_fasta
from chainer_core.formats.alignments.genome_tables import write_matrix, write_presence
from chainer_core.formats.alignments.gfa import write_gfa
from chainer_core.formats.alignments.maf import write_maf
from chainer_core.formats.alignments.newick import write_newick
from chainer_core.formats.io.atomic import write_if_wanted
from chainer_core.formats.stored import store
from chainer_core.formats.stored.summary import describe_genome, write_parameters, write_summary
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import total_length
from chainer_core.genome.outline import Outline
from chainer_core.multiple.alignment import MultipleAlignment, arranged, is_collinear
from chainer_core.multiple.blocks import blocks_of
from chainer_core.multiple.graph import graph_of
from chainer_core.multiple.sections import sections_of, snps_and_sites
from chainer_core.phylogeny.joining import neighbour_joining, substitutions
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.wording import counted
from chainer_core.settings.align import AlignSettings
from chainer_core.stages.reference import circular_warnings
from chainer_core.stages.subtrees import load_alignment

_HARDLY = 0.05  # Of its bases: a genome that shares less is named in a warning.


def _write_whole_rows(path: Path | None, alignment: MultipleAlignment, threads: int) -> list[str]:
    """aligned.fa, which is empty unless the genomes are collinear. Returns warnings."""
    spans = alignment.spans[: is_collinear(alignment)]
    whole, members = arranged(alignment, spans), range(len(alignment.rows))
    write_if_wanted(path, write_aligned_fasta, whole, members, whole.spans, threads)
    rows = zip(whole.genomes, whole.rows, strict=True)
    turned = ", ".join(genome.name for genome, row in rows if (row.targets < 0).any())
    return [f"aligned.fa has the reverse complement of {turned}."] * bool(turned and path)


def _summarize(
    path: Path, blocks: MultipleAlignment, sizes: Array, core: int, warnings: list[str]
) -> None:
    genomes, columns = blocks.genomes, int(blocks.lengths.sum())
    shared, depths = blocks.sizes(blocks.columns_of(2)).sum(axis=0), np.count_nonzero(sizes, axis=1)
    bases, in_common = max(sum(genome.size for genome in genomes), 1), int((depths > 1).sum())
    headline = [
        f"{len(genomes)} genomes share {shared.sum() / bases:.1%} of their bases, "
        f"in {counted(in_common, 'block')}.",
        f"The pangenome has {columns:,} columns, of which {core:,} are in all genomes.",
    ]
    warnings += [
        f"{genome.name} shares {f'only {own / genome.size:.2%}' if own else 'none'} of its bases "
        "with the others."
        for genome, own in zip(genomes, shared, strict=True)
        if own < max(_HARDLY * genome.size, 1)
    ]
    figures = {
        "blocks": in_common,
        "pangenome": columns,
        "core": core,
        "genomes": {
            genome.name: {"shared": own, "private": genome.size - own}
            for genome, own in zip(genomes, shared, strict=True)
        },
    }
    inputs = [describe_genome(genome) for genome in genomes]
    write_summary(
        path, task="align", headline=headline, inputs=inputs, figures=figures, warnings=warnings
    )


def pangenome(
    *,
    genomes: Sequence[Path],
    outlines: Sequence[Path],
    guide: Path,
    layouts: Sequence[Path],
    maf: Path | None,
    aligned: Path | None,
    presence: Path | None,
    graph: Path | None,
    core: Path | None,
    distances: Path | None,
    compared: Path | None,
    tree: Path | None,
    parameters: Path,
    summary: Path,
    settings: AlignSettings,
    threads: int = 1,
) -> None:
    alignment = load_alignment([store.load(path, Genome) for path in genomes], guide, layouts)
    names, warnings = (
        [g.name for g in alignment.genomes],
        _write_whole_rows(aligned, alignment, threads),
    )
    warnings += circular_warnings([store.load(path, Outline) for path in outlines])
    alignment = arranged(alignment, blocks_of(alignment, settings.resolution), threads)
    sizes, in_all = alignment.sizes(alignment.spans), alignment.columns_of(len(names))
    write_if_wanted(maf, write_maf, alignment, settings.keep_case, threads)
    write_if_wanted(presence, write_presence, names, alignment.lengths, sizes)
    write_if_wanted(core, write_aligned_fasta, alignment, range(len(names)), in_all, threads)
    if graph or distances or compared or tree:
        sections = sections_of(alignment, threads)
        write_if_wanted(
            graph, lambda stream: write_gfa(stream, graph_of(alignment, sections), threads)
        )
        snps, sites = snps_and_sites(sections, threads)
        write_if_wanted(distances, write_matrix, names, snps)
        write_if_wanted(compared, write_matrix, names, sites)
        write_if_wanted(tree, write_newick, neighbour_joining(substitutions(snps, sites)), names)
    write_parameters(parameters, settings.explained())
    _summarize(summary, alignment, sizes, total_length(in_all), warnings)
