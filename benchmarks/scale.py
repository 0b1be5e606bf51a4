"""How `compare` grows, on simulated genomes with a mammal's repeats."""

import math
import shlex
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.harness import THREADS, Bench, Run
from benchmarks.mammal import chromosome, write_fasta

CHROMOSOME = 100_000_000
LONGEST_SECONDS = 4 * 3600


def _pair(bench: Bench, size: int, divergence: float, seed: int = 0) -> tuple[Path, Path, Path]:
    """An ancestor, a descendant, and the truth for the ancestor's unique bases."""
    stem = f"mammal_{size // 1_000_000}_{seed}"
    ancestor, name = bench.scratch / f"{stem}.fa", f"{stem}_{divergence}"
    descendant, truth = bench.scratch / f"{name}.fa", bench.scratch / f"{name}.truth.npy"
    if not descendant.exists():
        codes, unique = chromosome(size, seed)
        write_fasta(ancestor, {f"chr{seed}": codes})
        bench.judge("evolve.py", ancestor, name, "--divergence", divergence, "--seed", seed)
        origins = np.load(truth).astype(np.int32)
        np.save(truth, np.where(unique[origins], origins, -1))
    return ancestor, descendant, truth


def _compare(bench: Bench, ancestor: Path, descendant: Path, *words: object, **options) -> Run:
    return bench.chainer(
        "compare", ancestor, descendant, *words, "-o", "scale", "--no-report", **options
    )


def _start_up(bench: Bench) -> Run:
    tiny = write_fasta(bench.scratch / "tiny.fa", {"tiny": chromosome(200_000, 0)[0]})
    return _compare(bench, tiny, tiny)


def _report(bench: Bench, label: str, size: int, run: Run, idle: Run) -> None:
    bench.figure(f"{label}: seconds", run.seconds, detail=f"{run.cpu_seconds:.1f} CPU")
    per_base = (run.megabytes - idle.megabytes) * 2**20 / size
    bench.figure(
        "  bytes a base over start-up", per_base, at_most=10, detail=f"{run.megabytes:.0f} MB"
    )


def _series(bench: Bench, divergence: float) -> Run:
    idle, runs = _start_up(bench), []
    for size in (CHROMOSOME // 10, CHROMOSOME):
        ancestor, descendant, truth = _pair(bench, size, divergence)
        runs.append(_compare(bench, ancestor, descendant, repeats=1))
        _report(bench, f"{size // 1_000_000} Mbp at {divergence:.0%}", size, runs[-1], idle)
        paf = bench.scratch / "scale" / "pairs" / f"{descendant.stem}.paf"
        judged = bench.judge("paf.py", ancestor, descendant, paf, "--truth", truth)
        bench.figure("  recall in unique sequence", judged["recall"], at_least=0.99)
    n_log_n = 10 * math.log(CHROMOSOME) / math.log(CHROMOSOME // 10)
    bench.ratio("  time for ten times the bases", runs[1], runs[0], at_most=n_log_n)
    return runs[1]


def close(bench: Bench) -> None:
    ours = _series(bench, 0.01)
    pair = _pair(bench, CHROMOSOME, 0.01)[:2]
    peer = bench.peer("minimap2", f"-t{THREADS}", "-cx", "asm5", *pair, repeats=1, check=False)
    stopped = " (stopped)" * bool(peer.status)
    bench.ratio(f"100 Mbp at 1%: time over minimap2's{stopped}", ours, peer, at_most=0.15)
    alone = _compare(bench, *pair, threads=1, repeats=1)
    bench.figure("  speed of two threads over one", alone.seconds / ours.seconds, at_least=1.7)


def distant(bench: Bench) -> None:
    _series(bench, 0.1)


def _genomes(bench: Bench, chromosomes: int, divergence: float) -> tuple[Path, Path]:
    """A pair with so many chromosomes. Only the first one's own files stay, for its truth."""
    stem = f"{chromosomes}_chromosomes_{divergence}"
    paths = bench.scratch / f"{stem}_ancestor.fa", bench.scratch / f"{stem}_descendant.fa"
    if not (done := bench.scratch / f"{stem}.done").exists():
        for seed in range(chromosomes):
            parts = _pair(bench, CHROMOSOME, divergence, seed)
            for path, part in zip(paths, parts, strict=False):
                with path.open("ab" if seed else "wb") as out, part.open("rb") as record:
                    record.readline()
                    out.write(f">chr{seed}\n".encode())
                    shutil.copyfileobj(record, out)
            for part in parts[1:] if seed else ():
                part.unlink()
        done.touch()
    return paths


def _first_recall(bench: Bench, descendant: Path, divergence: float) -> float:
    """The last run's recall in the first chromosome."""
    *first, truth = _pair(bench, CHROMOSOME, divergence)
    with first[1].open() as record:
        name = record.readline()[1:].split()[0]
    with (
        (bench.scratch / "scale" / "pairs" / f"{descendant.stem}.paf").open() as lines,
        (bench.scratch / "first.paf").open("w") as sample,
    ):
        for fields in (line.split("\t", 6) for line in lines):
            if fields[0] == fields[5] == "chr0":
                sample.write("\t".join([name, *fields[1:]]))
    return bench.judge("paf.py", *first, "first.paf", "--truth", truth)["recall"]


def _whole(bench: Bench, chromosomes: int, divergence: float, megabytes: float | None) -> Run:
    pair = _genomes(bench, chromosomes, divergence)
    _start_up(bench)  # Compiles most kernels. A long run that compiles more is not repeated.
    words = "compare", *pair, "-o", "scale", "--no-report", "--threads", THREADS
    roomy = replace(bench, memory_cap_kb=bench.memory_cap_kb + chromosomes * CHROMOSOME // 16)
    run = roomy.peer(sys.executable, "-m", "chainer_core", *words, repeats=1, cap=LONGEST_SECONDS)
    label = f"{chromosomes * CHROMOSOME // 1_000_000:,} Mbp at {divergence:.0%}"
    bench.figure(f"{label}: seconds", run.seconds, detail=f"{run.cpu_seconds:.1f} CPU")
    bench.figure("  MB", run.megabytes, at_most=megabytes)
    recall = _first_recall(bench, pair[1], divergence)
    bench.figure("  recall in the first chromosome's unique sequence", recall)
    return run


def _side_by_side(bench: Bench, pair: tuple[Path, Path], alone: Run) -> float:
    """What the machine's second core gives work that shares nothing."""
    words = [sys.executable, "-m", "chainer_core", "compare", *map(str, pair), "--no-report"]
    first, second = (shlex.join([*words, "--threads", "1", "-o", folder]) for folder in "ab")
    both = bench.shell(f"{first} & {second} && wait $!", repeats=1)
    return 2 * alone.seconds / both.seconds


def two_chromosomes(bench: Bench) -> None:
    """Memory with the index in shards, and the serial share by Amdahl's law."""
    both = _whole(bench, 2, 0.01, megabytes=200 + 4 * 2 * CHROMOSOME / 2**20)
    pair = _genomes(bench, 2, 0.01)
    alone = _compare(bench, *pair, threads=1, repeats=1)
    gain = alone.seconds / both.seconds
    bench.figure("  speed of two threads over one", gain, at_least=1.7)
    bench.figure("  serial share", serial := max(2 / gain - 1, 0))
    bench.figure("  implied speed of 16 threads over one", 1 / (serial + (1 - serial) / 16))
    bench.figure(
        "  speed of two processes of one thread over one", _side_by_side(bench, pair, alone)
    )
    whole = _compare(bench, *pair, "--index-memory", 1000, repeats=1)
    bench.ratio("  time over that with the whole index in memory", both, whole)


def gigabase(bench: Bench) -> None:
    """Not part of `run`, nor are the next two. It needs 15 GB of disk."""
    _whole(bench, 10, 0.01, None)


def distant_gigabase(bench: Bench) -> None:
    """It needs 50 GB of disk."""
    _whole(bench, 10, 0.3, 6 << 10)


def mammals(bench: Bench) -> None:
    """1 Gbp and then 3 Gbp. It needs 35 GB of disk."""
    one, three = _whole(bench, 10, 0.01, None), _whole(bench, 30, 0.01, 8 << 10)
    bench.ratio("  time over that of 1 Gbp", three, one, at_most=3.5)


def run(bench: Bench) -> None:
    close(bench)
    distant(bench)
    two_chromosomes(bench)
