"""The cheapest tree on up to 62 terminals, by dynamic programming over the subsets that pruning leaves.

Every tree has a node at which it splits into three, none with more than half of the terminals. So sets are built by
size up to half, and then matched in threes. The pruning is in ``separators``. It works best on planar graphs and
those of small width, and poorly on dense ones.
"""

from collections.abc import Callable, Iterator

import numpy as np

from survinet.graph.arrays import Flags, Floats, Ints, Ints2D, ints, zeros
from survinet.graph.jit import kernel, routine
from survinet.solvers.design.steiner.graph import SteinerGraph
from survinet.solvers.design.steiner.nearest import nearest_terminals
from survinet.solvers.design.steiner.separators import (
    NONE,
    SETS,
    STAMP,
    STATES,
    WORK,
    Scratch,
    States,
    new_scratch,
    propose,
    store_set,
)

MOST_TERMINALS = 62
_MOST_STATES, _MOST_SETS, _MOST_PAIRS = 12_000_000, 1_000_000, 6_000_000
"""Together these take about 700 MB."""
_SLICE = 20_000_000
"""The work between two looks at the clock."""


class OutOfRoomError(Exception):
    """Too little could be pruned."""


class PrunedProgram:
    """Seeks a tree that costs at most ``limit()``, which may fall meanwhile. Costs must add exactly.

    Once ``steps`` has run out, ``tree`` has the links of the cheapest such tree, or is None where there is none.
    """

    def __init__(self, graph: SteinerGraph, limit: Callable[[], float]) -> None:
        self._graph, self._limit, self._count = graph, limit, len(graph.terminals)
        self._room = new_scratch(graph, nearest_terminals(graph, 1).terminal[:, 0])
        most_sets = min(_MOST_SETS, 1 << self._count)
        most = min(_MOST_STATES, (most_sets + 1) * graph.node_count)
        members, regions, start = (zeros(most_sets + 1) for _ in range(3))
        self._states = States(members, regions, start, zeros(most), np.zeros(most), zeros(most), zeros(most), zeros(4))
        self._first_of_size = [0, 0]
        self.tree: Flags | None = None

    def steps(self) -> Iterator[int]:
        """Tells of the work so far, of which a core does about 3·10⁸ a second."""
        states, room = self._states, self._room
        _start(self._graph, states, room, self._limit())
        self._first_of_size.append(int(states.tally[SETS]))
        for size in range(2, self._count // 2 + 1):
            found = [zeros(0).reshape(0, 2)]
            for smaller in range(1, size // 2 + 1):
                for pairs in self._pairs(smaller, size - smaller):
                    found.append(pairs.copy())
                    if sum(map(len, found)) > _MOST_PAIRS:
                        raise OutOfRoomError
                    yield int(states.tally[WORK])
            yield from self._merge(np.vstack(found))
            self._first_of_size.append(int(states.tally[SETS]))
        yield from self._match()

    def _pairs(self, smaller: int, larger: int) -> Iterator[Ints]:
        """Disjoint sets of these sizes whose trees may meet, in batches."""
        first, stop = self._first_of_size[smaller : smaller + 2]
        others = self._first_of_size[larger : larger + 2]
        pairs = np.empty((16 * (others[1] - others[0]) + 1, 2), dtype=np.int64)
        while first < stop:
            first, count = _list_pairs(self._states, first, stop, others[0], others[1], pairs)
            yield pairs[:count]

    def _merge(self, pairs: Ints) -> Iterator[int]:
        states = self._states
        unions = states.members[pairs[:, 0]] | states.members[pairs[:, 1]]
        pairs, done = pairs[np.argsort(unions, kind="stable")], 0
        while done < len(pairs):
            before, done = done, _merge(self._graph, states, self._room, pairs, done, self._limit())
            if done == before:
                raise OutOfRoomError
            yield int(states.tally[WORK])

    def _match(self) -> Iterator[int]:
        states, best, value = self._states, ints([NONE] * 3), np.array([np.inf])
        order = np.argsort(states.members[: states.tally[SETS]])
        members, everyone = states.members[order], (1 << self._count) - 1
        for largest in range(-(-self._count // 3), self._count // 2 + 1):
            rest = self._count - largest
            for smallest in range(max(1, rest - largest), rest // 2 + 1):
                for pairs in self._pairs(smallest, rest - smallest):
                    wanted = everyone ^ states.members[pairs[:, 0]] ^ states.members[pairs[:, 1]]
                    place = np.searchsorted(members, wanted) % len(members)
                    triples = np.column_stack((pairs, order[place]))[members[place] == wanted]
                    _match(states, self._room, triples, best, value)
                    states.tally[WORK] += 30 * len(pairs)
                    yield int(states.tally[WORK])
        if value[0] <= self._limit():
            self.tree = self._links_of(best.tolist())

    def _links_of(self, waiting: list[int]) -> Flags:
        chosen = np.zeros(len(self._graph.cost), dtype=bool)
        while waiting:
            state = waiting.pop()
            first, second = int(self._states.first[state]), int(self._states.second[state])
            if second < NONE:
                chosen[-2 - second] = True
            waiting += [part for part in (first, second) if part > NONE]
        return chosen


@kernel
def _list_pairs(states: States, first: int, stop: int, others: int, others_stop: int, pairs: Ints2D) -> tuple[int, int]:
    count, until = 0, states.tally[WORK] + _SLICE
    while first < stop and count + others_stop - others <= len(pairs) and states.tally[WORK] < until:
        members, regions = states.members[first], states.regions[first]
        for other in range(max(others, first + 1), others_stop):
            if not states.members[other] & members and states.regions[other] & regions:
                pairs[count, 0], pairs[count, 1] = first, other
                count += 1
        states.tally[WORK] += (others_stop - others) // 4
        first += 1
    return first, count


@routine
def _scatter(states: States, one: int, at_node: Ints) -> None:
    for state in range(states.start[one], states.start[one + 1]):
        at_node[states.node[state]] = state
    states.tally[WORK] += states.start[one + 1] - states.start[one]


@routine
def _state_at(states: States, one: int, at_node: Ints, node: int) -> int:
    state = at_node[node]
    return state if states.start[one] <= state < states.start[one + 1] and states.node[state] == node else NONE


@kernel
def _start(graph: SteinerGraph, states: States, room: Scratch, limit: float) -> None:
    for terminal in room.terminals:
        states.tally[STAMP] += 1
        propose(states, room, terminal, 0.0, NONE, NONE)
        store_set(graph, states, room, room.bit[terminal], limit)


@kernel
def _merge(graph: SteinerGraph, states: States, room: Scratch, pairs: Ints2D, done: int, limit: float) -> int:
    """Store the unions of these pairs, while there is room, for one slice of work. Returns the next pair."""
    members, until = states.members, states.tally[WORK] + _SLICE
    while done < len(pairs) and states.tally[WORK] < until:
        if states.tally[STATES] + len(room.bit) > len(states.node) or states.tally[SETS] + 1 >= len(states.start):
            break
        union = members[pairs[done, 0]] | members[pairs[done, 1]]
        states.tally[STAMP] += 1
        while done < len(pairs) and members[pairs[done, 0]] | members[pairs[done, 1]] == union:
            one, other = pairs[done, 0], pairs[done, 1]
            _scatter(states, one, room.state)
            for state in range(states.start[other], states.start[other + 1]):
                node = states.node[state]
                mate = _state_at(states, one, room.state, node)
                if mate != NONE:
                    propose(states, room, node, states.cost[mate] + states.cost[state], mate, state)
            done += 1
        if room.heap.nodes[0]:
            store_set(graph, states, room, union, limit)
    return done


@kernel
def _match(states: States, room: Scratch, triples: Ints2D, best: Ints, value: Floats) -> None:
    for row in range(len(triples)):
        one, two, three = triples[row, 0], triples[row, 1], triples[row, 2]
        _scatter(states, one, room.state)
        _scatter(states, two, room.first)
        for state in range(states.start[three], states.start[three + 1]):
            node = states.node[state]
            a, b = _state_at(states, one, room.state, node), _state_at(states, two, room.first, node)
            if a != NONE and b != NONE and states.cost[a] + states.cost[b] + states.cost[state] < value[0]:
                value[0], best[0], best[1], best[2] = states.cost[a] + states.cost[b] + states.cost[state], a, b, state
