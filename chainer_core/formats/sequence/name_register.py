"""Noticing a repeated record name, in eight bytes a record."""

from collections.abc import Sequence

import numpy as np

from chainer_core.formats.sequence.letters import ContentError
from chainer_core.runtime.arrays import Array


class NameRegister:
    """The 64-bit hashes of the names so far, in sorted runs that merge as they grow.

    Among ten million different names, two share a hash in one of 370,000 readings.
    """

    def __init__(self) -> None:
        self._runs: list[Array] = []

    def add(self, names: Sequence[str]) -> None:
        if not names:
            return
        hashes = np.fromiter(map(hash, names), np.int64, len(names))
        order = np.argsort(hashes, kind="stable")
        run = hashes[order]
        is_repeated = np.append(False, run[1:] == run[:-1])
        for earlier in self._runs:
            is_repeated |= earlier.take(np.searchsorted(earlier, run), mode="clip") == run
        if is_repeated.any():
            first = int(order[is_repeated].min())
            raise ContentError(
                f"record {sum(map(len, self._runs)) + first + 1}",
                f"the name '{names[first]}' is repeated. A name is its header's first word; "
                "rename or remove one of the records.",
            )
        while self._runs and len(self._runs[-1]) <= 2 * len(run):
            run = np.concatenate([self._runs.pop(), run])
            run.sort(kind="stable")  # It finds the two runs, and only merges them.
        self._runs.append(run)
