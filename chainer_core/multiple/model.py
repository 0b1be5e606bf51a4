"""The pair model of two sides, counted from their homology map."""

from typing import NamedTuple

import numpy as np

from chainer_core.multiple.mapping import Mapping
from chainer_core.multiple.posterior import Model
from chainer_core.multiple.profile import Profile
from chainer_core.runtime.arrays import Array, offsets_of

_SAMPLE = 20_000  # Pairs of columns.
_ROUNDS = 8  # Of expectation maximisation.
_MEAN_GAPS = (1.7, 10.0, 200.0)  # The lengths of the three kinds of gap to begin with,
_SHARES = (0.7, 0.25, 0.05)  # and how common they are.
_PRIOR = 20  # That beginning counts as so many gaps.
# The model is used where sequences differ, so it never takes them for closer than this.
_LEAST_DIVERGENCE = 0.1
_LEAST_GAPS = 0.005  # For each pair.


class Evolution(NamedTuple):
    """How the two sides' ancestors differ."""

    joint: Array  # (4, 4): the share of the pairs that have each two bases
    gaps: Model

    @property
    def frequencies(self) -> Array:
        return self.joint.sum(axis=1)

    @property
    def divergence(self) -> float:
        return 1 - float(self.joint.trace())

    @property
    def changes(self) -> Array:
        """(4, 4): the chance of each base of one side, for each of the other."""
        return self.joint / self.frequencies[:, None]

    @property
    def odds(self) -> Array:
        """`joint`, with so many chance pairs mixed in that it has the least divergence."""
        chance = np.outer(self.frequencies, self.frequencies)
        lacking = max(_LEAST_DIVERGENCE - self.divergence, 0)
        share = min(lacking / max(1 - chance.trace() - self.divergence, 1e-9), 1)
        return (1 - share) * self.joint + share * chance


def _substitutions(sides: tuple[Profile, Profile], pairs: Mapping) -> Array:
    borders = offsets_of(pairs.lengths)
    numbers = np.arange(0, borders[-1], borders[-1] // _SAMPLE + 1)
    runs = np.searchsorted(borders, numbers, "right") - 1
    ours, theirs = (
        side.likelihoods(starts[runs] + numbers - borders[runs])
        for side, starts in zip(sides, (pairs.sources, pairs.targets), strict=True)
    )
    both = (ours[:, :, None] * theirs[:, None, :]).reshape(-1, 16)
    joint = prior = np.eye(4) / 5 + 1 / 80
    for _ in range(_ROUNDS):
        totals = np.einsum("nc,c->n", both, joint.ravel())
        counts = joint * np.einsum("nc,n->c", both, 1 / totals).reshape(4, 4) + 4 * prior
        counts = counts + counts.T
        joint = (counts + counts[::-1, ::-1]) / (2 * counts.sum())  # Neither strand is special.
    return joint


def _gap_model(lengths: Array, pairs: int) -> Model:
    """A mixture of geometric lengths, and the rate at which gaps open."""
    lengths, counts = np.unique(lengths, return_counts=True)
    shares, means = np.array(_SHARES), np.array(_MEAN_GAPS)
    prior = _PRIOR * shares, _PRIOR * shares * means
    for _ in range(_ROUNDS):
        logs = np.log(shares / means) + np.log1p(-1 / means) * (lengths[:, None] - 1)
        weights = np.exp(logs - logs.max(axis=1, keepdims=True))
        weights *= (counts / weights.sum(axis=1))[:, None]
        gaps = weights.sum(axis=0) + prior[0]
        shares, means = gaps / gaps.sum(), ((weights.T * lengths).sum(axis=1) + prior[1]) / gaps
    rate = max(counts.sum() / (counts.sum() + pairs + _PRIOR), _LEAST_GAPS)
    opens, extends = rate / 2 * shares / means, 1 - 1 / means
    return Model(float(1 - rate), tuple(opens.tolist()), tuple(extends.tolist()))


def evolution_of(sides: tuple[Profile, Profile], pairs: Mapping, gaps: Array) -> Evolution:
    """From the map's pairs of columns, and the lengths of its gaps."""
    return Evolution(_substitutions(sides, pairs), _gap_model(gaps, int(pairs.lengths.sum())))
