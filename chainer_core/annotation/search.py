"""Looking for genes with the spliced aligner, in the target's bases that the map leaves free."""

from collections.abc import Iterator, Sequence

import numpy as np

from chainer_core.aligner.align import align_between
from chainer_core.aligner.matrix import Box, Workspace, workspace
from chainer_core.aligner.steps import DELETION, INSERTION, OP_BITS, OP_MASK
from chainer_core.annotation.genes import Gene
from chainer_core.annotation.placement import Block, Placement, append
from chainer_core.annotation.strands import Strands
from chainer_core.cdna.estimate import estimate_mapping
from chainer_core.cdna.mapper import map_batch
from chainer_core.estimation.scores import DEEPEST_DROP, log_odds_scores
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import all_bases, without
from chainer_core.index.suffix_array import build_index
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.threads import pieces, thread_map
from chainer_core.settings.cdna import MapSettings

_SHORTEST = 60  # A shorter free stretch holds no gene.
_BATCH = 1000
_MOST_LOCI = 20
_DIVERGENCE = 0.25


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


def search(
    genes: Sequence[Gene], target: Strands, mapped: Array, threads: int = 1
) -> Iterator[tuple[int, Placement]]:
    """Each place that has half of a gene's exons, with the gene's number."""
    genome = target.genome
    free = without(all_bases(genome), mapped)
    free = free[free[:, 1] - free[:, 0] >= _SHORTEST]
    if not genes or not len(free):
        return
    rest = Genome.from_codes("", [genome.codes[start:end] for start, end in free.tolist()])
    if not rest.composition.any():
        return
    index, (records, origins) = build_index(rest, threads), genome.locate(free[:, 0])
    texts = [np.frombuffer(gene.strand.spliced(gene.exons), np.uint8) for gene in genes]
    batches = [Genome.from_codes("", texts[a:b]) for a, b in pieces(len(genes), _BATCH)]
    chosen = estimate_mapping(rest, rest, index, batches[0], MapSettings()).parameters
    work, strands = (
        workspace(log_odds_scores(_DIVERGENCE), DEEPEST_DROP),
        (rest.codes, rest.strand(True)),
    )
    results = thread_map(
        lambda batch: map_batch(rest, rest, index, batch, chosen), batches, threads
    )
    for number, batch in enumerate(results):
        found = batch.mappings.take(batch.mappings.ranks < _MOST_LOCI)
        for row, stretch in enumerate(rest.locate(found.starts)[0].tolist()):
            cdna, reverse = int(found.cdnas[row]), bool(found.reverse[row])
            own = slice(*found.offsets[row : row + 2])
            exons = zip(found.exon_sources[own].tolist(), found.exons[own].tolist(), strict=True)
            strand, blocks = target(int(records[stretch]), reverse), []
            shift, offset = (
                int(origins[stretch] - rest.offsets[stretch]),
                int(batch.cdnas.offsets[cdna]),
            )
            for (low, high), (start, end) in sorted(exons):
                at = len(rest.codes) - end if reverse else start
                box = Box(
                    batch.cdnas.codes,
                    strands[reverse],
                    offset + low,
                    at,
                    high - low,
                    end - start,
                    1,
                )
                first = strand.turned(start + shift, end + shift)[0]
                blocks += [(low + s, first + t, n) for s, t, n in _blocks(work, box)]
            if spread := _unspliced(genes[number * _BATCH + cdna], blocks):
                yield number * _BATCH + cdna, Placement(strand, spread)
