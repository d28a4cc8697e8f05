"""Good Steiner trees: the shortest-path heuristic, then key-path exchange, and node elimination and insertion.

A *key node* of a tree is a terminal or has three links or more, and *key paths* run between them. A move takes out one
key path, or all those at a key node that is no terminal, and joins the pieces again by shortest paths (Uchoa and
Werneck, "Fast Local Search for the Steiner Problem in Graphs"). Searches start from the smaller pieces and end at the
cost of what was taken out, so most stay local. A node is put in where that shortens the minimum spanning tree.
"""

from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Floats, Ints, zeros
from survinet.graph.heap import Heap, drain, new_heap, offer, pop
from survinet.graph.jit import kernel, routine
from survinet.models.tolerances import ROUNDING
from survinet.solvers.design.steiner.graph import SteinerGraph

_OUTSIDE, _LARGEST = -1, 0
_SIZE, _STAMP = range(2)
_MOST_WORK = 2_000_000
"""Each improvement numbers the tree anew. A descent ends when that has taken so many nodes."""
_NOISE = (0.02, 0.5)


class _Tree(NamedTuple):
    """A node's subtree is ``preorder[place[v] : place[v] + size[v]]``, and ``up`` is the link to its parent.

    ``piece`` is _OUTSIDE off the tree, and _LARGEST on it but during a move. ``changed`` lists the exceptions.
    """

    piece: Ints
    up: Ints
    size: Ints
    place: Ints
    preorder: Ints
    lower: Ints
    changed: Ints
    heap: Heap
    via: Ints
    seen: Ints
    dearest: Floats
    tally: Ints


class TreeSearch:
    """``best`` flags the links of the cheapest tree so far, and ``value`` is its cost."""

    def __init__(self, graph: SteinerGraph, rng: np.random.Generator, halt: Flags) -> None:
        self.graph, self._rng, self._halt, self._terminals = graph, rng, halt, graph.terminals
        self.best, self.value = np.zeros(len(graph.cost), dtype=bool), np.inf
        size = graph.node_count
        piece, up, sizes, place, preorder, lower, via, seen = (zeros(size) for _ in range(8))
        self._tree = _Tree(
            piece,
            up,
            sizes,
            place,
            preorder,
            lower,
            zeros(2 * size),
            new_heap(size),
            via,
            seen,
            np.zeros(size),
            zeros(2),
        )

    def build(self, price: Floats, detour: Floats | None = None) -> Flags:
        """A local optimum from the shortest-path heuristic at these prices, by way of one at the ``detour``'s."""
        graph, tree, root = self.graph, self._tree, self._terminals[self._rng.integers(len(self._terminals))]
        chosen = np.zeros(len(graph.cost), dtype=bool)
        if not _connect(graph, price, root, len(self._terminals), tree):
            return chosen
        if detour is not None:
            descend(graph._replace(cost=detour), root, tree, self._halt)
        descend(graph, root, tree, self._halt)
        chosen[tree.up[tree.preorder[1 : tree.tally[_SIZE]]]] = True
        if (value := float(graph.cost[chosen].sum())) <= self.value:
            self.best, self.value = chosen, value
        return chosen

    def follow(self, usage: Floats | Flags) -> Flags:
        """A tree near a fractional point, and no dearer than an integral one that connects the terminals."""
        return self.build(self.graph.cost * np.maximum(0.0, 1.0 - usage))

    def wander(self, restarts: int) -> Flags:
        """Build trees at disturbed costs, and combine each with the best, which is returned."""
        for _ in range(restarts):
            if self._halt[0]:
                break
            best, price = self.best, self._disturbed()
            other = self.build(price, price)
            if best.any():
                price = self._disturbed() * np.where(best & other, 0.01, np.where(best | other, 0.5, 1.0))
                self.build(price, price)
        return self.best

    def _disturbed(self) -> Floats:
        graph, rng = self.graph, self._rng
        at_nodes = rng.uniform(-1.0, 1.0, graph.node_count)
        noise = at_nodes[graph.tail] + at_nodes[graph.head] + rng.uniform(-1.0, 1.0, len(graph.cost))
        return graph.cost * (1.0 + rng.uniform(*_NOISE) * noise / 3)


@routine
def _across(graph: SteinerGraph, link: int, node: int) -> int:
    return graph.tail[link] + graph.head[link] - node


@kernel
def _connect(graph: SteinerGraph, price: Floats, root: int, terminals: int, tree: _Tree) -> bool:
    """Takahashi and Matsuyama's heuristic: join the terminal that is nearest to the tree, until all are in it."""
    heap, piece = tree.heap, tree.piece
    for node in range(len(piece)):
        piece[node], heap.key[node] = _OUTSIDE, np.inf
    piece[root], missing = _LARGEST, terminals - 1
    offer(heap, root, 0.0)
    while missing and heap.nodes[0]:
        node = pop(heap)
        if graph.terminal[node] and piece[node] == _OUTSIDE:
            missing -= 1
            while piece[node] == _OUTSIDE:
                piece[node] = _LARGEST
                offer(heap, node, 0.0)
                node = _across(graph, tree.via[node], node)
            continue
        for slot in range(graph.start[node], graph.start[node + 1]):
            other, link = graph.neighbour[slot], graph.arc[slot] >> 1
            if heap.key[node] + price[link] < heap.key[other]:
                tree.via[other] = link
                offer(heap, other, heap.key[node] + price[link])
    drain(heap)
    return missing == 0


@routine
def _span(graph: SteinerGraph, root: int, tree: _Tree) -> None:
    """Make the tree a minimum spanning tree of its nodes, by Prim's algorithm, without dead ends, and number it."""
    heap, order, next_place = tree.heap, tree.changed, tree.via
    tree.tally[_STAMP] += 1
    stamp, count = tree.tally[_STAMP], 0
    tree.seen[root] = stamp
    offer(heap, root, 0.0)
    while heap.nodes[0]:
        node = pop(heap)
        order[count], tree.size[node] = node, 1
        count += 1
        for slot in range(graph.start[node], graph.start[node + 1]):
            other, link = graph.neighbour[slot], graph.arc[slot] >> 1
            if tree.piece[other] != _OUTSIDE and (
                tree.seen[other] != stamp or (heap.place[other] and graph.cost[link] < heap.key[other])
            ):
                tree.seen[other], tree.up[other] = stamp, link
                offer(heap, other, graph.cost[link])
    for turn in range(count - 1, 0, -1):
        node = order[turn]
        if tree.size[node] == 1 and not graph.terminal[node]:
            tree.piece[node] = _OUTSIDE
        else:
            tree.size[_across(graph, tree.up[node], node)] += tree.size[node]
    tree.place[root], tree.preorder[0], next_place[root], tree.tally[_SIZE] = 0, root, 1, tree.size[root]
    for node in order[1:count]:
        if tree.piece[node] != _OUTSIDE:
            parent = _across(graph, tree.up[node], node)
            place = tree.place[node] = next_place[parent]
            tree.preorder[place], next_place[node], next_place[parent] = node, place + 1, place + tree.size[node]


@routine
def _is_key(graph: SteinerGraph, tree: _Tree, node: int) -> bool:
    return graph.terminal[node] or tree.size[tree.preorder[tree.place[node] + 1]] < tree.size[node] - 1


@routine
def _label(tree: _Tree, first: int, stop: int, piece: int, count: int) -> int:
    for node in tree.preorder[first:stop]:
        tree.piece[node], tree.changed[count] = piece, node
        count += 1
    return count


@routine
def _take_out(graph: SteinerGraph, tree: _Tree, node: int, is_star: bool) -> tuple[float, int, int]:
    """Take out the key path above the node or, for a star, all at it. Returns the cost, pieces and changes."""
    top, saved = node, graph.cost[tree.up[node]]
    while not _is_key(graph, tree, _across(graph, tree.up[top], top)):
        top = _across(graph, tree.up[top], top)
        saved += graph.cost[tree.up[top]]
    first, stop = tree.place[top], tree.place[top] + tree.size[top]
    count = _label(tree, first, tree.place[node] + is_star, _OUTSIDE, 0)
    place, pieces, largest, most = tree.place[node] + is_star, 0, -1, tree.tally[_SIZE] - tree.size[top]
    while place < stop:
        below = tree.preorder[place]
        saved += graph.cost[tree.up[below]] if is_star else 0.0
        if _is_key(graph, tree, below):
            if tree.size[below] > most:
                largest, most = pieces, tree.size[below]
            tree.lower[pieces] = below
            pieces += 1
            place += tree.size[below]
        else:
            count = _label(tree, place, place + 1, _OUTSIDE, count)
            place += 1
    for piece in range(pieces):
        below = tree.lower[piece]
        if piece == largest:
            count = _label(tree, stop, tree.tally[_SIZE], piece + 1, _label(tree, 0, first, piece + 1, count))
        else:
            count = _label(tree, tree.place[below], tree.place[below] + tree.size[below], piece + 1, count)
    return saved, pieces, count


@routine
def _relax(graph: SteinerGraph, tree: _Tree, node: int, distance: float, piece: int, budget: float) -> None:
    for slot in range(graph.start[node], graph.start[node + 1]):
        other, link = graph.neighbour[slot], graph.arc[slot] >> 1
        further = distance + graph.cost[link]
        if (
            further < budget
            and tree.piece[other] != piece
            and (tree.seen[other] != tree.tally[_STAMP] or further < tree.heap.key[other])
        ):
            tree.seen[other], tree.via[other] = tree.tally[_STAMP], link
            offer(tree.heap, other, further)


@routine
def _join(graph: SteinerGraph, tree: _Tree, piece: int, budget: float, count: int) -> tuple[float, int]:
    """Join the piece to the nearest other one. Returns the path's cost, up to the budget, and the changes."""
    heap = tree.heap
    tree.tally[_STAMP] += 1
    for node in tree.changed[:count]:
        if tree.piece[node] == piece:
            _relax(graph, tree, node, 0.0, piece, budget)
    while heap.nodes[0]:
        node = pop(heap)
        other, distance = tree.piece[node], heap.key[node]
        if other == _OUTSIDE:
            _relax(graph, tree, node, distance, piece, budget)
            continue
        drain(heap)
        node = _across(graph, tree.via[node], node)
        while tree.piece[node] == _OUTSIDE:
            tree.piece[node], tree.changed[count] = other, node
            count += 1
            node = _across(graph, tree.via[node], node)
        for node in tree.changed[:count]:
            if tree.piece[node] == piece:
                tree.piece[node] = other
        return distance, count
    return budget, count


@routine
def _move(graph: SteinerGraph, tree: _Tree, node: int, is_star: bool) -> bool:
    """Returns whether the tree's nodes now hold a cheaper tree. Otherwise they are as they were."""
    saved, pieces, labelled = _take_out(graph, tree, node, is_star)
    budget, count = saved * (1.0 - ROUNDING), labelled
    for piece in range(1, pieces + 1):
        if budget > 0:
            spent, count = _join(graph, tree, piece, budget, count)
            budget -= spent
    if budget <= 0:
        for added in tree.changed[labelled:count]:
            tree.piece[added] = _OUTSIDE
        for old in tree.changed[:labelled]:
            tree.piece[old] = _LARGEST
    return budget > 0


@routine
def _insert(graph: SteinerGraph, tree: _Tree, node: int) -> bool:
    """Put the node in if that pays. Its links close cycles, from the leaves up, and each cycle loses its dearest."""
    heap, dearest = tree.heap, tree.dearest
    added = saved = 0.0
    for slot in range(graph.start[node], graph.start[node + 1]):
        other = graph.neighbour[slot]
        if tree.piece[other] != _OUTSIDE and not heap.place[other]:
            dearest[other] = graph.cost[graph.arc[slot] >> 1]
            added += dearest[other]
            offer(heap, other, -float(tree.place[other]))
    is_star = heap.nodes[0] > 2
    while is_star and heap.nodes[0] > 1:
        child = pop(heap)
        parent, through = _across(graph, tree.up[child], child), max(dearest[child], graph.cost[tree.up[child]])
        if heap.place[parent]:
            saved += max(through, dearest[parent])
            through = min(through, dearest[parent])
        dearest[parent] = through
        offer(heap, parent, -float(tree.place[parent]))
    drain(heap)
    if saved * (1.0 - ROUNDING) > added:
        tree.piece[node] = _LARGEST
    return tree.piece[node] == _LARGEST


@routine
def _improve_at(graph: SteinerGraph, tree: _Tree, node: int) -> bool:
    if tree.piece[node] == _OUTSIDE:
        return _insert(graph, tree, node)
    for kind in range(0 if not _is_key(graph, tree, node) else 1 if graph.terminal[node] else 2):
        if _move(graph, tree, node, kind == 1):
            return True
    return False


@kernel
def descend(graph: SteinerGraph, root: int, tree: _Tree, halt: Flags) -> None:
    _span(graph, root, tree)
    node = idle = work = 0
    while idle < len(tree.piece) and work < _MOST_WORK and not halt[0]:
        node, idle = (node + 1) % len(tree.piece), idle + 1
        if node != root and _improve_at(graph, tree, node):
            _span(graph, root, tree)
            idle, work = 0, work + tree.tally[_SIZE]
