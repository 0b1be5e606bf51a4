"""Contigs whose place is another's: those of a second haplotype, and of an island that it skips."""

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.draft import score
from chainer_core.draft.loci import heaviest, middles_of
from chainer_core.draft.places import Places
from chainer_core.draft.subcontigs import Subcontigs
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import furthest, overlaps
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.radix import order_by

NO_CONTIG = NO_ISLAND = -1


def find_doubled(
    places: Places, members: Fragments, reference: Genome, subcontigs: Subcontigs
) -> Array:
    """For each contig of which over half lies in other contigs' loci, the one that has most.

    `members` are the blocks of the loci. A contig that has a locus gives way only to longer ones,
    and not for the bases that neighbours share.
    """
    count, sure = len(subcontigs), places.take(2 * places.certain > places.aligned)
    spans, taken = (each.intervals(REFERENCE, reference) for each in (sure, members))
    order = order_by(taken[:, 0])
    rows, others, bases = overlaps(spans, taken[order])
    ours, theirs = sure.records[rows, QUERY], members.records[order[others], QUERY]
    has_locus = np.bincount(members.records[:, QUERY], minlength=count) > 0
    bases = bases * (sure.aligned / np.diff(spans)[:, 0])[rows]
    bases *= ~has_locus[ours] | (subcontigs.known[theirs] > subcontigs.known[ours])
    doubled, most = np.full(count, NO_CONTIG), heaviest(ours, bases)
    doubled[ours[most]] = theirs[most]
    shared = np.bincount(ours, bases, count) - 2 * score.OVERLAP * has_locus
    return np.where(2 * shared > subcontigs.known, doubled, NO_CONTIG)


def _hosts(loci: Fragments, reference: Genome) -> tuple[Array, Array]:
    """The rows of the loci past both of whose ends another reaches, and the rows of those."""
    records, turns = loci.records[:, REFERENCE], reference.lengths[loci.records[:, REFERENCE]]
    # Three turns for each record, of which a locus across the origin also reaches into the first.
    spans = loci.intervals(REFERENCE, reference) + (2 * reference.offsets[records] + turns)[:, None]
    across = np.flatnonzero(loci.ends[:, REFERENCE] > turns)
    rows = np.append(np.arange(len(loci)), across)
    spans = np.concatenate([spans, spans[across] - turns[across, None]])
    order = order_by(spans[:, 0], spans[:, 1].max(initial=0) - spans[:, 1])
    holding = furthest(spans[order, 1])[1]
    held = (holding != np.arange(len(order))) & (order < len(loci))
    return order[held], rows[order[holding[held]]]


def find_islands(members: Places, reference: Genome, count: int) -> tuple[Array, Array]:
    """For each contig, the one whose locus skips it, and a number for the link that does.

    `members` are the blocks of the loci, contig by contig.
    """
    contigs = members.records[:, QUERY]
    loci = members.merged(np.diff(contigs, prepend=-1) == 0)
    rows, outer = _hosts(loci, reference)
    hosts, islands = np.full(count, NO_CONTIG), np.full(count, NO_ISLAND)
    inner = loci.records[rows, QUERY]
    hosts[inner] = loci.records[outer, QUERY]
    borders = np.sort(middles_of(members.take(hosts[contigs] == NO_CONTIG), reference))
    islands[inner] = np.searchsorted(borders, middles_of(loci.take(rows), reference))
    return hosts, islands
