"""Mapping one batch of a database: matches, loci, spliced alignments, and the second look."""

from dataclasses import dataclass

import numpy as np

from chainer_core.cdna.links import LONGEST_DELETION
from chainer_core.cdna.loci import Loci, find_loci
from chainer_core.cdna.orientation import orientations
from chainer_core.cdna.second_look import Junctions, in_doubt, no_junctions
from chainer_core.cdna.sites import SpliceModel, sites_of
from chainer_core.cdna.splicing import splice
from chainer_core.cdna.tails import find_bodies, without_tails
from chainer_core.cdna.thinning import among_longest
from chainer_core.cdna.transcripts import MINUS, PLUS, Mappings
from chainer_core.fragments.search import find_matches
from chainer_core.genome.alphabet import UNKNOWN
from chainer_core.genome.genome import Genome
from chainer_core.index.lookup import find_ranks, table_of
from chainer_core.index.suffix_array import Index
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import helper, kernel
from chainer_core.settings.declare import LARGEST

# Why a cDNA has no mapping. The first that holds is given.
REASONS = ("empty", "all_n", "poly_a", "too_short", "low_coverage", "repetitive", "no_match")
_PROBES = np.arange(1, 8, 2) / 8  # Where an unmapped cDNA is looked up, to see if it is a repeat.
_TRIED_PER_LOCUS = 2  # Chains rank loci only roughly, so more are aligned than can be reported.
_MATCHES_PER_LOCUS = 4  # At one base of a cDNA. A locus that is reported keeps most of its own.


@dataclass(frozen=True, eq=False)
class MapParameters:
    """All that mapping needs, set by the user or estimated."""

    min_length: int
    max_occurrences: int
    min_intron: int
    max_intron: int
    reach: int  # How far beyond a chain's ends exons are sought.
    min_coverage: float
    model: SpliceModel
    max_loci: int = LARGEST
    sense: bool = False
    introns: bool = True


@dataclass(frozen=True, eq=False)
class MappedBatch:
    """A batch's result, with what a second look needs."""

    cdnas: Genome
    bodies: Array
    loci: Loci
    mappings: Mappings  # By cDNA, the best first.
    reasons: Array  # For each cDNA, the index in REASONS that applies if it has no mapping.

    @property
    def unmapped(self) -> Array:
        return np.flatnonzero(np.bincount(self.mappings.cdnas, minlength=len(self.bodies)) == 0)


@helper
def _share_bases(first: Array, second: Array) -> bool:
    """Whether two lists of intervals, each in order, overlap."""
    if first[0, 0] >= second[-1, 1] or second[0, 0] >= first[-1, 1]:
        return False
    i = j = 0
    while i < len(first) and j < len(second):
        if first[i, 1] <= second[j, 0]:
            i += 1
        elif second[j, 1] <= first[i, 0]:
            j += 1
        else:
            return True
    return False


@kernel
def _mark_distinct(cdnas: Array, offsets: Array, intervals: Array, kept: Array) -> None:
    """Keep each row that shares no base of the genome with an earlier, kept one of its cDNA."""
    for row in range(len(cdnas)):
        own, other = intervals[offsets[row] : offsets[row + 1]], row - 1
        kept[row] = True
        while kept[row] and other >= 0 and cdnas[other] == cdnas[row]:
            if kept[other] and _share_bases(own, intervals[offsets[other] : offsets[other + 1]]):
                kept[row] = False
            other -= 1


def _aligned(
    genome: Genome,
    cdnas: Genome,
    bodies: Array,
    loci: Loci,
    parameters: MapParameters,
    junctions: Junctions,
) -> Mappings:
    """The loci's alignments that cover enough, each place once, and each cDNA's best first."""
    limits = parameters.min_intron if parameters.introns else LARGEST, parameters.max_intron
    plus, minus = (
        sites_of(parameters.model, strand, junctions[strand], *limits) for strand in (PLUS, MINUS)
    )
    reach, ways = parameters.reach * parameters.introns, orientations(cdnas, parameters.sense)
    found = splice(genome, cdnas, bodies, loci, (plus, minus), reach, ways)
    order = np.lexsort((found.starts, found.ends - found.starts, -found.scores, found.cdnas))
    found = found.take(order[found.coverage[order] >= parameters.min_coverage])
    kept = np.empty(len(found), bool)
    _mark_distinct(found.cdnas, found.offsets, found.exons, kept)
    found = found.take(kept)
    return found.take(found.ranks < parameters.max_loci)


def _reasons(
    seeded: Genome,
    index: Index,
    cdnas: Genome,
    bodies: Array,
    loci: Loci,
    parameters: MapParameters,
) -> Array:
    sizes = bodies[:, 1] - bodies[:, 0]
    has_locus = np.bincount(loci.cdnas, minlength=len(sizes)) > 0
    short = sizes < parameters.min_length
    lost = np.flatnonzero(~short & ~has_locus)
    repetitive = np.zeros(len(sizes), bool)
    starts = (cdnas.offsets + bodies[:, 0])[lost, None]
    starts = (starts + (sizes[lost, None] - parameters.min_length) * _PROBES).astype(np.int64)
    for text, at in (
        (cdnas.codes, starts),
        (cdnas.strand(reverse=True), len(cdnas.codes) - parameters.min_length - starts),
    ):
        lengths = np.full(at.size, parameters.min_length)
        counts = np.diff(find_ranks(table_of(seeded, index), text, at.ravel(), lengths))
        repetitive[lost] |= (counts.reshape(at.shape) > parameters.max_occurrences).any(axis=1)
    holds = (
        cdnas.lengths == 0,
        np.minimum.reduceat(cdnas.codes, cdnas.offsets) >= UNKNOWN,
        short & (cdnas.lengths >= parameters.min_length),
        short,
        has_locus,
        repetitive,
    )
    return np.select(holds, range(len(holds)), len(holds)).astype(np.int8)


def map_batch(
    genome: Genome, seeded: Genome, index: Index, cdnas: Genome, parameters: MapParameters
) -> MappedBatch:
    """Map a batch. `seeded` is the genome as it was indexed, so perhaps masked."""
    bodies = find_bodies(cdnas, orientations(cdnas, parameters.sense))
    matches = find_matches(
        seeded,
        index,
        without_tails(cdnas, bodies),
        min_length=parameters.min_length,
        max_in_reference=parameters.max_occurrences,
    )
    loci = find_loci(
        among_longest(matches, len(cdnas.codes), _MATCHES_PER_LOCUS * parameters.max_loci),
        genome,
        cdnas,
        bodies,
        max_intron=parameters.max_intron,
        min_length=parameters.min_length,
        min_coverage=parameters.min_coverage,
    )
    if not parameters.introns:
        loci = loci.cut_at_jumps(LONGEST_DELETION)
    loci = loci.take(loci.ranks < _TRIED_PER_LOCUS * parameters.max_loci)
    mappings = _aligned(genome, cdnas, bodies, loci, parameters, no_junctions())
    reasons = _reasons(seeded, index, cdnas, bodies, loci, parameters)
    return MappedBatch(cdnas, bodies, loci, mappings, reasons)


def look_again(
    genome: Genome, batch: MappedBatch, parameters: MapParameters, junctions: Junctions
) -> Mappings:
    """A batch's mappings, after aligning again each cDNA that the known junctions might change."""
    first = batch.mappings
    again = np.zeros(len(batch.bodies), bool)
    again[first.cdnas[in_doubt(first, junctions)]] = True
    if not again.any():
        return first
    loci = batch.loci.take(again[batch.loci.cdnas])
    second = _aligned(genome, batch.cdnas, batch.bodies, loci, parameters, junctions)
    kept = first.take(~np.isin(first.cdnas, second.cdnas))
    both = Mappings.joined([kept, second])
    return both.take(np.argsort(both.cdnas, kind="stable"))
