"""NCBI's genetic codes. A *codon* is a number: its three codes as digits in base 5."""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from Bio.Data.CodonTable import unambiguous_dna_by_id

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
def code_of(table: int) -> Code:
    """The table, with all the start codons that it allows."""
    known = unambiguous_dna_by_id[table]
    meanings = {**dict.fromkeys(known.stop_codons, "*"), **known.forward_table}
    letters = ""
    for triplet in TRIPLETS:
        choices = product(*("ACGT" if letter == "N" else letter for letter in triplet))
        possible = {meanings["".join(each)] for each in choices}
        letters += possible.pop() if len(possible) == 1 else "X"
    starts = frozenset(map(TRIPLETS.index, known.start_codons))
    return Code(table, letters.encode().ljust(256, b"X"), starts)
