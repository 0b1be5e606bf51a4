import numpy as np
import pytest

from chainer_core.formats.stored import store
from chainer_core.genome.genome import Genome
from tests.support import genome_of, random_bases, reverse_complement


@pytest.mark.parametrize("seed", range(20))
def test_letters_come_back_as_they_were_read(seed):
    rng = np.random.default_rng(seed)
    records = [random_bases(rng, rng.integers(0, 40), "ACGTacgtNnRy") for _ in range(4)]
    genome = genome_of(*records)
    for number, text in enumerate(records):
        start, end = sorted(rng.integers(0, len(text) + 1, 2))
        assert genome.letters(number, start, end, keep_case=True).decode() == text[start:end]
        assert genome.letters(number).decode() == text.upper()


def test_the_reverse_text_is_the_reversed_genomes_text():
    records = ["ACGGNT", "", "TTGCA"]
    reversed_genome = genome_of(*map(reverse_complement, records[::-1]))
    assert np.array_equal(genome_of(*records).strand(reverse=True), reversed_genome.codes)


def test_masking_hides_lower_case_alone():
    assert genome_of("aaCGtT", "g").masked().digest == genome_of("NNCGNT", "N").digest


def test_a_stored_genome_opens_whole(tmp_path):
    store.save(tmp_path / "g", genome_of("ACgtR", "", "UU", circular=True))
    genome = store.load(tmp_path / "g", Genome)
    assert [genome.letters(r, keep_case=True) for r in range(3)] == [b"ACgtR", b"", b"TT"]
    assert genome.record_names == ("r0", "r1", "r2")
    assert genome.circular.all()
