"""Replay every event by the rule. This is the only source of the probabilities that are reported."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from survinet.models.protect.connections import Route
from survinet.models.protect.problem import ProtectionProblem
from survinet.models.tolerances import PROBABILITY

Paths = Sequence[tuple[Route, Route]]
"""A primary and a backup for each connection."""


class Outage(NamedTuple):
    """An event that brings a connection down. It is ``preempted`` where a path was intact, but taken.

    ``link`` is the id of the link that fails or, as in "risk duct", the name of a shared risk.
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
class ProtectionVerdict:
    """Whether paths hold, which is also its truth value; their objective; and each connection's failure and outages."""

    holds: bool
    cost: float
    violations: tuple[ProtectionViolation, ...]
    failures: tuple[float, ...]
    outages: tuple[tuple[Outage, ...], ...]

    def __bool__(self) -> bool:
        return self.holds


def check_paths(problem: ProtectionProblem, paths: Paths) -> ProtectionVerdict:
    used = sorted({link for pair in paths for route in pair for link in route})
    outages: list[list[Outage]] = [[] for _ in paths]
    events = {link: {link} for link in used}
    events |= {event: set(keys.tolist()) for event, keys in enumerate(problem.risks.values(), len(problem.links))}
    names = problem.events
    for event, lost in ((event, lost) for event, lost in events.items() if not lost.isdisjoint(used)):
        for place, taken in enumerate(serve(problem, paths, lost)):
            if taken is None:
                preempted = any(lost.isdisjoint(route) for route in paths[place])
                outages[place].append(Outage(names[event], float(problem.event_probability[event]), preempted))
    failures = [math.fsum(outage.probability for outage in own) for own in outages]

    violations = []
    calm = serve(problem, [(primary, primary) for primary, _ in paths], set())
    for place, (connection, (primary, backup)) in enumerate(zip(problem.connections, paths, strict=True)):
        walks = [problem.links.walk(connection.source, list(route)) or [-1] for route in (primary, backup)]
        limit = math.inf if connection.max_failure is None else connection.max_failure
        faults = {
            "has a path that is no simple path between its ends": any(
                nodes[-1] != connection.target or len(set(nodes)) < len(nodes) for nodes in walks
            ),
            "does not keep the primary that it was given": connection.primary not in (None, primary),
            "does not keep the backup that it was given": connection.backup not in (None, backup),
            "has a primary over a link that it must avoid": bool(set(primary) & set(connection.avoid)),
            "has a primary that does not fit beside those above it": calm[place] is None,
            f"fails with probability {failures[place]:.6g}, above its limit of {limit:g}": (
                failures[place] > limit * (1 + PROBABILITY)
            ),
        }
        violations += [ProtectionViolation(place + 1, message) for message, applies in faults.items() if applies]
    value = math.fsum(failures if problem.minimize == "failure" else problem.cost[used])
    return ProtectionVerdict(not violations, value, tuple(violations), tuple(failures), tuple(map(tuple, outages)))


def serve(problem: ProtectionProblem, paths: Paths, failed: set[int]) -> list[Route | None]:
    """The path that each connection takes when these links have failed."""
    held: dict[int, float] = {}
    taken: list[Route | None] = []
    for pair, bandwidth in zip(paths, problem.bandwidth.tolist(), strict=True):
        usable = (
            route
            for route in pair
            if failed.isdisjoint(route)
            and all(held.get(link, 0.0) + bandwidth <= problem.capacity[link] for link in route)
        )
        taken.append(next(usable, None))
        for link in taken[-1] or ():
            held[link] = held.get(link, 0.0) + bandwidth
    return taken
