"""The best solution and the best bound so far."""

import math
from typing import Generic, TypeVar

from survinet.models.tolerances import LARGEST_WHOLE, OPTIMAL_GAP, SEARCH_GAP

Plan = TypeVar("Plan")


class Incumbent(Generic[Plan]):
    def __init__(self, gap: float, *, whole: bool = False) -> None:
        """With ``whole``, the objective takes whole values only, and a proof leaves room for no lower one."""
        self._gap, self._whole = gap, whole
        self.plan: Plan | None = None
        self.value, self._bound = math.inf, -math.inf

    def offer(self, plan: Plan, value: float) -> None:
        if value < self.value:
            self.plan, self.value = plan, value

    def prove(self, bound: float) -> None:
        self._bound = max(self._bound, float(math.ceil(bound)) if self._whole and math.isfinite(bound) else bound)

    @property
    def bound(self) -> float:
        return min(self._bound, self.value)

    def figures(self) -> tuple[float | None, float | None]:
        """The objective and the bound, or None for what there is not yet."""
        return self.value if self.plan is not None else None, self.bound if math.isfinite(self.bound) else None

    @property
    def goal(self) -> float:
        """The bound that ends the search. With no solution that is infinite: a proof that there is none."""
        if self.plan is None:
            return math.inf
        if self._takes_steps:
            return float(math.ceil(self.value - self._gap * abs(self.value)))
        return self.value - max(self._gap, 3 * SEARCH_GAP) * abs(self.value)

    @property
    def target(self) -> float:
        """The highest objective that is still worth finding."""
        return self.goal - self._takes_steps

    @property
    def is_settled(self) -> bool:
        return self._bound >= self.goal

    @property
    def is_optimal(self) -> bool:
        gap = 0.0 if self._takes_steps else OPTIMAL_GAP
        return self.plan is not None and self.value - self._bound <= gap * abs(self.value)

    @property
    def _takes_steps(self) -> bool:
        return self._whole and abs(self.value) < LARGEST_WHOLE
