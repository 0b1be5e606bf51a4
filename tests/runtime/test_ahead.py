"""Compiling on other cores. Run this module to write the list of kernels anew."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

from chainer_core.runtime import ahead
from tests.support import ROOT

G27, ELS37, PUNO, CONTIGS, FLY, ESTS = (
    str(ROOT / "examples" / f"{name}.fa.gz")
    for name in ("G27", "ELS37", "Puno120", "SJM180_contigs", "chr2R", "ests")
)
TASKS = [
    ["compare", G27, ELS37, PUNO, "--circular"],
    ["align", G27, ELS37, PUNO],
    ["scaffold", G27, CONTIGS],
    ["map", FLY, ESTS],
]


def name_of(member):
    return f"{member.__module__.removeprefix('chainer_core.')}.{member.__qualname__}"


def kind_of(value):
    from numba import typeof

    if isinstance(value, tuple):
        kinds = [kind_of(each) for each in value]
        return {name_of(type(value)): kinds} if hasattr(value, "_fields") else kinds
    if isinstance(value, np.ndarray):
        return f"{'const ' * (not value.flags.writeable)}{value.dtype}[{value.ndim}]"
    return str(typeof(value))


def recorded():
    """The list, from the example's tasks. It patches the package, so it needs its own process."""
    from numba import typeof

    from chainer_core.cli.main import main
    from chainer_core.pipeline import runner
    from chainer_core.runtime import radix
    from chainer_core.runtime.dispatchers import _Kernel

    users, running, call, call_kernel = {}, [], runner.call, _Kernel.__call__

    def call_step(step, *arguments):
        running.append(step.name)
        call(step, *arguments)

    def noted(kernel, *values):
        kinds = kind_of(values)
        if typeof(ahead.example_of(kinds)) == typeof(values):  # Strided arrays have no notation.
            users.setdefault((name_of(kernel.py_func), json.dumps(kinds)), set()).add(running[-1])
        return call_kernel(kernel, *values)

    runner.call, _Kernel.__call__ = call_step, noted
    radix._numpy_is_faster = lambda: False  # The list is for all processors.
    for words in TASKS:
        with tempfile.TemporaryDirectory() as folder:
            assert main([*words, "-o", folder, "--threads", "1"]) == 0
    rows = ([name, sorted(steps), json.loads(kinds)] for (name, kinds), steps in users.items())
    return "".join(json.dumps(row, separators=(",", ":")) + "\n" for row in rows)


@pytest.mark.whole
def test_the_list_has_the_kernels_of_the_example(tmp_path):
    command = [sys.executable, "-m", __name__, tmp_path / "list"]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    assert (tmp_path / "list").read_text() == ahead.LIST.read_text(), f"Run python -m {__name__}"


ENCODING = """
import os, time
from pathlib import Path
from chainer_core.runtime import ahead
from chainer_core.formats.sequence.reader import read_genome

with ahead.compiling_ahead(["encode", "guide_tree"], 2):
    read_genome(Path("g.fa"), "g")
    children = Path(f"/proc/self/task/{os.getpid()}/children")
    print(len(started := children.read_text().split()))
    while any(Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z" for pid in started):
        time.sleep(0.05)
"""


def test_another_process_compiles_the_steps_kernels_and_no_others(tmp_path):
    (tmp_path / "g.fa").write_text(">a\nACGT\n")
    cache, rows = tmp_path / "cache", map(json.loads, ahead.LIST.read_text().splitlines())
    own = [name.split(".")[-1] for name, steps, _ in rows if {"encode", "guide_tree"} & {*steps}]
    options = {"cwd": tmp_path, "env": os.environ | {"CHAINER_CACHE": str(cache)}, "text": True}
    started = [subprocess.check_output([sys.executable, "-c", ENCODING], **options) for _ in "12"]
    assert started == ["1\n", "0\n"]
    assert sorted(path.name.split("-")[0] for path in cache.iterdir()) == sorted(own)
    assert len(own) > 2


if __name__ == "__main__":
    Path(*sys.argv[1:] or [ahead.LIST]).write_text(recorded())
