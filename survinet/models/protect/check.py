"""Replay every event by the rule. This is the only source of the probabilities that are reported."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from survinet.graph.arrays import Floats, ints, totals, zeros
from survinet.models.failures import NO_NODE
from survinet.models.protect.connections import Connection, Route
from survinet.models.protect.problem import ProtectionProblem
from survinet.models.tolerances import LENGTH, PROBABILITY
from survinet.models.verdict import Checked

Paths = Sequence[tuple[Route, Route]]
"""A primary and a backup for each connection. One that is refused has two empty ones."""
REFUSED: tuple[Route, Route] = ((), ())


class Outage(NamedTuple):
    """An event that brings a connection down. It is ``preempted`` where a path was intact, but taken.

    ``link`` is the id of the link that fails or, as in "risk duct" and "node Ash", the name of a shared risk or a node.
    """

    link: str
    probability: float
    preempted: bool


@dataclass(frozen=True)
class ProtectionViolation:
    """``connection`` counts from 1."""

    connection: int
    message: str

    def __str__(self) -> str:
        return f"connection {self.connection} {self.message}"

    def to_dict(self) -> dict[str, Any]:
        return {"connection": self.connection, "message": str(self)}


@dataclass(frozen=True)
class ProtectionVerdict(Checked[ProtectionViolation]):
    """Whether paths hold, which is also its truth value; their objective; and each connection's failure and outages."""

    failures: tuple[float, ...]
    outages: tuple[tuple[Outage, ...], ...]


Moved = dict[int, Route | None]
"""The connections that are not on their primaries, each with the path that it takes, or None."""


class Replay:
    """The rule, for one set of paths. ``calm`` has those whose primaries don't fit even with no failure."""

    def __init__(self, problem: ProtectionProblem, paths: Paths) -> None:
        self._problem, self._paths = problem, paths
        self._capacity, self._bandwidth = problem.capacity.tolist(), problem.bandwidth.tolist()
        self._arrays = [(ints(primary), ints(backup)) for primary, backup in paths]
        self._on_link: dict[int, list[int]] = defaultdict(list)
        for place, (primary, _) in enumerate(paths):
            for link in primary:
                self._on_link[link].append(place)
        self._primary_loads = self._loads_of((place, primary) for place, (primary, _) in enumerate(paths))
        at_most = self._primary_loads + self._loads_of((place, backup) for place, (_, backup) in enumerate(paths))
        may_fill = set(np.flatnonzero(at_most > problem.capacity).tolist())
        self._scarce = [[[link for link in route if link in may_fill] for route in pair] for pair in paths]
        self._scarce_loads = {link: float(self._primary_loads[link]) for link in may_fill}
        self.calm = self._in_turn([(primary, primary) for primary, _ in paths], set())

    def events(self) -> Iterator[tuple[int, set[int], Moved]]:
        """Those that take a primary's link, with the links lost."""
        lost = self._problem.failures.lost
        start, items = lost.start.tolist(), lost.items.tolist()
        for event in range(len(start) - 1):
            failed = set(items[start[event] : start[event + 1]])
            if any(link in self._on_link for link in failed):
                yield event, failed, self.serve(failed)

    def serve(self, failed: set[int]) -> Moved:
        """If all fit once those that are hit have moved, the order plays no part.

        A link that has room for all its primaries and backups at once need not be looked at.
        """
        moved, loads, taken = Moved(), self._scarce_loads.copy(), []
        for place in {place for link in failed for place in self._on_link.get(link, ())}:
            backup, bandwidth = self._paths[place][1], self._bandwidth[place]
            moved[place] = backup if failed.isdisjoint(backup) else None
            for link in self._scarce[place][0]:
                loads[link] -= bandwidth
            for link in self._scarce[place][1] if moved[place] else ():
                loads[link] += bandwidth
                taken.append(link)
        fits = all(loads[link] <= self._capacity[link] for link in taken)
        return moved if fits and not self.calm else self._in_turn(self._paths, failed)

    def loads(self, moved: Moved) -> Floats:
        """What each link carries, once these have moved."""
        left = self._loads_of((place, self._paths[place][0]) for place in moved)
        taken = self._loads_of((place, route) for place, route in moved.items() if route)
        return np.maximum(self._primary_loads + (taken - left), 0.0)

    def _loads_of(self, routes: Iterable[tuple[int, Route]]) -> Floats:
        own = dict(routes)
        links = [self._arrays[place][route != self._paths[place][0]] for place, route in own.items()]
        amounts = np.repeat(self._problem.bandwidth[list(own)], ints([len(route) for route in own.values()]))
        return totals(np.concatenate([zeros(0), *links]), amounts, len(self._capacity))

    def _in_turn(self, paths: Paths, failed: set[int]) -> Moved:
        capacity, moved, held = self._capacity, Moved(), [0.0] * len(self._capacity)
        for place, ((primary, backup), bandwidth) in enumerate(zip(paths, self._bandwidth, strict=True)):
            for route in (primary, backup):
                for link in route:
                    if link in failed or held[link] + bandwidth > capacity[link]:
                        moved[place] = None
                        break
                else:
                    for link in route:
                        held[link] += bandwidth
                    if place in moved:
                        moved[place] = route
                    break
        return moved


def check_paths(problem: ProtectionProblem, paths: Paths) -> ProtectionVerdict:
    replay, table = Replay(problem, paths), problem.failures
    outages: list[list[Outage]] = [[] for _ in paths]
    for event, failed, moved in replay.events():
        node, probability = int(table.node[event]), float(table.probability[event])
        for place in (place for place, route in moved.items() if route is None):
            if node == NO_NODE or node not in problem.connections[place][:2]:
                preempted = any(failed.isdisjoint(route) for route in paths[place])
                outages[place].append(Outage(table.labels[event], probability, preempted))
    failures = [math.fsum(outage.probability for outage in own) for own in outages]
    lengths, violations = problem.length.tolist(), []
    for place, (connection, pair) in enumerate(zip(problem.connections, paths, strict=True)):
        if pair != REFUSED or problem.minimize != "refused":
            faults = _faults(problem, connection, pair, lengths, failures[place], place not in replay.calm)
            violations += [ProtectionViolation(place + 1, message) for message in faults]
    if problem.minimize == "refused":
        value = math.fsum(one.value for one, pair in zip(problem.connections, paths, strict=True) if pair == REFUSED)
    else:
        used = sorted({link for pair in paths for route in pair for link in route})
        value = math.fsum(failures if problem.minimize == "failure" else problem.cost[used])
    return ProtectionVerdict(not violations, value, tuple(violations), tuple(failures), tuple(map(tuple, outages)))


def _faults(
    problem: ProtectionProblem,
    connection: Connection,
    pair: tuple[Route, Route],
    lengths: list[float],
    failure: float,
    fits: bool,
) -> Iterator[str]:
    walks = [problem.links.walk(connection.source, list(route)) or [-1] for route in pair]
    if any(nodes[-1] != connection.target or len(set(nodes)) < len(nodes) for nodes in walks):
        yield "has a path that is no simple path between its ends"
    for name, route, given in zip(("primary", "backup"), pair, (connection.primary, connection.backup), strict=True):
        if given not in (None, route):
            yield f"does not keep the {name} that it was given"
        length = math.fsum(lengths[link] for link in route)
        if connection.max_length is not None and length > connection.max_length * (1 + LENGTH):
            yield f"has a {name} of length {length:.9g}, above its limit of {connection.max_length:.9g}"
    if set(pair[0]) & set(connection.avoid):
        yield "has a primary over a link that it must avoid"
    if not fits:
        yield "has a primary that does not fit beside those above it"
    if connection.max_failure is not None and failure > connection.max_failure * (1 + PROBABILITY):
        yield f"fails with probability {failure:.6g}, above its limit of {connection.max_failure:g}"
