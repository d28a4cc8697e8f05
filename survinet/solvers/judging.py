"""The result for a user's own solution that holds."""

from dataclasses import replace
from typing import Any

from survinet.models.problem import ResultT
from survinet.models.result import Status
from survinet.models.tolerances import OPTIMAL_GAP


def judged(best: ResultT, value: float, gap: float = OPTIMAL_GAP, **own: Any) -> ResultT:
    """The user's solution, whose fields are ``own``, with the bound of the best solve. It is optimal within ``gap``."""
    bound = None if best.bound is None else min(best.bound, value)
    return replace(
        best,
        method="check",
        status=Status.OPTIMAL if bound is not None and value - bound <= gap * abs(value) else Status.FEASIBLE,
        objective=value,
        bound=bound,
        reason=None,
        details={"best_found": best.objective, "best_is_optimal": best.status == Status.OPTIMAL},
        **own,
    )
