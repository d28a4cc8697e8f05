"""The whole capacity model in CVXPY, with one flow for each source, or for each route, in every state."""

from typing import NamedTuple

import cvxpy as cp
import numpy as np
from scipy import sparse

from survinet.graph.arrays import Floats, Ints, SparseMatrix, indices
from survinet.models.capacity.formulations.flow_graph import NO_LINK, flow_graph, most_when_open
from survinet.models.capacity.problem import CapacityProblem
from survinet.models.libraries import CvxpyConstraint, CvxpyExpression


class DirectModel(NamedTuple):
    """``added`` counts capacity in units. ``capacity`` has a row for each link and a column for each state."""

    added: CvxpyExpression
    counts: CvxpyExpression
    opened: CvxpyExpression
    objective: CvxpyExpression
    capacity: CvxpyConstraint
    constraints: list[CvxpyConstraint]


def purchases(problem: CapacityProblem, unit: float, upper: Floats) -> DirectModel:
    """The model without its flows: what can be bought, and the objective."""
    links, modules = problem.links, problem.modules
    added = cp.Variable(len(links), nonneg=True, name="added")
    finite = np.flatnonzero(np.isfinite(upper))
    constraints = [added >= links.lower / unit, *([added[finite] <= upper[finite] / unit] if len(finite) else [])]
    objective, counts = problem.objective.expression(added, unit), None
    if modules is not None and len(modules.link):
        counts = cp.Variable(len(modules.link), integer=True, name="modules")
        constraints += [
            counts >= 0,
            added == _picks(modules.link, len(links)) @ cp.multiply(modules.size / unit, counts),
        ]
        objective = modules.cost @ counts
    opened = None
    if problem.setup is not None and len(openable := problem.openable):
        opened = cp.Variable(len(openable), boolean=True, name="opened")
        constraints.append(added[openable] <= cp.multiply(most_when_open(problem, upper) / unit, opened))
        objective = objective + problem.setup[openable] @ opened
    return DirectModel(added, counts, opened, objective, None, constraints)


def direct_model(problem: CapacityProblem, unit: float, upper: Floats) -> DirectModel:
    links, demands, faults = problem.links, problem.demands, problem.faults
    model = purchases(problem, unit, upper)
    amounts = np.column_stack([faults.amounts(state, demands) for state in range(len(faults))]) / unit
    if demands.routes is None:
        graph, (sources, commodity) = flow_graph(problem), np.unique(demands.source, return_inverse=True)
        size, arriving = graph.size, _picks(graph.head, graph.size) - _picks(graph.tail, graph.size)
        # A source's own row follows from the others, and interior-point methods are better off without it.
        rows = np.setdiff1d(indices(size * len(sources)), indices(len(sources)) * size + sources)
        delivery = sparse.kron(sparse.eye_array(len(sources)), arriving, format="csr")[rows]
        amounts = (_picks(commodity * size + graph.last + demands.target, size * len(sources)) @ amounts)[rows]
        use = _picks(np.tile(graph.link - NO_LINK, len(sources)), len(links) + 1)[1:]
    else:
        delivery = _picks(demands.owner, len(demands.amount))
        use = _picks(demands.routes.items, len(links)) @ _picks(demands.routes.owners, len(demands.owner)).T
    flow = cp.Variable((use.shape[1], len(faults)), nonneg=True, name="flow")
    installed = cp.reshape(links.existing / unit + model.added, (len(links), 1), order="F") @ np.ones((1, len(faults)))
    capacity = use @ flow <= cp.multiply(faults.residual.T, installed)
    return model._replace(capacity=capacity, constraints=[*model.constraints, delivery @ flow == amounts, capacity])


def _picks(rows: Ints, height: int) -> SparseMatrix:
    """The matrix whose column j has a 1 in row ``rows[j]``."""
    return sparse.csr_array((np.ones(len(rows)), (rows, indices(len(rows)))), (height, len(rows)))
