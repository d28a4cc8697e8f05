"""A graph that shrinks, and remembers what became of each link and node."""

import math

import numpy as np

from survinet.graph.arrays import Flags, Floats, Ints, indices, totals
from survinet.graph.spanning import components
from survinet.solvers.design.steiner.graph import SteinerGraph

DELETED, FIXED = -1, -2


class Reduction:
    """Each of the first graph's links is deleted, fixed in every design, or a part of one link of ``graph``.

    ``fate`` says which, and is all that the postsolve needs. ``image`` is each first node's number now, or -1.
    """

    def __init__(self, graph: SteinerGraph) -> None:
        self.graph, self._first_cost = graph, graph.cost
        self.fate, self.image = indices(len(graph.cost)), indices(graph.node_count)
        self.fixed_cost = 0.0

    @property
    def size(self) -> int:
        return len(self.graph.cost)

    def postsolve(self, chosen: Flags) -> Flags:
        """The first graph's links that these stand for, with the fixed ones."""
        return np.hstack((chosen, [True, False]))[self.fate]

    def share_chosen(self, chosen: Flags) -> Floats:
        """How much of each link now is among these of the first graph."""
        alive = self.fate >= 0
        return totals(self.fate[alive], chosen[alive].astype(np.float64), self.size) / np.bincount(
            self.fate[alive], None, self.size
        )

    def delete(self, links: Flags) -> None:
        if links.any():
            self._rebuild(np.where(links, DELETED, indices(self.size)), self.graph)

    def contract(self, links: Flags, merged: Ints | None = None) -> None:
        """Fix the links, and make one node of the ends of each, and one of the ``merged`` nodes. Loops go.

        The new node is a terminal, unless it is made of optional nodes and free links alone.
        """
        graph = self.graph
        tail, head = graph.tail[links], graph.head[links]
        if merged is not None:
            tail, head = np.hstack((tail, merged[1:])), np.hstack((head, merged[:-1]))
        if len(tail):
            label = components(graph.node_count, tail, head)
            tail, head = label[graph.tail], label[graph.head]
            graph = graph.with_terminals(np.hstack((label[graph.terminal], tail[links & (graph.cost > 0)])))
            self.image = np.append(label, -1)[self.image]
            fate = np.where(links, FIXED, np.where(tail == head, DELETED, indices(self.size)))
            self._rebuild(fate, graph._replace(tail=tail, head=head))

    def bypass(self, nodes: Flags) -> None:
        """Make one link of each chain through these nodes, which have two links each. Loops go."""
        graph = self.graph
        if nodes.any():
            slots = graph.start[:-1][nodes]
            chain = components(self.size, graph.arc[slots] >> 1, graph.arc[slots + 1] >> 1)
            ends, owners = np.hstack((graph.tail, graph.head)), np.tile(chain, 2)
            ends, owners = ends[~nodes[ends]], owners[~nodes[ends]]
            tail, head = np.full(self.size, graph.node_count), np.full(self.size, -1)
            np.minimum.at(tail, owners, ends)
            np.maximum.at(head, owners, ends)
            joined = graph._replace(tail=tail, head=head, cost=totals(chain, graph.cost, self.size))
            self._rebuild(np.where((tail < head)[chain], chain, DELETED), joined)

    def _rebuild(self, fate: Ints, graph: SteinerGraph) -> None:
        """Keep the links that are their own fate, and the nodes that have a link or are terminals."""
        stays = fate == indices(len(fate))
        tail, head, used = graph.tail[stays], graph.head[stays], graph.terminal.copy()
        used[tail] = used[head] = True
        number = np.where(used, np.cumsum(used) - 1, -1)
        fate = np.hstack((np.cumsum(stays) - 1, [FIXED, DELETED]))[fate]
        self.fate, self.image = np.hstack((fate, [FIXED, DELETED]))[self.fate], np.append(number, -1)[self.image]
        self.fixed_cost = math.fsum(self._first_cost[self.fate == FIXED])
        self.graph = SteinerGraph.of(number[tail], number[head], graph.cost[stays], graph.terminal[used])
