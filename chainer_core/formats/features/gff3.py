"""GFF3: cDNA mappings as `cDNA_match` features, and isoforms as gene models."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from chainer_core.cdna.isoforms import Isoforms
from chainer_core.cdna.transcripts import MINUS, STRAND_SIGNS, Mappings, Transcripts
from chainer_core.formats.io.names import for_gff_seqid, for_gff_value
from chainer_core.formats.io.table import STRANDS, Column, Labels
from chainer_core.formats.io.text import NEWLINE, lines_of
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array, offsets_of

_SOURCE = "chainer"
_FEATURE_COLUMNS = 8


def write_header(stream: BinaryIO, genome: Genome) -> None:
    regions = zip(for_gff_seqid(genome.record_names), genome.lengths.tolist(), strict=True)
    lines = [f"##sequence-region {name} 1 {length}\n" for name, length in regions if length]
    stream.write("".join(["##gff-version 3\n", *lines]).encode())


def _features(
    genome: Genome,
    kind: str,
    intervals: Array,
    strands: Array,
    attributes: Sequence[Column],
    scores: Column = ".",
) -> bytes:
    """A line for each text interval. The columns of `attributes` are written end to end."""
    records, starts = genome.locate(intervals[:, 0])
    columns: list[Column] = [
        Labels.among(records, genome.record_names, for_gff_seqid),
        f"{_SOURCE}\t{kind}",
        starts + 1,
        starts + intervals[:, 1] - intervals[:, 0],
        scores,
        Labels(strands, STRAND_SIGNS),
        ".",
    ]
    text = lines_of([*columns, *attributes]).letters
    tabs = np.flatnonzero(text < NEWLINE).reshape(-1, _FEATURE_COLUMNS + len(attributes) - 1)
    text[tabs[:, _FEATURE_COLUMNS:]] = 0
    return text.tobytes().translate(None, b"\0")


def write_matches(
    stream: BinaryIO, mappings: Mappings, genome: Genome, names: Sequence[str], before: int
) -> None:
    """Write a batch's mappings. `names` are its cDNAs', and `before` counts those before them."""
    owners, sources = mappings.owners, mappings.exon_sources
    values = (mappings.cdnas, mappings.ranks, mappings.identity, mappings.coverage)
    escaped = for_gff_value(names)
    heads = [
        f"ID=match{before + cdna + 1}.{rank + 1};Name={escaped[cdna]};identity={identity:.4f};"
        f"coverage={coverage:.4f};Target={escaped[cdna]} "
        for cdna, rank, identity, coverage in zip(*(each.tolist() for each in values), strict=True)
    ]
    # A target's strand is that of the cDNA against the feature's, which is + if unknown.
    opposed = mappings.reverse != (mappings.strands == MINUS)
    attributes: list[Column] = [Labels(owners, heads), sources[:, 0] + 1, " ", sources[:, 1]]
    attributes.append(Labels(opposed[owners], [f" {sign}" for sign in STRANDS]))
    scores, strands = mappings.scores[owners], mappings.strands[owners]
    stream.write(_features(genome, "cDNA_match", mappings.exons, strands, attributes, scores))


def _spans(transcripts: Transcripts) -> Array:
    return np.stack([transcripts.starts, transcripts.ends], axis=1)


def write_gene_models(stream: BinaryIO, isoforms: Isoforms, genome: Genome) -> None:
    """A gene for each cluster, followed by its isoforms, each with its exons."""
    write_header(stream, genome)
    spans, owners, numbers = _spans(isoforms), isoforms.owners, np.arange(len(isoforms)) + 1
    firsts = offsets_of(np.bincount(isoforms.clusters))[:-1]
    genes = np.stack(
        [np.minimum.reduceat(spans[:, 0], firsts), np.maximum.reduceat(spans[:, 1], firsts)], axis=1
    )
    support, parents = np.add.reduceat(isoforms.support, firsts), isoforms.clusters + 1
    of_genes: list[Column] = ["ID=cluster", parents[firsts], ";cdnas=", support]
    of_isoforms: list[Column] = ["ID=isoform", numbers, ";Parent=cluster", parents]
    of_isoforms += [";cdnas=", isoforms.support]
    of_exons: list[Column] = ["Parent=isoform", numbers[owners]]
    text = _features(genome, "gene", genes, isoforms.strands[firsts], of_genes)
    text += _features(genome, "mRNA", spans, isoforms.strands, of_isoforms)
    text += _features(genome, "exon", isoforms.exons, isoforms.strands[owners], of_exons)
    lines = text.splitlines(keepends=True)
    order = np.argsort(np.concatenate([firsts, numbers - 1, owners]), kind="stable")
    stream.writelines(lines[line] for line in order.tolist())
