"""A draft is aligned like any pair, but that leaves no results. Then its contigs are ordered."""

from dataclasses import replace

from chainer_core import stages
from chainer_core.pipeline.model import PARAMETERS, REPORT, SUMMARY, Cost, Kind, Scope, Step, result
from chainer_core.pipeline.steps import compare, genomes, pairs
from chainer_core.pipeline.steps.annotation import MOVE_FEATURES, READ_ANNOTATION
from chainer_core.settings.scaffold import ScaffoldSettings

PLACEMENTS = result(
    "placements.tsv", "Each contig's place, coverage and confidence, or why it has no place."
)

SCAFFOLD = Step(
    name="scaffold",
    function=lambda: stages.draft.order_contigs,
    scope=Scope.TASK,
    reads={**pairs.MEASURED, "homology": pairs.HOMOLOGY},
    writes={
        "fasta": result(
            "scaffolds.fa", "The ordered draft. It holds every contig once, placed or not."
        ),
        "agp": result("scaffolds.agp", "How the scaffolds are made of contigs and gaps."),
        "placements": PLACEMENTS,
        "regions": compare.REGIONS,
        "parameters": PARAMETERS,
        "summary": SUMMARY,
    },
    settings=ScaffoldSettings.keys(),
    cost=Cost(6, 0.3),
)
SCAFFOLD_REPORT = replace(
    compare.COMPARISON_REPORT,
    name="scaffold_report",
    function=lambda: stages.report.scaffold,
    reads={"genomes": genomes.GENOME, "pair": pairs.HOMOLOGY},
    reads_beside=(SUMMARY, PLACEMENTS),
    writes={"dotplots": pairs.DOTPLOTS, "page": REPORT},
    settings=(),
)
_PAIR = (*pairs.BEFORE_CHAIN, pairs.CHAIN, *pairs.AFTER_CHAIN)
KIND = Kind(
    ScaffoldSettings,
    (
        genomes.ENCODE,
        READ_ANNOTATION,
        genomes.BUILD_INDEX,
        *_PAIR,
        SCAFFOLD,
        MOVE_FEATURES,
        SCAFFOLD_REPORT,
    ),
)
