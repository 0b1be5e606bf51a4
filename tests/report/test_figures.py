"""The files of a report, as the commands write them."""

import os
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image, ImageColor

from chainer_core.report import style
from chainer_core.runtime.cache_folder import cache_folder
from tests.report import cases
from tests.report.browser import data_of, listed_in, texts_in
from tests.support import chainer, files_in, random_bases, write_fasta

DRAWN = {
    "report.html",
    "dotplot.png",
    "figures/dotplot.svg",
    *(
        f"figures/{name}.{suffix}"
        for name in ("blocks", "identity", "distances", "structural")
        for suffix in ("svg", "png")
    ),
}


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compared")
    genomes = cases.comparison(folder)
    return genomes, cases.run("compare", *genomes, folder=folder / "out")


def test_the_report_describes_each_file_and_no_other(compared):
    meant = {name.replace("NAME", "cut") for name in listed_in(compared[1])}
    found = {name for name in files_in(compared[1]) if "made" not in name}
    assert found == {*meant, "report.html"} and found > DRAWN


def test_a_small_comparison_has_a_small_page(compared):
    assert (compared[1] / "report.html").stat().st_size < 200_000


def test_names_are_plain_text_in_the_vector_figures(compared):
    figures = compared[1] / "figures"
    dotplot = texts_in(figures / "dotplot.svg")
    assert {f"{cases.GENOME}, kb", cases.LABEL, "first (\N{MINUS SIGN})"} <= set(dotplot)
    assert "cut (records reordered and flipped), kb" in dotplot
    assert {"ref", cases.GENOME, "cut", cases.LABEL} <= set(texts_in(figures / "blocks.svg"))
    assert {cases.GENOME, "cut", "100%"} <= set(texts_in(figures / "identity.svg"))


def test_the_inversion_is_drawn_in_its_colour_and_place(compared):
    pixels = np.array(Image.open(compared[1] / "dotplot.png").convert("RGB"))
    first_panel = pixels[: int(0.88 * len(pixels)), : pixels.shape[1] // 2]
    forward, reverse = (
        np.argwhere((first_panel == ImageColor.getrgb(colour)).all(axis=2))
        for colour in (style.FORWARD, style.REVERSE)
    )
    left, right = forward[:, 1].min(), forward[:, 1].max()
    bases = (reverse[:, 1] - left) * 60_000 / (right - left)
    assert [bases.min(), bases.max()] == pytest.approx([20_000, 30_000], abs=400)
    assert np.corrcoef(reverse.T)[0, 1] > 0.99  # Rows count downwards.


def test_another_process_with_its_own_plot_settings_writes_the_same_bytes(compared, tmp_path):
    (tmp_path / "matplotlibrc").write_text("font.size: 30\ntext.usetex: True\nsavefig.dpi: 20\n")
    (home := tmp_path / "home").mkdir()
    changed = {"MATPLOTLIBRC": tmp_path, "HOME": home, "CHAINER_CACHE": cache_folder()}
    environment = {**os.environ, **changed, "PYTHONHASHSEED": "7"}
    chainer("compare", *compared[0], "-o", tmp_path / "out", "--threads", 2, env=environment)
    assert files_in(tmp_path / "out") == files_in(compared[1])
    assert list(home.iterdir()) == []


def test_no_report_loads_no_plotting_library(compared, tmp_path):
    words = ["compare", *compared[0], "-o", tmp_path, "--no-report"]
    command = [sys.executable, "-X", "importtime", "-m", "chainer_core", *words]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "numba" in imported
    assert not any(name in imported for name in ("matplotlib", "jinja2", "pysam"))
    assert not set(files_in(tmp_path)) & DRAWN


@pytest.mark.parametrize(
    "words",
    [
        ["compare"],
        ["compare", "--no-align"],
        ["compare", "--no-align", "--mode=global"],
        ["scaffold"],
    ],
)
def test_unrelated_genomes_get_a_plot_that_says_so(words, tmp_path):
    rng = np.random.default_rng(3)
    paths = [write_fasta(tmp_path / f"{n}.fa", [random_bases(rng, 900), "", "NN"]) for n in "ab"]
    folder = cases.run(*words, *paths, folder=tmp_path / "out")
    assert "Nothing similar was found" in texts_in(folder / "figures" / "dotplot.svg")
    assert data_of(folder / "report.html")["lines"][0]["x"] == []
    meant = {name.replace("NAME", "b") for name in listed_in(folder)}
    assert set(files_in(folder)) == {*meant, "report.html"}


def test_a_page_keeps_the_longest_lines_and_says_how_many_it_left_out(
    compared, tmp_path, monkeypatch
):
    monkeypatch.setattr("chainer_core.report.comparison.MOST_LINES", 2)
    page = cases.run("compare", *compared[0], folder=tmp_path) / "report.html"
    lengths = [abs(size) for panel in data_of(page)["lines"] for size in panel["dx"]]
    assert lengths == pytest.approx([20_000, 35_000], abs=20)
    whole = sum(len(panel["x"]) for panel in data_of(compared[1] / "report.html")["lines"])
    assert f"The {whole - 2} shortest are left out." in page.read_text()


def test_a_global_chain_is_drawn_with_its_long_gaps(compared, tmp_path):
    cases.run("compare", *compared[0][:2], "--no-align", "--mode", "global", folder=tmp_path)
    (lines,) = data_of(tmp_path / "report.html")["lines"]
    assert lines["x"][:4] == pytest.approx([0, 30_000, 48_000, 20_000], abs=200)
    assert lines["dy"][:4] == pytest.approx([20_000, 15_000, 12_000, -10_000], abs=300)
