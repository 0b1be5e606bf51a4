"""Commands run only what their wanted files need, and hold nothing past its last reader."""

import json

import pytest

from chainer_core.cli.main import main
from chainer_core.formats.stored import store
from chainer_core.pipeline import runner
from tests.report.browser import listed_in
from tests.support import chainer, files_in, write_fasta
from tests.workflow.studies import write_genomes

ALWAYS = {"summary.json", "parameters.yaml"}


@pytest.fixture(scope="module")
def commands(tmp_path_factory):
    folder = tmp_path_factory.mktemp("genomes")
    genomes = [str(path) for path in write_genomes(folder, "abc")]
    bases = (folder / "a.fa").read_text().split()[1]
    cdnas = write_fasta(folder / "cdnas.fa", [bases[100:400] + bases[900:1300]])
    return {
        "compare": ["compare", *genomes],
        "pair": ["compare", *genomes[:2], "--no-align"],
        "scaffold": ["scaffold", *genomes[:2]],
        "map": ["map", genomes[0], str(cdnas)],
    }


def results(words, folder, *options):
    assert main([*words, "-o", str(folder), *options]) == 0
    return files_in(folder)


@pytest.fixture
def ran(monkeypatch):
    """Each step that is called, and the names of the values that were in memory then."""
    steps, call = [], runner.call

    def noted(step, *rest):
        steps.append((step.name, {path.name for held in store._held.values() for path in held}))
        call(step, *rest)

    monkeypatch.setattr(runner, "call", noted)
    return steps


@pytest.mark.parametrize("command", ["compare", "pair", "scaffold", "map"])
def test_each_file_alone_has_the_bytes_that_it_has_among_all(commands, command, tmp_path):
    words = [*commands[command], "--no-report"]
    whole = results(words, tmp_path)
    for name in whole.keys() - ALWAYS:
        alone = results(words, tmp_path, "--only", name)
        assert alone.keys() == {name, *ALWAYS}
        assert (alone[name], alone["parameters.yaml"]) == (whole[name], whole["parameters.yaml"])


def test_steps_that_only_unwanted_files_need_do_not_run(commands, tmp_path, ran):
    found = results(commands["compare"], tmp_path, "--only", "variants.vcf,pairs/b.paf")
    assert found.keys() == {"variants.vcf", "pairs/b.paf", *ALWAYS}
    unneeded = {"joint_chain", "joint_synteny", "multiple_alignment", "comparison_report"}
    assert unneeded.isdisjoint(step for step, _ in ran)
    summary = json.loads(found["summary.json"])
    assert "identity" in summary and "core" not in summary


def test_a_report_needs_tables_that_are_skipped_and_lists_only_what_is_there(commands, tmp_path):
    found = results(commands["compare"], tmp_path, "--skip", "pairs,blocks.tsv", "--skip=*.maf")
    assert {"pairs/b.vcf", "blocks.tsv", "alignment.maf"}.isdisjoint(found)
    assert {*listed_in(tmp_path), "report.html"} == found.keys() > {"core.fa", "dotplot.png"}


@pytest.mark.parametrize("option", ["--only", "--skip"])
def test_a_name_that_is_no_result_is_refused_with_the_nearest(commands, tmp_path, option):
    done = chainer(*commands["compare"], "-o", tmp_path / "out", option, "variant.vcf", ok=False)
    assert "Did you mean 'variants.vcf'?" in done.stderr
    assert not (tmp_path / "out").exists()


def test_an_artifact_is_freed_after_its_last_reader(commands, tmp_path, ran):
    results(commands["compare"][:3], tmp_path / "pair", "--only", "pairs/b.paf")
    results(commands["scaffold"], tmp_path / "draft", "--no-report")
    held = dict(ran)
    assert held["align"] == {
        "a.genome",
        "b.genome",
        "a.outline",
        "b.outline",
        "a.whole.index",
        "a.whole.copies",
        "distance",
        "fragments",
        "chains",
    }
    assert held["scaffold"] == {"a.genome", "b.genome", "maps"}


def test_a_large_tasks_pairs_wait_on_disk_and_give_the_same_bytes(
    commands, tmp_path, ran, monkeypatch
):
    words = [*commands["compare"], "--no-report"]
    small = results(words, tmp_path)
    monkeypatch.setattr(runner, "_SMALL_GENOME", 100)
    assert results(words, tmp_path) == small
    genomes = {f"{name}.{kind}" for name in "abc" for kind in ("genome", "outline")}
    assert dict(ran)["joint_rare_filter"] == {*genomes, "a.whole.index", "layout"}


def test_genomes_that_wait_on_disk_give_the_same_files(commands, tmp_path, monkeypatch):
    words = [*commands["compare"], "--no-report"]
    whole = results(words, tmp_path / "held")
    monkeypatch.setattr(runner, "_SMALL_TASK", 30_000)
    assert results(words, tmp_path / "stored") == whole


def test_each_pair_gets_its_own_limits_on_occurrences(commands, tmp_path):
    command, reference, _, last = commands["compare"]
    only = "--only", "pairs/c.chains.tsv", "--full-lists"
    pair = results([command, reference, last], tmp_path / "2", "--max-occurrences=1,3", *only)
    three = results(commands["compare"], tmp_path / "3", "--max-occurrences=1,2,3", *only)
    assert pair[only[1]] == three[only[1]]
