"""The study, and the functions that tell a job its files, settings and needs.

A job whose wildcards hold a task and a genome works on that genome and the task's reference. With
a task alone, it works on all of the task's genomes.
"""

import re
from contextlib import contextmanager
from pathlib import Path

from snakemake.iocontainers import Wildcards

from chainer_core import __version__
from chainer_core.errors import FAULTS, message_of
from chainer_core.formats.io.names import for_path
from chainer_core.report.files import REPORT_FILES
from chainer_core.study import folder, layout, needs
from chainer_core.study.checksums import checksum
from chainer_core.study.config import load_study
from chainer_core.study.tasks import SECTIONS
from chainer_core.study.usage import keys_for

ENVIRONMENT = "../../envs/chainer.yaml"
SCRIPT = "../scripts/stage.py"
VERSION = f"chainer {__version__}"  # A parameter of the first jobs: a new version reruns them all.


@contextmanager
def faults_told():
    try:
        yield
    except FAULTS as fault:
        raise SystemExit(message_of(fault)) from None


with faults_told():
    if workflow.modifier.is_main_snakefile():
        # Snakemake's reading of these files turns a genome named 010 into 8, so we read them anew.
        STUDY = load_study(workflow.overwrite_configfiles, workflow.config_settings.config)
    else:
        STUDY = load_study((), config, is_module=True)


def unfinished(kind):
    """The outputs or the logs of the jobs that have yet to succeed."""
    return [path for job in workflow.dag.needrun_jobs() for path in getattr(job, kind)]


def tasks_in(*sections, **settings):
    """A wildcard constraint for the keys of these sections' tasks that have these settings."""
    keys = [
        re.escape(key)
        for key, task in STUDY.tasks.items()
        if task.section in sections and settings.items() <= vars(task.settings).items()
    ]
    return "|".join(keys) or "(?!)"


wildcard_constraints:
    task=tasks_in(*SECTIONS),
    genome="[^/]+",
    masking="whole|masked",
    part=r"\d+-of-\d+",


def task_of(wildcards):
    return STUDY.tasks[wildcards.task]


def others_of(wildcards):
    """The file names of the job's genomes after the reference."""
    if "genome" in wildcards.keys():
        return [wildcards.genome]
    return [for_path(source.name) for source in task_of(wildcards).sources[1:]]


def sources_of(wildcards):
    if "task" not in wildcards.keys():
        return [STUDY.genomes[wildcards.genome]]
    sources = task_of(wildcards).sources
    return [sources[0], STUDY.genomes[wildcards.genome]] if "genome" in wildcards.keys() else sources


def user_file(source):
    """A user's file as an input, unless Snakemake would take a part of its path for a wildcard.

    The job gets the path as a parameter in any case, and its checksum tells when it has changed.
    """
    return [] if re.search("[{}<>]", str(source.path)) else [local(str(source.path))]


def task_file(wildcards):
    return str(task_of(wildcards).file.path)


def task_file_input(wildcards):
    return user_file(task_of(wildcards).file)


def stored_genomes(wildcards):
    return [f"work/genomes/{for_path(source.name)}.genome" for source in sources_of(wildcards)]


def stored_reference(wildcards):
    return stored_genomes(wildcards)[0]


def stored_index(wildcards):
    task = task_of(wildcards)
    masking = "masked" if getattr(task.settings, "mask_lower_case", False) else "whole"
    return f"work/genomes/{for_path(task.sources[0].name)}.{masking}.index"


def work_folder(wildcards):
    task = f"work/tasks/{wildcards.task}"
    return f"{task}/pairs/{wildcards.genome}" if "genome" in wildcards.keys() else task


def of_pairs(name):
    """An input function: this stored file of each of the job's pairs."""
    return lambda w: [f"work/tasks/{w.task}/pairs/{genome}/{name}" for genome in others_of(w)]


def member_of(wildcards):
    return task_of(wildcards).sources.index(STUDY.genomes[wildcards.genome], 1)


def settings_for(step):
    """A parameter function: those of the job's settings that this step depends on."""

    def keys(wildcards):
        task = task_of(wildcards)
        if "genome" not in wildcards.keys():
            return keys_for(step, task.settings)
        settings = task.settings.comparison if task.section == "scaffolds" else task.settings
        return keys_for(step, settings.of_pair(member_of(wildcards), len(task.sources)))

    return keys


def part_count(wildcards):
    """Into how many jobs the work on a pair or task is split."""
    return max(1, -(-max(bases_of(wildcards)[1:]) // STUDY.bases_per_job))


def of_parts(name):
    """An input function: the parts of this stored file of the job's pair or task."""

    def paths(wildcards):
        count = part_count(wildcards)
        return [f"{work_folder(wildcards)}/{name}.{i + 1}-of-{count}" for i in range(count)]

    return paths


def part_of(wildcards):
    number, count = map(int, wildcards.part.split("-of-"))
    return number - 1, count


def bases_of(wildcards):
    """The size of each of the job's genomes, and then of its cDNAs or fragments."""
    file = task_of(wildcards).file if "task" in wildcards.keys() else None
    return [needs.bases_in(source.path) for source in (*sources_of(wildcards), file) if source]


def threads_for(wildcards):
    return needs.threads(sum(bases_of(wildcards)))


def group_if_small(name):
    """On a cluster, jobs of one group that feed each other are submitted as one.

    A lone job's log is named for its wildcards, where SLURM would expand a `%`. A group's is not.
    """

    def group(wildcards):
        is_small = max(bases_of(wildcards)) <= needs.SMALL
        return name if is_small or "%" in "".join(wildcards) else None

    return group


def resources_for(**cost):
    """Memory and time, from a stage's cost for each base. Both double with each new attempt."""

    def resource(formula):
        return lambda wildcards, attempt: formula(needs.Cost(**cost), sum(bases_of(wildcards)), attempt)

    return {"mem_mb": resource(needs.megabytes), "runtime": resource(needs.minutes)}


def for_whole_task(function):
    """An input function for all of a task's genomes, in a job that is named for one of them."""
    return lambda wildcards: function(Wildcards(fromdict={"task": wildcards.task}))


def pair_matches(wildcards):
    """The MEMs of each of the job's pairs. Those that are one part need no merging."""
    pairs = (Wildcards(fromdict={"task": wildcards.task, "genome": g}) for g in others_of(wildcards))
    return [f"{work_folder(w)}/matches{'.1-of-1' * (part_count(w) == 1)}" for w in pairs]


def joint_matches(wildcards):
    if task_of(wildcards).settings.shares_pair_matches:
        return pair_matches(wildcards)
    return of_pairs("joint_matches")(wildcards)


def fragments_or_chains(wildcards):
    """What `chain` starts from. The chains of a task of two genomes are those of its pair."""
    if "genome" not in wildcards.keys() and len(others_of(wildcards)) == 1:
        return {"parts": of_pairs("chains")(wildcards)}
    if part_count(wildcards) > 1:
        return {"parts": of_parts("chains")(wildcards)}
    return {"fragments": f"{work_folder(wildcards)}/fragments"}


def findings_of(wildcards):
    names = ["alignment", "blocks"] if task_of(wildcards).settings.align else ["blocks"]
    return [f"{work_folder(wildcards)}/{name}.json" for name in names]


def tables_of(wildcards):
    return [str(path) for path in layout.tables_of(task_of(wildcards))]


def report_files(section):
    return [f"results/{{task}}/{name}" for name in REPORT_FILES[SECTIONS[section].kind]]
