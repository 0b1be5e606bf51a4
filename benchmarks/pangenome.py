"""`chainer align`: accuracy on simulated and real genomes, and growth."""

import gzip
import shlex
from collections import Counter
from pathlib import Path

import numpy as np

from benchmarks.descent import Rates, accuracy, simulate
from benchmarks.harness import Bench, Run

_PANGRAPH = 208_292  # Its pangenome of the plasmids: a recorded figure, from the same judge.


def _align(bench: Bench, genomes: list[Path], **options) -> tuple[Run, Path]:
    run = bench.chainer("align", *genomes, "-o", "aligned", "--no-report", **options)
    return run, bench.scratch / "aligned/alignment.maf"


def _judged(bench: Bench, maf: Path, genomes: list[Path], *words: object) -> dict:
    found = bench.judge("maf.py", maf, *genomes, *words)
    if found["invalid"] or found["twice"]:
        raise RuntimeError(f"{maf} has invalid rows, or holds a base twice: {found}")
    return found


def blanchette(bench: Bench) -> None:
    """MLAGAN is Debian's `lagan`, and gets the true tree."""
    tree = "((((HUMAN CHIMP) BABOON) (MOUSE RAT)) ((DOG CAT) (PIG COW)))"
    for truth in sorted((bench.data / "blanchette").glob("*.mfa.gz")):
        bench.judge("maf.py", "--truth", truth, "--split", folder := bench.empty_folder("mammals"))
        genomes = sorted(folder.glob("*.fa"), key=lambda path: path.stem != "MOUSE")
        ours, maf = _align(bench, genomes)
        found = _judged(bench, maf, genomes, "--truth", truth)
        detail = f"recall {found['recall']}, precision {found['precision']}"
        bench.figure(f"Set {truth.name[:2]}: F1", found["f1"], at_least=0.93, detail=detail)
        words = shlex.join(["mlagan", *(path.name for path in genomes), "-tree", tree])
        peer = bench.shell(f"cd mammals && LAGAN_DIR=/usr/lib/lagan {words}", repeats=1)
        detail = f"{ours.cpu_seconds:.1f} s against {peer.cpu_seconds:.1f} s"
        ratio = ours.cpu_seconds / peer.cpu_seconds
        bench.figure("  CPU time over MLAGAN's", ratio, at_most=1, detail=detail)
        bench.chainer("compare", *genomes, "-o", "projected", "--only", maf.name, repeats=1)
        found = _judged(bench, bench.scratch / "projected" / maf.name, genomes, "--truth", truth)
        bench.figure("  precision of compare, MOUSE first", found["precision"], at_least=0.9)


def simulated(bench: Bench) -> None:
    """Twelve genomes of 200 kbp, with rearrangements, mobile elements and uneven rates."""
    for seed, height in enumerate((0.002, 0.02, 0.1, 0.2)):
        events = {"inversions": 3, "moves": 2, "elements": 8, "islands": 2, "island_bases": 4000}
        folder = bench.empty_folder("descent")
        origins = simulate(folder, seed, 12, 200_000, Rates(height=height, **events))
        maf = _align(bench, list(origins), repeats=1)[1]
        _judged(bench, maf, list(origins))
        found = accuracy(maf, origins)
        detail = f"recall {found['recall']:.4f}, precision {found['precision']:.4f}"
        bench.figure(f"Up to {2 * height} substitutions a site: F1", found["f1"], detail=detail)


def _records(path: Path) -> list[tuple[str, str]]:
    with gzip.open(path, "rt") as stream:
        records = (record.partition("\n") for record in stream.read().split(">")[1:])
        return [(header.split()[0], bases) for header, _, bases in records]


def plasmids(bench: Bench) -> None:
    folder = bench.empty_folder("plasmids")
    for name, bases in _records(bench.data / "plasmids/plasmids.fa.gz"):
        (folder / f"{name}.fa").write_text(f">{name}\n{bases}")
    ours, maf = _align(bench, genomes := sorted(folder.glob("*.fa")))
    found, detail = _judged(bench, maf, genomes), f"{ours.seconds:.1f} s"
    bench.figure("Plasmids: pangenome", found["pangenome"], at_most=1.1 * _PANGRAPH, detail=detail)
    bench.figure("  shared", found["shared"], at_least=0.93)


def _human_bases(maf: Path) -> Counter:
    """For each other species, the human bases that share a column with one of its."""
    counts = Counter()
    for block in maf.read_bytes().split(b"\na\n")[1:]:
        rows = (line.split() for line in block.strip().splitlines())
        has = {
            row[1].split(b".")[0].decode(): np.frombuffer(row[6], np.uint8) != 45 for row in rows
        }
        if (human := has.pop("human", None)) is not None:
            counts.update({name: np.count_nonzero(own & human) for name, own in has.items()})
    return counts


def encode(bench: Bench) -> None:
    folder = bench.empty_folder("encode")
    for path in (bench.data / "encode").glob("*.fa.gz"):  # The judge needs distinct names.
        records = (f">{name}_{n}\n{bases}" for n, (name, bases) in enumerate(_records(path), 1))
        (folder / path.stem).write_text("".join(records))
    ours, maf = _align(bench, genomes := sorted(folder.glob("*.fa")), repeats=1)
    _judged(bench, maf, genomes)
    detail = f"{ours.cpu_seconds:.0f} CPU seconds, {ours.megabytes:.0f} MB"
    bench.figure("Eleven vertebrates: seconds", ours.seconds, detail=detail)
    for name, bases in _human_bases(maf).most_common():
        pair = folder / "human.fa", folder / f"{name}.fa"
        bench.chainer("compare", *pair, "-o", "pair", "--only", maf.name, repeats=1)
        alone = _human_bases(bench.scratch / "pair" / maf.name)[name]
        detail = f"{bases:,} against {alone:,}"
        bench.figure(
            f"  {name}: human bases, over the pair's", bases / alone, at_least=0.98, detail=detail
        )


def growth(bench: Bench) -> None:
    """Bacteria of 2 Mbp, up to 0.4% apart, that gain and lose islands."""
    rates, runs = Rates(height=0.002, inversions=1, elements=6, islands=5), []
    for count in (20, 200):
        genomes = list(simulate(bench.empty_folder("bacteria"), 1, count, 2_000_000, rates))
        runs.append(_align(bench, genomes, repeats=1 if runs else None)[0])
    bench.ratio("200 bacteria: time over that of 20", runs[1], runs[0], at_most=13)
    bench.figure("  MB", runs[1].megabytes, at_most=4000)


def run(bench: Bench) -> None:
    for part in (blanchette, simulated, plasmids, encode, growth):
        part(bench)
