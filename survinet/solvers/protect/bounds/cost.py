"""Bounds on the least cost, from our own design and capacity solvers.

The links in use connect each connection's ends. They give it two link-disjoint paths if it may not fail with any link.
And under each event they carry, as a flow, all that may not fail in it.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import networkx as nx
import numpy as np

from survinet.errors import InfeasibleError
from survinet.graph.arrays import ints
from survinet.models.design.problem import DesignProblem
from survinet.models.result import Result, Status
from survinet.solvers import driver
from survinet.solvers.capacity.kind import CapacityKind
from survinet.solvers.capacity.methods import METHODS as CAPACITY_METHODS
from survinet.solvers.design.kind import DesignKind
from survinet.solvers.design.methods import METHODS as DESIGN_METHODS
from survinet.solvers.driver import P
from survinet.solvers.incumbent import Incumbent
from survinet.solvers.protect.bounds.flows import as_flows, limits
from survinet.solvers.protect.bounds.quick import given_links
from survinet.solvers.protect.context import ProtectionContext
from survinet.solvers.protocol import C, Kind, Method, S


def _solve_relaxation(
    context: ProtectionContext,
    seconds: float,
    kind: Kind[P, S, C, Result],
    problem: P,
    method: tuple[str, Method[P, C]],
    links_of: Callable[[S], list[int]],
) -> Status:
    """In a relaxation the given paths are free. Its bounds are passed on, and its solutions become hints."""
    incumbent, given = Incumbent[S](), math.fsum(context.problem.cost[given_links(context.problem)])
    incumbent.on_solution = lambda solution, _: context.hints.update(
        {method[0]: context.routes.among(links_of(solution))}
    )
    incumbent.on_bound = lambda _: context.incumbent.prove((incumbent.snapshot()[2] or 0.0) + given)
    run = replace(context.run, clock=context.clock, settings=replace(context.settings, threads=1))
    return driver.solve_inside(run, seconds, kind, problem, method, incumbent=incumbent).claim.status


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
    ids, method = design.network.link_id, DESIGN_METHODS.resolve(None, design)
    _solve_relaxation(context, seconds, DesignKind(), design, method, lambda keys: [int(ids(key)) for key in keys])


def by_capacity(context: ProtectionContext, seconds: float) -> None:
    flows = as_flows(context.problem)
    ids, method = ints(list(map(int, flows.link_ids))), CAPACITY_METHODS.resolve("decomposition", flows)
    status = _solve_relaxation(context, seconds, CapacityKind(), flows, method, lambda plan: list(ids[plan.added > 0]))
    if status == Status.INFEASIBLE:
        raise InfeasibleError(NO_FLOW)


NO_FLOW = (
    "The connections don't fit, even if they could be split and rerouted freely after each failure. "
    "Add links or capacity, or admit as many as fit with --minimize refused."
)
