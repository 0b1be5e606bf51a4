"""For a task of many small genomes, one job does the work of many: see chainer_core/study/packs.py."""


def pack_of(wildcards):
    if wildcards.pack == TREE:
        checkpoints.guide_tree.get(task=wildcards.task)
    return STUDY.pack(wildcards.task, wildcards.pack)


def pack_inputs(wildcards):
    pack = pack_of(wildcards)
    return [*STUDY.packs.seen(pack.inputs), *as_inputs(pack.opened)]


def pack_needs(name):
    return lambda wildcards, attempt: pack_of(wildcards).resources(attempt)[name]


def forget_forced_packs():
    for job in workflow.dag.needrun_jobs():
        if "pack" in job.wildcards.keys() and workflow.dag.reason(job).forced:
            STUDY.pack(job.wildcards.task, job.wildcards.pack).forget()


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
