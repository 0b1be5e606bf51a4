"""An alignment of many genomes with no reference."""

from dataclasses import replace

from chainer_core import stages
from chainer_core.pipeline.model import PARAMETERS, REPORT, SUMMARY, Cost, Kind, Scope, Step, result
from chainer_core.pipeline.steps import compare, figures, genomes, multiple
from chainer_core.pipeline.steps.genomes import GENOME
from chainer_core.pipeline.steps.multiple import CORE, GUIDE, LAYOUT
from chainer_core.settings.align import AlignSettings

KINSHIP = (
    result("tree.nwk", "The neighbour-joining tree of those distances.", 8),
    result("distances.tsv", "The SNPs between each two genomes.", 7),
    result("compared.tsv", "The sites at which each two were compared.", 7),
)
PANGENOME = Step(
    name="pangenome",
    function=lambda: stages.pangenome.pangenome,
    scope=Scope.TASK,
    reads={"genomes": GENOME, "guide": GUIDE, "layouts": LAYOUT},
    writes={
        "maf": result("alignment.maf", "Every block that two genomes or more share.", 1),
        "aligned": replace(
            result("aligned.fa", "A row for each whole genome, only if all are collinear.", 2),
            may_be_absent=True,
        ),
        "presence": result(
            "presence.tsv", "Each block, and the bases that each genome has in it.", 3
        ),
        "graph": result("graph.gfa", "The variation graph, with a path for each record.", 4),
        "core": CORE,
        "distances": KINSHIP[1],
        "compared": KINSHIP[2],
        "tree": KINSHIP[0],
        "parameters": PARAMETERS,
        "summary": SUMMARY,
    },
    settings=AlignSettings.keys(),
    cost=Cost(16, 1),
)
ALIGNMENT_REPORT = replace(
    compare.COMPARISON_REPORT,
    name="alignment_report",
    function=lambda: stages.report.alignment,
    reads={
        "kinship": KINSHIP,
        "presence": PANGENOME.writes["presence"],
        "maf": PANGENOME.writes["maf"],
    },
    reads_beside=SUMMARY,
    writes={
        "heat_map": figures.HEAT_MAP,
        "blocks": figures.PRESENCE,
        "growth": figures.GROWTH,
        "page": REPORT,
    },
    settings=(),
)
KIND = Kind(AlignSettings, (genomes.ENCODE, *multiple.STEPS, PANGENOME, ALIGNMENT_REPORT))
