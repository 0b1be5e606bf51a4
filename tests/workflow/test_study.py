"""One study with every kind of task, run once. Dry runs then show what each change would redo."""

import os
import shutil

import numpy as np
import pytest

from chainer_core.cli.main import main
from chainer_core.pipeline.model import Scope
from chainer_core.pipeline.steps import compare
from tests.support import ROOT, random_bases, write_fasta
from tests.workflow.studies import (
    SNAKEMAKE,
    copy_of,
    differences,
    kill_after_jobs,
    planned,
    run,
    write_config,
    write_genomes,
)

pytestmark = pytest.mark.whole

DATA = "données {x} <results>"
HOSTILE = "$(touch owned);a b"
STUDY = f"""
genomes: samples.csv
parameters: {{min_length: 18}}
comparisons:
  trio: {{genomes: [010, NO, '{HOSTILE}'], resolution: 400}}
scaffolds:
  draft: {{reference: 010, draft: NO, also: ['{HOSTILE}']}}
cdna:
  ests: {{genome: 010, sequences: '{DATA}/ests.fa'}}
chains:
  theirs: {{fragments: '{DATA}/fragments.txt', gap_cost: none, report: false}}
repeats:
  probes: {{genome: 010, kind: unique, absent_from: [NO], min_length: null}}
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The study's folder, its genomes and what it printed. Two runs are killed on the way."""
    folder = tmp_path_factory.mktemp("a study")
    paths = write_genomes(folder / DATA, ["010", "NO", HOSTILE])
    rows = "".join(f"{path.stem};{path.relative_to(folder)}\r\n" for path in paths[:2])
    rows += f'"{HOSTILE}";"{paths[2].relative_to(folder)}"\r\n'
    (folder / "samples.csv").write_text(f"Name;Path\r\n{rows}", encoding="utf-16", newline="")
    bases = paths[0].read_text().split()[1]
    write_fasta(folder / DATA / "ests.fa", [bases[100:400] + bases[900:1300], bases[5000:5500]])
    (folder / DATA / "fragments.txt").write_text(">CHA 2\n#9\n[0,8] [1,9]\n#5\n[20,24] [30,34]\n")
    write_config(folder, STUDY)
    kill_after_jobs(folder, 6, 0.2)
    kill_after_jobs(folder, 12, 0.4, with_its_jobs=False)
    return folder, [str(path) for path in paths], run(folder, "--cores", 2)


def test_a_killed_study_ends_with_the_bytes_of_the_compare_command(study, tmp_path):
    folder, genomes, _ = study
    options = ["--min-length", "18", "--resolution", "400", "--threads", "2"]
    assert main(["compare", *genomes, "-o", str(tmp_path), *options]) == 0
    assert differences(folder / "results/trio", tmp_path) == []


def test_a_scaffold_task_has_the_bytes_of_its_command(study, tmp_path):
    folder, genomes, _ = study
    options = ["--also", genomes[2], "--min-length", "18"]
    assert main(["scaffold", *genomes[:2], "-o", str(tmp_path), *options]) == 0
    assert differences(folder / "results/draft", tmp_path) == []


def test_a_cdna_task_has_the_bytes_of_its_command(study, tmp_path):
    folder, genomes, _ = study
    words = ["map", genomes[0], str(folder / DATA / "ests.fa"), "--min-length", "18"]
    assert main([*words, "-o", str(tmp_path)]) == 0
    assert differences(folder / "results/ests", tmp_path) == []


def test_a_file_of_fragments_is_chained_as_by_its_command(study, capfdbinary):
    assert main(["chain", str(study[0] / DATA / "fragments.txt"), "--gap-cost", "none"]) == 0
    assert (study[0] / "results/theirs/chains.tsv").read_bytes() == capfdbinary.readouterr().out


def test_a_repeats_task_has_the_table_of_its_command(study, capfdbinary):
    folder, genomes, _ = study
    assert main(["repeats", genomes[0], "--kind", "unique", "--absent-from", genomes[1]]) == 0
    assert (folder / "results/probes/repeats.tsv").read_bytes() == capfdbinary.readouterr().out


def test_a_run_says_what_it_found_and_where(study):
    folder, _, output = study
    assert "NO aligns to" in output
    assert f"Results are in {folder / 'results'}" in output


def test_a_name_is_never_a_command_and_nothing_is_left_half_written(study):
    folder = study[0]
    made = {".snakemake", "logs", "results", "work"}
    assert {path.name for path in folder.iterdir()} == {DATA, "config", "samples.csv", *made}
    assert {path.name for path in (folder / "results").rglob(".*")} == {".chainer-files.json"}


def test_a_second_run_does_nothing(study):
    assert "Nothing to be done" in run(study[0])


def test_a_changed_parameter_reruns_only_what_reads_it(study, tmp_path):
    folder = copy_of(study[0], tmp_path)
    write_config(folder, STUDY.replace("resolution: 400", "resolution: 300"))
    jobs = planned(folder)
    assert {task for _, task, _ in jobs} == {"trio"}
    assert {rule for rule, _, _ in jobs} == {
        *("homology_map", "pair_synteny", "pair_files", "joint_synteny", "joint_variants"),
        *("structural_variants", "multiple_alignment", "summarize", "comparison_report"),
        *("join_subtrees", "regions", "joint_snps"),
    }


def test_another_order_of_the_genomes_reruns_all_that_shows_it_and_no_pair(study, tmp_path):
    folder = copy_of(study[0], tmp_path)
    write_config(folder, STUDY.replace(f"NO, '{HOSTILE}']", f"'{HOSTILE}', NO]"))
    assert planned(folder) == {
        (step.name, "trio", None)
        for step in compare.KIND.steps
        if step.scope is Scope.TASK
        and step not in (compare.JOINT_CHAIN_PART, compare.SOLE_PAIR_CHAINS, compare.RECHAIN)
        and not step.name.startswith(("read_", "index_"))  # It has no such files.
    }


def test_installing_the_same_version_again_reruns_nothing(study, tmp_path):
    for name in ("workflow", "envs", "profiles"):
        shutil.copytree(ROOT / name, tmp_path / name, copy_function=shutil.copy)  # With new dates.
    shutil.copy(ROOT / "Snakefile", tmp_path)
    output = run(study[0], "-n", "-c1", "-s", tmp_path / "Snakefile", command=SNAKEMAKE)
    assert "Nothing to be done" in output


def test_an_added_genome_reruns_nothing_of_the_other_pairs(study, tmp_path):
    folder = copy_of(study[0], tmp_path)
    write_fasta(folder / "new.fa", [random_bases(np.random.default_rng(1), 1000)])
    (folder / "samples.csv").write_text(
        (folder / "samples.csv").read_text(encoding="utf-16") + "new;new.fa\n"
    )
    write_config(folder, STUDY.replace("[010, NO,", "[010, new, NO,"))
    jobs = planned(folder)
    assert {genome for _, _, genome in jobs} == {"new", None}
    assert {task for _, task, _ in jobs} == {"trio", None}


def test_a_genome_edited_in_place_is_noticed_despite_its_size_and_date(study, tmp_path):
    folder = copy_of(study[0], tmp_path)
    path = folder / DATA / f"{HOSTILE}.fa"
    status = path.stat()
    path.write_text(path.read_text().replace("ACG", "ACC", 1))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    jobs = planned(folder)
    [(_, _, edited)] = (job for job in jobs if job[0] == "encode")
    assert {genome for _, _, genome in jobs} == {edited, None}
    assert {task for _, task, _ in jobs} == {"trio", "draft", None}  # A further reference there.


def test_the_workflow_is_free_of_lint():
    assert "good condition" in run(ROOT, "--lint", command=SNAKEMAKE)


def test_a_users_study_replaces_the_example_and_its_faults_come_together(tmp_path):
    (tmp_path / "own.yaml").write_text(
        "genomes: {A: examples/G27.fa.gz, 010: absent.fa}\ncomparisons:\n  x: {genomes: [A, G27]}\n"
    )
    output = run(ROOT, "-n", "--configfile", tmp_path / "own.yaml", command=SNAKEMAKE, ok=False)
    assert "The study has 2 faults" in output
    assert "absent.fa, the file of 010, does not exist" in output
    assert "line 3: the study has no genome 'G27'" in output
