"""structural.vcf, arrays.tsv and what rearrangements.tsv says of an event's ends."""

import numpy as np
import pytest

from chainer_core.cli.main import main
from tests.support import data_file, mutated, reverse_complement, run_tool
from tests.variants.comparisons import compared, edited, lines_in, stretches, table_in

FIELDS = "%POS %SVTYPE %SVLEN %END[ %GT]\n"


def records_in(out, fields=FIELDS):
    """As bcftools reads them."""
    text = run_tool("bcftools", "query", "-f", fields, out / "structural.vcf")
    return [line.split() for line in text.splitlines()]


def test_each_kind_has_its_type_length_ends_and_place(tmp_path):
    rng = np.random.default_rng(0)
    reference, new, other = stretches(rng, 100_000, 700, 820)
    changes = [
        (10_000, 10_000, new),
        (20_000, 20_900, ""),
        (30_000, 30_800, other),
        (40_000, 43_000, reverse_complement(reference[40_000:43_000])),
        (50_000, 50_000, reference[50_000:52_000]),
        (60_000, 60_000, reference[5000:6500]),
        (70_000, 74_000, ""),
        (90_000, 90_000, reference[70_000:74_000]),
    ]
    query = edited(reference, changes)
    for strand, text in (("+", query), ("-", reverse_complement(query))):
        out = compared(tmp_path, reference, {"a:b": text})
        found = records_in(out)
        assert [row[1] for row in found] == ["INS", "DEL", "CPX", "INV", "DUP", "DUP", "TRA"]
        assert np.array([row[:1] + row[2:4] for row in found], int) == pytest.approx(
            np.array(
                [
                    *((10_000, 700, 10_000), (20_000, -900, 20_900), (30_000, 20, 30_800)),
                    *((40_000, 3000, 43_000), (50_000, 2000, 52_000), (60_000, 1500, 60_000)),
                    (70_000, 4000, 74_000),
                ]
            ),
            abs=15,
        )
        places = records_in(out, "%ALT %SOURCE[ %QSEQ %QSTART %QEND %QSTRAND]\n")
        assert places[5][1].startswith("chr:")
        for allele, _, name, start, end, own in (row for row in places if row[0][0] != "<"):
            bases = text[int(start) - 1 : int(end)]
            assert (name, own) == ("a%3Ab", strand)
            assert allele == (bases if strand == "+" else reverse_complement(bases))
    run_tool("bcftools", "norm", "-c", "e", "-f", tmp_path / "q0.fa", out / "structural.vcf")


def test_like_variants_are_one_record_whatever_the_order_of_the_genomes(tmp_path):
    rng = np.random.default_rng(1)
    a, b, element, other = stretches(rng, 20_000, 20_000, 1000, 1000)
    alike = mutated(rng, element, 0.01)[:-8]
    queries = [a + element + b, a + alike + b, a + other + b, a + b, a[:10_000], a + element + b]
    found = records_in(compared(tmp_path, a + b, *queries))
    assert sorted("".join(row[4:]) for row in found) == ["..10..", "11.0.1"]
    turned = records_in(compared(tmp_path, a + b, *queries[::-1]))
    assert [row[:4] + row[:3:-1] for row in turned] == found


@pytest.mark.parametrize(("unit", "copies"), [(25, 30), (171, 20), (3000, 8)])
def test_an_array_has_its_unit_and_each_genomes_copies(tmp_path, unit, copies):
    rng = np.random.default_rng(2)
    a, b, c, motif, new = stretches(rng, 9000, 9000, 9000, unit, 600)
    units = [mutated(rng, motif, 0.01) for _ in range(copies)]
    arrays = units, units[:2] + units[5:], units[:6] + units[2:], units
    reference, *queries = (a + "".join(each) + b + c for each in arrays)
    queries[2] = queries[2].replace(c, new + c)
    rows = table_in(compared(tmp_path, reference, *queries, b) / "arrays.tsv")
    assert [(row["genome"], int(row["unit"]), float(row["change"])) for row in rows] == [
        ("q1", unit, -3),
        ("q2", unit, 4),
        ("q3", unit, 0),
    ]
    assert [round(float(row["copies"])) - copies for row in rows] == [-3, 4, 0]
    span = [int(rows[0][key]) for key in ("ref_start", "ref_end")]
    assert span == pytest.approx([9000, 9000 + unit * copies], abs=20)


def test_the_arms_of_an_exchange_share_a_number_and_name_each_others_record(tmp_path):
    a, b, c, d, e = stretches(np.random.default_rng(3), 20_000, 5000, 20_000, 7000, 3000)
    turned = c[:5000] + "N" * 100 + reverse_complement(c[5000:8000]) + c[8000:]
    query = {"x": a + d, "y": turned + b, "z": e[:2000] + reverse_complement(e[2000:])}
    out = compared(tmp_path, {"I": a + b, "II": c + d, "III": e}, query)
    keys = "kind", "ref_seq", "reciprocal", "partner_seq", "flag"
    assert [tuple(map(row.get, keys)) for row in table_in(out / "rearrangements.tsv")] == [
        ("translocation", "I", "1", "II", "."),
        ("inversion", "II", ".", ".", "n_run"),
        ("translocation", "II", "1", "I", "."),
        ("inversion", "III", ".", ".", "contig_end"),
    ]


def test_no_copy_of_a_segment_is_common_if_a_genome_lacks_it(tmp_path):
    rng = np.random.default_rng(4)
    chromosome, segment = stretches(rng, 50_000, 5000)
    plasmids = [segment.join(stretches(rng, 3000, 3000)) for _ in range(3)]
    two = {"c": chromosome, "p1": plasmids[1], "p2": plasmids[2]}
    out = compared(tmp_path, {"c": chromosome, "p0": plasmids[0]}, two, {"c": chromosome})
    kinds = {(row[0], row[3]) for row in lines_in(out / "regions.bed") if row[3] != "unique"}
    assert kinds == {("c", "common"), *((f"p{i}", "shared") for i in range(3))}


def test_two_yeast_species_differ_by_their_two_known_exchanges(tmp_path):
    paths = [str(data_file(f"yeast/{name}.fa.gz")) for name in ("S288C", "eubayanus")]
    assert main(["compare", *paths, "-o", str(tmp_path), "--only", "rearrangements.tsv"]) == 0
    rows = [row for row in table_in(tmp_path / "rearrangements.tsv") if int(row["length"]) > 1e5]
    ii, iv, viii, xv = (f"BK0069{number}.2" for number in (36, 38, 34, 48))
    found = [(row["ref_seq"], row["partner_seq"]) for row in rows]
    assert found == [(ii, iv), (iv, ii), (viii, xv), (xv, viii)]
