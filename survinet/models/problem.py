"""What all problems have in common."""

import sys
from typing import Any, ClassVar, Generic, TypeVar

from survinet.data.network import Network
from survinet.models.result import Result

ResultT = TypeVar("ResultT", bound=Result)
VerdictT = TypeVar("VerdictT")


class Problem(Generic[ResultT, VerdictT]):
    """``kind`` names the problem's command and its folder of methods. ``description`` says in words what is asked."""

    kind: ClassVar[str]
    network: Network
    description: str
    notes: tuple[str, ...]

    def to_pyomo(self, *, complete: bool = False) -> Any:
        """The problem as a Pyomo model, to which you add your own rules before you pass it to :func:`solve`.

        Most rows of design and capacity are not in it, since the solve adds them as cuts. With ``complete`` they are
        spelled out as flows, and any solver can take the model as it stands. docs/models.md lists the variables.

        >>> import networkx as nx, pyomo.environ as pyo, survinet as sn
        >>> square = nx.cycle_graph("abcd")
        >>> nx.set_edge_attributes(square, 1, "cost")
        >>> square.add_edge("a", "c", cost=5)
        >>> model = sn.DesignProblem(square).to_pyomo()
        >>> model.both = pyo.Constraint(expr=model.build["a", "b"] == model.build["a", "c"])
        >>> sn.solve(model).objective
        9.0
        """
        from survinet.models.opened.skeleton import to_pyomo  # Pyomo takes a second to load

        return to_pyomo(self, complete=complete)


def is_pyomo_model(thing: object) -> bool:
    return _is_loaded_kind(thing, "pyomo.core.base.block", "BlockData")


def is_model(thing: object) -> bool:
    return is_pyomo_model(thing) or _is_loaded_kind(thing, "survinet.models.capacity.cvxpy_model", "CvxpyModel")


def _is_loaded_kind(thing: object, module: str, name: str) -> bool:
    """Asks without loading the module: where nothing has, nothing can be of its kind."""
    return isinstance(thing, getattr(sys.modules.get(module), name, ()))
