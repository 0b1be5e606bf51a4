"""The figure and the page of mapped cDNAs."""

from collections import Counter
from collections.abc import Mapping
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


def _read_clusters(folder: Path) -> list[Cluster]:
    """The clusters, those with the most isoforms first."""
    members = tables.read_columns(folder / "clusters.tsv")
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


def _cluster_table(clusters: list[Cluster]) -> Any:
    """A row ends with the cluster as web/isoforms.js draws it."""
    rows = []
    for cluster in clusters[: tables.MOST_ROWS]:
        (start, end), isoforms = cluster.span, cluster.isoforms
        events = Counter(kind for *_, kind in {at for each in isoforms for at in each.alternatives})
        rows.append(
            [
                cluster.number,
                (cluster.number, f"{style.shortened(cluster.record, 20)}: {start:,}"),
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
    return tables.table(columns, rows, len(clusters))


def report_mapping(isoforms: Path, page: Path, files: Mapping[str, str]) -> None:
    clusters, summary = _read_clusters(page.parent), read_summary(page.parent)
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
        {"clusters": _cluster_table(clusters)},
        ["isoforms"],
        files,
        reasons=reasons,
    )
