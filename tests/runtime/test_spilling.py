"""Arrays that live in files hold the same values, in less memory."""

import time

import numpy as np
import pytest

from chainer_core.alignment import coverage
from chainer_core.cli.main import main
from chainer_core.runtime import spilling
from chainer_core.runtime.paging import mapping_of, resident
from chainer_core.runtime.spilling import pin, spilled, spilled_join, spilling_to
from chainer_core.variants import marks, small
from tests.support import files_in, mutated, random_bases, reverse_complement, write_fasta

MB = 1 << 20


@pytest.fixture
def tighten(monkeypatch):
    def tightened(large, room):
        monkeypatch.setattr(spilling, "LARGE", large)
        monkeypatch.setattr(spilling, "_ROOM", room)
        monkeypatch.setattr(spilling._steps, "room", room)

    return tightened


def falls_below(limit):
    deadline = time.monotonic() + 30
    while resident() >= limit and time.monotonic() < deadline:
        time.sleep(0.01)
    return resident() < limit


def test_only_a_steps_large_arrays_are_files_and_none_has_a_name(tighten, tmp_path):
    tighten(MB, MB)
    assert mapping_of(spilled(MB, np.uint8)) is None
    with spilling_to(tmp_path):
        assert mapping_of(spilled(MB - 1, np.uint8)) is None
        array = spilled((MB // 16, 2), np.int64)
        assert mapping_of(array) is not None and array.shape == (MB // 16, 2)
        assert list(tmp_path.iterdir()) == []


def test_pages_go_unless_they_are_pinned_and_then_with_the_step(tighten, tmp_path):
    tighten(MB, 4 * MB)
    with spilling_to(tmp_path):
        empty, kept, passed = resident(), spilled(32 * MB, np.uint8), spilled(64 * MB, np.uint8)
        pin(kept[5:])
        kept[:], passed[:] = 3, 7
        assert falls_below(empty + 48 * MB) and resident() > empty + 24 * MB
    assert resident() < empty + 16 * MB
    assert kept.min() == kept.max() == 3 and passed.min() == passed.max() == 7


@pytest.mark.parametrize("count", [0, 1, 3, 40])
def test_parts_are_joined_as_numpy_joins_them(count, tighten, tmp_path):
    tighten(4000, MB)
    rng = np.random.default_rng(count)
    parts = [rng.integers(1000, size=rng.integers(60), dtype=np.int32) for _ in range(count)]
    with spilling_to(tmp_path):
        found = spilled_join(iter(parts), np.int64)
    assert found.dtype == np.int64 and found.tolist() == [n for part in parts for n in part]
    assert (mapping_of(found) is not None) == (count == 40)


@pytest.mark.parametrize(
    "command",
    [
        "compare a.fa b.fa",
        "compare a.fa c.fa b.fa --mask-lower-case",
        "align a.fa b.fa c.fa",
        "scaffold a.fa b.fa",
    ],
)
def test_a_command_gives_the_same_bytes(command, tighten, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(3)
    left, repeat, middle, right = (random_bases(rng, n) for n in (30_000, 900, 9000, 20_000))
    a = left + repeat.lower() + middle + reverse_complement(repeat) + right + repeat
    b = mutated(rng, left + repeat + reverse_complement(middle) + right + repeat, 0.02, 0.003)
    for name, text in zip("abc", (a, b, mutated(rng, a.upper(), 0.2, 0.02)), strict=True):
        write_fasta(tmp_path / f"{name}.fa", {"x": text[:12_000], "y": "NNN" + text[12_000:]})

    def result(name):
        assert main([*command.split(), "-o", name, "--no-report"]) == 0
        return files_in(tmp_path / name)

    expected, files = result("memory"), []
    tighten(2000, 0)
    on_disk = spilling.on_disk
    monkeypatch.setattr(spilling, "on_disk", lambda *own: files.append(own) or on_disk(*own))
    for module, name in ((coverage, "_BATCH"), (small, "_SLICE"), (marks, "_SLICE")):
        monkeypatch.setattr(module, name, 100)
    assert result("files") == expected and files
