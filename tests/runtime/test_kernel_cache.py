import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

CALLEE = "from chainer_core.runtime.jit import inline\n@inline\ndef value():\n    return {}\n"
CALLER = """from chainer_core.callee import value
from chainer_core.runtime.jit import kernel
@kernel
def twice():
    return 2 * value()
"""


@pytest.fixture
def start(tmp_path):
    """Starts a process that calls a kernel, in a small copy of the package."""
    package = tmp_path / "chainer_core"
    shutil.copytree(ROOT / "chainer_core/runtime", package / "runtime")
    (package / "__init__.py").touch()
    (package / "callee.py").write_text(CALLEE.format(1))
    (package / "caller.py").write_text(CALLER)

    def started(before="", **variables):
        script = f"{before}\nfrom chainer_core.caller import twice; print(twice())"
        command = [sys.executable, "-Bc", script]
        env = {**os.environ, "CHAINER_CACHE": str(tmp_path / "cache"), **variables}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen(command, cwd=tmp_path, env=env, text=True, **pipes)

    return started


def outcome(process):
    """What it printed, and whether it compiled."""
    out, errors = process.communicate()
    assert process.returncode == 0, errors
    return int(out), "Compiling kernels" in errors


def test_a_kernel_compiles_once_until_what_it_calls_changes(start, tmp_path):
    assert sorted(map(outcome, [start(), start(), start()])) == [(2, False), (2, False), (2, True)]
    [entry] = (tmp_path / "cache").iterdir()
    entry.write_bytes(entry.read_bytes()[:100])
    assert outcome(start())[0] == 2
    assert entry.stat().st_size > 100
    (tmp_path / "chainer_core/callee.py").write_text(CALLEE.format(5))
    assert outcome(start()) == (10, True)


def test_without_a_usable_home_kernels_are_kept_in_a_temporary_folder(start, tmp_path):
    (blocked := tmp_path / "a file").touch()
    places = {"CHAINER_CACHE": "", "XDG_CACHE_HOME": str(blocked), "TMPDIR": str(tmp_path)}
    assert [outcome(start(**places)) for _ in range(2)] == [(2, True), (2, False)]


def test_nodes_with_different_processors_share_a_folder_but_no_kernel(start):
    nodes = [{}, {"NUMBA_CPU_NAME": "generic"}] * 2
    assert [outcome(start(**node))[1] for node in nodes] == [True, True, False, False]


def test_a_kernel_compiles_where_no_lock_file_can_be_written(start, tmp_path):
    outcome(start())
    [entry] = (tmp_path / "cache").iterdir()
    entry.unlink()
    entry.with_suffix(".lock").mkdir()
    assert [outcome(start()) for _ in range(2)] == [(2, True), (2, False)]


NEWER = "import numba; numba.__version__ = '9.0.0'"


def test_a_newer_numba_with_the_same_parts_keeps_its_kernels(start):
    assert [outcome(start(NEWER)) for _ in range(2)] == [(2, True), (2, False)]


@pytest.mark.parametrize(
    "change",
    [
        "del numba.core.compiler.CompileResult._rebuild",
        "import sys; sys.modules['chainer_core.runtime.kernel_cache'] = None",
    ],
)
def test_a_newer_numba_that_lacks_a_part_compiles_plainly_and_says_so(start, change):
    out, errors = start(f"{NEWER}; {change}").communicate()
    assert out == "2\n" and "with numba 9.0.0, kernels cannot be kept" in errors
