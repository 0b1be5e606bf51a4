import shutil

import pytest

from chainer_core.errors import InputError
from chainer_core.pipeline.output import output_folder
from tests.support import ROOT, files_in


def run(folder, files, inputs=(), kind="compare"):
    with output_folder(folder, kind, files, inputs) as root:
        results = root / "results"
        for name, text in files.items():
            (results / name).parent.mkdir(exist_ok=True)
            (results / name).write_bytes(text)


def test_a_rerun_removes_our_stale_files_and_no_others(tmp_path):
    run(tmp_path, {"a": b"1", "pairs/old": b"1", "gone/old": b"1"})
    (tmp_path / "pairs/notes").write_bytes(b"mine")
    run(tmp_path, {"a": b"2", "pairs/new": b"2"})
    assert files_in(tmp_path) == {"a": b"2", "pairs/new": b"2", "pairs/notes": b"mine"}
    assert not (tmp_path / "gone").exists()


def test_a_file_that_is_not_ours_is_never_replaced(tmp_path):
    (tmp_path / "a").write_bytes(b"mine")
    with pytest.raises(InputError, match="not a file of chainer's"):
        run(tmp_path, {"a": b"1", "b": b"1"})
    assert files_in(tmp_path) == {"a": b"mine"}


def test_an_earlier_result_that_is_now_an_input_is_neither_replaced_nor_removed(tmp_path):
    run(tmp_path, {"scaffolds.fa": b"1"})
    with pytest.raises(InputError, match="an input of this run"):
        run(tmp_path, {"scaffolds.fa": b"2"}, [tmp_path / "scaffolds.fa"])
    run(tmp_path, {"b": b"2"}, [tmp_path / "scaffolds.fa"])
    assert files_in(tmp_path) == {"scaffolds.fa": b"1", "b": b"2"}


def test_a_failed_run_keeps_the_earlier_results_and_makes_no_folder(tmp_path):
    run(tmp_path / "old", {"a": b"1"})
    for name in ("old", "new/deeper"):
        with pytest.raises(KeyError), output_folder(tmp_path / name, "map", "a", []) as root:
            (root / "results/a").write_bytes(b"2")
            raise KeyError
    assert files_in(tmp_path) == {"old/a": b"1"}
    assert not (tmp_path / "new/deeper").exists()


def test_a_second_run_on_a_folder_is_refused_and_harms_nothing(tmp_path):
    with output_folder(tmp_path, "map", "a", []) as root:
        (root / "results/a").write_bytes(b"1")
        with pytest.raises(InputError, match="Another run"):
            run(tmp_path, {"a": b"2"})
    assert files_in(tmp_path) == {"a": b"1"}


def test_a_file_or_a_broken_link_in_a_folder_s_place_is_refused_and_nothing_is_lost(tmp_path):
    run(tmp_path, {"a": b"1"})
    (tmp_path / "pairs").write_bytes(b"mine")
    (tmp_path / "link").symlink_to("nowhere")
    for folder, name in (".", "pairs/b"), (".", "link"), ("pairs", "b"), ("link/deeper", "b"):
        with pytest.raises(InputError, match="Choose another folder"):
            run(tmp_path / folder, {name: b"2"})
    assert files_in(tmp_path) == {"a": b"1", "pairs": b"mine"}
    assert (tmp_path / "link").is_symlink()


def test_a_task_keeps_another_kinds_files_and_says_which_it_replaced(tmp_path, capsys):
    run(tmp_path, {"scaffolds.agp": b"1", "summary.json": b"1"}, kind="scaffold")
    run(tmp_path, {"mappings.bed": b"2", "old": b"2", "summary.json": b"2"}, kind="map")
    assert "replaces summary.json of an earlier scaffold task" in capsys.readouterr().err
    run(tmp_path, {"mappings.bed": b"3", "summary.json": b"3"}, kind="map")
    assert files_in(tmp_path) == {"scaffolds.agp": b"1", "mappings.bed": b"3", "summary.json": b"3"}
    assert capsys.readouterr().err == ""
    run(tmp_path, {"summary.json": b"4"}, kind="scaffold")
    assert files_in(tmp_path) == {"mappings.bed": b"3", "summary.json": b"4"}


@pytest.mark.parametrize(("kind", "stays"), [("map", True), ("compare", False)])
def test_a_folder_of_format_1_belongs_to_the_task_of_its_summary(tmp_path, kind, stays):
    folder = shutil.copytree(ROOT / "tests/stored/version1/comparison", tmp_path / "out")
    run(folder, {"summary.json": b"2"}, kind=kind)
    assert (folder / "variants.vcf").exists() == stays


def test_a_file_in_the_way_is_noticed_before_the_work(tmp_path):
    (tmp_path / "a").write_bytes(b"mine")
    with pytest.raises(InputError), output_folder(tmp_path, "map", "a", []):
        pytest.fail("The work began.")
