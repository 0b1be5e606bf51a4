import numpy as np
import pytest

from chainer_core.formats.alignments import paf
from tests.simulated_alignments import alignments_of, columns_of, expanded, random_alignments
from tests.support import genome_of

GENOME = genome_of("A" * 4000, "C" * 4000)
LINE = "r1\t4000\t7\t16\t-\tr0\t4000\t5\t15\t6\t12\t60\tNM:i:6\tAS:i:6\ttp:A:P"
LINE += "\thm:i:1\tcg:Z:3=1X2I2=3D1=\n"


def written(path, alignments, threads=1):
    with path.open("wb") as stream:
        paf.write_paf(stream, alignments, alignments.primary, GENOME, GENOME, threads)
    return path


def test_a_line_has_the_query_first_and_its_tags(tmp_path):
    row = {"columns": expanded("3=1X2I2=3D1="), "records": (0, 1), "starts": (5, 7)}
    assert written(tmp_path / "a", alignments_of({**row, "reverse": True})).read_text() == LINE


@pytest.mark.parametrize("count", [0, 1, 50])
def test_the_text_is_the_same_in_pieces_of_any_size(tmp_path, monkeypatch, count):
    alignments = random_alignments(np.random.default_rng(count), count)
    monkeypatch.setattr(paf, "_STEPS", 7)
    rows = [
        line.split("\t") for line in written(tmp_path / "a", alignments, 2).read_text().splitlines()
    ]
    assert len(rows) == count
    for number, row in enumerate(rows):
        columns = "".join(column[0] for column in columns_of(alignments, number))
        assert expanded(row[-1].strip().removeprefix("cg:Z:")) == columns
        assert [int(row[7]), int(row[2])] == alignments.starts[number].tolist()
        assert [int(row[8]), int(row[3])] == alignments.ends[number].tolist()
        assert (int(row[9]), int(row[10])) == (columns.count("="), len(columns))
