"""The kernels that stream one strand of a query against the reference.

Each seed *owns* a range of query positions, and reports the MEMs that start there. So every MEM
is reported once, and any slices of the query can be scanned independently.

A rare search examines only *light* seeds, which have few occurrences. All occurrences of a match
are among its seed's, so they are counted on the spot. Where a seed is heavy, a longer one takes
its place, chosen so that every rare match that it owns must contain it.
"""

from typing import NamedTuple

from chainer_core.genome.alphabet import NOT_A_BASE
from chainer_core.genome.extension import NO_LIMIT, match_left, match_right
from chainer_core.index.fetching import Fetcher, fetched_bucket
from chainer_core.index.lookup import Table, narrow
from chainer_core.index.seeds import Seeds, last_in_shard, look_up
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.intrinsics import prefetch
from chainer_core.runtime.jit import helper, inline, kernel

FEW = 24  # Extending this many occurrences costs less than a binary search among them.


class Scan(NamedTuple):
    query: Array  # One strand's text.
    min_length: int
    rare: int  # The most occurrences in the reference that a match may have, or NO_LIMIT.
    light: int  # The most that a seed may have: well above `rare`, so that long seeds own much.
    ranks: Array  # (BATCH, 2) scratch
    extents: Array  # (light, 2) scratch: how far each occurrence of a seed extends left and right
    found: Array  # (capacity, 3): reference position, query position, length
    fetcher: Fetcher  # For buckets outside the shard.


@inline
def _emit(found: Array, count: int, in_reference: int, in_query: int, length: int) -> int:
    """Rows past the capacity are only counted, so that the caller can make room and repeat."""
    if count < len(found):
        found[count, 0], found[count, 1], found[count, 2] = in_reference, in_query, length
    return count + 1


@inline
def _report(
    table: Table, scan: Scan, first: int, seed: int, low: int, high: int, count: int
) -> int:
    """Emit the rare MEMs that start in first..seed and pass through the seed's occurrences."""
    codes, query, extents = table.codes, scan.query, scan.extents
    owned, longest, counted = seed - first, 0, high - low > scan.rare
    for rank in range(low, high):
        prefetch(codes, wide(table.suffixes[rank]))
    for rank in range(low, high):
        at = wide(table.suffixes[rank])
        left = match_left(codes, at, query, seed, owned + 1)
        right = match_right(codes, at, query, seed, NO_LIMIT) if left <= owned else 0
        if counted:
            extents[rank - low, 0], extents[rank - low, 1] = left, right
        if left <= owned and left + right >= scan.min_length:
            if counted:
                longest = max(longest, right)
            else:
                count = _emit(scan.found, count, at - left, seed - left, left + right)
    if longest:
        for i in range(high - low):
            if extents[i, 0] > owned:
                at = wide(table.suffixes[low + i])
                extents[i, 1] = match_right(codes, at, query, seed, longest)
        for i in range(high - low):
            left, right, occurrences = extents[i, 0], extents[i, 1], 0
            if left <= owned and left + right >= scan.min_length:
                for j in range(high - low):
                    occurrences += (extents[j, 0] >= left) & (extents[j, 1] >= right)
                if occurrences <= scan.rare:
                    at = wide(table.suffixes[low + i])
                    count = _emit(scan.found, count, at - left, seed - left, left + right)
    return count


@helper
def _ranks_of(seeds: Seeds, scan: Scan, start: int, end: int) -> tuple[int, int, bool]:
    """Those of query[start:end], and whether they are the fetcher's, until the next call."""
    low, high, is_fetched = fetched_bucket(
        seeds.table, scan.fetcher, scan.query, start, end - start, seeds.keys
    )
    table = scan.fetcher.table if is_fetched else seeds.table
    low, high = narrow(table, scan.query, start, end - start, low, high)
    return low, high, is_fetched


@helper
def _rare_end(seeds: Seeds, scan: Scan, start: int) -> int:
    """The first end at which the query from `start` is both rare and long enough."""
    length = scan.min_length
    low, high, is_fetched = _ranks_of(seeds, scan, start, start + length)
    table = scan.fetcher.table if is_fetched else seeds.table
    if high - low <= scan.rare:
        return start + length
    stride, growing = 1, True
    while stride:
        inner_low, inner_high = narrow(table, scan.query, start, length + stride, low, high, length)
        if inner_high - inner_low > scan.rare:
            length, low, high = length + stride, inner_low, inner_high
        else:
            growing = False
        stride = stride * 2 if growing else stride // 2
    return start + length + 1


@helper
def _light_start(seeds: Seeds, scan: Scan, start: int, end: int, last: int) -> int:
    """The last position up to `last` from which query[:end] is light, as it is from `start`.

    Only positions in the shard are tried.
    """
    passed = start
    while passed < last:
        middle = (passed + last + 1) >> 1
        tried = last_in_shard(seeds, scan.query, passed + 1, middle)
        if tried > passed:
            low, high, _ = _ranks_of(seeds, scan, tried, end)
            if high - low > scan.light:
                last = tried - 1
                continue
            start = tried
        passed = middle
    return start


@helper
def _periodic_shifts(query: Array, first: int, seed: int, reach: int, stop: int) -> tuple[int, int]:
    """A shift that leaves query[first - 1:reach + 1] the same, and how many times it does so.

    The shift is at most the number of positions that the seed owns, and none passes `stop`.
    """
    owned = seed - first + 1
    for period in range(1, owned + 1):
        room = stop - seed - 1
        needed = reach - first + 2
        agreed = match_right(query, first - 1, query, first - 1 + period, needed + room)
        if agreed >= needed:
            return period, min(agreed - needed + period, room) // period
    return 1, 0


@helper
def _report_repeat(seeds: Seeds, scan: Scan, first: int, stop: int, count: int) -> tuple[int, int]:
    """Report from `first` on with one long seed; return the next start and the new count."""
    for share in (3, 12):  # Most repeats are old, and a somewhat longer seed will do.
        seed = min(first + scan.min_length // share, stop - 1)
        seed = max(last_in_shard(seeds, scan.query, first, seed), first)
        low, high, is_fetched = _ranks_of(seeds, scan, seed, first + scan.min_length)
        table = scan.fetcher.table if is_fetched else seeds.table
        if high - low <= scan.light:
            return seed + 1, _report(table, scan, first, seed, low, high, count)
    end = _rare_end(seeds, scan, first)
    bases = match_right(scan.query, first, scan.query, first, end - first)
    if scan.query[first + bases] & NOT_A_BASE and bases < end - first:
        return first + bases + 1, count
    seed = _light_start(seeds, scan, first, end, min(end, stop) - 1)
    low, high, is_fetched = _ranks_of(seeds, scan, seed, end)
    table = scan.fetcher.table if is_fetched else seeds.table
    before = count
    count = _report(table, scan, first, seed, low, high, count)
    if high - low <= scan.rare:
        return seed + 1, count
    # Along a tandem array the same search would repeat for each unit: copy its results instead.
    reach = end
    for rank in range(low, high):
        at = wide(table.suffixes[rank])
        reach = max(reach, seed + match_right(table.codes, at, scan.query, seed, NO_LIMIT))
    period, shifts = _periodic_shifts(scan.query, first, seed, reach, stop)
    for row in range(before, min(count, len(scan.found))):
        at, start, length = scan.found[row, 0], scan.found[row, 1], scan.found[row, 2]
        for shift in range(1, shifts + 1 if start > seed - period else 1):
            count = _emit(scan.found, count, at, start + shift * period, length)
    return seed + 1 + shifts * period, count


@kernel
def scan_slice(seeds: Seeds, scan: Scan, first_seed: int, seed_count: int) -> int:
    """Fill scan.found with the MEMs that these seeds own, and return their number."""
    table, count = seeds.table, 0
    last_seed = first_seed + (seed_count - 1) * seeds.step
    done = 1  # Starts before this have been dealt with. The text begins with separators.
    for batch in range(first_seed, last_seed + 1, len(scan.ranks) * seeds.step):
        size = min(len(scan.ranks), (last_seed - batch) // seeds.step + 1)
        look_up(seeds, scan.query, batch, size, scan.ranks)
        for i in range(size):
            seed, low, high = batch + i * seeds.step, scan.ranks[i, 0], scan.ranks[i, 1]
            first = max(done, seed - seeds.span + 1)
            if low == high or first > seed:
                continue
            if high - low > FEW and not seeds.hash_bits:
                low, high = narrow(table, scan.query, seed, seeds.length, low, high)
            if high - low <= scan.light:
                count = _report(table, scan, first, seed, low, high, count)
            else:
                done = first
                while done <= seed:
                    done, count = _report_repeat(seeds, scan, done, last_seed + 1, count)
    return count


@kernel
def count_candidates(seeds: Seeds, query: Array, seed_count: int, ranks: Array) -> int:
    """The occurrences of the query's first seeds, which a search without a limit would extend."""
    total = 0
    for i in range(seed_count):
        look_up(seeds, query, i * seeds.step, 1, ranks)
        low, high = ranks[0, 0], ranks[0, 1]
        if high - low > FEW and not seeds.hash_bits:
            low, high = narrow(seeds.table, query, i * seeds.step, seeds.length, low, high)
        total += high - low
    return total
