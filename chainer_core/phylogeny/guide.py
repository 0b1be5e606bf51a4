"""The guide tree, as the order in which genomes are joined. Planning reads it: no NumPy here."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self


@dataclass(frozen=True)
class Node:
    """An inner node. Its two children are its `genomes`, and then its `branches`."""

    key: str  # The same wherever the subtree is the same.
    genomes: tuple[str, ...]
    branches: tuple[str, ...]  # The keys of inner nodes.

    @classmethod
    def of(cls, *children: "str | Node") -> Self:
        genomes = tuple(sorted(child for child in children if isinstance(child, str)))
        branches = tuple(sorted(child.key for child in children if isinstance(child, Node)))
        key = hashlib.sha256(json.dumps([genomes, branches]).encode()).hexdigest()[:16]
        return cls(key, genomes, branches)


def guide_of(names: Sequence[str], joins: Sequence[tuple[int, int]]) -> list[Node]:
    """The inner nodes, each subtree's in one stretch that ends with its root.

    Genomes are numbered from 0, and each join gets the next number.
    """
    made: list[str | Node] = list(names)
    for pair in joins:
        made.append(Node.of(*(made[child] for child in pair)))
    nodes = {node.key: node for node in made if isinstance(node, Node)}
    ordered, waiting = [], list(nodes)[-1:]
    while waiting:
        ordered.append(node := nodes[waiting.pop()])
        waiting += node.branches
    return ordered[::-1]


def guide_text(nodes: Sequence[Node]) -> bytes:
    return json.dumps([[node.key, node.genomes, node.branches] for node in nodes]).encode()


def parse_guide(text: bytes) -> list[Node]:
    return [Node(key, tuple(leaves), tuple(inner)) for key, leaves, inner in json.loads(text)]
