"""The stage that lists one genome's repeats, unique substrings or Ziv-Lempel factors."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import BinaryIO, NamedTuple

from chainer_core.estimation.counts import agreement, chance_length, length_for, log_size
from chainer_core.formats.io.atomic import atomic_write
from chainer_core.formats.matches import repeat_table
from chainer_core.formats.stored import store
from chainer_core.formats.stored.summary import (
    describe_genome,
    explained,
    write_parameters,
    write_summary,
)
from chainer_core.fragments.inverted import inverted_pairs
from chainer_core.genome.genome import Genome
from chainer_core.index.enhanced import EnhancedSuffixArray
from chainer_core.index.maximal_pairs import maximal_pairs
from chainer_core.index.rows import BATCH, check_rows
from chainer_core.index.suffix_array import Index
from chainer_core.index.supermaximal import later_copies, supermaximal_repeats
from chainer_core.index.tandem import tandem_repeats, tandem_runs
from chainer_core.index.unique import unique_substrings
from chainer_core.index.ziv_lempel import ziv_lempel_factors
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.threads import thread_map
from chainer_core.settings.index import IndexPlace
from chainer_core.settings.repeats import RepeatSettings
from chainer_core.stages.reference import index_of, read_genomes


class _Question(NamedTuple):
    esa: EnhancedSuffixArray
    settings: RepeatSettings
    min_length: int
    absent_from: Sequence[Genome]


class _Part(NamedTuple):
    """Rows of one sort, and how they are written."""

    what: str
    header: Sequence[str]
    batches: Iterable[Array]
    lines: Callable[[Array], Array]


def _maximal(question: _Question) -> list[_Part]:
    esa, settings, min_length, _ = question
    if settings.strand == "forward":
        esa.release("index")
    found = {("direct", "+"): (direct := maximal_pairs(esa, min_length))}
    what = f"pairs of length {min_length} or more"
    check = partial(check_rows, max_rows=settings.max_rows, what=what, remedy="Raise --min-length")
    check(direct.total)
    if settings.strand == "both":
        found["inverted", "-"] = inverted = inverted_pairs(esa, min_length, settings.max_rows)
        check(direct.total + inverted.total)
    lines = partial(repeat_table.pair_lines, esa.genome)
    return [
        _Part(f"{sort} maximal {what}", repeat_table.PAIRS, pairs.batches, partial(lines, strand))
        for (sort, strand), pairs in found.items()
    ]


def _supermaximal(question: _Question) -> list[_Part]:
    esa, _, min_length, _ = question
    esa.release("index")

    def lines(rows: Array) -> Array:
        return repeat_table.supermaximal_lines(esa.genome, rows, later_copies(esa, rows))

    what = f"supermaximal repeats of length {min_length} or more"
    batches = supermaximal_repeats(esa, min_length)
    esa.release("lcp", "bwt")
    return [_Part(what, repeat_table.SUPERMAXIMAL, batches, lines)]


def _tandem(question: _Question) -> list[_Part]:
    esa, settings, min_length, _ = question
    esa.release("index")
    what = f"branching tandem repeats with a unit of length {min_length} or more"
    if settings.runs:
        lines = partial(repeat_table.run_lines, esa.genome)
        part = _Part(f"runs of {what}", repeat_table.RUNS, tandem_runs(esa, min_length), lines)
    else:
        lines = partial(repeat_table.tandem_lines, esa.genome)
        part = _Part(what, repeat_table.TANDEM, tandem_repeats(esa, min_length), lines)
    esa.release("lcp", "inverse")
    return [part]


def _unique(question: _Question) -> list[_Part]:
    esa, settings, min_length, absent_from = question
    both_strands, max_length = settings.strand == "both", settings.max_length
    if not (both_strands or absent_from):
        esa.release("index")
    found = unique_substrings(
        esa, min_length, max_length, both_strands=both_strands, absent_from=absent_from
    )
    esa.release("index", "lcp")
    if max_length:
        what = f"unique substrings of length {min_length} to {max_length}"
        check_rows(found.total, settings.max_rows, what, "Lower --max-length")
    else:
        what = "shortest unique substrings" + f" of length {min_length} or more" * (min_length > 1)
    lines = partial(repeat_table.unique_lines, esa.genome)
    return [_Part(what, repeat_table.UNIQUE, found.batches, lines)]


def _factors(question: _Question) -> list[_Part]:
    esa, _, min_length, _ = question
    esa.release("index")
    batches = (rows[rows[:, 1] >= min_length] for rows in ziv_lempel_factors(esa))
    esa.release("lcp")
    what = "Ziv-Lempel factors" + f" of length {min_length} or more" * (min_length > 1)
    return [
        _Part(what, repeat_table.FACTORS, batches, partial(repeat_table.factor_lines, esa.genome))
    ]


_KINDS = {
    "maximal": _maximal,
    "supermaximal": _supermaximal,
    "tandem": _tandem,
    "unique": _unique,
    "lz": _factors,
}


def _min_length(genome: Genome, settings: RepeatSettings) -> tuple[int, str]:
    """The value, and why."""
    if settings.min_length:
        return settings.min_length, "Set by the user."
    if settings.kind in ("unique", "lz"):
        return 1, "The default."
    why = "The shortest at which chance gives less than one repeat in this genome."
    if settings.kind == "tandem":
        return length_for(log_size(genome), agreement([genome, genome])), why
    return chance_length([genome, genome]), why


def _answer(
    table: BinaryIO,
    esa: EnhancedSuffixArray,
    settings: RepeatSettings,
    absent_from: Sequence[Genome],
) -> tuple[int, list[str]]:
    """Write the table. Returns its number of rows, and sentences about them."""
    question = _Question(esa, settings, _min_length(esa.genome, settings)[0], absent_from)
    parts = _KINDS[settings.kind](question)
    counts = [0] * len(parts)

    def counted(number: int) -> Iterator[Array]:
        for rows in parts[number].batches:
            counts[number] += len(rows)
            yield from (rows[start : start + BATCH] for start in range(0, len(rows), BATCH))

    table.write("\t".join(parts[0].header).encode() + b"\n")
    for number, part in enumerate(parts):
        for text in thread_map(part.lines, counted(number), esa.threads, "Writing"):
            table.write(text.data)
    return sum(counts), [f"Number of {p.what}: {n:,}." for n, p in zip(counts, parts, strict=True)]


def repeats(
    *,
    genomes: Sequence[Path],
    index: Path,
    table: Path,
    parameters: Path,
    summary: Path,
    settings: RepeatSettings,
    threads: int = 1,
) -> None:
    """A study's task on the first genome. The others are those of `absent_from`."""
    subject, *others = (store.load(path, Genome) for path in genomes)
    settings.only_for("absent_from", bool(others), "unique")
    esa = EnhancedSuffixArray(subject, store.load(index, Index), threads=threads)
    with atomic_write(table) as stream:
        rows, headline = _answer(stream, esa, settings, others)
    chosen = {**settings.explained(), "min_length": explained(*_min_length(subject, settings))}
    write_parameters(parameters, chosen)
    write_summary(
        summary,
        task="repeats",
        headline=headline,
        inputs=[describe_genome(each) for each in (subject, *others)],
        figures={"kind": settings.kind, "rows": rows},
        warnings=[],
    )


def list_repeats(
    *,
    sequences: Path,
    absent_from: Sequence[Path],
    index_place: IndexPlace,
    settings: RepeatSettings,
    table: BinaryIO,
    threads: int = 1,
) -> str:
    """Write the table of `chainer repeats`, and return what to say about it."""
    settings.only_for("absent_from", bool(absent_from), "unique")
    genome, *others = read_genomes([sequences, *absent_from], threads)
    esa = EnhancedSuffixArray(genome, index_of(genome, index_place, threads), threads=threads)
    return "\n".join(_answer(table, esa, settings, others)[1])
