"""Genes, as clusters of transcripts whose exons overlap.

Transcripts of known strand that share an exon base on that strand are in one cluster. Those of
unknown strand only join clusters, so they never fuse two:

1. One that shares bases with stranded transcripts joins the cluster with which it shares most.
2. The rest are grouped by overlap. A group that shares bases with those of step 1 joins a cluster
   in the same way, and any other group is a cluster of its own.

Ties go to the cluster whose stranded transcripts start first, and then to the plus strand.
"""

import numpy as np

from chainer_core.cdna.transcripts import UNSTRANDED, Transcripts
from chainer_core.genome.intervals import overlaps, piles, union_by_label
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import inline, kernel


@inline
def _root(parents: Array, row: int) -> int:
    while parents[row] != row:
        parents[row] = parents[parents[row]]
        row = parents[row]
    return row


@kernel
def _unite(firsts: Array, seconds: Array, parents: Array) -> None:
    """Join each pair of rows. Leaves in parents[row] the lowest row of its component."""
    for i in range(len(firsts)):
        first, second = _root(parents, firsts[i]), _root(parents, seconds[i])
        parents[max(first, second)] = min(first, second)
    for row in range(len(parents)):
        parents[row] = parents[parents[row]]


def _join_overlapping(transcripts: Transcripts, chosen: Array, labels: Array) -> None:
    """Give one label to the chosen rows whose exons overlap on a strand."""
    owners = transcripts.owners
    exons, owners = transcripts.exons[chosen[owners]], owners[chosen[owners]]
    order, opens = piles(exons, transcripts.strands[owners].astype(np.int64))
    later = np.flatnonzero(~opens)
    parents = np.arange(len(labels))
    _unite(owners[order[later - 1]], owners[order[later]], parents)
    labels[chosen] = parents[chosen]


def _attach(transcripts: Transcripts, guests: Array, hosts: Array, labels: Array) -> Array:
    """Relabel each group of guests as the hosts with which it shares most bases. Returns which."""
    owners = transcripts.owners
    (ours, groups), (theirs, clusters) = (
        union_by_label(transcripts.exons[rows[owners]], labels[owners[rows[owners]]])
        for rows in (guests, hosts)
    )
    i, j, bases = overlaps(ours, theirs)
    pairs, pair_of = np.unique(groups[i] * len(labels) + clusters[j], return_inverse=True)
    groups, clusters = np.divmod(pairs, len(labels))
    order = np.lexsort((clusters, -np.bincount(pair_of, bases), groups))
    best = order[np.unique(groups[order], return_index=True)[1]]
    chosen = np.full(len(labels), -1)
    chosen[groups[best]] = clusters[best]
    attached = guests & (chosen[labels] >= 0)
    labels[attached] = chosen[labels[attached]]
    return attached


def find_clusters(transcripts: Transcripts) -> Array:
    """The cluster of each row. Clusters are numbered from 0, along the genome."""
    order = np.lexsort((transcripts.strands, transcripts.starts))
    transcripts = transcripts.take(order)
    labels = np.arange(len(transcripts))
    stranded = transcripts.strands != UNSTRANDED
    _join_overlapping(transcripts, stranded, labels)
    attached = _attach(transcripts, ~stranded, stranded, labels)
    rest = ~stranded & ~attached
    _join_overlapping(transcripts, rest, labels)
    _attach(transcripts, rest, attached, labels)
    _, firsts, groups = np.unique(labels, return_index=True, return_inverse=True)
    clusters = np.empty(len(order), np.int64)
    clusters[order] = np.argsort(np.argsort(firsts))[groups]
    return clusters
