"""Two simulated haplotypes of a mammal's chromosome, with known structural variants."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.mammal import (
    YOUNG_ALU,
    YOUNG_LINE,
    N,
    chromosome,
    consensuses,
    random_codes,
    substituted,
)

SLOT = 40_000  # Each variant lies in so many bases of its own.
_SNP_RATE = 0.001
_LETTERS = np.frombuffer(b"ACGTN", np.uint8)


class Variant(NamedTuple):
    kind: str
    start: int
    end: int
    new: np.ndarray  # The codes in place of start:end.


class Haplotypes(NamedTuple):
    reference: np.ndarray
    query: np.ndarray
    variants: list[Variant]


def _size(rng: np.random.Generator, low: int, high: int) -> int:
    return int(np.exp(rng.uniform(np.log(low), np.log(high))))


def _element(rng: np.random.Generator) -> np.ndarray:
    """A young Alu, or the end of a young LINE, with a tail of As."""
    line, alu = (consensuses()[family] for family in (YOUNG_LINE, YOUNG_ALU))
    body = alu if rng.random() < 0.6 else line[-_size(rng, 300, 6000) :]
    copy = np.append(substituted(rng, body, 0.005), np.zeros(rng.integers(10, 40), np.uint8))
    return copy if rng.random() < 0.5 else 3 - copy[::-1]


def _plant(rng: np.random.Generator, kind: str, codes: np.ndarray, at: int) -> Variant:
    """A variant at a position of the reference, which gets the element or array that it needs."""
    none = codes[:0]
    if kind == "element gained":  # Its target site is duplicated.
        return Variant(kind, at, at, np.append(_element(rng), codes[at - 12 : at]))
    if kind == "element lost":
        element = np.append(_element(rng), codes[at - 12 : at])
        codes[at : at + len(element)] = element
        return Variant(kind, at, at + len(element), none)
    if kind in ("units gained", "units lost"):
        unit, copies = _size(rng, 20, 2000), int(rng.integers(6, 10))
        array = substituted(rng, np.tile(random_codes(rng, unit), copies), 0.01)
        codes[at : at + len(array)] = array
        start = at + unit * int(rng.integers(copies - 3))
        end = start + unit * int(rng.integers(-(-50 // unit), 4))
        if kind == "units lost":
            return Variant(kind, start, end, none)
        return Variant(kind, start, start, codes[start:end].copy())
    end = at + _size(rng, 100, 15_000)
    if kind == "inversion":
        return Variant(kind, at, end, 3 - codes[at:end][::-1])
    place = at if kind == "tandem duplication" else at - SLOT // 5
    return Variant(kind, place, place, codes[at:end].copy())


KINDS = (
    *("element gained", "element lost", "units gained", "units lost"),
    *("tandem duplication", "dispersed duplication", "inversion"),
)


def haplotypes(size: int, seed: int) -> Haplotypes:
    rng, codes = np.random.default_rng([2, seed]), chromosome(size, seed)[0]
    slots = [at for at in range(0, size - SLOT, SLOT) if not (codes[at : at + SLOT] == N).any()]
    variants = [
        _plant(rng, KINDS[i % len(KINDS)], codes, at + SLOT // 3) for i, at in enumerate(slots)
    ]
    kept = zip([0, *(v.end for v in variants)], [*(v.start for v in variants), size], strict=True)
    news = [*(each.new for each in variants), codes[:0]]
    query = np.concatenate(
        [p for (a, b), new in zip(kept, news, strict=True) for p in (codes[a:b], new)]
    )
    return Haplotypes(
        codes, np.where(query == N, query, substituted(rng, query, _SNP_RATE)), variants
    )


def write_truth(path: Path, name: str, pair: Haplotypes) -> Path:
    """A VCF in which duplications are insertions, and each indel lies leftmost."""
    codes, lines = pair.reference, []
    for kind, start, end, new in pair.variants:
        change = len(new) - (end - start)
        while change and codes[start - 1] == (new[-1] if change > 0 else codes[end - 1]):
            start, end, new = start - 1, end - 1, np.roll(new, 1)
        old = _LETTERS[codes[start - 1 : end]].tobytes().decode()
        alleles, sv = (
            (old, old[0] + _LETTERS[new].tobytes().decode()),
            "INS" if change > 0 else "DEL",
        )
        if kind == "inversion":
            alleles, sv, change = (old[0], "<INV>"), "INV", end - start
        info = f"SVTYPE={sv};SVLEN={change};END={end}"
        cells = name, start, kind.replace(" ", "_"), *alleles, ".", "PASS", info, "GT", 1
        lines.append("\t".join(map(str, cells)))
    fields = (("SVTYPE", "String"), ("SVLEN", "Integer"), ("END", "Integer"))
    header = [
        "##fileformat=VCFv4.2",
        f"##contig=<ID={name},length={len(codes)}>",
        *(f'##INFO=<ID={key},Number=1,Type={kind},Description="{key}">' for key, kind in fields),
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
        "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\ttruth",
    ]
    path.write_text("\n".join([*header, *lines, ""]))
    return path
