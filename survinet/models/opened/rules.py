"""An extended model as a search sees it: an objective and rules on a *point*, which has a value for each variable.

A point starts with the problem's own *decisions*. A variable whose value is not known is NaN.
"""

import math
from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Floats, Ints


class Breach(NamedTuple):
    """A rule that a point breaks, and the variables that it is on."""

    name: str
    variables: Ints


class Rules(ABC):
    """``names`` are those of the user's rules. No point has an objective below ``floor``.

    ``in_objective`` lists the objective's variables, and ``is_whole`` says that it takes whole values only.
    """

    problem: Any
    names: list[str]
    decisions: int
    lower: Floats
    upper: Floats
    whole: Flags
    in_objective: Ints
    is_linear: bool
    is_whole = False
    floor = -math.inf

    @abstractmethod
    def breach(self, point: Floats) -> Breach | None:
        """The first of the user's rules and the variables' bounds that the point breaks, or leaves open."""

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
        """A solver's point, within the bounds and whole where it should be."""
        return np.clip(np.where(self.whole, np.round(point), point), self.lower, self.upper) + 0.0

    def are_binary(self, variables: Ints) -> bool:
        return bool((self.whole & (self.lower >= 0) & (self.upper <= 1))[variables].all())
