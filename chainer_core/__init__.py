"""Comparative genomics by exact matches and optimal chaining.

The names in `__all__` are the public interface, which docs/python.md describes. All else is
private. They are imported on first use, so that commands and Snakefiles start quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "1.1.0"

_HOMES = {
    "api.genomes": ("load_genome", "make_genome"),
    "api.lift": ("lift",),
    "api.tables": ("Results", "Table"),
    "api.tasks": ("align", "chain", "compare", "map", "matches", "scaffold"),
    "chaining.inversion_alignment": ("align_with_inversions",),
    "errors": ("InputError",),
    "genome.genome": ("Genome",),
    "index.enhanced": ("EnhancedSuffixArray",),
    "index.interval_tree": ("Interval",),
    "index.matching_statistics": ("matching_statistics",),
    "study.installed": ("SNAKEFILE",),
}
__all__ = sorted(name for names in _HOMES.values() for name in names)

if TYPE_CHECKING:
    from chainer_core.api.genomes import load_genome as load_genome
    from chainer_core.api.genomes import make_genome as make_genome
    from chainer_core.api.lift import lift as lift
    from chainer_core.api.tables import Results as Results
    from chainer_core.api.tables import Table as Table
    from chainer_core.api.tasks import align as align
    from chainer_core.api.tasks import chain as chain
    from chainer_core.api.tasks import compare as compare
    from chainer_core.api.tasks import map as map
    from chainer_core.api.tasks import matches as matches
    from chainer_core.api.tasks import scaffold as scaffold
    from chainer_core.chaining.inversion_alignment import (
        align_with_inversions as align_with_inversions,
    )
    from chainer_core.errors import InputError as InputError
    from chainer_core.genome.genome import Genome as Genome
    from chainer_core.index.enhanced import EnhancedSuffixArray as EnhancedSuffixArray
    from chainer_core.index.interval_tree import Interval as Interval
    from chainer_core.index.matching_statistics import matching_statistics as matching_statistics
    from chainer_core.study.installed import SNAKEFILE as SNAKEFILE


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"chainer_core.{module}"), name)
    raise AttributeError(f"module 'chainer_core' has no attribute '{name}'")
