import pytest

from chainer_core.errors import InputError
from chainer_core.formats.sequence.reader import read_genome
from chainer_core.stages.gathering import gathered
from tests.support import genome_of, write_fasta


def test_what_cannot_be_split_into_genomes_is_refused(tmp_path):
    write_fasta(two := tmp_path / "two.fa", {"a": "ACGT", "b": "ACGA"})
    write_fasta(gaps := tmp_path / "gaps.fa", {"a": "----", "b": "----"})
    for given, options, expected in (
        ([two], {"each_record": True, "each_haplotype": True}, "either each_record or"),
        ([genome_of("ACGT"), two], {"each_record": True}, "To split it, give its file"),
        ([genome_of("ACGT")], {}, "at least two genomes"),
        ([gaps], {"each_record": True}, "has no bases in any record"),
    ):
        with pytest.raises(InputError, match=expected), gathered(given, **options):
            pass


def test_a_folder_gives_the_files_whose_content_is_sequence(tmp_path):
    for name in ("a.fa", "b.assembly"):
        write_fasta(tmp_path / name, {"r": "ACGT"})
    (tmp_path / "c.assembly").write_text("Notes on the run.\n")
    (tmp_path / "d.assembly").touch()
    with gathered([tmp_path]) as sources:
        assert [path.name for path in sources] == ["a.fa", "b.assembly"]


def test_a_record_longer_than_one_read_is_split_off_whole(tmp_path):
    records = {"a": "ACGTTGCA" * 3_000_000, "b": "GATTACA"}
    write_fasta(tmp_path / "all.fa", records)
    with gathered([tmp_path / "all.fa"], each_record=True) as parts:
        digests = [read_genome(part.path, "g").digest for part in parts]
    assert digests == [genome_of(text).digest for text in records.values()]
