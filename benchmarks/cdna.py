"""`chainer map` beside minimap2: junctions, real ESTs, and 100,000 cDNAs."""

import csv
import gzip
import re
from itertools import cycle, islice
from pathlib import Path

import numpy as np

from benchmarks.harness import THREADS, Bench, Run
from chainer_core.settings.cdna import MapSettings
from tests.simulated_genes import Gene, bed_line, mammal_genome
from tests.support import mutated, random_bases, write_fasta

SEEDS = (101, 102, 103)
ERRORS = (0.01, 0.05)
MAMMAL_GENES = 400
DATABASE = 100_000


def _map(bench: Bench, genome: Path, cdnas: Path, *words: object, **options) -> Run:
    return bench.chainer("map", genome, cdnas, "-o", "mapped", "--no-report", *words, **options)


def _minimap2(bench: Bench, genome: Path, cdnas: Path) -> Run:
    return bench.peer("minimap2", f"-t{THREADS}", "-ax", "splice", genome, cdnas, repeats=1)


def _primary_bed(sam: Path) -> Path:
    lines = []
    for row in (line.split("\t") for line in sam.open() if line[0] != "@"):
        if not int(row[1]) & 0x904:
            exons = [[int(row[3]) - 1] * 2]
            for length, operation in re.findall(r"(\d+)([MDN])", row[5]):
                if operation == "N":
                    exons.append([exons[-1][1] + int(length)] * 2)
                else:
                    exons[-1][1] += int(length)
            lines.append(bed_line(row[2], row[0], exons, "."))
    (bed := sam.with_suffix(".bed")).write_text("".join(lines))
    return bed


def _judged(bench: Bench, genome: Path, sam: Path, *truth: object) -> tuple[dict, dict]:
    """The verdicts on our last run and on minimap2's."""
    ours, peer = (
        bench.judge("spliced.py", "judge", genome, bed, *truth)
        for bed in ("mapped/mappings.bed", _primary_bed(sam))
    )
    return ours, peer


def _junctions(bench: Bench, label: str, genome: Path, genes: Path) -> None:
    for error in ERRORS:
        verdicts = []
        for seed in SEEDS:
            bench.judge(
                "spliced.py", "draw", genome, genes, "drawn", "--error", error, "--seed", seed
            )
            cdnas = bench.scratch / "drawn.fa"
            _map(bench, genome, cdnas, "--index", "index", repeats=1)
            sam = _minimap2(bench, genome, cdnas).output
            verdicts.append(_judged(bench, genome, sam, "--truth", "drawn.truth.bed"))
        for key in ("recall", "precision", "exact"):
            ours, peer = np.mean([[each[key] for each in pair] for pair in verdicts], axis=0)
            bench.figure(f"{label}, error {error}: {key}", ours, at_least=peer, detail="minimap2's")


def fly(bench: Bench) -> None:
    _junctions(bench, "Fly genes", bench.genome("fly/chr2R"), bench.data / "fly/genes.bed")


def mammal(bench: Bench) -> None:
    text, placed = mammal_genome(np.random.default_rng(SEEDS[0]), MAMMAL_GENES)
    genome, genes = (
        write_fasta(bench.scratch / "mammal.fa", {"m": text}),
        bench.scratch / "genes.bed",
    )
    genes.write_text("".join(bed_line("m", f"g{n}", *gene) for n, gene in enumerate(placed)))
    _junctions(bench, "Mammal-like genes", genome, genes)


def ests(bench: Bench) -> None:
    genome, cdnas = bench.genome("fly/chr2R"), bench.genome("fly/ests")
    run, peer_run = _map(bench, genome, cdnas), _minimap2(bench, genome, cdnas)
    ours, peer = _judged(bench, genome, peer_run.output)
    for key in ("mapped", "introns"):
        bench.figure(f"Fly ESTs: {key}", ours[key], at_least=peer[key], detail="minimap2's")
    bench.figure("  canonical", ours["canonical"], at_least=0.995)
    bench.ratio("  time over minimap2's", run, peer_run)
    records = islice(cycle(cdnas.read_text().split(">")[1:]), DATABASE)
    many = bench.scratch / "many_ests.fa"
    many.write_text("".join(f">{number}_{record}" for number, record in enumerate(records)))
    runs = _map(bench, genome, many), _minimap2(bench, genome, many)
    bench.ratio(f"  the same, repeated to {DATABASE:,}", *runs, at_most=2 / 3)


def _database(bench: Bench, genome: Path, size: int) -> Path:
    """So many cDNAs of the fly's genes, each with errors of its own."""
    rows = [line.split("\t") for line in (bench.data / "fly/genes.bed").read_text().splitlines()]
    with (bench.scratch / "many.bed").open("w") as bed:
        for number, row in enumerate(islice(cycle(rows), size)):
            print(*row[:3], f"cdna{number}", *row[4:], sep="\t", file=bed)
    bench.judge("spliced.py", "draw", genome, "many.bed", f"many{size}", "--seed", SEEDS[0])
    return bench.scratch / f"many{size}.fa"


def database(bench: Bench) -> None:
    genome = bench.genome("fly/chr2R")
    small = _map(bench, genome, _database(bench, genome, DATABASE // 10))
    cdnas = _database(bench, genome, DATABASE)
    run, peer_run = _map(bench, genome, cdnas), _minimap2(bench, genome, cdnas)
    ours, peer = _judged(bench, genome, peer_run.output, "--truth", f"many{DATABASE}.truth.bed")
    bench.ratio(f"{DATABASE:,} cDNAs: time over minimap2's", run, peer_run, at_most=2 / 3)
    bench.figure("  exact", ours["exact"], at_least=peer["exact"], detail="minimap2's")
    bench.figure("  time over that of a tenth of them", run.seconds / small.seconds, at_most=13)
    bench.figure("  memory over that of a tenth", run.megabytes / small.megabytes, at_most=1.1)


def coding(bench: Bench) -> None:
    """Yeast's coding sequences on a species a tenth apart, where few have introns or tails."""
    genes = bench.scratch / "S288C.gff3"
    lines = gzip.decompress((bench.data / "yeast/S288C.gff3.gz").read_bytes())
    genes.write_bytes(lines.split(b"##FASTA")[0])
    bench.peer("gffread", genes, "-g", bench.genome("yeast/S288C"), "-x", "coding.fa", repeats=1)
    _map(bench, bench.genome("yeast/paradoxus"), bench.scratch / "coding.fa", repeats=1)
    records = (r.split("\n", 1) for r in (bench.scratch / "coding.fa").read_text().split(">")[1:])
    lengths = {head.split()[0]: len(letters.replace("\n", "")) for head, letters in records}
    with (bench.scratch / "mapped/mappings.tsv").open() as table:
        best = [row for row in csv.DictReader(table, delimiter="\t") if row["locus"] == "1"]
    ends: dict[str, list[int]] = {}
    exons = r"ID=match\d+\.1;.*Target=(\S+) (\d+) (\d+)"
    for name, *places in re.findall(exons, (bench.scratch / "mapped/mappings.gff3").read_text()):
        ends.setdefault(name, []).extend(map(int, places))
    cut = sum(0 < lengths[n] - max(at) <= 3 or 1 < min(at) <= 4 for n, at in ends.items())
    bench.figure("Yeast genes on paradoxus: mapped", len(best), detail=f"of {len(lengths):,}")
    bench.figure("  that lack 1 to 3 bases at an end", cut)
    strands = [row["strand"] + row["cdna_strand"] for row in best]
    bench.figure("  on the wrong strand", strands.count("+-") + strands.count("-+"), at_most=0)
    bench.figure("  without a strand", strands.count(".+") + strands.count(".-"))


def transposons(bench: Bench) -> None:
    """100 cDNAs that hold an element of 1.3 kbp, of which the genome has 300 copies."""
    rng = np.random.default_rng(SEEDS[0])
    element = random_bases(rng, 1300)
    genes = [Gene.random(rng, [200, 300], [500]) for _ in range(300)]
    for gene in genes:
        gene.exons[1] += mutated(rng, element, 0.02)
    text = "".join(gene.text + random_bases(rng, 20_000) for gene in genes)
    genome = write_fasta(bench.scratch / "elements.fa", {"g": text})
    cdnas = {f"c{number}": gene.cdna for number, gene in enumerate(genes[:100])}
    run = _map(bench, genome, write_fasta(bench.scratch / "holders.fa", cdnas), repeats=1)
    bench.figure("100 cDNAs with a transposon: CPU seconds", run.cpu_seconds)
    loci = (bench.scratch / "mapped/mappings.bed").read_text().count("\n")
    bench.figure("  loci", loci, at_most=100 * MapSettings().max_loci)


def run(bench: Bench) -> None:
    fly(bench)
    mammal(bench)
    ests(bench)
    database(bench)
    coding(bench)
    transposons(bench)
