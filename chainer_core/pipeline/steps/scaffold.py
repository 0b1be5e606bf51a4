"""A draft is mapped to each reference, and then its contigs are ordered.

The task's genomes are the first reference, the draft, and the further references.
"""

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
from chainer_core.pipeline.steps import compare, genomes, pairs
from chainer_core.pipeline.steps.annotation import MOVE_FEATURES, READ_ANNOTATION
from chainer_core.settings.matches import MatchSettings
from chainer_core.settings.scaffold import ScaffoldSettings

PLACEMENTS = result(
    "placements.tsv", "Each contig's place, coverage and confidence, or why it has no place."
)
MAPS = stored(Scope.TASK, "maps")

DRAFT_MAP = Step(
    name="draft_map",
    function=lambda: stages.draft_map.map_to_references,
    scope=Scope.TASK,
    reads={"genomes": genomes.GENOME},
    writes={"maps": MAPS},
    settings=MatchSettings.keys(),
    values=lambda unit: vars(unit.task.index_place),
    cost=Cost(14, 3),
)
SCAFFOLD = Step(
    name="scaffold",
    function=lambda: stages.draft.order_contigs,
    scope=Scope.TASK,
    reads={"genomes": genomes.GENOME, "maps": MAPS},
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
    reads={"genomes": genomes.GENOME, "maps": MAPS},
    reads_beside=(SUMMARY, PLACEMENTS),
    writes={"dotplots": pairs.DOTPLOTS, "page": REPORT},
    settings=(),
)
KIND = Kind(
    ScaffoldSettings,
    (genomes.ENCODE, READ_ANNOTATION, DRAFT_MAP, SCAFFOLD, MOVE_FEATURES, SCAFFOLD_REPORT),
)
