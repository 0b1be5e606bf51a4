"""Stages that align many genomes: the guide tree, and the joining of each of its nodes."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from chainer_core.formats.alignments.newick import read_clades
from chainer_core.formats.io.atomic import atomic_write
from chainer_core.formats.stored import store
from chainer_core.genome.genome import Genome
from chainer_core.multiple.alignment import MultipleAlignment, assembled
from chainer_core.multiple.join import join
from chainer_core.multiple.layout import Layout
from chainer_core.multiple.profile import Profile
from chainer_core.phylogeny.clustering import average_linkage
from chainer_core.phylogeny.guide import guide_of, guide_text, parse_guide
from chainer_core.phylogeny.sketch import quick_distances
from chainer_core.runtime.threads import thread_map
from chainer_core.settings.compare import CompareSettings
from chainer_core.settings.index import IndexPlace
from chainer_core.stages.pair_map import pair_map


def guide_tree(
    *, genomes: Sequence[Path], guide: Path, tree: Path | None = None, threads: int = 1
) -> None:
    """The user's tree is followed, and where it leaves a choice, the quick distances decide."""
    loaded = [store.load(path, Genome) for path in genomes]
    digests = dict(zip(loaded, thread_map(lambda own: own.digest, loaded, threads), strict=True))
    loaded.sort(key=lambda genome: (digests[genome], genome.name))  # So ties break by content.
    names = [genome.name for genome in loaded]
    clades = read_clades(tree, names) if tree else ()
    joins = average_linkage(quick_distances(loaded, threads), clades)
    with atomic_write(guide) as stream:
        stream.write(guide_text(guide_of(names, joins)))


def join_subtrees(
    *,
    genomes: Sequence[Path],
    branches: Sequence[Path],
    layout: Path,
    profile: Path | None,
    settings: CompareSettings,
    megabytes: int | None = None,
    threads: int = 1,
) -> None:
    """A node's two children are its `genomes`, and then the profiles of its `branches`."""
    first, second = (
        *(Profile.of(store.load(path, Genome)) for path in genomes),
        *(store.load(path, Profile) for path in branches),
    )
    place = IndexPlace(megabytes=megabytes)
    compare = partial(pair_map, settings=settings, place=place, threads=threads)
    joined = join((first, second), compare, in_place=settings.mode == "global", threads=threads)
    store.save(layout, joined.layout)
    if profile:
        store.save(profile, joined.profile())


def load_alignment(
    genomes: Sequence[Genome], guide: Path, layouts: Sequence[Path]
) -> MultipleAlignment:
    nodes = parse_guide(guide.read_bytes())
    return assembled(genomes, nodes, [store.load(path, Layout) for path in layouts])
