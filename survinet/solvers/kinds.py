"""The registry of problem kinds. A kind's code is loaded when one of its problems is first solved."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from survinet.solvers.capacity import methods as capacity_methods
from survinet.solvers.design import methods as design_methods
from survinet.solvers.protect import methods as protect_methods

if TYPE_CHECKING:
    from survinet.models.design.problem import DesignProblem
    from survinet.models.result import Result
    from survinet.solvers.protocol import Kind, Methods
    from survinet.solvers.user_models.oracle import Oracle

    AnyKind = Kind[Any, Any, Any, Result]  # the rows differ in their types of problem, solution and context


class KindEntry(NamedTuple):
    """``load_oracle`` gives the kind's part in solving a model with side constraints.

    ``variant`` gives the entry for a problem whose options change what a solution is, as a budget does.
    """

    methods: Methods[Any, Any]
    load: Callable[[], AnyKind]
    load_oracle: Callable[[], type[Oracle[Any]]]
    variant: Callable[[Any], KindEntry | None] | None = None


def _design() -> AnyKind:
    from survinet.solvers.design.kind import DesignKind

    return DesignKind()


def _design_oracle() -> type[Oracle[Any]]:
    from survinet.solvers.design.oracle import DesignOracle

    return DesignOracle


def _budget() -> AnyKind:
    from survinet.solvers.design.budget.kind import BudgetKind

    return BudgetKind()


def _with_budget(problem: DesignProblem) -> KindEntry | None:
    return None if problem.budget is None else KindEntry(design_methods.BUDGET_METHODS, _budget, _design_oracle)


def _capacity() -> AnyKind:
    from survinet.solvers.capacity.kind import CapacityKind

    return CapacityKind()


def _capacity_oracle() -> type[Oracle[Any]]:
    from survinet.solvers.capacity.oracle import CapacityOracle

    return CapacityOracle


def _protect() -> AnyKind:
    from survinet.solvers.protect.kind import ProtectionKind

    return ProtectionKind()


def _protect_oracle() -> type[Oracle[Any]]:
    from survinet.solvers.protect.oracle import ProtectionOracle

    return ProtectionOracle


KINDS = {
    "design": KindEntry(design_methods.METHODS, _design, _design_oracle, _with_budget),
    "capacity": KindEntry(capacity_methods.METHODS, _capacity, _capacity_oracle),
    "protect": KindEntry(protect_methods.METHODS, _protect, _protect_oracle),
}
"""By the ``kind`` of a problem."""
