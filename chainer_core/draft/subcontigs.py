"""The *subcontigs* that are placed: whole contigs, or those between a contig's breaks."""

import zlib
from dataclasses import dataclass, replace

import numpy as np

from chainer_core.aligner.ruler import QUERY, REFERENCE
from chainer_core.draft.loci import heaviest
from chainer_core.draft.places import Places
from chainer_core.genome.genome import Genome, reverse_complement
from chainer_core.genome.intervals import count_within, unknown_runs
from chainer_core.runtime.arrays import Array


@dataclass(frozen=True, eq=False)
class Subcontigs:
    """In the draft's order. To placement, each is a contig."""

    contigs: Array  # int64
    starts: Array  # int64: in the contig
    offsets: Array  # int64: in the draft's text
    lengths: Array  # int64
    known: Array  # int64: its bases, runs of N aside
    text: Array  # The draft's.

    def __len__(self) -> int:
        return len(self.contigs)

    @property
    def intervals(self) -> Array:
        return np.column_stack([self.offsets, self.offsets + self.lengths])

    @property
    def longest(self) -> Array:
        """The subcontig that stands for each contig."""
        return heaviest(self.contigs, self.lengths)

    def codes(self, subcontig: int, reverse: bool) -> bytes:
        own = self.text[self.offsets[subcontig] :][: self.lengths[subcontig]]
        return (reverse_complement(own) if reverse else own).tobytes()

    def checksum(self, subcontig: int) -> int:
        """The same for either strand."""
        return min(zlib.crc32(self.codes(subcontig, reverse)) for reverse in (False, True))


def subcontigs_of(draft: Genome, breaks: Array) -> Subcontigs:
    """`breaks` are text positions inside contigs."""
    offsets = np.sort(np.append(draft.offsets, breaks))
    ends = np.sort(np.append(draft.offsets + draft.lengths, breaks))
    contigs, starts = draft.locate(offsets)
    unknown = count_within(unknown_runs(draft), np.column_stack([offsets, ends]))
    lengths = ends - offsets
    return Subcontigs(
        contigs.astype(np.int64), starts, offsets, lengths, lengths - unknown, draft.codes
    )


def on_subcontigs(stretches: Places, subcontigs: Subcontigs, draft: Genome) -> Places:
    """Each stretch on the subcontig that has its middle, without what lies beyond that."""
    spans = stretches.intervals(QUERY, draft)
    owners = np.searchsorted(subcontigs.offsets, spans.sum(axis=1) // 2, "right") - 1
    spans -= subcontigs.offsets[owners, None]
    kept = spans.clip(0, subcontigs.lengths[owners, None])
    share = np.diff(kept)[:, 0] / np.diff(spans)[:, 0]
    lost = np.abs(kept - spans) / np.diff(spans)
    lost = np.where(stretches.reverse[:, QUERY, None], lost[:, ::-1], lost)
    lost = (lost * (stretches.ends - stretches.starts)[:, [REFERENCE]]).astype(np.int64)
    return replace(
        stretches,
        records=np.column_stack([stretches.records[:, REFERENCE], owners.astype(np.int32)]),
        starts=np.column_stack([stretches.starts[:, REFERENCE] + lost[:, 0], kept[:, 0]]),
        ends=np.column_stack([stretches.ends[:, REFERENCE] - lost[:, 1], kept[:, 1]]),
        weights=stretches.weights * share,
        aligned=stretches.aligned * share,
        certain=stretches.certain * share,
    )
