"""Many genomes with no reference. A node is named for its subtree, and does not read the whole
tree: so a new genome reruns only the nodes above it."""


checkpoint guide_tree:
    input:
        user_file("guide_tree"),
        genomes=files(GENOME),
    output:
        guide="work/tasks/{task}/guide.json",
    params:
        call=call_of("guide_tree"),
    log:
        "logs/tasks/{task}/guide_tree.log",
    threads: needed(needs.threads)
    resources:
        mem_mb=needed(needs.megabytes),
        runtime=needed(needs.minutes),
    conda:
        "../../envs/chainer.yaml"
    script:
        "../scripts/step.py"


use rule step as join_subtrees with:
    input:
        genomes=files(GENOME),
        branches=chosen("join_subtrees", "branches"),
    output:
        profile="work/tasks/{task}/nodes/{node}/profile",
        layout="work/tasks/{task}/nodes/{node}/layout",
    params:
        call=call_of("join_subtrees"),
    log:
        "logs/tasks/{task}/nodes/{node}.log",


use rule step as pangenome with:
    input:
        genomes=files(GENOME),
        outlines=files(OUTLINE),
        guide="work/tasks/{task}/guide.json",
        layouts=layouts,
    output:
        maf=gz("results/{task}/alignment.maf"),
        aligned=gz("results/{task}/aligned.fa"),
        presence="results/{task}/presence.tsv",
        graph=gz("results/{task}/graph.gfa"),
        core=gz("results/{task}/core.fa"),
        distances="results/{task}/distances.tsv",
        compared="results/{task}/compared.tsv",
        tree="results/{task}/tree.nwk",
        parameters="results/{task}/parameters.yaml",
        summary="results/{task}/summary.json",
    wildcard_constraints:
        task=tasks_with("pangenome"),
    params:
        call=call_of("pangenome"),
    log:
        "logs/tasks/{task}/pangenome.log",


use rule step as multiple_alignment with:
    input:
        genomes=files(GENOME),
        guide=chosen("multiple_alignment", "guide"),
        layouts=layouts,
        selected=chosen("multiple_alignment", "selected"),
        differences=files(DIFFERENCES),
    output:
        maf=gz("results/{task}/alignment.maf"),
        core=gz("results/{task}/core.fa"),
        shared="work/tasks/{task}/shared",
        findings="work/tasks/{task}/core.json",
    wildcard_constraints:
        task=tasks_with("multiple_alignment"),
    group:
        group_after_tree
    params:
        call=call_of("multiple_alignment"),
    log:
        "logs/tasks/{task}/multiple_alignment.log",
