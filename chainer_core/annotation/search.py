"""Looking for genes with the spliced aligner, in the target's bases that the map leaves free."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from chainer_core.aligner.align import align_between
from chainer_core.aligner.matrix import Box, Workspace, workspace
from chainer_core.aligner.steps import DELETION, INSERTION, OP_BITS, OP_MASK
from chainer_core.annotation.codon_alignment import SHORTEST_INTRON
from chainer_core.annotation.genes import Gene
from chainer_core.annotation.placement import Block, Placement, append
from chainer_core.annotation.status import FOUND
from chainer_core.annotation.strands import Strands
from chainer_core.cdna.mapper import MapParameters, MappedBatch, map_batch
from chainer_core.cdna.sites import flat_model
from chainer_core.cdna.transcripts import Mappings
from chainer_core.estimation.scores import DEEPEST_DROP, log_odds_scores
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import all_bases, without
from chainer_core.index.suffix_array import build_index
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.threads import slices, thread_map

_SHORTEST = 60  # A shorter free stretch holds no gene.
_BATCH = 1000
_MOST_LOCI = 50
_SHORTEST_MATCH, _CHANCE_MATCHES = 11, 0.05  # For each base of a gene.
_INTRON_GROWTH, _LEAST_REACH = 4, 2000
_DIVERGENCE = 0.25  # Exons are aligned with scores for so many differences.


@kernel
def _align_exon(work: Workspace, box: Box, steps: Array) -> int:
    return align_between(work, box, steps, 0)[1]


def _blocks(work: Workspace, box: Box) -> Iterator[Block]:
    """The gapless blocks of a cDNA's stretch on its exon, from the start of both."""
    steps, ours, theirs, length = np.empty(box.n + box.m + 1, np.int64), 0, 0, 0
    for step in steps[: _align_exon(work, box, steps)].tolist():
        operation, size = step & OP_MASK, step >> OP_BITS
        if operation in (INSERTION, DELETION):
            yield ours - length, theirs - length, length
        length = 0 if operation in (INSERTION, DELETION) else length + size
        ours, theirs = (
            ours + size * (operation != INSERTION),
            theirs + size * (operation != DELETION),
        )
    yield ours - length, theirs - length, length


def _unspliced(gene: Gene, blocks: Sequence[Block]) -> list[Block]:
    """Blocks of the gene's exons end to end, as blocks of its strand."""
    spread: list[Block] = []
    offset = 0
    for start, end in gene.exons:
        for ours, theirs, length in blocks:
            low, high = max(ours, offset), min(ours + length, offset + end - start)
            if low < high:
                append(spread, (start + low - offset, theirs + low - ours, high - low))
        offset += end - start
    return spread


class _Rest:
    """The free stretches, as the records of a genome."""

    def __init__(self, target: Strands, free: Array) -> None:
        codes = target.genome.codes
        self.genome = Genome.from_codes("", [codes[start:end] for start, end in free.tolist()])
        self.target, (self.records, origins) = target, target.genome.locate(free[:, 0])
        self.shifts = origins - self.genome.offsets  # From its text to the target's coordinates.
        self.texts = self.genome.codes, self.genome.strand(reverse=True)
        self.work = workspace(log_odds_scores(_DIVERGENCE), DEEPEST_DROP)

    def placement(self, gene: Gene, cdnas: Genome, found: Mappings, row: int) -> Placement:
        stretch = int(self.genome.locate(found.starts[row])[0])
        reverse, shift = bool(found.reverse[row]), int(self.shifts[stretch])
        strand, text = self.target(int(self.records[stretch]), reverse), self.texts[reverse]
        offset, own = int(cdnas.offsets[found.cdnas[row]]), slice(*found.offsets[row : row + 2])
        exons = zip(found.exon_sources[own].tolist(), found.exons[own].tolist(), strict=True)
        blocks = []
        for (low, high), (start, end) in sorted(exons):
            at = len(text) - end if reverse else start
            box = Box(cdnas.codes, text, offset + low, at, high - low, end - start, 1)
            first = strand.turned(start + shift, end + shift)[0]
            blocks += [(low + s, first + t, n) for s, t, n in _blocks(self.work, box)]
        return Placement(strand, _unspliced(gene, blocks))


def _parameters(genes: Sequence[Gene], rest: Genome) -> MapParameters:
    """Introns may be some times as long as the annotation's."""
    longest = max(gene.span[1] - gene.span[0] - gene.size for gene in genes)
    max_intron = max(_INTRON_GROWTH * longest, _LEAST_REACH)
    return MapParameters(
        min_length=max(_SHORTEST_MATCH, math.ceil(math.log(rest.size / _CHANCE_MATCHES, 4))),
        max_occurrences=_MOST_LOCI,
        min_intron=SHORTEST_INTRON,
        max_intron=max_intron,
        reach=_LEAST_REACH,
        min_coverage=FOUND,
        model=flat_model(),
    )


def search(
    genes: Sequence[Gene], target: Strands, mapped: Array, threads: int = 1
) -> Iterator[tuple[int, Placement]]:
    """Each place that has enough of a gene's exons, with the gene's number."""
    free = without(all_bases(target.genome), mapped)
    free = free[free[:, 1] - free[:, 0] >= _SHORTEST]
    if not genes or not len(free) or not (rest := _Rest(target, free)).genome.composition.any():
        return
    genome = rest.genome
    index, chosen = build_index(genome, threads), _parameters(genes, genome)

    def map_some(span: tuple[int, int]) -> MappedBatch:
        texts = [gene.strand.spliced(gene.exons) for gene in genes[slice(*span)]]
        cdnas = Genome.from_codes("", [np.frombuffer(text, np.uint8) for text in texts])
        return map_batch(genome, genome, index, cdnas, chosen)

    spans = slices(len(genes), _BATCH)
    for (first, _), batch in zip(spans, thread_map(map_some, spans, threads), strict=True):
        for row, number in enumerate((first + batch.mappings.cdnas).tolist()):
            placement = rest.placement(genes[number], batch.cdnas, batch.mappings, row)
            yield from [(number, placement)] * bool(placement.blocks)
