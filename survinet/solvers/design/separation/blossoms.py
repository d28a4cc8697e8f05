"""Find violated blossom inequalities: the F-partition inequalities whose parts, but for one, are single nodes.

Each node v has at least b(v) links. Adding that up over a set H, with x(e) ≤ 1 for some links F that leave H, and
rounding gives

    x(links with an end in H, without F) ≥ ⌈(b(H) − |F|) / 2⌉.

Where b(H) − |F| is odd, the row is violated just when the spare degree in H, plus x on the other links that leave H,
plus 1 − x on F, is below 1. That sum is a cut in the graph of the fractional links with one more node for the spare
degree (Letchford, Reinelt and Theis, "Odd Minimum Cut Sets and b-Matchings Revisited"). The sets tried are the
n − 1 minimum cuts of Gusfield's method.
"""

import numpy as np

from survinet.graph.arrays import Floats, Ints, Ragged, ints, totals, zeros
from survinet.graph.flows import REACHED, TARGET, FlowGraph, clear, flow_graph, is_reached, push
from survinet.graph.jit import kernel, routine
from survinet.models.design.formulations.rows import CROSSING, TOUCHING, Columns, Rows
from survinet.models.tolerances import INTEGRALITY, VIOLATION
from survinet.solvers.design.separation.found_sets import first_sets, record, room_for
from survinet.solvers.design.separation.point import Point

_SPARE = 0
_WORTHWHILE = 0.95
"""The largest cut to report. Rows that are barely violated cost more LP time than they gain."""
_ROOM_PER_NODE = 100


def separate(point: Point) -> list[Rows]:
    usage, least_degree = point.columns.usage(point.values), point.formulation.instance.least_degree
    return [violated_blossoms(point.columns, usage, least_degree), _too_few_links(usage, least_degree)]


def _too_few_links(usage: Floats, least_degree: Ints) -> Rows:
    """The row in which H is all nodes. Where costs are nearly equal, smaller ones only move half a link elsewhere."""
    fewest = np.ceil(least_degree.sum() / 2)
    return Rows.of(
        fewest, TOUCHING, Ragged.of([np.flatnonzero(least_degree)] if usage.sum() < fewest - VIOLATION else [])
    )


def violated_blossoms(columns: Columns, usage: Floats, least_degree: Ints) -> Rows:
    links, size = columns.links, columns.node_count
    weight = np.minimum(usage, 1.0 - usage)
    fractional = np.flatnonzero(weight > INTEGRALITY)
    nodes, ends = np.unique(np.hstack((links.tail[fractional], links.head[fractional])), return_inverse=True)
    tail, head = ends.reshape(2, -1) + 1

    def at_nodes(values: Floats) -> Floats:
        return (totals(links.tail, values, size) + totals(links.head, values, size) - least_degree)[nodes]

    spare = at_nodes(usage)
    loose = np.flatnonzero(spare > INTEGRALITY)
    capacity = np.hstack((weight[fractional], spare[loose]))
    tail, head = np.hstack((tail, loose + 1)), np.hstack((head, np.full(len(loose), _SPARE)))
    graph = flow_graph(len(nodes) + 1, tail, head, capacity, capacity, split=False)
    odd = ints(np.hstack(([0], at_nodes((usage > 0.5).astype(np.float64)) % 2)))
    room, flipped = room_for(len(nodes), _ROOM_PER_NODE * len(nodes)), zeros(len(nodes))
    found = first_sets(room, _find_handles(graph, odd, zeros(len(nodes) + 1), room, flipped))
    handles = Ragged(found.start, nodes[found.items - 1])

    # F is the links that leave H and are more than half built, but for one that may be flipped to mend the parity.
    count, heavy = len(handles.sizes), np.flatnonzero(usage > 0.5)
    leaving = _links_leaving(Columns(size, links.take(heavy)), handles)
    flips = np.flatnonzero(flipped[:count] >= 0)
    codes = np.setxor1d(
        leaving.owners * len(usage) + heavy[leaving.items], flips * len(usage) + fractional[flipped[flips]]
    )
    teeth = Ragged.grouped(codes // len(usage), links.keys[codes % len(usage)], count)
    degrees = totals(handles.owners, least_degree[handles.items], count)
    return Rows.of(np.ceil((degrees - teeth.sizes) / 2), TOUCHING, handles, discounted=teeth)


def _links_leaving(columns: Columns, sets: Ragged) -> Ragged:
    return columns.matrix(Rows.of(0.0, CROSSING, sets)).columns


@routine
def _cut_between(graph: FlowGraph, source: int, sink: int) -> float:
    graph.sink[sink] = TARGET
    value = push(graph, source, TARGET, _WORTHWHILE, -1)
    graph.sink[sink] = 0
    clear(graph)
    return value


@routine
def _cheapest_flip(graph: FlowGraph) -> tuple[int, float]:
    """The link in the last cut that is nearest to one half, and what moving it into or out of F adds to the cut."""
    best, extra = -1, 1.0
    for node in graph.reached[: graph.tally[REACHED]]:
        for arc in graph.slots[graph.first[node] : graph.stop[node]]:
            there = graph.head[arc]
            if there != _SPARE and not is_reached(graph, there) and 1.0 - 2.0 * graph.capacity[arc] < extra:
                best, extra = arc >> 1, 1.0 - 2.0 * graph.capacity[arc]
    return best, extra


@kernel
def _find_handles(graph: FlowGraph, odd: Ints, parent: Ints, room: Ragged, flipped: Ints) -> int:
    count = 0
    for node in range(1, len(odd)):
        other = parent[node]
        value = _cut_between(graph, node, other)
        if value >= _WORTHWHILE:
            continue
        for near in graph.reached[: graph.tally[REACHED]]:
            if near > node and parent[near] == other:
                parent[near] = node
        if is_reached(graph, _SPARE) and _cut_between(graph, other, node) >= _WORTHWHILE:
            continue
        handle, parity = graph.reached[: graph.tally[REACHED]], 0
        for near in handle:
            parity ^= odd[near]
        flip, extra = (-1, 0.0) if parity else _cheapest_flip(graph)
        if value + extra < _WORTHWHILE and not is_reached(graph, _SPARE) and record(room, count, handle):
            flipped[count] = flip
            count += 1
    return count
