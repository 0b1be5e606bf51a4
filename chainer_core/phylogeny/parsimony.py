"""Shortening a tree by moving subtrees, under the parsimony of Fitch (1971).

A *set* is (4, words) uint64: bit s of row b says that base b is among the best at site s. Each node
has up to three neighbours, and for each the set of all that lies on the node's own side.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from chainer_core.phylogeny.joining import Tree
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.intrinsics import count_ones
from chainer_core.runtime.jit import helper, inline, kernel
from chainer_core.runtime.threads import slices

# A subtree is tried on all branches this near, and further along those that are no worse.
_NEAR, _FURTHEST, _MOST_TRIED = 4, 64, 400
_NODES = 64  # In one call, so that Ctrl-C is heard.


class _Net(NamedTuple):
    leaves: int
    neighbours: Array  # (nodes, 3). A leaf has one.
    sets: Array  # A leaf's, and then three for each inner node.
    trail: Array  # (_FURTHEST + 1) sets: what lies behind each step of a walk.
    stack: Array  # (nodes, 4) int64


@inline
def _slot(net: _Net, node: int, neighbour: int) -> int:
    return (net.neighbours[node, 1] == neighbour) + 2 * (net.neighbours[node, 2] == neighbour)


@inline
def _side(net: _Net, node: int, neighbour: int) -> int:
    """The number of the set of all that a neighbour sees in a node's direction."""
    inner = net.leaves + 3 * (node - net.leaves) + _slot(net, node, neighbour)
    return node if node < net.leaves else inner


@inline
def _others(net: _Net, node: int, neighbour: int) -> tuple[int, int]:
    slot = _slot(net, node, neighbour)
    return net.neighbours[node, (slot + 1) % 3], net.neighbours[node, (slot + 2) % 3]


@inline
def _shared(a: Array, b: Array, w: int) -> int:
    return (a[0, w] & b[0, w]) | (a[1, w] & b[1, w]) | (a[2, w] & b[2, w]) | (a[3, w] & b[3, w])


@inline
def _best(a: Array, b: Array, base: int, w: int, shared: int) -> int:
    return (a[base, w] & b[base, w]) | ((a[base, w] | b[base, w]) & ~shared)


@helper
def _combine(a: Array, b: Array, out: Array) -> bool:
    """Returns whether `out` has changed."""
    changed = np.uint64(0)
    for w in range(np.uint64(a.shape[1])):
        shared = _shared(a, b, w)
        for base in range(4):
            bits = _best(a, b, base, w, shared)
            changed |= bits ^ out[base, w]
            out[base, w] = bits
    return changed != 0


@helper
def _cost(a: Array, b: Array, subtree: Array) -> int:
    """The changes that a subtree adds on the branch between two sets."""
    cost = 0
    for w in range(np.uint64(a.shape[1])):
        shared, fits = _shared(a, b, w), np.uint64(0)
        for base in range(4):
            fits |= _best(a, b, base, w, shared) & subtree[base, w]
        cost += count_ones(~fits)
    return cost


@helper
def _renew(net: _Net, node: int, neighbour: int) -> bool:
    first, second = _others(net, node, neighbour)
    own = net.sets[_side(net, node, neighbour)]
    return _combine(net.sets[_side(net, first, node)], net.sets[_side(net, second, node)], own)


@kernel
def _fill(net: _Net, order: Array) -> None:
    """`order` has the inner nodes, each after all its neighbours but its first."""
    for node in order:
        _renew(net, node, net.neighbours[node, 0])
    for node in order[::-1]:
        _renew(net, node, net.neighbours[node, 1])
        _renew(net, node, net.neighbours[node, 2])


@helper
def _spread(net: _Net, origin: int, to: int) -> None:
    """Renew all sets that face away from the branch origin-to, as far as they change."""
    stack, top = net.stack, 1
    stack[0, 0], stack[0, 1] = origin, to
    while top:
        top -= 1
        source, node = stack[top, 0], stack[top, 1]
        if node >= net.leaves:
            for onward in _others(net, node, source):
                if _renew(net, node, onward):
                    stack[top, 0], stack[top, 1] = node, onward
                    top += 1


@helper
def _best_branch(net: _Net, node: int, subtree: int) -> tuple[int, int]:
    """Where a subtree, cut off with its node, costs less than it does now; or -1."""
    moved, stack = net.sets[_side(net, subtree, node)], net.stack
    left, right = _others(net, node, subtree)
    now = least = _cost(net.sets[_side(net, left, node)], net.sets[_side(net, right, node)], moved)
    best = (-1, -1)
    for behind, ahead in ((left, right), (right, left)):
        start, top, tried = net.sets[_side(net, behind, node)], 0, 0
        source, at, depth, goes_on = node, ahead, 0, now > 0
        while True:
            if goes_on and at >= net.leaves and depth < _FURTHEST:
                first, second = _others(net, at, source)
                for onward, aside in ((first, second), (second, first)):
                    stack[top, 0], stack[top, 1] = at, onward
                    stack[top, 2], stack[top, 3] = aside, depth + 1
                    top += 1
            if top == 0 or tried == _MOST_TRIED:
                break
            top, tried = top - 1, tried + 1
            source, at, aside, depth = stack[top, 0], stack[top, 1], stack[top, 2], stack[top, 3]
            earlier = start if depth == 1 else net.trail[depth - 1]
            _combine(earlier, net.sets[_side(net, aside, source)], net.trail[depth])
            cost = _cost(net.trail[depth], net.sets[_side(net, at, source)], moved)
            if cost < least:
                least, best = cost, (source, at)
            goes_on = depth < _NEAR or cost <= now
    return best


@inline
def _relink(net: _Net, node: int, old: int, new: int) -> None:
    net.neighbours[node, _slot(net, node, old)] = new


@kernel
def _improve(net: _Net, first: int, last: int) -> int:
    """Try the subtrees at these inner nodes. Returns how many have moved."""
    moves = 0
    for node in range(first, last):
        for slot in range(3):
            subtree = net.neighbours[node, slot]
            near, far = _best_branch(net, node, subtree)
            if near < 0:
                continue
            left, right = _others(net, node, subtree)
            _relink(net, left, node, right)
            _relink(net, right, node, left)
            _relink(net, near, far, node)
            _relink(net, far, near, node)
            net.neighbours[node, (slot + 1) % 3], net.neighbours[node, (slot + 2) % 3] = near, far
            for neighbour in net.neighbours[node]:
                _renew(net, node, neighbour)
            for neighbour in net.neighbours[node]:
                _spread(net, node, neighbour)
            _spread(net, left, right)
            _spread(net, right, left)
            moves += 1
    return moves


@kernel
def _count_changes(net: _Net, order: Array, parents: Array, changes: Array) -> None:
    """Settle on a base for each node, from the root down, and leave it in the set to its parent."""
    for node in order:
        parent = parents[node] if parents[node] >= 0 else net.neighbours[node, 0]
        own = net.sets[_side(net, node, parent)]
        above = net.sets[_side(net, parent, parents[parent] if parents[node] >= 0 else node)]
        for w in range(own.shape[1]):
            changed, left = ~_shared(own, above, w), ~np.uint64(0)
            changes[node] += count_ones(changed)
            for base in range(4):
                own[base, w] &= (above[base, w] | changed) & left
                left &= ~own[base, w]


def _net_of(tree: Tree, leaves: int, words: int) -> _Net:
    neighbours: list[list[int]] = [[parent] for parent in tree.parents] + [[]]
    for node, parent in enumerate(tree.parents):
        neighbours[parent].append(node)
    table = np.array([own + [-1] * (3 - len(own)) for own in neighbours])
    sets = np.zeros((leaves + 3 * (leaves - 2), 4, words), np.uint64)
    trail = np.zeros((_FURTHEST + 1, 4, words), np.uint64)
    return _Net(leaves, table, sets, trail, np.zeros((len(table), 4), np.int64))


def _from_root(net: _Net, root: int) -> tuple[Array, Array]:
    """The nodes, each after its parent, and their parents."""
    order, parents = [root], np.full(len(net.neighbours), -1)
    for node in order:
        children = [n for n in net.neighbours[node].tolist() if n not in (-1, parents[node])]
        parents[children] = node
        order += children
    return np.array(order), parents


def most_parsimonious(tree: Tree, sets_of: Callable[[int], Array], words: int) -> Tree:
    """A tree of four genomes or more that no near move shortens. Its lengths count changes.

    A leaf's set has all four bases where it has none, also past the last site.
    """
    leaves = (len(tree.parents) + 3) // 2
    net, root = _net_of(tree, leaves, words), len(tree.parents)
    for leaf in range(leaves):
        net.sets[leaf] = sets_of(leaf)
    _fill(net, np.arange(leaves, root + 1))
    while sum(_improve(net, leaves + a, leaves + b) for a, b in slices(leaves - 2, _NODES)):
        pass
    root = int(net.neighbours[np.argmax(tree.lengths[:leaves]), 0])
    order, parents = _from_root(net, root)
    changes = np.zeros(len(order), np.int64)
    _count_changes(net, order, parents, changes)
    nodes = np.append(np.arange(leaves), order[order >= leaves][::-1])
    numbers = np.argsort(nodes)
    return Tree(numbers[parents[nodes[:-1]]].tolist(), changes[nodes[:-1]].tolist())
