"""A study of 200 bacterial genomes beside the same work by command, and a new user's first run."""

import filecmp
import shutil
import sys
from pathlib import Path

from benchmarks.harness import ROOT, TIME_CAP_SECONDS, Bench, Run
from benchmarks.outbreak import isolates

GENOMES = 200
CONFIG = "genomes: [{reference}, ../strains]\ncomparisons: {{strains: }}\n"


def strains(bench: Bench) -> None:
    (reference, folder, _), study = isolates(bench, GENOMES, "strains"), bench.empty_folder("study")
    command = bench.chainer("compare", reference, folder, "-o", "strains.out", repeats=1)
    blocks = len((bench.scratch / "strains.out/blocks.tsv").read_text().splitlines()) - 1
    bench.figure(f"{GENOMES} collinear genomes, half of them drafts: blocks", blocks)

    (study / "config.yaml").write_text(CONFIG.format(reference=repr(str(reference))))
    whole = bench.study(study, repeats=1, cap=2 * TIME_CAP_SECONDS)
    bench.ratio("Their study: time over the command's", whole, command, at_most=2)
    bench.figure("  jobs", len(list(study.glob("logs/**/*.log"))))
    expected = bench.scratch / "strains.out"
    names = [path.relative_to(expected) for path in expected.rglob("[!.]*") if path.is_file()]
    same = filecmp.cmpfiles(expected, study / "results/strains", names, shallow=False)[0]
    bench.figure("  result files that differ", len(names) - len(same), at_most=0)
    bench.figure("  seconds to find nothing to do", bench.study(study).seconds)


def _first_run(bench: Bench, source: Path) -> Run:
    study = bench.empty_folder("first")
    for name in ("config", "examples"):
        shutil.copytree(source / name, study / name)
    return bench.study(study, f"CHAINER_CACHE={study / 'cache'}", f"PYTHONPATH={source}", repeats=1)


def first_run(bench: Bench) -> None:
    """The example study, before any kernel is compiled."""
    release = bench.first_release()  # Its reports need plotly.
    pinned = "--constraint", release / "envs/pinned.txt"
    bench.peer(sys.executable, "-m", "pip", "install", "-t", release, *pinned, "plotly", repeats=1)
    ours, theirs = (_first_run(bench, source) for source in (ROOT, release))
    bench.ratio("First run of the example, over the first release's", ours, theirs, at_most=1)


def run(bench: Bench) -> None:
    strains(bench)
    first_run(bench)
