"""The codon aligner against a plain recursion over the same scores."""

from functools import cache

import numpy as np
import pytest

from chainer_core.annotation import codon_alignment as ca
from chainer_core.annotation.genetic_code import code_of, codons_of
from chainer_core.runtime.arrays import offsets_of
from tests.simulated_annotation import coding_sequence
from tests.simulated_genes import intron
from tests.support import mutated, random_bases

PAD, NONE = 15, -(10**9)
CODE = code_of(1)._replace(starts=frozenset([25 * 0 + 5 * 3 + 2]))
SCORES = ca.codon_scores(CODE)


def encoded(text):
    return np.array(["ACGT".index(letter) for letter in text], np.uint8)


def best_global_score(source, target, kinds, borders):
    """All tokens are aligned, to any stretch of target[PAD:-PAD]."""
    ours, theirs = codons_of(source.tobytes(), 1), codons_of(target.tobytes(), 1)

    def site(at, column, is_donor):
        window = slice(0, 10) if is_donor else slice(-10, 0)
        a, b = (t[p + window.start : p + window.stop] for t, p in ((source, at), (target, column)))
        two = slice(0, 2) if is_donor else slice(8, 10)
        usual = ([2, 3], [2, 1]) if is_donor else ([0, 2],)
        is_odd = b[two].tolist() not in (*usual, a[two].tolist())
        return ca.SITE_MATCH * (2 * int((a == b).sum()) - 10) - ca.ODD_SITE * is_odd

    @cache
    def deleted(row, column):
        if row == 0:
            return NONE
        costs = {
            ca.CODON: (ca.GAP_OPEN + ca.GAP_EXTEND, ca.GAP_EXTEND),
            ca.INTRON: (ca.LOST_INTRON, 0),
        }
        opening, going_on = costs.get(kinds[row - 1], (ca.FRAMESHIFT, ca.GAP_OPEN))
        return max(best(row - 1, column) - opening, deleted(row - 1, column) - going_on)

    @cache
    def inserted(row, column):
        if column - 3 < PAD:
            return NONE
        cost = ca.INNER_STOP if CODE.residues[theirs[column - 3]] == ord("*") else ca.GAP_EXTEND
        return max(best(row, column - 3) - ca.GAP_OPEN, inserted(row, column - 3)) - cost

    @cache
    def best(row, column):
        if column < PAD or row == 0:
            return NONE if column < PAD else 0
        at, kind = borders[row - 1], kinds[row - 1]
        ways = [deleted(row, column), inserted(row, column)]
        ways += [best(row, column - n) - ca.FRAMESHIFT for n in (1, 2)]
        if kind == ca.CODON:
            codon = theirs[column - 3]
            ends = SCORES[-2, codon] * (row == 1) + SCORES[-1, codon] * (row == len(kinds))
            ways += [best(row - 1, column - 3) + int(SCORES[ours[at], codon] + ends)]
            ways += [best(row - 1, column - n) - ca.FRAMESHIFT for n in (1, 2)]
        elif kind == ca.BASE:
            is_same = source[at] == target[column - 1]
            ways += [best(row - 1, column - 1) + (ca.SAME_BASE if is_same else ca.OTHER_BASE)]
        else:
            rest = site(borders[row], column, False) - ca.INTRON_COST
            donors = range(PAD, column - ca.SHORTEST_INTRON + 1)
            ways += [best(row - 1, donor) + site(at, donor, True) + rest for donor in donors]
        return max(ways)

    return max(best(len(kinds), column) for column in range(PAD, len(target) - PAD + 1))


@pytest.mark.parametrize("seed", range(25))
def test_the_path_is_optimal_and_its_gains_add_up(seed):
    rng = np.random.default_rng(seed)
    bases, cut = coding_sequence(rng, 18), int(rng.integers(4, 50))
    gene = bases[:cut] + intron(rng, 30) + bases[cut:]
    source, target = (
        encoded(random_bases(rng, PAD) + text + random_bases(rng, PAD))
        for text in (gene, mutated(rng, gene if seed % 5 else bases, 0.1, 0.03))
    )
    kinds, _, borders = ca.tokens_of([(PAD, PAD + cut), (PAD + cut + 30, PAD + len(gene))], 0)
    rows = len(kinds) + 1
    band = np.full(rows, PAD), offsets_of(np.full(rows, len(target) - 2 * PAD + 1))
    codons = codons_of(target.tobytes(), 1)
    problem = ca.Problem(
        source, target, codons, kinds, borders, *band, 0, rows - 1, SCORES, True, True
    )
    targets, taken, gains = ca.solve(problem)
    assert gains.sum() == best_global_score(source, target, kinds, borders)
    assert np.all(targets[:-1] + taken[:-1] <= targets[1:])
