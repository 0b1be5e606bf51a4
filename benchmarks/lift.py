"""`chainer lift` beside Liftoff and on a simulated fly, and consequences beside bcftools csq."""

import gzip
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np

from benchmarks import planted
from benchmarks.harness import Bench
from tests.annotation.peers import consequences_beside_csq, proteins_beside_gffread
from tests.simulated_annotation import (
    STOPS,
    Model,
    coding_exons,
    descendant,
    gff3,
    named_events,
)
from tests.support import rows_of

TIMES_LIFTOFFS = {"SK1": 1, "paradoxus": 1.05, "eubayanus": 1.35}
FLY_DIVERGENCES = (0.01, 0.05, 0.1)
EVENTS_OF_A_KIND, INVERSIONS = 25, 10


def _yeast_annotation(bench: Bench) -> Path:
    plain = bench.scratch / "S288C.gff3"
    plain.write_bytes(gzip.decompress((bench.data / "yeast/S288C.gff3.gz").read_bytes()))
    return plain


def yeasts(bench: Bench) -> None:
    source, gff = bench.genome("yeast/S288C"), _yeast_annotation(bench)
    for name, times in TIMES_LIFTOFFS.items():
        target, out = bench.genome(f"yeast/{name}"), bench.scratch / "lift"
        words = "lift", source, target, "--annotation", gff, "-o", out, "--no-report"
        ours = bench.chainer(*words, threads=1)
        found = bench.judge("lift.py", source, gff, target, out / f"{name}.gff3")
        bench.figure(f"S288C onto {name}: whole proteins", found["whole"], detail=str(found))
        bench.figure("  stacked", found["stacked"], at_most=5)
        refused = subprocess.run(["gt", "gff3validator", out / f"{name}.gff3"], capture_output=True)
        bench.figure("  exit status of gt gff3validator", refused.returncode, at_most=0)
        same, other = proteins_beside_gffread(target, out / f"{name}.gff3", out / f"{name}.faa")
        bench.figure("  proteins unlike gffread's", len(other), at_most=0, detail=f"{same} alike")
        if not shutil.which("liftoff"):
            print("  Liftoff is not installed.")
            continue
        peer = bench.peer(
            "liftoff", "-g", gff, "-o", "peer.gff3", "-polish", "-p", 1, target, source
        )
        wanted = bench.judge("lift.py", source, gff, target, "peer.gff3_polished")
        ratio = found["whole"] / wanted["whole"]
        bench.figure("  whole, relative to Liftoff", ratio, at_least=times, detail=str(wanted))
        detail = f"{ours.cpu_seconds:.1f} s against {peer.cpu_seconds:.1f} s"
        ratio = ours.cpu_seconds / peer.cpu_seconds
        bench.figure("  CPU time, relative to Liftoff", ratio, at_most=0.2, detail=detail)


def _fly_models(bed: Path, text: str) -> list[Model]:
    """Those that are intact once they have their stop codon."""
    models = []
    for cells in map(str.split, bed.read_text().splitlines()):
        sizes, starts = (np.array(re.findall(r"\d+", cell), int) for cell in cells[10:12])
        exons = (int(cells[1]) + np.stack([starts, starts + sizes], axis=1)).tolist()
        model = Model(cells[3], cells[5], exons)
        if model.codons(text)[-1] not in STOPS:
            exons[-1][1] += 3 * (model.strand == "+")
            exons[0][0] -= 3 * (model.strand == "-")
        models += [model] * model.is_intact(text)
    return sorted(models, key=lambda model: model.span)


def fly(bench: Bench) -> None:
    text = planted.read_letters(bench.genome("fly/chr2R")).tobytes().decode().upper()
    models = _fly_models(bench.data / "fly/genes.bed", text)
    source, target, gff = (bench.scratch / name for name in ("fly.fa", "child.fa", "fly.gff3"))
    source.write_text(f">chr2R\n{text}\n")
    gff.write_text(gff3("chr2R", models))
    for seed, divergence in enumerate(FLY_DIVERGENCES):
        rng, out = np.random.default_rng(seed), bench.scratch / f"fly{seed}"
        child, true, events = descendant(
            rng, text, models, divergence, EVENTS_OF_A_KIND, INVERSIONS
        )
        target.write_text(f">child\n{child}\n")
        bench.chainer("lift", source, target, "--annotation", gff, "-o", out, repeats=1)
        exons = coding_exons((out / "child.gff3").read_text())
        whole = [model for model in true if model.name not in events and model.introns]
        right = [m.introns == m._replace(exons=exons.get(m.name, [])).introns for m in whole]
        label = f"Fly at {divergence:.0%}: genes with every intron right"
        bench.figure(label, np.mean(right), at_least=0.99, detail=f"of {len(whole)}")
        named = named_events(rows_of((out / "genes.tsv").read_text())).items()
        for what, wrong in (("missed", events.items() - named), ("false", named - events.items())):
            detail = f"{len(events)} planted; {sorted(wrong)[:8]}"
            bench.figure(f"  events {what}", len(wrong), at_most=0, detail=detail)


def consequences(bench: Bench) -> None:
    source, gff, target = (
        bench.genome("yeast/S288C"),
        _yeast_annotation(bench),
        bench.genome("yeast/SK1"),
    )
    words = "compare", source, target, "-o", "csq", "--only", "variants.vcf"
    plain, ours = bench.chainer(*words), bench.chainer(*words, "--annotation", gff)
    same, other = consequences_beside_csq(source, gff, bench.scratch / "csq/variants.vcf")
    detail = f"{len(other)} of {same + len(other)} differ"
    bench.figure(
        "SK1: consequences like those of bcftools csq", same / (same + len(other)), detail=detail
    )
    bench.ratio("  time, relative to a comparison without them", ours, plain)


def run(bench: Bench) -> None:
    yeasts(bench)
    fly(bench)
    consequences(bench)
