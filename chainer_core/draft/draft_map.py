"""All that is known of a draft and one reference."""

from dataclasses import dataclass

from chainer_core.alignment.alignments import Alignments
from chainer_core.estimation.parameters import Parameters
from chainer_core.runtime.arrays import Array


@dataclass(frozen=True, eq=False)
class DraftMap:
    alignments: Alignments  # The backbone, and the homology map of what that leaves of both.
    in_reference: Array  # The text intervals whose words the other genome has, aligned or not.
    in_draft: Array
    parameters: Parameters


@dataclass(frozen=True, eq=False)
class DraftMaps:
    maps: tuple[DraftMap, ...]  # One for each reference.
