"""A task's annotation, and the genes that each genome gets from it."""

from chainer_core.pipeline.steps.annotation import FEATURES
from chainer_core.pipeline.steps.lift import LIFTED


use rule step as read_annotation with:
    input:
        user_file("read_annotation"),
        genome=chosen("read_annotation", "genome"),
    output:
        features="work/tasks/{task}/features",
    wildcard_constraints:
        task=tasks_with("read_annotation"),
    # The pairs' jobs lie between this one and the task's others, so it cannot be in their group.
    group:
        "annotations"
    params:
        call=call_of("read_annotation"),
    log:
        "logs/tasks/{task}/annotation.log",


use rule step as lift with:
    input:
        genomes=files(GENOME),
        homology=files(HOMOLOGY),
        features=files(FEATURES),
    output:
        gff="results/{task}/{genome}.gff3",
        proteins="results/{task}/{genome}.faa",
        lifted="work/tasks/{task}/pairs/{genome}/lifted",
    wildcard_constraints:
        task=tasks_with("lift"),
    params:
        call=call_of("lift"),
    log:
        "logs/tasks/{task}/pairs/{genome}/lift.log",


use rule step as gene_tables with:
    input:
        outlines=files(OUTLINE),
        distances=files(DISTANCE),
        lifted=files(LIFTED),
    output:
        genes="results/{task}/genes.tsv",
        copies="results/{task}/copies.tsv",
        unlifted="results/{task}/unlifted.tsv",
        parameters="results/{task}/parameters.yaml",
        summary="results/{task}/summary.json",
    wildcard_constraints:
        task=tasks_with("gene_tables"),
    params:
        call=call_of("gene_tables"),
    log:
        "logs/tasks/{task}/genes.log",


use rule step as scaffold_features with:
    input:
        draft=chosen("scaffold_features", "draft"),
        features=files(FEATURES),
        agp="results/{task}/scaffolds.agp",
    output:
        gff="results/{task}/scaffolds.gff3",
    wildcard_constraints:
        task=tasks_with("scaffold_features"),
    params:
        call=call_of("scaffold_features"),
    log:
        "logs/tasks/{task}/scaffold_features.log",
