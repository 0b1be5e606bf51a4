import re

import numpy as np

import chainer_core
from chainer_core.annotation.features import Feature
from chainer_core.annotation.scaffolding import Component, on_scaffolds
from tests.annotation.peers import records_of
from tests.simulated_annotation import annotated_genome, gff3
from tests.support import mutated, random_bases, reverse_complement, run_tool, write_fasta


def test_a_drafts_genes_give_the_same_proteins_on_its_scaffolds(tmp_path):
    rng = np.random.default_rng(9)
    contigs = {name: annotated_genome(rng, 4) for name in ("a", "b", "c", "unplaced")}
    a, b, c, _ = (text for text, _ in contigs.values())
    reference = write_fasta(
        tmp_path / "ref.fa", [mutated(rng, c + reverse_complement(a) + b, 0.02)]
    )
    draft = write_fasta(
        tmp_path / "{draft}.fa", {name: text for name, (text, _) in contigs.items()}
    )
    (gff := tmp_path / "draft.gff3").write_text(
        "".join(
            gff3(name, [model._replace(name=name + model.name) for model in models])
            for name, (_, models) in contigs.items()
        )
    )
    results = chainer_core.scaffold(reference, draft, annotation=gff)
    moved = results.folder / "scaffolds.fa", results.folder / "scaffolds.gff3"
    run_tool("gt", "gff3validator", moved[1])
    before, after = (
        records_of(run_tool("gffread", "-g", genome, "-y", "-", genes))
        for genome, genes in ((draft, gff), moved)
    )
    assert len(before) == 16 and after == before


def test_a_feature_that_a_cut_parts_is_left_and_named():
    parts = [Component("c", 0, 100, "s", 0, False), Component("c", 100, 300, "t", 50, True)]
    cut, whole = (Feature("c", ".", "gene", at, at + 30, ".", "+", -1, "") for at in (90, 110))
    assert on_scaffolds([[cut], [whole]], parts) == ([[whole.at("t", 210, 240, True)]], [cut])


def moved_genes(folder, reference, draft, spans, **options):
    """The first contig's genes, as the text of scaffolds.gff3."""
    files = write_fasta(folder / "ref.fa", reference), write_fasta(folder / "draft.fa", draft)
    rows = (f"c\t.\tgene\t{a + 1}\t{b}\t.\t+\t.\tID={name}\n" for name, (a, b) in spans.items())
    (gff := folder / "draft.gff3").write_text("".join(rows))
    chainer_core.scaffold(*files, annotation=gff, output=folder / "out", report=False, **options)
    run_tool("gt", "gff3validator", folder / "out/scaffolds.gff3")
    return (folder / "out/scaffolds.gff3").read_text()


def test_a_circle_that_stays_alone_keeps_its_genes_across_the_origin(tmp_path):
    ring = random_bases(np.random.default_rng(10), 5000)
    spans = {"across": (4900, 5200), "beyond": (5300, 5600)}
    text = moved_genes(tmp_path, [reverse_complement(ring)], {"c circular=true": ring}, spans)
    assert re.findall(r"gene\t(\d+)\t(\d+)", text) == [("301", "600"), ("4901", "5200")]


def test_a_gene_at_a_broken_misjoin_is_named_in_the_file_and_draws_a_warning(tmp_path, capsys):
    rng = np.random.default_rng(11)
    first, second = random_bases(rng, 20_000), random_bases(rng, 20_000)
    draft = {"c": first[2000:10_000] + second[8000:16_000]}
    spans = {"whole": (100, 400), "cut": (7800, 8200)}
    text = moved_genes(tmp_path, [first, second], draft, spans, break_misjoins=True)
    assert re.findall(r"ID=(\w+)", text) == ["whole"] and text.endswith("through it: 'cut'\n")
    assert "the scaffolds cut through 1 feature of draft" in capsys.readouterr().err
