import numpy as np
import pytest

from chainer_core.aligner.align import LONG_INDEL, align_between, extend
from chainer_core.aligner.matrix import ANCHOR, MAX_X_DROP, Box, workspace
from chainer_core.estimation.scores import Scores
from chainer_core.genome.alphabet import PADDING
from chainer_core.genome.extension import NO_LIMIT
from chainer_core.runtime.jit import kernel
from tests.alignment.oracle import cigar_of, gotoh, replay
from tests.support import genome_of, mutated, random_bases

SCORES = Scores(10, 13, 7, 16, 53, 4)


@kernel
def _align(work, box, whole, steps):
    if whole:
        score, count = align_between(work, box, steps, 0)
        return score, box.n, box.m, count
    return extend(work, box, NO_LIMIT, steps, 0)


def aligned(work, reference, query, *, whole, direction=1):
    """The score and CIGAR, checked against the letters. Equal flanks tempt it out of its box."""
    texts = (genome_of(f"ACGT{text[::direction]}ACGT").codes for text in (reference, query))
    n, m = len(reference), len(query)
    r, q = (PADDING + 4 + (size if direction < 0 else 0) for size in (n, m))
    steps = np.empty(n + m, np.int64)
    score, i, j, count = _align(work, Box(*texts, r, q, n, m, direction), whole, steps)
    cigar = cigar_of(steps[:count])
    assert replay(work.scores, reference, query, cigar) == (score, i, j)
    return score, cigar


def random_pairs(seed, count):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        reference = random_bases(rng, rng.integers(110), rng.choice(["ACGT", "AT", "AACCGGTTN"]))
        query = mutated(rng, reference, rng.choice([0.05, 0.3, 0.7]), rng.choice([0, 0.1]))
        yield reference, query[: rng.integers(60, 200)], int(rng.choice([1, -1]))


@pytest.mark.parametrize("scores", [SCORES, Scores(1, 1, 2, 2, 2, 1)])
def test_a_global_alignment_is_optimal(scores):
    work = workspace(scores, 200)
    for reference, query, direction in [("", "", 1), ("A", "", 1), *random_pairs(1, 60)]:
        score, _ = aligned(work, reference, query, whole=True, direction=direction)
        if abs(len(reference) - len(query)) <= LONG_INDEL:
            assert score == gotoh(scores, reference, query)[-1, -1]


def test_an_extension_that_meets_no_anchor_finds_the_best_cell():
    work, compared = workspace(SCORES, MAX_X_DROP), 0
    for reference, query, direction in random_pairs(2, 100):
        score, cigar = aligned(work, reference, query, whole=False, direction=direction)
        if all(length < ANCHOR for length, _ in cigar):
            assert score == gotoh(SCORES, reference, query).max()
            compared += 1
    assert compared > 30


@pytest.mark.parametrize("x_drop", [1, 60, 300, 1000])
@pytest.mark.parametrize("direction", [1, -1])
def test_an_extension_ends_with_the_homology(x_drop, direction):
    rng = np.random.default_rng(3)
    shared = random_bases(rng, 20_000)
    reference, query = (
        text + random_bases(rng, 3000) for text in (shared, mutated(rng, shared, 0.2, 0.02))
    )
    _, cigar = aligned(
        workspace(SCORES, x_drop), reference, query, whole=False, direction=direction
    )
    taken = sum(length for length, operation in cigar if operation != "I")
    assert abs(taken - len(shared)) < 60 if x_drop >= 300 else taken < len(shared)


def test_an_extension_without_anchors_outlasts_its_memory():
    reference = random_bases(np.random.default_rng(4), 9000)
    query = "".join("N" if at % 10 == 0 else base for at, base in enumerate(reference))
    _, cigar = aligned(workspace(SCORES, MAX_X_DROP), reference, query, whole=False)
    assert cigar == [(1, "X"), (9, "=")] * 900


@pytest.mark.parametrize("length", [60, 700, 50_000])
@pytest.mark.parametrize("operation", "ID")
def test_a_long_indel_stays_one_gap(length, operation):
    rng = np.random.default_rng(length)
    left, extra, right = (random_bases(rng, size) for size in (150, length, 150))
    pair = left + extra + right, mutated(rng, left + right, 0.15)
    _, cigar = aligned(workspace(SCORES, 300), *pair[:: 1 if operation == "D" else -1], whole=True)
    assert [step for step in cigar if step[1] in "ID"] == [(length, operation)]


def test_a_large_unrelated_middle_is_left_unaligned():
    rng = np.random.default_rng(5)
    left, right = random_bases(rng, 3000), random_bases(rng, 3000)
    pair = (left + random_bases(rng, 4000) + right for _ in range(2))
    _, cigar = aligned(workspace(SCORES, 300), *pair, whole=True)
    assert [operation for length, operation in cigar if length > 2900] == list("=DI=")


def test_scores_that_could_overflow_are_refused():
    with pytest.raises(ValueError, match="must lie between"):
        workspace(SCORES._replace(match_cg=100), 100)
