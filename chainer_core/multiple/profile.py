"""What the genomes of a subtree say of their ancestor: for each column, which base it had there,
and whether it had one. This is Felsenstein's pruning, one node at a time.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from chainer_core.aligner.steps import gather
from chainer_core.genome.alphabet import PADDING, SEPARATOR, UNKNOWN
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import all_bases, union, without
from chainer_core.multiple.layout import Layout, record_starts
from chainer_core.multiple.mapping import Mapping, identity
from chainer_core.runtime.arrays import Array, concatenated_ranges, offsets_of, true_runs, wide
from chainer_core.runtime.intrinsics import trailing_zeros
from chainer_core.runtime.jit import helper, inline, kernel

CERTAIN = 255  # Probabilities and likelihoods are bytes, with this for 1.
_PURE = np.array([CERTAIN << 8 * base for base in range(4)] + [0, 0], np.uint32)  # For each code.
_CHANGE = 0.03  # The chance that a branch gains or loses a given base. Its order is what matters.
_LIKELY = 0.4 * CERTAIN  # Under a half, so that what one of two genomes has is searched for.


@dataclass(frozen=True, eq=False)
class Profile:
    text: Genome  # The likeliest base of each column. Lower case is what no genome has in upper.
    bases: Array  # uint32: a byte for each base, its likelihood. The best is CERTAIN, or all are 0.
    presence: Array  # uint8: the chance that the ancestor had the column
    height: float  # Substitutions for each site, from the ancestor to its genomes.

    @classmethod
    def of(cls, genome: Genome) -> "Profile":
        return cls(genome, _PURE[genome.codes], np.full(len(genome.codes), CERTAIN, np.uint8), 0.0)

    def likelihoods(self, positions: Array) -> Array:
        """(n, 4) at signed positions. An unknown base may be any."""
        words = self.bases[np.abs(positions)]
        words = np.where(positions < 0, words.byteswap(), words)
        words[words == 0] = np.iinfo(np.uint32).max
        return words.view(np.uint8).reshape(-1, 4) / CERTAIN


def _text(lengths: Array, codes: Array, lower_case: Array) -> Genome:
    none = np.empty((0, 2), np.int64)
    return Genome("ancestor", ("",) * len(lengths), lengths, lengths < 0, codes, lower_case, none)


def excerpt(text: Genome, bases: Array, opens: Array) -> tuple[Genome, Mapping]:
    """A set of columns as a text of its own, and the map from that to the columns.

    A record begins at each interval that `opens` one.
    """
    sizes = bases[:, 1] - bases[:, 0]
    starts = offsets_of(sizes)[:-1] + np.cumsum(opens) + PADDING - 1
    lengths = np.add.reduceat(sizes, np.flatnonzero(opens))
    codes = np.full(record_starts(lengths)[-1] - 1 + PADDING, SEPARATOR, np.uint8)
    places = Mapping(starts, bases[:, 0].copy(), sizes)
    gather(text.codes, places.targets, sizes, codes, starts)
    lower_case = identity(text.lower_case).then(places.inverted()).target_spans
    return _text(lengths, codes, union(lower_case)), places


def ancestor(profile: Profile) -> tuple[Genome, Mapping]:
    """The excerpt without what a minority has gained, which would break matches and chains."""
    bases = without(all_bases(profile.text), true_runs(profile.presence < _LIKELY))
    return excerpt(
        profile.text, bases, np.diff(profile.text.locate(bases[:, 0])[0], prepend=-1) > 0
    )


class _Columns(NamedTuple):
    bases: Array
    presence: Array


@inline
def _turned(word: int) -> int:
    """The likelihoods on the other strand."""
    return (word & 255) << 24 | (word >> 8 & 255) << 16 | (word >> 16 & 255) << 8 | word >> 24


@inline
def _up(changes: Array, base: int, word: int) -> float:
    """The likelihood of a child's column, if the parent has this base."""
    total = 0.0 if word else 1.0
    for own in range(4):
        total += changes[base, own] * (word >> 8 * own & 255)
    return total


@helper
def _pruned(first: Array, ours: int, second: Array, theirs: int) -> tuple[int, int]:
    """The parent's likelihoods, and its likeliest base."""
    a = _up(first, 0, ours) * _up(second, 0, theirs)
    c = _up(first, 1, ours) * _up(second, 1, theirs)
    g = _up(first, 2, ours) * _up(second, 2, theirs)
    t = _up(first, 3, ours) * _up(second, 3, theirs)
    best = max(a, c, g, t)
    word = 0
    for value in (t, g, c, a):
        word = word << 8 | int(CERTAIN * value / best + 0.5)
    return word, 0 if a == best else 1 if c == best else 2 if g == best else 3


@kernel
def _place(child: _Columns, runs: tuple[Array, ...], out: _Columns) -> None:
    """Copy a child's columns to their places in the parent."""
    sources, targets, lengths = runs
    for run in range(len(lengths)):
        for k in range(lengths[run]):
            source, at = np.uint64(sources[run] + k), np.uint64(abs(targets[run] + k))
            word = wide(child.bases[source])
            out.bases[at] = word if targets[run] > 0 else _turned(word)
            out.presence[at] = child.presence[source]


@kernel
def _prune(first: _Columns, second: _Columns, changes: Array, joint: Array, codes: Array) -> None:
    """Turn the first child's placed columns into the parent's, and set its likeliest bases.

    changes[child] has the chance of each base there, for each in the parent. `joint` is the
    parent's presence, by the two children's.
    """
    for at in range(len(codes)):
        ours, theirs = wide(first.bases[at]), wide(second.bases[at])
        base = trailing_zeros(ours) >> 3
        if ours == theirs == 0:
            codes[at] = UNKNOWN
        elif ours == theirs == CERTAIN << 8 * base:
            codes[at] = base
        else:
            first.bases[at], codes[at] = _pruned(changes[0], ours, changes[1], theirs)
        first.presence[at] = joint[first.presence[at], second.presence[at]]


def _joint_presence() -> Array:
    """(256, 256), with the bytes of two children's chances as indices."""
    child = _CHANGE + (1 - 2 * _CHANGE) * np.arange(CERTAIN + 1) / CERTAIN
    present, absent = np.outer(child, child), np.outer(1 - child, 1 - child)
    return np.clip(np.rint(CERTAIN * present / (present + absent)), 1, CERTAIN).astype(np.uint8)


_JOINT = _joint_presence()


def _unread(text: Genome, places: Mapping, size: int) -> Array:
    """The columns beyond a side's record ends, or beside its unknown bases: it may have them."""
    row = places.inverted()
    edges = row.targets[:, None] + np.array([-1, 0])
    opens, closes = (
        text.codes[np.abs(at)].max(axis=1) >= UNKNOWN
        for at in (edges, edges + row.lengths[:, None])
    )
    gaps = np.concatenate([[0], row.source_spans.ravel(), [size]]).reshape(-1, 2)
    return concatenated_ranges(*gaps[np.append(opens, False) | np.append(False, closes)].T)


def parent_of(sides: tuple[Profile, Profile], layout: Layout, changes: Array) -> Profile:
    """The profile of two sides together. `changes` (4, 4) leads from the one to the other."""
    distance = max(1 - float(changes.trace()) / 4, 1e-6)
    share = np.clip(0.5 + (sides[1].height - sides[0].height) / distance / 2, 0.25, 0.75)
    branches = np.eye(4) + np.multiply.outer((share, 1 - share), changes - np.eye(4))
    starts = record_starts(layout.lengths)
    codes = np.empty(starts[-1] - 1 + PADDING, np.uint8)
    out, other = (_Columns(np.zeros(len(codes), np.uint32), np.zeros_like(codes)) for _ in sides)
    for side, places, placed in zip(sides, layout.places, (out, other), strict=True):
        _place(_Columns(side.bases, side.presence), places.arrays, placed)
        placed.presence[_unread(side.text, places, len(codes))] = CERTAIN // 2
    _prune(out, other, branches, _JOINT, codes)
    codes[:PADDING] = codes[-PADDING:] = codes[starts - 1] = SEPARATOR
    text = _text(layout.lengths, codes, np.empty((0, 2), np.int64))
    upper = [
        identity(without(all_bases(side.text), side.text.lower_case)).then(places).target_spans
        for side, places in zip(sides, layout.places, strict=True)
    ]
    text = replace(text, lower_case=without(all_bases(text), union(np.concatenate(upper))))
    return Profile(
        text, out.bases, out.presence, (sides[0].height + sides[1].height + distance) / 2
    )
