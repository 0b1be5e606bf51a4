"""The figures and the page of a comparison."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from chainer_core.alignment.alignments import Homology
from chainer_core.fragments.fragments import ABSENT, Fragments
from chainer_core.genome.genome import Records
from chainer_core.report import style, tables
from chainer_core.report.axes import Axis, following, leading
from chainer_core.report.dotplot import save_dotplot
from chainer_core.report.features import block_table, event_table
from chainer_core.report.genes import gene_table
from chainer_core.report.identity import profile_of, show_identity
from chainer_core.report.kinship import Kinship, show_kinship
from chainer_core.report.page import write_report
from chainer_core.report.panels import MOST_LINES, NOTABLE_COPY, Panel, lines_of, outranked
from chainer_core.report.ribbons import arrangements, commonest, places_of, row_order, save_ribbons
from chainer_core.report.rows import Rows
from chainer_core.report.structural import array_table, show_structural
from chainer_core.report.tables import Row
from chainer_core.report.variants import Samples
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.wording import listed

_MOST_BLOCKS = 40_000  # On a page, counted in each genome. The longest are kept.


class Results(NamedTuple):
    """What only some comparisons have."""

    kinship: Kinship | None
    structural: Path | None
    annotated: Path | None
    arrays: Path | None
    samples: Samples


class Figures(NamedTuple):
    dotplots: Sequence[Path]
    ribbons: Sequence[Path]
    identity: Sequence[Path]
    distances: Sequence[Path]
    structural: Sequence[Path]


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


def _genome_table(
    axes: Sequence[Axis], order: Sequence[int], identities: Sequence[Row], events: Sequence[Row]
) -> Any:
    """A row ends with the genome's number."""
    reference = style.shortened(axes[0].name, 24)
    columns: list[tables.Column] = [("Genome", "word"), ("Size", "length"), ("Records", "count")]
    rows: list[list[Any]] = [[axis.name, axis.size, len(axis.lengths)] for axis in axes[1:]]
    if identities:
        columns += [("Identity", "percent"), (f"Covers of {reference}", "percent")]
        columns += [("Aligned of itself", "percent"), ("SNPs", "count"), ("Indels", "count")]
        columns += [("Rearrangements", "count")]
        moved = Counter(event["genome"] for event in events)
        keys = ("identity", "ref_aligned", "aligned", "snps", "indels")
        for row, identity in zip(rows, identities, strict=True):
            row += [*(tables.number(identity[key]) for key in keys), moved[row[0]]]
    return tables.table(columns, [[*rows[g - 1], g] for g in order if g])


def _show_ribbons(
    axes: Sequence[Axis], places: Array, order: Sequence[int], paths: Sequence[Path]
) -> tuple[Any, dict[str, int]]:
    """Save the figure. Returns what web/ribbons.js draws, and the numbers for its caption."""
    groups = arrangements(places, order)
    drawn = [sorted(group, key=bool) for group in commonest(groups)]
    firsts, most = [group[0] for group in drawn], _MOST_BLOCKS // len(drawn)
    names = [listed([axes[g].name for g in group], 1) for group in drawn]
    save_ribbons([axes[g] for g in firsts], names, places[firsts], paths)
    rows = [
        {"genome": g, "name": name, "from": places[g, :most, 0], "to": places[g, :most, 1]}
        for g, name in zip(firsts, names, strict=True)
    ]
    counts = {"all": len(groups), "drawn": len(drawn), "left_out": max(places.shape[1] - most, 0)}
    return rows if len(rows) > 1 and places.size else None, counts


def _title(names: Sequence[str]) -> str:
    reference, *others = names
    who = " and ".join(others) if len(others) <= 2 else f"{len(others):,} genomes"
    return f"{who} against {reference}"


def report_comparison(
    genomes: Sequence[Records],
    load_pair: Callable[[int], Homology | Fragments],
    results: Results,
    figures: Figures,
    page: Path,
    files: Mapping[str, str],
) -> None:
    """`load_pair` gives a further genome's alignments, or else its chains, when needed."""
    (reference, *others), folder, aligned = genomes, page.parent, results.structural is not None
    pairs = map(load_pair, range(1, len(genomes)))
    rows_of = (each.all_rows() if isinstance(each, Homology) else each for each in pairs)
    lines = [lines_of(each, reference.size) for each in rows_of]
    x = leading(reference, others, [each.best_in(0) for each in lines])
    axes = [x, *(following(x, g, each.best_in(1)) for g, each in zip(others, lines, strict=True))]
    blocks = _read_blocks(folder / "blocks.tsv", axes, with_repeats=not aligned)
    places, few = places_of(axes, blocks), _MOST_BLOCKS // len(axes)
    kinship = results.kinship
    order = kinship.tree.order if kinship else row_order(places)
    further = [g for g in order if g]
    panels = [
        Panel(x, axes[g], each, blocks=None if aligned else places[[0, g], :few])
        for g, each in enumerate(lines, 1)
    ]
    save_dotplot([panels[g - 1] for g in further], figures.dotplots)
    ribbons, ribbon_counts = _show_ribbons(axes, places, order, figures.ribbons)
    maps = (each.map for each in map(load_pair, further) if isinstance(each, Homology))
    profile = profile_of(x, maps, len(further)) if aligned else None
    tracks = kinship.rows(further) if kinship else Rows([axes[g].name for g in further])

    identities = tables.read_rows(folder / "identity.tsv") if aligned else []
    events = tables.read_rows(folder / "rearrangements.tsv") if aligned else []
    most = MOST_LINES // len(panels)
    data = {
        "aligned": aligned,
        "order": order,
        "axes": [axis.for_page() for axis in axes],
        "lines": [panel.for_page(most) for panel in panels],
        "blocks": ribbons,
        "genomes": _genome_table(axes, order, identities, events),
        "features": event_table(axes, events) if aligned else block_table(axes, blocks, few),
        "profile": show_identity(x, tracks, profile, figures.identity),
        "kinship": show_kinship(kinship, figures.distances),
        "structural": show_structural(
            axes, results.structural, results.samples, figures.structural
        ),
        "arrays": results.arrays and array_table(axes, results.arrays),
        "genes": results.annotated
        and results.structural
        and gene_table(axes, results.annotated, results.structural, results.samples),
    }
    write_report(
        page,
        "compare",
        _title([genome.name for genome in genomes]),
        data,
        files,
        ribbons=ribbon_counts,
        are_diagonals=aligned and not events and ribbon_counts["all"] == 1,
        left_out=sum(max(len(each.segments) - most, 0) for each in lines),
    )
