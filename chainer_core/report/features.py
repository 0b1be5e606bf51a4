"""The tables of what a comparison found in some place, whose rows lead to the dot plot."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from chainer_core.fragments.fragments import Fragments
from chainer_core.report import style, tables
from chainer_core.report.axes import Axis
from chainer_core.report.tables import Row

Segment = tuple[int, int, int]  # A record, a start and an end.


def target(
    axes: Sequence[Axis],
    g: int,
    title: str,
    in_reference: Segment,
    in_genome: Segment | None = None,
    remark: str = "",
) -> list[Any]:
    """What web/compare.js needs to mark something in genome g's dot plot."""
    up = axes[g].spans(*in_genome) if in_genome else []
    return [g, title, remark, axes[0].spans(*in_reference), up]


def in_reference(axes: Sequence[Axis]) -> tables.Column:
    return f"In {style.shortened(axes[0].name, 24)}", "place"


def _row(axes: Sequence[Axis], g: int, kind: str, segments: Sequence[Segment], remark: str) -> Any:
    size = max(end - start for _, start, end in segments)
    places = (tables.place(axes[at], *own) for at, own in zip((0, g), segments, strict=True))
    title = f"{kind.capitalize()} of {style.length(size)}"
    return [
        axes[g].name,
        kind,
        size,
        *places,
        target(axes, g, title, segments[0], segments[1], remark),
    ]


def _table(axes: Sequence[Axis], kind_title: str, rows: list[Any], total: int) -> Any:
    rows.sort(key=lambda row: -row[2])
    own = f"In {style.shortened(axes[1].name, 24)}" if len(axes) == 2 else "In the genome"
    columns: list[tables.Column] = [("Genome", "word"), (kind_title, "text"), ("Length", "length")]
    columns += [in_reference(axes), (own, "place")]
    skipped = int(len(axes) == 2)
    return tables.table(columns[skipped:], [row[skipped:] for row in rows], total)


def _event_row(axes: Sequence[Axis], g: int, event: Row) -> Any:
    sides = [(axes[0], "ref_"), (axes[g], "")]
    segments = [
        (axis.numbers[event[f"{key}seq"]], int(event[f"{key}start"]), int(event[f"{key}end"]))
        for axis, key in sides
    ]
    records = [(axis, own[0], own[2]) for (axis, _), own in zip(sides, segments, strict=True)]
    kind, remarks = event["kind"].replace("_", " "), []
    if crossing := [axis.name for axis, record, end in records if end > axis.lengths[record]]:
        kind += " across the origin"
        remarks.append(f"It crosses the origin of {' and '.join(crossing)}, so it has two parts.")
    turns = sum(axis.flipped[record] for axis, record, _ in records) + (event["strand"] == "-")
    if kind.startswith("inver") and turns % 2 == 0:
        remarks.append(
            "It is drawn as forward, and the sequence around it as reverse: "
            "it is inverted against its surroundings."
        )
    return _row(axes, g, kind, segments, " ".join(remarks))


def event_table(axes: Sequence[Axis], events: Sequence[Row]) -> Any:
    numbers = {axis.name: g for g, axis in enumerate(axes) if g}
    longest = sorted(events, key=lambda event: -int(event["length"]))[: tables.MOST_ROWS]
    rows = [_event_row(axes, numbers[event["genome"]], event) for event in longest]
    return _table(axes, "Kind", rows, len(events))


def block_table(axes: Sequence[Axis], blocks: Fragments, most: int) -> Any:
    """Of the first blocks."""
    total, blocks = len(blocks) * (len(axes) - 1), blocks.take(np.arange(min(most, len(blocks))))
    segments = np.stack([blocks.records, blocks.starts, blocks.ends], axis=2).tolist()
    rows = [
        _row(axes, g, "reverse block" if reverse[g] else "forward block", (own[0], own[g]), "")
        for own, reverse in zip(segments, blocks.reverse.tolist(), strict=True)
        for g in range(1, len(own))
    ]
    return _table(axes, "Kind", rows, total)
