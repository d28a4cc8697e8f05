"""Branch-and-cut on the master. It branches on z alone: where that is integral, each group's tree is solved exactly."""

import math
from collections.abc import Callable

import numpy as np

from survinet.graph.arrays import Floats, Ints, Ragged, indices, totals
from survinet.graph.shortest import arcs_of, shortest_paths
from survinet.models.scaling.objective import BRANCH_AND_CUT, ObjectiveScale
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.backends.cutting_planes import CuttingPlanes
from survinet.solvers.design.context import DesignContext
from survinet.solvers.design.forest.groups import Groups
from survinet.solvers.design.forest.master import Master
from survinet.solvers.design.forest.separation import first_rows, violated_rows

_PATIENCE = 6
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
        root = self._solve_root(rounds)
        if not self._incumbent.is_gap_closed:
            self._free = root.bound + root.reduced <= self._incumbent.cutoff + self._scale.safety_margin
            self._free[self._master.theta] = True
            self._branch(root.tight_rows, nodes)

    def _solve_root(self, most_rounds: int | None) -> CuttingPlanes:
        master, clock, incumbent = self._master, self._context.clock, self._incumbent
        program = CuttingPlanes(master.cost, np.zeros(len(master.cost)), self._scale, self._lasting, _PATIENCE)
        new = first_rows(master, clock.halt)
        while True:
            program.add(new)
            program.solve(clock)
            incumbent.prove(program.bound)
            rounds = len(program.objectives)
            self._context.log("root round %d: LP %.9g, %d rows", rounds, program.bound, len(program.rows))
            new = violated_rows(master, program.values, self._rng, clock.halt)
            has_stalled = program.has_stalled(_STALL_ROUNDS, _STALL_SHARE * (incumbent.value - program.bound))
            done = not len(new) or has_stalled or rounds == most_rounds
            if done or rounds % _HEURISTIC_FREQUENCY == 1:
                self._groups.follow(program.values)
            if done or incumbent.is_gap_closed:
                return program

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
