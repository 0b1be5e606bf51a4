"""`chainer chain` beside gt chain2dim, and its time against the number of fragments."""

import math
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.harness import THREADS, Bench, Run
from chainer_core.formats.io.table import write_rows
from chainer_core.formats.matches.fragment_table import write_fragments
from chainer_core.fragments.find import all_matches
from chainer_core.fragments.fragments import Fragments
from chainer_core.settings.matches import MatchSettings
from chainer_core.stages.reference import read_genomes

SIGNIFICANT = ("--weight-factor", 4, "--min-score", 1000)
SIZES = (10**4, 10**5, 10**6, 10**7)
COSTS = {"L1": (), "sum of pairs": ("--gap-cost", "sop", "--lambda", 2, "--epsilon", 1)}
LONGEST_SECONDS = 60
SIDE, PERIOD = 20, 25  # Of the fragments of a hard layout.

# The genomes of a series, and the length and rarity that give them millions of forward matches.
PYLORI = ("hpylori/G27", "hpylori/ELS37", "hpylori/Puno120")
AUREUS = tuple(f"saureus/{name}" for name in ("COL", "N315", "RF122", "JKD6008", "USA300"))
SEARCHES = {2: (PYLORI[:2], 10, None), 3: (PYLORI, 11, 9), 5: (AUREUS, 13, 4), 8: (AUREUS, 15, 3)}


def _matches(paths: list[Path], length: int, most: int | None) -> tuple[Fragments, list]:
    genomes = read_genomes(paths, THREADS)
    found = all_matches(
        genomes, None, length, MatchSettings(strand="forward", max_occurrences=most)
    )
    return found.fragments(genomes), [genome.record_names for genome in genomes]


def _table(bench: Bench, fragments: Fragments, names: list | None = None) -> Path:
    with (path := bench.scratch / "fragments.tsv").open("wb") as stream:
        write_fragments(stream, fragments, names or [["r"]] * fragments.genome_count, THREADS)
    return path


def _beside_gt(bench: Bench, length: int, at_most: float) -> tuple[Path, Run]:
    fragments, names = _matches([*map(bench.genome, PYLORI[:2])], length, None)
    with (bench.scratch / "fragments.gt").open("wb") as stream:
        sides = (
            each for g in (0, 1) for each in (fragments.starts[:, g], fragments.ends[:, g] - 1)
        )
        write_rows(stream, [*sides, fragments.weights], THREADS)
    table = _table(bench, fragments, names)
    ours = bench.chainer("chain", table, *SIGNIFICANT)
    peer = bench.peer("gt", "chain2dim", "-local", "-wf", 4, "-silent", "-m", "fragments.gt")
    name = f"L1 chains, {len(fragments):,} fragments: time over gt chain2dim's"
    bench.ratio(name, ours, peer, at_most=at_most)
    # gt counts one more base in each gap, which is 2 for each link of its chain.
    *_, count, _, score = peer.output.read_text().splitlines()[0].split()
    best = float(ours.output.read_text().splitlines()[1].split()[1])
    excess = best - int(score) - 2 * (int(count) - 1)
    bench.figure("  our best score less that of gt's chain", excess, at_least=0)
    return table, ours


def pylori(bench: Bench) -> None:
    table, strict = _beside_gt(bench, 12, at_most=2)
    pairs = bench.chainer("chain", table, *SIGNIFICANT, "--gap-cost", "sop")
    bench.ratio("  sum of pairs: time over L1's", pairs, strict, at_most=8)
    bench.figure("  sum of pairs: memory, MB", pairs.megabytes, at_most=1000)
    overlapping = bench.chainer("chain", table, *SIGNIFICANT, "--overlap")
    bench.ratio("  with overlaps: time over strict", overlapping, strict, at_most=3)


def millions(bench: Bench) -> None:
    _beside_gt(bench, 11, at_most=1 / 2)


def _real(bench: Bench, genomes: int) -> Iterator[Fragments]:
    """The longest matches of real genomes, which simulated descendants bring up to eight."""
    names, length, most = SEARCHES[genomes]
    paths = [*map(bench.genome, names)]
    only_mutations = ("--divergence", 0.01, "--inversions", 0, "--transpositions", 0)
    for number, path in enumerate(paths[: genomes - len(paths)]):
        bench.judge("evolve.py", path, f"aureus_{number}", *only_mutations, "--seed", number)
        paths.append(bench.scratch / f"aureus_{number}.fa")
    fragments, _ = _matches(paths, length, most)
    order = np.lexsort((np.random.default_rng(0).random(len(fragments)), -fragments.weights))
    for size in sorted({min(size, len(fragments)) for size in SIZES}):
        yield fragments.take(np.sort(order[:size]))


def _layout(steps: Callable[[int, int], np.ndarray]) -> Callable[[Bench, int], Iterator[Fragments]]:
    def series(bench: Bench, genomes: int) -> Iterator[Fragments]:
        for size in SIZES:
            starts = np.ascontiguousarray(steps(size, genomes).T) * PERIOD
            records, reverse = np.zeros(starts.shape, np.int32), np.zeros(starts.shape, bool)
            yield Fragments(records, starts, starts + SIDE, reverse, np.full(size, float(SIDE)))

    return series


def _diagonal(size: int, genomes: int) -> np.ndarray:
    return np.tile(np.arange(size), (genomes, 1))


def _anti_diagonal(size: int, genomes: int) -> np.ndarray:
    return np.vstack([_diagonal(size, genomes - 1), np.arange(size)[::-1]])


def _grid(size: int, genomes: int) -> np.ndarray:
    return np.array(np.unravel_index(np.arange(size), [math.ceil(size ** (1 / genomes))] * genomes))


LAYOUTS = {
    "real": _real,
    "diagonal": _layout(_diagonal),
    "anti-diagonal": _layout(_anti_diagonal),
    "tandem grid": _layout(_grid),
}


def _series(bench: Bench, layout: str, genomes: int) -> None:
    """Global chains, in which no fragment is ever out of reach."""
    times: dict[str, list[tuple[int, float]]] = {cost: [] for cost in COSTS}
    going = dict(COSTS)
    for fragments in LAYOUTS[layout](bench, genomes):
        table = _table(bench, fragments)
        for cost, words in list(going.items()):
            command = ("chain", table, "--mode", "global", "--weight-factor", 4, *words)
            run = bench.chainer(*command, repeats=1, cap=LONGEST_SECONDS, check=False)
            name = f"{layout}, {genomes} genomes, {cost}, {len(fragments):,}: seconds"
            detail = f"stopped ({run.status})" if run.status else f"{run.megabytes:.0f} MB"
            bench.figure(name, run.seconds, detail=detail)
            if run.status:
                del going[cost]
            else:
                times[cost].append((len(fragments), run.seconds))
        if not going:
            break
    for cost, (*_, (small, before), (large, after)) in times.items() if genomes == 2 else ():
        exponent = math.log(after / before, large / small)
        bench.figure(f"  {cost}: exponent of the last whole step", exponent, at_most=1.5)


def growth_for_two(bench: Bench) -> None:
    for layout in LAYOUTS:
        _series(bench, layout, 2)


def growth_for_more(bench: Bench) -> None:
    for genomes in (3, 5, 8):
        for layout in LAYOUTS:
            _series(bench, layout, genomes)


def million(bench: Bench) -> None:
    """Global chains of a million real matches: more genomes against two."""
    two: dict[str, Run] = {}
    for genomes in SEARCHES:
        table = _table(bench, next(each for each in _real(bench, genomes) if len(each) == 10**6))
        for cost, words in COSTS.items():
            run = bench.chainer("chain", table, "--mode", "global", "--weight-factor", 4, *words)
            if two.setdefault(cost, run) is not run:
                bench.ratio(
                    f"{genomes} genomes, {cost}: time over two's", run, two[cost], at_most=10
                )


def million_scores(bench: Bench) -> None:
    """The same chains' scores beside the first release's, whose search has no bound."""
    release = ("env", f"PYTHONPATH={bench.first_release()}", sys.executable, "-m", "chainer_core")
    for genomes in list(SEARCHES)[1:]:
        table = _table(bench, next(each for each in _real(bench, genomes) if len(each) == 10**6))
        for cost, words in COSTS.items():
            problem = "chain", table, "--mode", "global", "--weight-factor", 4, *words
            runs = bench.chainer(*problem, repeats=1), bench.peer(*release, *problem, repeats=1)
            ours, theirs = (float(r.output.read_text().split("\n")[1].split()[1]) for r in runs)
            name = f"{genomes} genomes, {cost}: the score's distance from the first release's"
            bench.figure(name, abs(ours - theirs), at_most=0, detail=f"of {ours:,.0f}")


def run(bench: Bench) -> None:
    pylori(bench)
    millions(bench)
    million(bench)
    million_scores(bench)
    growth_for_two(bench)
    growth_for_more(bench)
