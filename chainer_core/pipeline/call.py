"""Calling a step's function with plain arguments: here, or in a process of its own."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, get_args, get_origin, get_type_hints

from chainer_core.errors import FAULTS
from chainer_core.pipeline.model import Step
from chainer_core.pipeline.steps import STEPS
from chainer_core.settings.declare import Settings


def _typed(value: Any, kind: Any) -> Any:
    """A value as the type that the function declares. Files come as lists, even of one or none."""
    if get_origin(kind) is Sequence:
        return [_typed(item, get_args(kind)[0]) for item in value]
    if kind is Path or Path in get_args(kind):
        if isinstance(value, list):
            (value,) = value or [None] * (type(None) in get_args(kind))
        return Path(value) if isinstance(value, str) else value
    if isinstance(kind, type) and issubclass(kind, Settings):
        return kind.from_keys(value)
    return value


@cache
def _kinds(function: Callable[..., None]) -> dict[str, Any]:
    return get_type_hints(function)


def optional_arguments(step: Step) -> set[str]:
    return {name for name, kind in _kinds(step.function()).items() if type(None) in get_args(kind)}


def call(step: Step, arguments: Mapping[str, Any], threads: int) -> None:
    """An argument or a setting that the function does not take is an error."""
    function = step.function()
    kinds = _kinds(function)
    typed = {name: _typed(value, kinds.get(name)) for name, value in arguments.items()}
    function(**typed, **({"threads": threads} if step.cost.threaded else {}))


def call_apart(step: Step, arguments: Mapping[str, Any], threads: int) -> None:
    """For a step that changes what a whole process shares. Its inputs must be on disk."""
    done = subprocess.run(
        [sys.executable, "-P", "-m", __name__],
        input=pickle.dumps((step.name, arguments, threads)),
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        check=True,
    )
    if done.stdout:
        raise pickle.loads(done.stdout)


if __name__ == "__main__":
    faults, sys.stdout = sys.stdout.buffer, sys.stderr
    step_name, *rest = pickle.load(sys.stdin.buffer)
    try:
        call(STEPS[step_name], *rest)
    except FAULTS as fault:
        pickle.dump(fault, faults)
        faults.flush()
