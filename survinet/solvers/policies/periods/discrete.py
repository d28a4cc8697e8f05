"""Branch-and-cut on what stands in each period, with large neighbourhood search beside it."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from survinet.errors import SolverError
from survinet.graph.arrays import Floats, Ragged
from survinet.models.scaling.objective import BRANCH_AND_CUT, LINEAR_PROGRAM, ObjectiveScale
from survinet.solvers.backends import scip
from survinet.solvers.backends.cuts import Conflict, Cuts
from survinet.solvers.capacity.discrete.neighbourhoods import links_near
from survinet.solvers.capacity.discrete.root import PATIENCE, STALL
from survinet.solvers.capacity.discrete.separator import Separator
from survinet.solvers.lp.loop import Round, cut_and_price
from survinet.solvers.lp.master import MasterLp
from survinet.solvers.lp.tree import TreeSearch
from survinet.solvers.policies.periods import continuous
from survinet.solvers.policies.periods.separation import PeriodSeparator

_MOST_BRANCHINGS = 20_000
_ROUTING_FREQUENCY = 10
_NODES, _FIRST_LINKS, _GROWTH = 40, 8, 1.1


class Root:
    """Other threads read its ``values`` while it is solved."""

    def __init__(self, separator: PeriodSeparator, more: Cuts | None = None) -> None:
        self._separator, schedule = separator, separator.schedule
        lasting = schedule.own_rows().followed_by(more or Cuts.none())
        scale = ObjectiveScale.of(_size(separator), LINEAR_PROGRAM)
        self.lp = MasterLp(schedule.cost, scale, PATIENCE, upper=schedule.most, lasting=lasting)
        self.values, self.has_ended = 0 * schedule.most, False

    def converge(self, *, offers: bool = True) -> None:
        """Where it ``offers`` plans, they are those of the free policy."""
        separator, incumbent = self._separator, self._separator.context.incumbent

        def route(round_: Round) -> None:
            self.values = self.lp.values
            if offers and (round_.is_last or round_.number % _ROUTING_FREQUENCY == 0):
                for one, own in zip(separator.periods, added := separator.schedule.added(self.values), strict=True):
                    one.router.cuts(own, one.top, None, roughly=True)
                separator.offer(added)

        with suppress(SolverError):  # that there is no solution is for the tree to prove
            cut_and_price(
                self.lp,
                lambda: separator.rows(self.lp.values, Separator.at_root),
                separator.periods[0].clock,
                stall=STALL,
                take_objective=incumbent.prove,
                is_over=lambda: incumbent.is_gap_closed,
                follow=route,
            )
        self.has_ended = True


def _size(separator: PeriodSeparator) -> float:
    value = separator.context.incumbent.value
    return value if value < math.inf else float(separator.schedule.cost.max()) or 1.0


class PeriodSearch(TreeSearch):
    """Only a search within no ``limits`` proves bounds."""

    def __init__(self, separator: PeriodSeparator, limits: tuple[Floats, Floats] | None = None) -> None:
        self._separator, self._limits, incumbent, schedule = (
            separator,
            limits,
            separator.context.incumbent,
            separator.schedule,
        )
        scale = ObjectiveScale.of(_size(separator), BRANCH_AND_CUT, step=incumbent.step)
        super().__init__(incumbent, scale, outside=math.inf if limits is None else -math.inf)
        ceiling = 2.0 if incumbent.value < math.inf else math.inf
        self._cost, self._rounds, self._branchings = (
            scale.mixed_costs(schedule.cost, 0 * schedule.cost, schedule.integer, ceiling),
            0,
            0,
        )

    def run(self, rows: Cuts, nodes: int) -> bool | None:
        """From these rows, for so many nodes. Returns whether it is exhausted, or None where it must start anew."""
        schedule = self._separator.schedule
        lower, upper = self._limits or (0 * schedule.most, schedule.most)
        model = scip.Model(self._cost, lower, upper, schedule.branched, Ragged.empty(0), rows, schedule.own_rows())
        parameters = scip.DENSE_ROWS | (scip.BEST_FIRST if self._limits is None else {})
        return self.search(model, self._separator.periods[0].clock, nodes, parameters)

    def is_over(self, bound: float) -> bool:
        is_solved = self.incumbent.is_gap_closed and self.incumbent.solution is not None
        return is_solved or self.scale.is_stale(self.incumbent.value)

    def separate(self, values: Floats) -> Cuts:
        self._rounds += 1
        return self._separator.rows(values, lambda one, own: one.in_tree(own, self._rounds))

    def reject(self, values: Floats) -> Cuts | Conflict:
        separator, schedule = self._separator, self._separator.schedule
        if len(rows := separator.rows(values, lambda one, own: one.without_routing(own))):
            return rows
        if len(rows := separator.rows(values, lambda one, own: one.by_routing(own)[0])):
            return rows
        whole, integer = np.where(schedule.integer, np.round(values), values), np.flatnonzero(schedule.branched)
        bound = self.unscaled(float(self._cost @ values))
        if separator.context.problem.modules is None:
            self.leave_unresolved(continuous.solve(separator, whole))
            return Conflict(integer, whole[integer], np.zeros(len(integer))).as_cut()
        cost = separator.offer(schedule.added(whole))
        if self.incumbent.is_closed_by(bound):
            return Cuts.none()
        self._branchings += 1
        if self._branchings > _MOST_BRANCHINGS:
            self.leave_unresolved(bound)
            return Cuts.none()
        holds = cost <= schedule.cost @ whole * (1 + 1e-9)  # anything cheaper then has fewer of something
        integer = integer[(whole * schedule.cost)[integer] > 0] if holds else integer
        return Conflict(integer, whole[integer], np.full(len(integer), -1.0 * holds))


def searches(separator: PeriodSeparator, root: Root) -> Iterator[None]:
    """Search anew among the links of one region, a step at a time. It grows while its trees end within their nodes."""
    schedule, incumbent, first, size = (
        separator.schedule,
        separator.context.incumbent,
        separator.each[-1],
        float(_FIRST_LINKS),
    )
    while incumbent.solution is not None and not incumbent.is_gap_closed:
        values = schedule.values(incumbent.solution)
        is_near = links_near(first, schedule.split(values)[-1], schedule.split(root.values)[-1], round(size))
        is_free = np.tile(is_near[schedule.purchases.link], schedule.count) | ~schedule.integer
        lower, upper = np.where(is_free, 0.0, values), np.where(is_free, schedule.most, values)
        with suppress(SolverError):
            rows = separator.rows(lower, Separator.pooled)
            is_exhausted = PeriodSearch(separator, (lower, upper)).run(rows, _NODES)
            size = float(np.clip(size * (_GROWTH if is_exhausted else 1 / _GROWTH), 3, len(schedule.purchases.opens)))
        yield
