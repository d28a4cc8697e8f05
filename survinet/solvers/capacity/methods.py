"""The table of capacity methods, and which of them suits a problem."""

from typing import TYPE_CHECKING

from survinet.solvers.method import Method, Methods, no_objection

if TYPE_CHECKING:
    from survinet.models.capacity.problem import CapacityProblem

_MOST_VARIABLES = 5_000_000
_FEW_VARIABLES = 3_000
_MOST_DILATED = 2_000


def by_size(problem: "CapacityProblem") -> str:
    """Decomposition, unless the model is so small that one conic solve beats a conic master in each round."""
    return "direct" if not problem.objective.is_linear and problem.flow_variables <= _FEW_VARIABLES else "decomposition"


def _direct(problem: "CapacityProblem") -> str | None:
    size = problem.flow_variables
    return f"its model would have {size:,} variables, past {_MOST_VARIABLES:,}" if size > _MOST_VARIABLES else None


def _r_algorithm(problem: "CapacityProblem") -> str | None:
    if len(problem.links) > _MOST_DILATED:
        return f"its work grows with the square of the links, and these are more than {_MOST_DILATED:,}"
    return "it knows no whole modules" if problem.modules else None


METHODS = Methods(
    "capacity",
    auto=Method("capacity.decomposition", "direct or decomposition, by size", no_objection),
    direct=Method("capacity.direct", "the whole model at once", _direct),
    decomposition=Method("capacity.decomposition", "cuts from each fault, on two cores", no_objection),
    r_algorithm=Method("capacity.r_algorithm", "Shor's subgradient method with space dilation", _r_algorithm),
)
