"""config/README.md agrees with the code. Run as a module, this rewrites its parameter tables."""

import json
import re
from dataclasses import fields

from chainer_core.settings.declare import key_of
from chainer_core.study.config import BASES_PER_JOB, KEYS, load_study
from chainer_core.study.tasks import CHOOSING_KEYS, SECTIONS
from tests.support import ROOT

MANUAL = ROOT / "config/README.md"
PROSE, MARK, TABLES = MANUAL.read_text().partition("-->\n")


def row(entry):
    rule = entry.metadata["rule"]
    kinds = {int: "whole number", float: "number", bool: "true or false", str: "text"}
    takes = ", ".join(rule.choices) or kinds[rule.kind] + ", or a list" * rule.per_genome
    default = "" if entry.default is None else json.dumps(entry.default).strip('"')
    return f"| `{key_of(entry.name)}` | {takes} | {default} | {rule.help} |\n"


def tables():
    header = "| Parameter | Takes | Default | Meaning |\n|---|---|---|---|\n"
    return "".join(
        f"\n### Of {name}\n\n{header}{''.join(map(row, fields(section.settings)))}"
        for name, section in SECTIONS.items()
    )


def keys_under(title):
    part = PROSE.split(f"# {title}\n")[1].split("\n#")[0]
    return set(re.findall(r"^\| `(\w+)`", part, re.MULTILINE))


def test_every_key_is_described_and_no_other():
    assert keys_under("Top-level keys") == set(KEYS)
    assert f"Default: {BASES_PER_JOB} " in PROSE
    assert keys_under("Tasks") == set(CHOOSING_KEYS)
    for name, section in SECTIONS.items():
        assert keys_under(name) == set(section.keys)


def test_every_parameter_is_listed_with_its_values_and_default():
    def without_meanings(text):
        return [line.split("|")[:4] for line in text.splitlines()]

    assert without_meanings(TABLES) == without_meanings(tables()), f"Run python -m {__name__}"


def test_the_pages_study_and_the_example_are_valid(tmp_path, monkeypatch):
    (study := tmp_path / "study.yaml").write_text(PROSE.split("```yaml\n")[1].split("```")[0])
    monkeypatch.chdir(ROOT)
    assert {"pylori", "SJM180"} == set(load_study([study]).tasks) < set(load_study().tasks)


if __name__ == "__main__":
    MANUAL.write_text(PROSE + MARK + tables())
