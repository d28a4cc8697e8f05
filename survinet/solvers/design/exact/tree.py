"""The search tree: branch-and-cut on a core."""

import math
from contextlib import nullcontext

import numpy as np

from survinet.graph.arrays import Floats, Matrix
from survinet.models.design.formulations.rows import Width
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.design.exact.core import Core
from survinet.solvers.design.exact.tightening import core_cuts
from survinet.solvers.design.separation.separator import Separator

_OVERTIME = 0.5  # a core that can't finish the proof is searched this share of its rounds longer, for a better design
_MOST_DENSE_ROWS = 1500
"""Past so many binding rows, SCIP's sparse factors are quicker than an explicit inverse."""
_HEURISTIC_FREQUENCY = 25  # separation rounds between runs of the LP-guided heuristic
_LOG_FREQUENCY = 100
_POOL = 600  # the latest cuts, which zero-half cuts are made of beside those of the core


class _CoreDoneError(Exception):
    """Ends a search that is of no more use."""


class Tree:
    """The oracle of either search: ours where the LPs are small and dense, else SCIP's."""

    def __init__(self, core: Core) -> None:
        milp, side = core.milp, core.milp.side
        self._core, self._milp, self._scale = core, milp, core.scale
        self._rng = milp.context.rng("tree")
        self._separator = Separator(milp.formulation, self._rng)
        self._rounds, self._last_round, self._dropped = 0, math.inf, math.inf
        of_links = core.scale.costs(core.columns.cost, milp.cost_ceiling)
        self._cost = np.hstack((side.scaled_costs(core.scale, milp.cost_ceiling), of_links))[core.free]
        # With two paths, more zero-half cuts than the core has cost more than they save.
        self._has_zero_half = milp.is_tightened and milp.context.instance.most_paths > 2
        self._known = core.rows

    def search(self, nodes: int | None, *, cautious: bool = False) -> bool:
        """Search for so many nodes at most, and say whether that exhausts the core. SCIP is the ``cautious`` choice."""
        is_dense = self._milp.is_tightened and len(self._core.rows) <= _MOST_DENSE_ROWS and not cautious
        self._milp.context.log("tree: a core of %d variables and %d rows", len(self._cost), len(self._core.rows))
        try:
            return self._search_densely(nodes) if is_dense else self._search_on_scip(nodes)
        except _CoreDoneError:
            return False

    def _search_densely(self, nodes: int | None) -> bool:
        from survinet.solvers.backends.binary.tree import Search

        core, context = self._core, self._milp.context
        search = Search(self._cost, core.lower, core.rows, self, context.clock, int(self._rng.integers(2**62)))
        with nullcontext() if nodes else context.shared_work.offering(search.step):
            return search.run(nodes)

    def _search_on_scip(self, nodes: int | None) -> bool:
        from survinet.solvers.backends import scip  # it takes a while to load

        milp, side, columns, free = self._milp, self._milp.side, self._core.columns, self._core.free
        integer, choices = milp.branching(columns)
        model = scip.Model(
            cost=self._cost,
            lower=np.hstack((side.lower, self._core.lower)),
            upper=np.hstack((side.upper, np.ones(len(self._core.lower)))),
            integer=np.hstack((side.integer, integer))[free],
            choices=Matrix.ones(choices).shifted(side.extras).on(free).columns,
            rows=self._core.rows,
            constraints=side.cuts(columns).on(free),
        )
        steepest = milp.formulation.width == Width.RINGS
        return scip.search(
            model, self, milp.context.clock, nodes or -1, is_tightened=milp.is_tightened, steepest=steepest
        )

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

    def separate(self, values: Floats, rows: Cuts | None = None) -> Cuts:
        """SCIP does not tell its LP's ``rows``, so the core's and the latest cuts stand in for them."""
        core = self._core
        self._rounds += 1
        if self._rounds % _HEURISTIC_FREQUENCY == 0:
            self._milp.follow(core.columns.links, core.columns.usage(core.point(values)[1]))
        if self._rounds % _LOG_FREQUENCY == 0:
            self._milp.context.log("tree round %d: cuts: %s", self._rounds, self._separator)
        known = self._known if rows is None else rows
        cuts = core_cuts(core, self._separator, values, known if self._has_zero_half else None, self._rng)
        if self._has_zero_half and rows is None:
            known, first = known.followed_by(cuts), len(core.rows)
            latest = np.arange(max(first, len(known) - _POOL), len(known))
            self._known = known.take(np.hstack((np.arange(first), latest)))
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
