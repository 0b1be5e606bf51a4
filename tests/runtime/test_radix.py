import numpy as np
import pytest

from chainer_core.runtime import radix
from chainer_core.runtime.radix import order_by


@pytest.mark.parametrize("by_numpy", [False, True])
@pytest.mark.parametrize("seed", range(30))
def test_rows_come_in_the_stable_order_of_their_keys(seed, by_numpy, monkeypatch):
    monkeypatch.setattr(radix, "_numpy_is_faster", lambda: by_numpy)
    rng = np.random.default_rng(seed)
    rows = rng.choice([0, 1, 50, 3000])
    tops = rng.choice([1, 2, 100, 1 << 33, (1 << 63) - 1], rng.integers(1, 4))
    keys = [*(rng.integers(0, top, rows) for top in tops), rng.random(rows) < 0.5]
    assert np.array_equal(order_by(*keys), np.lexsort(keys[::-1]))
