"""An alignment of many genomes with no reference."""

from dataclasses import replace

from chainer_core import stages
from chainer_core.pipeline.model import PARAMETERS, SUMMARY, Cost, Kind, Scope, Step, result
from chainer_core.pipeline.steps import genomes, listings, multiple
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
        "presence": listings.TABLES["align"],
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
KIND = Kind(AlignSettings, (genomes.ENCODE, *multiple.STEPS, PANGENOME, listings.TABLE_REPORT))
