"""An alignment of many genomes with no reference."""

from dataclasses import replace

from chainer_core import stages
from chainer_core.pipeline.model import PARAMETERS, REPORT, SUMMARY, Cost, Kind, Scope, Step, result
from chainer_core.pipeline.steps import cdna, figures, genomes, multiple
from chainer_core.pipeline.steps.genomes import GENOME, OUTLINE
from chainer_core.pipeline.steps.multiple import CORE, GUIDE, LAYOUT
from chainer_core.settings.align import AlignSettings

PANGENOME = Step(
    name="pangenome",
    function=lambda: stages.pangenome.pangenome,
    scope=Scope.TASK,
    reads={"genomes": GENOME, "outlines": OUTLINE, "guide": GUIDE, "layouts": LAYOUT},
    writes={
        "maf": result("alignment.maf{gz}", "Every block that two genomes or more share.", 1),
        "aligned": replace(
            result("aligned.fa{gz}", "A row for each whole genome, only if all are collinear.", 2),
            may_be_absent=True,
        ),
        "presence": result(
            "presence.tsv", "Each block, and the bases that each genome has in it.", 3
        ),
        "graph": result("graph.gfa{gz}", "The variation graph, with a path for each record.", 4),
        "core": CORE,
        "distances": result("distances.tsv", "The SNPs between each two genomes.", 7),
        "compared": result("compared.tsv", "The sites at which each two were compared.", 7),
        "tree": result("tree.nwk", "The neighbour-joining tree of those distances.", 8),
        "parameters": PARAMETERS,
        "summary": SUMMARY,
    },
    settings=AlignSettings.keys(),
    cost=Cost(16, 1),
)
ALIGNMENT_REPORT = replace(
    cdna.CDNA_REPORT,
    name="alignment_report",
    function=lambda: stages.report.alignment,
    reads={
        name: PANGENOME.writes[name]
        for name in ("tree", "distances", "compared", "presence", "maf")
    },
    reads_beside=SUMMARY,
    writes={
        "heat_map": figures.HEAT_MAP,
        "blocks": figures.PRESENCE,
        "growth": figures.GROWTH,
        "page": REPORT,
    },
)
KIND = Kind(AlignSettings, (genomes.ENCODE, *multiple.STEPS, PANGENOME, ALIGNMENT_REPORT))
