"""The columns of two sides in one order: the first side's, with the second's own put in.

Columns are numbered like a genome's text positions, in records with a separator between them.
"""

from dataclasses import dataclass

import numpy as np

from chainer_core.genome.alphabet import PADDING
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import all_bases, union, without
from chainer_core.multiple.mapping import Mapping, combined, identity, mirrored
from chainer_core.runtime.arrays import Array, offsets_of


@dataclass(frozen=True, eq=False)
class Layout:
    lengths: Array  # (records,) int64
    places: tuple[Mapping, ...]  # For each side, from all its positions to the columns.


def record_starts(lengths: Array) -> Array:
    """The first column of each record, and the number after the last separator."""
    return PADDING + offsets_of(lengths + 1)


def _holders(pairs: Mapping, holds: Array, own: Array) -> tuple[Array, Array]:
    """The run that each stretch of the second side stays beside, or -1, and if it follows that."""
    spans = pairs.target_spans
    order = np.append(np.argsort(spans[:, 0]), -1)
    spans, holds = np.append(spans, [[-1, -1]], axis=0), np.append(holds, 0)
    found = np.searchsorted(spans[order[:-1], 0], own[:, 0])
    before, after = order[found - 1], order[found]
    before[spans[before, 1] != own[:, 0]] = after[spans[after, 0] != own[:, 1]] = -1
    follows = holds[before] >= holds[after]
    return np.where(follows, before, after), follows


def lay_out(first: Genome, second: Genome, pairs: Mapping, holds: Array) -> Layout:
    """`pairs` goes from the first side to the second, and each pair becomes one column.

    A stretch that only the second side has stays beside the neighbour that `holds` more, a positive
    number for each run of pairs. A record without any pair stays a record.
    """
    own = without(all_bases(second), union(pairs.target_spans))
    holders, follows = _holders(pairs, holds, own)
    alone, own = own[holders < 0], own[holders >= 0]
    beside, follows = pairs.take(holders[holders >= 0]), follows[holders >= 0]
    is_turned = beside.targets < 0
    is_after = follows != is_turned
    sites = beside.sources + beside.lengths * is_after
    order = np.lexsort((~is_after, sites))
    own, sites, is_turned = own[order], sites[order], is_turned[order]

    sizes = own[:, 1] - own[:, 0]
    shifts = offsets_of(sizes)
    borders = np.concatenate([[0], sites, [len(first.codes)]])
    shifted = Mapping(borders[:-1], borders[:-1] + shifts, np.diff(borders)).merged()
    ours = identity(all_bases(first)).then(shifted)

    gained = np.zeros(len(first.lengths), np.int64)
    np.add.at(gained, first.locate(sites)[0], sizes)
    further = alone[:, 1] - alone[:, 0]
    lengths = np.concatenate([first.lengths + gained, further])
    starts = sites + shifts[:-1]
    theirs = [
        pairs.inverted().then(ours),
        Mapping(own[:, 0], np.where(is_turned, mirrored(starts, sizes), starts), sizes),
        Mapping(alone[:, 0], record_starts(lengths)[len(gained) : -1], further),
    ]
    return Layout(lengths, (ours, combined(theirs).merged()))
