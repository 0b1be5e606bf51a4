"""Simulated chromosomes with a mammal's repeat content."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

N = 4
_LETTERS = np.frombuffer(b"ACGTN", np.uint8)


class Family(NamedTuple):
    length: int
    share: float  # Of the genome.
    divergence: float  # Of a copy from the consensus.
    truncated: bool = False  # Most copies are only the consensus's end, as in LINEs.


# After the human genome: old transposons, LINEs and Alus, each at several ages, the oldest first.
FAMILIES = [
    *[Family(1000, 0.03, 0.25)] * 5,
    Family(6000, 0.10, 0.20, truncated=True),
    Family(6000, 0.07, 0.08, truncated=True),
    Family(6000, 0.005, 0.01, truncated=True),
    Family(300, 0.06, 0.14),
    Family(300, 0.04, 0.09),
    Family(300, 0.01, 0.03),
]
YOUNG_LINE, YOUNG_ALU = 7, 10


def random_codes(rng: np.random.Generator, size: int) -> np.ndarray:
    """Bases with 40% C and G."""
    return np.array([0, 0, 0, 1, 1, 2, 2, 3, 3, 3], np.uint8)[rng.integers(0, 10, size, np.uint8)]


def substituted(rng: np.random.Generator, codes: np.ndarray, rate: float) -> np.ndarray:
    changed = codes.copy()
    sites = rng.integers(0, len(codes), rng.binomial(len(codes), rate))
    changed[sites] = (changed[sites] + rng.integers(1, 4, len(sites), np.uint8)) % 4
    return changed


def consensuses(shared: np.random.Generator | None = None) -> list[np.ndarray]:
    shared = shared or np.random.default_rng(0)
    return [random_codes(shared, family.length) for family in FAMILIES]


def chromosome(size: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Codes, and which of them are unique. All chromosomes share their repeat families."""
    shared, rng = np.random.default_rng(0), np.random.default_rng([1, seed])
    codes, unique = random_codes(rng, size), np.ones(size, bool)

    def plant(piece: np.ndarray) -> int:
        at = rng.integers(0, size - len(piece))
        codes[at : at + len(piece)], unique[at : at + len(piece)] = piece, False
        return len(piece)

    for family, consensus in zip(FAMILIES, consensuses(shared), strict=True):
        planted = 0
        while planted < family.share * size:
            kept = 100 + int(rng.exponential(900)) if family.truncated else family.length
            copy = substituted(rng, consensus[-kept:], family.divergence)
            planted += plant(copy if rng.random() < 0.5 else 3 - copy[::-1])
    for _ in range(size // 4000):  # Microsatellites.
        plant(np.resize(random_codes(rng, rng.integers(1, 5)), 12 + int(rng.exponential(20))))
    for _ in range(size // 1_500_000):  # Segmental duplications.
        start, length = rng.integers(0, size - 100_000), rng.integers(5000, 100_000)
        unique[start : start + length] = False
        plant(substituted(rng, codes[start : start + length], rng.uniform(0.005, 0.08)))
    monomer = random_codes(shared, 171)  # A centromere: a higher-order repeat of twelve monomers.
    plant(
        substituted(rng, np.resize(substituted(rng, np.tile(monomer, 12), 0.2), size // 50), 0.01)
    )
    for _ in range(10):
        plant(np.full(size // 500, N, np.uint8))
    return codes, unique


def write_fasta(path: Path, records: dict[str, np.ndarray], mode: str = "wb") -> Path:
    with path.open(mode) as out:
        for name, codes in records.items():
            lines = np.full((-(-len(codes) // 80), 81), ord("\n"), np.uint8)
            padding = np.full(-len(codes) % 80, ord("\n"), np.uint8)
            lines[:, :80] = np.r_[_LETTERS[codes], padding].reshape(-1, 80)
            out.write(f">{name}\n".encode() + lines.tobytes().rstrip() + b"\n")
    return path
