"""The restricted master of column generation: each row's traffic, split over the pairs of paths that are known.

That is a large and degenerate LP, which the method of multipliers solves well enough in a small part of the simplex
method's time.
"""

from collections.abc import Iterable

import numpy as np

from survinet.graph.arrays import Floats, Matrix, Ragged, indices, ints, totals, zeros
from survinet.models.capacity.formulations.path_columns import Column, usage
from survinet.models.capacity.policies.paths import OnPaths
from survinet.solvers.policies.context import PolicyContext
from survinet.solvers.policies.paths.balancing import Capacities, Columns, Lines, balance
from survinet.solvers.runtime.clock import Clock

_STIFFNESS = 0.1  # the share of a link's price that an overload of a usual load adds to its toll
_IDLE_ROUNDS = 3


class RestrictedMaster:
    """Each of its ``columns`` is for a ``row``, and carries so much ``flow``. It starts with the first paths."""

    def __init__(self, context: PolicyContext, first: OnPaths, price: Floats, lower: Floats) -> None:
        """``price`` and ``lower`` are for each period and link."""
        self._rules, states = first.rules, context.problem.states
        self._failures, self._channels = len(states.failures), len(states.channels)
        self._lines = self._first_lines(context, first)
        lines, links = indices(len(self._lines.slope)), len(states.links)
        period, top = context.problem.periods.of_table[lines // self._channels], np.tile(context.market.top, len(price))
        served = Ragged.grouped(period * links + lines % links, lines, price.size)
        self._capacities = Capacities(served, price.ravel(), lower.ravel(), top, 0 * top)
        self.columns, self.row, self.flow, self._idle = list[Column](), zeros(0), np.zeros(0), zeros(0)
        self._always = self._extra = Ragged.empty(0)
        self.add(Column(row, *first.paths[row][:2]) for row in np.flatnonzero(~self._rules.excused[:, 0]).tolist())
        self.flow = self._rules.rows.amount[self.row]

    @property
    def value(self) -> float:
        return float(self._capacities.price @ self._capacities.added)

    @property
    def tolls(self) -> Floats:
        """The multipliers, for each state and channel."""
        by_table = self._lines.mean.reshape(-1, self._channels, self._failures)
        return by_table.transpose(0, 2, 1).reshape(-1, self._channels)

    def add(self, columns: Iterable[Column]) -> None:
        """Those that are new."""
        known = set(self.columns)
        new = [one for one in columns if one not in known]
        always, extra = (Matrix.of(one.T).columns for one in usage(self._rules, new))
        state, channel = np.divmod(extra.items, self._channels)
        table, failure = np.divmod(state, self._failures)
        extra = extra._replace(items=(table * self._channels + channel) * self._failures + failure)
        self._always, self._extra = Ragged.joined([self._always, always]), Ragged.joined([self._extra, extra])
        self.columns, self.row = self.columns + new, np.append(self.row, ints([one.row for one in new]))
        self.flow, self._idle = np.append(self.flow, np.zeros(len(new))), np.append(self._idle, zeros(len(new)))

    def balance(self, sweeps: int, clock: Clock) -> None:
        of_row = Ragged.grouped(self.row, indices(len(self.row)), len(self._rules))
        columns = Columns(of_row, self._always, self._extra, self.flow)
        balance(columns, self._lines, self._capacities, sweeps, min(1.0, 4 / sweeps), clock.halt)
        clock.checkpoint()

    def drop_idle(self) -> None:
        """The columns that have had no flow at the last few calls."""
        self._idle = (self._idle + 1) * (self.flow <= 0)
        kept = np.flatnonzero(self._idle < _IDLE_ROUNDS)
        self.columns = [self.columns[place] for place in kept.tolist()]
        self.row, self.flow, self._idle = self.row[kept], self.flow[kept], self._idle[kept]
        self._always, self._extra = self._always.take(kept), self._extra.take(kept)

    def _first_lines(self, context: PolicyContext, first: OnPaths) -> Lines:
        """With the first paths' loads, and nothing added."""
        problem, states, loads = context.problem, context.problem.states, self._by_line(first.loads())
        usable, weights = self._by_line(states.usables()), problem.periods.weights
        table, link = indices(len(usable)) // self._channels, indices(len(usable)) % len(states.links)
        excess = np.where(usable > 0, loads - usable * problem.links.existing[link, None], -np.inf)
        usual = totals(table, loads.max(axis=1), table[-1] + 1)[table] / self._channels
        weight = np.maximum(weights, 1e-3 * weights.max() or 1.0)[problem.periods.of_table[table]]
        slope = _STIFFNESS * weight * context.prices.unit[link] / np.where(usual > 0, usual, 1.0)
        return Lines(usable, excess, 0 * usable, 0 * usable, slope, 0 * slope, 0 * link, np.zeros(len(link), bool))

    def _by_line(self, values: Floats) -> Floats:
        by_table = values.reshape(-1, self._failures, self._channels)
        return np.ascontiguousarray(by_table.transpose(0, 2, 1).reshape(-1, self._failures))
