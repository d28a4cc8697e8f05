"""The answer to a design problem."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from survinet.data.network import Link
from survinet.models.design.check import Violation
from survinet.models.design.problem import DesignProblem
from survinet.models.design.requirements.best_effort import Lowered
from survinet.models.path import Path
from survinet.models.result import Result


class Alternative(NamedTuple):
    """A design, and the links that it has ``added`` to and ``removed`` from the best one."""

    objective: float
    links: tuple[Link, ...]
    added: tuple[Link, ...]
    removed: tuple[Link, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class DesignResult(Result):
    """A :class:`Result` with the design's ``links``, the built ones among them.

    ``lowered`` lists what best effort gave up. ``violations`` are the pairs behind an infeasible or invalid status.
    ``certificate`` holds the disjoint paths of a pair, where the command was asked for them.
    ``alternatives`` are the cheapest designs, this one first, where those were asked for.
    ``lengths`` are those of the links, by id, where the network has lengths or routes.
    """

    posed: DesignProblem | None = field(default=None, compare=False)
    links: tuple[Link, ...] = field(default=(), repr=False)
    lowered: tuple[Lowered, ...] = field(default=(), repr=False)
    violations: tuple[Violation, ...] = field(default=(), repr=False)
    alternatives: tuple[Alternative, ...] = field(default=(), repr=False)
    certificate: tuple[Path, ...] | None = field(default=None, repr=False)
    lengths: dict[str, float] = field(default_factory=dict, repr=False, hash=False)

    def to_rows(self) -> list[list[Any]]:
        """The links as a table, header first."""
        rows = [[link_id, str(a), str(b), cost, "yes" if built else "no"] for link_id, a, b, cost, built in self.links]
        if self.lengths:
            return [
                ["id", "from", "to", "cost", "built", "length"],
                *([*row, self.lengths.get(str(row[0]))] for row in rows),
            ]
        return [["id", "from", "to", "cost", "built"], *rows]

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "links": [
                one | ({"length": self.lengths.get(one["id"])} if self.lengths else {}) for one in _stored(self.links)
            ],
            "alternatives": [
                {"objective": objective, "links": _stored(links), "added": _stored(added), "removed": _stored(removed)}
                for objective, links, added, removed in self.alternatives
            ],
            "lowered": [
                {"from": str(a), "to": None if b is None else str(b), "required": required, "paths": paths}
                for a, b, required, paths in self.lowered
            ],
            "violations": [violation.to_dict() for violation in self.violations],
            "certificate": None if self.certificate is None else [path.to_dict() for path in self.certificate],
        }


def _stored(links: tuple[Link, ...]) -> list[dict[str, Any]]:
    return [
        {"id": name, "from": str(a), "to": str(b), "cost": cost, "built": built} for name, a, b, cost, built in links
    ]
