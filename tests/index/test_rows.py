import numpy as np
import pytest

from chainer_core.index.rows import collect_rows


@pytest.mark.parametrize("guess", [0, 4, 5, 9])
def test_all_rows_are_collected_whatever_the_guess(guess):
    expected = np.arange(10).reshape(5, 2)

    def fill(rows):
        rows[:5] = expected[: len(rows)]
        return 5

    assert np.array_equal(collect_rows(fill, 2, guess), expected)
