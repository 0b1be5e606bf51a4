"""A study's tasks with an annotation give the files of their commands."""

import numpy as np
import pytest

from chainer_core.cli.main import main
from tests.simulated_annotation import annotated_genome, gff3
from tests.support import mutated, write_fasta
from tests.workflow.studies import differences, run, write_config

STUDY = """
genomes: '*.fa'
parameters: {report: false}
lifts: {genes: {annotation: genes.gff3}}
comparisons: {variants: {annotation: genes.gff3, only: [variants.vcf, pairs/g1.vcf]}}
"""


@pytest.mark.slow
@pytest.mark.parametrize("count", [2, 10])  # So many go in packs.
def test_a_study_lifts_as_the_command_does_and_again_for_a_new_annotation(tmp_path, count):
    rng = np.random.default_rng(1)
    text, models = annotated_genome(rng, 6)
    texts = [text, *(mutated(rng, text, 0.01) for _ in range(count - 1))]
    genomes = [str(write_fasta(tmp_path / f"g{n}.fa", [each])) for n, each in enumerate(texts)]
    write_config(tmp_path, STUDY)
    for known in (models[:3], models):
        (tmp_path / "genes.gff3").write_text(gff3("r0", known))
        run(tmp_path)
        words = [*genomes, "--annotation", str(tmp_path / "genes.gff3"), "--no-report", "-o"]
        assert main(["lift", *words, str(tmp_path / "a")]) == 0
        assert (
            main(["compare", *words, str(tmp_path / "b"), "--only=variants.vcf,pairs/g1.vcf"]) == 0
        )
        assert differences(tmp_path / "results/genes", tmp_path / "a") == []
        assert differences(tmp_path / "results/variants", tmp_path / "b") == []
