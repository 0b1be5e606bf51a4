"""A comparison's summary, its files for genome browsers, each task's report, and the study's page."""


use rule step as pair_bam with:
    input:
        genomes=files(GENOME),
        homology="work/tasks/{task}/pairs/{genome}/homology",
    output:
        bam="results/{task}/pairs/{genome}.bam",
        index="results/{task}/pairs/{genome}.bam.bai",
    params:
        call=call_of("pair_bam"),
    log:
        "logs/tasks/{task}/pairs/{genome}/pair_bam.log",


use rule step as index_pair_vcf with:
    input:
        reference=chosen("index_pair_vcf", "reference"),
        vcf="results/{task}/pairs/{genome}.vcf.gz",
    output:
        index="results/{task}/pairs/{genome}.vcf.gz.tbi",
    params:
        call=call_of("index_pair_vcf"),
    log:
        "logs/tasks/{task}/pairs/{genome}/index_pair_vcf.log",


use rule step as index_variants with:
    input:
        reference=chosen("index_variants", "reference"),
        vcf="results/{task}/variants.vcf.gz",
    output:
        index="results/{task}/variants.vcf.gz.tbi",
    params:
        call=call_of("index_variants"),
    log:
        "logs/tasks/{task}/index_variants.log",


use rule step as index_structural with:
    input:
        reference=chosen("index_structural", "reference"),
        vcf="results/{task}/structural.vcf.gz",
    output:
        index="results/{task}/structural.vcf.gz.tbi",
    params:
        call=call_of("index_structural"),
    log:
        "logs/tasks/{task}/index_structural.log",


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
        outlines=files(OUTLINE),
        pairs=chosen("comparison_report", "pairs"),
        fragments=chosen("comparison_report", "fragments"),
        kinship=chosen("comparison_report", "kinship"),
        structural=chosen("comparison_report", "structural"),
        annotated=chosen("comparison_report", "annotated"),
        arrays=chosen("comparison_report", "arrays"),
    output:
        dotplots=["results/{task}/dotplot.png", "results/{task}/figures/dotplot.svg"],
        ribbons=multiext("results/{task}/figures/blocks", ".svg", ".png"),
        identity=multiext("results/{task}/figures/identity", ".svg", ".png"),
        heat_map=multiext("results/{task}/figures/distances", ".svg", ".png"),
        sizes=multiext("results/{task}/figures/structural", ".svg", ".png"),
        page="results/{task}/report.html",
    wildcard_constraints:
        task=tasks_with("comparison_report"),
    params:
        call=call_of("comparison_report"),
    log:
        "logs/tasks/{task}/report.log",


use rule step as alignment_report with:
    input:
        awaited("alignment_report"),
        tree="results/{task}/tree.nwk",
        distances="results/{task}/distances.tsv",
        compared="results/{task}/compared.tsv",
        presence="results/{task}/presence.tsv",
        maf=chosen("alignment_report", "maf"),
    output:
        heat_map=multiext("results/{task}/figures/distances", ".svg", ".png"),
        blocks=multiext("results/{task}/figures/presence", ".svg", ".png"),
        growth=multiext("results/{task}/figures/growth", ".svg", ".png"),
        page="results/{task}/report.html",
    wildcard_constraints:
        task=tasks_with("alignment_report"),
    params:
        call=call_of("alignment_report"),
    log:
        "logs/tasks/{task}/report.log",


use rule step as lift_report with:
    input:
        awaited("lift_report"),
        genes="results/{task}/genes.tsv",
        features="work/tasks/{task}/features",
    output:
        statuses=multiext("results/{task}/figures/genes", ".svg", ".png"),
        page="results/{task}/report.html",
    wildcard_constraints:
        task=tasks_with("lift_report"),
    params:
        call=call_of("lift_report"),
    log:
        "logs/tasks/{task}/report.log",


use rule step as scaffold_report with:
    input:
        awaited("scaffold_report"),
        genomes=files(GENOME),
        maps="work/tasks/{task}/maps",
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
        isoforms=multiext("results/{task}/figures/isoforms", ".svg", ".png"),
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
        call=lambda _: {
            "step": "study_page",
            "values": {"tasks": list(STUDY.tasks), "targets": [STUDY.prefix + path for path in STUDY.linked()]},
        },
    log:
        "logs/study_page.log",
    resources:
        mem_mb=500 + len(STUDY.tasks) // 10,
    conda:
        "../../envs/chainer.yaml"
    script:
        "../scripts/step.py"
