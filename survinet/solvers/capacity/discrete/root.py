"""The root LP, with all cut families."""

import logging
import math

import numpy as np

from survinet.graph.arrays import Floats
from survinet.models.scaling.objective import LINEAR_PROGRAM, ObjectiveScale
from survinet.solvers.capacity.discrete.separator import Separator
from survinet.solvers.lp.loop import Stall, cut_and_price
from survinet.solvers.lp.master import MasterLp

PATIENCE = 11
STALL = Stall(15, 2e-4, lambda history: history[-1])
_SLOW = Stall(10, 5e-3, lambda history: history[-1])
_log = logging.getLogger(__name__)


class Root:
    """Other threads read its ``values`` while it is solved, and whether it ``has_slowed`` or ended."""

    def __init__(self, separator: Separator) -> None:
        self._separator, purchases, incumbent = separator, separator.purchases, separator.context.incumbent
        sizes = [one for one in (incumbent.value, float(purchases.cost.max(initial=0))) if 0 < one < math.inf]
        scale = ObjectiveScale.of(sizes[0] if sizes else 1.0, LINEAR_PROGRAM)
        self.lp = MasterLp(purchases.cost, scale, PATIENCE, upper=purchases.most, lasting=purchases.own_rows().sparse())
        self.values: Floats = np.zeros(len(purchases.cost))
        self.has_slowed = False

    def converge(self, seconds: float = math.inf) -> None:
        context = self._separator.context
        end, bounds = context.clock.counted + seconds, list[float]()

        def take_bound(bound: float) -> None:
            self.values = np.clip(self.lp.values, 0.0, self._separator.purchases.most)
            context.incumbent.prove(bound)
            context.count("rounds")
            bounds.append(bound)
            self.has_slowed = self.has_slowed or _SLOW.holds(bounds)

        if not context.incumbent.is_gap_closed:
            cut_and_price(
                self.lp,
                lambda: self._separator.at_root(self.values).sparse(),
                context.clock,
                stall=STALL,
                take_objective=take_bound,
                is_over=lambda: context.incumbent.is_gap_closed or context.clock.counted > end,
            )
        _log.info("root: %d rows; cuts: %s", len(self.lp.rows), self._separator)
