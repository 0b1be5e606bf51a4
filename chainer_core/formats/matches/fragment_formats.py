"""The formats in which fragments come, each as a function from a file's text to batches of rows."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from chainer_core.errors import InputError
from chainer_core.formats.io.columns import Block, Layout, faulty_line, number_in, read_blocks
from chainer_core.formats.io.names import from_table
from chainer_core.formats.io.table import Labels
from chainer_core.runtime.arrays import Array
from chainer_core.settings.chain import FragmentFileSettings

MOST_GENOMES = 10_000

_BLAST_FIELDS = (
    ("subject", "query"),
    ("s. start", "q. start", "s. end", "q. end", "bit score"),
)


@dataclass(frozen=True)
class Source:
    """A file from its first line of content on."""

    label: str
    chunks: Iterator[bytes]
    number: int  # Of that line.
    head: list[str]  # From that line to the first that is no `>` header.
    comments: list[str]  # The lines before it.
    settings: FragmentFileSettings
    lengths: Sequence[Mapping[str, int]]  # Of each genome's records, if the user gave the genomes.
    threads: int

    def blocks(self, layout: Layout) -> Iterator[Block]:
        return read_blocks(self.label, self.chunks, self.number, layout, self.threads)

    def fault(self, fault: str) -> InputError:
        return faulty_line(self.label, self.number, self.head[0], fault)


class Rows(NamedTuple):
    """A fragment for each line of a block. Arrays are (k, n), and coordinates are ours."""

    block: Block
    records: Sequence[Labels | None]  # A negative code where a genome lacks the fragment
    starts: Array
    ends: Array
    reverse: Array
    weights: Array
    lengths: Array | None = None


def _complete(block: Block, widths: range, what: str) -> Block:
    """The block without its comments, of which each line has a fitting number of cells."""
    is_row = (block.widths >= widths.start) & (block.widths < widths.stop)
    if (is_marked := block.starts_with("#")).any():
        # A record's name may begin like a comment.
        is_comment = is_marked & ~(is_row & np.isfinite(block.numbers).any(axis=0))
        block, is_row = block.take(~is_comment), is_row[~is_comment]
    block.refuse(~is_row, f"this is no row of {what}")
    return block


def _at_least(width: int) -> range:
    return range(width, 1 << 62)


def _is_label(block: Block, row: int, *labels: str) -> Array:
    return np.array([label in labels for label in block.labels])[block.codes[row]]


def _is_reverse(block: Block, row: int, is_absent: Array | bool = False) -> Array:
    block.refuse(~(_is_label(block, row, "+", "-") | is_absent), "a strand must be + or -")
    return _is_label(block, row, "-")


def table_header(line: str) -> tuple[str, list[str]] | None:
    """The delimiter and the column names, if this is the header of one of our tables."""
    for delimiter in ("\t", ",", ";", ""):
        names = [name.lower() for name in Layout((), (), delimiter).split(line.lstrip("#"))]
        if "start1" in names:
            return delimiter, names
    return None


def _table(source: Source) -> Iterator[Rows]:
    delimiter, header = table_header(source.head[0]) or ("", [])
    numbered = (re.fullmatch(r"(?:seq|start|end|strand)([1-9]\d{0,3})", name) for name in header)
    genomes = range(1, max((int(found[1]) for found in numbered if found), default=1) + 1)
    weight = "score" if "score" in header and "weight" not in header else "weight"
    numbers = [*(f"{side}{g}" for side in ("start", "end") for g in genomes), weight]
    labels = [name for g in genomes for name in (f"seq{g}", f"strand{g}") if name in header]
    for name in numbers + labels:
        if header.count(name) != 1:
            raise source.fault(f"the header of a fragment table needs one column '{name}'")
    layout = Layout([*map(header.index, numbers)], [*map(header.index, labels)], delimiter)
    widths = range(max((*layout.numbers, *layout.labels)) + 1, len(header) + 1)
    for block in source.blocks(layout):
        is_header = np.zeros(len(block.widths), bool)
        for row in np.flatnonzero(np.isnan(block.numbers[-1])).tolist():
            is_header[row] = table_header(block.line(row)) == (delimiter, header)
        block = _complete(block.take(~is_header), widths, f"the header's {len(header)} columns")
        starts, ends = np.split(block.numbers[:-1], 2)
        names, records = [from_table(label) for label in block.labels], []
        reverse = np.zeros(starts.shape, bool)
        for g in genomes:
            codes, is_absent = None, np.isnan(starts[g - 1]) & np.isnan(ends[g - 1])
            if f"seq{g}" in labels:
                is_absent &= _is_label(block, row := labels.index(f"seq{g}"), ".")
                codes = np.where(is_absent, -1, block.codes[row])
                starts[g - 1, is_absent] = ends[g - 1, is_absent] = 0
            if f"strand{g}" in labels:
                reverse[g - 1] = _is_reverse(block, labels.index(f"strand{g}"), is_absent)
            records.append(None if codes is None else Labels(codes, names))
        yield Rows(block, records, starts, ends, reverse ^ reverse[0], block.numbers[-1])


def _on_second(is_reverse: Array) -> Array:
    return np.array([np.zeros_like(is_reverse), is_reverse])


def _paf(source: Source) -> Iterator[Rows]:
    """The target is the first genome, and the weight is the number of identical bases."""
    for block in source.blocks(Layout((7, 2, 8, 3, 6, 1, 9), (5, 0, 4), "\t")):
        block = _complete(block, _at_least(12), "PAF, which has 12 columns or more")
        block = block.take(~_is_label(block, 2, "*"))
        starts, ends, lengths = np.split(block.numbers[:-1], 3)
        records = [Labels(codes, block.labels) for codes in block.codes[:2]]
        reverse = _on_second(_is_reverse(block, 2))
        yield Rows(block, records, starts, ends, reverse, block.numbers[-1], lengths)


def _blast_layout(source: Source) -> tuple[Layout, range]:
    """The twelve standard columns, unless a comment names others."""
    listed = [line for line in source.comments if line.startswith("# Fields:")]
    if not listed:
        return Layout((8, 6, 9, 7, 11), (1, 0), "\t"), _at_least(12)
    fields = [
        re.sub(r"^(query|subject) (id|acc\.|acc\.ver)$", r"\1", field.strip())
        for field in listed[-1].removeprefix("# Fields:").split(",")
    ]
    if missing := [name for names in _BLAST_FIELDS for name in names if name not in fields]:
        raise source.fault(f"this BLAST table lacks '{missing[0]}'. Run BLAST with -outfmt 7")
    labels, numbers = ([*map(fields.index, names)] for names in _BLAST_FIELDS)
    return Layout(numbers, labels, "\t"), _at_least(max(*numbers, *labels) + 1)


def _blast(source: Source) -> Iterator[Rows]:
    """The subject is the first genome, and the weight is the bit score."""
    layout, widths = _blast_layout(source)
    for block in source.blocks(layout):
        block = _complete(block, widths, "BLAST's tabular output")
        firsts, lasts = np.split(block.numbers[:-1], 2)
        records = [Labels(codes, block.labels) for codes in block.codes]
        reverse = _on_second((firsts[0] > lasts[0]) ^ (firsts[1] > lasts[1]))
        starts, ends = np.minimum(firsts, lasts) - 1, np.maximum(firsts, lasts)
        yield Rows(block, records, starts, ends, reverse, block.numbers[-1])


def _mummer_query(source: Source, header: str) -> tuple[str, bool, int]:
    """A header's record, whether its matches are reverse, and the record's length or 0."""
    name, *words = header[1:].split() or [""]
    length = source.lengths[-1].get(name, 0) if source.lengths else 0
    if words[-3:-1] == ["Len", "="] and re.fullmatch("[0-9]{1,15}", words[-1]):
        length, words = int(words[-1]), words[:-3]
    return name, words[-1:] == ["Reverse"], length


def _mummer(source: Source) -> Iterator[Rows]:
    """Rows name the reference's record only if it has several."""
    is_named = len(source.head[-1].split()) == 4
    layout = Layout(range(is_named, is_named + 3), range(is_named))
    queries = [("", False, 0)]
    for block in source.blocks(layout):
        is_header = block.starts_with(">")
        headers = map(block.line, np.flatnonzero(is_header).tolist())
        queries = [queries[-1], *(_mummer_query(source, header) for header in headers)]
        names, flags, lengths = zip(*queries, strict=True)
        owners, block = np.cumsum(is_header)[~is_header], block.take(~is_header)
        block.refuse(
            block.widths != 3 + is_named,
            "this is no row of mummer's output. For sequences, run 'chainer matches' first",
        )
        is_reverse, lengths = np.array(flags)[owners], np.array(lengths)[owners]
        starts, sizes = block.numbers[:2] - 1, block.numbers[2]
        if source.settings.format == "mummer-c":
            starts[1] -= np.where(is_reverse, sizes - 1, 0)
        else:
            block.refuse(
                is_reverse & (source.settings.format != "mummer"),
                "the file does not say how mummer counted on the reverse strand. Set --format to"
                " mummer-c if it ran with -c, and else to mummer",
            )
            block.refuse(
                is_reverse & (lengths == 0),
                "a reverse match needs the query's length. Give --genomes, or run mummer with -L",
            )
            starts[1] = np.where(is_reverse, lengths - starts[1] - sizes, starts[1])
        records = [
            Labels(block.codes[0], block.labels) if is_named else None,
            Labels(owners, names),
        ]
        yield Rows(block, records, starts, starts + sizes, _on_second(is_reverse), sizes)


def _chainer(source: Source) -> Iterator[Rows]:
    found = re.fullmatch(r">CHA\s+(\d{1,9})\s*", source.head[0])
    if not found or not 1 <= (genomes := int(found[1])) <= MOST_GENOMES:
        raise source.fault("CHAINER's format begins with '>CHA' and the number of genomes")
    held, header = None, True  # The last block, if it ended between a weight and its intervals.
    for block in source.blocks(Layout(range(2 * genomes), blanks=" \t#[],")):
        block, header = block.take(np.arange(len(block.widths)) >= header), False
        is_weight = np.arange(len(block.widths)) % 2 == (held is not None)
        block.refuse(
            (block.starts_with("#") != is_weight)
            | (block.widths != np.where(is_weight, 1, 2 * genomes)),
            f"a fragment is a line '#weight' and then a line of {genomes} intervals '[from,to]'",
        )
        block.refuse(is_weight & ~np.isfinite(block.numbers[0]), "the weight is no finite number")
        weights = np.append(
            [] if held is None else held.numbers[0, -1], block.numbers[0, is_weight]
        )
        if len(is_weight):
            held = block if is_weight[-1] else None
        block = block.take(~is_weight)
        yield _inclusive(block, [None] * genomes, block.numbers, weights[: len(block.widths)])
    if held is not None:
        last = np.arange(len(held.widths)) == len(held.widths) - 1
        held.refuse(last, "the file ends before this weight's intervals")


def _inclusive(block: Block, records: list[Labels | None], points: Array, weights: Array) -> Rows:
    block.refuse(points[1::2] < points[::2], "a segment ends before its start")
    reverse = np.zeros(points[::2].shape, bool)
    return Rows(block, records, points[::2], points[1::2] + 1, reverse, weights)


def _clasp(source: Source) -> Iterator[Rows]:
    """Also gt chain2dim's. Grouping columns name the records; spare ones join the last name."""
    numbers, groups = source.settings.chosen_columns()
    genomes, width = len(numbers) // 2, max((*numbers, *groups)) + 1
    is_free = source.settings.columns or source.settings.group_columns
    widths = _at_least(width) if is_free else range(width, width + 1)
    for block in source.blocks(Layout(numbers, groups)):
        block = block.take(~block.starts_with("#"))
        block = _complete(block, widths, f"{width} columns. Others need --columns")
        records: list[Labels | None] = [Labels(codes, block.labels) for codes in block.codes]
        if len(groups) > genomes:
            distinct, codes = np.unique(block.codes[genomes - 1 :], axis=1, return_inverse=True)
            names = [" ".join(block.labels[code] for code in each) for each in distinct.T]
            records[genomes - 1 :] = [Labels(codes, names)]
        records += [None] * (genomes - len(records))
        yield _inclusive(block, records, block.numbers[:-1], block.numbers[-1])


READERS: dict[str, Callable[[Source], Iterator[Rows]]] = {
    "table": _table,
    "paf": _paf,
    "blast": _blast,
    "mummer": _mummer,
    "mummer-c": _mummer,
    "chainer": _chainer,
    "clasp": _clasp,
    "chain2dim": _clasp,
}


def recognised(source: Source) -> str:
    """The name of the format that the first line shows."""
    line = source.head[0]
    cells, words = line.split("\t"), line.split()
    is_number = [not np.isnan(number_in(cell.strip())) for cell in cells[:12]]
    if source.settings.columns or source.settings.group_columns:
        return "clasp"
    if line.startswith(">"):
        return "chainer" if words[0] == ">CHA" else "mummer"
    if table_header(line):
        return "table"
    if len(cells) >= 12 and cells[4] in ("+", "-", "*"):
        return "paf"
    if (
        any(each.startswith("# Fields:") for each in source.comments)
        or is_number[2:] == [True] * 10
    ):
        return "blast"
    if len(words) == 5 and not any(np.isnan(number_in(word)) for word in words[:4]):
        return "clasp"
    raise source.fault(
        "no known format of fragments begins like this. Our table needs its header line; for"
        f" another, set --format to one of {', '.join(READERS)}, or give --columns"
    )
