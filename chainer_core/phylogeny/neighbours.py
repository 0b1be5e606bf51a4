"""Which genomes are closest to each other, and which are far from all."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chainer_core.phylogeny.distances import Matrices
from chainer_core.runtime.arrays import Array

NONE = -1
_OUTLYING = 5  # Times the usual distance.


class Group(NamedTuple):
    span: int  # The most SNPs between two members.
    members: list[int]


class Neighbours(NamedTuple):
    nearest: Array  # Each genome's, or NONE if it shares no site with another.
    groups: list[Group]  # The tightest is first.
    outliers: list[int]  # The furthest first.


def _groups(nearest: Array, snps: Array, genomes: Sequence[int]) -> list[Group]:
    """Following the nearest from any genome ends at two that are each other's. Of all that end at
    the same two, those with the fewest SNPs to their nearest are a group."""
    heads = np.where(nearest == NONE, np.arange(len(nearest)), nearest)
    for _ in range(len(nearest).bit_length()):
        heads = heads[heads]
    members: dict[int, list[int]] = {}
    for genome in genomes:
        members.setdefault(min(heads[genome], nearest[heads[genome]]), []).append(genome)
    groups = []
    for own in members.values():
        apart = snps[own, nearest[own]]
        closest = np.array(own)[apart == apart.min()]
        core = list(dict.fromkeys([*closest.tolist(), *nearest[closest].tolist()]))
        groups.append(Group(max(int(snps[genome, core].max()) for genome in core), core))
    return sorted(groups, key=lambda group: (group.span, -len(group.members)))


def neighbours_of(matrices: Matrices, order: Sequence[int]) -> Neighbours:
    """Distance is one SNP more than were seen, for each site compared: so a genome with few sites
    is not near to all. Ties go by the genomes' `order`."""
    listed = np.array(order)
    nearest, usual = np.full(len(order), NONE), np.full(len(order), np.nan)
    for genome in order:
        others = listed[(matrices.compared[genome, listed] > 0) & (listed != genome)]
        if len(others):
            rates = (matrices.snps[genome, others] + 1) / matrices.compared[genome, others]
            middle = (len(others) - 1) // 2
            nearest[genome] = others[rates.argmin()]
            seen = matrices.snps[genome, others] / matrices.compared[genome, others]
            usual[genome] = np.partition(seen, middle)[middle]
    related = listed[nearest[listed] != NONE]
    outliers = related[:0]
    if len(related) > 2:
        limit = _OUTLYING * (np.median(usual[related]) + 1 / max(1, matrices.compared[0, 0]))
        outliers = related[usual[related] > limit]
    furthest = outliers[np.argsort(-usual[outliers], kind="stable")].tolist()
    left_out = set(furthest)
    inliers = [genome for genome in related.tolist() if genome not in left_out]
    return Neighbours(nearest, _groups(nearest, matrices.snps, inliers), furthest)
