"""The tree of a comparison's genomes, from their distances and, if they are close, their SNPs."""

from collections.abc import Sequence

import numpy as np

from chainer_core.genome.alphabet import UNKNOWN
from chainer_core.phylogeny.distances import Matrices, bits_of
from chainer_core.phylogeny.joining import Tree, neighbour_joining, substitutions
from chainer_core.phylogeny.parsimony import most_parsimonious
from chainer_core.runtime.arrays import Array
from chainer_core.variants.sites import Row

# Up to this usual distance to the nearest genome, few sites change twice, and parsimony is sound.
_CLOSE = 0.05
_MOST_CELLS = 200_000_000  # Genomes times variable sites. Parsimony takes two bytes for each.


def _distances(matrices: Matrices, members: Array) -> Array:
    """Two genomes with no site in common are as far apart as their way through the reference."""
    snps, compared = matrices
    own = substitutions(snps[0, members], compared[0, members])
    distances = np.empty((len(members), len(members)))
    for row, member, start in zip(distances, members, own, strict=True):
        sites = compared[member, members]
        row[:] = np.where(sites > 0, substitutions(snps[member, members], sites), start + own)
    return distances


def _shortened(tree: Tree, rows: Sequence[Row], text: Array, sites: Array, total: int) -> Tree:
    """`sites` are those that each genome has, of the reference's `total`."""

    def sets_of(leaf: int) -> Array:
        codes = rows[leaf].spelled(text)
        return ~bits_of((codes != np.arange(UNKNOWN, dtype=np.uint8)[:, None]) & (codes < UNKNOWN))

    parents, changes = most_parsimonious(tree, sets_of, sets_of(0).shape[1])
    sites = np.append(sites, np.full(len(parents) - len(sites), total))
    return Tree(parents, substitutions(np.array(changes), sites).tolist())


def tree_of(rows: Sequence[Row], text: Array, matrices: Matrices, order: Sequence[int]) -> Tree:
    """`rows` are over the variable sites, the reference's first. Ties go by the genomes' `order`.

    A genome that shares no site with the reference hangs from the root, at a saturated distance.
    """
    count, sites = len(rows), matrices.compared.diagonal()
    members = np.array([genome for genome in order if sites[genome] or genome == 0])
    saturated = float(substitutions(np.zeros(1), np.zeros(1))[0])
    if len(members) == 1:
        return Tree([count] * count, [0.0] + [saturated] * (count - 1))
    distances = _distances(matrices, members)
    np.fill_diagonal(distances, np.inf)
    are_close = np.median(distances.min(axis=1)) <= _CLOSE
    tree = neighbour_joining(distances)
    del distances
    if are_close and len(members) > 3 and 0 < len(members) * len(text) <= _MOST_CELLS:
        tree = _shortened(tree, [rows[m] for m in members], text, sites[members], int(sites[0]))
    nodes = np.append(members, count + np.arange(len(tree.parents) + 1 - len(members)))
    parents, lengths = np.full(nodes[-1], nodes[-1]), np.full(nodes[-1], saturated)
    parents[nodes[:-1]], lengths[nodes[:-1]] = nodes[tree.parents], tree.lengths
    return Tree(parents.tolist(), lengths.tolist())
