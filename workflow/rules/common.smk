"""The study, and what a rule takes from its step in chainer_core/pipeline/steps/.

A job whose wildcards hold a task and a genome works on that genome and the task's reference. With
a node, it works on that node of the guide tree. With a task alone, on all of the task's genomes.
"""

import atexit
import re
from contextlib import contextmanager

from snakemake.settings.types import SharedFSUsage

from chainer_core.errors import FAULTS, message_of
from chainer_core.pipeline.steps import STEPS
from chainer_core.pipeline.steps.compare import DIFFERENCES, SELECTED, SYNTENY
from chainer_core.pipeline.steps.genomes import GENOME, INDEX, OUTLINE, REFERENCE
from chainer_core.pipeline.steps.listings import PAGE
from chainer_core.pipeline.steps.multiple import LAYOUT
from chainer_core.pipeline.steps.pairs import CHAINS, COPIES, DISTANCE, HOMOLOGY, MATCHES, PIECES
from chainer_core.pipeline.task import Job
from chainer_core.runtime.ahead import Compilers
from chainer_core.study import folder, needs, runs
from chainer_core.study.config import load_study
from chainer_core.study.packs import TASKS, TREE, flag_of


@contextmanager
def faults_told():
    try:
        yield
    except FAULTS as fault:
        raise SystemExit(message_of(fault)) from None


def read_study():
    if not workflow.modifier.is_main_snakefile():
        prefix = workflow.modifier.path_modifier.replace_prefix("", None)
        return load_study((), config, is_module=True).moved(prefix)
    overrides = workflow.config_settings.config
    if SharedFSUsage.INPUT_OUTPUT not in workflow.storage_settings.shared_fs_usage:
        overrides = {**overrides, "pack": False}  # Snakemake would not move a pack's files.
    # Snakemake's reading of these files turns a genome named 010 into 8, so we read them anew.
    return load_study(workflow.overwrite_configfiles, overrides)


with faults_told():
    STUDY = runs.study_of_run(read_study, is_job=not workflow.is_main_process)

GZ = ".gz" * STUDY.compress


envvars:
    runs.RUN_VARIABLE,


def tasks_with(step=None):
    """A wildcard constraint for the keys of the tasks that have this step."""
    keys = (key for key, task in STUDY.tasks.items() if not step or STEPS[step] in task.steps)
    return "|".join(map(re.escape, keys)) or "(?!)"


wildcard_constraints:
    task=tasks_with(),
    genome="[^/]+",
    node="[0-9a-f]+",
    masking="whole|masked",
    part=r"\d+-of-\d+",
    pack=rf"\d+-of-\d+|{TREE}|{TASKS}",


def gz(path):
    """A result that the study may ask to have compressed."""
    return f"{path}{GZ}"


def unit_of(wildcards):
    return STUDY.unit(dict(wildcards.items()))


def seen(paths_of):
    """An input function for the files that a function finds from the job's unit."""
    return lambda wildcards: STUDY.seen(unit := unit_of(wildcards), paths_of(unit))


def files(artifact):
    """An input function: the artifact of each of the job's genomes or pairs, in all its parts."""
    return seen(lambda unit: unit.files(artifact))


def chosen(step, name):
    """An input function, for files that the step chooses by the task's settings and sizes."""
    return seen(lambda unit: Job(STEPS[step], unit).inputs[name])


def layouts(wildcards):
    """Those of the guide tree's nodes, which Snakemake plans once that tree is there."""
    if STEPS["guide_tree"] not in unit_of(wildcards).task.steps:
        return []
    checkpoints.guide_tree.get(task=wildcards.task)
    task = STUDY.guided(wildcards.task)
    return [flag_of(task, TREE)] if task.packed_folder else task.whole.files(LAYOUT)


def awaited(step):
    return seen(lambda unit: Job(STEPS[step], unit).awaited)


def as_inputs(paths):
    """The user's files, but for those with a part that would pass for a wildcard.

    The job gets a path as a parameter in any case, and its checksum tells when it has changed.
    """
    return [local(str(path)) for path in paths if not re.search("[{}<>]", str(path))]


def user_file(step):
    """An input function for the user's file that the step opens, if any."""

    def paths(wildcards):
        source = Job(STEPS[step], unit_of(wildcards)).opened
        return as_inputs([source.path] if source else [])

    return paths


def call_of(step):
    """A parameter function, which also ties the rule to its step."""

    def call(wildcards):
        if LAYOUT in STEPS[step].reads.values() and unit_of(wildcards).task.packed_folder:
            layouts(wildcards)
        return STUDY.call(STEPS[step], dict(wildcards.items()))

    call.cost = STEPS[step].cost
    return call


def needed(formula):
    """A resource function."""

    def resource(wildcards, rulename, attempt):
        cost = workflow.get_rule(rulename).params.call.cost
        return formula(cost, needs.bases_of(unit_of(wildcards)), attempt)

    return resource


def group_of(wildcards):
    """On a cluster, a small genome's, pair's or task's jobs that feed each other are one submission.

    A lone job's log is named for its wildcards, where SLURM would expand a `%`. A group's is not.
    """
    keys, inputs = wildcards.keys(), unit_of(wildcards).inputs
    name = "nodes" if "node" in keys else "tasks" if "genome" not in keys else "pairs" if "task" in keys else "genomes"
    is_small = all(0 < each.bases <= needs.SMALL for each in inputs)
    if "node" in keys:  # A larger tree's subtrees run side by side, each as its own submission.
        is_small = sum(each.bases for each in STUDY.tasks[wildcards.task].sources) <= needs.SMALL
    # Merged with those that make its genomes, a group would depend on itself.
    generation = max(each.generation for each in inputs) or ""
    return f"{name}{generation}" if is_small or "%" in "".join(wildcards) else None


def group_after_tree(wildcards):
    """For a job that the guide tree's checkpoint replaces, while others of its task stay.

    Snakemake keeps the groups that it has formed. One that outlived a replaced job would lose the new one.
    """
    group = group_of(wildcards)
    return f"{group}_joined" if group and STEPS["guide_tree"] in unit_of(wildcards).task.steps else group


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


def share_memory():
    """Keep a local run's jobs within the machine. Snakemake does so only for `--resources`."""
    if workflow.local_exec and "mem_mb" not in workflow.global_resources:
        workflow.register_resource("mem_mb", megabytes := needs.machine_megabytes())
        workflow.scheduler.global_resources["mem_mb"] = megabytes


def compile_ahead():
    """Help a local run's jobs with their kernels. A cluster's nodes may need other code than this one."""
    if workflow.local_exec:
        steps = {name for task in STUDY.tasks.values() for name in task.step_names}
        atexit.register((compilers := Compilers(steps, workflow.cores)).close)
        compilers.start()


def unfinished(kind):
    """The outputs or the logs of the jobs that have yet to succeed."""
    return [path for job in workflow.dag.needrun_jobs() for path in getattr(job, kind)]
