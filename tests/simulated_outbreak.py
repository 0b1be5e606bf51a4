"""Isolates that descend from one genome along a random tree, with every SNP known."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

_LETTERS = np.frombuffer(b"ACGT", np.uint8)
_COMPLEMENT = bytes.maketrans(b"ACGT", b"TGCA")
_WORD = 24
_APART = 40  # Bases between planted changes, so that each has one alignment.


def codes_of(letters):
    return np.searchsorted(_LETTERS, np.frombuffer(letters.upper(), np.uint8)).clip(max=3)


def unique_sites(codes, reach=600):
    """Positions far from any word that the genome has twice, on either strand."""
    words = np.zeros((2, len(codes) - _WORD + 1), np.int64)
    for i in range(_WORD):
        part = codes[i : len(codes) - _WORD + 1 + i].astype(np.int64)
        words[0] |= part << 2 * i
        words[1] |= (3 - part) << 2 * (_WORD - 1 - i)
    _, kinds, counts = np.unique(words.min(axis=0), return_inverse=True, return_counts=True)
    repeats = np.concatenate([[0], np.cumsum(counts[kinds] > 1)])
    sites = np.arange(reach, len(repeats) - reach - 1, _APART)
    return sites[repeats[sites + reach] == repeats[sites - reach]]


@dataclass
class Outbreak:
    """Each site changes once at most, so the SNPs between two isolates are their path's."""

    ancestor: np.ndarray  # Codes.
    snps: list[np.ndarray]  # Each isolate's sites.
    deletions: list[np.ndarray]  # The sites at which it lacks three bases.
    clades: list[frozenset]  # The isolates below each branch that has a SNP.
    free: np.ndarray  # Sites that nobody changed.

    def codes(self, isolate):
        codes = self.ancestor.copy()
        codes[self.snps[isolate]] ^= 2
        return codes

    def letters(self, isolate, codes=None):
        lost = (self.deletions[isolate][:, None] + np.arange(3)).ravel()
        return _LETTERS[np.delete(self.codes(isolate) if codes is None else codes, lost)].tobytes()

    def distances(self):
        sites = np.unique(np.concatenate(self.snps))
        has = np.array([np.isin(sites, own) for own in self.snps], np.float32)
        return (has @ (1 - has).T + (1 - has) @ has.T).astype(np.int64)


def outbreak(rng, ancestor, isolates, snps_per_branch, recurrent=False):
    """With `recurrent`, a site may change on several branches, as a small genome's do."""
    free = rng.permutation(unique_sites(ancestor))
    snps, deletions, clades = [None] * isolates, [None] * isolates, []
    waiting = [(np.arange(isolates), free[:0], free[:0])]
    while waiting:
        members, changed, lost = waiting.pop()
        if len(members) == 1:
            snps[members[0]], deletions[members[0]] = changed, lost
            continue
        for own in np.split(members, [rng.integers(1, len(members))]):
            count, gaps = rng.poisson(snps_per_branch), rng.poisson(snps_per_branch / 10)
            if recurrent:
                new, gone = rng.integers(100, len(ancestor) - 100, count), rng.choice(free, gaps)
            else:
                new, gone, free = np.split(free, [count, count + gaps])
            waiting.append((own, np.setxor1d(changed, new), np.union1d(lost, gone)))
            clades += [frozenset(own.tolist())] * bool(count)
    return Outbreak(ancestor, snps, deletions, clades, np.sort(free))


def as_draft(rng, letters, cuts, lost=100):
    """Contigs in random order and on either strand, with so many bases missing at each cut."""
    borders = [-lost, *sorted(cuts), len(letters)]
    contigs = [letters[start + lost : end] for start, end in pairwise(borders)]
    turned = [c.translate(_COMPLEMENT)[::-1] if rng.random() < 0.5 else c for c in contigs if c]
    return {f"contig{number}": turned[number] for number in rng.permutation(len(turned))}
