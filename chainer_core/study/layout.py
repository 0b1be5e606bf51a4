"""Where a study's files lie. The rules spell the same paths with wildcards."""

from pathlib import Path

from chainer_core.formats.io.names import for_path
from chainer_core.formats.stored.manifest import SUMMARY
from chainer_core.report.files import REPORT_FILES
from chainer_core.study.tasks import SECTIONS, Task

RESULTS = Path("results")
STUDY_PAGE = RESULTS / "index.html"

_TABLES = {
    "comparisons": ["chains.tsv", "blocks.tsv"],
    "scaffolds": ["scaffolds.agp", "scaffolds.fa", "placements.tsv", "regions.bed"],
    "cdna": [
        *("mappings.bed", "mappings.gff3", "mappings.tsv", "unmapped.tsv", "clusters.tsv"),
        *("isoforms.gff3", "isoforms.bed", "splicing.tsv"),
    ],
    "chains": ["chains.tsv", "members.tsv"],
    "repeats": ["repeats.tsv"],
}
_ALIGNED = [
    *("identity.tsv", "alignment.maf", "core.fa", "variants.vcf"),
    *("permutations.txt", "breakpoints.tsv", "rearrangements.tsv", "regions.bed"),
]


def tables_of(task: Task) -> list[Path]:
    """The results that are written before the summary."""
    names = list(_TABLES[task.section])
    if task.section == "comparisons":
        endings = ["chains.tsv", "paf", "vcf", "chain"] if task.settings.align else ["chains.tsv"]
        others = [for_path(source.name) for source in task.sources[1:]]
        names += _ALIGNED if task.settings.align else []
        names += [f"pairs/{other}.{ending}" for other in others for ending in endings]
    return [RESULTS / task.key / name for name in names]


def results_of(task: Task) -> list[Path]:
    """All the files that a task leaves in its folder."""
    names = ["parameters.yaml", SUMMARY]
    if task.settings.report:
        names += REPORT_FILES[SECTIONS[task.section].kind]
    return [*tables_of(task), *(RESULTS / task.key / name for name in names)]
