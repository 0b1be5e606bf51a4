"""The description agrees with the functions that it names, and with itself."""

import inspect
import subprocess
import sys
from pathlib import Path
from typing import get_type_hints

import pytest

from chainer_core.errors import InputError
from chainer_core.phylogeny.guide import guide_of
from chainer_core.pipeline.call import call
from chainer_core.pipeline.model import SUMMARY
from chainer_core.pipeline.steps import KINDS, STEPS
from chainer_core.pipeline.task import Job, Source, Task, flattened

SOURCES = tuple(Source(name, Path(name), bases=30) for name in "abc")


def tasks():
    for kind, count, keys in [
        *(("compare", n, {"align": align}) for n in (2, 3) for align in (True, False)),
        ("compare", 3, {"model": "thesis", "mode": "global", "align": False}),
        ("align", 3, {}),
        ("scaffold", 2, {}),
        ("lift", 3, {}),
        ("map", 1, {}),
        ("chain", 0, {}),
        ("repeats", 1, {}),
    ]:
        files = dict.fromkeys(["sequences", "fragments", "mask"], SOURCES[0])
        files |= {"annotation": SOURCES[0]} if kind in ("compare", "scaffold", "lift") else {}
        for size in (10, 100):
            settings = KINDS[kind].settings.from_keys(keys)
            guide = tuple(guide_of("abc", [(0, 2), (3, 1)])) if count == 3 else ()
            yield Task(kind, SOURCES[:count], settings, files, bases_per_job=size, guide=guide)


def test_each_step_gives_its_function_all_that_it_needs_and_nothing_else():
    jobs = {job.step.name: job for task in tasks() for job in task.jobs}
    assert jobs.keys() == STEPS.keys() - {"study_page"}
    for job in jobs.values():
        function = job.step.function()
        given = {**job.inputs, **job.outputs, **job.values}
        inspect.signature(function).bind(
            **given, **{"threads": 1} if job.step.cost.threaded else {}
        )
        if job.step.settings:
            assert set(job.step.settings) <= get_type_hints(function)["settings"].keys()


def test_each_file_is_written_by_one_job_before_any_reads_it():
    for task in tasks():
        written = set()
        for job in task.jobs:
            assert {*flattened(job.inputs), *job.awaited} <= written
            outputs = job.unit.files(*job.step.writes.values())
            assert written.isdisjoint(outputs)
            written.update(outputs)
        assert written >= task.wanted.keys()


def test_each_setting_of_a_comparison_is_read_before_its_summary():
    steps = [step for step in KINDS["compare"].steps if SUMMARY not in step.writes.values()]
    read = {key for step in steps for key in step.settings}
    assert KINDS["compare"].settings.keys() - read == {"report"}


def test_an_argument_or_setting_that_a_function_does_not_take_is_an_error():
    task = next(tasks())
    job = Job(STEPS["estimate"], task.whole)
    arguments = {**job.inputs, **job.outputs, **job.values}
    with pytest.raises(TypeError, match="misspelt"):
        call(job.step, {**arguments, "misspelt": 1}, 1)
    with pytest.raises(InputError, match="rounds"):
        call(job.step, {**arguments, "settings": {"rounds": 1}}, 1)


def test_planning_imports_no_numpy():
    script = "import sys, tests.pipeline.test_steps as t; [each.made for each in t.tasks()];"
    loaded = subprocess.check_output([sys.executable, "-c", script + "print(*sys.modules)"])
    assert b"chainer_core.pipeline.task" in loaded.split() and b"numpy" not in loaded.split()
