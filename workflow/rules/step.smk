"""The rule that every rule inherits from, adding its files and its step."""


rule step:
    log:
        "logs/step.log",
    group:
        group_of
    threads: needed(needs.threads)
    resources:
        mem_mb=needed(needs.megabytes),
        runtime=needed(needs.minutes),
    conda:
        "../../envs/chainer.yaml"
    script:
        "../scripts/step.py"
