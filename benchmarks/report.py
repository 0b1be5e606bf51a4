"""What a report costs to write, and how quickly its page responds when the results are large."""

import shutil
import time
from pathlib import Path

import numpy as np

from benchmarks.harness import Bench
from tests.report.browser import data_of, opened
from tests.report.drivers import DRIVERS
from tests.simulated_outbreak import outbreak
from tests.support import reverse_complement, write_fasta

# A third of the first release's 1.1 s, which is known for this page and browser alone.
_ZOOM_SECONDS = {("dotplot", "chromium"): 1.1 / 3}
_PAINTED = "() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def _cost(bench: Bench, what: str, *words: object, **options) -> Path:
    flags = (["--no-report"], [])
    plain, drawn = (bench.chainer(*words, "-o", "out", *each, **options) for each in flags)
    bench.figure(f"Report of {what}: seconds more", drawn.seconds - plain.seconds)
    bench.figure("  CPU seconds more", drawn.cpu_seconds - plain.cpu_seconds)
    return bench.scratch / "out" / "report.html"


def _use(bench: Bench, what: str, path: Path, plot_name: str, table: str, column: str) -> None:
    """Each time runs from the first move of the mouse to the frame that shows the result."""
    bench.figure(f"Page of {what}: MB", path.stat().st_size / 1e6)
    for name, kind in DRIVERS.items():
        with kind.started(shutil.which(name), bench.scratch) as browser:
            began = time.perf_counter()
            with opened(browser, path) as page:
                bench.figure(f"  {name}: seconds to open", time.perf_counter() - began, at_most=5)
                plot = page.plot(plot_name)
                corner = np.array(plot.ranges)[:, 1]
                near, middle, far = (plot.pixel(*corner * share) for share in (0.1, 0.5, 0.9))
                for action, limit, act, *arguments in [
                    ("hover", 1, browser.point, middle),
                    ("zoom", _ZOOM_SECONDS.get((plot_name, name), 1), browser.drag, near, far),
                    ("sort", 1, page.sort, table, column),
                ]:
                    page.run(_PAINTED)
                    began = time.perf_counter()
                    act(*arguments)
                    page.run(_PAINTED)
                    bench.figure(f"    to {action}", time.perf_counter() - began, at_most=limit)
                if np.ptp(plot.ranges[0]) > 0.9 * corner[0]:
                    raise RuntimeError(f"The plot of {what} did not zoom.")


def pair(bench: Bench) -> None:
    genomes = bench.genome("ecoli/K12"), bench.genome("ecoli/536")
    page = _cost(bench, "the E. coli pair", "compare", *genomes)
    bench.figure("  MB of its page", page.stat().st_size / 1e6, at_most=1.5)
    flags = (["--only", "pairs/536.paf"], ["--bam", "--only", "pairs/536.paf,pairs/536.bam"])
    plain, more = (bench.chainer("compare", *genomes, "-o", "bam", *each) for each in flags)
    bench.figure("Its BAM file: CPU seconds more", more.cpu_seconds - plain.cpu_seconds)


def _shuffled(bench: Bench, count: int, size: int) -> tuple[Path, list[str]]:
    """A random genome, and its pieces in random order and direction."""
    rng = np.random.default_rng(0)
    text = rng.choice(np.frombuffer(b"ACGT", np.uint8), count * size).tobytes().decode()
    pieces = [text[at : at + size] for at in rng.permutation(count) * size]
    pieces = [reverse_complement(piece) if rng.random() < 0.5 else piece for piece in pieces]
    return write_fasta(bench.scratch / "whole.fa", [text]), pieces


def chains(bench: Bench) -> None:
    whole, pieces = _shuffled(bench, 100_000, 100)
    mosaic = write_fasta(bench.scratch / "mosaic.fa", ["".join(pieces)])
    settings = ["--no-align", "--min-length", 40, "--min-score", 1, "--block-min-score", 1]
    bench.chainer("compare", whole, mosaic, "-o", "mosaic", *settings, repeats=1)
    page = bench.scratch / "mosaic" / "report.html"
    what = f"{len(data_of(page)['lines'][0]['x']):,} chains"
    _use(bench, what, page, "dotplot", "features", "Length")


def contigs(bench: Bench) -> None:
    whole, pieces = _shuffled(bench, 5000, 1000)
    draft = write_fasta(bench.scratch / "draft.fa", pieces)
    bench.chainer("scaffold", whole, draft, "-o", "draft", repeats=1)
    page = bench.scratch / "draft" / "report.html"
    _use(bench, "5,000 contigs", page, "before", "placed", "Length")


def viruses(bench: Bench) -> None:
    rng = np.random.default_rng(0)
    found = outbreak(rng, rng.integers(0, 4, 30_000, np.uint8), 1000, 3, recurrent=True)
    genomes = {f"isolate{each}": found.letters(each).decode() for each in rng.permutation(1000)}
    path, what = write_fasta(bench.scratch / "viruses.fa", genomes), "1,000 viruses"
    page = _cost(bench, what, "compare", path, "--each-record", repeats=1)
    _use(bench, what, page, "distances", "nearest", "SNPs")


def run(bench: Bench) -> None:
    pair(bench)
    chains(bench)
    contigs(bench)
    viruses(bench)
