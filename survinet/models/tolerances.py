"""Every tolerance and safety margin that decides what counts as proven or as violated."""

from typing import NamedTuple

OPTIMAL_GAP = 1e-6
"""The largest gap that is reported as optimal."""

SEARCH_GAP = 1e-7
"""The gap to which a solver searches, where the objective is not integral."""

CLOSED_GAP = 3 * SEARCH_GAP
"""The gap at which a method ends. It leaves room for a solver's own gap and for the safety margin."""

ROUNDING = 1e-12
"""The share of its terms' sizes that is taken off a bound computed in floating point."""

LARGEST_INTEGER = 2.0**53
"""From here on a float can't tell one integer from the next, so such totals count as not integral."""

EXACT_BITS = 51
"""Costs that have no bit this far below the first of a total add up exactly, to four times that total."""

OVERLOAD = 1e-7
"""A link may carry this share more than its capacity."""

PROBABILITY = 1e-9
"""A probability of failing may be above its limit by this share of the limit."""

LENGTH = 1e-9
"""A path may be longer than its limit by this share of the limit."""

SPENDING = 2.0**-50
"""Links may cost this share more than the budget, so that 0.1 and 0.2 fit into 0.3."""

SIDE_CONSTRAINT, SIDE_CONSTRAINT_FLOOR = 1e-6, 1e-7
"""A side constraint holds where it would if each continuous variable moved by these shares of its value and size."""

COMMON_UNIT = 1e-13
"""Numbers that are this close to multiples of one unit are those multiples."""

INTEGRALITY = 1e-6
"""A value this close to an integer is that integer."""

VIOLATION = 1e-4
"""A row is worth adding when a point misses it by more than this."""

DUAL_FEASIBILITY = 1e-7
"""A scaled reduced cost this small counts as 0 on a variable with no bound, which would otherwise prove nothing."""

TIE_BREAK = 1e-12
"""The share of the heaviest weight that each link gets on top, so that of equal paths the shortest wins."""


class Margin(NamedTuple):
    """A safety margin: what is taken off a bound that a solver reports, in that solver's own units."""

    absolute: float
    relative: float


MILP_MARGIN = Margin(1e-3, ROUNDING)
"""For HiGHS and SCIP under our own settings, whose tolerances are 1e-6 at most."""

LP_MARGIN = Margin(3e-5, 3e-8)
"""For HiGHS behind CVXPY."""

CONIC_MARGIN = Margin(3e-8, 3e-8)
"""For Clarabel, which is asked for 1e-10."""

NAMED_SOLVER_MARGIN = Margin(1e-4, 1.5e-7)
"""GLPK, for one, drops what is better by less than 1e-7 of the best."""


def rounding_error(terms: int) -> float:
    """The most, as a share, by which sums and products of so many positive floats can be off."""
    return (terms + 4) * 2.0**-52


def overload_floor(total: float, smallest: float) -> float:
    """What a link that has any capacity may carry beyond ``OVERLOAD``: a solver's noise, and far less than a demand."""
    return min(OVERLOAD / 100 * total, 100 * OVERLOAD * smallest)


def reaches(objective: float, optimum: float) -> bool:
    """Whether a solution counts as one of the optimal ones."""
    integral = abs(optimum) < LARGEST_INTEGER and float(optimum).is_integer() and float(objective).is_integer()
    return objective <= optimum + (0.0 if integral else OPTIMAL_GAP * abs(optimum))
