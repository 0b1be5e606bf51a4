"""tree.nwk as a report draws it: rooted at its middle, with a row for each genome."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from chainer_core.runtime.arrays import Array

_TOKEN = re.compile(r"'(?:[^']|'')*'|:[^(),;]*|[(),;]|[^(),:;\s]+")
Neighbours = list[dict[int, float]]  # For each node, the length of the branch to each other one.


class Branches(NamedTuple):
    """Row i's leaf lies at the height i + 0.5."""

    lines: Array  # (n, 4): the depths of a line's two ends, and their heights
    tips: Array  # (rows,) each leaf's depth

    @property
    def depth(self) -> float:
        return float(self.tips.max())

    @property
    def scale(self) -> float:
        """A round length for a scale bar."""
        return float(f"1e{math.floor(math.log10(self.depth))}")

    def for_page(self) -> dict[str, Any]:
        digits = 4 - math.floor(math.log10(self.depth))
        lines, tips = self.lines.round(max(digits, 2)), self.tips.round(digits)
        return {"lines": lines, "tips": tips, "depth": self.depth, "scale": self.scale}


@dataclass(frozen=True, eq=False)
class RootedTree:
    """Genomes are the first nodes."""

    nodes: list[int]  # From the top row down, each before its children.
    parents: dict[int, int]
    depths: dict[int, float]
    genomes: int

    @property
    def order(self) -> list[int]:
        return [node for node in self.nodes if node < self.genomes]

    def branches(self, rows: Sequence[int]) -> Branches | None:
        """For some of the genomes, in the tree's order. None if no branch has a length."""
        below = {genome: [row + 0.5] for row, genome in enumerate(rows)}
        lines = []
        for node in filter(below.__contains__, reversed(self.nodes)):
            depth, low, high = self.depths[node], min(below[node]), max(below[node])
            if low < high:
                lines.append((depth, depth, low, high))
            if (parent := self.parents.get(node)) is not None:
                below.setdefault(parent, []).append(middle := (low + high) / 2)
                lines.append((self.depths[parent], depth, middle, middle))
        tips = np.array([self.depths[genome] for genome in rows])
        return Branches(np.array(lines), tips) if tips.any() else None


def _parsed(newick: str, numbers: Mapping[str, int]) -> Neighbours:
    """Without recursion, since an outbreak's tree may be as deep as it has genomes."""
    neighbours: Neighbours = [{} for _ in numbers]
    unclosed: list[int] = []
    node = 0
    for token in _TOKEN.findall(newick):
        if token == "(":
            unclosed.append(len(neighbours))
            neighbours.append({})
        elif token == ")":
            node = unclosed.pop()
        elif token[0] == ":":
            neighbours[node][unclosed[-1]] = neighbours[unclosed[-1]][node] = float(token[1:])
        elif token not in ",;":
            node = numbers[token[1:-1].replace("''", "'") if token[0] == "'" else token]
    return neighbours


def _hung_from(root: int, neighbours: Neighbours) -> tuple[dict[int, int], dict[int, float]]:
    """Each node's parent and depth. In both, a node comes after its parent."""
    parents: dict[int, int] = {}
    depths, found = {root: 0.0}, [root]
    for node in found:
        for other, length in neighbours[node].items():
            if other not in depths:
                parents[other], depths[other] = node, depths[node] + length
                found.append(other)
    return parents, depths


def _add_midpoint(neighbours: Neighbours, genomes: int) -> int:
    """A new node, halfway between the two genomes that are furthest apart."""
    first = max(range(genomes), key=_hung_from(0, neighbours)[1].__getitem__)
    parents, depths = _hung_from(first, neighbours)
    path = [max((g for g in range(genomes) if g != first), key=depths.__getitem__)]
    while path[-1] != first:
        path.append(parents[path[-1]])
    half, root = depths[path[0]] / 2, len(neighbours)
    far, near = next(pair for pair in pairwise(path) if depths[pair[1]] <= half)
    del neighbours[far][near], neighbours[near][far]
    neighbours.append({end: abs(depths[end] - half) for end in (near, far)})
    return root


def rooted(newick: str, labels: Sequence[str]) -> RootedTree:
    """Of a node's children, the one with the fewest genomes comes first."""
    neighbours = _parsed(newick, {label: genome for genome, label in enumerate(labels)})
    root = _add_midpoint(neighbours, len(labels))
    parents, depths = _hung_from(root, neighbours)
    sizes = {node: int(node < len(labels)) for node in depths}
    children: dict[int, list[int]] = {node: [] for node in depths}
    for node, parent in reversed(parents.items()):
        sizes[parent] += sizes[node]
        children[parent].append(node)
    nodes, waiting = [], [root]
    while waiting:
        nodes.append(node := waiting.pop())
        waiting += sorted(children[node], key=lambda child: (sizes[child], child), reverse=True)
    return RootedTree(nodes, parents, depths, len(labels))
