"""The figure and the page of a draft that was ordered along a reference."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from chainer_core.alignment.alignments import Alignments
from chainer_core.genome.genome import Genome
from chainer_core.report import style, tables
from chainer_core.report.axes import Axis, axis_of
from chainer_core.report.dotplot import save_dotplot
from chainer_core.report.page import write_report
from chainer_core.report.panels import MOST_LINES, Panel, lines_of
from chainer_core.report.tables import Row
from chainer_core.runtime.wording import counted

_REASONS = {
    "no_match": ("no match", "Little or none of it resembles the reference."),
    "repeat": ("repeat", "It fits several places about equally well, or another fits better."),
    "dispersed": ("dispersed", "No one place covers enough of it."),
    "contained": ("contained", "Its place lies within another contig's."),
}


def _ordered(reference: Axis, draft: Genome, contigs: Sequence[Row]) -> Axis:
    """The placed contigs as their scaffolds have them, and then the rest."""
    last, scaffolds = len(reference.lengths), dict[str, tuple[int, str]]()
    for each in sorted(contigs, key=lambda contig: int(contig["length"])):
        scaffolds[each["scaffold"]] = reference.numbers.get(each["ref_seq"], last), each["scaffold"]

    def rank(record: int) -> tuple[int, str, int]:
        contig = contigs[record]
        if contig["status"] != "placed":
            return last + 1, "", record
        return *scaffolds[contig["scaffold"]], int(contig["start"])

    flipped = [each["status"] == "placed" and each["strand"] == "-" for each in contigs]
    return axis_of(draft, np.array(sorted(range(len(contigs)), key=rank)), np.array(flipped))


def _contiguity(label: str, lengths: Sequence[int]) -> list[Any]:
    ordered = np.sort(lengths)[::-1]
    half = int(np.searchsorted(np.cumsum(ordered), ordered.sum() / 2))
    return [label, len(ordered), ordered.sum(), ordered[half], half + 1, ordered[0]]


def _contiguity_table(reference: Genome, contigs: Sequence[Row]) -> Any:
    scaffolds: dict[Any, int] = {}
    for record, contig in enumerate(contigs):
        is_placed = contig["status"] == "placed"
        name, end = (contig["scaffold"], contig["end"]) if is_placed else (record, contig["length"])
        scaffolds[name] = max(scaffolds.get(name, 0), int(end))
    rows = [
        _contiguity("Before: contigs", [int(contig["length"]) for contig in contigs]),
        _contiguity("After: scaffolds, and contigs left out", list(scaffolds.values())),
        _contiguity("The reference", reference.lengths.tolist()),
    ]
    columns: list[tables.Column] = [("Sequences", "text"), ("Number", "count"), ("Total", "length")]
    return tables.table(
        [*columns, ("N50", "length"), ("L50", "count"), ("Longest", "length")], rows
    )


def _notes(contig: Row) -> str:
    notes = []
    if contig["misjoins"] != ".":
        places = ", ".join(f"{int(at):,}" for at in contig["misjoins"].split(","))
        notes.append(f"may be misjoined at {places}")
    if contig["overlap_next"] not in (".", "0"):
        notes.append(f"overlaps the next by {style.length(int(contig['overlap_next']))}")
    if contig["status"] == "contained":
        notes.append(f"in {contig['contained_in']}")
    return "; ".join(notes)


def _contig_tables(x: Axis, after: Axis, contigs: Sequence[Row]) -> dict[str, Any]:
    """A row ends with the contig's spans on the plot's two axes."""
    placed: list[list[Any]] = []
    left_out: list[list[Any]] = []
    for record in after.order.tolist():
        contig = contigs[record]
        name, size, coverage = (
            contig["contig"],
            int(contig["length"]),
            tables.number(contig["coverage"]),
        )
        if contig["status"] == "placed" and contig["ref_start"] == ".":
            where, box = (
                (int(x.lengths.sum()), "in another reference"),
                [[], after.spans(record, 0, size)],
            )
            confidence = tables.number(contig["confidence"])
            placed.append([name, size, where, "", coverage, confidence, _notes(contig), box])
        elif contig["status"] == "placed":
            on, start, end = (
                x.numbers[contig["ref_seq"]],
                *(int(contig[f"ref_{k}"]) for k in ("start", "end")),
            )
            where = tables.place(x, on, start, end)
            box = [x.spans(on, start, end), after.spans(record, 0, size)]
            confidence = tables.number(contig["confidence"])
            placed.append(
                [name, size, where, contig["ref_strand"], coverage, confidence, _notes(contig), box]
            )
        else:
            box = [[], after.spans(record, 0, size)]
            left_out.append(
                [name, size, _REASONS[contig["status"]][0], coverage, _notes(contig), box]
            )
    left_out.sort(key=lambda row: -row[1])
    first: list[tables.Column] = [("Contig", "word"), ("Length", "length")]
    return {
        "placed": tables.table(
            [
                *first,
                ("Place", "place"),
                ("Strand", "text"),
                ("Coverage", "percent"),
                ("Confidence", "count"),
                ("Notes", "text"),
            ],
            placed,
        ),
        "leftOut": tables.table(
            [*first, ("Reason", "text"), ("Coverage", "percent"), ("Notes", "text")], left_out
        ),
    }


def _reasons(contigs: Sequence[Row]) -> list[tuple[str, str, str]]:
    """Each reason that occurs, how much it left out, and what it means."""
    found = []
    for status, (reason, meaning) in _REASONS.items():
        if sizes := [int(each["length"]) for each in contigs if each["status"] == status]:
            amount = f"{counted(len(sizes), 'contig')}, {style.length(sum(sizes))}"
            found.append((reason, amount, meaning))
    return found


def report_scaffolding(
    reference: Genome,
    draft: Genome,
    alignments: Alignments,
    dotplots: Sequence[Path],
    page: Path,
    files: Mapping[str, str],
) -> None:
    contigs = tables.read_rows(page.parent / "placements.tsv")
    x, lines = axis_of(reference), lines_of(alignments, reference.size)
    before = Panel(x, axis_of(draft), lines, "Before: contigs as given")
    unplaced = sum(int(each["length"]) for each in contigs if each["status"] != "placed")
    after = Panel(
        x, _ordered(x, draft, contigs), lines, "After: ordered (grey: left out)", unplaced
    )
    save_dotplot([before, after], dotplots)
    data = {
        "axes": [axis.for_page() for axis in (x, before.y, after.y)],
        "lines": [panel.for_page(MOST_LINES // 2) for panel in (before, after)],
        "contiguity": _contiguity_table(reference, contigs),
        **_contig_tables(x, after.y, contigs),
    }
    write_report(
        page,
        "scaffold",
        f"{draft.name} ordered along {reference.name}",
        data,
        files,
        reasons=_reasons(contigs),
        left_out=max(len(lines.segments) - MOST_LINES // 2, 0),
    )
