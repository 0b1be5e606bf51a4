"""Studies of many small genomes, whose jobs are packed."""

import numpy as np
import pytest

from chainer_core.cli.main import main
from chainer_core.errors import InputError
from chainer_core.study import packs
from chainer_core.study.config import load_study
from tests.support import mutated, random_bases, run_tool, write_fasta
from tests.workflow.studies import differences, planned, run, write_config

pytestmark = pytest.mark.whole

STUDY = """
genomes: [all.fa]
each_record: true
compress: true
comparisons: {x: {report: false, mask: mask.bed, only: [pairs, variants.vcf, core.fa, tree.nwk]}}
"""


@pytest.fixture
def records(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(1)
    ancestor = random_bases(rng, 4_000)
    return {f"v{number:02}": mutated(rng, ancestor, 0.005) for number in range(12)}


def dates(folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.glob("results/x/pairs/*")}


def test_a_packed_study_equals_the_command_and_redoes_only_what_changes(tmp_path, records):
    write_config(tmp_path, STUDY)
    (tmp_path / "mask.bed").write_text("v00\t0\t500\n")
    write_fasta(tmp_path / "all.fa", {name: records[name] for name in records if name != "v05"})
    assert {rule for rule, _, genome in planned(tmp_path) if genome not in (None, "v00")} == set()
    run(tmp_path)
    before = dates(tmp_path)
    stamps = {path: path.stat().st_mtime_ns for path in tmp_path.glob("work/**/stamps/results/v*")}
    assert len(stamps) == 10
    assert "Nothing to be done" in run(tmp_path)

    write_fasta(tmp_path / "all.fa", records | {"v07": records["v07"][:3_000]})
    (tmp_path / "results/x/pairs/v01.vcf.gz").unlink()
    run(tmp_path)
    changed = {name for name, date in dates(tmp_path).items() if date != before.get(name)}
    assert {name for name in changed if name[:3] not in ("v05", "v07")} == {"v01.vcf.gz"}
    assert {p.name for p, date in stamps.items() if p.stat().st_mtime_ns != date} == {"v01", "v07"}
    options = "--each-record --compress --no-report --mask mask.bed -o out"
    only = "pairs,variants.vcf,core.fa,tree.nwk"
    assert main(["compare", "all.fa", *options.split(), "--only", only]) == 0
    assert differences(tmp_path / "results/x", tmp_path / "out") == []


def test_a_forced_run_redoes_a_packs_work(tmp_path, records):
    write_config(
        tmp_path, "genomes: [all.fa]\neach_record: true\ncomparisons: {x: {only: [pairs]}}"
    )
    write_fasta(tmp_path / "all.fa", records)
    run(tmp_path)
    stamps = {path: path.stat().st_mtime_ns for path in tmp_path.glob("work/**/stamps/results/v*")}
    run(tmp_path, "--forceall")
    assert stamps and all(path.stat().st_mtime_ns > date for path, date in stamps.items())


def test_a_bad_genome_stops_no_other_and_haplotypes_are_phased(tmp_path, records):
    rows = ["name,path,haplotype_of"]
    for name, text in records.items():
        write_fasta(tmp_path / f"{name}.fa", {"c": text})
        rows.append(f"{name},{name}.fa,{'P' * (name in ('v01', 'v04'))}")
    (tmp_path / "sheet.csv").write_text("\n".join(rows))
    write_fasta(tmp_path / "v03.fa", {"c": "MKVLQ"})
    write_config(tmp_path, "genomes: sheet.csv\ncomparisons: {x: {only: [pairs, '*.vcf']}}")
    assert "v03.fa, line 2: 'L' is not a nucleotide" in run(tmp_path, ok=False)
    assert {name[:3] for name in dates(tmp_path)} == records.keys() - {"v00", "v03"}
    write_fasta(tmp_path / "v03.fa", {"c": records["v03"]})
    run(tmp_path)
    run_tool("bcftools", "view", "-Ob", "-o", "all.bcf", "results/x/variants.vcf")
    run_tool("bcftools", "index", "all.bcf")
    for phase, name in enumerate(("v01", "v04"), 1):
        text = run_tool("bcftools", "consensus", "-s", "P", "-H", phase, "-f", "v00.fa", "all.bcf")
        assert "".join(text.split()[1:])[50:-50] == records[name][50:-50]
    samples = run_tool("bcftools", "query", "-l", "results/x/structural.vcf").split()
    assert samples[:4] == ["P", "v02", "v03", "v05"]


def test_many_tasks_of_two_genomes_share_a_pack(tmp_path, records):
    for name in list(records)[:5]:
        write_fasta(tmp_path / f"{name}.fa", [records[name]])
    write_config(tmp_path, "genomes: '*.fa'\ncomparisons: {x: {pairs: all, report: false}}")
    assert [rule for rule, _, _ in planned(tmp_path)] == ["pack"]
    run(tmp_path)
    before = {path: path.stat().st_mtime_ns for path in tmp_path.glob("results/x/*/**/*.*")}
    write_fasta(tmp_path / "v04.fa", [records["v09"]])
    run(tmp_path)
    changed = {path.parts for path, date in before.items() if path.stat().st_mtime_ns != date}
    assert changed
    assert all(any(part.endswith("_vs_v04") for part in parts) for parts in changed)
    assert "Nothing to be done" in run(tmp_path)
    write_config(tmp_path, "genomes: '*.fa'\ncomparisons: {x: {pairs: all, report: no, rounds: 1}}")
    assert [rule for rule, _, _ in planned(tmp_path)] == ["pack"]
    assert main(["compare", "v01.fa", "v04.fa", "-o", "out", "--no-report"]) == 0
    assert differences(tmp_path / "results/x/v01_vs_v04", tmp_path / "out") == []


def test_packs_hold_each_genome_once_and_can_be_turned_off(tmp_path, records, monkeypatch):
    monkeypatch.setattr(packs, "_BASES", 16_000)
    (tmp_path / "genomes").mkdir()
    for name, text in records.items():
        write_fasta(tmp_path / f"genomes/{name}.fa", [text])
    assert main(["init", "genomes"]) == 0
    own = load_study().packs.by_flag.values()
    assert [len(pack.bundles) for pack in own] == [4, 4, 3]
    assert sorted(path.stem for pack in own for path in pack.opened) == list(records)[1:]
    write_config(tmp_path, "genomes: genomes\npack: false\nalignments: {x: {}}")
    assert not load_study().tasks["x"].packed_folder
    sample = "{a: genomes/v00.fa, b: {path: genomes/v01.fa, haplotype_of: a}}"
    write_config(tmp_path, f"genomes: {sample}\ncomparisons: {{x: {{}}}}")
    with pytest.raises(InputError, match="'a' names both a genome and a sample"):
        load_study()
