"""The three steps with which Wang et al. lower the cost of a supply and demand network.

Each replaces links only where a search of the whole network finds it still connected, with every demand robust.
A node is *high* where it has more links than it must: a supply two or more, a demand three or more.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Ints, ints
from survinet.graph.bridges import NO_BRIDGE, BridgeSearch, bridge_search, find_bridges
from survinet.graph.jit import kernel, routine
from survinet.graph.metric import Metric, distance
from survinet.models.tolerances import ROUNDING

_NONE = -1


class _State(NamedTuple):
    """A link that was taken out stays in the arrays as a loop. ``spare`` is the links that a node can do without."""

    metric: Metric
    tail: Ints
    head: Ints
    supply: Ints
    root: int
    spare: Ints
    search: BridgeSearch


Step = Callable[[_State, Flags], bool]


class Reducible:
    def __init__(self, metric: Metric, supply: Flags, tail: Ints, head: Ints) -> None:
        spare = ints(np.bincount(np.hstack((tail, head)), minlength=len(supply)) - np.where(supply, 1, 2))
        order = np.argsort(-metric.between(tail, head), kind="stable")
        search = bridge_search(len(supply), len(tail))
        self._state = _State(metric, tail[order], head[order], ints(supply), int(np.argmax(supply)), spare, search)

    @property
    def links(self) -> tuple[Ints, Ints]:
        real = self._state.tail != self._state.head
        return self._state.tail[real], self._state.head[real]

    def reduce(self, step: Step, halt: Flags) -> tuple[Ints, Ints]:
        """Repeat a step until it changes nothing."""
        while step(self._state, halt):
            pass
        return self.links


@routine
def _cost(state: _State, link: int) -> float:
    return distance(state.metric, state.tail[link], state.head[link])


@routine
def _move(state: _State, link: int, tail: int, head: int) -> None:
    for change in (-1, 1):
        if state.tail[link] != state.head[link]:
            state.spare[state.tail[link]] += change
            state.spare[state.head[link]] += change
        state.tail[link], state.head[link] = tail, head


@routine
def _replace(state: _State, link: int, other: int, a: int, b: int) -> bool:
    """Take out a link and, unless it is the same, another; put in (a, b) unless a is b. Undone if that breaks it."""
    tail, head = state.tail, state.head
    for present in range(len(tail) if a != b else 0):
        if (tail[present] == a and head[present] == b) or (tail[present] == b and head[present] == a):
            return False
    before = tail[link], head[link], tail[other], head[other]
    _move(state, other, 0, 0)
    _move(state, link, a, b)
    holds = find_bridges(state.search, tail, head, state.supply, state.root) == len(state.supply)
    for beyond in state.search.beyond:
        holds &= beyond != 0
    if not holds:
        _move(state, link, before[0], before[1])
        _move(state, other, before[2], before[3])
        find_bridges(state.search, tail, head, state.supply, state.root)
    return holds


@routine
def _merge(state: _State, link: int, high: int, other: int, other_high: int) -> bool:
    """Replace two links by one between their other ends, if that is cheaper."""
    a, b = state.tail[link] + state.head[link] - high, state.tail[other] + state.head[other] - other_high
    saves = distance(state.metric, a, b) < (_cost(state, link) + _cost(state, other)) * (1.0 - ROUNDING)
    return saves and a != b and _replace(state, link, other, a, b)


@kernel
def _triangles(state: _State, halt: Flags) -> bool:
    """At a node with two links to spare, replace its two longest by the third side of their triangle."""
    changed = False
    for node in range(len(state.spare)):
        if state.spare[node] < 2 or halt[0]:
            continue
        highest = second = _NONE
        for link in range(len(state.tail)):
            if (state.tail[link] == node) != (state.head[link] == node):
                if highest == _NONE or _cost(state, link) > _cost(state, highest):
                    highest, second = link, highest
                elif second == _NONE or _cost(state, link) > _cost(state, second):
                    second = link
        changed |= _merge(state, highest, node, second, node)
    return changed


@kernel
def _removals(state: _State, halt: Flags) -> bool:
    """Remove a link between two high nodes."""
    changed = False
    find_bridges(state.search, state.tail, state.head, state.supply, state.root)
    for link in range(len(state.tail)):
        a, b = state.tail[link], state.head[link]
        if (
            a != b
            and min(state.spare[a], state.spare[b]) > 0
            and state.search.beyond[link] == NO_BRIDGE
            and not halt[0]
        ):
            changed |= _replace(state, link, link, 0, 0)
    return changed


@routine
def _high_end(state: _State, end: int) -> int:
    """The node at this end of link ``end // 2``, if it is high."""
    node = state.head[end >> 1] if end & 1 else state.tail[end >> 1]
    return node if state.spare[node] > 0 and state.tail[end >> 1] != state.head[end >> 1] else _NONE


@kernel
def _refactorings(state: _State, halt: Flags) -> bool:
    """Remove a link at each of two high nodes, and join the two nodes that those led to."""
    changed = False
    find_bridges(state.search, state.tail, state.head, state.supply, state.root)
    for end in range(2 * len(state.tail)):
        # One of the two must be on a cycle: without two bridges, one new link can't connect the network.
        for other_end in range(2 * len(state.tail)):
            high = _high_end(state, end)
            if high == _NONE or state.search.beyond[end >> 1] != NO_BRIDGE or halt[0]:
                break
            other_high = _high_end(state, other_end)
            if other_high != _NONE and other_high != high and other_end >> 1 != end >> 1:
                changed |= _merge(state, end >> 1, high, other_end >> 1, other_high)
    return changed


STEPS: dict[str, Step] = {"triangles": _triangles, "removal": _removals, "refactoring": _refactorings}
