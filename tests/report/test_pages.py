"""Each kind of page in a browser."""

import json

import pytest

from chainer_core.formats.stored.summary import explained, write_parameters, write_summary
from chainer_core.report import style
from chainer_core.stages.report import table_task
from chainer_core.stages.study_page import study_page
from tests.report import cases
from tests.report.browser import (
    Plot,
    data_of,
    listed_in,
    numbers_in,
    opened,
    rows_in,
    sort_by,
    texts_in,
)
from tests.support import files_in, write_fasta


def assert_names_stayed_text(page):
    assert page.locator("#made, img, svg tspan[style*=italic], svg tspan[style*=bold]").count() == 0


def test_a_comparison_zooms_hovers_sorts_and_jumps(browser, tmp_path):
    folder = cases.run("compare", *cases.comparison(tmp_path), folder=tmp_path / "out")
    summary = json.loads((folder / "summary.json").read_text())
    with opened(browser, folder / "report.html") as page:
        assert page.title() == f"{cases.GENOME} and cut against ref"
        assert page.locator(".headline li").all_text_contents() == summary["headline"]
        assert [row[-1] for row in rows_in(page, "inputs")] == [
            each["checksum"] for each in summary["inputs"]
        ]
        assert "min_length" in page.locator(".parameters").first.text_content()
        assert f"chainer {summary['versions']['chainer']}" in page.text_content("#versions")

        dotplot = Plot(page, "dotplot")
        assert style.FORWARD in dotplot.colours_at(10_000, 10_000)
        assert dotplot.hover(10_000, 40_000) == []
        dotplot.zoom((15_000, 15_000), (35_000, 35_000))
        assert dotplot.ranges == [pytest.approx([15_000, 35_000], abs=300)] * 2
        assert style.REVERSE in dotplot.colours_at(22_000, 28_000)
        facts, reference, genome = dotplot.hover(22_000, 28_000)
        assert facts.startswith("10 kb, opposite strands, 9") and genome.startswith(cases.GENOME)
        assert numbers_in(reference) == pytest.approx([20_000, 30_000], abs=20)

        assert [row[1] for row in rows_in(page, "features")] == ["inversion", "deletion"]
        assert [row[2] for row in sort_by(page, "features", "Length")] == ["3 kb", "10 kb"]
        page.select_option("#genome", label="cut")
        assert cases.LABEL in dotplot.labels
        facts, _, genome = dotplot.hover(10_000, 10_000)
        assert facts == "35 kb, opposite strands, 100.00% identity"
        assert genome.startswith("cut first") and numbers_in(genome) == [0, 35_000]
        with dotplot.repainted():
            page.locator("#features").get_by_text("deletion").click()
        assert page.input_value("#genome") == "1"
        assert dotplot.ranges[0] == pytest.approx([42_000, 51_000], abs=50)
        with dotplot.repainted():
            dotplot.area.dblclick()
        assert dotplot.ranges == [[0, 60_000], [0, 57_000]]

        ribbons = Plot(page, "ribbons")
        assert cases.GENOME[:10] in "".join(ribbons.labels)
        assert ribbons.hover(25_000, -1.2)[0] == "Block of 10 kb, inverted"
        identity = Plot(page, "identity")
        identity.zoom((40_000, -0.5), (50_000, -0.5))
        assert identity.hover(46_500, -0.5)[0] == f"{cases.GENOME}: little or nothing aligns"
        assert identity.hover(46_500, -1.5)[0] == "cut: 100.00% identity"
        assert_names_stayed_text(page)


def test_a_comparison_without_alignment_shows_chains_and_blocks(browser, tmp_path):
    genomes = cases.comparison(tmp_path)[:2]
    folder = cases.run("compare", *genomes, "--no-align", folder=tmp_path / "out")
    with opened(browser, folder / "report.html") as page:
        dotplot = Plot(page, "dotplot")
        dotplot.zoom((15_000, 15_000), (35_000, 35_000))
        assert dotplot.hover(22_000, 28_000)[0].endswith(" kb, opposite strands")
        assert sort_by(page, "features", "Strand")[-1][0] == "reverse"
        assert page.locator("#identity").count() == 0
    assert "block of chains" in texts_in(folder / "figures" / "dotplot.svg")
    (band,) = (
        ends for ends in data_of(folder / "report.html")["lines"][0]["blocks"] if ends[2] > ends[3]
    )
    assert band == pytest.approx([20_000, 30_000, 30_000, 20_000], abs=200)


def test_a_draft_is_shown_before_and_after_with_the_contigs_left_out(browser, tmp_path):
    folder = cases.run("scaffold", *cases.draft(tmp_path), folder=tmp_path / "out")
    with opened(browser, folder / "report.html") as page:
        assert [row[3] for row in rows_in(page, "contiguity")] == ["10 kb", "30.2 kb", "30 kb"]
        before, after = Plot(page, "before"), Plot(page, "after")
        assert style.REVERSE in before.colours_at(2000, 21_000)
        assert all(style.FORWARD in after.colours_at(at, at) for at in (2000, 15_000, 28_000))
        after.zoom((5000, 5000), (25_000, 25_000))
        assert after.hover(17_000, 17_000)[2].startswith(f"{cases.GENOME} {cases.LABEL}: 0")
        assert [row[0] for row in rows_in(page, "placed")] == ["first", cases.LABEL, "third"]
        left_out = sort_by(page, "left-out", "Reason")
        assert [row[1:3] for row in left_out] == [["1 kb", "contained"], ["3 kb", "no match"]]
        with after.repainted():
            page.locator("#left-out").get_by_text("inside").click()
        assert after.ranges == [[0, 30_000], [31_000, 34_000]]
        assert_names_stayed_text(page)


def test_a_cluster_is_drawn_as_exons_and_introns(browser, tmp_path):
    folder = cases.run("map", *cases.genes(tmp_path), folder=tmp_path / "out")
    assert set(files_in(folder)) == {*listed_in(folder), "report.html"}
    assert f"Cluster 1 on {cases.LABEL}" in texts_in(folder / "figures" / "isoforms.svg")
    with opened(browser, folder / "report.html") as page:
        assert rows_in(page, "clusters")[0][2:] == ["-", "3.85 kb", "3", "2", "1 skipped exon"]
        assert rows_in(page, "reasons")[0][:2] == ["no match", "1 cDNA"]
        plot = Plot(page, "isoforms")
        assert {"isoform 1 (2 cDNAs)", "isoform 2 (1 cDNA)", cases.LABEL} <= set(plot.labels)
        plot.zoom((3000, 0), (4800, 0))
        assert plot.colours_at(3400, 0) == {style.REVERSE}
        assert plot.colours_at(4600, -1) == {style.FORWARD}
        exon = [
            "Exon 2 of 3, 150 bp",
            f"{cases.LABEL}: 3,300\N{EN DASH}3,450",
            "skipped exon, 150 bp",
        ]
        assert plot.hover(3400, 0) == exon
        assert plot.hover(3400, -1)[0] == "Intron 1 of 1, 3.15 kb"
        with plot.repainted():
            page.check("#shorten")
        assert plot.hover(1450, 0) == exon
        assert [row[4] for row in sort_by(page, "clusters", "cDNAs")] == ["1", "3"]
        with plot.repainted():
            page.locator("#clusters tbody tr").first.click()
        assert page.text_content("#cluster") == "Isoforms of cluster 2"
        assert_names_stayed_text(page)


def test_a_page_without_mappings_opens(browser, tmp_path):
    genome, _ = cases.genes(tmp_path)
    folder = cases.run("map", genome, write_fasta(tmp_path / "c.fa", [""]), folder=tmp_path / "out")
    assert texts_in(folder / "figures" / "isoforms.svg") == ["No cDNA was mapped."]
    with opened(browser, folder / "report.html") as page:
        assert page.text_content("#clusters") == "None."
        assert "did not map" in page.text_content(".warning")


def write_task(folder, task, names, warnings=(), **figures):
    inputs = [{"name": name} for name in names]
    write_parameters(folder / "parameters.yaml", {"value": explained(None, cases.RECORD)})
    summary = folder / "summary.json"
    write_summary(
        summary,
        task=task,
        headline=[f"Of {names[0]}."],
        inputs=inputs,
        figures=figures,
        warnings=warnings,
    )
    return summary


def test_a_long_table_is_cut_short_and_can_be_filtered(browser, tmp_path):
    write_task(tmp_path, "chain", [cases.GENOME])
    lines = [f"{n}\t{n * 7 % 1000}.5\t'=chr{n % 3}\t.\n" for n in range(1, 6001)]
    (tmp_path / "chains.tsv").write_text("chain\tscore\tseq1\tstart1\n" + "".join(lines))
    table_task(table=tmp_path / "chains.tsv", page=tmp_path / "report.html", files={})
    with opened(browser, tmp_path / "report.html") as page:
        assert "of 5,000; the file has all 6,000" in page.text_content("#rows")
        sort_by(page, "rows", "score")
        assert sort_by(page, "rows", "score")[0][:3] == ["857", "999.5", "=chr2"]
        page.fill("#rows input", "CHR1")
        page.get_by_role("button", name="Next").click()
        assert {row[2] for row in rows_in(page, "rows")} == {"=chr1"}
        assert "40 of 1,667" in page.text_content("#rows")
        assert_names_stayed_text(page)


def test_a_study_links_its_tasks_and_puts_similar_genomes_together(browser, tmp_path):
    a, b, c = "a", "far", cases.GENOME
    pairs = {"all/a%2Ffar": (a, b, None), "javascript:alert(1)": (a, c, 0.99), "#3": (b, c, 0.8)}
    summaries = []
    for key, (reference, genome, identity) in pairs.items():
        figures = {genome: {"identity": identity, "ref_aligned": 0.9, "aligned": 0.6}}
        summaries.append(
            write_task(tmp_path / key, "compare", [reference, genome], identity=figures)
        )
    (tmp_path / "#3" / "report.html").touch()
    summaries.append(write_task(tmp_path / "draft", "scaffold", [a, b], [cases.RECORD]))
    targets = [*summaries[:2], tmp_path / "#3" / "report.html", summaries[3]]
    study_page(tasks=[*pairs, "draft"], targets=targets, page=tmp_path / "index.html")
    with opened(browser, tmp_path / "index.html") as page:
        links = page.locator("#tasks a").evaluate_all("links => links.map(link => link.href)")
        assert links == [path.as_uri() for path in targets]
        assert sort_by(page, "tasks", "Kind")[-1] == ["draft", "scaffold", "Of a.", cases.RECORD]
        expected = [[a, "", "99.00", "none"], [c, "99.00", "", "80.00"], [b, "none", "80.00", ""]]
        assert rows_in(page, "matrix") == expected
        page.locator("#matrix").get_by_text("99.00").first.hover()
        assert f"over 90.0% of a and 60.0% of {c}" in page.text_content("#tooltip")
        assert_names_stayed_text(page)
