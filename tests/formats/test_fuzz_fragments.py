"""Damaged files give sound fragments or one message, and the same whatever the pieces.

`make test` tries a few. The slow test goes on for CHAINER_FUZZ_SECONDS for each parser.
"""

import math
import os
import time

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from chainer_core.chaining.selection import check_fragments
from chainer_core.errors import InputError
from chainer_core.formats.io.columns import Layout, number_in, read_blocks
from chainer_core.formats.matches.fragment_file import read_fragments
from chainer_core.settings.chain import FragmentFileSettings
from tests.formats import test_fragment_file as samples

SAMPLES = {
    "table": [samples.TABLE, samples.quoted(samples.TABLE), samples.TABLE.replace("\t", ";")],
    "paf": [samples.PAF],
    "blast": [samples.BLAST, samples.COMMENTED_BLAST],
    "mummer": [samples.MUMMER],
    "chainer": [samples.CHAINER],
    "clasp": [samples.CLASP],
}
WORDS = b'> # , ; " . - + * [ ] 0 7 99999999999 1e308 nan Reverse start1 start3 \xff \xa0'.split()
BLANKS = [b"\n", b"\r", b" ", b"\t", b"\f"]
INSERTS = st.lists(st.sampled_from(WORDS + BLANKS) | st.binary(max_size=1), max_size=4)
EDITS = st.lists(st.tuples(st.integers(0, 300), st.integers(0, 9), INSERTS), max_size=3)


def outcome(path, name, piece):
    """The rows, or None for a refusal."""
    with pytest.MonkeyPatch.context() as patch:
        if piece:
            samples.in_small_pieces(patch, piece)
        try:
            read = read_fragments(path, FragmentFileSettings(format=name))
        except InputError as error:
            assert str(path) in str(error) and "\n" not in str(error)
            return None
    check_fragments(read.fragments)
    return samples.rows_in(read)


def fuzz(parser, path, **options):
    @settings(deadline=None, database=None, suppress_health_check=list(HealthCheck), **options)
    @given(
        st.sampled_from(SAMPLES[parser]), EDITS, st.sampled_from([None, parser]), st.integers(9, 90)
    )
    def check(text, edits, name, piece):
        data = text.encode()
        for at, removed, inserted in edits:
            at %= len(data) + 1
            data = data[:at] + b"".join(inserted) + data[at + removed :]
        path.write_bytes(data)
        assert outcome(path, name, None) == outcome(path, name, piece)

    check()


@pytest.mark.parametrize("parser", SAMPLES)
def test_damaged_files_never_crash_a_parser(parser, tmp_path):
    fuzz(parser, tmp_path / "input", max_examples=25, derandomize=True)


@pytest.mark.slow
@pytest.mark.parametrize("parser", SAMPLES)
def test_long_fuzzing(parser, tmp_path):
    end = time.monotonic() + float(os.environ.get("CHAINER_FUZZ_SECONDS", 600))
    while time.monotonic() < end:
        fuzz(parser, tmp_path / "input", max_examples=300)


@settings(deadline=None, database=None, derandomize=True)
@given(st.lists(st.text("0123456789" * 3 + ".e-, x", max_size=20), min_size=1))
def test_the_kernel_reads_each_number_as_python_does(cells):
    text = "".join(f"row\t{cell}\n" for cell in cells).encode()
    (block,) = read_blocks("text", [text], 1, Layout([1], [0], "\t"))
    for found, cell in zip(block.numbers[0], cells, strict=True):
        expected = number_in(cell.strip())
        assert found == expected or (math.isnan(found) and math.isnan(expected))
