"""Keeping a file's record names distinct, in sixteen bytes a record."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from chainer_core.formats.sequence.letters import ContentError
from chainer_core.runtime.arrays import Array


class _Hashes:
    """A set of 64-bit hashes, in sorted runs that merge as they grow.

    Among ten million different names, two share a hash in one of 370,000 readings.
    """

    def __init__(self) -> None:
        self._runs: list[Array] = []

    def add(self, hashes: Array) -> Array:
        """Returns the indices of those that came before."""
        order = np.argsort(hashes, kind="stable")
        run = hashes[order]
        is_repeated = np.append(False, run[1:] == run[:-1])
        for earlier in self._runs:
            is_repeated |= earlier.take(np.searchsorted(earlier, run), mode="clip") == run
        while self._runs and len(self._runs[-1]) <= 2 * len(run):
            run = np.concatenate([self._runs.pop(), run])
            run.sort(kind="stable")  # It finds the two runs, and only merges them.
        self._runs.append(run)
        return np.sort(order[is_repeated])


class NameRegister:
    def __init__(self) -> None:
        self._names, self._headers, self._count = _Hashes(), _Hashes(), 0
        self.uses: Counter[str] = Counter()  # Of each repeated name, after its first.

    def distinct(self, names: Sequence[str], descriptions: Sequence[int] | Array) -> list[str]:
        """The names, with `_2`, `_3` and so on after later uses. Equal headers are refused."""
        names = list(names)
        if not names:
            return names
        hashes = np.fromiter(map(hash, names), np.int64, len(names))
        for first in self._headers.add(hashes ^ np.asarray(descriptions, np.int64))[:1].tolist():
            raise ContentError(
                f"record {self._count + first + 1}",
                f"the name '{names[first]}' is repeated, and so is the rest of its header. "
                "Rename or remove one of the records.",
            )
        self._count += len(names)
        for record in self._names.add(hashes).tolist():
            name = names[record]
            while names[record] == name or len(self._names.add(np.array([hash(names[record])]))):
                self.uses[name] += 1
                names[record] = f"{name}_{self.uses[name] + 1}"
        return names
