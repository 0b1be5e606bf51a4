"""Blocks and rearrangements from alignments, or blocks from the chains alone."""


use rule step as pair_synteny with:
    input:
        genomes=files(GENOME),
        homology="work/tasks/{task}/pairs/{genome}/homology",
    output:
        synteny="work/tasks/{task}/pairs/{genome}/synteny",
    params:
        call=call_of("pair_synteny"),
    log:
        "logs/tasks/{task}/pairs/{genome}/synteny.log",


use rule step as joint_synteny with:
    input:
        outlines=files(OUTLINE),
        syntenies=files(SYNTENY),
    output:
        blocks="results/{task}/blocks.tsv",
        permutations="results/{task}/permutations.txt",
        breakpoints="results/{task}/breakpoints.tsv",
        rearrangements="results/{task}/rearrangements.tsv",
        findings="work/tasks/{task}/blocks.json",
    wildcard_constraints:
        task=tasks_with("joint_synteny"),
    params:
        call=call_of("joint_synteny"),
    log:
        "logs/tasks/{task}/synteny.log",


use rule step as regions with:
    input:
        genomes=files(GENOME),
        syntenies=files(SYNTENY),
        shared="work/tasks/{task}/shared",
    output:
        regions="results/{task}/regions.bed",
        findings="work/tasks/{task}/regions.json",
    wildcard_constraints:
        task=tasks_with("regions"),
    params:
        call=call_of("regions"),
    log:
        "logs/tasks/{task}/regions.log",


use rule step as rechain with:
    input:
        genomes=files(GENOME),
        distances=files(DISTANCE),
        chains="work/tasks/{task}/chains",
    output:
        table="results/{task}/blocks.tsv",
        findings="work/tasks/{task}/blocks.json",
    wildcard_constraints:
        task=tasks_with("rechain"),
    params:
        call=call_of("rechain"),
    log:
        "logs/tasks/{task}/rechain.log",
