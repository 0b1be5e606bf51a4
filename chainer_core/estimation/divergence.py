"""A genome's distance from the reference, from how fast its matches thin out with length.

Where a share d of the bases differ, a match that has reached some length ends at the next base
with probability d. That holds whatever part of the genomes is homologous at all.
"""

import math
from dataclasses import dataclass

import numpy as np

from chainer_core.estimation import counts
from chainer_core.genome.alphabet import NOT_A_BASE, PADDING, TRANSITION
from chainer_core.genome.extension import match_right
from chainer_core.genome.genome import Genome
from chainer_core.genome.strands import turn
from chainer_core.index.fetching import Fetcher, fetched_bucket, fetcher_of
from chainer_core.index.lookup import Table, narrow, table_of
from chainer_core.index.suffix_array import Index
from chainer_core.runtime.arrays import Array, wide
from chainer_core.runtime.intrinsics import load_word, prefetch
from chainer_core.runtime.jit import kernel
from chainer_core.runtime.paging import Pager
from chainer_core.runtime.threads import slices, thread_map

_CHANCE_RATE = 1e-4  # Matches count from the length that this share of samples reach by chance.
_ENOUGH_MATCHES = 2000  # For a standard error of about 3%.
_MOST_SAMPLES = 1 << 20
_BATCH = 1 << 13
_LOCUS = 1000  # Bases; fewer in a genome that would have under this many loci.
_MOST_COPIES = 4  # The longest match among a repeat's many copies would look too close.
_SHORT_BUCKET = 24  # Is quicker read through than searched.
_AHEAD = 8
_LONGEST = 4096  # Matches are followed no further.
_WORDS = 16  # Bases past a string that comparing it by words may read.
_BETWEEN_EVICTIONS = 256  # Samples. Each touches its own pages of an index on disk.
_BEYOND = 3  # Columns after a match that tell a substitution from an indel.
_FEWEST_SUBSTITUTIONS = 0.9  # Among the differences; a lower share is taken for noise.
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Distance:
    divergence: float | None  # None if the genomes match no more than chance explains.
    transitions: float  # Their share of the substitutions.
    repeats: float  # Roughly, the share of the matching samples that match in several places.
    samples: int
    length: int
    matches: int  # Samples that begin a match of that length,
    by_chance: float  # and how many of them chance explains.


@kernel
def _longest_matches(
    whole: Table,
    fetcher: Fetcher,
    codes: Array,
    turned: Array,
    starts: Array,
    shortest: int,
    out: Array,
) -> None:
    """Set out[0, i] to the longest rare match from starts[i], if it reaches `shortest`.

    Given scratch space in `turned`, the starts are on the reverse strand.

    out[1, i] becomes the exclusive or of the two codes that end it, or 0 unless both are bases.
    out[2, i] counts the next _BEYOND columns that agree, and out[3, i] the matches.
    `out` comes zeroed.
    """
    for i in range(len(starts)):
        ahead = starts[min(i + _AHEAD, len(starts) - 1)]
        text, start, is_whole = codes, starts[i], len(turned) == 0
        prefetch(codes, ahead if is_whole else len(codes) - shortest - ahead)
        if not is_whole:
            text, start = turned, 0
            turn(codes, starts[i], turned[: shortest + _WORDS])
        low, high, is_fetched = fetched_bucket(whole, fetcher, text, start, shortest, (0, 0))
        table = fetcher.table if is_fetched else whole
        if high - low > _SHORT_BUCKET:
            low, high = narrow(table, text, start, shortest, low, high)
        if high - low > _SHORT_BUCKET:
            out[3, i], high = high - low, low
        last_bases = load_word(text, start + shortest - 8)
        for rank in range(low, high):
            at = wide(table.suffixes[rank])
            if load_word(table.codes, at + shortest - 8) != last_bases:
                continue
            if not is_whole:
                turn(codes, starts[i], turned)
                is_whole = True
            length = match_right(table.codes, at, text, start, _LONGEST)
            out[3, i] += length >= shortest
            if length >= shortest and length > out[0, i]:
                ours, theirs = table.codes[at + length], text[start + length]
                out[0, i], out[1, i] = length, 0 if (ours | theirs) & NOT_A_BASE else ours ^ theirs
                out[2, i] = 0
                for k in range(length + 1, length + 1 + _BEYOND):
                    out[2, i] += table.codes[at + k] == text[start + k]
        out[0, i] *= out[3, i] <= _MOST_COPIES


def _sample_matches(
    table: Table, pager: Pager | None, query: Genome, shortest: int, threads: int
) -> tuple[int, int, Array]:
    """The number of samples taken, the number that match in several places, and the rare matches.

    Those have the first three rows of `_longest_matches`, and their starts, which run on through
    the reverse strand.
    """
    size, step = len(query.codes), _BETWEEN_EVICTIONS if pager else _BATCH
    span = max(size - 2 * PADDING - shortest + 1, 0)

    def longest(starts: Array, reverse: bool) -> Array:
        turned, parts = np.empty(reverse * (_LONGEST + _WORDS), np.uint8), []
        fetcher = fetcher_of(table, pager is not None)
        for first, last in slices(len(starts), step):
            parts.append(np.zeros((4, last - first), np.int64))
            own = starts[first:last]
            _longest_matches(table, fetcher, query.codes, turned, own, shortest, parts[-1])
            if pager:
                pager.relieve()
        return np.hstack(parts)

    def sample(numbers: tuple[int, int]) -> tuple[int, int, Array]:
        # Steps of the golden ratio cover the genome evenly, however early they stop.
        starts = PADDING + (np.arange(*numbers) * _GOLDEN % 1 * span).astype(np.int64)
        mirrored = size - shortest - starts
        forward, backward = longest(starts, False), longest(mirrored, True)
        several = int(np.count_nonzero(forward[3] + backward[3] > 1))
        forward[3], backward[3] = starts, size + mirrored
        found = np.where(forward[0] >= backward[0], forward, backward)
        return len(starts), several, found[:, found[0] > 0]

    samples, repeated, matches = 0, 0, np.empty((4, 0), np.int64)
    for batch in thread_map(sample, slices(min(span, _MOST_SAMPLES), _BATCH), threads):
        samples, repeated = samples + batch[0], repeated + batch[1]
        matches = np.hstack([matches, batch[2]])
        if matches.shape[1] >= _ENOUGH_MATCHES:
            break
    return samples, repeated, matches


def _ending_rate(extensions: Array, ended: Array, by_chance: float, agree: float) -> float:
    """How often a match ends, for each base that it tries. Chance's matches are taken out."""
    # The longest quarter is cut short, or a few identical genes would outweigh all the rest.
    cut = np.sort(extensions)[len(extensions) * 3 // 4]
    ends = np.count_nonzero(ended & (extensions <= cut)) - by_chance
    trials = (np.minimum(extensions, cut) + 1).sum() - by_chance / (1 - agree)
    return float(min(max(ends, 0) / max(trials, 1), 1 - agree))


def measure_distance(reference: Genome, index: Index, query: Genome, threads: int = 1) -> Distance:
    agree = counts.agreement([reference, query])
    log_places = counts.log_size(reference) + math.log(2)
    shortest = max(counts.length_for(log_places - math.log(_CHANCE_RATE), agree), 8)
    table = table_of(reference, index)
    samples, repeated, matches = _sample_matches(table, index.pager, query, shortest, threads)
    found, by_chance = matches.shape[1], samples * math.exp(log_places) * agree**shortest
    repeats = repeated / max(repeated + found, _ENOUGH_MATCHES)
    # Real genomes share more words than random ones do, even when they are unrelated.
    if found < 4 * by_chance + 10:
        return Distance(None, 1 / 3, repeats, samples, shortest, found, by_chance)
    # One match speaks for each locus, or the conserved loci would give nearly all of them. It is
    # the first along its strand, since that choice knows nothing of the bases that follow.
    matches = matches[:, np.argsort(matches[3], kind="stable")]
    loci = matches[3] // min(query.size // _LOCUS + 1, _LOCUS)
    lengths, changes, beyond, _ = matches[:, np.diff(loci, prepend=-1) > 0]
    chance_share = by_chance / found
    rate = _ending_rate(lengths - shortest, changes > 0, chance_share * len(lengths), agree)
    # Past a substitution the sequences agree again, and past an indel only as chance has it.
    resumed = (beyond[changes > 0].sum() / _BEYOND + 1) / (np.count_nonzero(changes) + 1)
    substitutions = (resumed - agree) / max((1 - rate - agree) * (1 - chance_share), 1e-9)
    divergence = rate * float(min(max(substitutions, _FEWEST_SUBSTITUTIONS), 1))
    # Thirty imagined substitutions without bias steady the share when there are few.
    transitions = (np.count_nonzero(changes == TRANSITION) + 10) / (np.count_nonzero(changes) + 30)
    return Distance(divergence, float(transitions), repeats, samples, shortest, found, by_chance)
