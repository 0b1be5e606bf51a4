"""`chainer compare` on many genomes: the core alignment beside Parsnp's, and growth."""

import json
import shlex
from pathlib import Path

from benchmarks.harness import THREADS, Bench, Run

_PARSNP_SECONDS = 600


def _compare(bench: Bench, genomes: list[Path]) -> tuple[Run, dict]:
    """The run, and what its summary says of the core."""
    run = bench.chainer("compare", *genomes, "-o", "multiple", "--no-report")
    return run, json.loads((bench.scratch / "multiple" / "summary.json").read_text())["core"]


def _parsnp(bench: Bench, reference: Path, others: list[Path]) -> tuple[Run, int]:
    """The run, without its tree, and the reference's bases in its core alignment."""
    words = ["parsnp", "-r", reference, "-d", *others, "-c", "-p", THREADS, "-o", "parsnp"]
    command = f"rm -rf parsnp && {shlex.join(map(str, words))} --skip-phylogeny"
    run = bench.shell(command, cap=_PARSNP_SECONDS)
    records = (bench.scratch / "parsnp" / "parsnp.xmfa").read_text().split(">")[1:]
    rows = (record.partition("\n")[2] for record in records if record.lstrip().startswith("1:"))
    return run, sum(letter.isalpha() for row in rows for letter in row)


def _changed_by_norm(bench: Bench, reference: Path) -> int:
    path = bench.scratch / "multiple" / "variants.vcf"
    normal = bench.peer("bcftools", "norm", "--check-ref", "e", "-f", reference, path, repeats=1)
    before, after = (
        {line for line in each.read_text().splitlines() if line[0] != "#"}
        for each in (path, normal.output)
    )
    return len(before ^ after)


def saureus(bench: Bench) -> None:
    names = ("COL", "N315", "RF122", "JKD6008", "USA300")
    reference, *others = (bench.genome(f"saureus/{name}") for name in names)
    ours, core = _compare(bench, [reference, *others])
    peer, bases = _parsnp(bench, reference, others)
    bench.ratio("Five S. aureus: time over Parsnp's", ours, peer, at_most=0.15)
    aligned = bench.chainer("align", reference, *others, "-o", "aligned", "--no-report")
    bench.ratio("  the same for align", aligned, peer, at_most=0.15)
    share = core["ref_fraction"]
    bench.figure("  share of COL in the core", share, at_least=share * bases / core["bases"])
    bench.figure(
        "  lines that bcftools norm changes", _changed_by_norm(bench, reference), at_most=0
    )


def fifty(bench: Bench) -> None:
    """Descendants of H. pylori G27, 0.5% to 5% from it and each with its own rearrangements."""
    genomes = [bench.genome("hpylori/G27")]
    for seed in range(1, 50):
        divergence = 0.005 * (1 + seed % 10)
        bench.judge("evolve.py", genomes[0], f"g{seed}", "--divergence", divergence, "--seed", seed)
        genomes.append(bench.scratch / f"g{seed}.fa")
    (ten, _), (all_fifty, core) = _compare(bench, genomes[:11]), _compare(bench, genomes)
    bench.ratio("Fifty genomes of 1.7 Mbp: time over eleven's", all_fifty, ten, at_most=1.3 * 4.9)
    bench.figure("  genomes in the core", len(core["genomes"]), at_least=50)
    bench.figure("  share of the reference in the core", core["ref_fraction"])
    bench.figure(
        "  lines that bcftools norm changes", _changed_by_norm(bench, genomes[0]), at_most=0
    )


def run(bench: Bench) -> None:
    saureus(bench)
    fifty(bench)
