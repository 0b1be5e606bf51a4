"""Genomes that descend along a random tree, with the origin of every base known."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

_LETTERS = np.frombuffer(b"ACGT", np.uint8)
_GAP = ord("-")


@dataclass(frozen=True, kw_only=True)
class Rates:
    """`height` is substitutions for each site from the root to a leaf. The counts are the events
    that are expected on such a path."""

    height: float
    indels: float = 0.1  # For each substitution.
    inversions: float = 0
    moves: float = 0
    elements: float = 0  # Copies of three mobile elements.
    islands: float = 0  # Gains from a pool that all lineages draw on, and as many losses.
    island_bases: int = 20_000
    pool: int = 60


class Descent:
    """A genome is an array of 4 * origin + base. An origin is negative on the other strand."""

    def __init__(self, seed: int, rates: Rates) -> None:
        self.rng, self.rates, self.origins = np.random.default_rng(seed), rates, 1
        self.elements = [self.rng.integers(0, 4, size) for size in (300, 800, 1500)]
        sizes = self.rng.integers(rates.island_bases // 4, 2 * rates.island_bases, rates.pool)
        self.pool = [self.new(self.rng.integers(0, 4, size)) for size in sizes]

    def new(self, bases: np.ndarray) -> np.ndarray:
        self.origins += len(bases)
        return 4 * np.arange(self.origins - len(bases), self.origins) + bases

    def substituted(self, genome: np.ndarray, time: float) -> np.ndarray:
        """Stretches of 500 ancestral bases evolve at 0.4 to 1.6 times the rate."""
        rng, genome = self.rng, genome.copy()
        sites = rng.integers(0, len(genome), rng.poisson(1.6 * time * len(genome)))
        speeds = 0.4 + 1.2 * (np.abs(genome[sites] >> 2) // 500 * 0.618034 % 1)
        sites = sites[1.6 * rng.random(len(sites)) < speeds]
        np.bitwise_xor.at(genome, sites, rng.choice([2, 2, 2, 1, 3], len(sites)))
        return genome

    def with_indels(self, genome: np.ndarray, time: float) -> np.ndarray:
        count = self.rng.poisson(self.rates.indels * time * len(genome) / 2)
        lost, gained = self.rng.zipf(1.8, (2, count)).clip(max=300)
        kept = np.ones(len(genome), bool)
        for start, length in zip(self.rng.integers(0, len(genome), count), lost, strict=True):
            kept[start : start + length] = False
        sites = self.rng.integers(0, kept.sum(), count).repeat(gained)
        return np.insert(genome[kept], sites, self.new(self.rng.integers(0, 4, len(sites))))

    def rearranged(self, genome: np.ndarray, share: float) -> np.ndarray:
        rng, rates = self.rng, self.rates

        def stretch(longest: int) -> slice:
            length = int(rng.integers(longest // 8, longest))
            return slice(start := int(rng.integers(len(genome) - length)), start + length)

        def inserted(part: np.ndarray) -> np.ndarray:
            return np.insert(genome, rng.integers(len(genome)), part)

        for _ in range(rng.poisson(rates.inversions * share)):
            span = stretch(len(genome) // 8)
            genome[span] = 3 - genome[span][::-1]
        for _ in range(rng.poisson(rates.moves * share)):
            part, genome = genome[span := stretch(len(genome) // 16)], np.delete(genome, span)
            genome = inserted(part)
        for _ in range(rng.poisson(rates.elements * share)):
            genome = inserted(self.new(self.elements[rng.integers(3)]))
        for _ in range(rng.poisson(rates.islands * share)):
            genome = np.delete(genome, stretch(2 * rates.island_bases))
            island = self.pool[rng.integers(rates.pool)]
            if not (np.abs(genome >> 2) == island[len(island) // 2] >> 2).any():
                genome = inserted(island)
        return genome

    def leaves(self, root: np.ndarray, count: int, left: float = 1) -> list[np.ndarray]:
        """`left` is the share of the height that lies below the root."""
        if count == 1:
            return [root]
        first, found = int(self.rng.integers(1, count)), []
        for own in (first, count - first):
            share = left if own == 1 else left * self.rng.uniform(0.1, 0.5)
            time = share * self.rates.height
            child = self.rearranged(self.with_indels(self.substituted(root, time), time), share)
            found += self.leaves(child, own, left - share)
        return found


def simulate(
    folder: Path, seed: int, count: int, bases: int, rates: Rates
) -> dict[Path, np.ndarray]:
    """Write the genomes, each as one record, and return the origins of their bases."""
    descent, origins = Descent(seed, rates), {}
    folder.mkdir(parents=True, exist_ok=True)
    root = descent.new(descent.rng.choice(4, bases, p=(0.3, 0.2, 0.2, 0.3)))
    for number, genome in enumerate(descent.leaves(root, count)):
        path = folder / f"g{number:03}.fa"
        path.write_bytes(b">chromosome\n%b\n" % _LETTERS[genome & 3].tobytes())
        origins[path] = np.abs(genome >> 2).astype(np.int32)
    return origins


def _pairs(keys: np.ndarray) -> int:
    counts = np.unique(keys, return_counts=True)[1]
    return int((counts * (counts - 1) // 2).sum())


def accuracy(maf: Path, origins: dict[Path, np.ndarray]) -> dict[str, float]:
    """The recall, precision and F1 of a MAF file's pairs of bases."""
    by_name, totals = {path.stem: own for path, own in origins.items()}, Counter()
    for block in maf.read_text().split("\na\n")[1:]:
        columns, sources = [], []
        for _, name, start, size, strand, _, text in map(str.split, block.strip().splitlines()):
            own = by_name[name.partition(".")[0]][:: 1 if strand == "+" else -1]
            sources.append(own[int(start) : int(start) + int(size)])
            columns.append(np.flatnonzero(np.frombuffer(text.encode(), np.uint8) != _GAP))
        totals["called"] += _pairs(columns := np.concatenate(columns))
        totals["right"] += _pairs(columns << 32 | np.concatenate(sources))
    true, right = _pairs(np.concatenate(list(origins.values()))), totals["right"]
    f1 = 2 * right / (true + totals["called"])
    return {"recall": right / true, "precision": right / max(totals["called"], 1), "f1": f1}
