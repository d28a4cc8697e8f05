"""One step of the pruned dynamic program: the trees for one set of terminals that can be part of an optimum.

An optimum that holds the tree T for the terminals S and a node v has a *rest*, which connects v and all other
terminals. No node of the rest has a cheaper tree for S than T, and none is nearer to a part of T than the key path
above that part is long, or the optimum could be improved. So T is dropped where such nodes separate v and the other
terminals (Iwata and Shigemura, "Separator-Based Pruned Dynamic Programming for Steiner Tree").
"""

from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Floats, Ints, zeros
from survinet.graph.heap import Heap, drain, new_heap, offer, pop
from survinet.graph.jit import routine
from survinet.solvers.design.steiner.graph import SteinerGraph

NONE = -1
STAMP, STATES, SETS, WORK = range(4)
_SHUT, _UNREACHED = -2.0, -1.0


class States(NamedTuple):
    """Trees, each for a set of terminals and a ``node``. Those of set ``i`` start at ``start[i]``.

    A tree is two others that meet at its node, or one, ``first``, and the link ``-2 - second``, or a lone terminal.
    A set has a bit for each terminal in ``members``, and in ``regions`` for those nearest to its trees' nodes.
    """

    members: Ints
    regions: Ints
    start: Ints
    node: Ints
    cost: Floats
    first: Ints
    second: Ints
    tally: Ints


class Scratch(NamedTuple):
    """``bit`` is that of a terminal, and 0 elsewhere. The rest is room for one set's nodes and their trees."""

    terminals: Ints
    bit: Ints
    region: Ints
    heap: Heap
    seen: Ints
    first: Ints
    second: Ints
    order: Ints
    state: Ints
    level: Floats
    queue: Ints
    near: Heap
    near_seen: Ints
    visits: Ints
    stack: Ints
    above: Floats


def new_scratch(graph: SteinerGraph, nearest: Ints) -> Scratch:
    size, terminals, bit = graph.node_count, graph.terminals, zeros(graph.node_count)
    bit[terminals] = 1 << np.arange(len(terminals))
    return Scratch(
        terminals=terminals,
        bit=bit,
        region=bit[nearest],
        heap=new_heap(size),
        near=new_heap(size),
        level=np.zeros(size),
        stack=zeros(len(terminals) + 1),
        above=np.zeros(len(terminals) + 1),
        seen=zeros(size),
        first=zeros(size),
        second=zeros(size),
        order=zeros(size),
        state=zeros(size),
        queue=zeros(size),
        near_seen=zeros(size),
        visits=zeros(size),
    )


@routine
def propose(states: States, room: Scratch, node: int, cost: float, first: int, second: int) -> None:
    if room.seen[node] != states.tally[STAMP] or cost < room.heap.key[node]:
        room.seen[node], room.first[node], room.second[node] = states.tally[STAMP], first, second
        offer(room.heap, node, cost)


@routine
def _extend(graph: SteinerGraph, states: States, room: Scratch, members: int, limit: float) -> int:
    """Dijkstra's algorithm from the proposed trees, as far as the nearest other terminal. Returns the nodes settled."""
    heap, count = room.heap, 0
    while heap.nodes[0] and heap.key[heap.nodes[1]] <= limit:
        node = room.order[count] = pop(heap)
        count += 1
        if room.bit[node] & ~members:
            limit = heap.key[node]
        for slot in range(graph.start[node], graph.start[node + 1]):
            link = graph.arc[slot] >> 1
            propose(states, room, graph.neighbour[slot], heap.key[node] + graph.cost[link], node, -2 - link)
        states.tally[WORK] += 10 * (graph.start[node + 1] - graph.start[node])
    drain(heap)
    return count


@routine
def _count_tree(graph: SteinerGraph, states: States, room: Scratch, seed: int, trees: int) -> int:
    """Count this tree at the nodes that all so far have. Each keeps the least, over them, of its longest key path.

    Returns how many nodes the first tree has, which are left in the queue.
    """
    room.stack[0], room.stack[1], depth, count = room.first[seed], room.second[seed], 2, 0
    room.above[0] = room.above[1] = 0.0
    while depth:
        depth -= 1
        state, longest = room.stack[depth], room.above[depth]
        top = states.cost[state]
        while states.second[state] < NONE:
            state = states.first[state]
            node, longest = states.node[state], max(longest, top - states.cost[state])
            if trees == 0 and room.near_seen[node] != states.tally[STAMP]:
                room.near_seen[node], room.near.key[node] = states.tally[STAMP], -longest
                room.visits[node], room.queue[count] = 1, node
                count += 1
            elif room.near_seen[node] == states.tally[STAMP] and room.visits[node] == trees:
                room.visits[node], room.near.key[node] = trees + 1, max(room.near.key[node], -longest)
            states.tally[WORK] += 2
        if states.second[state] != NONE:
            room.stack[depth], room.stack[depth + 1] = states.first[state], states.second[state]
            room.above[depth] = room.above[depth + 1] = longest
            depth += 2
    return count


@routine
def _mark_too_near(graph: SteinerGraph, states: States, room: Scratch, count: int) -> None:
    """Shut the nodes that are nearer to a part of all of the set's trees than the key path above it is long."""
    near, trees, common = room.near, 0, 0
    for seed in room.order[:count]:
        if room.second[seed] > NONE and room.state[seed] != NONE:
            common += _count_tree(graph, states, room, seed, trees)
            trees += 1
    for node in room.queue[:common]:
        if room.visits[node] == trees and near.key[node] < 0:
            offer(near, node, near.key[node])
        else:
            near.key[node] = 0.0
    while near.nodes[0]:
        node = pop(near)
        room.level[node] = _SHUT
        for slot in range(graph.start[node], graph.start[node + 1]):
            other, further = graph.neighbour[slot], near.key[node] + graph.cost[graph.arc[slot] >> 1]
            if further < (near.key[other] if room.near_seen[other] == states.tally[STAMP] else 0.0):
                room.near_seen[other] = states.tally[STAMP]
                offer(near, other, further)
        states.tally[WORK] += 10 * (graph.start[node + 1] - graph.start[node])


@routine
def _flood(graph: SteinerGraph, room: Scratch, node: int, level: float) -> None:
    room.level[node], room.queue[0], count = level, node, 1
    while count:
        count -= 1
        node = room.queue[count]
        for other in graph.neighbour[graph.start[node] : graph.start[node + 1]]:
            if room.level[other] == _UNREACHED:
                room.level[other], room.queue[count] = level, other
                count += 1


@routine
def _keep_unseparated(graph: SteinerGraph, states: States, room: Scratch, members: int, count: int) -> int:
    """Set ``state`` to NONE where a tree's node is cut off from the other terminals. Returns how many are left.

    Nodes open from the dearest tree down, and each gets the ``level`` at which one of those terminals reaches it.
    """
    level, cost, source = room.level, room.heap.key, 0
    for node in room.order[:count]:
        room.state[node] = NONE if level[node] == _SHUT else 0
        level[node] = _SHUT
    for terminal in room.terminals:
        source = terminal if room.bit[terminal] & ~members else source
    if level[source] == _UNREACHED:
        _flood(graph, room, source, np.inf)
    for turn in range(count - 1, -1, -1):
        node = room.order[turn]
        if room.state[node] != NONE:
            level[node], is_reached = _UNREACHED, node == source
            for other in graph.neighbour[graph.start[node] : graph.start[node + 1]]:
                is_reached |= level[other] >= 0
            if is_reached:
                _flood(graph, room, node, cost[node])
    highest, left = np.inf, 0
    for terminal in room.terminals:
        highest = min(highest, level[terminal]) if room.bit[terminal] & ~members else highest
    for node in room.order[:count]:
        is_orphan = room.second[node] < NONE and room.state[room.first[node]] == NONE
        if is_orphan or cost[node] > min(highest, level[node]):
            room.state[node] = NONE
        left += room.state[node] != NONE
    states.tally[WORK] += len(graph.arc)
    return left


@routine
def store_set(graph: SteinerGraph, states: States, room: Scratch, members: int, limit: float) -> None:
    """Extend the proposed trees of the set up to the limit, prune them, and store what is left."""
    count = _extend(graph, states, room, members, limit)
    for node in room.order[:count]:
        room.state[node] = 0
    for _ in range(2):
        for node in range(len(room.level)):
            room.level[node] = _UNREACHED
        states.tally[STAMP] += 1
        _mark_too_near(graph, states, room, count)
        if not _keep_unseparated(graph, states, room, members, count):
            return
    state, regions = states.tally[STATES], 0
    for node in room.order[:count]:
        if room.state[node] != NONE:
            first, second = room.first[node], room.second[node]
            states.first[state], states.second[state] = room.state[first] if second < NONE else first, second
            states.node[state], states.cost[state], room.state[node] = node, room.heap.key[node], state
            regions |= room.region[node]
            state += 1
    place = states.tally[SETS]
    states.members[place], states.regions[place], states.start[place + 1] = members, regions, state
    states.tally[SETS], states.tally[STATES] = place + 1, state
