"""`chainer lift`, from files to files."""

import re
from itertools import pairwise

import numpy as np
import pytest

import chainer_core
from chainer_core.annotation import lifting
from chainer_core.errors import InputError
from tests.annotation.peers import proteins_beside_gffread, records_of
from tests.simulated_annotation import (
    SENSE,
    Model,
    annotated_genome,
    coding_exons,
    coding_sequence,
    descendant,
    gff3,
    named_events,
)
from tests.simulated_genes import intron
from tests.support import (
    data_file,
    files_in,
    mutated,
    random_bases,
    reverse_complement,
    rows_of,
    run_tool,
    write_fasta,
)

RNG = np.random.default_rng(17)
LEFT, RIGHT, GENE = random_bases(RNG, 4000), random_bases(RNG, 4000), coding_sequence(RNG, 300)
OPEN = "".join(RNG.choice(SENSE, 60))


class Lift:
    def __init__(self, folder, source, annotation, target, **options):
        self.folder, self.genome = folder / "out", folder / "new.fa"
        write_fasta(folder / "old.fa", {"old": source})
        write_fasta(self.genome, target if isinstance(target, dict) else {"new": target})
        (folder / "genes").write_text(annotation)
        files = {"annotation": folder / "genes", "output": self.folder, "report": False}
        self.results = chainer_core.lift(folder / "old.fa", self.genome, **files, **options)
        self.gff = (self.folder / "new.gff3").read_text()
        self.exons, self.rows = coding_exons(self.gff), self.table("genes")
        self.genes = {row["gene"]: row for row in self.rows}
        self.proteins = records_of((self.folder / "new.faa").read_text())
        self.lines = [line.split("\t") for line in self.gff.splitlines() if line[0] != "#"]

    def table(self, name):
        return rows_of((self.folder / f"{name}.tsv").read_text())

    def validate(self):
        run_tool("gt", "gff3validator", self.folder / "new.gff3")
        return self

    def spans(self, kind):
        return [(int(cells[3]) - 1, int(cells[4])) for cells in self.lines if cells[2] == kind]


def one_gene(folder, new, old=GENE, exons=None, **options):
    exons = [(4000 + start, 4000 + end) for start, end in exons or [(0, len(old))]]
    target = new if isinstance(new, dict) else LEFT + new + RIGHT
    return Lift(
        folder, LEFT + old + RIGHT, gff3("old", [Model("g", "+", exons)]), target, **options
    )


@pytest.mark.parametrize(("seed", "divergence"), [(1, 0.005), (2, 0.05), (3, 0.15)])
def test_introns_are_right_and_planted_events_are_named(tmp_path, seed, divergence):
    rng = np.random.default_rng(seed)
    text, models = annotated_genome(rng, 80)
    child, true, events = descendant(rng, text, models, divergence, each=5, inversions=3)
    lift = Lift(tmp_path, text, gff3("old", models), child).validate()
    assert named_events(lift.rows) == events
    for model in (each for each in true if each.name not in events):
        assert (lift.exons[model.name], lift.genes[model.name]["strand"]) == (
            model.exons,
            model.strand,
        )
    files = lift.genome, lift.folder / "new.gff3", lift.folder / "new.faa"
    assert proteins_beside_gffread(*files) == (75, [])
    assert len(lift.lines) + len(lift.table("unlifted")) == gff3("old", models).count("\n") - 1
    assert {row["gene"] for row in lift.table("copies")} == {
        name for name, event in events.items() if event == "duplicated"
    }


def test_the_answer_depends_on_neither_the_strand_nor_the_threads(tmp_path):
    rng = np.random.default_rng(4)
    text, models = annotated_genome(rng, 40)
    child = descendant(rng, text, models, 0.08, each=2, inversions=2)[0]
    first = Lift(tmp_path, text, gff3("old", models), child, threads=1)
    files = files_in(first.folder)
    assert files_in(Lift(tmp_path, text, gff3("old", models), child, threads=3).folder) == files
    turned = Lift(tmp_path, text, gff3("old", models), reverse_complement(child))
    assert [(r["status"], r["copies"]) for r in turned.rows] == [
        (r["status"], r["copies"]) for r in first.rows
    ]
    whole = [f"{r['gene']}.t" for r in first.rows if r["copies"] == "1"]
    assert [turned.proteins[name] for name in whole] == [first.proteins[name] for name in whole]


CHANGES = {
    "the same": (GENE, "identical", (0, 900)),
    "another stop codon": (GENE[:-3] + "TGA", "identical", (0, 900)),
    "two codons fewer": (GENE[:300] + GENE[306:], "changed", (0, 894)),
    "a stop nearby": (GENE[:-3] + "CAAGCTGCTTAG", "changed", (0, 909)),
    "a start nearby": ("TAAATGGCTCTG" + GENE[3:], "changed", (3, 909)),
    "an early stop": (GENE[:450] + "TAG" + GENE[453:], "early_stop", (0, 453)),
    "a stop near the end": (GENE[:885] + "TAG" + GENE[888:], "early_stop", (0, 888)),
    "four bases more": (GENE[:450] + "TAAC" + GENE[450:], "frameshift", (0, 453)),
    "no stop": (GENE[:-3] + "CAA" + OPEN, "lost_stop", (0, 897)),
    "an element": (GENE[:450] + "TAA" + random_bases(RNG, 1200) + GENE[450:], "interrupted", None),
    "an element like an intron": (GENE[:450] + intron(RNG, 700) + GENE[450:], "interrupted", None),
    "an inverted half": (GENE[:450] + reverse_complement(GENE[450:]), "interrupted", None),
    "half of it": (GENE[:500], "partial", None),
    "a gap of the assembly": (GENE[:300] + "N" * 200 + GENE[500:], "partial", None),
    "nothing": ("", "deleted", None),
    "unknown bases": ("N" * 900, "not_found", None),
    "other bases": (random_bases(RNG, 900), "not_found", None),
}


@pytest.mark.parametrize("change", CHANGES)
def test_status_tells_what_became_of_a_gene(tmp_path, change):
    new, status, span = CHANGES[change]
    lift = one_gene(tmp_path, new).validate()
    assert lift.genes["g"]["status"] == status
    assert len(lift.spans("CDS")) == (status not in ("deleted", "not_found"))
    assert span is None or lift.spans("CDS") == [(4000 + span[0], 4000 + span[1])]
    if not lift.lines:
        assert [lift.genes["g"][key] for key in ("seq", "start", "strand", "copies")] == [*"...0"]
        assert {row["reason"] for row in lift.table("unlifted")} == {status}


def test_a_gene_with_no_start_nearby_has_lost_it(tmp_path):
    old = "ATG" + GENE[3:].replace("ATG", "ACG")
    lift = one_gene(tmp_path, "TAACCC" + old[3:], "TAA" + old, [(3, 903)])
    assert lift.genes["g"]["status"] == "lost_start"


def test_a_gene_at_a_contigs_end_is_partial(tmp_path):
    lift = one_gene(tmp_path, {"a": LEFT + GENE[:250], "b": GENE[250:] + RIGHT}).validate()
    assert [lift.genes["g"][key] for key in ("status", "seq")] == ["partial", "b"]
    whole = one_gene(tmp_path, GENE).proteins["g.t"]
    assert len(lift.proteins["g.t"]) > 200 and whole.endswith(lift.proteins["g.t"])


def test_iupac_codes_are_translated_and_are_no_gap(tmp_path):
    old = GENE[:300] + "ATTGAAAAT" * 6 + GENE[300:]
    new = GENE[:300] + "ATYGARRAT" * 6 + GENE[300:]
    lift = one_gene(tmp_path, new, old)
    assert (lift.genes["g"]["status"], lift.proteins["g.t"][100:118]) == ("changed", "IEX" * 6)


def test_a_lost_intron_joins_its_exons(tmp_path):
    old = GENE[:400] + intron(RNG, 200) + GENE[400:]
    lift = one_gene(tmp_path, GENE, old, [(0, 400), (600, 1100)]).validate()
    assert lift.spans("CDS") == lift.spans("exon") == [(4000, 4900)]
    assert lift.genes["g"]["status"] == "changed" and "lift_splicing=changed" in lift.gff
    assert [row["reason"] for row in lift.table("unlifted")] == ["joined"] * 2


def test_a_frameshift_is_not_hidden_by_a_splice_site_next_to_the_true_one(tmp_path):
    own = "GTGAGT" + intron(RNG, 200)[6:]
    old, new = (GENE[:at] + GENE[390:399] + own + GENE[399:] for at in (390, 389))
    lift = one_gene(tmp_path, new, old, [(0, 399), (599, 1100)])
    assert lift.genes["g"]["status"] == "frameshift"


def test_identical_copies_pair_by_their_neighbours(tmp_path):
    spacers = [random_bases(RNG, 3000) for _ in range(4)]
    models = [Model(f"g{n}", "+", [(3000 + 3900 * n, 3900 * (n + 1))]) for n in range(3)]
    target = spacers[0] + GENE + spacers[1] + spacers[2] + GENE + spacers[3]
    lift = Lift(tmp_path, GENE.join(spacers), gff3("old", models), target)
    assert [(r["status"], r["start"]) for r in lift.rows] == [
        ("identical", "3000"),
        ("deleted", "."),
        ("identical", "9900"),
    ]


def test_a_gene_that_only_its_protein_shows_is_found_between_its_neighbours(tmp_path):
    fourfold = [codon[:2] for codon in RNG.choice(["GCN", "GGN", "CCN", "ACN", "GTN", "TCN"], 200)]
    old, new = ("ATG" + "".join(two + third for two in fourfold) + "TAA" for third in "AC")
    lift = one_gene(tmp_path, new, old)
    assert (lift.genes["g"]["status"], lift.spans("CDS")) == ("identical", [(4000, 4606)])


@pytest.mark.parametrize("turned", [False, True])
def test_a_gene_off_the_map_is_found_by_its_exons(tmp_path, turned):
    exons = [GENE[at : at + 45] for at in range(0, 900, 45)]
    old, new = ("".join(e + intron(RNG, 90) for e in exons)[:-90] for _ in range(2))
    spans = [(135 * n, 135 * n + 45) for n in range(20)]
    island = random_bases(RNG, 500) + new + random_bases(RNG, 500)
    target = {"a": LEFT + RIGHT, "b": reverse_complement(island) if turned else island}
    lift = one_gene(tmp_path, target, old, spans, min_length=60).validate()
    assert lift.exons["g"] == [(500 + start, 500 + end) for start, end in spans]
    assert lift.genes["g"]["status"] == "identical" and "lift_moved=true" in lift.gff


@pytest.mark.parametrize("strand", "+-")
def test_a_gene_goes_to_and_from_a_circles_origin(tmp_path, strand):
    model = Model("g", strand, [(4000, 4900)])
    circle = LEFT + model.oriented(GENE) + RIGHT
    turned = circle[4400:] + circle[:4400]
    there = Lift(tmp_path, circle, gff3("old", [model]), turned, circular=True).validate()
    assert (there.genes["g"]["status"], there.exons["g"]) == ("identical", [(8500, 9400)])
    back = Lift(tmp_path, turned, there.gff.replace("new", "old"), circle, circular=True).validate()
    assert back.exons["g"] == model.exons and back.proteins == there.proteins
    assert back.gff.count("lift_status") == there.gff.count("lift_status")


def test_a_trans_spliced_gene_is_read_in_the_order_of_its_parts(tmp_path):
    source = LEFT + GENE[400:] + RIGHT[:2000] + reverse_complement(GENE[:400]) + RIGHT[2000:]
    rows = [(6501, 6900, "-", 0, 1), (4001, 4500, "+", 2, 2)]
    annotation = "".join(
        f"old\t.\tCDS\t{a}\t{b}\t.\t{sign}\t{phase}\tID=c;exception=trans-splicing;part={n}\n"
        for a, b, sign, phase, n in rows
    )
    lift = Lift(tmp_path, source, annotation, reverse_complement(source))
    assert lift.genes["c"]["status"] == "identical"
    assert lift.proteins["c"] == one_gene(tmp_path, GENE).proteins["g.t"]


@pytest.mark.parametrize(
    ("gene", "status"),
    [
        (GENE[:600] + GENE[601:], "frameshift"),
        (GENE[:600] + "TAA" + GENE[603:], "early_stop"),
        ("CCC" + GENE[3:], "lost_start"),
        (GENE[:-3] + "CAA", "lost_stop"),
        (GENE[:400], "partial"),
    ],
    ids=lambda value: value[:10],
)
def test_a_trans_spliced_genes_fault_is_named(tmp_path, gene, status):
    def parted(bases):
        return LEFT + bases[400:] + RIGHT[:2000] + reverse_complement(bases[:400]) + RIGHT[2000:]

    annotation = "".join(
        f"old\t.\tCDS\t{a}\t{b}\t.\t{sign}\t{phase}\tID=c;exception=trans-splicing;part={n}\n"
        for a, b, sign, phase, n in [(6501, 6900, "-", 0, 1), (4001, 4500, "+", 2, 2)]
    )
    assert Lift(tmp_path, parted(GENE), annotation, parted(gene)).genes["c"]["status"] == status


def test_other_genetic_codes_and_selenocysteine_make_no_early_stop(tmp_path):
    old = GENE[:300] + "TGA" + GENE[303:]
    new = old[:600] + old[603:]
    line = "old\t.\tCDS\t4001\t4900\t.\t+\t0\tID=c"
    for more, options, letter in (
        (";transl_table=4", {}, "W"),
        ("", {"genetic_code": 4}, "W"),
        (";transl_except=(pos:4301..4303%2Caa:Sec)", {}, "U"),
    ):
        lift = Lift(tmp_path, LEFT + old + RIGHT, line + more, LEFT[9:] + new + RIGHT, **options)
        assert (lift.genes["c"]["status"], lift.proteins["c"][100]) == ("changed", letter)
    assert "pos:4292..4294%2C" in lift.gff
    with pytest.raises(InputError, match="genetic_code 7"):
        Lift(tmp_path, LEFT + old + RIGHT, line, LEFT, genetic_code=7)


def test_utrs_and_codon_lines_follow_a_cds_that_has_grown(tmp_path):
    rows = [("exon", 3901, 5000), ("5UTR", 3901, 4000), ("start_codon", 4001, 4003)]
    rows += [("CDS", 4001, 4897), ("stop_codon", 4898, 4900), ("3UTR", 4901, 5000)]
    names = 'gene_id "g"; transcript_id "t";'
    gtf = "".join(f"old\t.\t{kind}\t{a}\t{b}\t.\t+\t.\t{names}\n" for kind, a, b in rows)
    new = GENE[:-3] + "CAAGCTTGA"
    lift = Lift(tmp_path, LEFT + GENE + "GCTTGA" + RIGHT, gtf, LEFT + new + RIGHT).validate()
    kinds = "exon", "five_prime_UTR", "start_codon", "CDS", "stop_codon", "three_prime_UTR"
    assert [span for kind in kinds for span in lift.spans(kind)] == [
        *((3900, 5000), (3900, 4000), (4000, 4003), (4000, 4906), (4903, 4906), (4906, 5000))
    ]


def test_plain_intervals_are_lifted_and_listed(tmp_path):
    target = mutated(RNG, LEFT, 0.02) + RIGHT
    lift = Lift(tmp_path, LEFT + GENE + RIGHT, "old\t100\t900\t007\nold\t4200\t4300\n", target)
    table = lift.validate().results["genes.tsv"]
    assert table.gene.tolist() == ["007", "old:4201-4300"]
    assert (table.status.tolist(), table.start[0]) == (["changed", "deleted"], 100)


@pytest.mark.parametrize(
    ("new", "status"),
    [
        (GENE, "identical"),
        (GENE[:450] + random_bases(RNG, 1200) + GENE[450:], "interrupted"),
        (GENE[:300] + "N" * 300 + GENE[600:], "partial"),
    ],
    ids=lambda value: value[:11],
)
def test_a_gene_that_does_not_code_has_a_status_too(tmp_path, new, status):
    annotation = "old\t.\tgene\t4001\t4900\t.\t+\t.\tID=g\n"
    lift = Lift(tmp_path, LEFT + GENE + RIGHT, annotation, LEFT + new + RIGHT)
    assert lift.genes["g"]["status"] == status


def test_a_gene_past_a_contigs_end_is_not_called_deleted(tmp_path):
    assert one_gene(tmp_path, {"a": LEFT[:3000]}).genes["g"]["status"] == "not_found"


def test_a_codon_that_is_lost_loses_its_line(tmp_path):
    rows = [("start_codon", 4001, 4003), ("CDS", 4001, 4897), ("stop_codon", 4898, 4900)]
    names = 'gene_id "g"; transcript_id "t";'
    gtf = "".join(f"old\t.\t{kind}\t{a}\t{b}\t.\t+\t.\t{names}\n" for kind, a, b in rows)
    lift = Lift(tmp_path, LEFT + GENE + RIGHT, gtf, LEFT + GENE[:-3] + "CAA" + OPEN + RIGHT)
    assert (lift.spans("start_codon"), lift.spans("stop_codon")) == ([(4000, 4003)], [])


def test_a_record_whose_genes_need_another_code_gets_it_with_a_warning(tmp_path):
    genes = [coding_sequence(RNG, 300) for _ in range(6)]
    text = LEFT + "".join(g[:150] + "TGA" + g[150:450] + "TGA" + g[450:] for g in genes) + RIGHT
    models = [Model(f"g{n}", "+", [(4000 + 906 * n, 4906 + 906 * n)]) for n in range(6)]
    lift = Lift(tmp_path, text, gff3("old", models), text[9:])
    assert {protein[50] for protein in lift.proteins.values()} == {"W"}
    assert "another table is used: 4 for old" in "".join(lift.results.summary["warnings"])


def test_a_gene_that_an_unmarked_origin_cuts_draws_a_warning(tmp_path):
    circle = write_fasta(tmp_path / "old.fa", {"old circular=true": LEFT + GENE + RIGHT})
    opened = write_fasta(tmp_path / "new.fa", [GENE[300:] + RIGHT + LEFT + GENE[:300]])
    (gff := tmp_path / "genes").write_text(gff3("old", [Model("g", "+", [(4000, 4900)])]))
    results = chainer_core.lift(circle, opened, annotation=gff, report=False)
    assert results["genes.tsv"].status.tolist() == ["partial"]
    assert "--circular lifts" in "".join(results.summary["warnings"])


def test_a_reference_without_an_annotation_is_refused(tmp_path):
    path = write_fasta(tmp_path / "a.fa", [LEFT])
    with pytest.raises(InputError, match="needs an annotation"):
        chainer_core.lift(path, path)
    with pytest.raises(InputError, match="has no features"):
        chainer_core.lift(path, path, annotation=path)
    with pytest.raises(InputError, match="does not exist"):
        chainer_core.lift(tmp_path / "b.gbk", path)


def with_isoforms(rng, models):
    """GTF. Each gene has UTRs, and further transcripts that skip an exon or do not code."""
    for model in models:
        skipped = int(rng.integers(len(model.exons)))
        fewer = model.exons[:skipped] + model.exons[skipped + 1 :]
        for number, own in enumerate(filter(None, (model.exons, fewer, model.exons))):
            exons = [list(exon) for exon in own]
            exons[0][0] -= int(rng.integers(100))
            exons[-1][1] += int(rng.integers(100))
            names = f'gene_id "{model.name}"; transcript_id "{model.name}.{number}";'
            for kind, spans in (("exon", exons), ("CDS", own * (number < 2))):
                for start, end in spans:
                    yield f"old\t.\t{kind}\t{start + 1}\t{end}\t.\t{model.strand}\t.\t{names}\n"


def shattered(rng, text):
    """Contigs, with stretches lost, doubled, turned, unknown and new, wherever they fall."""
    parts = []
    for start, end in pairwise([0, *sorted(rng.choice(len(text), 60, False)), len(text)]):
        own, size = text[start:end], end - start
        fates = "", own * 2, reverse_complement(own), "N" * size, random_bases(rng, size), own + " "
        parts.append(fates[n] if (n := rng.integers(14)) < len(fates) else own)
    return {f"c{number}": contig for number, contig in enumerate("".join(parts).split())}


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(4, 60))]
)
def test_whatever_befalls_a_genome_its_files_are_valid_and_account_for_every_line(tmp_path, seed):
    rng, circular = np.random.default_rng(seed), seed % 4 == 3
    text, models = annotated_genome(rng, 30, most_introns=6, spacer=250)
    gtf, rate = "".join(with_isoforms(rng, models)), rng.choice([0.003, 0.05, 0.2])
    target = shattered(rng, mutated(rng, text, rate, rate / 20))
    lift = Lift(tmp_path, text, gtf, target, circular=circular).validate()
    transcripts = set(re.findall(r'transcript_id "(.*?)"', gtf))
    lines = gtf.count("\n") + len(transcripts) + len(models) + circular * len(target)
    assert len(lift.lines) + len(lift.table("unlifted")) == lines
    if not circular:
        files = lift.genome, lift.folder / "new.gff3", lift.folder / "new.faa"
        assert proteins_beside_gffread(*files)[1] == []


@pytest.mark.slow
def test_yeast_lifts_onto_itself_unchanged(tmp_path):
    genome, gff = data_file("yeast/S288C.fa.gz"), data_file("yeast/S288C.gff3.gz")
    table = chainer_core.lift(genome, genome, annotation=gff)["genes.tsv"]
    assert (len(table), set(table.status), set(table.copies)) == (6399, {"identical"}, {1})


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("lost", [0, 3])
def test_a_gene_whose_exons_are_too_short_for_the_map_is_found_by_splicing(
    tmp_path, monkeypatch, turned, lost
):
    rng, places, search = np.random.default_rng(3), [], lifting.search
    monkeypatch.setattr(lifting, "search", lambda *given: places.extend(search(*given)) or places)
    exons = [GENE[a:b] for a, b in pairwise([*range(0, 450, 15), *range(465, len(GENE) + 1, 15)])]

    def spliced(before):
        """A text with new introns, and where its exons lie."""
        text, spans = before, []
        for exon in exons:
            spans.append((len(text), len(text) + len(exon)))
            text += f"{exon}GT{random_bases(rng, rng.integers(300, 1500))}AG"
        return text, spans

    old, spans = spliced(LEFT)
    lines = "".join(f"old\t.\tCDS\t{a + 1}\t{b}\t.\t+\t0\tID=g\n" for a, b in spans)
    exons[29] = exons[29][:15] + exons[29][15 + lost :]
    new, spans = spliced(random_bases(rng, 500))
    if turned:
        new, spans = reverse_complement(new), [(len(new) - b, len(new) - a) for a, b in spans]
    lift = Lift(tmp_path, old + RIGHT, lines, {"new": LEFT + RIGHT, "other": new})
    assert len(places) == 1 and sorted(lift.spans("CDS")) == sorted(spans)
    status = "changed" if lost else "identical"
    assert [(r["status"], r["seq"], r["strand"]) for r in lift.rows] == [
        (status, "other", "+-"[turned])
    ]
