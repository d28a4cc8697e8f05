"""Every tolerance that decides what counts as proven or as violated."""

OPTIMAL_GAP = 1e-6
"""The largest gap that is reported as optimal."""

SEARCH_GAP = 1e-7
"""With costs that are not whole, a search looks only for solutions that are better by this share."""

ROUNDING = 1e-12
"""The share of its terms' sizes that is taken off a bound computed in floating point."""

LARGEST_WHOLE = 2.0**53
"""From here on a float can't tell one whole number from the next, so such totals count as not whole."""

OVERLOAD = 1e-7
"""Capacities hold where they carry all but this share of the total demand."""

PROBABILITY = 1e-9
"""A probability of failing may be above its limit by this share of the limit."""

RULE = 1e-6
"""A user's rule holds where it would if each continuous variable moved by this share of itself, or of 1."""

INTEGRALITY = 1e-6
"""A value this close to a whole number is that number."""

VIOLATION = 1e-4
"""A row is worth adding when a point misses it by more than this."""


def reaches(objective: float, optimum: float) -> bool:
    """Whether a solution counts as one of the optimal ones."""
    whole = abs(optimum) < LARGEST_WHOLE and float(optimum).is_integer() and float(objective).is_integer()
    return objective <= optimum + (0.0 if whole else OPTIMAL_GAP * abs(optimum))
