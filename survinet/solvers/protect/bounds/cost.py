"""Bounds on the least cost, from our own design and capacity solvers.

The links in use connect each connection's ends. They give it two link-disjoint paths if it may not fail with any link.
And under each event they carry, as a flow, all that may not fail in it.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import networkx as nx
import numpy as np

from survinet.errors import InfeasibleError
from survinet.graph.arrays import Ints
from survinet.models.capacity.plan import Plan
from survinet.models.design.problem import DesignProblem
from survinet.models.result import Status
from survinet.solvers import driver
from survinet.solvers.capacity.kind import CapacityKind
from survinet.solvers.capacity.methods import METHODS as CAPACITY_METHODS
from survinet.solvers.design.kind import DesignKind
from survinet.solvers.design.methods import METHODS as DESIGN_METHODS
from survinet.solvers.incumbent import Incumbent
from survinet.solvers.protect.bounds.flows import as_flows, limits
from survinet.solvers.protect.bounds.quick import given_links
from survinet.solvers.protect.context import ProtectionContext

S = TypeVar("S")


class _Relaxed(Incumbent[S]):
    """That of a relaxation in which the given paths are free. It passes on its bounds, and its solutions as hints."""

    def __init__(self, context: ProtectionContext, links_of: Callable[[S], list[int]]) -> None:
        super().__init__()
        self._context, self._links_of = context, links_of
        self._given = math.fsum(context.problem.cost[given_links(context.problem)])

    def offer(self, solution: S, value: float, *, preferred: bool = False) -> bool:
        if is_kept := super().offer(solution, value, preferred=preferred):
            self._context.hint = self._context.routes.among(self._links_of(solution))
        return is_kept

    def prove(self, bound: float) -> None:
        super().prove(bound)
        if (whole := self.snapshot()[2]) is not None:
            self._context.incumbent.prove(whole + self._given)


def by_design(context: ProtectionContext, seconds: float) -> None:
    problem, links = context.problem, context.problem.links
    graph, needs = nx.empty_graph(len(problem.network.nodes), nx.MultiGraph), dict[tuple[int, int], int]()
    is_given = given_links(problem)
    for link in np.flatnonzero((problem.capacity >= problem.bandwidth.min()) | is_given).tolist():
        graph.add_edge(
            int(links.tail[link]), int(links.head[link]), id=link, cost=float(problem.cost[link] * ~is_given[link])
        )
    for one, limit in zip(problem.connections, limits(problem), strict=True):
        pair = min(one[:2]), max(one[:2])
        needs[pair] = max(needs.get(pair, 1), 1 + bool(limit < problem.probability.min()))
    design = DesignProblem(graph, requirements=needs)
    incumbent = _Relaxed[Ints](context, lambda keys: [int(design.network.link_id(key)) for key in keys])
    run = replace(context.run, clock=context.clock, settings=replace(context.settings, threads=1))
    driver.solve_inside(run, seconds, DesignKind(), design, DESIGN_METHODS.resolve(None, design), incumbent=incumbent)


def by_capacity(context: ProtectionContext, seconds: float) -> None:
    flows = as_flows(context.problem)
    ids = np.array([int(name) for name in flows.link_ids])
    incumbent = _Relaxed[Plan](context, lambda plan: ids[plan.added > 0].tolist())
    run = replace(context.run, clock=context.clock, settings=replace(context.settings, threads=1))
    method = CAPACITY_METHODS.resolve("decomposition", flows)
    outcome = driver.solve_inside(run, seconds, CapacityKind(), flows, method, incumbent=incumbent)
    if outcome.fields["status"] == Status.INFEASIBLE:
        raise InfeasibleError(NO_FLOW)


NO_FLOW = (
    "The connections don't fit, even if they could be split and rerouted freely after each failure. "
    "Add links or capacity, or admit as many as fit with --minimize refused."
)
