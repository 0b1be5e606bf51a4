"""Each genome is aligned to the annotated reference, and gets its genes through the map."""

from chainer_core import stages
from chainer_core.pipeline.model import (
    PARAMETERS,
    SUMMARY,
    Cost,
    Kind,
    Scope,
    Step,
    result,
    stored,
)
from chainer_core.pipeline.steps import genomes, listings, pairs
from chainer_core.pipeline.steps.annotation import FEATURES, READ_ANNOTATION
from chainer_core.settings.lift import LiftSettings

LIFTED = stored(Scope.PAIR, "lifted")

LIFT = Step(
    name="lift",
    function=lambda: stages.lift.lift_pair,
    scope=Scope.PAIR,
    reads={"genomes": genomes.GENOME, "homology": pairs.HOMOLOGY, "features": FEATURES},
    writes={
        "gff": result("{genome}.gff3", "One genome's annotation, under the reference's IDs.", 2),
        "proteins": result("{genome}.faa", "Its proteins.", 2),
        "lifted": LIFTED,
    },
    cost=Cost(12, 0.5),
)
GENE_TABLES = Step(
    name="gene_tables",
    function=lambda: stages.lift.summarize,
    scope=Scope.TASK,
    reads={"outlines": genomes.OUTLINE, "distances": pairs.DISTANCE, "lifted": LIFTED},
    writes={
        "genes": listings.TABLES["lift"],
        "copies": result("copies.tsv", "The further copies that a genome has of a gene.", 3),
        "unlifted": result("unlifted.tsv", "Each feature that a genome lacks, and why.", 3),
        "parameters": PARAMETERS,
        "summary": SUMMARY,
    },
    settings=LiftSettings.keys(),
    cost=Cost(2, 0.1, threaded=False),
)
KIND = Kind(
    LiftSettings,
    (
        *(genomes.ENCODE, READ_ANNOTATION, genomes.BUILD_INDEX),
        *(*pairs.BEFORE_CHAIN, pairs.CHAIN, *pairs.AFTER_CHAIN),
        *(LIFT, GENE_TABLES, listings.TABLE_REPORT),
    ),
)
