"""A protection problem as an oracle for the cut loop. Its model is complete, so there is only the check to do."""

from typing import Any

import numpy as np

from survinet.graph.arrays import Floats
from survinet.models.opened.rules import Rules
from survinet.models.protect.check import Paths, ProtectionVerdict, judge
from survinet.models.protect.connections import Route
from survinet.models.protect.open_model import PARTS, prices
from survinet.models.protect.problem import ProtectionProblem
from survinet.models.protect.result import named_paths
from survinet.models.protect.selection import select_paths
from survinet.solvers.clock import Clock
from survinet.solvers.opened import job
from survinet.solvers.settings import Settings


class Oracle(job.Oracle):
    def __init__(self, rules: Rules, settings: Settings, clock: Clock) -> None:
        problem: ProtectionProblem = rules.problem
        self._problem = problem
        self.prices = prices(problem)

    def decisions_of(self, solution: Any) -> Floats:
        paths = select_paths(self._problem, solution)
        return self._decisions(paths, judge(self._problem, paths))

    def solution(self, decisions: Floats) -> job.Solution | None:
        """What fails is taken from the replay, and not from the decisions."""
        problem = self._problem
        taken = decisions.reshape(-1, len(problem.links))[:-1].reshape(-1, len(PARTS), len(problem.links)) > 0.5
        paths = [
            (self._route(one.source, own[0]), self._route(one.source, own[1]))
            for one, own in zip(problem.connections, taken, strict=True)
        ]
        verdict = judge(problem, paths)
        if not verdict:
            return None
        return job.Solution(self._decisions(paths, verdict), lambda: named_paths(problem, paths, verdict))

    def _route(self, node: int, taken: Any) -> Route:
        links, left, route = self._problem.links, np.flatnonzero(taken).tolist(), []
        while onward := [link for link in left if node in (links.tail[link], links.head[link])]:
            left.remove(onward[0])
            route.append(onward[0])
            node = int(links.tail[onward[0]] + links.head[onward[0]]) - node
        return tuple(route)

    def _decisions(self, paths: Paths, verdict: ProtectionVerdict) -> Floats:
        links = self._problem.links
        table = np.zeros((len(paths), len(PARTS), len(links)))
        for own, (primary, backup), outages in zip(table, paths, verdict.outages, strict=True):
            for row, chosen in zip(own, (primary, backup, [links.positions[one.link] for one in outages]), strict=True):
                row[list(chosen)] = 1.0
        return np.append(table, table[:, :2].max(axis=(0, 1)))
