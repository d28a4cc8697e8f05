"""The answer to a protection problem."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from survinet.models.path import Path
from survinet.models.protect.check import Outage, Paths, ProtectionVerdict, ProtectionViolation
from survinet.models.protect.connections import Route
from survinet.models.protect.problem import ProtectionProblem
from survinet.models.result import Result


class Protected(NamedTuple):
    """A connection with its paths, its probability of failing, and the links whose failure brings it down."""

    source: Hashable
    target: Hashable
    failure: float
    primary: Path
    backup: Path
    outages: tuple[Outage, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class ProtectionResult(Result):
    """A :class:`Result` with the ``connections``, in their order."""

    posed: ProtectionProblem | None = field(default=None, compare=False)
    connections: tuple[Protected, ...] = field(default=(), repr=False)
    violations: tuple[ProtectionViolation, ...] = field(default=(), repr=False)
    _parallel: frozenset[str] = field(default=frozenset(), repr=False)

    def written(self, path: Path) -> str:
        """The path as a table takes it, with the id of each link that has a parallel one."""
        steps = (
            f"[{link}]>{node}" if link in self._parallel else str(node)
            for link, node in zip(path.links, path.nodes[1:], strict=True)
        )
        return ">".join((str(path.nodes[0]), *steps))

    def to_rows(self) -> list[list[Any]]:
        """The connections as a table, header first."""
        rows = [[str(a), str(b), failure, *map(self.written, paths)] for a, b, failure, *paths, _ in self.connections]
        return [["from", "to", "failure", "primary", "backup"], *rows]

    def to_dict(self) -> dict[str, Any]:
        connections = [
            {
                "from": str(one.source),
                "to": str(one.target),
                "failure": one.failure,
                "primary": one.primary.to_dict(),
                "backup": one.backup.to_dict(),
                "outages": [outage._asdict() for outage in one.outages],
            }
            for one in self.connections
        ]
        return super().to_dict() | {
            "connections": connections,
            "violations": [one.to_dict() for one in self.violations],
        }


def named_connections(problem: ProtectionProblem, paths: Paths, verdict: ProtectionVerdict) -> tuple[Protected, ...]:
    links, names = problem.links, problem.network.nodes

    def named(source: int, route: Route) -> Path:
        nodes = links.walk(source, list(route)) or []
        return Path(tuple(names[node] for node in nodes), tuple(links.ids[link] for link in route))

    rows = zip(problem.connections, paths, verdict.failures, verdict.outages, strict=True)
    return tuple(
        Protected(
            names[one.source],
            names[one.target],
            failure,
            named(one.source, primary),
            named(one.source, backup),
            outages,
        )
        for one, (primary, backup), failure, outages in rows
    )


def parallel_links(problem: ProtectionProblem) -> frozenset[str]:
    links = problem.links
    return frozenset(links.ids[link] for group in links.between.values() if len(group) > 1 for link in group)
