"""The completion of orders and the choice of joins, against plain lists."""

import itertools
from collections import Counter

import numpy as np
import pytest

from chainer_core.draft.orders import MeasuredOrder
from chainer_core.draft.votes import completed, heaviest_joins
from chainer_core.fragments.adjacency import FREE

COUNT = 12


def random_order(rng):
    contigs = rng.permutation(COUNT)[: rng.integers(COUNT + 1)]
    size, none = len(contigs), 0 * contigs
    lefts, rows = 2 * contigs + rng.integers(0, 2, size), np.sort(rng.integers(0, 3, size))
    return MeasuredOrder(lefts, rows, none > 0, rng.permutation(size), none, none)


def rows_in(order):
    return [order.lefts[order.rows == row].tolist() for row in dict.fromkeys(order.rows.tolist())]


def slowly_completed(order, other):
    rows, known = rows_in(order), set(order.contigs.tolist())
    gap_after = dict(zip(other.lefts.tolist(), other.distances.tolist(), strict=True))
    own = list(rows)
    for row in rows_in(other):
        anchors = [at for at, end in enumerate(row) if end >> 1 in known]
        rows += [row] * (not anchors)
        cuts = [
            1 + max(range(one, following), key=lambda at: gap_after[row[at]])
            for one, following in itertools.pairwise(anchors)
        ]
        for anchor, first, last in zip(anchors, [0, *cuts], [*cuts, len(row)], strict=False):
            run, end = row[first:last], row[anchor]
            for each in own:
                if end in each:
                    each[each.index(end) : each.index(end) + 1] = run
                elif end ^ 1 in each:
                    at = each.index(end ^ 1)
                    each[at : at + 1] = [left ^ 1 for left in run[::-1]]
    return rows


def test_a_missing_contig_follows_its_nearer_neighbour():
    rng = np.random.default_rng(0)
    for _ in range(500):
        order, other = random_order(rng), random_order(rng)
        assert rows_in(completed(order, other, COUNT)) == slowly_completed(order, other)


@pytest.mark.parametrize("seed", range(20))
def test_a_join_is_refused_only_for_a_heavier_one(seed):
    rng = np.random.default_rng(seed)
    votes, weights, totals = rng.integers(0, 10, (30, 2)), rng.random(30), Counter()
    for vote, weight in zip(votes.tolist(), weights, strict=True):
        totals[frozenset(vote)] += weight
    wanted, taken = np.full(10, FREE), set()
    for join, _ in totals.most_common():
        if taken.isdisjoint(join):
            taken |= join
            wanted[list(join)] = list(join)[::-1] if len(join) == 2 else FREE
    assert heaviest_joins(votes, weights, 5).tolist() == wanted.tolist()
