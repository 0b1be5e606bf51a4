"""The estimates beside the truth, on simulated genomes."""

import numpy as np

from benchmarks.harness import THREADS, Bench
from chainer_core.chaining.chain import chain
from chainer_core.estimation import counts
from chainer_core.estimation.divergence import measure_distance
from chainer_core.formats.sequence.reader import read_genome
from chainer_core.fragments.search import find_matches
from chainer_core.genome.genome import Genome
from chainer_core.index.suffix_array import build_index
from chainer_core.settings.chain import ChainSettings

SIZE = 1_000_000
COMPOSITIONS = {"even": b"ACGT", "80% A and T": b"AAAATTTTCG"}


def _letters(seed: int, composition: bytes) -> bytes:
    return np.random.default_rng(seed).choice(np.frombuffer(composition, np.uint8), SIZE).tobytes()


def divergence(bench: Bench) -> None:
    path = bench.scratch / "random.fa"
    path.write_bytes(b">random\n" + _letters(0, COMPOSITIONS["even"]) + b"\n")
    ancestor = read_genome(path)
    index = build_index(ancestor)
    for true in (0.001, 0.01, 0.05, 0.15, 0.25, 0.3):
        bench.judge("evolve.py", path, "evolved", "--divergence", true)
        measured = measure_distance(ancestor, index, read_genome(bench.scratch / "evolved.fa"))
        bounds = {"at_least": 0.8 * true, "at_most": 1.2 * true}
        bench.figure(f"Divergence measured at {true}", measured.divergence or 0, **bounds)


def chance_chains(bench: Bench) -> None:
    for label, composition in COMPOSITIONS.items():
        pair = [Genome.from_records("", [("", _letters(seed, composition))]) for seed in (1, 2)]
        length = counts.chance_length(pair) * 2 // 3
        fragments = find_matches(pair[0], None, pair[1], min_length=length).fragments(pair)
        tail = counts.chance_chains(pair, length, 40, 1000)
        problem = ChainSettings(weight_factor=40, max_gap=1000, min_score=tail.score_for(1000))
        scores = chain(fragments, problem, threads=THREADS).weights
        # Single matches score in steps of one base, which can double a count.
        for evalue in (1000, 100, 10, 0.01):
            found = np.count_nonzero(scores >= tail.score_for(evalue))
            name = f"Unrelated, {label}: chains with an E-value under {evalue}"
            bench.figure(name, found, at_most=2 * evalue)


def run(bench: Bench) -> None:
    divergence(bench)
    chance_chains(bench)
