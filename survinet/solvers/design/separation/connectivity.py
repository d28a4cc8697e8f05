"""Find violated cuts and node cuts, exactly, by flows on a point's support.

Members take turns in random order, and each joins the sinks after its turn. No violated set is missed that way: when
its first member has its turn, all sinks are outside it. And most flows end at a sink nearby, so a round takes about
n log n steps on a ring or a planar graph, not n².
"""

import numpy as np

from survinet.graph.arrays import Floats, Ints, Ragged, indices, zeros
from survinet.graph.flows import ANY_NUMBER, EMPTY, REACHED, TARGET, FlowGraph, clear, flow_graph, push, set_passages
from survinet.graph.jit import kernel
from survinet.models.design.formulations.cut import Family
from survinet.models.design.formulations.rows import CROSSING, ENTERING, Columns, Rows, Shape
from survinet.models.design.links import Links
from survinet.models.tolerances import INTEGRALITY, VIOLATION
from survinet.solvers.design.separation.found_sets import first_sets, record, room_for
from survinet.solvers.design.separation.point import Point

_MOST_SETS = 5_000
_ROOM_PER_NODE = 200
CREEPS = (0.03, 0.005, 0.001)
"""Added to every variable in the first tries, so that of many violated cuts one with few links is found. Without that
the root takes many times the rounds on networks with optional nodes."""
_LEVELS = 4
_WIDE = 0.01
"""Arcs with more room than this are filled first. The shortest paths are often thin, and would take many searches."""


def separate_cuts(point: Point) -> list[Rows]:
    for creep in CREEPS if point.optional.any() else ():
        if found := _separate(point, point.values + creep, blocks=False):
            return found
    return _separate(point, point.values, blocks=False)


def separate_node_cuts(point: Point) -> list[Rows]:
    return _separate(point, point.values, blocks=True)


def separate_prized(point: Point) -> list[Rows]:
    """The cuts of the demands that may go unserved, or if there are none, their node cuts."""
    creeps = CREEPS if np.any(point.creeping) else ()
    for creep, blocks in (*((creep, False) for creep in creeps), (0.0, False), (0.0, True)):
        if found := _partial_cuts(point, point.values + creep * point.creeping, blocks=blocks):
            return found
    return []


def weighted_cuts(
    columns: Columns, values: Floats, root: int, members: Ints, needs: Floats, rng: np.random.Generator
) -> tuple[Rows, Ints]:
    """Sets that are entered by less than a member of theirs needs, with that member's position.

    Members take turns by falling need, so each violated set is still found, for its neediest.
    """
    order = rng.permutation(np.flatnonzero(needs > VIOLATION))
    order = order[np.argsort(-needs[order].round(3), kind="stable")]
    family = Family(ENTERING, 1, members[order], np.array([root]))
    position = zeros(columns.node_count)
    position[members] = indices(len(members))
    for creep in (*CREEPS, 0.0):
        found = _violated_sets(_support_graph(columns, values + creep, family), family.members, family, needs[order])
        if len(found.items):
            break
    return Rows.of(1.0, ENTERING, found), position[found.items[found.start[:-1]]]


def _partial_cuts(point: Point, values: Floats, *, blocks: bool) -> list[Rows]:
    """Rows that fall short of their right side times a member's share.

    In the flow for a node cut, a node passes as much as that share, so members with about the same one go together.
    """
    columns, shares, found, graphs = point.columns, point.shares, list[Rows](), dict[tuple[Shape, int], FlowGraph]()
    for family in (family for family in point.formulation.prized if family.splits_nodes == blocks):
        own = family.demands
        assert own is not None
        order = point.rng.permutation(np.flatnonzero(shares[own] > VIOLATION))
        order = order[np.argsort(-shares[own[order]].round(3), kind="stable")]
        if not len(order):
            continue
        if (kind := (family.shape, id(family.lost))) not in graphs:
            graphs[kind] = _support_graph(columns, values, family)
        graph, levels = graphs[kind], np.ceil(shares[own[order]] * _LEVELS - VIOLATION) * blocks
        for turns in np.split(order, np.flatnonzero(np.diff(levels)) + 1):
            if blocks:
                set_passages(graph, shares[own[turns]].max() * _passages(family, columns.node_count))
            sets = _violated_sets(graph, family.members[turns], family, family.rhs * shares[own[turns]])
            if len(sets.items):
                rows = _rows_of(sets, graph, family)
                rows = _without_lost_links(rows, family, point.formulation.instance.listed, columns.node_count)
                members = sets.items[sets.start[:-1]] - graph.offset
                found.append(rows.unless_unserved(own[np.searchsorted(family.members, members)]))
    return found


def _separate(point: Point, values: Floats, *, blocks: bool) -> list[Rows]:
    instance, found = point.formulation.instance, []
    graphs: dict[tuple[Shape, int], FlowGraph] = {}
    risks = _RiskScreen(point.columns, values)
    for family in (family for family in point.formulation.families if family.splits_nodes == blocks):
        kind = family.shape, id(family.lost)
        if len(family.lost) and not blocks and risks.is_implied(family):
            continue
        if kind not in graphs:
            graphs[kind] = _support_graph(point.columns, values, family)
        rows = _violated_cuts(graphs[kind], family, point.rng)
        found.append(_without_lost_links(rows, family, instance.listed, instance.node_count))
    return [rows for rows in found if rows.size]


class _RiskScreen:
    """Tells quickly that an SRLG's rows need no search, where the intact ones are searched."""

    def __init__(self, columns: Columns, values: Floats) -> None:
        self._columns, self._values = columns, values
        self._graphs: dict[Shape, tuple[FlowGraph, Ints]] = {}

    def is_implied(self, family: Family) -> bool:
        """A violated set is crossed by more than 1 of the lost links, so it parts their ends with too little else."""
        if family.shape not in self._graphs:
            links, forward = self._columns.links, self._columns.crossing(self._values, family.shape)[0]
            whole = flow_graph(self._columns.node_count, links.tail, links.head, forward, forward, split=False)
            self._graphs[family.shape] = whole, np.argsort(links.keys)
        (graph, order), links = self._graphs[family.shape], self._columns.links
        lost = order[np.searchsorted(links.keys, family.lost, sorter=order) % len(order)]
        lost = lost[links.keys[lost] == family.lost]
        arcs = np.append(2 * lost, 2 * lost + 1)
        if (capacities := graph.capacity[arcs]).sum() <= 2:
            return True
        ends, graph.capacity[arcs] = np.union1d(links.tail[lost], links.head[lost]), 0.0
        needs = np.full(len(ends) - 1, float(family.rhs))
        parted = _violated_sets(graph, ends[1:], family._replace(roots=ends[:1]), needs)
        graph.capacity[arcs] = capacities
        return not len(parted.items)


def _support_graph(columns: Columns, values: Floats, family: Family) -> FlowGraph:
    """A graph in which the capacity out of a set is the left side of its row."""
    forward, backward = columns.crossing(values, family.shape)
    links = columns.links
    used = np.flatnonzero((forward + backward > INTEGRALITY) & ~np.isin(links.keys, family.lost))
    tail, head, split = links.tail[used], links.head[used], family.splits_nodes
    graph = flow_graph(columns.node_count, tail, head, forward[used], backward[used], split=split)
    if split:
        set_passages(graph, _passages(family, columns.node_count))
    return graph


def _passages(family: Family, node_count: int) -> Floats:
    """The paths that each node takes."""
    return np.where(family.blocks | np.isin(indices(node_count), family.roots), 1.0, ANY_NUMBER)


def _violated_cuts(graph: FlowGraph, family: Family, rng: np.random.Generator) -> Rows:
    """Violated rows of the family: at least one if there is any, and at most one for each member."""
    members = rng.permutation(family.members)
    return _rows_of(_violated_sets(graph, members, family, np.full(len(members), float(family.rhs))), graph, family)


def _rows_of(found: Ragged, graph: FlowGraph, family: Family) -> Rows:
    if not family.splits_nodes or not len(found.items):
        return Rows.of(float(family.rhs), family.shape, found)

    # A node is inside where its exit was reached, and blocked where only its entry was.
    count, owners, is_exit = len(found.sizes), found.owners, found.items >= graph.offset
    codes = owners * graph.offset + found.items % graph.offset
    is_blocked = ~is_exit & ~np.isin(codes, codes[is_exit])
    inside = Ragged.grouped(owners[is_exit], found.items[is_exit] - graph.offset, count)
    blocked = Ragged.grouped(owners[is_blocked], found.items[is_blocked], count)
    return Rows.of(family.rhs - blocked.sizes.astype(np.float64), family.shape, inside, blocked=blocked)


def _violated_sets(graph: FlowGraph, members: Ints, family: Family, needs: Floats) -> Ragged:
    """Each starts with the member for which it was found."""
    room = room_for(min(_MOST_SETS, len(members)), _ROOM_PER_NODE * len(graph.sink))
    graph.sink[:] = 0
    graph.sink[family.roots + graph.offset * family.distinct] = TARGET
    return first_sets(room, _find_cuts(graph, members, needs, room))


def _without_lost_links(rows: Rows, family: Family, links: Links, node_count: int) -> Rows:
    """The rows with a discount that cancels each of the family's lost links where it counts."""
    if not (rows.size and len(family.lost)):
        return rows
    lost = Columns(node_count, links.take(np.isin(links.keys, family.lost)))
    counted = lost.matrix(Rows.of(0.0, CROSSING, rows.inside, blocked=rows.blocked)).columns
    return rows._replace(discounted=Ragged(counted.start, lost.links.keys[counted.items]))


@kernel
def _find_cuts(graph: FlowGraph, members: Ints, needs: Floats, room: Ragged) -> int:
    count = 0
    for turn in range(len(members)):
        member, rhs, flow = members[turn], needs[turn], 0.0
        for full in (_WIDE, EMPTY):
            flow += push(graph, member + graph.offset, TARGET, rhs - VIOLATION / 2 - flow, -1, full)
        clear(graph)
        if flow < rhs - VIOLATION:
            if not record(room, count, graph.reached[: graph.tally[REACHED]]):
                break
            count += 1
        graph.sink[member + graph.offset] = TARGET
    return count
