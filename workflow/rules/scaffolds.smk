"""A draft is aligned like any pair, but that leaves no results. Then its contigs are ordered."""


use rule step as draft_chain with:
    input:
        genomes=files(GENOME),
        distances=files(DISTANCE),
        fragments="work/tasks/{task}/pairs/{genome}/fragments",
        parts=chosen("draft_chain", "parts"),
    output:
        chains="work/tasks/{task}/pairs/{genome}/chains",
    wildcard_constraints:
        task=tasks_with("draft_chain"),
    params:
        call=call_of("draft_chain"),
    log:
        "logs/tasks/{task}/pairs/{genome}/chain.log",


use rule step as scaffold with:
    input:
        genomes=files(GENOME),
        distances=files(DISTANCE),
        homology=files(HOMOLOGY),
    output:
        agp="results/{task}/scaffolds.agp",
        fasta="results/{task}/scaffolds.fa",
        placements="results/{task}/placements.tsv",
        regions="results/{task}/regions.bed",
        parameters="results/{task}/parameters.yaml",
        summary="results/{task}/summary.json",
    wildcard_constraints:
        task=tasks_with("scaffold"),
    params:
        call=call_of("scaffold"),
    log:
        "logs/tasks/{task}/scaffold.log",
