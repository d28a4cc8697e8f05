"""Branch-and-cut on what is bought, over all of it or within limits."""

import logging
import math
from collections.abc import Callable

import numpy as np

from survinet.graph.arrays import Floats, Ragged
from survinet.models.scaling.objective import BRANCH_AND_CUT, ObjectiveScale
from survinet.models.tolerances import VIOLATION
from survinet.solvers.backends import scip
from survinet.solvers.backends.cuts import Conflict, Cuts
from survinet.solvers.capacity.discrete.separator import Separator
from survinet.solvers.capacity.separation.rounding import DenseRows
from survinet.solvers.lp.tree import TreeSearch

SolveOpened = Callable[[Floats], float]
"""Offers the best plan on the links that these values open, and returns a bound on such plans."""

_MOST_BRANCHINGS = 20_000  # on points that no row cuts off
_MANY_SIZES = 5
_LOG_FREQUENCY = 2000  # in rounds
_log = logging.getLogger(__name__)


class PurchaseSearch(TreeSearch):
    """Only a search within no ``limits`` proves bounds."""

    def __init__(
        self,
        separator: Separator,
        solve_opened: SolveOpened,
        limits: tuple[Floats, Floats] | None = None,
        gives_up: Callable[[], bool] = lambda: False,
    ) -> None:
        self._gives_up = gives_up
        self._separator, self._solve_opened, self._limits = separator, solve_opened, limits
        self._context, self._purchases = separator.context, separator.purchases
        incumbent, cost = separator.context.incumbent, separator.purchases.cost
        has_plan = incumbent.value < math.inf
        size = incumbent.value if has_plan else float(cost.max()) or 1.0
        scale = ObjectiveScale.of(size, BRANCH_AND_CUT, step=incumbent.step)
        super().__init__(incumbent, scale, outside=math.inf if limits is None else -math.inf)
        self._cost = scale.mixed_costs(cost, 0 * cost, self._purchases.integer, 2.0 if has_plan else math.inf)
        self._rounds = self._branchings = 0

    def run(self, rows: Cuts, nodes: int) -> bool | None:
        """From these rows, for so many nodes. Returns whether it is exhausted, or None where it must start anew."""
        purchases, own = self._purchases, self._purchases.own_rows().sparse()
        lower, upper = self._limits or (0 * purchases.most, purchases.most)
        model = scip.Model(self._cost, lower, upper, purchases.integer, self._counted_links(), rows, own, upper.sum())
        parameters = scip.DENSE_ROWS | scip.NO_GENERAL_CUTS
        if self._limits is None:
            has_one_size = len(np.unique(purchases.size[purchases.module >= 0])) == 1
            parameters = scip.DENSE_ROWS | scip.BEST_FIRST | (scip.WHOLE_ROWS if has_one_size else {})
        return self.search(model, self._context.clock, nodes, parameters)

    def _counted_links(self) -> Ragged:
        """The modules of links with many sizes, where most links stay unused.

        To branch on one size would only move the LP to the next, so it branches on how many the link has in all.
        """
        purchases, plan = self._purchases, self.incumbent.solution
        modules = np.flatnonzero(purchases.module >= 0)
        by_link = Ragged.grouped(purchases.link[modules], modules, len(purchases.opens))
        is_sparse = self._limits is None and plan is not None and 2 * np.count_nonzero(plan.added) < len(plan.added)
        return by_link.take(np.flatnonzero((by_link.sizes >= _MANY_SIZES) & is_sparse))

    def within_limits(self, rows: DenseRows) -> Cuts:
        """Without the fixed variables, and with no coefficient above what the lower limits leave to be bought."""
        if self._limits is None:
            return rows.sparse()
        lower, upper = self._limits
        lacking = rows.violation(lower)
        rows, lacking = rows.take(lacking > VIOLATION / 2), lacking[lacking > VIOLATION / 2]
        matrix = np.minimum(rows.matrix * (lower < upper), np.where(self._purchases.integer, lacking[:, None], np.inf))
        return Cuts.of(lacking + np.einsum("ij,j->i", matrix, lower), matrix)

    def is_over(self, bound: float) -> bool:
        is_solved = self.incumbent.is_gap_closed and self.incumbent.solution is not None
        return is_solved or self._gives_up() or self.scale.is_stale(self.incumbent.value)

    def separate(self, values: Floats) -> Cuts:
        separator, self._rounds = self._separator, self._rounds + 1
        if self._rounds % _LOG_FREQUENCY == 0 and self._limits is None:
            _log.info("tree round %d: cuts: %s", self._rounds, separator)
        return self.within_limits(separator.in_tree(values, self._rounds))

    def reject(self, values: Floats) -> Cuts | Conflict:
        """A point may fall short by less than SCIP can see. No row cuts it off then, but branching does."""
        context, purchases, separator = self._context, self._purchases, self._separator
        whole = np.where(purchases.integer, np.round(values), values)
        if len((rows := separator.without_routing(values)).rhs):
            return self.within_limits(rows)
        rows, cuts = separator.by_routing(values)
        if len(rows.rhs):
            return self.within_limits(rows)
        bound = self.unscaled(float(self._cost @ values))
        if context.problem.modules is None:
            self.leave_unresolved(self._solve_opened(whole))
            opened = whole[purchases.binaries]
            return Conflict(purchases.binaries, opened, 0 * opened).as_cut()
        counts = purchases.counts(whole)
        if context.offer_modules(counts):  # anything cheaper has fewer of something that was bought
            bought = np.flatnonzero(whole * purchases.cost)
            conflict: Conflict | None = Conflict(bought, whole[bought], -np.ones(len(bought)))
        elif conflict := context.conflict(counts, cuts):
            own = purchases.places(conflict.variables)
            conflict = Conflict(own, whole[own], np.full(len(own), conflict.ways[0] if len(own) else 0.0))
        if context.incumbent.is_closed_by(bound):
            return Cuts.none()
        self._branchings += 1
        if conflict is not None and self._branchings <= _MOST_BRANCHINGS:
            return conflict
        self.leave_unresolved(bound)
        return Cuts.none()
