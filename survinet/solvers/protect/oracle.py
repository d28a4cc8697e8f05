"""A protection problem as an oracle for the cut loop. Its model is complete, so there is only the check to do."""

import math

import numpy as np

from survinet.graph.arrays import Flags, Floats
from survinet.models.protect.check import REFUSED, Paths, ProtectionVerdict, check_paths
from survinet.models.protect.connections import Route
from survinet.models.protect.formulations.pyomo_model import PARTS, prices
from survinet.models.protect.problem import ProtectionProblem
from survinet.models.user_models.side_constraints import SideConstraints
from survinet.solvers.backends.cuts import Conflict
from survinet.solvers.protocol import Run
from survinet.solvers.user_models.context import Found
from survinet.solvers.user_models.oracle import Oracle, Solution


class ProtectionOracle(Oracle[Paths]):
    def __init__(self, side: SideConstraints, run: Run[Found[Paths]]) -> None:
        assert isinstance(side.problem, ProtectionProblem)
        self._problem = side.problem
        self.prices = prices(side.problem)

    def decisions_of(self, solution: Paths) -> Floats:
        return self._decisions(solution, check_paths(self._problem, solution))

    def conflict(self, decisions: Floats) -> Conflict:
        """Paths that fail the check, though the model's rounded rows let them through: one must lose a link."""
        variables = np.flatnonzero(self._taken(decisions) & (np.array(PARTS) != "fails")[:, None])
        if self._problem.minimize == "refused":  # or one more is admitted, which changes who is preempted
            first = len(decisions) - len(self._problem.connections)
            variables = np.append(variables, first + np.flatnonzero(decisions[first:] > 0.5))
        return Conflict(variables, np.ones(len(variables)), -np.ones(len(variables)))

    def solution(self, decisions: Floats) -> Solution[Paths] | None:
        """What fails is taken from the replay, and not from the decisions."""
        problem = self._problem
        taken = self._taken(decisions)
        paths = [
            (self._route(one.source, own[0]), self._route(one.source, own[1]))
            for one, own in zip(problem.connections, taken, strict=True)
        ]
        verdict = check_paths(problem, paths)
        if not verdict:
            return None
        return Solution(self._decisions(paths, verdict), paths)

    def _taken(self, decisions: Floats) -> Flags:
        shape = len(self._problem.connections), len(PARTS), len(self._problem.links)
        return decisions[: math.prod(shape)].reshape(shape) > 0.5

    def _route(self, node: int, taken: Flags) -> Route:
        links, left, route = self._problem.links, np.flatnonzero(taken).tolist(), []
        while onward := [link for link in left if node in (links.tail[link], links.head[link])]:
            left.remove(onward[0])
            route.append(onward[0])
            node = int(links.tail[onward[0]] + links.head[onward[0]]) - node
        return tuple(route)

    def _decisions(self, paths: Paths, verdict: ProtectionVerdict) -> Floats:
        count, events = len(self._problem.links), {name: place for place, name in enumerate(self._problem.events)}
        table = np.zeros((len(paths), len(PARTS), len(events)))
        for own, (primary, backup), outages in zip(table, paths, verdict.outages, strict=True):
            for row, chosen in zip(own, (primary, backup, [events[one.link] for one in outages]), strict=True):
                row[list(chosen)] = 1.0
        by_link = table[..., :count]
        refused = [pair == REFUSED for pair in paths if self._problem.minimize == "refused"]
        return np.hstack((by_link.ravel(), by_link[:, :2].max(axis=(0, 1)), table[:, 2, count:].ravel(), refused))
