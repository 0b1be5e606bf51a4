"""`chainer repeats` and `chainer find` beside vmatch, index included on both sides."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.harness import Bench, Run
from chainer_core.formats.sequence.reader import read_genome

_PATTERNS = 1_000_000
_BYTES_A_BASE = 12

# Our options, vmatch's, and whether a row means the same in both. vmatch lists no unique
# substrings or factors, so those are held against its index alone, or its search of both strands.
_QUESTIONS = {
    "maximal pairs": ("maximal --min-length 20", "-l 20", True),
    "with inverted pairs": ("maximal --min-length 20 --strand both", "-l 20 -d -p", True),
    "supermaximal repeats": ("supermaximal --min-length 20", "-supermax -l 20", False),
    "tandem repeats": ("tandem --min-length 8", "-tandem -l 8", True),
    "shortest unique substrings": ("unique", None, False),
    "unique over both strands": ("unique --strand both", "-l 20 -d -p", False),
    "Ziv-Lempel factors": ("lz", None, False),
}


def _rows(run: Run) -> int:
    with run.output.open("rb") as lines:
        return sum(not line.startswith((b"#", b"seq")) for line in lines)


def _write_patterns(genome: Path, path: Path) -> int:
    """Write strings of 20 to 40 bases from the genome, half of them reversed. Returns its size."""
    read = read_genome(genome)
    text = b"".join(read.letters(record) for record in range(len(read.lengths)))
    rng = np.random.default_rng(0)
    starts, lengths = rng.integers(0, len(text) - 40, _PATTERNS), rng.integers(20, 41, _PATTERNS)
    with path.open("wb") as out:
        for number, (start, length) in enumerate(zip(starts, lengths, strict=True)):
            word = text[start : start + length].replace(b"N", b"A")
            out.write(b">p%d\n%s\n" % (number, word[::-1] if number % 2 else word))
    return read.size


def _start_up(bench: Bench) -> float:
    (tiny := bench.scratch / "tiny.fa").write_text(">tiny\nGAGCTAGAGCG\n")
    return bench.chainer("repeats", tiny, "--min-length", 2).megabytes


def _genome(bench: Bench, name: str) -> None:
    genome, patterns = bench.genome(name), bench.scratch / "patterns.fa"
    bases, start_up = _write_patterns(genome, patterns), _start_up(bench)
    index = bench.peer("mkvtree", "-db", genome, "-dna", "-pl", "-allout", "-indexname", "vmatch")

    def measure(what: str, ours: Run, options: str | None, same_rows: bool) -> None:
        peer = index
        if options:
            query = bench.shell(f"vmatch {options} vmatch")
            peer = replace(
                query,
                seconds=index.seconds + query.seconds,
                cpu_seconds=index.cpu_seconds + query.cpu_seconds,
                megabytes=max(index.megabytes, query.megabytes),
            )
        bench.ratio(f"{name}, {what}: time over vmatch's", ours, peer, at_most=1)
        memory = (ours.megabytes - start_up) * 2**20 / bases
        bench.figure("  bytes a base over start-up", memory, at_most=_BYTES_A_BASE)
        if same_rows:
            rows = _rows(ours)
            more = abs(rows - _rows(peer))
            bench.figure("  rows more or fewer", more, at_most=0, detail=f"of {rows:,}")

    for what, (ours, *theirs) in _QUESTIONS.items():
        measure(what, bench.chainer("repeats", genome, "--kind", *ours.split()), *theirs)
    found = bench.chainer("find", genome, patterns)
    measure("a million patterns", found, f"-complete -d -p -q {patterns.name}", True)


def yeast(bench: Bench) -> None:
    _genome(bench, "yeast/S288C")


def fly(bench: Bench) -> None:
    _genome(bench, "fly/chr2R")


def one_letter(bench: Bench) -> None:
    texts = {"ordinary": np.random.default_rng(0).choice(list("ACGT"), 10**6), "A": "A" * 10**6}
    for name, letters in texts.items():
        (bench.scratch / f"{name}.fa").write_text(f">{name}\n{''.join(letters)}\n")
    for options, _, _ in _QUESTIONS.values():
        ordinary, hard = (
            bench.chainer("repeats", f"{name}.fa", "--kind", *options.split()) for name in texts
        )
        bench.ratio(f"1 Mbp of A over random: {options}", hard, ordinary, at_most=5)


def run(bench: Bench) -> None:
    yeast(bench)
    fly(bench)
    one_letter(bench)
