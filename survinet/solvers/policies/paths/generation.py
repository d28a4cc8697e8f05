"""Column generation over pairs of paths, for the bound of capacity in any amount.

Give each channel a toll in each state. Whatever paths the rows take, they pay at least what their cheapest would, so

    Σ toll · usable share · (capacity + y)  ≥  Σ amount · cheapest paths

for each period. These are metric inequalities for the policy, and true wherever the tolls came from. Good tolls are the
multipliers of the restricted master.
"""

import logging
import math

import numpy as np

from survinet.graph.arrays import Floats, indices, totals
from survinet.models.capacity.formulations.metric import MetricInequality
from survinet.models.capacity.formulations.path_columns import Column
from survinet.models.capacity.policies.paths import OnPaths
from survinet.models.tolerances import rounding_error
from survinet.solvers.lp.bound import safe_sum
from survinet.solvers.policies.context import PolicyContext
from survinet.solvers.policies.paths.master import RestrictedMaster
from survinet.solvers.policies.paths.pricing import PathPricer, Priced
from survinet.solvers.runtime.clock import Clock

_STEPS, _MOST_STEPS, _DEEPER = 5_000, 500_000, 4  # of the search for one row's paths
_UNSEARCHED = 0.3  # searches grow deeper once those that were cut short account for this share of the LP's gap
_SWEEPS, _MOST_SWEEPS, _LONGER = 20, 600, 1.25
_PATIENCE, _LONG_PATIENCE, _NEAR, _PROGRESS = 4, 30, 1e-3, 2e-5
"""It ends once so many rounds raise the bound by less than this share: few if it is near the master's value."""
_log = logging.getLogger(__name__)


class ColumnGeneration:
    """``cuts`` has each period's inequality for the best tolls so far. ``support`` is what other threads may read."""

    def __init__(self, context: PolicyContext, first: OnPaths) -> None:
        problem, market, states = context.problem, context.market, context.problem.states
        self._context, self._first, self._rules, self._pricer = context, first, first.rules, PathPricer(first.rules)
        self._usable, self._period = states.usables(), problem.periods.of_table.repeat(len(states.failures))
        self._price = np.outer(problem.periods.weights, problem.objective.subgradient(market.lower))
        self._lower = np.outer(indices(len(problem.periods)) == len(problem.periods) - 1, market.lower)
        self.bound, self.cuts = -math.inf, list[list[MetricInequality]]()
        self.support: list[tuple[Column, float]] = []

    def try_list_prices(self, clock: Clock) -> None:
        """As the tolls with no fault. For 1+1 on empty links, at a price for each unit, they are the whole proof."""
        states, periods, tolls = self._context.problem.states, self._context.problem.periods, 0 * self._usable
        tolls[:: len(states.failures)] = states.on_channels(self._price / np.bincount(periods.of_table)[:, None])[
            periods.of_table
        ]
        priced = self._priced(tolls / states.ceilings.normal / (1 + states.is_duplex), clock, _MOST_STEPS)
        if np.isfinite(priced.cost).all():
            self._context.offer_routing(OnPaths(self._rules, list(map(priced.of, range(len(self._rules))))))

    def converge(self, clock: Clock) -> None:
        master = RestrictedMaster(self._context, self._first, self._price, self._lower)
        amount, history, sweeps, steps = self._rules.rows.amount, list[float](), float(_SWEEPS), _STEPS
        while not self._context.incumbent.is_gap_closed:
            master.balance(round(sweeps), clock)
            master.drop_idle()
            self.support = list(zip(master.columns, master.flow.tolist(), strict=True))
            priced = self._priced(master.tolls, clock, steps)
            found = np.intersect1d(master.row, np.flatnonzero(np.isfinite(priced.cost)))
            master.add(Column(row, *priced.of(row)[:2]) for row in found.tolist())
            _log.info("pricing: master %.9g, bound %.9g, %d columns", master.value, self.bound, len(master.columns))
            history.append(self.bound)
            patience = _PATIENCE if self.bound >= (1 - _NEAR) * master.value else _LONG_PATIENCE
            if len(history) > patience and self.bound - history[-1 - patience] <= _PROGRESS * abs(self.bound):
                return
            unsearched = np.minimum(priced.cost - priced.bound, priced.bound)
            if amount @ unsearched > _UNSEARCHED * abs(master.value - self.bound):
                steps = min(_MOST_STEPS, steps * _DEEPER)
            sweeps = min(_MOST_SWEEPS, sweeps * _LONGER)

    def _priced(self, tolls: Floats, clock: Clock, steps: int) -> Priced:
        """The rows' cheapest paths. The tolls' bound is passed on, once they are cut back to the links' prices."""
        problem, states, top = self._context.problem, self._context.problem.states, self._context.market.top
        worth = np.zeros(self._price.shape)
        np.add.at(worth, self._period, states.by_link(tolls * self._usable, np.add))
        kept = np.divide(
            self._price, worth, out=np.ones(worth.shape), where=(worth > self._price) & (top < problem.upper)
        )
        priced, worth = self._pricer.pairs(tolls * states.on_channels(kept)[self._period], clock, steps), worth * kept
        rows, error = self._rules.rows, rounding_error(len(self._rules) + tolls.size)
        paid = totals(problem.periods.of_table[rows.table], rows.amount * priced.bound, len(worth)) * (1 - error)
        rhs, reduced = paid - worth @ problem.links.existing * (1 + error), self._price - worth
        if (bound := safe_sum(rhs, (reduced * np.where(reduced < 0, top, self._lower)).ravel())) > self.bound:
            self.bound, sums = bound, worth.sum(axis=1)
            self.cuts = [
                [MetricInequality(own / size, side / size)] if size else []
                for own, side, size in zip(worth, rhs, sums, strict=True)
            ]
            self._context.incumbent.prove(bound)
        return priced
