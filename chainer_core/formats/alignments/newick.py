"""Newick: trees that users give, and those that we write."""

import re
from collections import Counter
from collections.abc import Sequence
from io import StringIO
from pathlib import Path
from typing import BinaryIO

from chainer_core.errors import InputError
from chainer_core.formats.io.names import for_label, genome_name
from chainer_core.formats.io.source import read_text
from chainer_core.phylogeny.joining import Tree
from chainer_core.runtime.wording import listed

_NAMES_TOLD = 20
_PARSNP_MARK = ".ref"  # After its reference's file.


def _label(name: str) -> str:
    return name if re.fullmatch(r"[\w.+#|/-]+", name) else "'" + name.replace("'", "''") + "'"


def write_newick(stream: BinaryIO, tree: Tree, names: Sequence[str]) -> None:
    texts = [_label(name) for name in for_label(names)]
    children: dict[int, list[str]] = {}
    for node, (parent, length) in enumerate(zip(*tree, strict=True)):
        text = texts[node] if node < len(names) else f"({','.join(children.pop(node))})"
        children.setdefault(parent, []).append(f"{text}:{length:.6g}")
    stream.write(f"({','.join(children[len(tree.parents)])});\n".encode())


def _listed(names: Sequence[str]) -> str:
    return listed([f"'{name}'" for name in names], _NAMES_TOLD)


def read_clades(path: Path, names: Sequence[str]) -> list[list[int]]:
    """The genomes below each inner node, after those of the nodes within it.

    An underscore in the tree may stand for a space, and a file's name for its genome's.
    """
    from Bio.Phylo import NewickIO

    if (text := read_text(path)).lstrip()[:6].upper() == "#NEXUS":
        raise InputError(f"{path} is in NEXUS format. Export the tree in Newick format.")
    try:
        trees = list(NewickIO.parse(StringIO(text)))
    except (NewickIO.NewickError, ValueError) as error:
        raise InputError(f"{path} is not a tree in Newick format: {error}") from None
    if len(trees) != 1:
        raise InputError(f"{path} holds {len(trees)} trees. Give one, in Newick format.")
    nodes = [trees[0].root]
    for node in nodes:
        nodes += node.clades
    numbers = {
        n: i for spaced in "_ " for i, own in enumerate(names) for n in [own.replace(" ", spaced)]
    }
    leaves = [node.name or "" for node in nodes if not node.clades]
    for leaf in set(leaves) - set(numbers):
        if (name := genome_name(Path(leaf.removesuffix(_PARSNP_MARK)))) in numbers:
            numbers[leaf] = numbers[name]
    uses = Counter(numbers[leaf] for leaf in leaves if leaf in numbers)
    faults = {
        "It has no genome for": sorted(set(leaves) - set(numbers)),
        "It lacks": [name for i, name in enumerate(names) if not uses[i]],
        "It repeats": [name for i, name in enumerate(names) if uses[i] > 1],
    }
    if any(faults.values()):
        told = " ".join(f"{fault} {_listed(own)}." for fault, own in faults.items() if own)
        raise InputError(f"The names in the tree {path} are not those of the genomes. {told}")
    below: dict[int, list[int]] = {}
    for node in reversed(nodes):
        own = [genome for child in node.clades for genome in below[id(child)]]
        below[id(node)] = own or [numbers[node.name]]
    return [own for own in below.values() if len(own) > 1]
