"""The stage that writes the structural variants and tandem arrays of all genomes."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import BinaryIO

import numpy as np

from chainer_core.alignment.alignments import Alignments, Homology
from chainer_core.formats.alignments.structural_vcf import write_structural_vcf
from chainer_core.formats.io.atomic import write_if_wanted
from chainer_core.formats.io.names import for_table
from chainer_core.formats.io.table import Column, Labels, write_table
from chainer_core.formats.stored import store
from chainer_core.genome.genome import Genome, Records
from chainer_core.genome.outline import Outline
from chainer_core.stages.consequences import annotated
from chainer_core.stages.differences import Differences
from chainer_core.synteny.pair import Synteny
from chainer_core.variants.arrays import Arrays, find_arrays, length_changes
from chainer_core.variants.small import STRUCTURAL, Variants
from chainer_core.variants.structural import calls_of, genotypes, merged_calls


def structural_variants(
    *,
    reference: Path,
    outlines: Sequence[Path],
    samples: Mapping[str, Sequence[int]],
    homologies: Sequence[Path],
    selected: Sequence[Path],
    differences: Sequence[Path],
    syntenies: Sequence[Path],
    features: Path | None = None,
    vcf: Path | None,
    arrays: Path | None,
) -> None:
    genome, loaded = store.load(reference, Genome), [store.load(p, Outline) for p in outlines]
    called = [store.load(path, Differences).variants for path in differences]
    found = find_arrays(genome, called)
    write_if_wanted(arrays, _write_arrays, loaded, found, called)
    if vcf is None:
        return
    calls = []
    for g, variants in enumerate(called):
        rows = store.load(selected[g], Alignments), store.load(homologies[g], Homology).others
        events = store.load(syntenies[g], Synteny).events
        calls.append(calls_of((loaded[0], loaded[g + 1]), variants, rows, events, found))
    records = merged_calls(calls)
    columns = [genotypes(records, g, called[g], calls[g]) for g in range(len(called))]
    table = np.column_stack(columns)
    writer = annotated(write_structural_vcf, features, genome, is_structural=True)
    write_if_wanted(vcf, writer, genome, loaded[1:], samples, records, table)


def _write_arrays(
    stream: BinaryIO, genomes: Sequence[Records], arrays: Arrays, samples: Sequence[Variants]
) -> None:
    """A row for each genome that is called throughout an array whose length varies."""
    changes = np.column_stack([length_changes(arrays, variants) for variants in samples])
    varies = (np.abs(changes) >= STRUCTURAL).any(axis=1, keepdims=True)
    rows, members = np.nonzero(varies & ~np.isnan(changes))
    records, starts = genomes[0].locate(arrays.spans[rows, 0])
    lengths, units, changes = (
        np.diff(arrays.spans[rows])[:, 0],
        arrays.units[rows],
        changes[rows, members],
    )
    columns: dict[str, Column] = {
        "ref_seq": Labels(records, for_table(genomes[0].record_names)),
        "ref_start": starts,
        "ref_end": starts + lengths,
        "unit": units,
        "genome": Labels(members, for_table(genome.name for genome in genomes[1:])),
        "copies": np.round((lengths + changes) / units, 1),
        "change": np.round(changes / units, 1) + 0.0,
    }
    write_table(stream, columns)
