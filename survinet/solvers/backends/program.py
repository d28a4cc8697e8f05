"""A scaled mixed-integer linear program, in one piece, and what a solver says of it."""

import math
from typing import NamedTuple

from survinet.graph.arrays import Floats
from survinet.models.scaling.rows import LinearRows, Variables


class Program(NamedTuple):
    """Minimize ``cost`` · x within the rows and the variables' bounds."""

    cost: Floats
    variables: Variables
    rows: LinearRows


class Answer(NamedTuple):
    """A solver's word. The ``bound`` is infinite where it finds that there is no solution."""

    bound: float
    point: Floats | None = None


def finite_or_none(limit: float) -> float | None:
    """A limit as Pyomo and SCIP take it."""
    return float(limit) if math.isfinite(limit) else None
