"""`chainer compare` on pairs: what it aligns, by the judges, and its time beside the peers'."""

from pathlib import Path

import numpy as np
import yaml

from benchmarks.harness import THREADS, Bench, Run
from benchmarks.mammal import random_codes, substituted, write_fasta

# Reference bases matched by FastGA (the better of 1.2 and its latest commit), which no package
# registry has, and by lastz 1.04. minimap2 and nucmer match fewer than FastGA on all of these.
CLOSE = {
    "H. pylori": ("hpylori/G27", "hpylori/ELS37", 1_464_648, None),
    "E. coli": ("ecoli/K12", "ecoli/536", 3_880_920, 1 / 4),
    "Yeast": ("yeast/S288C", "yeast/paradoxus", 10_223_170, 1 / 4),
}
DISTANT = {
    "Mycoplasma": ("mycoplasma/genitalium", "mycoplasma/pneumoniae", 392_627),
    "Chlamydia": ("chlamydia/trachomatis", "chlamydia/pneumoniae", 593_721),
    "Human and mouse": ("mammals/hg38", "mammals/mm10", 49_849),
}
# Divergence: the bases of E. coli that evolve, and the least recall and precision.
DESCENDANTS = {
    0.01: (None, 0.998, 0.997),
    0.05: (None, 0.998, 0.997),
    0.15: (None, 0.99, 0.997),
    0.25: (1_000_000, 0.98, 0.993),
}


def _compare(bench: Bench, reference: Path, query: Path, **options) -> tuple[Run, Path]:
    run = bench.chainer("compare", reference, query, "-o", "pair", "--no-report", **options)
    return run, bench.scratch / "pair" / "pairs" / f"{query.stem}.paf"


def _judged(bench: Bench, label: str, *words: object) -> dict:
    judged = bench.judge("paf.py", *words)
    bench.figure(f"{label}: invalid records", judged["invalid"], at_most=0)
    return judged


def _minimap2(bench: Bench, *pair: Path) -> Run:
    return bench.peer("minimap2", f"-t{THREADS}", "-cx", "asm20", *pair)


def _letters(path: Path) -> str:
    return "".join(path.read_text().split(">")[1].splitlines()[1:])


def _write(path: Path, letters: str) -> Path:
    path.write_text(f">{path.stem}\n{letters}\n")
    return path


def _descendant(bench: Bench, ancestor: Path, divergence: float) -> tuple[Path, Path]:
    name = f"{ancestor.stem}_{divergence}"
    bench.judge("evolve.py", ancestor, name, "--divergence", divergence)
    return bench.scratch / f"{name}.fa", bench.scratch / f"{name}.truth.npy"


def close(bench: Bench) -> None:
    for label, (*names, fastga, ratio) in CLOSE.items():
        pair = [bench.genome(name) for name in names]
        (ours, paf), peer = _compare(bench, *pair), _minimap2(bench, *pair)
        matched = _judged(bench, label, *pair, paf)["matched"]
        bench.figure("  matched bases, against FastGA's", matched, at_least=fastga)
        bench.ratio("  time over minimap2's", ours, peer, at_most=ratio)
        if label == "Yeast":
            bench.figure("  memory over minimap2's", ours.megabytes / peer.megabytes, at_most=1)


def fly(bench: Bench) -> None:
    ancestor = bench.genome("fly/chr2R")
    query, truth = _descendant(bench, ancestor, 0.03)
    (ours, paf), peer = _compare(bench, ancestor, query), _minimap2(bench, ancestor, query)
    judged = _judged(
        bench, "Fly and its descendant at 0.03", ancestor, query, paf, "--truth", truth
    )
    bench.figure("  recall, against FastGA's", judged["recall"], at_least=0.999)
    bench.ratio("  time over minimap2's", ours, peer, at_most=1 / 2)
    bench.figure("  memory over minimap2's", ours.megabytes / peer.megabytes, at_most=1)


def distant(bench: Bench) -> None:
    for label, (*names, lastz) in DISTANT.items():
        reference, query = (bench.genome(name) for name in names)
        ours, paf = _compare(bench, reference, query)
        matched = _judged(bench, label, reference, query, paf)["matched"]
        bench.figure("  matched bases over lastz's", matched / lastz, at_least=0.98)
        inputs = f"{reference}[multiple,unmask]", f"{query}[unmask]"
        peer = bench.peer("lastz", *inputs, "--ambiguous=iupac", "--format=maf", repeats=1)
        bench.ratio("  time over lastz's", ours, peer, at_most=1 / 5)


def unrelated(bench: Bench) -> None:
    reference, relative = (bench.genome(name) for name in DISTANT["Mycoplasma"][:2])
    at_rich = "".join(np.random.default_rng(0).choice(list("AAAATTTTCG"), 2_000_000))
    pairs = {
        "Mycoplasma": (reference, _letters(relative)),
        "2 Mbp with 80% A and T": (_write(bench.scratch / "at_rich.fa", at_rich), at_rich),
    }
    for label, (path, letters) in pairs.items():
        query = _write(bench.scratch / "reversed.fa", letters[::-1])
        rows = _compare(bench, path, query, repeats=1)[1].read_text().splitlines()
        bench.figure(f"{label}, reversed: alignments", len(rows), at_most=0)


def descendants(bench: Bench) -> None:
    letters = _letters(bench.genome("ecoli/K12"))
    for divergence, (size, recall, precision) in DESCENDANTS.items():
        ancestor = _write(bench.scratch / "ancestor.fa", letters[:size])
        query, truth = _descendant(bench, ancestor, divergence)
        paf = _compare(bench, ancestor, query, repeats=1)[1]
        label = f"E. coli and its descendant at {divergence}"
        judged = _judged(bench, label, ancestor, query, paf, "--truth", truth)
        bench.figure("  recall", judged["recall"], at_least=recall)
        bench.figure("  precision", judged["precision"], at_least=precision)
        chosen = yaml.safe_load((bench.scratch / "pair" / "parameters.yaml").read_text())
        ratio = chosen["divergence"]["value"] / divergence
        bench.figure("  estimated divergence over the true one", ratio, at_least=0.8, at_most=1.2)


def one_alignment(bench: Bench) -> None:
    rng = np.random.default_rng(0)
    codes = random_codes(rng, 20_000_000)
    reference = write_fasta(bench.scratch / "long.fa", {"long": codes})
    query = write_fasta(bench.scratch / "copy.fa", {"copy": substituted(rng, codes, 0.001)})
    rows = _compare(bench, reference, query, repeats=1)[1].read_text().splitlines()
    bench.figure("20 Mbp and a copy at 0.001: alignments", len(rows), at_least=1, at_most=1)


def run(bench: Bench) -> None:
    for part in (close, fly, distant, unrelated, descendants, one_alignment):
        part(bench)
