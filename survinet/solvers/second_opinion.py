"""How long a second opinion may take.

A MILP solver's bound is first only *reported* to the incumbent. Another solver, or the same without its presolve, then
looks for a solution below it. One that is found refutes the bound, and otherwise the bound is confirmed.
"""

_LEAST_SECONDS, _SHARE = 0.5, 0.5


def patience(first_seconds: float) -> float:
    """Enough to search a small model to the end, and for a large one a share of what the first opinion took."""
    return max(_LEAST_SECONDS, _SHARE * first_seconds)
