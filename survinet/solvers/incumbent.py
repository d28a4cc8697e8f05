"""The best solution and the best bound so far, for problems whose objective takes no whole steps."""

import math
from typing import Generic, TypeVar

from survinet.models.tolerances import OPTIMAL_GAP, SEARCH_GAP

Plan = TypeVar("Plan")


class Incumbent(Generic[Plan]):
    def __init__(self, gap: float) -> None:
        self._gap = max(gap, 3 * SEARCH_GAP)
        self.plan: Plan | None = None
        self.value, self._bound = math.inf, -math.inf

    def offer(self, plan: Plan, value: float) -> None:
        if value < self.value:
            self.plan, self.value = plan, value

    def prove(self, bound: float) -> None:
        self._bound = max(self._bound, bound)

    @property
    def bound(self) -> float:
        return min(self._bound, self.value)

    def figures(self) -> tuple[float | None, float | None]:
        """The objective and the bound, or None for what there is not yet."""
        return self.value if self.plan is not None else None, self.bound if math.isfinite(self.bound) else None

    @property
    def is_settled(self) -> bool:
        return self._is_within(self._gap)

    @property
    def is_optimal(self) -> bool:
        return self._is_within(OPTIMAL_GAP)

    def _is_within(self, gap: float) -> bool:
        return self.plan is not None and self.value - self._bound <= gap * abs(self.value)
