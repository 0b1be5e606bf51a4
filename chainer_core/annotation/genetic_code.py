"""NCBI's genetic codes. A *codon* is a number: its three codes as digits in base 5."""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from Bio.Data.CodonTable import unambiguous_dna_by_id
from Bio.Data.IUPACData import ambiguous_dna_values

from chainer_core.genome.alphabet import LETTERS
from chainer_core.runtime.arrays import Array

TRIPLETS = ["".join(letters) for letters in product(LETTERS.decode(), repeat=3)]
TABLES = tuple(sorted(unambiguous_dna_by_id))
STANDARD = 1
ATG, GTG, TTG = map(TRIPLETS.index, ("ATG", "GTG", "TTG"))
STOP = ord("*")


class Code(NamedTuple):
    table: int
    residues: bytes  # Each codon's letter, for `bytes.translate`.
    starts: frozenset[int]

    def translate(self, bases: bytes) -> bytes:
        """The letters of the whole codons, with `*` for a stop and `X` where a base is unknown."""
        return codons_of(bases).tobytes().translate(self.residues)


def codons_of(bases: bytes, step: int = 3) -> Array:
    """uint8: the codon that begins at every `step`-th base."""
    codes = np.frombuffer(bases, np.uint8)
    return codes[:-2:step] * 25 + codes[1:-1:step] * 5 + codes[2::step]


def first_codon(bases: bytes) -> int:
    return 25 * bases[0] + 5 * bases[1] + bases[2] if len(bases) >= 3 else len(TRIPLETS) - 1


@cache
def residue_of(table: int, triplet: str) -> str:
    """What a codon in IUPAC letters means, or `X` if it may mean several things."""
    known = unambiguous_dna_by_id[table].forward_table
    choices = product(*(ambiguous_dna_values[letter] for letter in triplet))
    possible = {known.get("".join(each), "*") for each in choices}
    return possible.pop() if len(possible) == 1 else "X"


@cache
def code_of(table: int) -> Code:
    """The table, with all the start codons that it allows."""
    letters = "".join(residue_of(table, triplet) for triplet in TRIPLETS)
    starts = frozenset(map(TRIPLETS.index, unambiguous_dna_by_id[table].start_codons))
    return Code(table, letters.encode().ljust(256, b"X"), starts)
