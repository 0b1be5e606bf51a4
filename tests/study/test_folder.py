import os
from pathlib import Path

import pytest

from chainer_core.errors import InputError
from chainer_core.study import folder as results
from chainer_core.study import locks, runs
from chainer_core.study.checksums import checksum

STUDY = "genomes: {a: a.fa, b: b.fa, c: c.fa}\ncomparisons: {x: {genomes: [a, b, c]}}"


@pytest.fixture
def pretend_run(load, monkeypatch):
    """Begin a run, and write what its jobs would."""
    monkeypatch.setattr(runs, "take_over", lambda: None)

    def run(text, finish=True):
        study = load(text)
        results.begin(study, study.results())
        for path in map(Path, study.results() if finish else []):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text("result")
        return set(study.results())

    return run


def present():
    return {str(path) for path in Path("results").rglob("[!.]*") if path.is_file()}


def test_results_that_a_task_no_longer_has_go_and_the_users_files_stay(pretend_run):
    pretend_run(STUDY)
    Path("results/x/pairs/notes.txt").write_text("mine")
    planned = pretend_run(STUDY.replace("[a, b, c]", "[a, b], align: false, report: false"))
    assert present() == planned | {"results/x/pairs/notes.txt"}


def test_the_folders_of_pairs_that_an_entry_no_longer_gives_go(pretend_run):
    pairs = STUDY.replace("c]", "c], pairs: all")
    for text in (STUDY, pairs, pairs.replace("[a, ", "["), STUDY):
        assert pretend_run(text) == present()
    assert not list(Path("results/x").glob("*_vs_*"))


def test_the_results_of_a_task_that_left_the_study_stay(pretend_run):
    earlier = pretend_run(STUDY)
    assert pretend_run(STUDY.replace("x:", "y:")) | earlier == present()


def test_a_key_that_changes_its_kind_keeps_the_other_kinds_results(pretend_run, capsys):
    pretend_run(STUDY)
    pretend_run(STUDY.partition("\n")[0] + "\nscaffolds: {x: {reference: a, draft: b}}")
    assert {"results/x/variants.vcf", "results/x/scaffolds.agp"} < present()
    assert "regions.bed, report.html, summary.json of an earlier compare" in capsys.readouterr().err


def test_a_task_under_way_has_no_summary(pretend_run):
    planned = pretend_run(STUDY)
    pretend_run(STUDY, finish=False)
    assert planned - present() == {"results/x/summary.json"}


def test_a_file_that_is_not_ours_is_never_replaced(pretend_run):
    Path("results/x").mkdir(parents=True)
    Path("results/x/core.fa").write_text("mine")
    with pytest.raises(InputError, match=r"not chainer's.*\n  results/x/core.fa"):
        pretend_run(STUDY)
    assert list(Path("results/x").iterdir()) == [Path("results/x/core.fa")]


def test_an_old_result_that_the_study_reads_is_kept(pretend_run):
    pretend_run(STUDY)
    pretend_run(STUDY.replace("c.fa", "results/x/core.fa").replace("c]", "c], align: false"))
    assert Path("results/x/core.fa").exists()


def test_a_second_run_in_one_folder_is_refused():
    locks.take_folder()
    with pytest.raises(InputError, match="Another run"):
        locks.take_folder()


def test_a_checksum_follows_the_content_alone():
    path = Path("a.fa")
    before, status = checksum(path), path.stat()
    assert checksum(path) == checksum(Path("b.fa")) == before
    path.write_text(">r\nACGA\n")
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert checksum(path) != before
