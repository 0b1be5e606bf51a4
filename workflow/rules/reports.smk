"""A comparison's summary, each task's figures and report, and the study's page."""


use rule step as summarize with:
    input:
        awaited("summarize"),
        outlines=files(OUTLINE),
        distances=files(DISTANCE),
        pair_chains=files(CHAINS),
        chains=chosen("summarize", "chains"),
        findings=chosen("summarize", "findings"),
    output:
        parameters="results/{task}/parameters.yaml",
        summary="results/{task}/summary.json",
    wildcard_constraints:
        task=tasks_with("summarize"),
    params:
        call=call_of("summarize"),
    log:
        "logs/tasks/{task}/summarize.log",


use rule step as comparison_report with:
    input:
        awaited("comparison_report"),
        genomes=files(GENOME),
        pairs=chosen("comparison_report", "pairs"),
        fragments=chosen("comparison_report", "fragments"),
    output:
        dotplots=["results/{task}/dotplot.png", "results/{task}/figures/dotplot.svg"],
        ribbons="results/{task}/figures/blocks.svg",
        identity="results/{task}/figures/identity.svg",
        page="results/{task}/report.html",
    wildcard_constraints:
        task=tasks_with("comparison_report"),
    params:
        call=call_of("comparison_report"),
    log:
        "logs/tasks/{task}/report.log",


use rule step as scaffold_report with:
    input:
        awaited("scaffold_report"),
        genomes=files(GENOME),
        pair=files(HOMOLOGY),
    output:
        dotplots=["results/{task}/dotplot.png", "results/{task}/figures/dotplot.svg"],
        page="results/{task}/report.html",
    wildcard_constraints:
        task=tasks_with("scaffold_report"),
    params:
        call=call_of("scaffold_report"),
    log:
        "logs/tasks/{task}/report.log",


use rule step as cdna_report with:
    input:
        awaited("cdna_report"),
    output:
        isoforms="results/{task}/figures/isoforms.svg",
        page="results/{task}/report.html",
    wildcard_constraints:
        task=tasks_with("cdna_report"),
    params:
        call=call_of("cdna_report"),
    log:
        "logs/tasks/{task}/report.log",


use rule step as table_report with:
    input:
        awaited("table_report"),
        table=chosen("table_report", "table"),
    output:
        page="results/{task}/report.html",
    wildcard_constraints:
        task=tasks_with("table_report"),
    params:
        call=call_of("table_report"),
    log:
        "logs/tasks/{task}/report.log",


rule study_page:
    localrule: True
    input:
        STUDY.packs.seen(STUDY.linked()),
    output:
        page="results/index.html",
    params:
        call=lambda _: {"step": "study_page", "values": {"tasks": list(STUDY.tasks), "targets": STUDY.linked()}},
    log:
        "logs/study_page.log",
    resources:
        mem_mb=500 + len(STUDY.tasks) // 10,
    conda:
        "../../envs/chainer.yaml"
    script:
        "../scripts/step.py"
