"""What the joint stages keep of each pair, and the user's mask that they add to it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from chainer_core.formats.features.bed_intervals import read_bases
from chainer_core.formats.stored import store
from chainer_core.genome.intervals import no_bases
from chainer_core.genome.outline import Outline
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.wording import counted, listed
from chainer_core.variants.identity import Identity
from chainer_core.variants.marks import KINDS, Marks
from chainer_core.variants.small import Variants

_PLACES = ("in repeats", "in dense stretches", "in the mask")


@dataclass(frozen=True, eq=False)
class Differences:
    variants: Variants
    identity: Identity
    marks: Marks = field(default_factory=lambda: Marks(no_bases(), no_bases()))


def read_mask(*, mask: Path, reference: Path, bases: Path) -> None:
    store.save(bases, read_bases(mask, store.load(reference, Outline)))


def load_mask(path: Path | None) -> Array:
    return store.load(path, np.ndarray) if path else no_bases()


def load_differences(paths: Sequence[Path], mask: Array) -> Iterator[Differences]:
    for path in paths:
        pair = store.load(path, Differences)
        yield replace(pair, marks=replace(pair.marks, mask=mask))


class MarkCounts:
    """Each genome's SNPs with each mark. One SNP may have several."""

    def __init__(self) -> None:
        self._counts: list[list[int]] = []

    def add(self, pair: Differences) -> None:
        flags = np.concatenate([*map(pair.marks.flags, pair.variants.snp_positions())])
        own = [flags, *(flags & 1 << bit for bit in range(len(KINDS)))]
        self._counts.append([int(np.count_nonzero(each)) for each in own])

    def figures(self, names: Sequence[str]) -> dict[str, Any]:
        own = (dict(zip(("all", *KINDS), counts, strict=True)) for counts in self._counts)
        return {"marked_snps": dict(zip(names, own, strict=True))}

    def sentences(self) -> list[str]:
        total, *counts = np.sum(self._counts, axis=0).tolist()
        places = [
            f"{count:,} {place}" for count, place in zip(counts, _PLACES, strict=True) if count
        ]
        genomes = sum(own[0] > 0 for own in self._counts)
        where = f" in {counted(genomes, 'genome')}" * (len(self._counts) > 1)
        told = f"{counted(total, 'SNP')}{where} {'is' if total == 1 else 'are'} marked"
        return [f"{told}, and left out of distances: {listed(places)}."] * bool(total)
