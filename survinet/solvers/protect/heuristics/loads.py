"""Paths with their loads under every event, kept up to date as connections come and go.

The loads are those if no one is preempted: a connection is on its primary unless that is hit, and then on its backup
unless that is. Where they fit, the rule gives just that. Only an event with an overload is replayed by the rule.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from survinet.graph.arrays import Flags, Flags2D, Floats, Floats2D, Ints, Ragged, ints
from survinet.graph.jit import routine
from survinet.graph.shortest import Arcs, arcs_of
from survinet.models.protect.problem import ProtectionProblem
from survinet.models.tolerances import LENGTH, PROBABILITY

Lists = NDArray[np.int16]
"""Along the last axis, a count and then so many links."""


class Wanted(NamedTuple):
    """The connections. ``is_given`` has a flag for each of their two paths."""

    source: Ints
    target: Ints
    bandwidth: Floats
    max_failure: Floats
    max_length: Floats
    value: Floats
    is_given: Flags2D
    avoid: Ragged


class Setting(NamedTuple):
    """The last event is that nothing fails. ``price`` is in that of a usual link, and 0 if it does not count."""

    wanted: Wanted
    arcs: Arcs
    tail: Ints
    capacity: Floats
    length: Floats
    price: Floats
    events_of: Ragged
    probability: Floats
    node: Ints
    usual_bandwidth: float

    @classmethod
    def of(cls, problem: ProtectionProblem) -> "Setting":
        links, table, all_of = problem.links, problem.failures, problem.connections

        def limits(name: str, tolerance: float) -> Floats:
            return np.array([np.inf if getattr(one, name) is None else getattr(one, name) for one in all_of]) * (
                1 + tolerance / 2
            )

        source, target = ints([one[:2] for one in all_of]).T.copy()
        is_given = np.array([(bool(one.primary), bool(one.backup)) for one in all_of])
        values, avoid = np.array([one.value for one in all_of]), Ragged.of([ints(one.avoid) for one in all_of])
        wanted = Wanted(
            source,
            target,
            problem.bandwidth,
            limits("max_failure", PROBABILITY),
            limits("max_length", LENGTH),
            values,
            is_given,
            avoid,
        )
        price = problem.cost / usual(problem.cost) if problem.minimize == "cost" else np.zeros(len(links))
        return cls(
            wanted,
            arcs_of(len(problem.network.nodes), links.tail, links.head, directed=False),
            links.tail,
            problem.capacity,
            np.nan_to_num(problem.length),
            price,
            table.lost.transposed(len(links)),
            np.append(table.probability, 0.0),
            np.append(table.node, -1),
            usual(problem.bandwidth),
        )


def usual(values: Floats) -> float:
    return float(np.median(values[values > 0])) if values.any() else 1.0


class Routed(NamedTuple):
    """``paths[connection]`` has a primary and a backup, from the target back. ``loads`` has a row for each link.

    ``peak`` is each link's highest load, and ``users`` counts its paths. ``failure`` is the probability that both of a
    connection's are hit. A connection ``breaks`` a limit of its own, or has no paths though it should.
    """

    paths: Annotated[Lists, 3]
    is_on: Flags
    loads: Floats2D
    peak: Floats
    users: Ints
    failure: Floats
    breaks: Flags


@routine
def mark_hits(setting: Setting, path: Lists, hit: Flags) -> None:
    for event in range(len(hit)):
        hit[event] = False
    for link in path[1 : path[0] + 1]:
        for event in setting.events_of.items[setting.events_of.start[link] : setting.events_of.start[link + 1]]:
            hit[event] = True


@routine
def counts_for(setting: Setting, event: int, connection: int) -> bool:
    node = setting.node[event]
    return node != setting.wanted.source[connection] and node != setting.wanted.target[connection]


@routine
def failure_of(setting: Setting, connection: int, pair: Lists, hits: Flags) -> float:
    """Marks the events that hit each path, too."""
    mark_hits(setting, pair[0], hits[0])
    mark_hits(setting, pair[1], hits[1])
    total = 0.0
    for event in range(hits.shape[1]):
        if hits[0, event] and hits[1, event] and counts_for(setting, event, connection):
            total += setting.probability[event]
    return total


@routine
def length_of(setting: Setting, path: Lists) -> float:
    total = 0.0
    for link in path[1 : path[0] + 1]:
        total += setting.length[link]
    return total


@routine
def breaks_limits(setting: Setting, connection: int, pair: Lists, failure: float) -> bool:
    longer = max(length_of(setting, pair[0]), length_of(setting, pair[1]))
    is_missing = pair[0, 0] == 0 or pair[1, 0] == 0
    return (
        is_missing or failure > setting.wanted.max_failure[connection] or longer > setting.wanted.max_length[connection]
    )


@routine
def _highest(loads: Floats) -> float:
    """In four chains, which the processor runs side by side."""
    a = b = c = d = 0.0
    for event in range(len(loads) // 4):
        a, b = max(a, loads[4 * event]), max(b, loads[4 * event + 1])
        c, d = max(c, loads[4 * event + 2]), max(d, loads[4 * event + 3])
    for event in range(len(loads) - len(loads) % 4, len(loads)):
        a = max(a, loads[event])
    return max(a, b, c, d)


@routine
def switch(setting: Setting, routed: Routed, connection: int, hits: Flags) -> None:
    """Put a connection on its paths, or take it off them."""
    pair, sign = routed.paths[connection], -1 if routed.is_on[connection] else 1
    failure, amount = failure_of(setting, connection, pair, hits), sign * setting.wanted.bandwidth[connection]
    on_primary, on_backup = hits[0], hits[1]
    for link in pair[0, 1 : pair[0, 0] + 1]:
        loads = routed.loads[link]
        routed.users[link] += sign
        for event in range(len(loads)):
            loads[event] += amount * (not on_primary[event])
        routed.peak[link] = _highest(loads)
    for link in pair[1, 1 : pair[1, 0] + 1]:
        loads = routed.loads[link]
        routed.users[link] += sign
        for event in range(len(loads)):
            loads[event] += amount * (on_primary[event] & (not on_backup[event]))
        routed.peak[link] = _highest(loads)
    routed.is_on[connection], routed.failure[connection] = sign > 0, failure * (sign > 0)
    routed.breaks[connection] = sign > 0 and breaks_limits(setting, connection, pair, failure)


@routine
def copy_pair(source: Lists, target: Lists) -> None:
    for side in range(2):
        for place in range(source[side, 0] + 1):
            target[side, place] = source[side, place]


@routine
def copy_all(source: Routed, target: Routed) -> None:
    for connection in range(len(source.is_on)):
        copy_pair(source.paths[connection], target.paths[connection])
        target.is_on[connection], target.breaks[connection] = source.is_on[connection], source.breaks[connection]
        target.failure[connection] = source.failure[connection]
    for link in range(len(source.users)):
        target.users[link], target.peak[link] = source.users[link], source.peak[link]
        loads, copied = source.loads[link], target.loads[link]
        for event in range(len(loads)):
            copied[event] = loads[event]


@routine
def takes(path: Lists, link: int) -> bool:
    found = False
    for other in path[1 : path[0] + 1]:
        found |= other == link
    return found


@routine
def is_hit(setting: Setting, path: Lists, event: int) -> bool:
    for link in path[1 : path[0] + 1]:
        for other in setting.events_of.items[setting.events_of.start[link] : setting.events_of.start[link + 1]]:
            if other == event:
                return True
    return False


@routine
def replay(setting: Setting, routed: Routed, event: int, held: Floats, failures: Floats) -> None:
    """Add the event's probability for each connection that is preempted in it."""
    for link in range(len(held)):
        held[link] = 0.0
        for other in setting.events_of.items[setting.events_of.start[link] : setting.events_of.start[link + 1]]:
            held[link] = np.inf if other == event else held[link]
    for connection in range(len(failures)):
        bandwidth, is_preempted = setting.wanted.bandwidth[connection], False
        for side in range(2 * routed.is_on[connection]):
            path, most = routed.paths[connection, side], -np.inf
            for link in path[1 : path[0] + 1]:
                most = max(most, held[link] + bandwidth - setting.capacity[link])
            is_preempted = most > 0 and (is_preempted or most < np.inf)
            if most <= 0:
                for link in path[1 : path[0] + 1]:
                    held[link] += bandwidth
                break
        failures[connection] += setting.probability[event] * is_preempted
