"""A draft is mapped to each reference, and then its contigs are ordered."""


use rule step as draft_map with:
    input:
        genomes=files(GENOME),
    output:
        maps="work/tasks/{task}/maps",
    wildcard_constraints:
        task=tasks_with("draft_map"),
    params:
        call=call_of("draft_map"),
    log:
        "logs/tasks/{task}/draft_map.log",


use rule step as scaffold with:
    input:
        genomes=files(GENOME),
        maps="work/tasks/{task}/maps",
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
