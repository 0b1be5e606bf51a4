"""The kinds of rearrangement, and a table of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Self

import numpy as np

from chainer_core.fragments.fragments import ABSENT, Fragments
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import count_within
from chainer_core.runtime.arrays import Array

_BESIDE = 50  # Bases between an event's end and a run of N, within which an alignment may stop.


class Kind(IntEnum):
    """The numbers are stored, and so never change."""

    inversion = 0
    transposition = 1
    inverted_transposition = 2
    translocation = 3
    inverted_translocation = 4
    duplication = 5
    insertion = 6
    deletion = 7


class Doubt(IntEnum):
    """What lies at an event's end, and may mean that the assembly made it."""

    none = 0
    contig_end = 1
    n_run = 2


@dataclass(frozen=True, eq=False)
class Events(Fragments):
    """Each row is a segment of the reference and of the query, weighted by its length.

    A segment that runs across a circular record's origin ends past the record's length.
    """

    kinds: Array  # (n,) uint8: a Kind
    exchanges: Array  # (n,) int64: a number from 1 that the arms of one exchange share, or 0
    partners: Array  # (n,) int64: the reference's record that a translocation joined, or ABSENT
    doubts: Array  # (n,) uint8: a Doubt

    def take(self, chosen: Array) -> Self:
        return type(self)(**{name: column[chosen] for name, column in vars(self).items()})


def events_of(segments: Fragments, kinds: Array | Kind) -> Events:
    lengths = (segments.ends - segments.starts).max(axis=1).astype(np.float64)
    columns = segments.records, segments.starts, segments.ends, segments.reverse, lengths
    kinds, zeros = np.full(len(segments), kinds, np.uint8), np.zeros(len(segments), np.int64)
    return Events(*columns, kinds, zeros, zeros + ABSENT, zeros.astype(np.uint8))


def beside_unknown(events: Events, genomes: Sequence[Genome], runs: Sequence[Array]) -> Events:
    """Mark the events that have an end at one of each genome's runs of N."""
    beside = np.zeros(len(events), bool)
    for g, genome in enumerate(genomes):
        for ends in events.intervals(g, genome).T:
            beside |= count_within(runs[g], np.column_stack([ends - _BESIDE, ends + _BESIDE])) > 0
    return replace(events, doubts=(beside * Doubt.n_run).astype(np.uint8))


def in_reference_order(parts: Sequence[Events]) -> Events:
    events = Events(
        **{key: np.concatenate([vars(p)[key] for p in parts]) for key in vars(parts[0])}
    )
    keys = (events.records[:, 0], events.starts[:, 0], events.records[:, 1], events.starts[:, 1])
    events = events.take(np.lexsort(keys[::-1]))
    # Exchanges are numbered as they come.
    _, firsts, which = np.unique(np.append(0, events.exchanges), True, True)
    return replace(events, exchanges=np.argsort(np.argsort(firsts))[which[1:]])
