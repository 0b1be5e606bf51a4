"""For a task of many small genomes, one job does the work of many: see chainer_core/study/packs.py."""


rule pack:
    input:
        pack_inputs,
    output:
        flag="work/tasks/{task}/packs/{pack}",
    params:
        call=lambda wildcards: pack_of(wildcards).call(),
    log:
        "logs/tasks/{task}/packs/{pack}.log",
    threads: pack_needs("threads")
    resources:
        mem_mb=pack_needs("mem_mb"),
        runtime=pack_needs("runtime"),
    conda:
        "../../envs/chainer.yaml"
    script:
        "../scripts/step.py"
