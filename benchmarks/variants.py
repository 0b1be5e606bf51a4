"""The variants of `chainer compare`: whether they spell the genome, and whether they are true."""

import json
import re
from pathlib import Path

from benchmarks.haplotypes import haplotypes, write_truth
from benchmarks.harness import THREADS, Bench
from benchmarks.mammal import write_fasta

KIV2_CHANGES = {"chm1": -15, "HG002_0": 1, "HG002_1": -9, "HG00733_0": -4, "HG00733_1": 1}
BACTERIA = (
    ("ecoli/K12", "ecoli/DH1"),
    ("ecoli/K12", "ecoli/536"),
    ("hpylori/G27", "hpylori/ELS37"),
    *(("saureus/COL", f"saureus/{name}") for name in ("USA300", "JKD6008", "N315", "RF122")),
)
# Truvari's default, and the longest unit: a SNP in a gained unit can move it so far.
_DISTANCES = (500, 2000)
_SIMULATED_BASES, _SEEDS = 20_000_000, (1, 2, 3)


def _compare(bench: Bench, *pair: Path) -> Path:
    bench.chainer("compare", *pair, "-o", "pair", "--no-report", repeats=1)
    return bench.scratch / "pair"


def _judged(bench: Bench, *names: str) -> tuple[dict, dict]:
    """Our VCF's figures, and those of minimap2's alignments."""
    pair = [bench.genome(name) for name in names]
    vcf = _compare(bench, *pair) / "pairs" / f"{pair[1].stem}.vcf"
    options = "-cx", "asm5", "--eqx", "-z200000,10000", "-r2k,200k"
    peer = bench.peer("minimap2", *options, *pair, output="peer.paf", repeats=1).output
    ours, theirs = (bench.judge("vcf.py", *pair, calls) for calls in (vcf, peer))
    bench.figure(f"{names[1]}: invalid records", ours["invalid"], at_most=0)
    return ours, theirs


def _against(
    bench: Bench, key: str, judged: tuple[dict, dict], factor: float, more: int = 0
) -> None:
    ours, theirs = (each[key] for each in judged)
    bench.figure(f"  {key}", ours, at_most=factor * theirs + more, detail=f"minimap2: {theirs:,}")


def lpa(bench: Bench) -> None:
    for name, change in KIV2_CHANGES.items():
        judged = _judged(bench, "lpa/chm13", f"lpa/{name}")
        _against(bench, "missing", judged, 1, 50)
        _against(bench, "snps", judged, 1.1, 10)
        rows = [row.split("\t") for row in (bench.scratch / "pair/arrays.tsv").open()][1:]
        found = float(max(rows, key=lambda row: int(row[3]))[-1])
        bench.figure("  change in KIV-2", found, at_least=change, at_most=change)


def mhc(bench: Bench) -> None:
    for name in ("COX", "APD"):
        judged = _judged(bench, "mhc/PGF", f"mhc/{name}")
        _against(bench, "missing", judged, 0.5)
        _against(bench, "snps", judged, 1.15)


def bacteria(bench: Bench) -> None:
    for names in BACTERIA:
        pair = [bench.genome(name) for name in names]
        summary = json.loads((_compare(bench, *pair) / "summary.json").read_text())
        bench.peer("dnadiff", *pair, repeats=1)
        theirs = int(
            re.findall(r"TotalSNPs\s+(\d+)", (bench.scratch / "out.report").read_text())[0]
        )
        ratio = summary["identity"][pair[1].stem]["snps"] / theirs
        label = f"{names[0]}, {pair[1].stem}: SNPs over dnadiff's"
        bench.figure(label, ratio, at_least=0.8, at_most=1.5, detail=f"dnadiff: {theirs:,}")


def _truvari(bench: Bench, calls: object, distance: int) -> dict:
    bench.shell(
        f"rm -rf judged; bcftools sort -Oz -o calls.vcf.gz {calls} && tabix -f calls.vcf.gz && "
        "truvari bench -b truth.vcf.gz -c calls.vcf.gz -o judged --dup-to-ins --sizemax -1 "
        f"--refdist {distance} --chunksize {2 * distance}",
        repeats=1,
    )
    return json.loads((bench.scratch / "judged/summary.json").read_text())


def simulated(bench: Bench) -> None:
    for seed in _SEEDS:
        pair = haplotypes(_SIMULATED_BASES, seed)
        paths = [
            write_fasta(bench.scratch / f"{n}.fa", {"chr": pair[i]}) for i, n in enumerate("rq")
        ]
        write_truth(bench.scratch / "truth.vcf", "chr", pair)
        bench.shell(
            "bgzip -f truth.vcf && tabix -f truth.vcf.gz && rm -f r.fa.fai q.fa.fai && "
            f"minimap2 -t{THREADS} -ax asm5 --cs -r2k r.fa q.fa | samtools sort -o q.bam && "
            "samtools index q.bam && svim-asm haploid svim q.bam r.fa "
            "--tandem_duplications_as_insertions --interspersed_duplications_as_insertions",
            repeats=1,
        )
        calls = _compare(bench, *paths) / "structural.vcf", "svim/variants.vcf"
        for distance in _DISTANCES:
            ours, theirs = (_truvari(bench, each, distance) for each in calls)
            for key in ("precision", "recall"):
                label = f"{len(pair.variants)} planted, seed {seed}, within {distance}: {key}"
                detail = f"svim-asm: {theirs[key]:.3f}"
                bench.figure(label, ours[key], at_least=0.98, detail=detail)


def run(bench: Bench) -> None:
    for part in (lpa, mhc, bacteria, simulated):
        part(bench)
