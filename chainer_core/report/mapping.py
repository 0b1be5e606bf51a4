"""The figure and the page of mapped cDNAs."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from chainer_core.report import style, tables
from chainer_core.report.isoforms import Cluster, Isoform, save_isoforms
from chainer_core.report.page import read_summary, write_report
from chainer_core.runtime.wording import counted

_MOST_ISOFORMS = 100  # Of a cluster. The best supported come first.
_REASONS = {
    "empty": "It has no bases.",
    "all_n": "It has no known base.",
    "poly_a": "It is nothing but a poly-A tail.",
    "too_short": "It is shorter than the shortest match.",
    "low_coverage": "No locus covers enough of it.",
    "repetitive": "It occurs too often in the genome.",
    "no_match": "Nothing in the genome resembles it.",
}


def _read_clusters(folder: Path, members: Mapping[str, list[str]]) -> list[Cluster]:
    """The clusters, those with the most isoforms first. `members` is clusters.tsv."""
    support = Counter(members["isoform"])
    row_of = {number: row for row, number in enumerate(members["isoform"])}
    clusters: dict[str, Cluster] = {}
    isoforms = {}
    for line in (folder / "isoforms.bed").read_bytes().splitlines():
        fields = line.decode().split("\t")
        start, number, strand = int(fields[1]), fields[3].removeprefix("isoform"), fields[5]
        sizes, offsets = (map(int, field.split(",")) for field in fields[10:12])
        exons = [(start + at, start + at + size) for size, at in zip(sizes, offsets, strict=True)]
        key, record = (members[column][row_of[number]] for column in ("cluster", "seq"))
        isoforms[number] = Isoform(int(number), support[number], strand, exons, [])
        clusters.setdefault(key, Cluster(int(key), record, [])).isoforms.append(isoforms[number])
    for event in tables.read_rows(folder / "splicing.tsv"):
        stretch = int(event["start"]), int(event["end"]), event["kind"].replace("_", " ")
        for number in event["included_by"].split(","):
            isoforms[number].alternatives.append(stretch)
    return sorted(clusters.values(), key=lambda each: (-len(each.isoforms), -each.support))


def _place(record: str, start: int, end: int) -> str:
    return f"{style.shortened(record, 24)}: {tables.span(start, end)}"


def _cdna_table(members: Mapping[str, list[str]], unmapped: Sequence[tables.Row]) -> Any:
    """Every cDNA, those that did not map first. A mapped one's row ends with its isoform."""
    rows: list[list[Any]] = [
        [each["cdna"], f"not mapped: {each['reason'].replace('_', ' ')}", *[None] * 5]
        for each in unmapped
    ]
    keys = ("cdna", "seq", "cluster", "isoform", "start", "end", "identity", "coverage")
    for name, record, *cells in zip(*(members[key] for key in keys), strict=True):
        cluster, isoform, start, end = map(int, cells[:4])
        where, shares = (cluster, _place(record, start, end)), map(float, cells[4:])
        rows.append([name, "mapped", cluster, isoform, where, *shares, [cluster, isoform]])
    columns: list[tables.Column] = [
        ("cDNA", "word"),
        ("Result", "word"),
        ("Cluster", "count"),
        ("Isoform", "count"),
        ("Place", "place"),
        ("Identity", "percent"),
        ("Coverage", "percent"),
    ]
    return tables.table(columns, rows, most=tables.MOST_NAMED)


def _cluster_table(clusters: list[Cluster]) -> Any:
    """A row ends with the cluster as web/isoforms.js draws it."""
    rows = []
    for cluster in clusters[: tables.MOST_NAMED]:
        (start, end), isoforms = cluster.span, cluster.isoforms
        events = Counter(kind for *_, kind in {at for each in isoforms for at in each.alternatives})
        rows.append(
            [
                cluster.number,
                (cluster.number, _place(cluster.record, start, end)),
                next((each.strand for each in isoforms if each.strand != "."), "unknown"),
                end - start,
                cluster.support,
                len(isoforms),
                ", ".join(counted(events[kind], kind) for kind in sorted(events)),
                [cluster.number, cluster.record, isoforms[:_MOST_ISOFORMS], len(isoforms)],
            ]
        )
    columns: list[tables.Column] = [
        ("Cluster", "count"),
        ("Place", "place"),
        ("Strand", "text"),
        ("Length", "length"),
        ("cDNAs", "count"),
        ("Isoforms", "count"),
        ("Alternative splicing", "text"),
    ]
    return tables.table(columns, rows, len(clusters), tables.MOST_NAMED)


def report_mapping(isoforms: Sequence[Path], page: Path, files: Mapping[str, str]) -> None:
    members = tables.read_columns((folder := page.parent) / "clusters.tsv")
    clusters, summary = _read_clusters(folder, members), read_summary(folder)
    cdnas = _cdna_table(members, tables.read_rows(folder / "unmapped.tsv"))
    save_isoforms(clusters, isoforms)
    genome, database = (each["name"] for each in summary["inputs"])
    reasons = [
        (reason.replace("_", " "), counted(count, "cDNA"), _REASONS.get(reason, ""))
        for reason, count in summary["unmapped"].items()
        if count
    ]
    write_report(
        page,
        "map",
        f"{database} mapped to {genome}",
        {"clusters": _cluster_table(clusters), "cdnas": cdnas},
        files,
        reasons=reasons,
    )
