"""Cutting the columns into blocks, in which each genome has one stretch of one record, or none."""

import numpy as np

from chainer_core.genome.alphabet import SEPARATOR
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import count_within, covered, tiles_of, union, without
from chainer_core.multiple.alignment import MultipleAlignment
from chainer_core.multiple.mapping import Mapping
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel

LONG_DELETION = 50  # A genome lacks so many of the reference's bases; fewer are a gap in its row.
_LONGEST_INSERTION = 500_000  # Takes in prophages and islands, but pads no row with an arm.
_RAGGED = 4  # The edges of gains and losses may differ by the resolution over this.
_FAR = 1 << 60


@kernel
def _stab(needs: Array, out: Array) -> int:
    """Write the fewest points of which each need holds one, and return their number.

    A need is its first, its last and its best point. Needs come by their last points.
    """
    count, low, high, best = 0, 0, -1, 0
    for need in needs:
        if need[0] > high:
            count, high, best = count + 1, need[1], need[2]
        low = max(low, need[0])
        out[count - 1] = max(best, low)
    return count


def fewest_cuts(needs: Array) -> Array:
    needs = needs[np.lexsort((needs[:, 2], needs[:, 1]))]
    return (cuts := np.empty(len(needs), np.int64))[: _stab(needs, cuts)]


def _needs(row: Mapping, genome: Genome, resolution: int) -> Array:
    """A cut anywhere between two runs that do not go on from each other, and one at each edge of
    what the genome lacks. Where its record ends, nothing is known to be lacking."""
    starts, ends = row.source_spans.T
    absences, leaps = row.gaps()
    between, slack = np.flatnonzero(leaps), resolution // _RAGGED
    lacks = np.concatenate([[True], absences >= resolution, [True]])[: len(row) + 1]
    opens = starts[lacks[:-1] & (genome.codes[np.abs(row.targets - 1)] != SEPARATOR)]
    closes = ends[lacks[1:] & (genome.codes[np.abs(row.targets + row.lengths)] != SEPARATOR)]
    return np.concatenate(
        [
            np.column_stack([ends[between], starts[between + 1], ends[between]]),
            opens[:, None] + (-slack, 0, 0),
            closes[:, None] + (0, slack, 0),
        ]
    )


def _cut(spans: Array, cuts: Array) -> Array:
    return tiles_of(spans, cuts).intervals


def blocks_of(alignment: MultipleAlignment, resolution: int) -> Array:
    """(n, 2): the fewest blocks, if a gain or loss of `resolution` columns has one of its own."""
    spans, shared = alignment.spans, alignment.columns_of(2)
    private = without(union(spans), shared)
    exact = np.append(spans, private[private[:, 1] - private[:, 0] >= resolution])
    needs = [
        _needs(*own, resolution) for own in zip(alignment.rows, alignment.genomes, strict=True)
    ]
    blocks = _cut(spans, fewest_cuts(np.concatenate([exact[:, None].repeat(3, axis=1), *needs])))
    # Genomes that share no column share no block.
    apart = union(blocks[count_within(shared, blocks) == 0])
    edges = np.concatenate([row.sources for row in alignment.rows])
    return _cut(blocks, edges[count_within(apart, edges[:, None] + (0, 1)) > 0])


def _stretches(row: Mapping, is_parted: Array) -> Array:
    """The columns from the first to the last base of each of a row's unbroken stretches."""
    starts, ends = row.source_spans.T
    borders = np.concatenate([[True], is_parted | (row.gaps()[1] != 0), [True]])[: len(row) + 1]
    return np.column_stack([starts[borders[:-1]], ends[borders[1:]]])


def _along_reference(alignment: MultipleAlignment, member: int, long_deletion: int) -> Array:
    reference, row = alignment.rows[0], alignment.rows[member]
    gaps = np.column_stack([row.source_spans[:-1, 1], row.sources[1:]])
    return _stretches(row, count_within(reference.source_spans, gaps) >= long_deletion)


def projected_blocks(alignment: MultipleAlignment, keep_long_deletions: bool) -> Array:
    """(n, 2): from base to base of the first genome, where another's stretch has no break."""
    reference, long = alignment.rows[0], _FAR if keep_long_deletions else LONG_DELETION
    others = [_along_reference(alignment, g, long) for g in range(1, len(alignment.rows))]
    own = _stretches(reference, reference.gaps()[0] >= _LONGEST_INSERTION)
    blocks, bases = _cut(own, np.concatenate(others).ravel()), reference.source_spans
    blocks = blocks[count_within(bases, blocks) > 0]
    first = np.searchsorted(bases[:, 1], blocks[:, 0], "right")
    last = np.searchsorted(bases[:, 0], blocks[:, 1]) - 1
    blocks = blocks.clip(bases[first, :1], bases[last, 1:])
    return blocks[count_within(alignment.columns_of(2), blocks) > 0]


def projected_core(alignment: MultipleAlignment, members: list[int]) -> Array:
    """(n, 2): the first genome's runs that all these others have, but for short deletions."""
    others = [union(_along_reference(alignment, g, LONG_DELETION)) for g in members]
    own = alignment.rows[0].source_spans
    core = covered(np.concatenate([own, *others]), 1 + max(len(members), 1))
    return _cut(core, own[:, 0])
