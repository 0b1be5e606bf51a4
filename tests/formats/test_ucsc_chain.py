import numpy as np
import pytest
from Bio import Align

from chainer_core.formats.alignments import ucsc_chain
from tests.simulated_alignments import columns_of, random_alignments
from tests.support import genome_of


@pytest.mark.parametrize("count", [0, 30])
def test_biopython_pairs_the_same_bases(tmp_path, monkeypatch, count):
    monkeypatch.setattr(ucsc_chain, "_SEGMENTS", 5)
    alignments = random_alignments(np.random.default_rng(1), count)
    with (tmp_path / "a").open("wb") as stream:
        genomes = genome_of("A" * 4000, "C" * 4100), genome_of("A" * 4200, "C" * 4300)
        ucsc_chain.write_chain(stream, alignments, *genomes, threads=2)
    read = list(Align.parse(tmp_path / "a", "chain"))
    assert len(read) == count
    for row, chain in enumerate(read):
        assert [each.id for each in chain.sequences] == [f"r{r}" for r in alignments.records[row]]
        pairs = [(i, j) for i, j in chain.indices.T.tolist() if min(i, j) >= 0]
        assert pairs == [(i, j) for op, i, j in columns_of(alignments, row) if op in "=X"]
