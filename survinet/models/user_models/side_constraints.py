"""A user model as a search sees it: an objective and side constraints on a *point*, a value for each variable.

A point starts with the problem's own *decisions*. A variable whose value is not known is NaN.
"""

import math
from abc import ABC, abstractmethod
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from survinet.errors import listing
from survinet.graph.arrays import Flags, Floats, Ints, SparseMatrix
from survinet.models.problem import Problem


class Breach(NamedTuple):
    """A constraint that a point breaks, and the variables that it is on."""

    name: str
    variables: Ints


class LinearForm(NamedTuple):
    """Minimize ``cost`` · point + ``offset`` subject to ``row_lower`` ≤ ``matrix`` · point ≤ ``row_upper``."""

    cost: Floats
    offset: float
    matrix: SparseMatrix
    row_lower: Floats
    row_upper: Floats


class SideConstraints(ABC):
    """``names`` are those of the user's constraints. No point has an objective below ``floor``.

    ``in_objective`` lists the objective's variables, and ``is_integral`` says that it takes integer values only.
    """

    language: ClassVar[Literal["pyomo", "cvxpy"]]
    problem: Problem
    names: list[str]
    decisions: int
    lower: Floats
    upper: Floats
    integer: Flags
    in_objective: Ints
    is_linear: bool
    is_integral = False
    floor = -math.inf
    linear_form: LinearForm | None = None

    @property
    def description(self) -> str:
        return self.problem.description + (f", with {listing(self.names)}" if self.names else "")

    @property
    def notes(self) -> tuple[str, ...]:
        return self.problem.notes

    @abstractmethod
    def breach(self, point: Floats) -> Breach | None:
        """The first of the user's constraints and the variables' bounds that the point breaks, or leaves open."""

    @abstractmethod
    def value(self, point: Floats) -> float:
        """The objective."""

    @abstractmethod
    def load(self, point: Floats) -> None:
        """Give the model's variables these values."""

    @abstractmethod
    def guess(self, decisions: Floats) -> Floats:
        """A point with these decisions, and the values that the user's own variables came with."""

    @abstractmethod
    def own_values(self, point: Floats) -> dict[str, float]:
        """The user's own variables by name."""

    def charges(self, prices: Floats | None) -> bool:
        """Whether the objective is known to be just these prices on the decisions."""
        return False

    def tidied(self, point: Floats) -> Floats:
        """A solver's point, within the bounds and integer where it should be."""
        return np.clip(np.where(self.integer, np.round(point), point), self.lower, self.upper) + 0.0

    def are_binary(self, variables: Ints) -> bool:
        return bool((self.integer & (self.lower >= 0) & (self.upper <= 1))[variables].all())
