"""Maps, layouts, profiles, cuts and the joining of two groups, each against an oracle."""

from functools import partial
from itertools import combinations

import numpy as np
import pytest

from chainer_core.genome.intervals import all_bases
from chainer_core.multiple.blocks import fewest_cuts
from chainer_core.multiple.columns import DOUBT, refined, side_of
from chainer_core.multiple.join import join
from chainer_core.multiple.layout import lay_out, record_starts
from chainer_core.multiple.mapping import Mapping
from chainer_core.multiple.model import evolution_of
from chainer_core.multiple.path import path_of
from chainer_core.multiple.profile import CERTAIN, Profile, parent_of
from chainer_core.settings.compare import CompareSettings
from chainer_core.settings.index import ANYWHERE
from chainer_core.stages.pair_map import pair_map
from tests.multiple.oracle import heaviest_chain
from tests.multiple.test_posterior import computed
from tests.support import genome_of, mutated, random_bases

COMPARE = partial(pair_map, settings=CompareSettings(), place=ANYWHERE, threads=1)


def as_dictionary(mapping):
    runs = zip(*(array.tolist() for array in mapping.arrays), strict=True)
    return {source + k: target + k for source, target, length in runs for k in range(length)}


def random_mapping(rng, sources, targets):
    """Runs of up to five between two sets of positions, on either strand."""
    free, runs = set(targets), []
    for start in sources:
        length, target = int(rng.integers(1, 6)), int(rng.choice(targets) * rng.choice([-1, 1]))
        taken = {abs(target + k) for k in range(length)}
        is_new = not runs or start >= runs[-1][0] + runs[-1][2]
        if is_new and taken <= free and set(range(start, start + length)) <= set(sources):
            runs.append((start, target, length))
            free -= taken
    return Mapping(*np.array(runs).reshape(-1, 3).T.astype(np.int64).copy())


@pytest.mark.parametrize("seed", range(20))
def test_maps_compose_and_invert_like_dictionaries(seed):
    rng = np.random.default_rng(seed)
    first, second = (random_mapping(rng, range(10, 70), range(10, 70)) for _ in range(2))
    ours, theirs = as_dictionary(first), as_dictionary(second)
    theirs |= {-source: -target for source, target in theirs.items()}
    assert as_dictionary(first.then(second)) == {
        s: theirs[t] for s, t in ours.items() if t in theirs
    }
    assert as_dictionary(first.inverted()) == {abs(t): s * np.sign(t) for s, t in ours.items()}


def positions_in(spans):
    return [at for start, end in spans.tolist() for at in range(start, end)]


@pytest.mark.parametrize("seed", range(20))
def test_a_layout_has_a_column_for_each_pair_and_each_other_base(seed):
    rng = np.random.default_rng(seed)
    texts = [genome_of(*("A" * n for n in rng.integers(0, 25, 4))) for _ in range(2)]
    bases = [positions_in(all_bases(text)) for text in texts]
    pairs = random_mapping(rng, *bases)
    pairs = pairs.take(rng.random(len(pairs)) < 0.6)
    layout = lay_out(*texts, pairs, 1 + rng.integers(0, 3, len(pairs)))
    ours, theirs = map(as_dictionary, layout.places)
    assert [list(ours), list(theirs)] == bases and list(ours.values()) == sorted(ours.values())
    paired = as_dictionary(pairs)
    assert all(ours[s] == theirs[abs(t)] * np.sign(t) for s, t in paired.items())
    starts = record_starts(layout.lengths)[:-1]
    columns = positions_in(np.column_stack([starts, starts + layout.lengths]))
    assert sorted({*ours.values(), *map(abs, theirs.values())}) == columns
    assert len(columns) == len(ours) + len(theirs) - len(paired)


def test_a_parent_has_the_likelihoods_of_pruning_on_either_strand():
    first, second = (Profile.of(genome_of(text)) for text in ("AAAACCGN", "TAGCTT"))
    pairs = Mapping(np.array([64]), np.array([-69]), np.array([5]))  # AAGCT, and then A alone.
    layout = lay_out(first.text, second.text, pairs, np.ones(1))
    changes = np.full((4, 4), 0.05) + 0.8 * np.eye(4)
    parent, half = parent_of((first, second), layout, changes), (np.eye(4) + changes) / 2
    below = dict(zip("ACGT", half.T, strict=True)) | {"-": np.ones(4)}
    expected = np.array(
        [below[a] * below[b] for a, b in zip("AAAAC-CG-", "AAGCTA---", strict=True)]
    )
    columns = 64 + np.arange(9)
    assert parent.likelihoods(columns) == pytest.approx(
        expected / expected.max(axis=1)[:, None], abs=0.003
    )
    assert (parent.presence[columns[:5]] == CERTAIN).all()


def test_only_a_child_that_was_read_there_speaks_against_a_column():
    first, second = (Profile.of(genome_of(text)) for text in ("AAAACCCCGGGGTTTT", "ACCNGG"))
    pairs = Mapping(np.array([66, 69, 73]), np.array([64, 65, 68]), np.array([1, 3, 2]))
    layout = lay_out(first.text, second.text, pairs, np.ones(3))
    presence = parent_of((first, second), layout, np.eye(4) * 0.8 + 0.05).presence[64:80]
    assert (presence / CERTAIN).round(1).tolist() == [1] * 3 + [0.5] * 2 + [1] * 11


@pytest.mark.parametrize("seed", range(20))
def test_no_fewer_cuts_meet_all_needs(seed):
    needs = np.sort(np.random.default_rng(seed).integers(0, 12, (7, 3)))[:, [0, 2, 1]]

    def meets(cuts):
        return all(any(low <= cut <= high for cut in cuts) for low, high, _ in needs)

    cuts = fewest_cuts(needs)
    assert meets(cuts) and not any(map(meets, combinations(range(12), len(cuts) - 1)))


def group(rng, text):
    """The profile of two descendants."""
    leaves = (Profile.of(genome_of(mutated(rng, text, 0.04, 0.015))) for _ in range(2))
    return join(tuple(leaves), COMPARE).profile()


@pytest.mark.parametrize("seed", range(10))
def test_two_groups_are_joined_as_by_full_dynamic_programming(seed):
    rng = np.random.default_rng(seed)
    root = random_bases(rng, 150)
    sides = tuple(group(rng, mutated(rng, root, 0.08, 0.02)) for _ in range(2))
    texts, (n, m) = [side.text for side in sides], (side.text.size for side in sides)
    assert any((side.presence < 200).any() for side in sides)
    # A guide that says next to nothing: the first pair.
    guide = Mapping(np.array([64]), np.array([64]), np.ones(1, np.int64))
    evolution = evolution_of(sides, guide, np.empty(0, np.int64))
    evolution = evolution._replace(joint=np.eye(4) * 0.18 + 0.07 / 4)
    none = np.empty((0, 2), np.int64)
    found = refined(sides, path_of(texts, guide, np.zeros(1, bool)), evolution, (none, none))
    first, second = (
        side_of(side, 63 + np.arange(size + 1), np.array([0, size + 1]), evolution.frequencies)
        for side, size in zip(sides, (n, m), strict=True)
    )
    first = first._replace(vectors=first.vectors @ evolution.odds)
    cells = heaviest_chain(computed(first, second, model=evolution.gaps) - DOUBT)[1]
    assert as_dictionary(found) == {64 + i: 64 + j for i, j in cells} and len(cells) > 100


@pytest.mark.parametrize("seed", range(4))
def test_two_copies_of_an_element_give_way_to_the_homologues_between_them(seed):
    rng = np.random.default_rng(seed)
    parts, element = [random_bases(rng, 400) for _ in range(31)], random_bases(rng, 600)
    ours, theirs = ([mutated(rng, part, 0.1) for part in parts] for _ in range(2))
    for number in range(2, 30, 3):
        ours[number] += random_bases(rng, 80)
    ours[15], theirs[15] = element + ours[15], theirs[15] + element
    sides = tuple(Profile.of(genome_of("".join(own))) for own in (ours, theirs))
    first, second = map(as_dictionary, join(sides, COMPARE).layout.places)
    starts = [64 + len("".join(own[:15])) for own in (ours, theirs)]
    assert sum(first[starts[0] + 600 + k] == second[starts[1] + k] for k in range(400)) > 350
