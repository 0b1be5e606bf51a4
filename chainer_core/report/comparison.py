"""The figures and the page of a comparison."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from chainer_core.alignment.alignments import Homology
from chainer_core.fragments.fragments import ABSENT, Fragments
from chainer_core.genome.genome import Genome
from chainer_core.report import style, tables
from chainer_core.report.axes import Axis, following, leading
from chainer_core.report.dotplot import save_dotplot
from chainer_core.report.identity import LEAST_ALIGNED, profile_of, save_identity
from chainer_core.report.page import write_report
from chainer_core.report.panels import MOST_LINES, NOTABLE_COPY, Panel, lines_of, outranked
from chainer_core.report.ribbons import places_of, row_order, save_ribbons
from chainer_core.report.tables import Row

_MOST_BLOCKS = 40_000  # On a page, counted in each genome. The longest are kept.


class Figures(NamedTuple):
    dotplots: Sequence[Path]
    ribbons: Path
    identity: Path


def _read_blocks(path: Path, axes: Sequence[Axis], with_repeats: bool) -> Fragments:
    """The blocks, longest first. Of a short repeat's copies, only the best."""
    table = tables.read_columns(path)

    def column(name: str, g: int) -> list[str]:
        return table[f"{name}{g + 1}"]

    def numbers(name: str) -> np.ndarray:
        cells = np.array([column(name, g) for g in range(len(axes))], str)
        return np.where(cells == ".", "0", cells).astype(np.int64).T

    records = np.array(
        [
            [
                ABSENT if start == "." else axis.numbers[name]
                for name, start in zip(column("seq", g), column("start", g), strict=True)
            ]
            for g, axis in enumerate(axes)
        ],
        np.int32,
    ).T
    reverse = np.array([column("strand", g) for g in range(len(axes))], str).T == "-"
    scores = np.array(table["score"], float)
    blocks = Fragments(records, numbers("start"), numbers("end"), reverse, scores)
    if with_repeats:
        notable = blocks.ends[:, 0] - blocks.starts[:, 0] >= NOTABLE_COPY * axes[0].size
        blocks = blocks.take(notable | (outranked(blocks, scores).sum(axis=1) == 0))
    return blocks.take(np.argsort((blocks.starts - blocks.ends).min(axis=1), kind="stable"))


def _genome_table(axes: Sequence[Axis], identities: Sequence[Row], events: Sequence[Row]) -> Any:
    reference = style.shortened(axes[0].name, 24)
    columns: list[tables.Column] = [
        ("Genome", "word"),
        ("Size", "length"),
        ("Records", "count"),
    ]
    rows: list[list[Any]] = [[axis.name, axis.size, len(axis.lengths)] for axis in axes[1:]]
    if identities:
        columns += [("Identity", "percent"), (f"Covers of {reference}", "percent")]
        columns += [("Aligned of itself", "percent"), ("SNPs", "count"), ("Indels", "count")]
        columns += [("Rearrangements", "count")]
        moved = Counter(event["genome"] for event in events)
        keys = ("identity", "ref_aligned", "aligned", "snps", "indels")
        for row, identity in zip(rows, identities, strict=True):
            row += [*(tables.number(identity[key]) for key in keys), moved[row[0]]]
    return tables.table(columns, [[*row, g] for g, row in enumerate(rows, 1)])


def _feature_table(
    axes: Sequence[Axis], kind_title: str, features: Sequence[tuple[int, str, Any, Any]]
) -> Any:
    """Each feature is a genome's number, a kind, and a record, start and end on each axis."""
    rows: list[list[Any]] = []
    for g, kind, *segments in features:
        sides = list(zip((axes[0], axes[g]), segments, strict=True))
        cells = [tables.place(axis, record, start) for axis, (record, start, _) in sides]
        box: list[Any] = [g, *(axis.spans(*segment) for axis, segment in sides)]
        size = max(end - start for _, start, end in segments)
        across = ", across the origin" if len(box[1]) > 1 else ""
        rows.append([axes[g].name, kind + across, size, *cells, box])
    rows.sort(key=lambda row: -row[2])
    columns: list[tables.Column] = [
        ("Genome", "word"),
        (kind_title, "text"),
        ("Length", "length"),
        (f"In {style.shortened(axes[0].name, 14)}", "place"),
        (f"In {style.shortened(axes[1].name, 14)}" if len(axes) == 2 else "In itself", "place"),
    ]
    skipped = int(len(axes) == 2)
    return tables.table(columns[skipped:], [row[skipped:] for row in rows])


def _event_features(axes: Sequence[Axis], events: Sequence[Row]) -> list[Any]:
    numbers = {axis.name: g for g, axis in enumerate(axes) if g}

    def segment(axis: Axis, event: Row, prefix: str) -> tuple[int, int, int]:
        record, start, end = (event[prefix + key] for key in ("seq", "start", "end"))
        return axis.numbers[record], int(start), int(end)

    return [
        (
            g := numbers[event["genome"]],
            event["kind"].replace("_", " "),
            segment(axes[0], event, "ref_"),
            segment(axes[g], event, ""),
        )
        for event in events
    ]


def _block_features(blocks: Fragments) -> list[Any]:
    segments = np.stack([blocks.records, blocks.starts, blocks.ends], axis=2).tolist()
    return [
        (g, "reverse" if reverse[g] else "forward", block[0], block[g])
        for block, reverse in zip(segments, blocks.reverse.tolist(), strict=True)
        for g in range(1, len(block))
    ]


def _title(names: Sequence[str]) -> str:
    reference, *others = names
    who = " and ".join(others) if len(others) <= 2 else f"{len(others)} genomes"
    return f"{who} against {reference}"


def report_comparison(
    genomes: Sequence[Genome],
    pairs: Sequence[Homology | Fragments],
    figures: Figures,
    page: Path,
    files: Mapping[str, str],
) -> None:
    """`pairs` are the alignments of each further genome, or else the chains."""
    (reference, *others), folder = genomes, page.parent
    rows_of = (each.all_rows() if isinstance(each, Homology) else each for each in pairs)
    lines = [lines_of(each, reference.size) for each in rows_of]
    x = leading(reference, others, [each.best_in(0) for each in lines])
    axes = [x, *(following(x, g, each.best_in(1)) for g, each in zip(others, lines, strict=True))]
    aligned = [each.map for each in pairs if isinstance(each, Homology)]
    blocks = _read_blocks(folder / "blocks.tsv", axes, with_repeats=not aligned)
    blocks_left_out = max(len(blocks) - _MOST_BLOCKS // len(axes), 0)
    blocks = blocks.take(np.arange(len(blocks) - blocks_left_out))
    places = places_of(axes, blocks)
    panels = [
        Panel(x, axes[g], each, blocks=None if aligned else places[[0, g]])
        for g, each in enumerate(lines, 1)
    ]
    rows = row_order(places)
    profile = profile_of(x, aligned, len(aligned)) if aligned else None
    save_dotplot(panels, figures.dotplots)
    save_ribbons([axes[g] for g in rows], places[rows], figures.ribbons)
    save_identity(axes, profile, figures.identity)

    identities = tables.read_rows(folder / "identity.tsv") if aligned else []
    events = tables.read_rows(folder / "rearrangements.tsv") if aligned else []
    most = MOST_LINES // len(panels)
    data = {
        "axes": [axis.for_page() for axis in axes],
        "lines": [panel.for_page(most) for panel in panels],
        "blocks": [{"genome": g, "from": places[g, :, 0], "to": places[g, :, 1]} for g in rows],
        "genomes": _genome_table(axes, identities, events),
        "features": _feature_table(axes, "Kind", _event_features(axes, events))
        if aligned
        else _feature_table(axes, "Strand", _block_features(blocks)),
        "profile": profile
        and {**vars(profile), "floor": profile.floor(x.size), "leastAligned": LEAST_ALIGNED},
    }
    write_report(
        page,
        "compare",
        _title([genome.name for genome in genomes]),
        data,
        ["dotplot", "ribbons", "identity"],
        files,
        aligned=bool(aligned),
        blocks_left_out=blocks_left_out,
        left_out=sum(max(len(each.segments) - most, 0) for each in lines),
    )
