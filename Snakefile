"""chainer's workflow. config/README.md describes a study, and docs/cluster.md how to run one."""

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/step.smk"
include: "workflow/rules/packs.smk"
include: "workflow/rules/genomes.smk"
include: "workflow/rules/matches.smk"
include: "workflow/rules/chains.smk"
include: "workflow/rules/alignments.smk"
include: "workflow/rules/multiple.smk"
include: "workflow/rules/synteny.smk"
include: "workflow/rules/scaffolds.smk"
include: "workflow/rules/lifts.smk"
include: "workflow/rules/cdna.smk"
include: "workflow/rules/repeats.smk"
include: "workflow/rules/reports.smk"


rule all:
    default_target: True
    input:
        STUDY.results(),
        PAGE.path,


onstart:
    forget_forced_packs()
    with faults_told():
        folder.begin(STUDY, unfinished("output"), unfinished("log"))
    share_memory()
    compile_ahead()


onsuccess:
    folder.finish(STUDY)
    folder.tell_results(STUDY)


onerror:
    folder.tell_errors(unfinished("log"))
