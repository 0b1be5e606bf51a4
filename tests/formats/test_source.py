import bz2
import gzip
import io
import lzma
import os
import subprocess
import sys
import tarfile
import threading
import zipfile

import numpy as np
import pytest
import zstandard
from Bio import bgzf

from chainer_core.errors import InputError
from chainer_core.formats.io import compression, source
from chainer_core.formats.io.source import open_chunks, read_text, stream_of
from tests.support import ROOT, random_bases

TEXT = f">séq one\n{random_bases(np.random.default_rng(0), 900)}\n>two\nACGT\n"


def bgzip(data):
    stream = io.BytesIO()
    stream.close = lambda: None
    with bgzf.BgzfWriter(fileobj=stream) as writer:
        for start in range(0, len(data), 400):
            writer.write(data[start : start + 400])
            writer.flush()
    return stream.getvalue()


COMPRESSORS = {
    "gzip": gzip.compress,
    "bgzip": bgzip,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zstd": zstandard.ZstdCompressor(write_checksum=True).compress,
}


@pytest.fixture(params=[1, 7, 1 << 18])
def any_chunks(request, monkeypatch):
    monkeypatch.setattr(source, "CHUNK", request.param)
    monkeypatch.setattr(compression, "CHUNK", request.param)


@pytest.fixture
def content(tmp_path):
    def read(data):
        (tmp_path / "input").write_bytes(data)
        with open_chunks(tmp_path / "input") as chunks:
            stream = stream_of(chunks)
            return (stream.readline() + stream.read()).decode()

    return read


@pytest.mark.parametrize("name", COMPRESSORS)
def test_compression_is_recognised_by_content(name, content, any_chunks):
    compress, data = COMPRESSORS[name], TEXT.encode()
    assert content(compress(data)) == TEXT
    assert content(compress(data[:50]) + compress(b"") + compress(data[50:]) + bytes(8)) == TEXT
    assert content(gzip.compress(compress(data))) == TEXT


@pytest.mark.parametrize("name", COMPRESSORS)
def test_an_archive_cut_anywhere_is_refused(name, content):
    whole = COMPRESSORS[name](TEXT.encode())
    for size in range(6, len(whole)):
        with pytest.raises(InputError, match="truncated"):
            content(whole[:size])


@pytest.mark.parametrize("name", COMPRESSORS)
def test_damage_in_any_member_is_refused(name, content):
    whole = COMPRESSORS[name](TEXT.encode())
    damaged = whole[:150] + bytes([whole[150] ^ 255]) + whole[151:]
    for data in (damaged, whole + damaged, whole + b">plain text after it\nACGT\n"):
        with pytest.raises(InputError, match=r"input is a (corrupt|truncated) .* again"):
            content(data)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_give_the_plain_text(encoding, line_end, content, any_chunks):
    data = ("\ufeff" + TEXT.replace("\n", line_end)).encode(encoding)
    assert content(data) == TEXT
    assert content(gzip.compress(data + data)) == TEXT + TEXT


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "cp1252"])
def test_text_without_a_mark_is_decoded(encoding, tmp_path):
    (tmp_path / "input").write_bytes(TEXT.encode(encoding))
    assert read_text(tmp_path / "input") == TEXT


def archive(kind):
    stream = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(stream, "w") as packed:
            packed.writestr("a.fa", TEXT)
    else:
        with tarfile.open(fileobj=stream, mode="w:gz") as packed:
            packed.addfile(tarfile.TarInfo("a.fa"))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\n<!DOCTYPE html>\n<html>404</html>", "web page"),
        (gzip.compress(b'<?xml version="1.0"?><Error/>'), "web page"),
        (archive("zip"), "zip archive"),
        (archive("tar"), "tar archive"),
        (bgzip(b"BAM\x01\0\0"), "samtools"),
        (b"\x7fELF\x02\x01\x01\0\0", "binary"),
        (TEXT.encode("utf-16")[:-1], "damaged UTF-16"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_text_is_named(data, message, content):
    with pytest.raises(InputError, match=message):
        content(data)


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match="absent does not exist"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


def test_standard_input_and_pipes_are_read(tmp_path, monkeypatch):
    data = gzip.compress(TEXT.encode())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert read_text("-") == TEXT
    with pytest.raises(InputError, match="only once"):
        read_text("-")
    os.mkfifo(tmp_path / "pipe")
    threading.Thread(target=(tmp_path / "pipe").write_bytes, args=(data,), daemon=True).start()
    assert read_text(tmp_path / "pipe") == TEXT


def test_opening_and_naming_need_no_numpy():
    code = "import sys, chainer_core.formats.io.names; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


@pytest.mark.parametrize("seen", range(1, 15))
def test_a_cut_bgzip_file_is_noticed_when_its_last_header_lies_across_two_chunks(seen):
    first, last = (bgzip(text)[:-28] for text in (b">a\n", b"ACGT\n"))  # Without the empty blocks.
    chunks = iter([first + last[:seen], last[seen:]])
    with pytest.raises(InputError, match="truncated"):
        list(compression.decompressed(chunks, compression.compression_of(first), "cut.gz"))
