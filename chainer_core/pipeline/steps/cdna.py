"""cDNAs are mapped in parts, and clustered all together."""

from dataclasses import replace

from chainer_core import stages
from chainer_core.pipeline.model import (
    PARAMETERS,
    REPORT,
    SUMMARY,
    Cost,
    Kind,
    Scope,
    Step,
    result,
    stored,
)
from chainer_core.pipeline.steps import compare, figures, genomes
from chainer_core.pipeline.steps.genomes import GENOME, INDEX
from chainer_core.settings.cdna import MapSettings

ESTIMATE = stored(Scope.TASK, "estimate")
MAPPINGS = stored(Scope.TASK, "mappings.{part}")

CDNA_ESTIMATE = Step(
    name="cdna_estimate",
    function=lambda: stages.cdna.estimate,
    scope=Scope.TASK,
    opens="sequences",
    reads={"genome": GENOME, "index": INDEX},
    writes={"estimate": ESTIMATE},
    settings=MapSettings.keys() - {"report"},
    cost=Cost(6, 0.1, threaded=False),
)
MAP = replace(
    CDNA_ESTIMATE,
    name="map",
    function=lambda: stages.cdna.map_part,
    reads={**CDNA_ESTIMATE.reads, "estimate": ESTIMATE},
    writes={"mappings": MAPPINGS},
    cost=Cost(7, 2),
)
_TABLES = {
    "bed": result(
        "mappings.bed", "Each cDNA's exons on the genome, for a genome browser; best locus first."
    ),
    "gff": result("mappings.gff3", "The same mappings, with their identity and coverage."),
    "table": result("mappings.tsv", "The same mappings as a table."),
    "clusters": result("clusters.tsv", "The cluster and the isoform of each mapped cDNA."),
    "isoforms_gff": result("isoforms.gff3", "The clusters and their isoforms as gene models."),
    "isoforms_bed": result("isoforms.bed", "The same isoforms, scored by their number of cDNAs."),
    "splicing": result(
        "splicing.tsv", "Each difference between a cluster's isoforms, and which have it."
    ),
    "unmapped": result("unmapped.tsv", "The cDNAs that did not map, each with its reason."),
}
CLUSTER = Step(
    name="cluster",
    function=lambda: stages.cdna_results.finish,
    scope=Scope.TASK,
    reads={"genome": GENOME, "estimate": ESTIMATE, "mappings": MAPPINGS},
    writes={**_TABLES, "parameters": PARAMETERS, "summary": SUMMARY},
    settings=MapSettings.keys(),
    cost=Cost(3, 0.3),
)
CDNA_REPORT = replace(
    compare.COMPARISON_REPORT,
    name="cdna_report",
    function=lambda: stages.report.mapping,
    reads={},
    reads_beside=(
        SUMMARY,
        *(_TABLES[name] for name in ("clusters", "isoforms_bed", "splicing", "unmapped")),
    ),
    writes={"isoforms": figures.ISOFORMS, "page": REPORT},
    settings=(),
)
KIND = Kind(MapSettings, (*genomes.STEPS, CDNA_ESTIMATE, MAP, CLUSTER, CDNA_REPORT))
