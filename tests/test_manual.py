"""The manual's `sh` and `python` examples run, and its links lead somewhere."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import DATA, EXAMPLES, ROOT, tool

pytestmark = pytest.mark.whole

PAGES = sorted([ROOT / "README.md", ROOT / "config/README.md", *(ROOT / "docs").rglob("*.md")])


def examples_on(page):
    return re.findall(r"^```(sh|python)\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def run_examples(page, folder, python):
    (folder / "examples").symlink_to(EXAMPLES)
    path = f"{Path(python).parent}{os.pathsep}{os.environ['PATH']}"
    for language, code in examples_on(page):
        if "$DATA" in code and not DATA.exists():
            pytest.skip("CHAINER_DATA is not there")
        if "iqtree2 " in code:
            tool("iqtree2")
        program = [python, "-c"] if language == "python" else ["bash", "-euc"]
        env = {**os.environ, "PATH": path, "DATA": str(DATA)}
        done = subprocess.run([*program, code], cwd=folder, env=env, capture_output=True)
        assert done.returncode == 0, f"{code}\n{done.stderr.decode()[-3000:]}"


@pytest.mark.parametrize("page", [p for p in PAGES if examples_on(p)], ids=lambda page: page.stem)
def test_a_pages_examples_run_in_order(page, tmp_path):
    run_examples(page, tmp_path, sys.executable)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_to_a_file_and_heading(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text()):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(link)
    assert broken == []
