"""Alignment scores: the log-odds of homology against chance."""

import math
from typing import Any, NamedTuple

UNITS_PER_NAT = 10
DEEPEST_DROP = 100 * UNITS_PER_NAT  # The X-drop for distant homology.
MAX_COLUMN_SCORE = 25  # The aligner counts in 16 bits.
_GAPPED_DECAY = 0.85  # Of chance alignments' scores for each nat; without gaps it is 1.
_GAPPED_SCALE = 0.05  # Karlin and Altschul's K.
_INDELS_PER_SUBSTITUTION = 0.2  # Where they are dense, which is where scores matter.
_INDEL_CONTINUES = 0.75  # The chance that an indel has one more base.
_RAREST_PAIR = 0.1  # The least share that C and G, or A and T, are taken to have.


class Scores(NamedTuple):
    """What a column gains or costs. All are positive; a gap of n costs gap_open + n gap_extend."""

    match_at: int
    match_cg: int
    transition: int
    transversion: int  # Also any column with an N.
    gap_open: int
    gap_extend: int


def log_odds_scores(divergence: float, transitions: float = 1 / 3, cg_share: float = 0.5) -> Scores:
    """The scores that best tell homology of this divergence from unrelated sequence.

    A base that changes becomes another in proportion to that one's frequency, so agreeing on a
    common base is weaker evidence than agreeing on a rare one.
    """
    cg = min(max(cg_share, _RAREST_PAIR), 1 - _RAREST_PAIR) / 2
    at = 0.5 - cg
    # Of two random bases, 4 at cg are a transition and half a transversion. Skewed genomes
    # differ less even when unrelated, so the divergence is scaled to what they can reach.
    divergence *= (4 * at * cg + 0.5) / 0.75
    transition = min(divergence * transitions / (4 * at * cg), 0.8)
    transversion = divergence * (1 - transitions) / 0.5
    opening = divergence * _INDELS_PER_SUBSTITUTION / 2 * (1 / _INDEL_CONTINUES - 1)
    odds = (
        (1 - transition * cg - transversion / 2) / at,
        (1 - transition * at - transversion / 2) / cg,
        1 / transition,
        1 / transversion,
        1 / opening,
        1 / _INDEL_CONTINUES,
    )
    units = [max(1, round(UNITS_PER_NAT * math.log(each))) for each in odds]
    return Scores._make([min(each, MAX_COLUMN_SCORE) for each in units[:4]] + units[4:])


def worth(scores: Scores, matches: Any, mismatches: Any, gaps: Any) -> Any:
    """The score of so many columns and gaps of one base, in matching bases; or arrays of them."""
    losses = mismatches * (scores.transition + scores.transversion) / 2
    losses += gaps * (scores.gap_open + scores.gap_extend)
    return matches - 2 * losses / (scores.match_at + scores.match_cg)


def significant_score(log_area: Any, evalue: float) -> Any:
    """The score that chance reaches so often among exp(log_area) pairs of bases, or an array."""
    return UNITS_PER_NAT * (log_area + math.log(_GAPPED_SCALE / evalue)) / _GAPPED_DECAY
