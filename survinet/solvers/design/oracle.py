"""A design problem as an oracle for the searches of an extended model. Its decisions are the candidates, by key.

A rule can make a spare link worth building, so no row here assumes that designs are minimal.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from survinet.graph.arrays import Floats, Ints, Ragged, zeros
from survinet.models.design.check import judge
from survinet.models.design.cuts.formulation import formulate
from survinet.models.design.cuts.rows import Rows, Width
from survinet.models.design.cuts.separation import Separator
from survinet.models.design.instance import Instance, Links
from survinet.models.design.open_model import prices
from survinet.models.design.problem import DesignProblem
from survinet.models.design.selection import select
from survinet.models.opened.rules import Rules
from survinet.solvers.clock import Clock
from survinet.solvers.cuts import Cuts
from survinet.solvers.design.builder import Builder
from survinet.solvers.opened import job
from survinet.solvers.settings import Settings


class Oracle(job.Oracle):
    def __init__(self, rules: Rules, settings: Settings, clock: Clock) -> None:
        problem: DesignProblem = rules.problem
        self._problem, self._clock = problem, clock
        self._rng, self.keys = np.random.default_rng(int(settings.seed)), problem.network.all_keys()
        self.prices = prices(problem)
        self.instance = Instance.of(problem)
        self.formulation = formulate(self.instance, Width.ARCS, minimal=False)
        self.separator = Separator(self.formulation, self._rng)
        self.links = self.instance.links(self.keys)
        self._columns = self.formulation.columns(self.links)
        self._places = self.places(self.links.keys)
        self.split = self._places if self.formulation.oriented else zeros(0)
        self._first = self.formulation.node_rows()

    def places(self, keys: Ints) -> Ints:
        return np.searchsorted(self.keys, keys)

    def decisions_of(self, solution: Any) -> Floats:
        return self._building(select(self._problem.network, solution))

    def solution(self, decisions: Floats) -> job.Solution | None:
        problem = self._problem
        keys = np.union1d(self.keys[decisions > 0.5], problem.network.kept)
        if not judge(problem, keys, most=1):
            return None
        return job.Solution(
            self._building(keys), lambda: {"links": problem.network.named_links(keys), "lowered": problem.lowered}
        )

    def cuts(self, decisions: Floats, directions: Floats) -> Cuts:
        values = directions if len(self.split) else decisions[self._places]
        rows = Rows.joined([self._first, self.separator.rows(self._columns, values)])
        self._first = Rows.joined([])
        columns, weights = self._columns.matrix(rows)
        items = columns.items + len(decisions) if len(self.split) else self._places[columns.items]
        return Cuts(rows.least, Ragged(columns.start, items), weights)

    def repaired(self, decisions: Floats, links: Links | None = None) -> Floats | None:
        """Out of these links, or out of all."""
        if not self.instance.needs:
            return None
        links = self.links if links is None else links
        design = Builder(self.instance, links, self._rng, self._clock.halt).follow(decisions[self.places(links.keys)])
        return None if design is None else self._building(design.keys)

    def leaner(self, decisions: Floats) -> Iterator[Floats]:
        built, size = self.links.take(decisions[self._places] > 0.5), self.instance.node_count
        has_spare = np.bincount(np.hstack((built.tail, built.head)), minlength=size) > self.instance.least_degree
        spare = built.take(has_spare[built.tail] & has_spare[built.head] & ~built.kept)
        for place in self.places(spare.keys[np.argsort(-spare.cost, kind="stable")]):
            fewer = decisions.copy()
            fewer[place] = 0.0
            yield fewer

    def _building(self, keys: Ints) -> Floats:
        return np.isin(self.keys, keys).astype(np.float64)
