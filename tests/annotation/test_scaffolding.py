import numpy as np

import chainer_core
from chainer_core.annotation.features import Feature
from chainer_core.annotation.scaffolding import Component, on_scaffolds
from tests.annotation.peers import records_of
from tests.simulated_annotation import annotated_genome, gff3
from tests.support import mutated, reverse_complement, run_tool, write_fasta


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
