"""The stage that counts or locates patterns in a genome."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from chainer_core.formats.io.names import for_table, for_word
from chainer_core.formats.io.table import STRANDS, Labels
from chainer_core.formats.matches.repeat_table import text_of, used_labels
from chainer_core.formats.sequence.reader import read_batches, read_genome
from chainer_core.genome.alphabet import UNKNOWN
from chainer_core.genome.genome import Genome
from chainer_core.index.lookup import Table, table_of
from chainer_core.index.patterns import pattern_counts, pattern_occurrences, pattern_ranks
from chainer_core.index.rows import check_rows
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.threads import thread_map
from chainer_core.settings.index import IndexPlace
from chainer_core.settings.repeats import FindSettings
from chainer_core.stages.reference import index_of

_BATCH_BASES = 1 << 17


class _Found(NamedTuple):
    """What is kept of a batch of patterns until all have been counted: some 30 bytes for each."""

    names: str  # With a newline between them.
    lengths: Array
    ranks: Array
    ambiguous: int  # Patterns with a letter that is not a base.


def _search(table: Table, patterns: Genome, both_strands: bool) -> _Found:
    unknown = patterns.locate(np.flatnonzero(patterns.codes == UNKNOWN))[0]
    ranks = pattern_ranks(table, patterns, both_strands)
    return _Found(
        "\n".join(patterns.record_names), patterns.lengths, ranks, len(np.unique(unknown))
    )


def _write_counts(stream: BinaryIO, batches: Sequence[_Found], threads: int) -> None:
    def lines(found: _Found) -> Array:
        forward, reverse = pattern_counts(found.ranks).T
        return text_of([for_table(found.names.split("\n")), forward + reverse, forward, reverse])

    stream.write(b"pattern\toccurrences\tforward\treverse\n")
    stream.writelines(text.data for text in thread_map(lines, batches, threads))


def _write_bed(
    stream: BinaryIO, genome: Genome, table: Table, batches: Sequence[_Found], threads: int
) -> None:
    def tasks() -> Iterator[tuple[list[str], Array, Array]]:
        for found in batches:
            names = found.names.split("\n")
            for rows in pattern_occurrences(table, found.ranks):
                first, last = rows[0, 0], rows[-1, 0]
                yield for_table(names[first : last + 1]), found.lengths[rows[:, 0]], rows

    def lines(task: tuple[list[str], Array, Array]) -> Array:
        names, lengths, rows = task
        records, starts = genome.locate(rows[:, 1])
        places = used_labels(records, genome.record_names, for_word)
        patterns = Labels(rows[:, 0] - rows[0, 0], names)
        strands = Labels(rows[:, 2], STRANDS)
        return text_of([places, starts, starts + lengths, patterns, "0", strands])

    stream.writelines(text.data for text in thread_map(lines, tasks(), threads, "Writing"))


def find_patterns(
    *,
    sequences: Path,
    patterns: Path,
    index_place: IndexPlace,
    settings: FindSettings,
    table: BinaryIO,
    threads: int = 1,
) -> str:
    """Write what `chainer find` prints, and return what to say about it."""
    genome = read_genome(sequences)
    unread = read_batches(patterns, _BATCH_BASES, are_patterns=True)
    batches = chain([next(unread)], unread)  # A wrong file is noticed before the index is built.
    lookup = table_of(genome, index_of(genome, index_place, threads))
    both_strands = settings.strand == "both"
    found = list(thread_map(lambda batch: _search(lookup, batch, both_strands), batches, threads))
    total = present = 0
    for batch in found:
        counts = pattern_counts(batch.ranks).sum(axis=1)
        total, present = total + int(counts.sum()), present + int(np.count_nonzero(counts))
    if settings.count:
        _write_counts(table, found, threads)
    else:
        check_rows(total, settings.max_rows, "occurrences", "Use --count or longer patterns")
        _write_bed(table, genome, lookup, found, threads)
    searched = sum(len(batch.lengths) for batch in found)
    said = f"{present:,} of {searched:,} patterns occur, {total:,} times in all."
    if ambiguous := sum(batch.ambiguous for batch in found):
        said += f"\nNote: {ambiguous:,} of them hold N or another IUPAC code, which match nothing."
    return said
