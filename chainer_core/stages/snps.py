"""The stage that writes the SNP alignments, the distances and the tree of a comparison."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from chainer_core.formats.alignments.aligned_fasta import write_site_rows
from chainer_core.formats.alignments.genome_tables import write_matrix
from chainer_core.formats.alignments.newick import write_newick
from chainer_core.formats.io.atomic import write_if_wanted
from chainer_core.formats.stored import store
from chainer_core.formats.stored.summary import write_findings
from chainer_core.genome.alphabet import LETTERS, UNKNOWN
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import count_within, covered, total_length, without
from chainer_core.genome.outline import Outline, count_codes
from chainer_core.phylogeny.distances import Matrices, lacking, matrices_of
from chainer_core.phylogeny.neighbours import NONE, Neighbours, neighbours_of
from chainer_core.phylogeny.trees import tree_of
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.wording import counted, listed
from chainer_core.stages.differences import MarkCounts, load_differences, load_mask
from chainer_core.variants.sites import Row, known_bases, row_of, variable_sites

_FEW = 0.05  # Of the genomes. Sites that no more lack would be in the core but for those.
_MUCH = 0.1  # Of those sites.
_GROUPS_TOLD = 3


def _rows(
    reference: Genome, differences: Sequence[Path], mask: Array, counts: MarkCounts
) -> Iterator[Row]:
    yield Row.of_reference(mask)
    for pair in load_differences(differences, mask):
        counts.add(pair)
        yield row_of(reference, pair.variants, pair.marks.bases())


def _core_warnings(names: Sequence[str], gaps: Sequence[Array], total: int) -> list[str]:
    if len(names) < 3:
        return []
    accessory = covered(np.concatenate(gaps), max(1, int(_FEW * len(names))) + 1)
    core = total - total_length(accessory)
    lost = [total_length(own) - count_within(accessory, own).sum() for own in gaps]
    return [
        f"{name} lacks {own / core:.0%} of the sites that nearly all the others have, and so "
        "shrinks the core. The distances between the others do not depend on it."
        for name, own in zip(names, lost, strict=True)
        if _MUCH * core <= own < core
    ]


def _sentences(names: Sequence[str], matrices: Matrices, found: Neighbours) -> list[str]:
    def span(snps: int, size: int) -> str:
        return f"{'at most ' * (size > 2 and snps > 0)}{counted(snps, 'SNP')} apart"

    groups = [
        f"{listed(sorted(names[member] for member in members))} ({span(snps, len(members))})"
        for snps, members in found.groups[:_GROUPS_TOLD]
    ]
    outliers = [
        f"{names[each]} ({counted(int(matrices.snps[each, near]), 'SNP')} from {names[near]})"
        for each, near in zip(found.outliers, found.nearest[found.outliers], strict=True)
    ]
    sentences = [f"The closest are {'; then '.join(groups)}."] * bool(groups and len(names) > 2)
    return sentences + [f"Far from the rest: {listed(outliers)}."] * bool(outliers)


def _nearest(names: Sequence[str], matrices: Matrices, nearest: Array) -> dict[str, Any]:
    snps, compared = matrices
    return {
        names[own]: None
        if near == NONE
        else {"genome": names[near], "snps": snps[own, near], "compared": compared[own, near]}
        for own, near in enumerate(nearest)
    }


def joint_snps(
    *,
    reference: Path,
    outlines: Sequence[Path],
    differences: Sequence[Path],
    mask: Path | None,
    full: Path | None,
    snps: Path | None,
    distances: Path | None,
    compared: Path | None,
    tree: Path | None,
    findings: Path,
    threads: int = 1,
) -> None:
    """All files are views of one row for each genome, so they cannot disagree."""
    genome, hidden = store.load(reference, Genome), load_mask(mask)
    keys = [(each.digest, each.name) for each in (store.load(path, Outline) for path in outlines)]
    names, order = [name for _, name in keys], sorted(range(len(keys)), key=keys.__getitem__)
    marked = MarkCounts()
    rows = list(_rows(genome, differences, hidden, marked))
    write_if_wanted(full, write_site_rows, names, rows, genome.codes, threads)

    known, sites = without(known_bases(genome), hidden), variable_sites(rows)
    gaps, total, text = lacking(rows, known), total_length(known), genome.codes[sites]
    for number, row in enumerate(rows):
        rows[number] = row.at(sites)
    write_if_wanted(snps, write_site_rows, names, rows, text, threads)

    matrices = matrices_of(rows, text, gaps, total, threads)
    write_if_wanted(distances, write_matrix, names, matrices.snps, threads)
    write_if_wanted(compared, write_matrix, names, matrices.compared, threads)
    if tree:
        write_if_wanted(tree, write_newick, tree_of(rows, text, matrices, order), names)

    found = neighbours_of(matrices, order)
    constant = count_codes(genome, known) - np.bincount(text, minlength=UNKNOWN)
    figures = {
        "variable_sites": len(sites),
        "constant_sites": dict(zip(LETTERS[:UNKNOWN].decode(), constant, strict=True)),
        "nearest": _nearest(names, matrices, found.nearest),
        "outliers": [names[each] for each in found.outliers],
        **marked.figures(names[1:]),
    }
    headline = marked.sentences() + _sentences(names, matrices, found)
    write_findings(findings, headline, _core_warnings(names, gaps, total), figures)
