"""Studies under a real SLURM. `make test-cluster` runs these."""

import shutil
import tempfile
from pathlib import Path

import pytest

from tests.support import ROOT
from tests.workflow.slurm import one_node_cluster
from tests.workflow.studies import ENVIRONMENT, differences, run, start, write_config, write_genomes

pytestmark = [pytest.mark.slow, pytest.mark.cluster]

ON_CLUSTER = (
    *("--profile", "slurm", "--cores", "2"),
    *("--slurm-status-command", "squeue", "--slurm-init-seconds-before-status-checks", "2"),
)


@pytest.fixture
def cluster():
    # Not pytest's folder: a socket's path is limited to about 100 bytes.
    with tempfile.TemporaryDirectory() as folder, one_node_cluster(Path(folder)) as cluster:
        yield cluster


def test_the_example_gives_the_same_bytes_under_slurm_in_a_few_submissions(cluster, tmp_path):
    for place in ("local", "slurm"):
        for name in ("config", "examples"):
            shutil.copytree(ROOT / name, tmp_path / place / name)
    run(tmp_path / "local")
    run(tmp_path / "slurm", *ON_CLUSTER, env=cluster.environment(ENVIRONMENT))
    assert differences(tmp_path / "slurm/results", tmp_path / "local/results") == []
    assert {state for _, state, *_ in cluster.jobs()} == {"COMPLETED"}
    assert len(cluster.jobs()) < len(list(tmp_path.glob("slurm/logs/**/*.log"))) / 3
    assert "Nothing to be done" in run(tmp_path / "slurm")


def test_a_killed_job_is_tried_again_with_twice_the_memory_and_time(cluster, tmp_path):
    study = ("--configfile", "it's a study.yaml")
    for place in ("local", "on slurm"):
        write_genomes(tmp_path / place, ["a", "b c"])
        (tmp_path / place / study[1]).write_text(
            "genomes: '*.fa'\ncomparisons: {two words: {align: false, report: false}}"
        )
    folder = tmp_path / "on slurm"
    run(tmp_path / "local", *study)
    with start(folder, *study, *ON_CLUSTER, env=cluster.environment(ENVIRONMENT)) as process:
        try:
            cluster.wait_until(lambda: cluster.jobs("running"))
            cluster.ask("scancel", cluster.jobs("running")[0][0])
            assert process.wait(1800) == 0
        finally:
            process.kill()
    killed, again = (job for job in cluster.jobs() if job[4] == cluster.jobs("cancelled")[0][4])
    assert (killed[1], again[1]) == ("CANCELLED", "COMPLETED")
    assert int(again[2].rstrip("M")) == 2 * int(killed[2].rstrip("M"))
    assert int(again[3].split(":")[0]) == 2 * int(killed[3].split(":")[0])
    assert differences(folder / "results", tmp_path / "local/results") == []


def test_a_bad_genome_and_an_edit_of_the_config_disturb_no_other_job(cluster, tmp_path):
    write_genomes(tmp_path, "abc")
    (tmp_path / "bad.fa").write_text("<!DOCTYPE html><title>404</title>")
    study = "genomes: '*.fa'\ncomparisons: {x: {align: false, report: false, min_length: 20}}"
    write_config(tmp_path, study)
    words = (*ON_CLUSTER, "--retries", "0")
    with start(tmp_path, *words, env=cluster.environment(ENVIRONMENT)) as process:
        try:
            cluster.wait_until(cluster.jobs)
            write_config(tmp_path, study.replace("20", "30"))
            assert process.wait(1800) == 1
        finally:
            process.kill()
    assert [state for _, state, *_ in cluster.jobs()].count("FAILED") == 1
    for name in "bc":
        assert (tmp_path / f"results/x/pairs/{name}.chains.tsv").exists()
        assert "'min_length': 20" in (tmp_path / f"logs/tasks/x/pairs/{name}/chain.log").read_text()
