"""Each kind of page, in Chromium and in Firefox. One module, so that each is started once."""

import json
import shutil

import numpy as np
import pytest
from PIL import ImageColor

from chainer_core.formats.stored.summary import explained, write_parameters, write_summary
from chainer_core.report import style
from chainer_core.stages.report import table_task
from chainer_core.stages.study_page import study_page
from tests.report import cases
from tests.report.browser import data_of, listed_in, numbers_in, opened, texts_in
from tests.report.cases import GENOME, LABEL, RECORD
from tests.report.drivers import Chromium
from tests.support import files_in, write_fasta

pytestmark = pytest.mark.whole

MINUS, TO = "\N{MINUS SIGN}", "\N{EN DASH}"


@pytest.fixture
def compared(result_of):
    return result_of("compare", cases.comparison) / "report.html"


@pytest.fixture
def mapped(result_of):
    return result_of("map", cases.genes) / "report.html"


def near(*numbers, by=20):
    return pytest.approx(list(numbers), abs=by)


def test_a_comparison_zooms_hovers_sorts_and_jumps(browser, compared):
    summary = json.loads((compared.parent / "summary.json").read_text())
    with opened(browser, compared) as page:
        assert page.text("h1") == f"{GENOME} and cut against ref"
        assert page.texts(".headline li") == summary["headline"]
        assert [row[-1] for row in page.rows("inputs")] == [
            e["checksum"] for e in summary["inputs"]
        ]
        assert "min_length" in page.texts(".parameters")[0]
        assert f"chainer {summary['versions']['chainer']}" in page.text("#versions")
        assert "The core can be larger" in page.text(".note")

        dotplot = page.plot("dotplot")
        page.click("#genomes td", GENOME)
        assert style.FORWARD in dotplot.colours_at(10_000, 10_000)
        assert dotplot.hover(10_000, 40_000) == []
        dotplot.drag((15_000, 15_000), (35_000, 35_000))
        assert dotplot.ranges == [near(15_000, 35_000, by=300)] * 2
        assert style.REVERSE in dotplot.colours_at(22_000, 28_000)
        facts, reference, genome = dotplot.hover(22_000, 28_000)[-3:]
        assert facts.startswith("Alignment of 10 kb, opposite strands, 9")
        assert numbers_in(reference) == near(20_000, 30_000) and genome.startswith(GENOME)

        assert [row[1] for row in page.rows("features")] == ["inversion", "deletion"]
        assert [row[2] for row in page.sort("features", "Length")] == ["3 kb", "10 kb"]
        page.click("#genomes td", "cut")
        assert LABEL in dotplot.labels
        facts, _, genome = dotplot.hover(10_000, 10_000)
        assert facts == "Alignment of 35 kb, opposite strands, 100.00% identity"
        assert genome.startswith("cut first") and numbers_in(genome) == [0, 35_000]
        page.click("#features td", "deletion")
        assert page.of("#genome", "it.selectedOptions[0].text") == GENOME
        assert dotplot.ranges[0] == near(42_000, 51_000, by=50)
        browser.double_click(dotplot.pixel(44_000, 44_000))
        assert dotplot.ranges == [[0, 60_000], [0, 57_000]]

        ribbons, identity = page.plot("ribbons"), page.plot("identity")
        row = [name for name in ribbons.labels if name in ("ref", "cut", GENOME)].index(GENOME)
        assert ribbons.hover(25_000, row + (0.3 if row else 0.7))[0] == "Block of 10 kb, inverted"
        identity.drag((40_000, 0.5), (50_000, 0.5))
        assert {identity.hover(46_500, level)[0] for level in (0.5, 1.5)} == {
            f"{GENOME}: little or nothing aligns",
            "cut: 100.00% identity",
        }


def test_a_tooltip_tells_of_what_is_painted_there_after_each_button_and_pan(browser, compared):
    with opened(browser, compared) as page:
        page.click("#genomes td", "cut")
        dotplot, identity = page.plot("dotplot"), page.plot("identity")

        def assert_true_to_the_picture():
            for at, record in ((33_000, "first"), (37_000, LABEL)):
                assert style.FORWARD in dotplot.colours_at(at, at)
                assert dotplot.hover(at, at)[2].startswith(f"cut {record}:")

        for button in (MINUS, "+", MINUS, MINUS, "All", "+", "Pan"):
            dotplot.button(button)
            assert_true_to_the_picture()
        for _ in range(2):
            (left, _), (low, _) = dotplot.ranges
            dotplot.drag((left + 25_000, low + 25_000), (left + 5000, low + 5000))
            assert dotplot.ranges == [near(30_000, 60_000, by=0.1)] * 2
            assert_true_to_the_picture()
        identity.button(MINUS)
        found, place = identity.hover(59_900, 0.5)
        assert found.endswith("% identity") and "NaN" not in found
        assert numbers_in(place) == [59_750, 60_000]


def test_an_event_is_told_by_its_own_ends(browser, compared):
    with opened(browser, compared) as page:
        (*_, there, here), (*_, deleted, site) = page.rows("features")
        assert numbers_in(there) == numbers_in(here) == near(20_000, 30_000)
        assert numbers_in(deleted) == near(45_000, 48_000) and TO not in site
        page.click("#features td", "deletion")
        told = page.plot("dotplot").hover(46_500, 45_000)
        assert told == ["Deletion of 3 kb", f"ref: {deleted}", f"{GENOME}: {site}{TO}{site}"]


def test_an_inversion_across_the_origin_says_why_it_is_drawn_as_forward(browser, result_of):
    with opened(browser, result_of("compare", cases.circles, "--circular") / "report.html") as page:
        assert page.rows("features")[0][:2] == ["inversion across the origin", "7 kb"]
        page.click("#features td", "inversion")
        assert style.FORWARD in page.plot("dotplot").colours_at(1500, 1500)
        assert "two parts" in page.text("#marked") and "drawn as forward" in page.text("#marked")


def test_a_control_and_its_plot_come_back_together(browser, compared, mapped):
    with opened(browser, compared) as page:

        def leave_and_return():
            for forward in (False, True):
                browser.travel(forward)
            page.ready()

        browser.choose("#genome", 1)
        name = page.of("#genome", "it.options[1].text")
        leave_and_return()
        assert page.of("#genome", "it.selectedOptions[0].text") == name
        assert any(label.startswith(name) for label in page.plot("dotplot").labels)

        browser.go(mapped.as_uri())
        page.ready().click("#shorten")
        leave_and_return()
        assert page.of("#shorten", "it.checked")
        assert f"{LABEL} (introns not to scale)" in page.plot("isoforms").labels


def test_a_page_turns_dark_and_saves_a_white_picture_with_its_legend(browser, compared):
    with opened(browser, compared, dark=True) as page:
        assert page.of("body", "getComputedStyle(it).backgroundColor") == "rgb(22, 25, 29)"
        page.click("#genomes td", "cut")
        dotplot = page.plot("dotplot")
        assert style.DARK["forward"] in dotplot.colours_at(10_000, 10_000)
        assert {"forward", "reverse"} <= set(dotplot.labels)
        pixels = np.array(dotplot.saved())
    assert pixels[0, 0].tolist() == [255] * 3
    # Nothing in this plot is reverse, so that colour is the legend's.
    rows = np.nonzero((pixels == ImageColor.getrgb(style.REVERSE)).all(axis=2))[0]
    assert len(rows) and rows.min() > 0.9 * len(pixels)
    assert (pixels[: len(pixels) // 2] == ImageColor.getrgb(style.FORWARD)).all(axis=2).any()


def test_a_comparison_without_alignment_shows_chains_and_blocks(browser, result_of):
    folder = result_of("compare", cases.pair, "--no-align")
    with opened(browser, folder / "report.html") as page:
        assert page.plot("dotplot").hover(22_000, 28_000)[0].endswith(" kb, opposite strands")
        assert page.sort("features", "Kind")[-1][0] == "reverse block"
        assert page.texts("#identity, #sizes") == []
    assert "block of chains" in texts_in(folder / "figures" / "dotplot.svg")
    bands = data_of(folder / "report.html")["lines"][0]["blocks"]
    assert [e for e in bands if e[2] > e[3]] == [near(20_000, 30_000, 30_000, 20_000, by=200)]


def test_structural_variants_are_counted_by_size_and_arrays_listed(browser, result_of):
    with opened(browser, result_of("compare", cases.arrays) / "report.html") as page:
        gained, lost = page.rows("variants")
        assert (gained[1], lost[:2]) == ("360 bp", ["deletion", "70 bp"])
        assert numbers_in(lost[2]) == near(7600, 7670, by=3)
        assert np.diff(numbers_in(lost[2])) == 70 and TO not in lost[3]
        assert np.diff(numbers_in(gained[3])) == 360
        sizes = page.plot("sizes")
        assert sizes.hover(0.5, 0.5) == ["under 100 bp", "deletion: 1 ◂"]
        sizes.click(0.5, 0.5)
        assert page.rows("variants") == [lost]
        ((place, *rest),) = page.rows("arrays")
        assert numbers_in(place) == near(4000, 4600)
        assert rest == ["120 bp", "5", "8"]
        page.click("#arrays td")
        assert [np.mean(each) for each in page.plot("dotplot").ranges] == near(4300, 4400, by=400)


def test_a_draft_is_shown_before_and_after_with_the_contigs_left_out(browser, result_of):
    with opened(browser, result_of("scaffold", cases.draft) / "report.html") as page:
        assert [row[3] for row in page.rows("contiguity")] == ["10 kb", "30.2 kb", "30 kb"]
        before, after = page.plot("before"), page.plot("after")
        assert style.REVERSE in before.colours_at(2000, 21_000)
        assert all(style.FORWARD in after.colours_at(at, at) for at in (2000, 15_000, 28_000))
        assert after.hover(17_000, 17_000)[:2] == [f"Contig {LABEL}", f"ref: 10,000{TO}20,000"]
        assert [row[0] for row in page.rows("placed")] == ["first", LABEL, "third"]
        assert page.rows("placed")[1][2] == f"10,000{TO}20,000"
        assert page.texts(".note b") == ["Coverage", "Confidence"]
        left_out = page.sort("left-out", "Reason")
        assert [row[1:3] for row in left_out] == [["1 kb", "contained"], ["3 kb", "no match"]]
        page.click("#left-out td", "inside")
        assert after.ranges == [[0, 30_000], [31_000, 34_000]]

        assert page.filter("left-out", "third") == []
        page.click("#left-out button", "Show 1 among the contigs placed")
        assert [row[0] for row in page.rows("placed")] == ["third"]


def test_a_cluster_is_drawn_as_exons_and_introns(browser, mapped):
    assert set(files_in(mapped.parent)) == {*listed_in(mapped.parent), "report.html"}
    assert f"Cluster 1 on {LABEL}" in texts_in(mapped.parent / "figures" / "isoforms.svg")
    with opened(browser, mapped) as page:
        assert page.rows("clusters")[0][2:] == ["-", "3.85 kb", "3", "2", "1 skipped exon"]
        assert page.rows("reasons")[0][:2] == ["no match", "1 cDNA"]
        plot = page.plot("isoforms")
        assert {"isoform 1 (2 cDNAs)", "isoform 2 (1 cDNA)", LABEL} <= set(plot.labels)
        plot.button(MINUS)
        assert plot.colours_at(3400, 0.5) == {style.REVERSE}
        assert plot.colours_at(4600, 1.5) == {style.FORWARD}
        exon = ["Exon 2 of 3, 150 bp", f"{LABEL}: 3,300{TO}3,450", "skipped exon, 150 bp"]
        assert plot.hover(3400, 0.5) == exon
        assert plot.hover(3400, 1.5)[0] == "Intron 1 of 1, 3.15 kb"
        page.click("#shorten")
        assert plot.hover(1450, 0.5) == exon
        plot.drag((1420, 0.5), (1520, 0.5))
        assert {"3,350", "3,400"} <= set(plot.labels)  # Within the exon.
        assert [row[4] for row in page.sort("clusters", "cDNAs")] == ["1", "3"]
        page.click("#clusters td")
        assert page.text("#cluster") == "Isoforms of cluster 2"


def test_a_cdna_is_found_by_name_whether_it_mapped_or_not(browser, mapped):
    with opened(browser, mapped) as page:
        assert [row[:2] for row in page.filter("cdnas", "stray")] == [
            ["stray", "not mapped: no match"]
        ]
        assert [row[:4] for row in page.filter("cdnas", "onerror")] == [
            [RECORD, "mapped", "1", "2"]
        ]
        page.filter("cdnas", "OTHER")
        page.click("#cdnas td", "other")
        assert page.text("#cluster") == "Isoforms of cluster 2"


def test_a_phone_taps_pinches_and_has_room(browser, compared, mapped):
    with opened(browser, compared, phone=True) as page:
        page.click("#genomes td", "cut")
        dotplot = page.plot("dotplot")
        assert dotplot.hover(10_000, 10_000)[0].startswith("Alignment of 35 kb")
        if isinstance(browser, Chromium):  # Marionette's fingers never scroll.
            assert "Pinch to zoom" in page.text(".touch") and page.texts(".mouse") == []
            (x, y), top = dotplot.pixel(30_000, 30_000), dotplot.box["y"]
            browser.touch([(x, y - 25 * step) for step in (0, 1, 2, 3, 4, 4, 4, 4, 4, 4)])
            assert dotplot.box["y"] < top - 50 and dotplot.ranges == [[0, 60_000]] * 2
        x, y = dotplot.pixel(30_000, 30_000)
        browser.touch(*([(x + side * apart, y) for apart in (30, 50, 70, 90)] for side in (-1, 1)))
        assert dotplot.ranges == [near(20_000, 40_000, by=1500)] * 2

        browser.go(mapped.as_uri())
        page.ready().click("#clusters td")
        box, screen = page.plot("isoforms").box, page.run("() => [innerWidth, innerHeight]")
        assert box["width"] > 0.8 * screen[0] and 0 < box["top"] < box["bottom"] < screen[1]
        assert page.plot("isoforms").hover(3400, 0.7)[0] == "Exon 2 of 3, 150 bp"
        assert page.box("#clusters tbody tr")["height"] < 40


def test_a_page_without_mappings_opens(browser, tmp_path):
    genome, _ = cases.genes(tmp_path)
    folder = cases.run("map", genome, write_fasta(tmp_path / "c.fa", [""]), folder=tmp_path / "out")
    assert texts_in(folder / "figures" / "isoforms.svg") == ["No cDNA was mapped."]
    with opened(browser, folder / "report.html") as page:
        assert page.text("#clusters") == "None."
        assert "did not map" in page.text(".warning")


def assert_kinship(page):
    """Returns the genomes of the outbreak in the tree's order."""
    plot, snps = page.plot("distances"), cases.CLADES[0] | cases.CLADES[1]
    names = [label for label in plot.labels if label in snps][-10:]
    assert {frozenset(names[:5]), frozenset(names[5:])} == set(map(frozenset, cases.CLADES))
    found, *pair = plot.hover(names.index("b") + 0.5, names.index(GENOME) + 0.5)
    assert (found, pair) == ("3 SNPs in 6,000 sites: 0.05%", [GENOME, "b"])
    assert plot.hover(names.index("=h") + 0.5, names.index("it's") + 0.5)[0].startswith("62 SNPs")
    assert plot.colours_at(names.index("=h") + 0.1, names.index("it's") + 0.2) == {style.RAMP[-1]}
    nearest = {name: (other, int(count)) for name, other, count, *_ in page.rows("nearest")}
    assert [nearest[name] for name in ("it's", "=h", "a")] == [(GENOME, 15), ("a", 18), ("c", 3)]
    return names


def test_a_comparison_of_many_keeps_the_trees_order_in_every_track(browser, result_of):
    with opened(browser, result_of("compare", cases.outbreak) / "report.html") as page:
        names = assert_kinship(page)
        further = [name for name in names if name != "a"]
        assert [row[0] for row in page.rows("genomes")] == further
        assert page.of("#genome", "[...it.options].map(each => each.text)") == further
        identity = page.plot("identity")
        assert [label for label in identity.labels if label in names] == further
        assert identity.hover(6000, further.index("b") + 0.5)[0] == "b: little or nothing aligns"
        rows = [label for label in page.plot("ribbons").labels if label.endswith(" and 4 more")]
        assert len(rows) == 2 and "a and 4 more" in rows
        assert page.rows("variants")[0][:2] + page.rows("variants")[0][3:4] == [
            "deletion",
            "1 kb",
            "5",
        ]


def test_dot_plots_that_are_all_diagonals_wait_to_be_asked_for(browser, result_of):
    with opened(browser, result_of("compare", cases.clones, "--compress") / "report.html") as page:
        assert page.texts("#dotplot, #ribbons, #sizes") == []
        page.click("#genomes td", "=h")
        assert style.FORWARD in page.plot("dotplot").colours_at(3000, 3000)


def test_names_that_lack_room_keep_what_tells_them_apart(browser, tmp_path):
    first = [*cases.clones(tmp_path)][:3]
    paths = [p.rename(tmp_path / f"hCoV-19 Somewhere {n}7 of 2024.fa") for n, p in enumerate(first)]
    report = cases.run("align", *paths, folder=tmp_path / "out") / "report.html"
    with opened(browser, report, phone=True) as page:
        assert {"…07…", "…17…", "…27…"} <= set(page.plot("distances").labels)


@pytest.mark.parametrize("command", ["align", "compare"])
def test_identical_unrelated_and_unknown_genomes_get_a_page(browser, result_of, command):
    with opened(browser, result_of(command, cases.odd) / "report.html") as page:
        nearest = {row[0]: row[1:3] for row in page.rows("nearest")}
        assert nearest == {"a": ["b", "0"], "b": ["a", "0"], "c": [TO, TO], "n": [TO, TO]}
        plot = page.plot("distances")
        names = [label for label in plot.labels if label in nearest][-4:]
        assert plot.hover(names.index("a") + 0.5, names.index("c") + 0.5)[0] == "No site in common"


def test_an_alignment_shows_the_tree_the_blocks_and_their_letters(browser, result_of):
    with opened(browser, result_of("align", cases.outbreak) / "report.html") as page:
        names = assert_kinship(page)
        assert [row[0] for row in page.rows("genomes")] == names
        presence, letters = page.plot("presence"), page.plot("letters")
        assert presence.hover(6500, names.index("b") + 0.5)[1] == "b lacks it"
        assert presence.colours_at(6500, names.index("c") + 0.5) == {style.TRACK}
        growth = page.plot("growth").hover(10, 3000)
        assert growth == ["10 genomes", "pangenome: 7,000 columns", "core: 6,000 columns"]

        page.click("#later")
        told = [letters.hover(50.5, names.index(name) + 0.5) for name in ("a", "b")]
        assert [lines[1] for lines in told] == [f"{LABEL}: 50"] * 2
        assert {lines[0].split()[2] for lines in told} in ({"A", "T"}, {"C", "G"})
        presence.click(6500, 0.5)
        assert page.text("#held").startswith("1,000 columns, in 5 genomes.")
        assert [n for n in letters.labels if n in names] == [
            n for n in names if n in cases.CLADES[1]
        ]


def test_letters_that_a_page_lacks_are_read_from_the_alignment(browser, tmp_path, monkeypatch):
    monkeypatch.setattr("chainer_core.report.letters._MOST_COLUMNS", 100)
    genomes = cases.pair(tmp_path)
    folder = cases.run("align", *genomes, folder=tmp_path / "out")
    with opened(browser, folder / "report.html") as page:
        page.click("#blocks td", "10 kb")
        assert "This page holds the first" in page.text("#held")
        browser.give_file("#file", folder / "core.fa")
        browser.wait_for("() => document.getElementById('refusal').textContent")
        browser.give_file("#file", folder / "alignment.maf")
        browser.wait_for("() => document.getElementById('opening').hidden")
        letters = page.plot("letters")
        letters.button("All")
        assert letters.ranges[0] == near(0, 10_000)
        told = {
            lines[0].split(" in ")[1]: lines
            for y in (0.5, 1.5)
            for lines in [letters.hover(9000, y)]
        }
    title, place = told["ref"]
    at = int(place.removeprefix("chr: ").removesuffix(", on the reverse strand").replace(",", ""))
    assert at == pytest.approx(21_000, abs=40) and place.endswith("reverse strand")
    base = "".join(genomes[0].read_text().split()[1:])[at]
    assert title.split()[2] == cases.reverse_complement(base)


def test_lifted_genes_are_counted_by_status_and_found_by_name(browser, result_of):
    folder = result_of("lift", cases.annotated)
    assert {GENOME, "early stop", "deleted"} <= set(texts_in(folder / "figures/genes.svg"))
    with opened(browser, folder / "report.html") as page:
        statuses = ["identical", "changed", "early stop", "deleted"]
        assert [row[:2] for row in page.rows("statuses")] == [[each, "1"] for each in statuses]
        assert [row[0] for row in page.rows("genes")] == ["gone", RECORD, "ACT1", "same"]
        page.plot("bars").click(2.5, 0.5)
        assert [row[:4] for row in page.rows("genes")] == [[RECORD, "g3", GENOME, "early stop"]]
        page.click("#genes button", "Only")
        for word in ("act1", "g2"):
            (row,) = page.filter("genes", word)
            assert row == [
                "ACT1",
                "g2",
                GENOME,
                "changed",
                f"chr: 4,600{TO}5,200",
                "+",
                "99.83%",
                "1",
            ]


def test_a_comparison_lists_the_genes_that_are_hit_and_leads_to_them(browser, result_of):
    with opened(browser, result_of("compare", cases.annotated) / "report.html") as page:
        assert [[*row[:3], *row[4:]] for row in page.rows("genes")] == [
            ["gone", "g4", "removed", "1", "0", GENOME],
            [RECORD, "g3", "stop gained", "1", "0", GENOME],
            ["ACT1", "g2", "missense", "0", "1", GENOME],
        ]
        page.click("#genes td", "ACT1")
        assert page.text("#marked").startswith(f"ACT1: missense; ref: 4,900{TO}4,901")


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


def test_a_long_table_is_cut_short_and_filtered_by_words_and_numbers(browser, tmp_path):
    write_task(tmp_path, "chain", [GENOME])
    lines = [f"{n}\t{n * 7 % 1000}.5\t'=chr{n % 3}\t{574_000 + n}\n" for n in range(1, 6001)]
    (tmp_path / "chains.tsv").write_text("chain\tscore\tseq1\tstart1\n" + "".join(lines))
    table_task(table=tmp_path / "chains.tsv", page=tmp_path / "report.html", files={})
    with opened(browser, tmp_path / "report.html") as page:
        assert "of 5,000; the file has all 6,000" in page.text("#rows")
        assert page.filter("rows", "119")[0][0] == "119"
        for number in ("574070", "574,070"):
            assert page.filter("rows", number) == [["70", "490.5", "=chr1", "574,070"]]
        page.filter("rows", "CHR2")
        page.sort("rows", "score")
        assert page.sort("rows", "score")[0][:3] == ["857", "999.5", "=chr2"]
        page.click("#rows button", "Next")
        assert {row[2] for row in page.rows("rows")} == {"=chr2"}
        assert "40 of 1,667" in page.text("#rows")


def test_a_study_links_its_tasks_and_puts_similar_genomes_together(browser, tmp_path):
    a, b, c = "a", "far", GENOME
    pairs = {"all/a%2Ffar": (a, b, None), "javascript:alert(1)": (a, c, 0.99), "#3": (b, c, 0.8)}
    summaries = []
    for key, (reference, genome, identity) in pairs.items():
        figures = {genome: {"identity": identity, "ref_aligned": 0.9, "aligned": 0.6}}
        summaries.append(
            write_task(tmp_path / key, "compare", [reference, genome], identity=figures)
        )
    summaries.append(write_task(tmp_path / "draft", "scaffold", [a, b], [RECORD]))
    study_page(tasks=[*pairs, "draft"], targets=summaries, page=tmp_path / "index.html")
    with opened(browser, tmp_path / "index.html") as page:
        links = page.of("#tasks", "[...it.querySelectorAll('a')].map(link => link.href)")
        assert links == [path.as_uri() for path in summaries]
        assert page.sort("tasks", "Kind")[-1] == ["draft", "scaffold", "Of a.", RECORD]
        expected = [[a, "", "99.00", "none"], [c, "99.00", "", "80.00"], [b, "none", "80.00", ""]]
        assert page.rows("matrix") == expected
        box = page.box("#matrix [data-tip]")
        browser.point((box["x"] + 9, box["y"] + 9))
        assert f"over 90.0% of a and 60.0% of {c}" in page.tooltip[0]


def test_a_cell_of_a_study_opens_its_own_plot_and_the_report_leads_back(
    browser, compared, tmp_path
):
    folder = shutil.copytree(compared.parent, tmp_path / "all" / "#1")
    study_page(tasks=["all/#1"], targets=[folder / "report.html"], page=tmp_path / "index.html")
    with opened(browser, tmp_path / "index.html") as page:
        for name, identity in page.rows("matrix"):
            page.click("#matrix a", identity)
            assert page.ready("report.html").of("#genome", "it.selectedOptions[0].text") == name
            assert any(label.startswith(name) for label in page.plot("dotplot").labels)
            page.click("body > a")
            assert page.ready("index.html").text("h1") == "A study of 1 task"
        browser.go(compared.as_uri())
        assert page.ready().texts("#study") == []
