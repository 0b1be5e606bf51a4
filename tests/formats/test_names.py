from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chainer_core.formats.io.names import for_file, for_path, for_table, from_table, genome_names


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("a/G27.fa.gz", "G27"),
        ("536.FASTA", "536"),
        ("GCF_000005845.2_ASM584v2_genomic.fna.zst", "GCF_000005845.2_ASM584v2_genomic"),
        ("NC_000913.3", "NC_000913.3"),
        ("E. coli {é}.fasta.txt", "E. coli {é}"),
        ("a\tb.gbff", "a_b"),
        (".fa", ".fa"),
        ("-", "stdin"),
    ],
)
def test_a_genome_is_named_after_its_file(file, name):
    assert genome_names([Path(file)]) == [name]


def test_files_of_one_name_get_distinct_names():
    files = ["a/x.fa", "b/x.fa", "X.gb", "x_2.fa"]
    assert genome_names([Path(file) for file in files]) == ["x", "x_3", "X_4", "x_2"]


@pytest.mark.parametrize("name", ["G27", "NC_000913.3", "K-12", "Zürich", "010"])
def test_ordinary_names_are_their_own_file_names(name):
    assert for_path(name) == name


@settings(max_examples=100, derandomize=True, database=None, deadline=None)
@given(st.sets(st.text("./%2EF-a\0 {'=é", max_size=4) | st.text(max_size=3).map(lambda s: s * 150)))
def test_escaped_names_are_safe_and_distinct(names):
    files = {for_path(name) for name in names}
    assert len(files) == len(names)
    for file in files:
        assert file[0] not in ".-" and len(file.encode()) <= 200
        assert not set(file) & set("/\0 {'")
    assert len({for_file(name) for name in names}) == len(names)
    assert not any(set(for_file(name)) & set("/\0") or for_file(name)[0] == "." for name in names)
    assert for_file("my génome {1}") == "my génome {1}"
    assert [from_table(cell) for cell in for_table(names)] == list(names)
