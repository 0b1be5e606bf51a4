"""Every command gives the same bytes with the positions of a text past 2^31 or 2^32 bases."""

import numpy as np
import pytest

from chainer_core.cli.main import main
from chainer_core.index import seeds, suffix_array
from chainer_core.index.enhanced import EnhancedSuffixArray
from chainer_core.index.interval_tree import Interval
from chainer_core.index.matching_statistics import matching_statistics
from tests.support import (
    files_in,
    genome_of,
    mutated,
    random_bases,
    reverse_complement,
    write_fasta,
)

pytestmark = pytest.mark.whole

WIDE = [np.uint32, np.int64]
COMMANDS = [
    "compare a.fa b.fa c.fa -o OUT --no-report",
    "compare a.fa b.fa -o OUT --no-report --index INDEX",
    "align a.fa b.fa c.fa -o OUT --no-report",
    "scaffold a.fa parts.fa -o OUT --no-report",
    "map a.fa parts.fa -o OUT --no-report",
    "estimate a.fa b.fa",
    "matches a.fa b.fa --min-length 30",
    "matches a.fa b.fa c.fa --min-length 14 --max-occurrences 2",
    "matches a.fa b.fa --min-length 14 --max-matches 3",
    "find a.fa words.fa",
    "find a.fa words.fa --count",
    "repeats a.fa --min-length 15 --strand both",
    "repeats a.fa --kind supermaximal",
    "repeats a.fa --kind tandem --min-length 3",
    "repeats a.fa --kind tandem --min-length 3 --runs",
    "repeats a.fa --kind unique --strand both --absent-from b.fa",
    "repeats a.fa --kind unique --min-length 300 --max-length 301 --absent-from b.fa",
    "repeats a.fa --kind lz",
]


@pytest.fixture(scope="module")
def texts():
    rng = np.random.default_rng(19)
    left, repeat, middle, right = (random_bases(rng, n) for n in (6000, 700, 4000, 5000))
    array = random_bases(rng, 40) * 20 + "A" * 30
    a = left + repeat + array + middle + reverse_complement(repeat) + right + repeat
    b = mutated(rng, left + repeat + array + reverse_complement(middle) + right, 0.004, 0.001)
    return a, b, mutated(rng, a, 0.03, 0.003)


@pytest.fixture
def force(monkeypatch):
    def forced(kind):
        for module in (seeds, suffix_array):
            monkeypatch.setattr(module, "position_type", lambda length: kind)

    return forced


@pytest.mark.parametrize("kind", WIDE)
@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_gives_the_same_bytes(command, kind, texts, force, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    for name, text in zip("abc", texts, strict=True):
        write_fasta(tmp_path / f"{name}.fa", {"x": text[:3000], "y": "NNN" + text[3000:]})
    starts = range(0, 15_000, 2500)
    write_fasta(tmp_path / "parts.fa", {f"p{at}": texts[1][at : at + 2400] for at in starts})
    write_fasta(tmp_path / "words.fa", {f"w{at}": texts[0][at : at + 6] for at in starts})

    def result(name):
        assert main(command.replace("OUT", name).replace("INDEX", f"{name}.index").split()) == 0
        printed = capfd.readouterr().out
        return files_in(tmp_path / name) if "OUT" in command else printed.splitlines()

    expected = result("narrow")
    force(kind)
    assert result("wide") == expected and len(expected) > 1


@pytest.mark.parametrize("kind", WIDE)
def test_suffix_links_and_matching_statistics_are_the_same(kind, texts, force):
    def answers(expected_kind):
        esa = EnhancedSuffixArray(genome_of(texts[0][:3000], "N" + texts[0][3000:]))
        assert esa.suffixes.dtype == expected_kind
        nodes = [Interval.root(esa)]
        while not nodes[-1].is_leaf:
            nodes.append(max(nodes[-1].children(), key=lambda node: node.high - node.low))
        links = [(link.low, link.high) for link in (node.suffix_link() for node in nodes[1:])]
        return links, np.array(matching_statistics(esa, genome_of(texts[1]))).tolist()

    expected = answers(np.int32)
    force(kind)
    assert answers(kind) == expected
