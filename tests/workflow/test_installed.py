"""The workflow outside the checkout: installed, and as a module of another Snakefile."""

import os
import shutil
import site
import subprocess
import sys
import venv

import pytest

from chainer_core.study.packs import FEWEST
from tests.support import ROOT, run_tool
from tests.test_manual import run_examples
from tests.workflow.studies import SNAKEMAKE, run, write_genomes

OWN_SNAKEFILE = """
from chainer_core import SNAKEFILE

study = {{
    "genomes": {{"a": "a.fa", 536: "assembled.fa", "c": "c.fa"}},
    "comparisons": {{"x": None}},
    "alignments": {{"y": None}},
}}

module chainer:
    snakefile: SNAKEFILE
    config: study
    {prefix}

use rule * from chainer as chainer_*

rule assemble:
    output: "assembled.fa"
    shell: "cp b.fa {{output}}"

rule all:
    default_target: True
    input: rules.chainer_all.input
"""


def pip(python, *words):
    subprocess.run([python, "-m", "pip", "--quiet", *map(str, words)], check=True)


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A repository of the checkout's files as they are now."""
    folder = tmp_path_factory.mktemp("repository")
    for name in run_tool("git", "ls-files", "-coz", "--exclude-standard", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    author = ("-c", "user.name=test", "-c", "user.email=test@localhost")
    for words in (["init"], ["add", "."], [*author, "commit", "--message", "Test"]):
        run_tool("git", *words, cwd=folder)
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installation_runs_a_users_study_and_none_of_the_example(repository, tmp_path, source):
    home, study = tmp_path / "installation", tmp_path / "study"
    venv.create(home)
    [packages] = home.glob("lib/*/site-packages")
    # The dependencies are borrowed, which spares downloading them.
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    target = f"git+{repository.as_uri()}"
    if source == "wheel":
        pip(sys.executable, "wheel", "--no-deps", "--wheel-dir", tmp_path, repository)
        [target] = tmp_path.glob("*.whl")
    pip(home / "bin/python", "install", "--no-deps", "--ignore-installed", target)
    installed = sorted(packages.rglob("*"))
    write_genomes(study, "ab")
    env = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    run(study, "init", "a.fa", "b.fa", command=[home / "bin/chainer"], env=env)
    output = run(study, "run", command=[home / "bin/chainer"], env=env)
    assert f"Snakefile: {packages}" in output
    results = {path.name for path in study.glob("results/[!.]*")}
    assert results == {"comparison", "index.html"}
    assert (study / "results/comparison/report.html").exists()
    if source == "wheel":
        (recipes := tmp_path / "recipes").mkdir()
        run_examples(ROOT / "docs/recipes.md", recipes, home / "bin/python")
    assert sorted(packages.rglob("*")) == installed


@pytest.mark.whole
@pytest.mark.parametrize("folder", ["", "inner/"])
def test_a_module_compares_and_aligns_a_genome_that_another_rule_makes(tmp_path, folder):
    write_genomes(tmp_path, "abc")
    prefix = "prefix: 'inner'" if folder else ""
    (tmp_path / "Snakefile").write_text(OWN_SNAKEFILE.format(prefix=prefix))
    words = ("--cores", 2, "--scheduler", "greedy")
    run(tmp_path, *words, command=SNAKEMAKE)
    assert (tmp_path / folder / "results/x/pairs/536.chains.tsv").read_text().count("\n") > 1
    page = (tmp_path / folder / "results/index.html").read_text()
    assert "./x/report.html" in page and "./y/report.html" in page
    assert "Nothing to be done" in run(tmp_path, *words, command=SNAKEMAKE)


@pytest.mark.whole
def test_a_module_with_a_prefix_refuses_to_pack(tmp_path):
    names = [path.name for path in write_genomes(tmp_path, range(FEWEST), bases=2000)]
    study = {"genomes": names, "comparisons": {"x": None}, "pack": True}
    text = OWN_SNAKEFILE.format(prefix="prefix: 'inner'")
    (tmp_path / "Snakefile").write_text(text.replace("config: study", f"config: {study}"))
    assert "Remove 'pack: true'" in run(tmp_path, "--cores", 1, command=SNAKEMAKE, ok=False)
