"""The best design and the best bound so far."""

import math
import threading

import numpy as np

from survinet.graph.arrays import Ints, zeros
from survinet.models.design.instance import Instance, Links
from survinet.models.tolerances import LARGEST_WHOLE, OPTIMAL_GAP, SEARCH_GAP


class Incumbent:
    """Where methods leave what they find, from any thread. Costs are an instance's: without the kept links."""

    def __init__(self, instance: Instance, gap: float = 0.0, listener: "Incumbent | None" = None) -> None:
        """A ``listener`` is told of the bounds, but not of the designs."""
        self.instance, self._gap, self._listener = instance, gap, listener
        self.keys: Ints = zeros(0)
        self.cost = math.inf
        self._bound = 0.0
        self._lock = threading.Lock()

    def offer(self, design: Links | None) -> bool:
        """Keep a design, from which no link can be dropped, if it is the best so far."""
        if design is None:
            return False
        cost = math.fsum(design.cost)
        with self._lock:
            better = cost < self.cost
            if better:
                self.keys, self.cost = np.sort(design.keys[~design.kept]), cost
        return better

    def prove(self, bound: float) -> None:
        """Take note that no design costs less."""
        step = self.instance.cost_step
        if step and 0 < bound < LARGEST_WHOLE:
            bound = float(-(-math.ceil(bound) // int(step)) * int(step))
        with self._lock:
            self._bound = max(self._bound, bound)
        if self._listener:
            self._listener.prove(bound)

    @property
    def exists(self) -> bool:
        return self.cost < math.inf

    @property
    def bound(self) -> float:
        return min(self._bound, self.cost)

    @property
    def step(self) -> float:
        """The least by which a cheaper design is cheaper, or 0 where costs are not whole."""
        return self.instance.cost_step if self.cost < LARGEST_WHOLE else 0.0

    @property
    def goal(self) -> float:
        """The bound that ends the search."""
        cost, step = self.cost, self.step
        if step:
            return math.ceil(cost * (1.0 - self._gap) / step) * step if self._gap else cost
        return cost * (1.0 - max(self._gap * (1.0 - SEARCH_GAP), SEARCH_GAP))

    @property
    def target(self) -> float:
        """The highest cost that is still worth finding. A search that finds nothing up to here proves the goal."""
        return self.goal - self.step

    @property
    def is_settled(self) -> bool:
        return self.exists and self._bound >= self.goal

    @property
    def is_optimal(self) -> bool:
        return self.exists and self._bound >= self.cost * (1.0 if self.step else 1.0 - OPTIMAL_GAP)
