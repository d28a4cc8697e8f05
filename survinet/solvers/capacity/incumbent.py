"""The best plan and the best bound so far."""

import math

from survinet.models.capacity.plan import Plan
from survinet.models.tolerances import OPTIMAL_GAP, SEARCH_GAP


class Incumbent:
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

    @property
    def is_settled(self) -> bool:
        return self._is_within(self._gap)

    @property
    def is_optimal(self) -> bool:
        return self._is_within(OPTIMAL_GAP)

    def _is_within(self, gap: float) -> bool:
        return self.plan is not None and self.value - self._bound <= gap * abs(self.value)
