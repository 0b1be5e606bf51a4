"""The multiple alignment: every base of every genome has one column."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chainer_core.alignment.alignments import Alignments
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import count_within, covered
from chainer_core.multiple.homologues import runs_of
from chainer_core.multiple.layout import Layout, lay_out, record_starts
from chainer_core.multiple.mapping import Mapping, mirrored
from chainer_core.phylogeny.guide import Node
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.threads import thread_map


@dataclass(frozen=True, eq=False)
class MultipleAlignment:
    """Columns are numbered like a layout's. Once it is `arranged`, each record is a block."""

    genomes: Sequence[Genome]
    lengths: Array  # (records,) int64
    rows: Sequence[Mapping]  # For each genome, from the columns to its signed text positions.

    @cached_property
    def spans(self) -> Array:
        """(records, 2): their columns."""
        starts = record_starts(self.lengths)[:-1]
        return np.column_stack([starts, starts + self.lengths])

    def columns_of(self, count: int) -> Array:
        """The set of columns that so many genomes have, or more."""
        return covered(np.concatenate([row.source_spans for row in self.rows]), count)

    def sizes(self, spans: Array) -> Array:
        """(n, genomes): the bases in each of any intervals of columns."""
        return np.column_stack([count_within(row.source_spans, spans) for row in self.rows])


def first_positions(row: Mapping, spans: Array) -> Array:
    """The signed position of a row's first base in each interval, where it has one."""
    runs = np.searchsorted(row.sources + row.lengths, spans[:, 0], "right")
    return row.targets[runs] + np.maximum(spans[:, 0] - row.sources[runs], 0)


def assembled(
    genomes: Sequence[Genome], guide: Sequence[Node], layouts: Sequence[Layout]
) -> MultipleAlignment:
    """From each node's layout, in the guide's order. Columns are followed down from the root."""
    to_root: dict[str, Mapping] = {}
    rows: dict[str, Mapping] = {}
    for node, layout in zip(reversed(guide), reversed(layouts), strict=True):
        above = to_root.pop(node.key, None)
        places = [own if above is None else own.then(above) for own in layout.places]
        rows |= {name: own.inverted() for name, own in zip(node.genomes, places, strict=False)}
        to_root |= dict(zip(node.branches, places[len(node.genomes) :], strict=True))
    return MultipleAlignment(genomes, layouts[-1].lengths, [rows[g.name] for g in genomes])


def of_pair(reference: Genome, query: Genome, alignments: Alignments) -> MultipleAlignment:
    """The columns of one-to-one alignments, which are in reference order."""
    runs, rows = runs_of(alignments, reference, query)
    layout = lay_out(reference, query, runs, np.bincount(rows, runs.lengths)[rows])
    rows_by_column = [places.inverted() for places in layout.places]
    return MultipleAlignment((reference, query), layout.lengths, rows_by_column)


def arranged(alignment: MultipleAlignment, spans: Array, threads: int = 1) -> MultipleAlignment:
    """A record for each of these intervals, in which no row has a break and one has bases.

    They go by their first genome and its positions, on its forward strand.
    """
    leaders, positions = np.full((2, len(spans)), -1)
    for member, row in enumerate(alignment.rows):
        left = np.flatnonzero(leaders < 0)
        led = left[count_within(row.source_spans, spans[left]) > 0]
        leaders[led], positions[led] = member, first_positions(row, spans[led])
    order = np.lexsort((np.abs(positions), leaders))
    starts, lengths = spans[order, 0], (spans[:, 1] - spans[:, 0])[order]
    starts = np.where(positions[order] < 0, mirrored(starts, lengths), starts)
    back = Mapping(record_starts(lengths)[:-1], starts, lengths)
    rows = list(thread_map(back.then, alignment.rows, threads))
    return MultipleAlignment(alignment.genomes, lengths, rows)


def is_collinear(alignment: MultipleAlignment) -> bool:
    """Whether each genome is one stretch of one record of columns."""
    rows = alignment.rows
    return len(alignment.lengths) == 1 and not any(row.gaps()[1].any() for row in rows)
