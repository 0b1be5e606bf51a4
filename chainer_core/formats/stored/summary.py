"""The two files that every task writes: parameters.yaml and summary.json."""

import json
import platform
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numba
import numpy as np

from chainer_core import __version__
from chainer_core.formats.io.atomic import atomic_write
from chainer_core.genome.outline import Described


def _plain(value: Any) -> Any:
    """NumPy's numbers and tuples as the types that JSON and YAML know."""
    return json.loads(json.dumps(value, default=lambda each: each.tolist(), allow_nan=False))


def explained(value: Any, why: str) -> dict[str, Any]:
    """One entry of parameters.yaml."""
    return {"value": value, "why": why}


def parameters_text(parameters: Mapping[str, Any]) -> bytes:
    """parameters.yaml: `explained` entries, in any nesting of sections."""
    import yaml

    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)  # For thousands of pairs.
    options: dict[str, Any] = {"sort_keys": False, "allow_unicode": True, "width": 100}
    return yaml.dump(_plain(parameters), Dumper=dumper, **options).encode()


def write_parameters(path: Path, parameters: Mapping[str, Any]) -> None:
    with atomic_write(path) as stream:
        stream.write(parameters_text(parameters))


def describe_genome(genome: Described) -> dict[str, Any]:
    """A genome's entry among the inputs. The checksum is of its bases, however a file held them."""
    return {
        "name": genome.name,
        "records": len(genome.record_names),
        "bases": genome.size,
        "checksum": genome.digest,
    }


def write_summary(
    path: Path,
    *,
    task: str,
    headline: Sequence[str],
    inputs: Sequence[Mapping[str, Any]],
    figures: Mapping[str, Any],
    warnings: Sequence[str],
) -> None:
    """Write summary.json. `headline` is the figures in plain sentences, which commands print.

    It holds no time, path or thread count, so that every way to run a task gives the same bytes.
    """
    versions = {
        "chainer": __version__,
        "python": platform.python_version(),
        "numpy": np.__version__,
        "numba": numba.__version__,
    }
    summary = {"task": task, "headline": headline, "warnings": warnings, "inputs": inputs}
    text = json.dumps(_plain({**summary, **figures, "versions": versions}), indent=2)
    with atomic_write(path) as stream:
        stream.write(text.encode() + b"\n")


def write_findings(
    path: Path, headline: Sequence[str], warnings: Sequence[str], figures: Mapping[str, Any]
) -> None:
    """One stage's share of summary.json."""
    findings = {"headline": headline, "warnings": warnings, "figures": figures}
    with atomic_write(path) as stream:
        stream.write(json.dumps(_plain(findings)).encode())


def read_findings(paths: Sequence[Path]) -> tuple[list[str], list[str], dict[str, Any]]:
    """The headline, warnings and figures of several stages together. Two may find the same."""
    parts = [json.loads(path.read_bytes()) for path in paths]
    return (
        list(dict.fromkeys(sentence for part in parts for sentence in part["headline"])),
        [sentence for part in parts for sentence in part["warnings"]],
        {name: value for part in parts for name, value in part["figures"].items()},
    )
