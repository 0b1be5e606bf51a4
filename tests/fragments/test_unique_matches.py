import numpy as np
import pytest

from chainer_core.fragments.unique import unique_matches
from chainer_core.genome.alphabet import ENCODE
from tests.support import mutated, random_bases


def occurrences(word, texts):
    return sum(text.startswith(word, at) for text in texts for at in range(len(text)))


def shared(first, second):
    return next(
        (k for k, (a, b) in enumerate(zip(first, second, strict=False)) if a != b or a == "N"),
        min(len(first), len(second)),
    )


def oracle(ours, theirs):
    """Each maximal unique match, and its lead over every other copy of a part that is unique."""
    texts = ours, theirs
    for r in range(len(ours)):
        for q in range(len(theirs)):
            word = ours[r : r + shared(ours[r:], theirs[q:])]
            goes_left = r and q and ours[r - 1] == theirs[q - 1] != "N"
            if word and not goes_left and occurrences(word, texts) == 2:
                rival = max(
                    shared(word[k:], text[at:])
                    for k in range(len(word))
                    if occurrences(word[k:], texts) == 2
                    for text, own in zip(texts, (r + k, q + k), strict=True)
                    for at in range(len(text) + 1)
                    if at != own
                )
                yield r, q, len(word), len(word) - rival


@pytest.mark.parametrize("seed", range(15))
def test_matches_are_unique_within_their_own_box_and_weigh_their_lead(seed):
    rng = np.random.default_rng(seed)
    unit, least = random_bases(rng, rng.integers(3, 15)), int(rng.integers(1, 4))
    ours = [mutated(rng, unit * 5, 0.08) + "N" * (seed % 2) + unit for _ in range(1 + seed % 3)]
    boxes = [(text, mutated(rng, text.replace("N", "A"), 0.05, 0.02)) for text in ours]
    codes = [np.frombuffer(t.encode().translate(ENCODE), np.uint8) for box in boxes for t in box]
    found = unique_matches(codes, least)
    columns = found.records[:, 0], found.starts, (found.ends - found.starts)[:, 0], found.weights
    assert sorted(map(tuple, np.column_stack(columns).tolist())) == [
        (i, *match) for i, box in enumerate(boxes) for match in oracle(*box) if match[3] >= least
    ]
