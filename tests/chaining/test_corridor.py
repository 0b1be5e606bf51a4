import numpy as np
import pytest

from chainer_core.chaining import corridor, kd_tree, search
from chainer_core.chaining.chain import chain
from chainer_core.fragments.fragments import Fragments
from chainer_core.settings.chain import ChainSettings
from tests.chaining.oracle import COSTS, Recurrence, members_of, random_fragments
from tests.chaining.test_chain import chained_by, same


@pytest.fixture
def shares(monkeypatch):
    """Send even tiny clusters through the corridor, and note the share that each keeps."""
    kept, whole = [], corridor.corridor

    def noted(problem, exits, threads):
        rows = whole(problem, exits, threads)
        kept.append(len(rows) / len(exits))
        return rows

    monkeypatch.setattr(search, "scan", lambda _, borders, __: np.zeros(len(borders) - 1, bool))
    monkeypatch.setattr(corridor, "_FEW", 2)
    monkeypatch.setattr(corridor, "corridor", noted)
    return kept


def related(rng, size, genomes):
    """A tenth of the fragments lie near the diagonal, and the others stray in some genomes."""
    starts = rng.integers(0, 4 * size, (size, 1)) + rng.integers(0, 3, (size, genomes))
    strays = (rng.random((size, genomes)) < 0.7) & (rng.random((size, 1)) < 0.9)
    starts = np.where(strays, rng.integers(0, 4 * size, starts.shape), starts)
    sides = rng.integers(2, 9, (size, 1)) + rng.integers(-1, 2, starts.shape)
    weights = 4.0 * sides[:, 0] - rng.integers(0, 12, size)
    return Fragments(np.zeros(starts.shape, np.int32), starts, starts + sides, starts < 0, weights)


@pytest.mark.parametrize("genomes", [3, 4, 6])
@pytest.mark.parametrize("cost", COSTS)
def test_the_corridor_keeps_the_chain_and_its_ties(cost, genomes, shares):
    rng = np.random.default_rng([genomes, list(COSTS).index(cost)])
    for free_ends in (False, False, True):
        settings = ChainSettings(**COSTS[cost], mode="global", free_ends=free_ends)
        for fragments in (
            related(rng, 500, genomes),
            random_fragments(rng, 60, genomes, whole=True),
        ):
            assert same(chain(fragments, settings), chained_by(kd_tree, fragments, settings))
        fragments = related(rng, 40, genomes)
        lengths = [fragments.ends.max() + rng.integers(0, 9, 1) for _ in range(genomes)]
        oracle = Recurrence(fragments, settings, lengths)
        (found,) = members_of(chain(fragments, settings, lengths=lengths))
        assert list(map(oracle.key, found)) == list(map(oracle.key, oracle.chains()[0]))


@pytest.mark.parametrize("cost", ["none", "l1", "sop", "linf"])
def test_most_stray_fragments_never_reach_the_tree(cost, shares):
    fragments = related(np.random.default_rng(3), 5000, 5)
    chain(fragments, ChainSettings(gap_cost=cost, mode="global"))
    assert len(shares) == 1 and shares[0] < 0.4
