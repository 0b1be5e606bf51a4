"""Unusual introns, cDNAs' ends and strands, genes without introns, and repeats."""

import numpy as np
import pytest

from chainer_core.cdna.orientation import orientations
from chainer_core.cdna.thinning import among_longest
from chainer_core.cdna.transcripts import MINUS, PLUS, UNSTRANDED
from chainer_core.fragments.matches import Matches
from tests.cdna.test_mapper import FLANK, Mapped, changed, flanked
from tests.simulated_genes import Gene, intron
from tests.support import genome_of, mutated, random_bases, reverse_complement

STOPS = ("TAA", "TAG", "TGA")


@pytest.fixture
def rng():
    return np.random.default_rng(17)


def coding(rng, codons):
    drawn = (random_bases(rng, 3) for _ in range(2 * codons))
    return "ATG" + "".join([codon for codon in drawn if codon not in STOPS][:codons]) + "TAA"


@pytest.mark.parametrize("minus", [False, True])
def test_an_exact_cdna_is_never_bent_to_a_nearby_splice_site(rng, minus):
    genes = [Gene.random(rng, [200] * 4, [300] * 3) for _ in range(60)]
    for number, gene in enumerate(genes):
        decoy = random_bases(rng, number % 7) + "GT" * (number % 2)
        signals = ("GAAG", "GTTG", "CATC", "TTCC", "CAAG")[number % 5]
        gene.introns[1] = signals[:2] + decoy + intron(rng, 400, "CC" + signals[2:])
    texts = [reverse_complement(gene.text) if minus else gene.text for gene in genes]
    text = "".join(texts)
    mapped = Mapped(text, [gene.cdna for gene in genes])
    snps = []
    for number, gene in enumerate(genes):
        (exons,) = mapped.loci(number)
        spelt = "".join(text[start:end] for start, end in exons)
        assert (len(spelt), len(exons)) == (800, 4), number
        snps.append(sum(map(str.__ne__, reverse_complement(spelt) if minus else spelt, gene.cdna)))
    assert sum(snps) <= 1  # By chance, one gene also reads as a GT-AG intron beside a SNP.


def test_a_snp_that_lets_a_junction_slide_does_not_move_it(rng):
    gene = Gene.random(rng, [500, 500], [300])
    gene.exons[1] = "C" + gene.exons[1]
    cdna = gene.exons[0] + "G" + gene.exons[1][1:]
    assert Mapped(gene.text, [cdna]).loci() == [gene.intervals()]


@pytest.mark.parametrize("places", [(0,), (1,), (0, 2), (-1,), (-2,), (-3, -1), (1, -2)])
@pytest.mark.parametrize("turn", [str, reverse_complement])
def test_a_mismatch_or_two_do_not_keep_an_alignment_from_its_end(rng, places, turn):
    body = "CGC" + random_bases(rng, 294) + "CGC"
    mapped = Mapped(flanked(rng, body), [turn(changed(body, *places))])
    assert mapped.loci() == [[(FLANK, FLANK + 300)]]
    assert (mapped.all.coverage[0], mapped.all.identity[0]) == (1, 1 - len(places) / 300)


def test_an_end_that_is_foreign_or_past_the_record_stays_unaligned(rng):
    body = random_bases(rng, 300)
    assert Mapped(body + "C" * 30, [body + "G" * 20]).loci() == [[(0, 300)]]
    assert Mapped([body, "GC" * 9], ["C" + body + "CG"]).loci() == [[(0, 300)]]


def test_orientation_is_that_of_the_one_open_reading_frame(rng):
    def reads_through(text):
        codons = [text[at : at + 3] for at in range(0, len(text), 3)]
        stops = [codon in STOPS for codon in codons]
        return (
            len(text) >= 90 and text[:3] in ("ATG", "GTG", "TTG") and stops[-1] == 1 == sum(stops)
        )

    cdnas = [mutated(rng, coding(rng, rng.integers(20, 60)), 0.02, 0.002) for _ in range(300)]
    cdnas = [*cdnas[:150], *map(reverse_complement, cdnas[150:]), "", "N" * 90]
    expected = [
        PLUS if reads_through(c) else MINUS if reads_through(reverse_complement(c)) else UNSTRANDED
        for c in cdnas
    ]
    assert orientations(genome_of(*cdnas), False).tolist() == expected
    assert np.bincount(expected).min() > 50


def test_a_coding_sequence_has_its_strand_though_it_starts_like_a_tail(rng):
    gene = "ATG" + "TTT" * 5 + coding(rng, 99)[3:]
    text = flanked(rng, changed(gene, 8)) + flanked(rng, reverse_complement(gene))
    mapped = Mapped(text, [gene, reverse_complement(gene)])
    assert [mapped.of(cdna).strands.tolist() for cdna in (0, 1)] == [[MINUS, PLUS]] * 2
    assert {end - start for start, end in mapped.all.exons.tolist()} == {len(gene)}


def test_sense_gives_the_strand_and_outweighs_signals_and_heads(rng):
    plain, gene = "T" * 15 + random_bases(rng, 300), Gene.random(rng, [150, 150], [200])
    text = flanked(rng, changed(plain, 7)) + gene.text
    cdnas = [plain, reverse_complement(plain[15:]), gene.cdna, reverse_complement(gene.cdna)]
    mapped = Mapped(text, cdnas, sense=True)
    assert "".join(map(mapped.strand, range(4))) == "+-+-"
    assert mapped.loci(0) == [[(FLANK, FLANK + len(plain))]]
    assert mapped.loci(2) == [gene.intervals(len(text) - len(gene.text))]


@pytest.mark.parametrize("element", [90, 1200])
def test_without_introns_an_element_in_a_gene_ends_its_locus(rng, element):
    gene = Gene(["C" * 9 + random_bases(rng, 582) + "C" * 9, "C" * 9 + random_bases(rng, 391)], [])
    gene.introns = ["GT" + "A" * 20 + random_bases(rng, element - 44) + "A" * 20 + "AG"]
    text, parts = flanked(rng, gene.text), gene.intervals(FLANK)
    assert Mapped(text, [gene.cdna]).loci() == [parts]
    broken = Mapped(text, [gene.cdna], introns=False)
    assert (broken.loci(), broken.all.coverage.tolist()) == ([parts[:1]], [0.6])
    both = Mapped(text, [gene.cdna], introns=False, min_coverage=0.3)
    assert both.loci() == [parts[:1], parts[1:]]


def test_without_introns_a_short_gap_with_signals_is_a_deletion(rng):
    gene = Gene.random(rng, [200, 200], [30])
    assert Mapped(gene.text, [gene.cdna], introns=False).loci() == [[(0, 430)]]


def test_a_cdna_with_a_transposon_has_few_loci_and_its_own_is_first(rng):
    element, gene = random_bases(rng, 600), Gene.random(rng, [100, 100], [300])
    copies = [mutated(rng, element, 0.02) + random_bases(rng, 200) for _ in range(60)]
    gene.exons[1] += element
    before = "".join(copies[:50])
    text = before + gene.text + "".join(copies[50:])
    few, every = (Mapped(text, [gene.cdna], max_loci=most) for most in (5, 100))
    assert (len(few.all), len(few.batch.loci)) == (5, 10) and len(every.all) > 50
    assert few.loci()[0] == every.loci()[0] == gene.intervals(len(before))


@pytest.mark.parametrize("most", [1, 3, 20])
def test_a_match_is_dropped_only_where_many_longer_ones_cover_each_base(rng, most):
    positions, lengths = rng.integers(0, 90, (300, 2)), rng.integers(1, 30, 300)
    covers = (np.arange(120) - positions[:, 1:]).astype(np.uint64) < lengths[:, None]
    expected = [
        covers[lengths > length].sum(axis=0)[own].min() < most
        for own, length in zip(covers, lengths, strict=True)
    ]
    kept = among_longest(Matches(positions, positions < 0, lengths), 120, most)
    assert kept.positions.tolist() == positions[expected].tolist()
    assert 0 < len(kept) < 200
