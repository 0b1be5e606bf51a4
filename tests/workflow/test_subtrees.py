"""A study's alignment: a job for each node of the guide tree."""

import json
import re
import shutil

import numpy as np
import pytest

from chainer_core.cli.main import main
from tests.support import mutated, random_bases, reverse_complement, write_fasta
from tests.workflow.studies import copy_of, differences, run, write_config

pytestmark = pytest.mark.whole

STUDY = "genomes: '*.fa'\nalignments: {x: {keep_case: true}}"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("subtrees"), np.random.default_rng(0)
    root = random_bases(rng, 10_000)
    for clade in "ab":
        text = mutated(rng, root, 0.03, 0.003)
        for name in (f"{clade}1", f"{clade}2"):
            write_fasta(folder / f"{name}.fa", [mutated(rng, text, 0.005)])
    write_config(folder, STUDY)
    run(folder)
    return folder


def joined_in(output):
    return set(re.findall(r"wildcards: task=x, node=(\w+)", output))


def guide_in(folder):
    return json.loads((folder / "work/tasks/x/guide.json").read_text())


def is_as_by_the_command(folder, *options):
    words = ["align", *map(str, folder.glob("*.fa")), "--keep-case", *options]
    assert main([*words, "-o", str(folder / "out")]) == 0
    return differences(folder / "results/x", folder / "out") == []


def test_it_has_the_bytes_of_its_command_and_needs_no_work_folder_to_stay_done(study, tmp_path):
    folder = copy_of(study, tmp_path)
    assert is_as_by_the_command(folder) and (folder / "results/x/aligned.fa").exists()
    shutil.rmtree(folder / "work")
    assert "Nothing to be done" in run(folder)


def test_a_new_genome_reruns_only_the_subtrees_that_hold_it(study, tmp_path):
    folder = copy_of(study, tmp_path)
    text = mutated(np.random.default_rng(1), (folder / "a1.fa").read_text().split()[1], 0.015)
    write_fasta(folder / "a3.fa", [text[:3000] + reverse_complement(text[3000:4000]) + text[4000:]])
    joined = joined_in(run(folder))
    assert joined == {key for key, leaves, _ in guide_in(folder) if len(leaves) < 2}
    assert len(joined) == 2 and not (folder / "results/x/aligned.fa").exists()
    assert is_as_by_the_command(folder) and "Nothing to be done" in run(folder)


def test_a_given_tree_is_followed(study, tmp_path):
    folder = copy_of(study, tmp_path)
    (folder / "t.nwk").write_text("(((a1,a2),b1),b2);")
    write_config(folder, STUDY.replace("{keep", "{tree: t.nwk, keep"))
    assert len(joined_in(run(folder))) == 2
    assert [leaves for _, leaves, _ in guide_in(folder)] == [["a1", "a2"], ["b1"], ["b2"]]
    assert is_as_by_the_command(folder, "--tree", str(folder / "t.nwk"))
