"""Branch-and-cut on what is bought, over all of it or within limits."""

import logging
import math
from collections.abc import Callable

import numpy as np

from survinet.graph.arrays import Floats, Ragged
from survinet.models.scaling.objective import BRANCH_AND_CUT, ObjectiveScale
from survinet.solvers.backends import scip
from survinet.solvers.backends.cuts import Conflict, Cuts
from survinet.solvers.capacity.discrete.separator import Separator
from survinet.solvers.capacity.separation.rounding import DenseRows

SolveOpened = Callable[[Floats], float]
"""Offers the best plan on the links that these values open, and returns a bound on such plans."""

_MOST_BRANCHINGS = 20_000  # on points that no row cuts off
_FAILING_STATES = 3
_SEARCH_FREQUENCY, _LOG_FREQUENCY = 2, 2000  # in rounds; the others only look through the pool
_log = logging.getLogger(__name__)


class _StaleError(Exception):
    """Ends a search whose best plan has become far cheaper than its scale."""


class Tree:
    """SCIP's oracle. Only a search within no ``limits`` proves bounds."""

    def __init__(
        self, separator: Separator, solve_opened: SolveOpened, limits: tuple[Floats, Floats] | None = None
    ) -> None:
        self._separator, self._solve_opened, self._limits = separator, solve_opened, limits
        self._context, self._purchases, value = (
            separator.context,
            separator.purchases,
            separator.context.incumbent.value,
        )
        cost, step = self._purchases.cost, separator.context.incumbent.step
        self._scale = ObjectiveScale.of(
            value if value < math.inf else float(cost.max()) or 1.0, BRANCH_AND_CUT, step=step
        )
        self._cost = self._scale.mixed_costs(
            cost, 0 * cost, self._purchases.integer, 2.0 if value < math.inf else math.inf
        )
        self.doubt, self._rounds, self._branchings = math.inf, 0, 0

    def search(self, rows: DenseRows, nodes: int = -1) -> bool | None:
        """From these rows, for so many nodes. Returns whether it is exhausted, or None where it must start anew."""
        purchases, own = self._purchases, self._purchases.own_rows()
        lower, upper = self._limits or (0 * purchases.most, purchases.most)
        model = scip.Model(self._cost, lower, upper, purchases.integer, Ragged.empty(0), _sparse(rows), _sparse(own))
        parameters = scip.DENSE_ROWS
        if self._limits is None:
            has_one_size = len(np.unique(purchases.size[purchases.module >= 0])) == 1
            parameters = parameters | scip.BEST_FIRST | (scip.WHOLE_ROWS if has_one_size else {})
        try:
            return scip.search(model, self, self._context.clock, nodes, parameters=parameters)
        except _StaleError:
            return None

    def limit(self) -> float:
        return self._scale.up(self._context.incumbent.cutoff + self._scale.safety_margin)

    def report(self, bound: float) -> None:
        incumbent = self._context.incumbent
        if self._limits is None:
            inside = math.inf if bound >= self.limit() else self._scale.bound(bound)
            incumbent.prove(min(inside, incumbent.closing_bound, self.doubt))
        if self._scale.is_stale(incumbent.value) or (incumbent.is_gap_closed and incumbent.solution is not None):
            raise _StaleError

    def separate(self, values: Floats) -> Cuts:
        separator, self._rounds = self._separator, self._rounds + 1
        if self._rounds % _LOG_FREQUENCY == 0 and self._limits is None:
            _log.info("tree round %d: cuts: %s", self._rounds, separator)
        rows = separator.pooled(values)
        if not len(rows.rhs) and self._rounds % _SEARCH_FREQUENCY == 0:
            is_charged = self._context.problem.modules is None  # flows say far more of setup costs than cuts do
            rows = separator.residual_capacity(values) if is_charged else separator.combinatorial(values, 1)
        return _sparse(rows)

    def reject(self, values: Floats) -> Cuts | Conflict:
        """A point may fall short by less than SCIP can see. No row cuts it off then, but branching does."""
        context, purchases, separator = self._context, self._purchases, self._separator
        whole = np.where(purchases.integer, np.round(values), values)
        if len((rows := separator.pooled(values)).rhs) or len((rows := separator.combinatorial(values, 2)).rhs):
            return _sparse(rows)
        for roughly in (True, False):
            cuts = context.router.first_cuts(purchases.added(whole), _FAILING_STATES, roughly=roughly)
            if len((rows := separator.metric(cuts, values)).rhs):
                return _sparse(rows)
        bound = self._scale.bound(float(self._cost @ values))
        if context.problem.modules is None:
            self.doubt = min(self.doubt, self._solve_opened(whole))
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
        self.doubt = min(self.doubt, bound)  # the node ends here, so nothing above its bound is proven
        return Cuts.none()


def _sparse(rows: DenseRows) -> Cuts:
    owners, columns = np.nonzero(rows.matrix)
    return Cuts(
        rows.rhs, Ragged.sized(np.bincount(owners, minlength=len(rows.rhs)), columns), rows.matrix[owners, columns]
    )
