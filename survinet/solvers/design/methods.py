"""The registry of design methods."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from survinet.solvers.design import scope
from survinet.solvers.protocol import Method, Methods

if TYPE_CHECKING:
    from survinet.models.design.problem import DesignProblem
    from survinet.solvers.design.budget.context import BudgetContext
    from survinet.solvers.design.context import DesignContext

    _Run = Callable[[DesignContext], None]


def _exact() -> _Run:
    from survinet.solvers.design.exact import method

    return method.run


def _heuristic() -> _Run:
    from survinet.solvers.design.matheuristic import search

    return search.run


def _bound() -> _Run:
    from survinet.solvers.design.exact import root_bound

    return root_bound.run


def _lp_bounds() -> _Run:
    from survinet.solvers.design.exact import lp_bounds

    return lp_bounds.run


def _flow() -> _Run:
    from survinet.solvers.design.exact import flow

    return flow.run


def _grasp() -> _Run:
    from survinet.solvers.design.published import grasp

    return grasp.run


def _x_change() -> _Run:
    from survinet.solvers.design.published import x_change

    return x_change.run


def _delaunay() -> _Run:
    from survinet.solvers.design.published import delaunay

    return delaunay.run


def _within_budget(name: str) -> Callable[[BudgetContext], None]:
    from survinet.solvers.design.budget import method

    return {"exact": method.exact, "heuristic": method.heuristic, "bound": method.bound}[name]


METHODS: Methods[DesignProblem, DesignContext] = Methods(
    "design",
    {
        "exact": Method("branch-and-cut, to a proof", _exact, proves=True, lists_alternatives=True),
        "heuristic": Method("our best heuristic, on two cores", _heuristic),
        "bound": Method("a lower bound alone", _bound, seeks_solution=False),
        "lp-bounds": Method("the LP bounds of three cut models", _lp_bounds, seeks_solution=False),
        "flow": Method("the compact flow model, as a cross-check", _flow, scope.flow, proves=True),
        "grasp": Method("Sartor and Robledo's GRASP", _grasp, scope.grasp),
        "x-change": Method("Steiglitz, Weiner and Kleitman's X-changes", _x_change, scope.x_change),
        "delaunay": Method("Wang et al.'s supply and demand heuristic", _delaunay, scope.delaunay),
    },
)

BUDGET_METHODS: Methods[DesignProblem, BudgetContext] = Methods(
    "design",
    {
        name: Method(
            method.summary,
            partial(_within_budget, name),
            partial(scope.budget, name),
            method.seeks_solution,
        )
        for name, method in METHODS.items()
    },
)
"""Under the same names, for a problem with a budget."""
