"""Which search takes a user model."""

from collections.abc import Callable

from survinet.errors import InputError
from survinet.models.user_models.side_constraints import SideConstraints
from survinet.solvers.protocol import Method, S
from survinet.solvers.user_models import cut_loop
from survinet.solvers.user_models.context import ModelContext
from survinet.solvers.user_models.oracle import Oracle


def choose(
    side: SideConstraints, oracle: type[Oracle[S]], solver: object
) -> tuple[str, Method[SideConstraints, ModelContext[S]]]:
    """The kind's own branch-and-cut for a linear model where it has one, and else a cut loop."""
    form = side.linear_form
    if solver is None and form is not None and oracle.has_branch_and_cut:
        return "branch-and-cut", Method(
            "the kind's own search", lambda: lambda context: context.oracle.branch_and_cut(context, form, context.plain)
        )
    master = _cvxpy_master(solver) if side.language == "cvxpy" else _pyomo_master(side, solver)
    return "cut-loop", Method("any solver", lambda: lambda context: cut_loop.run(context, master(context)))


def _cvxpy_master(solver: object) -> Callable[[ModelContext[S]], cut_loop.Master]:
    from survinet.solvers.user_models.cvxpy_master import CvxpyMaster

    if solver is not None:
        raise InputError("solver names one of Pyomo's, but the model is in CVXPY; leave it out, or use to_pyomo().")
    return CvxpyMaster


def _pyomo_master(side: SideConstraints, solver: object) -> Callable[[ModelContext[S]], cut_loop.Master]:
    from survinet.solvers.backends.pyomo_solvers import NamedSolver
    from survinet.solvers.user_models.pyomo_master import PyomoMaster

    named = NamedSolver(solver if solver is not None else "highs" if side.is_linear else "scip")
    return lambda context: PyomoMaster(context, named)
