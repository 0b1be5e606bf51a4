import json
import subprocess
import sys
from pathlib import Path

import pytest

from chainer_core.errors import InputError
from chainer_core.study.config import load_study
from tests.support import ROOT

GENOMES = "genomes: {a: a.fa, b: b.fa, c: c.fa}\n"
ALL = "comparisons:\n  all:\n"


def members(study):
    return {key: [source.name for source in task.sources] for key, task in study.tasks.items()}


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ("", {"x": ["a", "b", "c"]}),
        ("{genomes: [c, a]}", {"x": ["c", "a"]}),
        ("{reference: b}", {"x": ["b", "a", "c"]}),
        ("{reference: b, genomes: [c]}", {"x": ["b", "c"]}),
        ("{reference: b, pairs: reference}", {"x/b_vs_a": ["b", "a"], "x/b_vs_c": ["b", "c"]}),
        ("{pairs: all}", {f"x/{a}_vs_{b}": [a, b] for a, b in ("ab", "ac", "bc")}),
    ],
)
def test_a_comparison_is_one_task_or_one_for_each_pair(load, entry, expected):
    assert members(load(f"{GENOMES}comparisons:\n  x: {entry}")) == expected


@pytest.mark.parametrize("name", ["536", "1e5", "010", "NO", "null", "1.10", "0x1F", "2020-01-01"])
def test_a_name_stays_as_it_was_written(load, name):
    text = f"genomes: {{{name}: a.fa, b: b.fa}}\ncomparisons: {{{name}: {{genomes: [b, {name}]}}}}"
    assert members(load(text)) == {name: ["b", name]}


def test_a_genome_called_null_can_be_the_reference(load):
    text = "genomes: {a: a.fa, null: b.fa}\ncomparisons: {x: {reference: null}}"
    assert members(load(text)) == {"x": ["null", "a"]}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_config_may_be_saved_by_windows(load, encoding):
    Path("data").mkdir()
    Path("data/é.fa").write_text(">r\nA\n")
    text = f"genomes:\n  é: data\\é.fa\n  b: b.fa\n{ALL}".replace("\n", "\r\n")
    assert load(text, encoding).genomes["é"].path == Path("data/é.fa")


def test_json_is_a_config_too(load):
    config = {"genomes": ["a.fa", "b.fa"], "comparisons": {"x": {"align": False, "max_gap": 1e5}}}
    settings = load(json.dumps(config, indent="\t")).tasks["x"].settings
    assert settings.to_keys() == {"align": False, "max_gap": 100_000}


def test_globs_name_genomes_for_their_files_in_sorted_order(load):
    Path("more.fa").mkdir()
    assert members(load(f"genomes: '*.fa'\n{ALL}")) == {"all": ["a", "b", "c"]}
    assert members(load(f"genomes: [c.fa, '*.fa']\n{ALL}")) == {"all": ["c", "a", "b"]}


def test_a_task_overrides_the_studys_parameters_and_takes_only_those_that_it_has(load):
    study = load(
        GENOMES + "parameters: {min_length: 30, mode: global}\n"
        "comparisons: {x: {min_length: 010}, y: {mode: null, max_occurrences: [1, 2, 3]}}\n"
        "scaffolds: {z: {reference: a, draft: b}}"
    )
    assert {key: task.settings.to_keys() for key, task in study.tasks.items()} == {
        "x": {"min_length": 10, "mode": "global"},
        "y": {"min_length": 30, "max_occurrences": (1, 2, 3)},
        "z": {"min_length": 30},
    }


def test_circular_is_set_for_the_study_or_for_a_genome(load):
    study = load(f"circular: yes\ngenomes: {{a: a.fa, b: {{path: b.fa, circular: no}}}}\n{ALL}")
    assert [genome.circular for genome in study.genomes.values()] == [True, False]


def test_anchors_and_merges_work(load):
    study = load(GENOMES + "comparisons: {x: &x {max_gap: 5, rounds: 1}, y: {<<: *x, rounds: 2}}")
    assert study.tasks["y"].settings.to_keys() == {"max_gap": 5, "rounds": 2}


def test_names_never_lead_out_of_the_results(load):
    study = load("genomes: {../a: a.fa, /b: b.fa}\ncomparisons: {../..: , /x: {pairs: all}}")
    assert all(Path("results").resolve() in Path(p).resolve().parents for p in study.results())
    assert not any("/" in name or name.startswith(".") for name in study.genomes)


def test_all_faults_are_listed_together_with_their_lines(faults):
    Path("empty.fa").touch()
    message = faults(
        "genomes:\n"
        "  a: a.fa\n"
        "  a: b.fa\n"
        "  b: {path: absent.fa, circuler: true}\n"
        "  c: empty.fa\n"
        "comparisons:\n"
        "  x: {genomes: [a, bb], min_lenght: 20, mode: glob, max_gap: -1}\n"
        "scafolds:\n"
    )
    assert sorted(message.split("\n  study.yaml, line ")) == [
        "3: 'a' is given twice. Rename or remove one.",
        "4: absent.fa, the file of b, does not exist. Paths start at the working directory.",
        "4: unknown key 'circuler' in the genome b. Did you mean 'circular'?",
        "5: empty.fa, the file of c, is empty.",
        "7: max_gap must be a whole number of at least 0, not -1.",
        "7: mode cannot be 'glob'. Did you mean 'global'?",
        "7: the study has no genome 'bb'. Did you mean 'b'?",
        "7: unknown key 'min_lenght' in the task x. Did you mean 'min_length'?",
        "8: unknown key 'scafolds' in the study. Did you mean 'scaffolds'?",
        "The study has 9 faults:",
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "holds no study"),
        (GENOMES, "has no task"),
        (ALL, "has no genomes"),
        ("genomes: *.fa", "line 1: this is not YAML"),
        ("genomes:\n\ta: a.fa", "line 2: this is not YAML"),
        ("genomes: \x01", "control characters"),
        ("genomes: " + "[" * 5000, "nests too deeply"),
        ("genomes: &a [*a]", "aliases"),
        (f"genomes: '*.gz'\n{ALL}", "no file matches *.gz"),
        (f"genomes: a.fa\n{ALL}", "holds sequences, not a sheet"),
        (f"genomes: no.tsv\n{ALL}", "is not a file"),
        (f"genomes: {{a: a.fa, b: .}}\n{ALL}", "is a folder"),
        (f"genomes: {{a: a.fa, A: b.fa}}\n{ALL}", "'A' is repeated"),
        (f"genomes: {{a: a.fa, b: }}\n{ALL}", "path must be one piece of text, not nothing"),
        (f'genomes: {{a: a.fa, "b\\n": b.fa}}\n{ALL}', "control character"),
        (f'genomes: {{a: a.fa, b: "\\0*"}}\n{ALL}', "control character"),
        (GENOMES + "comparisons: [a, b]", "must hold 'key: value' entries"),
        (GENOMES + "comparisons: {x: {genomes: [a]}}", "at least two genomes"),
        (GENOMES + "comparisons: {x: {genomes: [a, a]}}", "listed twice"),
        (GENOMES + "comparisons: {x: {max_occurrences: [1, 2]}}", "2 values for 3 genomes"),
        (GENOMES + "comparisons: {x: {min_length: 2.5}}", "whole number"),
        (GENOMES + "comparisons: {x: {align: maybe}}", "true or false"),
        (GENOMES + "comparisons: {x: }\nrepeats: {X: {genome: a}}", "results/X is already taken"),
        (GENOMES + "comparisons: {index.html: }", "already taken"),
        (GENOMES + "scaffolds: {x: {reference: a}}", "needs the key 'draft'"),
        (GENOMES + "cdna: {x: {genome: a}}", "needs the key 'sequences'"),
        (GENOMES + "cdna: {x: {genome: a, sequences: e.fa}}", "e.fa, the file of the task x"),
        ("chains: {x: {fragments: a.fa, genomes: [a]}}", "no genome 'a'"),
        (GENOMES + "repeats: {x: {genome: a, absent_from: b}}", "is for the kind unique"),
        ("genomes: [a.fa, b.fa, [c.fa]]\n" + ALL, "each file in genomes"),
        ("genomes: [study.yaml, a.fa]\neach_record: true\n" + ALL, "study.yaml"),
        (GENOMES + "comparisons: {x: {pairs: all, annotation: a.fa}}", "one reference's"),
        (GENOMES + "comparisons: {x: , [y]: }", "a key must be text"),
        (
            "genomes: {a: a.fa, b: results/s/scaffolds.fa}\n"
            "scaffolds: {s: {reference: a, draft: b}}",
            "which needs it first",
        ),
        (GENOMES + ALL + "parameters: {treads: 1}", "unknown key 'treads' in parameters"),
        (
            "genomes: {a_vs_b: a.fa, a: a.fa, b_vs_c: b.fa, c: c.fa}\n"
            "comparisons: {x: {pairs: all}}",
            "two pairs would share",
        ),
    ],
    ids=lambda value: value[-30:],
)
def test_a_fault_is_one_message_that_names_it(faults, text, expected):
    message = faults(text)
    assert expected in message
    assert "faults" not in message


def test_of_very_many_faults_the_first_are_shown_and_the_rest_counted(faults):
    lines = faults(GENOMES + ALL + "".join(f"key{n}: 1\n" for n in range(150))).splitlines()
    assert lines[0] == "The study has 150 faults:"
    assert lines[-1].strip() == f"and {150 - len(lines[1:-1])} more."


def test_all_pairs_of_too_many_genomes_are_refused(faults):
    genomes = "genomes:\n" + "".join(f"  g{n}: a.fa\n" for n in range(201))
    assert "over 20,000 pairs" in faults(genomes + "comparisons: {x: {pairs: all}}")


def test_aliases_that_multiply_are_refused(faults):
    levels = (f"l{n + 1}: &l{n + 1} [{f'*l{n}, ' * 10}]\n" for n in range(15))
    assert "over 1,000,000 values" in faults("l0: &l0 x\n" + "".join(levels))


def test_fragments_need_no_genomes(load):
    assert members(load("chains: {x: {fragments: a.fa, max_gap: [1, 2, 3]}}")) == {"x": []}


def test_text_in_a_guessed_encoding_gets_a_note(load, capsys):
    load(f"{GENOMES}{ALL}# é")
    assert capsys.readouterr().err == ""
    load(f"{GENOMES}{ALL}# é", "cp1252")
    assert "study.yaml is not UTF-8" in capsys.readouterr().err


def test_a_genome_may_be_another_tasks_result(load):
    study = load(
        "genomes: {a: a.fa, b: b.fa, ordered: results/s/scaffolds.fa}\n"
        "scaffolds: {s: {reference: a, draft: b}}\ncomparisons: {x: {genomes: [a, ordered]}}"
    )
    assert members(study)["x"] == ["a", "ordered"]


def test_the_default_file_is_read_only_without_another(load):
    with pytest.raises(InputError, match="chainer init"):
        load_study()
    Path("config").mkdir()
    Path("config/config.yaml").write_text(GENOMES + "comparisons: {default: }")
    assert list(load_study().tasks) == ["default"]
    assert list(load(GENOMES + ALL).tasks) == ["all"]
    assert list(load_study((), {"study": "study.yaml"}).tasks) == ["all"]
    assert load_study((), {"parameters": {"rounds": 2}}).tasks["default"].settings.rounds == 2


def test_a_module_takes_the_config_that_it_is_given():
    config = {"genomes": {536: "a.fa", "b": "made later.fa"}, "comparisons": {"x": None}}
    assert members(load_study((), config, is_module=True)) == {"x": ["536", "b"]}
    with pytest.raises(InputError, match="Put it in quotes"):
        load_study((), {**config, "genomes": {False: "a.fa"}}, is_module=True)


def test_planning_a_study_imports_neither_numpy_nor_numba():
    modules = [path.stem for path in (ROOT / "chainer_core/study").glob("[a-z]*.py")]
    code = f"from chainer_core.study import {', '.join(modules)}; import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "chainer_core.study.config" in loaded
    assert not {"numpy", "numba"} & set(loaded)
