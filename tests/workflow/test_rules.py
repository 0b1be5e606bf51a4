"""The rules against their steps, and what a run promises beyond its results."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import pytest

import chainer_core
from chainer_core.cli.main import main
from chainer_core.pipeline.model import Cost
from chainer_core.pipeline.steps import STEPS
from chainer_core.pipeline.task import Job, flattened
from chainer_core.study import needs
from chainer_core.study.config import load_study
from tests.report.browser import texts_in
from tests.support import ROOT, files_in, run_tool
from tests.workflow.studies import ENVIRONMENT, RUN, differences, run, write_config, write_genomes

pytestmark = pytest.mark.whole

PICTURE = ROOT / "docs/images/rules.svg"
EVERY_STEP = """
genomes: {a: a.fa, b: b.fa, c: c.fa, made: results/draft/scaffolds.fa}
bases_per_job: 30000
compress: true
comparisons:
  three: {genomes: [a, b, c], mask_lower_case: true, mask: m.bed, bam: true}
  two: {genomes: [a, made], align: false, mode: global}
  thesis: {genomes: [b, a, c], model: thesis, annotation: b.bed, only: [chains.tsv, pairs/c.vcf]}
alignments: {all: {genomes: [a, b, c], tree: t.nwk}}
scaffolds: {draft: {reference: a, draft: b, annotation: b.bed}}
lifts: {genes: {genomes: [b, a], annotation: b.bed}}
cdna: {ests: {genome: a, sequences: c.fa}}
chains: {theirs: {fragments: c.fa}}
repeats: {probes: {genome: a, kind: unique, absent_from: [b]}}
"""
GUIDES = [f"work/tasks/{key}/guide.json" for key in ("three", "all")]  # Nodes need them.
QUICK = "genomes: '*.fa'\ncomparisons: {x: {align: false, report: false, min_length: 20}}"


def jobs_of(folder):
    run(folder, command=[sys.executable, "-m", "tests.workflow.rules"])
    return json.loads((folder / "jobs.json").read_text())


def write_every_step(folder, study=EVERY_STEP):
    write_genomes(folder, "ab")
    write_genomes(folder, "c", bases=50_000)
    (folder / "b.bed").write_text("chromosome\t10\t100\n")
    (folder / "t.nwk").write_text("((a,c),b);")
    (folder / "m.bed").write_text("plasmid\t0\t9\n")
    write_config(folder, study)


@pytest.fixture
def every_step(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_every_step(tmp_path)
    return tmp_path


def test_each_rule_has_the_files_and_the_needs_of_its_step(every_step):
    run(every_step, *GUIDES)
    study, jobs = load_study(), jobs_of(every_step)
    guided = {key: study.guided(key) for key in ("three", "all")}
    study = replace(study, tasks={**study.tasks, **guided})
    assert {each["rule"] for each in jobs} == STEPS.keys() - {"study_page"}
    for each in jobs:
        unit, step = study.unit(each["wildcards"]), STEPS[each["rule"]]
        job = Job(step, unit, int(each["wildcards"].get("part", "1")[0]) - 1)
        assert (each["step"], each["inputs"], each["outputs"]) == (
            step.name,
            job.inputs,
            job.outputs,
        )
        opened = [str(job.opened.path)] if job.opened else []
        assert set(each["all_inputs"]) == {*flattened(job.inputs), *job.awaited, *opened}
        assert len(each["all_outputs"]) == len(flattened(job.outputs))
        bases = needs.bases_of(unit)
        assert unit.node or bases == [source.bases for source in unit.inputs]
        formulas = needs.threads, needs.megabytes, needs.minutes
        assert each["needs"] == [formula(step.cost, bases, 1) for formula in formulas]
    planned = {p for task in study.tasks.values() for p in task.made}
    assert {path for each in jobs for path in each["all_outputs"]} == planned


def test_only_a_large_genomes_further_bases_get_the_lower_rate_of_memory():
    cost, start = Cost(10, 1, large=2), needs.megabytes(Cost(10, 1), [0], 1)
    assert needs.megabytes(cost, [5_000_000] * 200, 1) == start + 10_000
    assert needs.megabytes(cost, [1_000_000_000], 1) == start + 2000 + 1600


def test_a_genome_that_a_task_makes_is_planned_alike_before_and_after_it_is_there(every_step):
    for words in ([], ["--group-components", "pairs=8", "tasks=4", "genomes=16"]):
        assert "This was a dry-run" in run(every_step, "--profile", "slurm", "-n", *words)
    before = load_study().tasks["two"].whole
    (every_step / "results/draft").mkdir(parents=True)
    (every_step / "results/draft/scaffolds.fa").write_text(">r\nACGT\n")
    assert before.parts == load_study().tasks["two"].whole.parts == 2
    assert before.sources[1].bases >= (every_step / "b.fa").stat().st_size


def as_cluster_job(folder, run_id, ok=True):
    """Snakemake as a cluster starts it, here for all jobs up to a pair's chains."""
    words = ("results/x/pairs/b.chains.tsv", "--mode", "remote", "--no-hooks", "--cores", "1")
    return run(folder, *words, env={**ENVIRONMENT, "CHAINER_RUN": run_id}, ok=ok)


def test_a_cluster_job_has_its_runs_study_and_stops_once_a_later_run_has_begun(tmp_path):
    write_genomes(tmp_path, "ab")
    write_config(tmp_path, QUICK)
    run(tmp_path, "--dry-run")
    [first] = (path.stem for path in tmp_path.glob(".snakemake/chainer-studies/*"))
    write_config(tmp_path, QUICK.replace("20", "30"))
    as_cluster_job(tmp_path, first)
    assert "'min_length': 20" in (tmp_path / "logs/tasks/x/pairs/b/chain.log").read_text()
    run(tmp_path, "--until", "encode", "--forcerun", "encode")
    before = files_in(tmp_path / "work")
    assert "A later run has taken over" in as_cluster_job(tmp_path, first, ok=False)
    assert files_in(tmp_path / "work") == before


@pytest.mark.parametrize(("share", "most"), [(0.1, 2), (0.6, 1), (3, 1)])
def test_a_local_run_starts_only_the_jobs_that_fit_the_memory_together(tmp_path, share, most):
    write_genomes(tmp_path, "ab")
    write_config(tmp_path, QUICK)
    memory = f"encode:mem_mb={int(share * needs.machine_megabytes())}"
    output = run(tmp_path, "--cores", 2, "--until", "encode", "--set-resources", memory)
    assert max(map(int, re.findall(r"Execute (\d+) jobs", output))) == most
    assert len(list(tmp_path.glob("work/genomes/*.genome"))) == 2


def test_only_and_skip_leave_the_commands_files_and_no_temporary_one(tmp_path):
    genomes = [str(path) for path in write_genomes(tmp_path, "ab")]
    chosen = "only: 'variants.vcf, pairs', skip: [pairs/b.paf], report: false"
    write_config(tmp_path, f"genomes: '*.fa'\ncomparisons: {{x: {{{chosen}}}}}")
    run(tmp_path)
    options = ["--only", "variants.vcf,pairs", "--skip", "pairs/b.paf", "--no-report"]
    assert main(["compare", *genomes, "-o", str(tmp_path / "out"), *options]) == 0
    assert differences(tmp_path / "results/x", tmp_path / "out") == []
    assert not list(tmp_path.glob("logs/**/synteny.log"))
    assert "Nothing to be done" in run(tmp_path)


def test_a_study_of_format_1_opens_and_goes_on(tmp_path):
    old = ROOT / "tests/stored/version1"
    folder = shutil.copytree(old / "comparison", tmp_path / "results/x")
    results = chainer_core.Results(folder)
    assert results["identity.tsv"].snps.tolist() == [results.summary["identity"]["b"]["snps"]]
    assert all(results[name].columns for name in results.tables)
    genomes = write_genomes(tmp_path, "ab", bases=4000)
    (tmp_path / "work/genomes").mkdir(parents=True)
    shutil.copy(old / "tiny.genome", tmp_path / "work/genomes/a.genome")
    os.utime(tmp_path / "work/genomes/a.genome", (1e9, 1e9))  # Its FASTA file has changed since.
    write_config(tmp_path, QUICK)
    run(tmp_path)
    options = ["--no-align", "--no-report", "--min-length", "20"]
    assert main(["compare", *map(str, genomes), "-o", str(tmp_path / "out"), *options]) == 0
    assert differences(folder, tmp_path / "out") == []


def test_the_manuals_picture_has_every_rule():
    assert set(texts_in(PICTURE)) == {*STEPS, "all"}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        write_every_step(Path(name), EVERY_STEP.replace("results/draft/scaffolds.fa", "b.fa"))
        run(Path(name), *GUIDES)
        graph = subprocess.check_output([*RUN, "--rulegraph"], cwd=name, text=True)
    # The edges that others imply would hide the flow.
    PICTURE.write_text(run_tool("dot", "-Tsvg", input=run_tool("tred", input=graph)))
