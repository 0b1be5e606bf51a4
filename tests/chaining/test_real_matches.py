"""Scores that other programs, or the quadratic recurrence, give for real matches."""

from functools import cache

import pytest

from chainer_core.chaining.chain import chain
from chainer_core.fragments.find import all_matches
from chainer_core.settings.chain import ChainSettings
from chainer_core.settings.matches import MatchSettings
from chainer_core.stages.reference import read_genomes
from tests.support import EXAMPLES, data_file

GLOBAL = {"mode": "global", "gap_cost": "none", "weight_factor": 1}


@cache
def forward_matches(paths, length):
    genomes = read_genomes(paths, 1)
    return all_matches(genomes, None, length, MatchSettings(strand="forward")).fragments(genomes)


@pytest.mark.parametrize(
    ("length", "options", "score"),
    [
        (12, GLOBAL, 532_604),  # gt chain2dim
        (12, {}, 1_135_758),  # clasp, and gt chain2dim less 2 for each link
        (12, {"max_gap": 50}, 87_228),  # The original CHAINER
        (16, {}, 1_037_405),  # This and the rest: the quadratic recurrence
        (16, {"gap_cost": "sop", "lambda_": 1, "epsilon": 0}, 1_800_108),
        (16, {"gap_cost": "sop", "lambda_": 2, "epsilon": 1}, 1_107_831),
        (16, {"overlap": True}, 1_051_223),
    ],
)
def test_pylori(length, options, score):
    fragments = forward_matches((EXAMPLES / "G27.fa.gz", EXAMPLES / "ELS37.fa.gz"), length)
    assert len(fragments) == {12: 921_357, 16: 23_591}[length]
    settings = ChainSettings(**{"weight_factor": 4, "min_score": 1000, **options})
    assert chain(fragments, settings).weights[0] == score


@pytest.mark.parametrize(("overlap", "score"), [(False, 2_614_644), (True, 2_721_430)])
def test_aureus(overlap, score):
    """The strict score is gt chain2dim's, and the other the quadratic recurrence's."""
    paths = data_file("saureus/COL.fa.gz"), data_file("saureus/USA300.fa.gz")
    chains = chain(forward_matches(paths, 20), ChainSettings(**GLOBAL, overlap=overlap))
    assert chains.weights.tolist() == [score]
