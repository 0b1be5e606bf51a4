"""Calling SNPs, indels and replacements from a homology map, in the normal form of VCF."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE, amount
from chainer_core.aligner.steps import MATCH, MISMATCH, OP_BITS, OP_MASK, gather
from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.cigar import count_columns
from chainer_core.alignment.segments import base_at, first_columns, same_base
from chainer_core.genome.alphabet import NOT_A_BASE, SEPARATOR
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import MIN_UNKNOWN_RUN, union, without
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.jit import helper, kernel
from chainer_core.runtime.spilling import spilled
from chainer_core.runtime.threads import slices

STRUCTURAL = 50  # The fewest bases of a structural variant.
_SLICE = 1 << 20


@dataclass(frozen=True, eq=False)
class Variants:
    """Every place where a genome is not known to equal the reference, in order and disjoint.

    Entry i replaces the reference's text starts[i]:ends[i] by alleles[offsets[i]:offsets[i + 1]].
    An indel includes a *context* base. An entry with no allele is *uncalled*: it is unaligned, or
    has an N that is not just one of a few in a long allele. The last entry is uncalled, and
    reaches the end of the text.
    """

    starts: Array  # (n,) int64
    ends: Array  # (n,) int64
    offsets: Array  # (n + 1,) int64
    alleles: Array  # uint8 codes
    snps: int
    indels: int  # All other called variants.
    unknown_pairs: int  # Aligned columns with an N in either genome.

    def _lengths(self) -> Iterator[tuple[int, Array, Array]]:
        """Slice by slice: the first row, and each entry's bases in the reference and its allele."""
        for low, high in slices(len(self.starts), _SLICE):
            spans = self.ends[low:high] - self.starts[low:high]
            yield low, spans, np.diff(self.offsets[low : high + 1])

    def _rows(self, fits: Callable[[Array, Array], Array]) -> Array:
        return np.concatenate([low + np.flatnonzero(fits(*own)) for low, *own in self._lengths()])

    def snp_positions(self) -> Iterator[Array]:
        """In slices."""
        for low, spans, sizes in self._lengths():
            yield self.starts[low : low + _SLICE][(spans == 1) & (sizes == 1)]

    def is_snp(self) -> Array:
        return (self.ends - self.starts == 1) & (np.diff(self.offsets) == 1)

    def long_rows(self) -> Array:
        """The entries that may be structural: one of their alleles is long enough."""
        return self._rows(lambda spans, sizes: np.maximum(spans, sizes) >= STRUCTURAL)

    def sizes(self, rows: Array) -> Array:
        return self.offsets[rows + 1] - self.offsets[rows]

    def changes(self, rows: Array) -> Array:
        """The bases that some entries gain; 0 for an uncalled one."""
        sizes = self.sizes(rows)
        return np.where(sizes > 0, sizes - self.ends[rows] + self.starts[rows], 0)

    def callable_bases(self) -> Array:
        """The set of the reference's bases that the genome is known to have, change or lack."""
        rows = self._rows(lambda _, sizes: sizes == 0)
        uncalled = np.column_stack([self.starts[rows], self.ends[rows]])
        return without(np.array([[0, self.ends[-1]]]), union(uncalled))


class _Calls(NamedTuple):
    """A stack of variants. Each row's lie above an entry for the unaligned bases before it."""

    reference: Array  # codes
    query: Array
    starts: Array
    ends: Array
    sizes: Array  # Of the query's alleles.
    bottoms: Array  # (rows + 1,) int64: the index of that entry, for each row


@helper
def _push_indel(calls: _Calls, bottom: int, top: int, box: tuple[int, int, int, int]) -> int:
    """Push reference[start:end] against query[low:high] in normal form, and return the new top.

    An indel slides left. If it reaches the variant before it, that is popped, and the two are
    normalised as one. If it slides out of its row, it is left without context.
    """
    reference, query = calls.reference, calls.query
    start, end, low, high = box
    while True:
        while start < end and low < high and same_base(reference, end - 1, query, high - 1):
            end, high = end - 1, high - 1
        while start < end and low < high and same_base(reference, start, query, low):
            start, low = start + 1, low + 1
        if start == end and low == high:
            return top
        if start < end and low < high:
            break
        floor = calls.ends[top - 1]
        while start > floor and same_base(reference, end - 1, query, high - 1):
            start, end, low, high = start - 1, end - 1, low - 1, high - 1
        if start > floor:
            start, low = start - 1, low - 1
            break
        if top - 1 == bottom:
            if reference[start - 1] == SEPARATOR:  # At a record's start the context follows.
                end, high = end + 1, high + 1
            break
        top -= 1
        start, low = calls.starts[top], low - calls.sizes[top]
    calls.starts[top], calls.ends[top], calls.sizes[top] = start, end, high - low
    return top + 1


@kernel
def _call(calls: _Calls, offsets: Array, steps: Array, origins: Array, restarts: Array) -> int:
    """Fill the stack and its bottoms. Returns the number of pairs with an N.

    Where an indel slides out of a row, the row restarts after it: its origin moves, and its
    entry in `restarts` becomes the indel's step and the number of matches left before that.
    """
    top = start = all_unknown = 0
    for row in range(len(origins)):
        calls.bottoms[row] = bottom = top
        calls.starts[top], calls.ends[top], calls.sizes[top] = start, origins[row, 0], 0
        top += 1
        start, position, unknown = origins[row, 0], origins[row, 1], 0
        paired = start, position
        for at in range(offsets[row], offsets[row + 1]):
            step = steps[at]
            end, high = start + amount(step, REFERENCE), position + amount(step, QUERY)
            if step & OP_MASK == MISMATCH:
                for i in range(step >> OP_BITS):
                    both = calls.reference[start + i] | base_at(calls.query, position + i)
                    unknown += both & NOT_A_BASE != 0
                    calls.starts[top], calls.ends[top] = start + i, start + i + 1
                    calls.sizes[top] = 1
                    top += not same_base(calls.reference, start + i, calls.query, position + i)
            elif step & OP_MASK != MATCH and steps[at + 1] & OP_MASK <= MISMATCH:
                top = _push_indel(calls, bottom, top, (paired[0], end, paired[1], high))
                last = top - 1
                if (
                    last > bottom
                    and min(calls.ends[last] - calls.starts[last], calls.sizes[last]) == 0
                ):
                    matches = end - calls.ends[last]
                    origins[row, 0], origins[row, 1] = end - matches, high - matches
                    restarts[row, 0], restarts[row, 1] = at, matches
                    calls.ends[bottom], top, unknown = end - matches, last, 0
            start, position = end, high
            if step & OP_MASK <= MISMATCH:  # Gaps in a row are one replacement.
                paired = start, position
        all_unknown += unknown
    calls.bottoms[len(origins)] = top
    calls.starts[top], calls.ends[top], calls.sizes[top] = start, len(calls.reference), 0
    return all_unknown


@kernel
def _spell(calls: _Calls, origins: Array, alleles: Array) -> tuple[int, int, int]:
    """Copy the alleles that can be called, and turn the sizes into their offsets.

    Returns the size of all alleles, and the numbers of SNPs and of other variants.
    """
    at = snps = called = 0
    for row in range(len(origins)):
        diagonal = origins[row, 1] - origins[row, 0]
        calls.sizes[calls.bottoms[row]] = at
        for i in range(calls.bottoms[row] + 1, calls.bottoms[row + 1]):
            start, end, size = calls.starts[i], calls.ends[i], calls.sizes[i]
            calls.sizes[i], unknown = at, 0
            for j in range(start, end):
                unknown += calls.reference[j] >= NOT_A_BASE
            for j in range(size):
                alleles[at + j] = base_at(calls.query, start + diagonal + j)
                unknown += alleles[at + j] >= NOT_A_BASE
            diagonal += size - (end - start)
            if unknown < (MIN_UNKNOWN_RUN if max(size, end - start) > STRUCTURAL else 1):
                at += size
                called += 1
                snps += size == 1 and end - start == 1
    return at, snps, called - snps


def _restarted(alignments: Alignments, moves: Array, restarts: Array) -> Alignments:
    """The alignments with their origins moved, and the steps up to each restart made matches."""
    rows = np.flatnonzero(restarts[:, 0])
    if len(rows) == 0:
        return alignments
    gaps, matches = restarts[rows].T
    merges = (alignments.steps[gaps + 1] & OP_MASK == MATCH) | (matches == 0)
    firsts = alignments.offsets[:-1].copy()
    firsts[rows] = gaps + merges
    offsets = offsets_of(sizes := alignments.offsets[1:] - firsts)
    steps = spilled(offsets[-1], np.int64)
    gather(alignments.steps, firsts, sizes, steps, offsets)
    steps[offsets[rows]] = np.where(merges, steps[offsets[rows]], MATCH) + (matches << OP_BITS)
    return replace(
        alignments,
        starts=alignments.starts + moves * ~alignments.reverse,
        ends=alignments.ends - moves * alignments.reverse,
        offsets=offsets,
        steps=steps,
    )


def call_variants(
    alignments: Alignments, reference: Genome, query: Genome
) -> tuple[Variants, Alignments]:
    """The variants of one-to-one alignments that are in reference order.

    Also returns the alignments that they describe. Those lack any indel that slides out of a
    row's start, where it has no context: such a row begins after the indel's leftmost place.
    """
    counts = count_columns(alignments)
    room = counts.mismatches.sum() + counts.gaps.sum() + len(alignments) + 2
    starts, ends, sizes = (spilled(room, np.int64) for _ in range(3))
    bottoms = np.empty(len(alignments) + 1, np.int64)
    calls = _Calls(reference.codes, query.codes, starts, ends, sizes, bottoms)
    first_origins = first_columns(alignments, reference, query)
    origins, restarts = first_origins.copy(), np.zeros_like(first_origins)
    unknown = _call(calls, alignments.offsets, alignments.steps, origins, restarts)
    count = bottoms[-1] + 1
    alleles = spilled(sizes[:count].sum(), np.uint8)
    size, snps, indels = _spell(calls, origins, alleles)
    sizes[count - 1 : count + 1] = size
    arrays = starts[:count], ends[:count], sizes[: count + 1], alleles[:size]
    described = _restarted(alignments, origins - first_origins, restarts)
    return Variants(*arrays, snps, indels, unknown), described
