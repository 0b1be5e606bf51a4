"""A genome as a row of letters under the reference, with no column for what it has gained."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chainer_core.genome.alphabet import SEPARATOR, UNKNOWN
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import holds, no_bases, union
from chainer_core.runtime.arrays import Array, sorted_set, true_runs
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.threads import slices
from chainer_core.variants.small import STRUCTURAL, Variants

DELETED = SEPARATOR + 1  # A row's code beside those of a text.
_SLICE = 1 << 22


@dataclass(frozen=True, eq=False)
class Row:
    """Where a genome differs from a text: the reference's, or some of its sites."""

    positions: Array  # Of the SNPs that count, ascending,
    codes: Array  # and the genome's bases there.
    absent: Array  # Sorted, disjoint intervals in which it has no base to compare,
    deleted: Array  # and those of them that it is known to lack.

    @classmethod
    def of_reference(cls, hidden: Array) -> "Row":
        return cls(np.empty(0, np.int64), np.empty(0, np.uint8), hidden, no_bases())

    def at(self, sites: Array) -> "Row":
        """The same over ascending sites alone, which must hold all its SNPs."""
        positions = sites.searchsorted(self.positions)
        return Row(positions, self.codes, *map(sites.searchsorted, (self.absent, self.deleted)))

    def spelled(self, text: Array, start: int = 0, end: int | None = None) -> Array:
        """Its codes under text[start:end]."""
        out = text[start:end].copy()
        _paint(self.positions, self.codes, self.absent, self.deleted, start, out)
        return out


@kernel
def _fill(intervals: Array, code: int, start: int, out: Array) -> None:
    for i in range(np.searchsorted(intervals[:, 1], start), len(intervals)):
        if intervals[i, 0] >= start + len(out):
            break
        out[max(intervals[i, 0] - start, 0) : intervals[i, 1] - start] = code


@kernel
def _paint(
    positions: Array, codes: Array, absent: Array, deleted: Array, start: int, out: Array
) -> None:
    _fill(absent, UNKNOWN, start, out)
    _fill(deleted, DELETED, start, out)
    for i in range(np.searchsorted(positions, start), np.searchsorted(positions, start + len(out))):
        out[positions[i] - start] = codes[i]


def row_of(reference: Genome, variants: Variants, hidden: Array) -> Row:
    """`hidden` is the set of marked bases.

    The few bases of a short replacement are unknown: no alignment of them is better than another.
    """
    sizes, spans = np.diff(variants.offsets), variants.ends - variants.starts
    firsts = np.append(variants.alleles, np.uint8(UNKNOWN))[variants.offsets[:-1]]
    is_snp = variants.is_snp()
    positions, codes = variants.starts[is_snp], firsts[is_snp]
    starts, ends, sizes, spans, firsts = (
        each[~is_snp] for each in (variants.starts, variants.ends, sizes, spans, firsts)
    )
    has_context = (sizes > 0) & (firsts == reference.codes[starts])
    changed = np.column_stack([starts + has_context, ends])
    is_lost = (sizes > 0) & ((sizes == has_context) | (spans > STRUCTURAL))
    counts = ~holds(hidden, positions)
    absent = union(np.concatenate([changed, hidden]))
    return Row(positions[counts], codes[counts], absent, union(changed[is_lost]))


def known_bases(reference: Genome) -> Array:
    """The set of its A, C, G and T."""
    spans = slices(len(reference.codes), _SLICE)
    return union(np.concatenate([a + true_runs(reference.codes[a:b] < UNKNOWN) for a, b in spans]))


def variable_sites(rows: Sequence[Row]) -> Array:
    """Ascending. Some rows are merged at a time, since many may have the same SNPs."""
    sites, waiting, count = np.empty(0, np.int64), [], 0
    for row in rows:
        waiting.append(row.positions)
        if (count := count + len(row.positions)) > max(_SLICE, len(sites)):
            sites, waiting, count = sorted_set(np.concatenate([sites, *waiting])), [], 0
    return sorted_set(np.concatenate([sites, *waiting]))
