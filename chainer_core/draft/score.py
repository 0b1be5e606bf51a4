"""The score by which contigs are placed, in bases that align with certainty.

    score of a chain of places = their worth - ENTRY for each - the cost of each link

A link is free where two contigs' ends meet on the reference. Its cost rises with the bases that
either genome has between the two places, up to BREAKPOINT.
"""

import numpy as np

from chainer_core.alignment.quality import MIN_QUALITY
from chainer_core.runtime.arrays import Array

ENTRY = 150  # A conserved motif is about this long, and says nothing of a contig's place.
BREAKPOINT = 750
GENE = 1000  # A little more than a place can cost, so that a gene's worth always pays.
REACH = 5000  # Contigs end at repeats, of which an rRNA operon or a transposon is about this long.
OVERLAP = 128  # Neighbours from a de Bruijn graph share up to its k, which is at most 127.

# Within a contig, the cost of a base that a chain skips: any, and one that another contig has.
GAP = 1 / 200
SKIP = 1 / 4
LONGEST_TRANSPOSON = 10_000
LONGEST_ISLAND = 100_000  # Prophages and genomic islands are seldom longer.

_PARALOGUE = 0.05  # With so much more divergence than usual, a paralogue is as likely as not.
_REPEAT = 0.01  # Of a repeat's base: it lengthens a chain, but does not choose one.


def base_worth(quality: Array, excess: Array) -> Array:
    """From a mapping quality, and the divergence beyond the draft's usual one."""
    return np.clip(quality / MIN_QUALITY, _REPEAT, 1) / (1 + (excess.clip(0) / _PARALOGUE) ** 2)


def share_of_costs(lengths: Array, worths: Array) -> Array:
    """A contig that is shorter than a gene pays less, the more of it that its place is worth.

    So one that aligns whole and with certainty is placed however short it is.
    """
    return np.minimum((2 * lengths - worths) / GENE, 1)
