"""The search tree: branch-and-cut on the links that reduced costs can't rule out."""

import math

import numpy as np

from survinet.graph.arrays import Floats, Matrix
from survinet.models.design.formulations.rows import Rows, Width
from survinet.models.scaling.objective import ObjectiveScale
from survinet.solvers.backends import scip
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.design.exact.relaxation import Relaxation
from survinet.solvers.design.separation.separator import Separator

_MOST_ROWS = 200  # in one round; more make the LP slower than they make it stronger
_OVERTIME = 0.5  # a core that can't finish the proof is searched this share of its rounds longer, for a better design
_HEURISTIC_FREQUENCY = 25  # separation rounds between runs of the LP-guided heuristic
_LOG_FREQUENCY = 100


class _CoreDoneError(Exception):
    """Ends a search that is of no more use."""


class Core:
    """The problem on at most so many links, those with the lowest reduced costs. It is the search's oracle.

    A design that uses any other column costs at least ``outside``, so the lower of that and the core's own bound holds
    for the whole problem. The core ``is_complete`` where no such design is worth finding.
    """

    def __init__(self, relaxation: Relaxation, most: int, scale: ObjectiveScale) -> None:
        self._milp, self._relaxation, self._scale = relaxation.milp, relaxation, scale
        milp, side, incumbent = self._milp, self._milp.side, self._milp.incumbent
        room = incumbent.cutoff + scale.safety_margin - relaxation.prices(0.0, 1).bound
        prices = relaxation.prices(max(room, 0.0), most)
        lowest = prices.reduced.min(axis=1)
        threshold = max(0.0, min(prices.threshold, np.partition(lowest, most)[most] if len(lowest) > most else room))
        self.is_complete = threshold >= room
        self._outside = incumbent.closing_bound if self.is_complete else prices.bound + threshold - scale.safety_margin

        count = np.clip(np.sum(lowest <= threshold), 1, most)
        links = milp.links(prices.keys[np.argsort(lowest, kind="stable")[:count]])
        self._columns = columns = milp.formulation.columns(links)
        order = np.argsort(prices.keys)
        reduced = prices.reduced[order[np.searchsorted(prices.keys, links.keys, sorter=order)]].ravel()
        self._lower = np.maximum(columns.lower, reduced < -threshold)
        is_useful = (reduced <= threshold) & (milp.floor + columns.cost <= incumbent.value)
        self._free = np.hstack((np.ones(side.extras, dtype=bool), (self._lower > 0) | is_useful))
        self._separator = Separator(milp.formulation, milp.context.rng("tree"))
        self._rounds, self._last_round, self._dropped = 0, math.inf, math.inf

    def search(self, nodes: int | None) -> bool:
        """Search for so many nodes at most. Returns whether nothing is left to find in the core."""
        milp, side, columns, free = self._milp, self._milp.side, self._columns, self._free
        integer, choices = milp.branching(columns)
        costs = side.scaled_costs(self._scale, milp.cost_ceiling), self._scale.costs(columns.cost, milp.cost_ceiling)
        self._cost = np.hstack(costs)[free]
        model = scip.Model(
            cost=self._cost,
            lower=np.hstack((side.lower, self._lower))[free],
            upper=np.hstack((side.upper, np.ones(len(columns.cost))))[free],
            integer=np.hstack((side.integer, integer))[free],
            choices=Matrix.ones(choices).shifted(side.extras).on(free).columns,
            rows=self._cuts(self._relaxation.tight_rows()),
            constraints=side.cuts(columns).on(free),
        )
        self._milp.context.log("tree: a core of %d links, %d variables", len(columns.links.keys), len(model.cost))
        try:
            steepest = milp.formulation.width == Width.RINGS
            return scip.search(model, self, milp.context.clock, nodes or -1, steepest=steepest)
        except _CoreDoneError:
            return False

    def limit(self) -> float:
        return self._scale.up(self._milp.incumbent.cutoff + self._scale.safety_margin - self._milp.side.offset)

    def report(self, bound: float) -> None:
        incumbent = self._milp.incumbent
        inside = math.inf if bound >= self.limit() else self._unscaled(bound)
        incumbent.prove(min(inside, self._outside, self._dropped, incumbent.closing_bound))
        if inside >= self._outside:
            self._last_round = min(self._last_round, (1 + _OVERTIME) * self._rounds + _HEURISTIC_FREQUENCY)
        if incumbent.is_gap_closed or self._scale.is_stale(self._milp.size) or self._rounds > self._last_round:
            raise _CoreDoneError

    def separate(self, values: Floats) -> Cuts:
        self._rounds += 1
        values = self._point(values)[1]
        if self._rounds % _HEURISTIC_FREQUENCY == 0:
            self._milp.follow(self._columns.links, self._columns.usage(values))
        if self._rounds % _LOG_FREQUENCY == 0:
            self._milp.context.log("tree round %d: cuts: %s", self._rounds, self._separator)
        return self._cuts(self._separator.rows(self._columns, values, most=_MOST_ROWS))

    def reject(self, values: Floats) -> Cuts:
        extras, on_links = self._point(values)
        rows = self._separator.rows(self._columns, on_links, strengthen=False)
        if rows.size:
            return self._cuts(rows)
        cuts = self._milp.accept(self._columns, extras, on_links)
        if not len(cuts):  # the node is dropped, so its bound must stay in force
            self._dropped = min(self._dropped, self._unscaled(float(self._cost @ values)))
        return cuts.on(self._free)

    def _unscaled(self, bound: float) -> float:
        return self._scale.bound(bound) + self._milp.side.offset

    def _point(self, values: Floats) -> list[Floats]:
        """The values of the extra variables, and of all of the core's columns."""
        point = np.zeros(len(self._free))
        point[self._free] = values
        return np.split(point, [self._milp.side.extras])

    def _cuts(self, rows: Rows) -> Cuts:
        return Cuts(rows.rhs, *self._columns.matrix(rows).shifted(self._milp.side.extras).on(self._free))
