"""The open nodes of a tree that several threads search."""

import heapq
import itertools
import math
import threading
from typing import NamedTuple

from survinet.graph.arrays import Flags, Ints
from survinet.solvers.backends.binary.pool import Row

_MOST_WAITING = 10_000
"""Past this the search goes depth first, so that its memory stops growing."""


class Node(NamedTuple):
    """The first of its ``rows`` are tight in the basis that it starts from, one for each ``basic`` column."""

    bound: float
    lower: Flags
    upper: Flags
    rows: list[Row]
    basic: Ints


class OpenNodes:
    """The lowest bound goes first, and of equals the newest. A node that is taken stays open until it is replaced."""

    def __init__(self, root: Node) -> None:
        self._lock, self._numbers = threading.Lock(), itertools.count(1)
        self._waiting, self._deep, self._taken = [(root.bound, 0, root)], list[Node](), dict[int, Node]()

    @property
    def bound(self) -> float:
        """Infinite once none is left."""
        with self._lock:
            lowest = [node for _, _, node in self._waiting[:1]]
            return min((node.bound for node in (*lowest, *self._deep, *self._taken.values())), default=math.inf)

    def take(self) -> Node | None:
        with self._lock:
            if not (self._deep or self._waiting):
                return None
            node = self._deep.pop() if self._deep else heapq.heappop(self._waiting)[2]
            self._taken[id(node)] = node
            return node

    def replace(self, node: Node, children: list[Node]) -> None:
        with self._lock:
            del self._taken[id(node)]
            for child in children:
                if len(self._waiting) < _MOST_WAITING:
                    heapq.heappush(self._waiting, (child.bound, -next(self._numbers), child))
                else:
                    self._deep.append(child)
