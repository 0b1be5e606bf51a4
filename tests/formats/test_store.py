import subprocess
import sys
import threading

import numpy as np
import pytest

from chainer_core.errors import InputError
from chainer_core.formats.io.atomic import atomic_write
from chainer_core.formats.stored import store
from chainer_core.genome.genome import Genome
from chainer_core.index.suffix_array import Index, build_index
from chainer_core.settings.index import IndexPlace
from chainer_core.stages.reference import index_of
from tests.support import ROOT, genome_of, random_bases

GENOME = genome_of(random_bases(np.random.default_rng(0), 500))


def test_files_of_format_version_1_open_whole():
    genome = store.load(ROOT / "tests/stored/version1/tiny.genome", Genome, verify=True)
    index = store.load(ROOT / "tests/stored/version1/tiny.index", Index, verify=True)
    records = [genome.letters(record, keep_case=True) for record in range(3)]
    assert records == [b"ACGTacgtNNRACGT", b"", b"TTGACA"]
    assert (genome.name, genome.circular.all(), index.digest) == ("tiny", True, genome.digest)
    assert np.array_equal(index.suffixes, build_index(genome).suffixes)
    assert np.array_equal(index.buckets, build_index(genome).buckets)


def test_every_truncation_is_noticed(tmp_path):
    store.save(path := tmp_path / "index", build_index(GENOME))
    whole = path.read_bytes()
    for size in [*range(0, len(whole), 37), len(whole) - 1]:
        path.write_bytes(whole[:size])
        with pytest.raises(store.DamagedFileError):
            store.load(path, Index)


def test_one_kind_is_not_read_as_another(tmp_path):
    store.save(tmp_path / "genome", GENOME)
    with pytest.raises(store.DamagedFileError):
        store.load(tmp_path / "genome", Index)


def test_a_stored_index_is_used_again_and_a_damaged_one_replaced(tmp_path):
    expected = index_of(GENOME, IndexPlace(tmp_path)).suffixes
    [path] = tmp_path.iterdir()
    whole, inode = path.read_bytes(), path.stat().st_ino
    assert np.array_equal(index_of(GENOME, IndexPlace(tmp_path)).suffixes, expected)
    assert path.stat().st_ino == inode
    for damaged in (whole[:-9], whole[:1500] + b"\xff" + whole[1501:], b""):
        path.write_bytes(damaged)
        assert np.array_equal(index_of(GENOME, IndexPlace(tmp_path)).suffixes, expected)
        assert path.read_bytes() == whole


def test_an_edited_genome_of_the_same_name_and_size_gets_its_own_index(tmp_path):
    index_of(genome_of("ACGTTGCA"), IndexPlace(tmp_path))
    edited = genome_of("TCGTTGCA")
    assert np.array_equal(
        index_of(edited, IndexPlace(tmp_path)).suffixes, build_index(edited).suffixes
    )


def test_a_newer_index_is_refused_and_kept(tmp_path):
    index_of(GENOME, IndexPlace(tmp_path))
    [path] = tmp_path.iterdir()
    path.write_bytes(newer := path.read_bytes().replace(b'"version": 1', b'"version": 9'))
    with pytest.raises(InputError, match="format version 9"):
        index_of(GENOME, IndexPlace(tmp_path))
    assert path.read_bytes() == newer


def test_a_held_value_reaches_the_disk_only_when_released_and_kept(tmp_path):
    with store.in_memory(tmp_path):
        store.save(tmp_path / "kept", GENOME)
        store.save(tmp_path / "dropped", GENOME)
        assert store.load(tmp_path / "kept", Genome) is GENOME
        store.release([tmp_path / "kept"], keep=True)
        store.release([tmp_path / "dropped"], keep=False)
        assert store.load(tmp_path / "kept", Genome).digest == GENOME.digest
    assert [path.name for path in tmp_path.iterdir()] == ["kept"]


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (path := tmp_path / "result").write_bytes(b"old")
    (tmp_path / ".result.partial").write_bytes(b"left by a killed run")
    with pytest.raises(KeyError), atomic_write(path) as stream:
        stream.write(b"new")
        raise KeyError
    assert [(each.name, each.read_bytes()) for each in tmp_path.iterdir()] == [("result", b"old")]


def test_writers_of_one_file_do_not_mix(tmp_path):
    def write(letter):
        for _ in range(30):
            with atomic_write(tmp_path / "result") as stream:
                for _ in range(20):
                    stream.write(letter * 10_000)
            seen.add(len(set((tmp_path / "result").read_bytes())))

    seen = set()
    writers = [threading.Thread(target=write, args=(bytes([letter]),)) for letter in b"abc"]
    for writer in writers:
        writer.start()
    for writer in writers:
        writer.join()
    assert seen == {1}
    assert [path.stat().st_size for path in tmp_path.iterdir()] == [200_000]


def test_more_files_can_be_mapped_than_a_shell_allows_to_be_open(tmp_path):
    store.save(path := tmp_path / "genome", GENOME)
    code = """if True:
        import pathlib, resource, sys
        from chainer_core.formats.stored import store
        from chainer_core.genome.genome import Genome
        resource.setrlimit(resource.RLIMIT_NOFILE, (50, 200))
        print(len([store.load(pathlib.Path(sys.argv[1]), Genome) for _ in range(100)]))
    """
    assert subprocess.check_output([sys.executable, "-c", code, path]) == b"100\n"
