"""Runs whole processes, measures them, and prints each figure beside its peer's and its target."""

import compileall
import gzip
import json
import shlex
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).parent.parent
JUDGES = ROOT / "benchmarks/judges"
FIRST_RELEASE = "8a9738e"
THREADS = 2
MEMORY_CAP_KB = 16 << 20  # Of address space, which counts mapped files too.
TIME_CAP_SECONDS = 900


@dataclass(frozen=True)
class Run:
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: Path  # What the process printed.
    status: int  # 124 if it was stopped at the cap on time.


def _quoted(words: tuple[object, ...]) -> str:
    return shlex.join(map(str, words))


@dataclass
class Bench:
    data: Path
    scratch: Path
    repeats: int
    memory_cap_kb: int = MEMORY_CAP_KB
    rows: list[dict[str, object]] = field(default_factory=list)

    def genome(self, name: str) -> Path:
        """A plain copy of data/NAME.fa.gz, since not every peer reads gzip."""
        plain = self.scratch / "genomes" / f"{name}.fa"
        if not plain.exists():
            plain.parent.mkdir(parents=True, exist_ok=True)
            with gzip.open(self.data / f"{name}.fa.gz") as packed, plain.open("wb") as out:
                shutil.copyfileobj(packed, out)
        return plain

    def empty_folder(self, name: str) -> Path:
        shutil.rmtree(folder := self.scratch / name, ignore_errors=True)
        folder.mkdir()
        return folder

    def first_release(self) -> Path:
        """Its source, for PYTHONPATH. That needs the repository's history."""
        folder = self.empty_folder("release")
        git = _quoted(("git", "-C", ROOT, "archive", FIRST_RELEASE))
        self.shell(f"set -o pipefail; {git} | tar -xC release", repeats=1)
        compileall.compile_dir(folder, quiet=1)
        return folder

    def _once(self, command: str, output: Path, cap: float, check: bool) -> Run:
        usage, errors = self.scratch / "usage", self.scratch / "errors"
        measured = ["time", "-o", usage, "-f", "%U %S %M", "timeout", str(cap)]
        shell = ["bash", "-c", f"ulimit -v {self.memory_cap_kb}; {command}"]
        with output.open("wb") as out, errors.open("wb") as err:
            began = time.perf_counter()
            status = subprocess.call([*measured, *shell], cwd=self.scratch, stdout=out, stderr=err)
            seconds = time.perf_counter() - began
        if status and check:
            raise RuntimeError(f"{command} failed ({status}):\n{errors.read_text()[-2000:]}")
        user, system, kilobytes = map(float, usage.read_text().split()[-3:])
        return Run(seconds, user + system, kilobytes / 1024, output, status)

    def shell(
        self,
        command: str,
        *,
        output: str = "peer.out",
        repeats: int | None = None,
        cap: float = TIME_CAP_SECONDS,
        check: bool = True,
    ) -> Run:
        """The fastest of several runs of a shell command, in the scratch folder, under caps."""
        path = self.scratch / output
        runs = [self._once(command, path, cap, check) for _ in range(repeats or self.repeats)]
        return min(runs, key=lambda run: run.seconds)

    def peer(self, *words: object, **options) -> Run:
        return self.shell(_quoted(words), **options)

    def chainer(self, *words: object, threads: int = THREADS, **options) -> Run:
        """Our command, from FASTA to output. A run that had to compile kernels is repeated."""
        command = _quoted((sys.executable, "-m", "chainer_core", *words, "--threads", threads))
        options.setdefault("output", "chainer.out")
        run = self.shell(command, **options)
        if "Compiling kernels" in (self.scratch / "errors").read_text():
            run = self.shell(command, **options)
        return run

    def study(self, folder: Path, *variables: str, **options) -> Run:
        """Run the study in a folder, with settings of the environment such as `NAME=value`."""
        words = ("env", "-C", folder, *variables, sys.executable, "-m", "chainer_core", "run")
        return self.peer(*words, "--cores", THREADS, **options)

    def judge(self, script: str, *words: object) -> dict:
        """Run one of the independent judges or simulators, and return the JSON that it prints."""
        command = [sys.executable, JUDGES / script, *map(str, words)]
        done = subprocess.run(command, cwd=self.scratch, stdout=subprocess.PIPE, check=True)
        return json.loads(done.stdout or "{}")

    def figure(
        self,
        name: str,
        value: float,
        *,
        at_most: float | None = None,
        at_least: float | None = None,
        detail: str = "",
    ) -> None:
        """Print and keep one figure, and say whether it meets its target."""
        met = (at_most is None or value <= at_most) and (at_least is None or value >= at_least)
        bounds = (("at most", at_most), ("at least", at_least))
        target = ", ".join(f"{word} {_text(bound)}" for word, bound in bounds if bound is not None)
        verdict = f"{'met' if met else 'MISSED'}: {target}" if target else ""
        self.rows.append({"figure": name, "value": value, "verdict": verdict, "detail": detail})
        print(f"{name:62} {_text(value):>11}  {verdict:24} {detail}".rstrip(), flush=True)

    def ratio(self, name: str, ours: Run, peer: Run, *, at_most: float | None = None) -> None:
        """Our time over a peer's."""
        detail = " against ".join(
            f"{run.seconds:.2f} s ({run.cpu_seconds:.1f} CPU, {run.megabytes:.0f} MB)"
            for run in (ours, peer)
        )
        self.figure(name, ours.seconds / peer.seconds, at_most=at_most, detail=detail)


def _text(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.4g}"
