from itertools import pairwise

import numpy as np
import pytest

from chainer_core.fragments.fragments import ABSENT
from chainer_core.settings.synteny import SyntenySettings
from chainer_core.synteny.blocks import find_blocks
from chainer_core.synteny.permutations import count_breakpoints, signed_order
from chainer_core.synteny.regions import Sharing, find_regions
from tests.synteny.orders import aligned, in_contigs, laid_out, synteny_from, turned


def compared(reference, *others, circular=False, **sizes):
    pairs = [aligned(reference, other, circular, **sizes) for other in others]
    genomes = [pairs[0][1], *(pair[2] for pair in pairs)]
    return genomes, [synteny_from(*pair, SyntenySettings()) for pair in pairs]


def rows_of(blocks):
    """Record, start, end and strand in each genome, or None, in the reference's order."""
    cells = np.stack([blocks.records, blocks.starts, blocks.ends, blocks.reverse], axis=2).tolist()
    return sorted([None if cell[0] == ABSENT else tuple(cell) for cell in row] for row in cells)


def blocks_between(*orders, max_gap=None, **options):
    genomes, pairs = compared(*orders, **options)
    return find_blocks(genomes[0], pairs, 500, max_gap)


def test_a_block_spans_indels_and_masked_runs_unless_its_gaps_are_limited():
    orders = "A B C N1 D F E", "A C N1 D N2 E"
    sizes = {"N1": 90_000, "N2": 20_000, "F": 20_000}
    assert rows_of(blocks_between(*orders, **sizes)) == [[(0, 0, 115_000, 0), (0, 0, 114_000, 0)]]
    assert len(blocks_between(*orders, max_gap=20_000, **sizes)) == 2
    assert len(blocks_between(*orders, orders[0], **sizes)) == 3


def test_a_region_that_one_genome_lacks_is_a_block_of_the_others():
    assert rows_of(blocks_between("A B C", "-C -B -A", "A C")) == [
        [(0, 0, 1000, 0), (0, 2000, 3000, 1), (0, 0, 1000, 0)],
        [(0, 1000, 2000, 0), (0, 1000, 2000, 1), None],
        [(0, 2000, 3000, 0), (0, 0, 1000, 1), (0, 1000, 2000, 0)],
    ]


def test_blocks_come_best_first_and_number_the_permutations():
    blocks = blocks_between("A B C", "A -B|C", A=2000, C=3000)
    assert blocks.weights.tolist() == [3000, 2000, 1000]
    assert [each.tolist() for each in signed_order(blocks, 1)] == [[0, 0, 1], [2, -3, 1]]


def adjacencies(order, among, circular):
    """Each adjacency of an order, written both ways, and the ends of its records."""
    found, ends = set(), set()
    for record in order.split("|"):
        words = [word for word in record.split() if word.lstrip("-") in among]
        for way in (words, turned(words)):
            found |= set(pairwise(way + way[:1] * circular))
            ends |= set(way[-1:] * (not circular))
    return found, ends


@pytest.mark.parametrize("seed", range(30))
def test_blocks_and_breakpoints_agree_with_reading_the_orders(seed):
    rng, circular = np.random.default_rng(seed), seed % 3 == 0
    words = [f"B{i}" for i in range(14)]
    orders = [in_contigs(rng, words, 1)]
    for _ in range(3):
        own = list(words)
        low, high = sorted(rng.integers(14, size=2))
        own[low:high] = turned(own[low:high])
        del own[rng.integers(14)]
        orders.append(in_contigs(rng, own, rng.integers(3)))
    blocks = blocks_between(*orders, circular=circular)

    places = [laid_out(order, {})[1] for order in orders]
    covered = 0
    for word, [(record, start, strand)] in places[0].items():
        for row in rows_of(blocks):
            if row[0][0] == record and row[0][1] <= start < row[0][2]:
                covered += 1
                for own, cell in zip(places, row, strict=True):
                    assert (word in own) == (cell is not None)
                    for there, at, reverse in own.get(word, ()):
                        assert (there, reverse != strand) == (cell[0], cell[3])
                        assert cell[1] <= at < cell[2]
    assert covered == sum(any(word in own for own in places[1:]) for word in words)

    flags = [np.full(order.count("|") + 1, circular) for order in orders]
    for a, b, _, count in count_breakpoints(blocks, flags):
        among = places[a].keys() & places[b].keys()
        (first, ends), (second, _) = (adjacencies(orders[g], among, circular) for g in (a, b))
        broken = [(x, y) for x, y in second - first if not {x, *turned([y])} <= ends]
        assert count == len(broken) // 2


def test_regions_tile_each_genome_by_who_shares_them():
    genomes, pairs = compared("A B U N C", "-C -B V -A", "A C|W")
    tilings = find_regions(
        genomes, [p.aligned for p in pairs], [(p.markers, p.loose) for p in pairs]
    )
    assert [" ".join(Sharing(kind).name for kind in each.kinds) for each in tilings] == [
        "common shared unique unknown common",
        "common shared unique common",
        "common unique",
    ]
    assert tilings[1].starts.tolist() == [0, 1000, 2000, 3000]
    assert [(each.ends - each.starts).sum() for each in tilings] == [g.size for g in genomes]
