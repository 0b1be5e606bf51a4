"""The maximal exact matches (MEMs) of the reference and one further genome."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, starmap
from typing import NamedTuple

import numpy as np

from chainer_core.errors import InputError
from chainer_core.fragments.matches import MAX_MATCHES, Matches
from chainer_core.fragments.scan import FEW, Scan, count_candidates, scan_slice
from chainer_core.genome.alphabet import PADDING
from chainer_core.genome.extension import NO_LIMIT
from chainer_core.genome.genome import Genome
from chainer_core.genome.strands import reverse_by_records
from chainer_core.index.fetching import fetcher_of
from chainer_core.index.lookup import shard_keys
from chainer_core.index.seeds import BATCH, Seeds, sampled_seeds, suffix_array_seeds
from chainer_core.index.suffix_array import Index
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.heap import trim_heap
from chainer_core.runtime.paging import Pager, evict
from chainer_core.runtime.radix import order_by
from chainer_core.runtime.spilling import spilled
from chainer_core.runtime.threads import slices, thread_map

_SLICE = 1 << 18  # Query bases in one call of the kernel, for each shard.
_SHORT_QUERY = 16  # A query so many times shorter than the reference is not worth a pass per shard.

# Without a limit on occurrences the work is quadratic in a repeat's copies. It is estimated from
# every _SURVEY-th seed, and refused past a minute's worth and this much for each base.
_SURVEY = 251
_MAX_CANDIDATES = 4_000_000_000
_CANDIDATES_PER_BASE = 100


class _Stretch(NamedTuple):
    """A range of the seeds along one strand of the query."""

    text: Array
    reverse: bool
    first: int
    last: int


def _too_many(query: Genome, min_length: int) -> InputError:
    return InputError(
        f"{query.name} has too many matches of {min_length} bases or more to list. Keep the rare "
        "ones with --max-occurrences (10, say), or raise --min-length."
    )


def _stretches(
    seeds: Seeds, query: Genome, both_strands: bool, threads: int = 1
) -> Iterator[_Stretch]:
    count = (len(query.codes) - PADDING - 1) // seeds.step + 1
    yield _Stretch(query.codes, False, 0, count)
    for text, start, end in reverse_by_records(query, seeds.span, threads) if both_strands else ():
        yield _Stretch(text, True, *(min(-(-at // seeds.step), count) for at in (start, end)))


def _is_quadratic(seeds: Seeds, query: Genome, both_strands: bool) -> bool:
    survey = seeds._replace(step=seeds.step * _SURVEY, shards=1)
    ranks = np.empty((1, 2), np.int64)
    seen = sum(
        count_candidates(survey, text[first * survey.step :], last - first, ranks)
        for text, _, first, last in _stretches(survey, query, both_strands)
    )
    return seen * _SURVEY > _MAX_CANDIDATES + _CANDIDATES_PER_BASE * query.size


def find_matches(
    reference: Genome,
    index: Index | None,
    query: Genome,
    *,
    min_length: int,
    max_in_reference: int | None = None,
    both_strands: bool = True,
    threads: int = 1,
    part: tuple[int, int] = (0, 1),
) -> Matches:
    """Every MEM whose string occurs at most `max_in_reference` times in the reference.

    Only that limit needs the index. The order is by reference position, then forward before
    reverse, then along the query's matching strand. With `part` (i, n), only the i-th of n shares
    of the work is done, and `merged` joins them.
    """
    if index is not None:
        seeds = suffix_array_seeds(reference, index, min_length)
    elif max_in_reference is None:
        seeds = sampled_seeds(reference, min_length)
    else:
        raise ValueError("Counting occurrences needs the reference's index.")
    return matches_from_seeds(
        seeds,
        query,
        min_length,
        max_in_reference,
        both_strands,
        threads,
        part,
        index.pager if index else None,
    )


def matches_from_seeds(
    seeds: Seeds,
    query: Genome,
    min_length: int,
    max_in_reference: int | None,
    both_strands: bool,
    threads: int,
    part: tuple[int, int] = (0, 1),
    pager: Pager | None = None,
) -> Matches:
    """`find_matches`, for a caller that looks up several genomes in one table."""
    if len(query.codes) * _SHORT_QUERY < len(seeds.table.suffixes):
        seeds = seeds._replace(shards=1)
    if max_in_reference is None or max_in_reference >= len(seeds.table.suffixes):
        if _is_quadratic(seeds, query, both_strands):
            raise _too_many(query, min_length)
        rare, light, counted = NO_LIMIT, NO_LIMIT, 0
    else:
        rare = max_in_reference
        light = counted = 2 * (rare + FEW)

    def scan(shard: Seeds, stretch: _Stretch, bounds: tuple[int, int]) -> Array:
        ranks, extents = np.empty((BATCH, 2), np.int64), np.empty((counted, 2), np.int64)
        capacity, fetcher = _SLICE, fetcher_of(seeds.table, seeds.shards > 1)
        while capacity <= MAX_MATCHES:
            found = np.empty((capacity, 3), np.int64)
            state = Scan(stretch.text, min_length, rare, light, ranks, extents, found, fetcher)
            count = scan_slice(
                shard, state, (stretch.first + bounds[0]) * seeds.step, bounds[1] - bounds[0]
            )
            if pager and seeds.shards > 1:  # A repeat's longer seeds lead into other shards.
                low, high = (int(seeds.table.buckets[key]) for key in shard.keys)
                pager.relieve((low, high))
            elif pager:
                pager.relieve()
            if count <= capacity:
                found[:count, 1] += stretch.reverse * len(query.codes)
                return found[:count].copy()
            capacity = count
        raise _too_many(query, min_length)

    def found_in(shard: Seeds, stretch: _Stretch) -> Iterator[Array]:
        ranges = slices(stretch.last - stretch.first, max(1, _SLICE * seeds.shards // seeds.step))
        own = ranges[(part[0] - stretch.first) % part[1] :: part[1]]
        return thread_map(partial(scan, shard, stretch), own, threads, f"Matches of {query.name}")

    batches, total = [np.empty((0, 3), np.int64)], 0
    for number in range(seeds.shards):
        shard = seeds._replace(keys=shard_keys(seeds.table, number, seeds.shards))
        stretches = _stretches(seeds, query, both_strands, threads)
        for batch in chain.from_iterable(map(partial(found_in, shard), stretches)):
            batches.append(batch)
            if (total := total + len(batch)) > MAX_MATCHES:
                raise _too_many(query, min_length)
        if seeds.shards > 1:
            evict(seeds.table.suffixes)
    rows = np.concatenate(batches)
    batches.clear()
    if total > _SLICE:
        trim_heap()
    return _in_order(rows, len(query.codes), may_repeat=seeds.shards > 1)


def merged(parts: Sequence[Matches]) -> Matches:
    """What `find_matches` gives whole, from its parts."""
    columns = zip(*((part.positions, part.reverse, part.lengths) for part in parts), strict=True)
    joined = Matches(*map(np.concatenate, columns))
    reverse, starts = joined.reverse[:, 1], joined.positions[:, 1]
    ends = starts + joined.lengths
    along = np.where(reverse, ends.max(initial=0) - ends, starts)
    return joined.take(order_by(joined.starts, reverse, along))


def _in_order(rows: Array, text_length: int, may_repeat: bool) -> Matches:
    """Matches from the kernel's rows, whose query positions run on through the reverse strand."""
    order = order_by(rows[:, 0], rows[:, 1])
    if may_repeat:  # A long seed of one shard owns starts that a short one of another does too.
        is_new = np.ones(len(order), bool)
        for low, high in slices(len(order) - 1, _SLICE):
            own = rows.take(order[low : high + 1], axis=0)
            is_new[low + 1 : high + 1] = (own[1:, 0] != own[:-1, 0]) | (own[1:, 1] != own[:-1, 1])
        order = order[is_new]
    positions, lengths = spilled((len(order), 2), np.int64), spilled(len(order), np.int64)
    reverse = np.zeros(positions.shape, bool)
    for part in starmap(slice, slices(len(order), _SLICE)):
        positions[part, 0], along, lengths[part] = rows.take(order[part], axis=0).T
        reverse[part, 1] = is_reverse = along >= text_length
        positions[part, 1] = np.where(is_reverse, 2 * text_length - along - lengths[part], along)
    return Matches(positions, reverse, lengths)
