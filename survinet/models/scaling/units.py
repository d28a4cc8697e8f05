"""Units for single quantities."""

import math
from fractions import Fraction

import numpy as np

from survinet.graph.arrays import Floats
from survinet.models.tolerances import COMMON_UNIT

TOTAL_FLOW = 2.0**13
"""What the demands of a routing LP add up to, so that its absolute tolerances are far below the check's."""

ROW_SIZE = 2.0**7
"""The size of a row's terms, so that a solver's tolerance on it is far below the check's."""

LARGEST_WEIGHT = 2**14
"""The largest integer coefficient of a row. Times a solver's tolerance on integers, it is still far below 1."""


def unit_for(size: float, target: float = 1.0) -> float:
    """The power of two in which a quantity of this size counts about ``target``, or 1 for a size of 0.

    >>> unit_for(1000.0), unit_for(1000.0, 4.0), unit_for(0.0)
    (512.0, 128.0, 1.0)
    """
    return math.ldexp(1.0, math.frexp(size)[1] - math.frexp(target)[1]) if 0 < size < math.inf else 1.0


def units_for(sizes: Floats, target: float = 1.0) -> Floats:
    """As :func:`unit_for`, for each of many."""
    return np.where((sizes > 0) & np.isfinite(sizes), np.ldexp(1.0, np.frexp(sizes)[1] - math.frexp(target)[1]), 1.0)


def is_moderate(size: float) -> bool:
    """Whether a solver can take a quantity of this size as it is."""
    return 2.0**-14 <= size <= 2.0**14


def common_unit(values: Floats) -> float | None:
    """The largest unit of which all are multiples, if none is then past ``LARGEST_WEIGHT``.

    >>> round(common_unit(np.array([0.3, -0.5, 0.0])), 9), common_unit(np.array([1.0, 1.0000001]))
    (0.1, None)
    """
    sizes, count = np.unique(np.abs(values[values != 0])).tolist(), 1
    for size in sizes:
        share = Fraction(size / sizes[-1]).limit_denominator(LARGEST_WEIGHT)
        count = math.lcm(count, share.denominator)
        if count > LARGEST_WEIGHT or not math.isclose(share * sizes[-1], size, rel_tol=COMMON_UNIT):
            return None
    return sizes[-1] / count if sizes else 1.0


def common_step(values: Floats) -> float:
    """An integer that every sum of these values is a multiple of, or 0 where they are not integral.

    >>> common_step(np.array([4.0, 6.0])), common_step(np.array([0.5]))
    (2.0, 0.0)
    """
    return 0.0 if (values % 1).any() else float(math.gcd(*map(int, np.unique(values))) or 1)
