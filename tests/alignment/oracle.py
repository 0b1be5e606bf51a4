"""Gotoh's recurrence, cell by cell, and a replay of CIGAR steps on letters."""

import numpy as np

from chainer_core.aligner.steps import OP_BITS, OP_LETTERS, OP_MASK


def column_score(scores, a, b):
    if a == b != "N":
        return scores.match_cg if a in "CG" else scores.match_at
    return -scores.transition if {a, b} in ({"A", "G"}, {"C", "T"}) else -scores.transversion


def gotoh(scores, reference, query):
    """The best score of each prefix of the reference against each of the query."""
    best = [[-np.inf] * (len(query) + 1) for _ in range(len(reference) + 1)]
    deleted = [-np.inf] * (len(query) + 1)
    for i, row in enumerate(best):
        inserted = -np.inf
        for j in range(len(row)):
            paired = 0 if i == j == 0 else -np.inf
            if i:
                deleted[j] = max(deleted[j], best[i - 1][j] - scores.gap_open) - scores.gap_extend
            if j:
                inserted = max(inserted, row[j - 1] - scores.gap_open) - scores.gap_extend
            if i and j:
                paired = best[i - 1][j - 1] + column_score(scores, reference[i - 1], query[j - 1])
            row[j] = max(paired, inserted, deleted[j])
    return np.array(best)


def cigar_of(steps):
    return [(int(step) >> OP_BITS, OP_LETTERS[step & OP_MASK]) for step in steps]


def replay(scores, reference, query, cigar):
    """Check a CIGAR against the letters, and return its score and the bases that it takes."""
    score = i = j = 0
    for number, (length, operation) in enumerate(cigar):
        assert length > 0 and (number == 0 or cigar[number - 1][1] != operation)
        if operation in "ID":
            score -= scores.gap_open + length * scores.gap_extend
        elif operation == "=":
            run = reference[i : i + length]
            assert run == query[j : j + length] and len(run) == length and "N" not in run
            score += sum(run.count(base) * column_score(scores, base, base) for base in "ACGT")
        else:
            gains = [column_score(scores, reference[i + k], query[j + k]) for k in range(length)]
            assert max(gains) < 0
            score += sum(gains)
        i, j = i + length * (operation != "I"), j + length * (operation != "D")
    return score, i, j
