"""Consequences against whole proteins translated anew, and against bcftools csq."""

import io
import re

import numpy as np
import pytest
from Bio.Seq import translate

import chainer_core
from chainer_core.annotation.genes import genes_of, strands_of
from chainer_core.annotation.transcripts import Transcripts
from chainer_core.formats.features.annotation_reader import read_annotation
from chainer_core.formats.features.vcf_consequences import AnnotatedVcf
from tests.annotation.peers import consequences_beside_csq
from tests.formats.flat_files import genbank
from tests.simulated_annotation import annotated_genome, gff3
from tests.support import (
    genome_of,
    mutated,
    random_bases,
    reverse_complement,
    run_tool,
    write_fasta,
)

TEXT, MODELS = annotated_genome(np.random.default_rng(5), 12)


def entries_of(line):
    found = re.search(r"ANN=([^;\t]*)", line)
    return [entry.split("|") for entry in found[1].split(",")] if found else []


def annotate(folder, text, annotation, variants, circular=False, info="."):
    """The entries of each (position, old, new) of the first record. Spaces part the records."""
    (folder / "genes").write_text(annotation)
    genome = genome_of(*text.split(), circular=circular)
    lines = read_annotation(folder / "genes", genome)
    strands, out = strands_of(genome, lines), io.BytesIO()
    stream = AnnotatedVcf(out, Transcripts(genes_of(lines, strands), strands), False)
    rows = (f"r0\t{at + 1}\t.\t{old}\t{new}\t.\t.\t{info}\n" for at, old, new in variants)
    vcf = "".join(rows).encode()
    for start in range(0, len(vcf), 37):
        stream.write(vcf[start : start + 37])
    return [entries_of(line) for line in out.getvalue().decode().splitlines()]


def expected_term(model, at, old, new):
    """For a variant inside one exon."""
    shift = len(new) - len(old)
    exons = [(a + shift * (a > at), b + shift * (b > at)) for a, b in model.exons]
    changed = model._replace(exons=exons).codons(TEXT[:at] + new + TEXT[at + len(old) :])
    if shift % 3:
        return "frameshift_variant"
    before, after = (translate("".join(codons)) for codons in (model.codons(TEXT), changed))
    if "*" in after[:-1]:
        return "stop_gained"
    if after[0] != "M" or after[-1] != "*":
        return "start_lost" if after[0] != "M" else "stop_lost"
    if shift:
        return "inframe_insertion" if shift > 0 else "inframe_deletion"
    if before != after:
        return "missense_variant"
    return "stop_retained_variant" if at in model.positions[-3:] else "synonymous_variant"


def test_a_coding_variants_term_is_what_translating_the_whole_gene_shows(tmp_path):
    rng, cases = np.random.default_rng(6), []
    for model in MODELS:
        ends = [*model.positions[:3], *model.positions[-3:]]
        for at in [*ends, *rng.choice(model.positions, 60)]:
            cases += [(model, at, TEXT[at], new) for new in "ACGT" if new != TEXT[at]]
        for start, end in model.exons * 10:
            at, size = int(rng.integers(start + 4, end - 12)), int(rng.integers(1, 7))
            cases += [(model, at, TEXT[at], TEXT[at] + random_bases(rng, size))]
            cases += [(model, at, TEXT[at : at + 1 + size], TEXT[at])]
    found = annotate(tmp_path, TEXT, gff3("r0", MODELS), [case[1:] for case in cases])
    for case, (entry,) in zip(cases, found, strict=True):
        terms = [term for term in entry[1].split("&") if term != "splice_region_variant"]
        assert (terms[0], entry[4], len(entry)) == (expected_term(*case), case[0].name, 16), case


EXAMPLE = "CCCCC" + "GGGGGATGAAATGG" + "GTAAGTCCCCCCCCCCCCCCCCTTTCAG" + "GATCTGTAAGGGGG" + "CCCCC"
EXAMPLE_BED = "r0\t5\t61\tt\t0\t+\t10\t56\t0\t2\t14,14\t0,42\n"


@pytest.mark.parametrize(
    ("variant", "expected"),
    [
        ((2, "C", "A"), "intergenic_region MODIFIER"),
        ((6, "G", "A"), "5_prime_UTR_variant MODIFIER 1/2"),
        ((10, "A", "C"), "start_lost HIGH 1/2 c.1A>C p.Met1?"),
        ((13, "A", "G"), "missense_variant MODERATE 1/2 c.4A>G p.Lys2Glu"),
        ((13, "A", "T"), "stop_gained HIGH 1/2 c.4A>T p.Lys2*"),
        ((15, "A", "G"), "synonymous_variant LOW 1/2 c.6A>G p.Lys2Lys"),
        ((12, "GA", "G"), "frameshift_variant HIGH 1/2 c.4del p.Lys2fs"),
        ((12, "GAAA", "G"), "inframe_deletion MODERATE 1/2 c.4_6del p.Lys2del"),
        ((12, "G", "GCCC"), "inframe_insertion MODERATE 1/2 c.3_4insCCC p.Met1_Lys2insPro"),
        ((19, "G", "A"), "splice_donor_variant&intron_variant HIGH 1/1"),
        ((23, "G", "A"), "splice_region_variant&intron_variant LOW 1/1"),
        ((32, "C", "A"), "intron_variant MODIFIER 1/1"),
        ((46, "G", "C"), "splice_acceptor_variant&intron_variant HIGH 1/1"),
        ((53, "T", "C"), "stop_lost HIGH 2/2 c.16T>C p.*6Gln"),
        ((53, "TA", "T"), "stop_retained_variant LOW 2/2 c.17del"),
        ((10, "A", "AA"), "start_retained_variant LOW 1/2 c.1_2insA p.Met1Met"),
        ((58, "G", "C"), "3_prime_UTR_variant MODIFIER 2/2"),
        ((2, EXAMPLE[2:64], "C"), "transcript_ablation HIGH"),
        ((13, "A", "N"), "coding_sequence_variant MODIFIER 1/2 c.4A>N"),
        ((11, "TGAA", "TAGT"), "start_lost HIGH 1/2 c.3_5delinsAGT p.Met1?"),
    ],
)
def test_an_entry_has_its_term_impact_rank_and_changes(tmp_path, variant, expected):
    [[entry]] = annotate(tmp_path, EXAMPLE, EXAMPLE_BED, [variant])
    assert " ".join(filter(None, entry[1:3] + entry[8:11])) == expected


def test_another_start_codon_of_bacteria_still_gives_methionine(tmp_path):
    annotation = "r0\t.\tCDS\t4\t15\t.\t+\t0\tID=c;transl_table=11\n"
    [[entry]] = annotate(tmp_path, "CCCATGAAATGGTAACCC", annotation, [(3, "ATGAA", "TTGAC")])
    assert (entry[1], entry[10]) == ("missense_variant", "p.Lys2Thr")


def test_a_deletion_around_an_exon_loses_it(tmp_path):
    model = next(each for each in MODELS if len(each.exons) > 2)
    start, end = model.exons[1]
    variant = start - 11, TEXT[start - 11 : end + 10], TEXT[start - 11]
    [[entry]] = annotate(tmp_path, TEXT, gff3("r0", MODELS), [variant])
    assert {"exon_loss_variant", "splice_acceptor_variant", "splice_donor_variant"} < {
        *entry[1].split("&")
    }


def test_a_duplication_amplifies_the_genes_that_it_holds_whole(tmp_path):
    ends = MODELS[1].span[0] - 1, MODELS[3].span[1] - 5
    [entries] = annotate(
        tmp_path, TEXT, gff3("r0", MODELS), [(ends[0], "N", "<DUP>")], info=f"END={ends[1]}"
    )
    assert [entry[1:5:3] for entry in entries] == [
        ["transcript_amplification", model.name] for model in MODELS[1:3]
    ]


def test_an_allele_that_another_record_deletes_has_no_entry(tmp_path):
    [entries] = annotate(tmp_path, EXAMPLE, EXAMPLE_BED, [(13, "A", "*,G")])
    assert [entry[:2] for entry in entries] == [["G", "missense_variant"]]


def test_the_codon_that_a_partial_cds_leaves_unfinished_is_not_translated(tmp_path):
    annotation = "r0\t.\tCDS\t4\t14\t.\t+\t0\tID=c;partial=true\n"
    [[entry]] = annotate(tmp_path, "CCCATGAAATGGGA", annotation, [(12, "G", "T")])
    assert (entry[1], entry[9], entry[10]) == ("coding_sequence_variant", "c.10G>T", "")


def test_a_pseudogene_has_no_protein_to_change(tmp_path):
    annotation = "r0\t.\tCDS\t4\t15\t.\t+\t0\tID=c;pseudo=true\n"
    [[entry]] = annotate(tmp_path, "CCCATGAAATGGTAACCC", annotation, [(6, "A", "T")])
    assert (entry[1], entry[7]) == ("non_coding_transcript_exon_variant", "pseudogene")


def test_a_trans_spliced_genes_codons_are_counted_in_the_order_of_its_parts(tmp_path):
    text = "CC" + "GGATTAA" + "CCCC" + reverse_complement("ATGAAATG") + "CC"
    annotation = "".join(
        f"r0\t.\tCDS\t{a}\t{b}\t.\t{sign}\t{phase}\tID=c;exception=trans-splicing;part={n}\n"
        for a, b, sign, phase, n in [(14, 21, "-", 0, 1), (3, 9, "+", 1, 2)]
    )
    found = annotate(tmp_path, text, annotation, [(2, "G", "A"), (4, "A", "G"), (17, "T", "C")])
    assert [entry[10] for [entry] in found] == ["p.Trp3*", "p.Asp4Gly", "p.Lys2Glu"]


def test_two_cdss_of_one_parent_that_overlap_are_two_proteins(tmp_path):
    annotation = "r0\t.\tgene\t1\t96\t.\t+\t.\tID=g\n" + "".join(
        f"r0\t.\tCDS\t{first}\t96\t.\t+\t0\tID={name};Parent=g\n"
        for name, first in (("long", 1), ("short", 7))
    )
    [entries] = annotate(tmp_path, "ATGCCCATG" + "AAA" * 28 + "TAA", annotation, [(9, "A", "G")])
    assert {entry[6]: entry[10] for entry in entries} == {"long": "p.Lys4Glu", "short": "p.Lys2Glu"}


def test_a_variant_on_a_record_without_genes_has_no_neighbours(tmp_path):
    annotation = EXAMPLE_BED.replace("r0", "r1")
    [[entry]] = annotate(tmp_path, "ACGT " + EXAMPLE, annotation, [(1, "C", "A")])
    assert entry[1:5] == ["intergenic_region", "MODIFIER", "", ""]


def test_a_gene_across_the_origin_has_consequences_on_both_sides(tmp_path):
    annotation = "r0\t.\tCDS\t10\t21\t.\t+\t0\tID=c\n"
    variants = [(0, "T", "A"), (12, "A", "G")]
    found = annotate(tmp_path, "TGGTAACCCATGAAA", annotation, variants, circular=True)
    assert [entries[0][10] for entries in found] == ["p.Trp3Arg", "p.Lys2Glu"]


def test_compare_agrees_with_bcftools_csq_on_substitutions(tmp_path):
    reference = write_fasta(tmp_path / "a.fa", [TEXT])
    other = write_fasta(tmp_path / "b.fa", [mutated(np.random.default_rng(7), TEXT, 0.02)])
    (gff := tmp_path / "a.gff3").write_text(gff3("r0", MODELS))
    results = chainer_core.compare(reference, other, annotation=gff)
    for name in ("variants.vcf", "pairs/b.vcf"):
        same, different = consequences_beside_csq(reference, gff, results.folder / name)
        assert same > 150 and different == []


def test_a_genbank_reference_names_the_genes_that_structural_variants_hit(tmp_path):
    rng = np.random.default_rng(8)
    text, models = annotated_genome(rng, 12, most_introns=0, spacer=1500)
    features = [
        (
            "CDS",
            f"{a + 1}..{b}" if strand == "+" else f"complement({a + 1}..{b})",
            {"locus_tag": name},
        )
        for name, strand, [(a, b)] in models
    ]
    (reference := tmp_path / "a.gbk").write_text(genbank("r0", text, features))
    at = [model.span[0] + 200 for model in models]
    other = text[: at[1]] + random_bases(rng, 1201) + text[at[1] : at[3]]
    other += text[at[5] - 500 : at[7]] + reverse_complement(text[at[7] : at[9]]) + text[at[9] :]
    results = chainer_core.compare(
        reference, write_fasta(tmp_path / "b.fa", [other]), compress=True
    )
    query = "query", "-f", r"%SVTYPE %BROKEN %REMOVED\n", results.folder / "structural.vcf.gz"
    assert run_tool("bcftools", *query).splitlines() == ["INS g1 .", "DEL g3 g4", "INV g7,g9 ."]


@pytest.mark.parametrize("features", [[], [("CDS", "9..x", {})]])
def test_a_genbank_reference_without_sound_features_is_compared_all_the_same(tmp_path, features):
    (reference := tmp_path / "a.gbk").write_text(genbank("r0", TEXT, features))
    other = write_fasta(tmp_path / "b.fa", [TEXT[:900] + TEXT[901:]])
    results = chainer_core.compare(reference, other, only="variants.vcf")
    vcf = (results.folder / "variants.vcf").read_text()
    assert "ANN" not in vcf and vcf.splitlines()[-1].startswith("r0\t")
