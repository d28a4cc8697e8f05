"""Branch-and-cut on the master. It branches on z alone: where that is integral, each group's tree is solved exactly."""

import math
from collections.abc import Callable

import numpy as np

from survinet.graph.arrays import Floats, Ints, Ragged, indices, totals, zeros
from survinet.graph.shortest import arcs_of, shortest_paths
from survinet.models.scaling.objective import BRANCH_AND_CUT, ObjectiveScale
from survinet.models.tolerances import ROUNDING
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.backends.highs import LinearProgram
from survinet.solvers.design.context import DesignContext
from survinet.solvers.design.forest.groups import Groups
from survinet.solvers.design.forest.master import Master
from survinet.solvers.design.forest.separation import first_rows, violated_rows

_SLACK, _OLD_AGE = 1e-4, 6
_STALL_ROUNDS, _STALL_SHARE = 20, 0.02
_HEURISTIC_FREQUENCY = 5


class _GapClosedError(Exception):
    """Ends the tree."""


class ForestSearch:
    """The root LP on HiGHS, then SCIP's oracle. ``solve_tree`` is the exact method for a Steiner tree."""

    def __init__(self, context: DesignContext, solve_tree: Callable[[DesignContext], None]) -> None:
        self._context, self._incumbent, self._rng = context, context.incumbent, context.rng("forest cuts")
        self._master = master = Master(context)
        self._groups = Groups(context, master, solve_tree)
        self._scale = ObjectiveScale.of(master.unit, BRANCH_AND_CUT, step=context.incumbent.step)
        self._lasting = Cuts.joined([master.assignment_rows(), *map(master.degree_rows, range(master.layers))])
        self._free = np.ones(len(master.cost), dtype=bool)
        self._rounds, self._dropped = 0, math.inf

    def run(self, rounds: int | None = None, nodes: int | None = None) -> None:
        """Until the gap is closed, or for so many root rounds and tree nodes."""
        self._context.log("forest: %d terminal sets, %d layers of arcs", self._master.count, self._master.layers)
        rows, bound, reduced = self._solve_root(rounds)
        if not self._incumbent.is_gap_closed:
            self._free = bound + reduced <= self._incumbent.cutoff + self._scale.safety_margin
            self._free[self._master.theta] = True
            self._branch(rows, nodes)

    def _solve_root(self, most_rounds: int | None) -> tuple[Cuts, float, Floats]:
        """Returns the cuts that bind, and a bound with its reduced costs."""
        master, clock, incumbent, lasting = self._master, self._context.clock, self._incumbent, len(self._lasting)
        program, size = LinearProgram(), len(master.cost)
        program.add_columns(
            self._scale.costs(master.cost), np.zeros(size), np.ones(size), Ragged.empty(size), np.zeros(0)
        )
        new, rows, age = self._lasting.followed_by(first_rows(master, clock.halt)), Cuts.none(), zeros(0)
        history: list[float] = []
        while True:
            program.add_rows(new.rhs, new.columns, new.values)
            rows, age = rows.followed_by(new), np.hstack((age, zeros(len(new))))
            values, activity, duals = program.solve(clock)
            bound, reduced = _priced(master.cost, rows, np.maximum(duals, 0.0) * self._scale.unit)
            incumbent.prove(bound)
            history.append(bound)
            self._context.log("root round %d: LP %.9g, %d rows", len(history), bound, len(rows))
            new = violated_rows(master, values, self._rng, clock.halt)
            age = np.where(activity > rows.rhs + _SLACK, age + 1, 0)
            age[:lasting] = 0
            has_stalled = len(history) > _STALL_ROUNDS and bound - history[-1 - _STALL_ROUNDS] <= _STALL_SHARE * (
                incumbent.value - bound
            )
            done = not len(new) or has_stalled or len(history) == most_rounds
            if done or len(history) % _HEURISTIC_FREQUENCY == 1:
                self._groups.follow(values)
            if done or incumbent.is_gap_closed:
                return rows.take(lasting + np.flatnonzero(age[lasting:] == 0)), bound, reduced
            if len(history) > 1 and bound > history[-2]:
                program.delete_rows(np.flatnonzero(age >= _OLD_AGE))
                rows, age = rows.take(np.flatnonzero(age < _OLD_AGE)), age[age < _OLD_AGE]

    def _branch(self, rows: Cuts, nodes: int | None) -> None:
        from survinet.solvers.backends import scip  # it takes a while to load, and many roots need no tree

        master, free = self._master, self._free
        size = int(free.sum())
        model = scip.Model(
            cost=self._scale.costs(master.cost[free]),
            lower=np.zeros(size),
            upper=np.ones(size),
            integer=(indices(len(free)) < master.choices)[free],
            choices=Ragged.empty(0),
            rows=rows.on(free),
            constraints=self._lasting.on(free),
        )
        self._context.log("tree: %d variables", size)
        try:
            scip.search(model, self, self._context.clock, nodes or -1)
        except _GapClosedError:
            return

    def limit(self) -> float:
        return self._scale.up(self._incumbent.cutoff + self._scale.safety_margin)

    def report(self, bound: float) -> None:
        inside = math.inf if bound >= self.limit() else self._scale.bound(bound)
        self._incumbent.prove(min(inside, self._dropped, self._incumbent.closing_bound))
        if self._incumbent.is_gap_closed:
            raise _GapClosedError

    def separate(self, values: Floats) -> Cuts:
        self._rounds += 1
        point = self._point(values)
        if self._rounds % (5 * _HEURISTIC_FREQUENCY) == 0:
            self._groups.follow(point)
        return violated_rows(self._master, point, self._rng, self._context.clock.halt).on(self._free)

    def reject(self, values: Floats) -> Cuts:
        master, point = self._master, self._point(values)
        if len(cuts := violated_rows(master, point, self._rng, self._context.clock.halt)):
            return cuts.on(self._free)
        groups = master.groups(point)
        bounds = self._groups.settle(groups)
        self._dropped = min(self._dropped, math.fsum(bounds))
        chosen = np.flatnonzero(point[: master.choices] > 0.5)
        found = [Cuts(np.array([1.0 - len(chosen)]), Ragged.of([chosen]), -np.ones(len(chosen)))]
        found += [
            _optimality_cut(master, group, bound)
            for group, bound in zip(groups, bounds, strict=True)
            if group[0] >= master.layers
        ]
        return Cuts.joined(found).on(self._free)

    def _point(self, values: Floats) -> Floats:
        point = np.zeros(len(self._free))
        point[self._free] = values
        return point


def _priced(cost: Floats, rows: Cuts, duals: Floats) -> tuple[float, Floats]:
    """The bound of these duals over variables from 0 to 1, whatever their accuracy, and the reduced costs."""
    reduced = cost - totals(rows.columns.items, rows.values * duals[rows.columns.owners], len(cost))
    terms = np.hstack((rows.rhs * duals, np.minimum(reduced, 0.0)))
    return math.fsum(terms) - ROUNDING * float(np.abs(terms).sum()), reduced


def _optimality_cut(master: Master, group: Ints, bound: float) -> Cuts:
    """A tree that lacks some of the group's sets saves at most the paths from their terminals to its first set."""
    links, first = master.links, int(group[0])
    ends, own = master.sets.take(group[1:]), master.sets.row(first)
    arcs = arcs_of(master.graph.node_count, links.tail, links.head, directed=False)
    distance = shortest_paths(arcs, links.cost, np.repeat(own, len(ends.items)), np.tile(ends.items, len(own)))[0]
    nearest = distance.reshape(len(own), -1).min(axis=0)
    price = np.minimum(totals(group[1:][ends.owners] - first, nearest, master.count - first), bound)
    price[0] = bound - price.sum()
    return master.on_cost(first, [price])
