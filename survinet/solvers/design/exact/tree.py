"""The search tree: branch-and-cut on a core."""

import math

import numpy as np

from survinet.graph.arrays import Floats, Matrix
from survinet.models.design.formulations.rows import Width
from survinet.solvers.backends import scip
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.design.exact.core import Core
from survinet.solvers.design.exact.tightening import core_cuts
from survinet.solvers.design.separation.separator import Separator

_OVERTIME = 0.5  # a core that can't finish the proof is searched this share of its rounds longer, for a better design
_HEURISTIC_FREQUENCY = 25  # separation rounds between runs of the LP-guided heuristic
_LOG_FREQUENCY = 100
_POOL = 600  # the latest cuts, which zero-half cuts are made of beside those of the core


class _CoreDoneError(Exception):
    """Ends a search that is of no more use."""


class Tree:
    """SCIP's oracle."""

    def __init__(self, core: Core) -> None:
        self._core, self._milp, self._scale = core, core.milp, core.scale
        self._rng = core.milp.context.rng("tree")
        self._separator = Separator(core.milp.formulation, self._rng)
        self._rounds, self._last_round, self._dropped = 0, math.inf, math.inf
        # With two paths, more zero-half cuts than the core has cost more than they save.
        self._known = core.rows if core.milp.is_tightened and core.milp.context.instance.most_paths > 2 else None

    def search(self, nodes: int | None) -> bool:
        """Search for so many nodes at most. Returns whether nothing is left to find in the core."""
        milp, side, columns, free = self._milp, self._milp.side, self._core.columns, self._core.free
        integer, choices = milp.branching(columns)
        costs = side.scaled_costs(self._scale, milp.cost_ceiling), self._scale.costs(columns.cost, milp.cost_ceiling)
        self._cost = np.hstack(costs)[free]
        model = scip.Model(
            cost=self._cost,
            lower=np.hstack((side.lower, self._core.lower)),
            upper=np.hstack((side.upper, np.ones(len(self._core.lower)))),
            integer=np.hstack((side.integer, integer))[free],
            choices=Matrix.ones(choices).shifted(side.extras).on(free).columns,
            rows=self._core.rows,
            constraints=side.cuts(columns).on(free),
        )
        milp.context.log("tree: a core of %d variables", len(model.cost))
        try:
            steepest = milp.formulation.width == Width.RINGS
            return scip.search(
                model, self, milp.context.clock, nodes or -1, is_tightened=milp.is_tightened, steepest=steepest
            )
        except _CoreDoneError:
            return False

    def limit(self) -> float:
        return self._scale.up(self._milp.incumbent.cutoff + self._scale.safety_margin - self._milp.side.offset)

    def report(self, bound: float) -> None:
        inside = math.inf if bound >= self.limit() else self._unscaled(bound)
        self._core.prove(min(inside, self._dropped))
        if inside >= self._core.outside:
            self._last_round = min(self._last_round, (1 + _OVERTIME) * self._rounds + _HEURISTIC_FREQUENCY)
        if (
            self._milp.incumbent.is_gap_closed
            or self._scale.is_stale(self._milp.size)
            or self._rounds > self._last_round
        ):
            raise _CoreDoneError

    def separate(self, values: Floats) -> Cuts:
        core = self._core
        self._rounds += 1
        if self._rounds % _HEURISTIC_FREQUENCY == 0:
            self._milp.follow(core.columns.links, core.columns.usage(core.point(values)[1]))
        if self._rounds % _LOG_FREQUENCY == 0:
            self._milp.context.log("tree round %d: cuts: %s", self._rounds, self._separator)
        cuts = core_cuts(core, self._separator, values, self._known, self._rng)
        if self._known is not None:
            known, first = self._known.followed_by(cuts), len(core.rows)
            self._known = known.take(
                np.hstack((np.arange(first), np.arange(max(first, len(known) - _POOL), len(known))))
            )
        return cuts

    def reject(self, values: Floats) -> Cuts:
        core = self._core
        extras, on_links = core.point(values)
        rows = self._separator.rows(core.columns, on_links, strengthen=False)
        if rows.size:
            return core.cuts(rows)
        cuts = self._milp.accept(core.columns, extras, on_links)
        if not len(cuts):  # the node is dropped, so its bound must stay in force
            self._dropped = min(self._dropped, self._unscaled(float(self._cost @ values)))
        return cuts.on(core.free)

    def _unscaled(self, bound: float) -> float:
        return self._scale.bound(bound) + self._milp.side.offset
