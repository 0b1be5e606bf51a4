"""Damaged files give a genome or one message, and the same whatever the chunks.

`make test` tries a few. The slow test goes on for CHAINER_FUZZ_SECONDS for each parser.
"""

import os
import re
import time

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from chainer_core.errors import InputError
from chainer_core.formats.io import compression, source
from chainer_core.formats.sequence import reader as sequences
from tests.formats.test_sequences import EMBL, FASTA, FASTQ, GENBANK, peek_without_joining
from tests.formats.test_source import COMPRESSORS

SAMPLES = {
    "fasta": [FASTA.encode()],
    "fastq": [FASTQ.encode()],
    "genbank": [GENBANK.encode()],
    "embl": [EMBL.encode()],
    "list": [b"# sites\nGAATTC\nggatcc\n"],
    "source": [FASTA.encode("utf-16"), *(pack(FASTA.encode()) for pack in COMPRESSORS.values())],
}
WORDS = b"> @ + ; # // - * N x 7 \xef\xbb\xbf \xff \0 LOCUS ORIGIN VERSION ID SQ SV AC bp".split()
INSERTS = st.lists(st.sampled_from([*WORDS, b"\n", b"\r", b" ", b"\n\n"]) | st.binary(max_size=2))
EDITS = st.lists(st.tuples(st.integers(0, 1200), st.integers(0, 40), INSERTS), max_size=4)


def outcome(path, chunk, are_patterns):
    """The records, or None for a refusal."""
    with pytest.MonkeyPatch.context() as patch:
        for module in (source, compression):
            patch.setattr(module, "CHUNK", chunk)
        for module in (source, sequences):
            patch.setattr(module, "peek", peek_without_joining)
        try:
            return [
                (name, batch.letters(number, keep_case=True))
                for batch in sequences.read_batches(path, chunk, are_patterns=are_patterns)
                for number, name in enumerate(batch.record_names)
            ]
        except InputError as error:
            assert str(path) in str(error) and "\n" not in str(error)
            return None


def fasta_letters(data):
    """The obvious reading of a FASTA file that was accepted."""
    records = []
    for line in re.split(rb"[\r\n]", data.replace(b"\xef\xbb\xbf", b"")):
        if header := re.match(rb"[^A-Za-z]*?([>;#])", line):
            records += [b""] * (header[1] == b">")
        elif letters := re.sub(rb"[^A-Za-z]", b"", line):
            records[-1] += letters.translate(bytes.maketrans(b"UuXx", b"TtNn"))
    return records


def fuzz(parser, path, **options):
    @settings(deadline=None, database=None, suppress_health_check=list(HealthCheck), **options)
    @given(st.sampled_from(SAMPLES[parser]), EDITS, st.integers(5, 90))
    def check(data, edits, chunk):
        for at, removed, inserted in edits:
            at %= len(data) + 1
            data = data[:at] + b"".join(inserted) + data[at + removed :]
        path.write_bytes(data)
        records = outcome(path, 1 << 18, parser == "list")
        assert records == outcome(path, chunk, parser == "list")
        for name, _ in records or []:
            assert name.split() == [name] and name.isprintable()
        if records and parser == "fasta" and data.startswith(b">") and b"\0" not in data:
            assert [letters for _, letters in records] == fasta_letters(data)

    check()


@pytest.mark.parametrize("parser", SAMPLES)
def test_damaged_files_never_crash_a_parser(parser, tmp_path):
    fuzz(parser, tmp_path / "input", max_examples=40, derandomize=True)


@pytest.mark.slow
@pytest.mark.parametrize("parser", SAMPLES)
def test_long_fuzzing(parser, tmp_path):
    end = time.monotonic() + float(os.environ.get("CHAINER_FUZZ_SECONDS", 600))
    while time.monotonic() < end:
        fuzz(parser, tmp_path / "input", max_examples=500)
