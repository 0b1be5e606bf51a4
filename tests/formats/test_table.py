import csv
import io

import numpy as np

from chainer_core.formats.io import table
from chainer_core.formats.io.table import MISSING, Labels, write_table


def test_rows_read_back_with_pythons_csv_reader(monkeypatch):
    monkeypatch.setattr(table, "_ROWS", 7)
    rng = np.random.default_rng(0)
    whole = np.r_[0, 9, 10, -1, 2**31, 2**63 - 1, rng.integers(-(2**40), 2**40, 50)]
    real, codes = rng.normal(size=len(whole)).round(3), rng.integers(0, 3, len(whole))
    names = ["é", "", "a long name " * 20]
    stream = io.BytesIO()
    write_table(stream, {"w": whole, "r": real, "n": Labels(codes, names), "c": "all"}, threads=2)
    rows = list(csv.DictReader(io.StringIO(stream.getvalue().decode()), delimiter="\t"))
    assert [int(row["w"]) for row in rows] == whole.tolist()
    assert [float(row["r"]) for row in rows] == real.tolist()
    assert [(row["n"], row["c"]) for row in rows] == [(names[code], "all") for code in codes]


def test_missing_values_are_dots_and_whole_numbers_have_no_point():
    stream = io.BytesIO()
    labels = Labels(np.array([-1, 0]), ["x"])
    write_table(stream, {"a": np.array([MISSING, 1]), "b": labels, "c": np.array([np.nan, 2.0])})
    assert stream.getvalue() == b"a\tb\tc\n.\t.\t.\n1\tx\t2\n"
