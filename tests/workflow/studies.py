"""Small studies, and running Snakemake on them as a user does."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from urllib.parse import unquote

import numpy as np

from tests.support import ROOT, files_in, mutated, random_bases, reverse_complement, write_fasta

RUN = [sys.executable, "-m", "chainer_core", "run"]
SNAKEMAKE = [sys.executable, "-m", "snakemake"]
# Jobs start in a study's folder, and must find the code under test.
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT)}


def write_genomes(folder, names, bases=20_000, seed=0):
    """Relatives with two records each, and in each but the first an inversion."""
    rng = np.random.default_rng(seed)
    ancestor, paths = random_bases(rng, bases), []
    folder.mkdir(parents=True, exist_ok=True)
    for number, name in enumerate(names):
        text = mutated(rng, ancestor, 0.02, 0.002)
        start, end, cut = 1000 * number, 3000 * number, bases * 3 // 4
        text = text[:start] + reverse_complement(text[start:end]) + text[end:]
        records = {"chromosome": text[:cut], "plasmid": text[cut:]}
        paths.append(write_fasta(folder / f"{name}.fa", records))
    return paths


def write_config(folder, text):
    (folder / "config").mkdir(exist_ok=True)
    (folder / "config/config.yaml").write_text(text)


def run(folder, *words, command=RUN, ok=True, env=ENVIRONMENT):
    """Run a study, and return all that it printed."""
    done = subprocess.run(
        [*command, *map(str, words)],
        cwd=folder,
        env=env,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=1800,
    )
    assert (done.returncode == 0) == ok, done.stdout[-6000:]
    assert "Traceback" not in done.stdout, done.stdout[-6000:]
    return done.stdout


def start(folder, *words, env=ENVIRONMENT):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return subprocess.Popen([*RUN, *words], cwd=folder, env=env, start_new_session=True, **quiet)


def wait_until(is_so, process):
    while not is_so() and process.poll() is None:
        time.sleep(0.01)


def kill_after_jobs(folder, jobs, delay, with_its_jobs=True):
    """Start the study, and kill it a moment after this many of its jobs have begun."""

    def logs():
        with suppress(FileNotFoundError):
            return {(path, path.stat().st_mtime_ns) for path in folder.glob("logs/**/*.log")}
        return set()

    earlier = logs()
    with start(folder, "--cores", "2") as process:
        wait_until(lambda: len(logs() - earlier) >= jobs, process)
        time.sleep(delay)
        with suppress(ProcessLookupError):
            (os.killpg if with_its_jobs else os.kill)(process.pid, signal.SIGKILL)


def planned(folder):
    """Each job that a run would start, as its rule, task and genome."""
    jobs, output = set(), run(folder, "--dry-run")
    for rule, body in re.findall(r"(?:rule|checkpoint) (\w+):\n((?: +\w+: .*\n)+)", output):
        wildcards = dict(re.findall(r"\b(task|genome)=([^,\n]+)", body.partition("wildcards:")[2]))
        jobs.add((rule, wildcards.get("task"), wildcards.get("genome")))
    return jobs - {("all", None, None), ("study_page", None, None)}


def copy_of(folder, destination):
    return shutil.copytree(folder, destination / "copy")


def differences(first, second):
    """The files that are not the same in two folders. A study encodes more of a file's name."""
    first, second = ({unquote(n): text for n, text in files_in(f).items()} for f in (first, second))
    assert first
    return sorted(name for name in {*first, *second} if first.get(name) != second.get(name))
