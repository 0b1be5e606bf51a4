"""Inverted repeated pairs: the MEMs of a genome and its own reverse strand."""

from collections.abc import Iterator

import numpy as np

from chainer_core.errors import InputError
from chainer_core.fragments.scan import Scan, count_candidates, scan_slice
from chainer_core.genome.alphabet import PADDING
from chainer_core.genome.extension import NO_LIMIT
from chainer_core.index.enhanced import EnhancedSuffixArray, check_length
from chainer_core.index.fetching import fetcher_of
from chainer_core.index.rows import BATCH, Counted, collect_rows
from chainer_core.index.seeds import BATCH as LOOK_UPS
from chainer_core.index.seeds import suffix_array_seeds
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.threads import slices, thread_map

_SLICE = 1 << 12  # Seeds in one call of the kernel.
_SURVEY = 251  # One seed in so many estimates the work.
# The work allowed, in occurrences of seeds: this many for each base, and for each row allowed.
_WORK = 20


def inverted_pairs(esa: EnhancedSuffixArray, min_length: int, max_rows: int) -> Counted:
    """Rows of the earlier text position, the later one and the length; a palindrome has one twice.

    Unlike direct pairs, they are counted by finding them. So that stops past `max_rows`, and does
    not begin if a sample of the seeds shows the work to be quadratic.
    """
    min_length = check_length("min_length", min_length)
    text = esa.genome.strand(reverse=True)
    seeds = suffix_array_seeds(esa.genome, esa.index, min_length)._replace(shards=1)
    seed_count = (len(text) - PADDING - 1) // seeds.step + 1

    def found(bounds: tuple[int, int]) -> Array:
        ranks, extents = np.empty((LOOK_UPS, 2), np.int64), np.empty((0, 2), np.int64)

        def fill(rows: Array) -> int:
            scan = Scan(
                text, min_length, NO_LIMIT, NO_LIMIT, ranks, extents, rows, fetcher_of(seeds.table)
            )
            count = scan_slice(seeds, scan, bounds[0] * seeds.step, bounds[1] - bounds[0])
            if count > 2 * max_rows:
                raise too_many
            return count

        rows = collect_rows(fill, 3, BATCH)
        rows[:, 1] = len(text) - rows[:, 1] - rows[:, 2]
        return rows[rows[:, 0] <= rows[:, 1]]  # Each pair is found from both of its copies.

    def batches() -> Iterator[Array]:
        yield from thread_map(found, slices(seed_count, _SLICE), esa.threads, "Inverted pairs")

    too_many = InputError(
        f"There are too many inverted pairs of length {min_length} or more, or too many places to "
        f"try, for the limit of {max_rows:,} rows. Raise --min-length, or raise --max-rows."
    )
    survey, ranks = seeds._replace(step=seeds.step * _SURVEY), np.empty((1, 2), np.int64)
    work = _SURVEY * count_candidates(survey, text, -(-seed_count // _SURVEY), ranks)
    if work > _WORK * (len(text) + max_rows):
        raise too_many
    total = 0
    for batch in batches():
        if (total := total + len(batch)) > max_rows:
            raise too_many
    return Counted(total, batches())
