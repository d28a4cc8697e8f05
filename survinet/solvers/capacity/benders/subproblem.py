"""One state's Benders subproblem: route the demands with the least overload, by column generation."""

import numpy as np

from survinet.graph.arrays import Floats, Ints, Ragged, indices, totals
from survinet.models.capacity.formulations.metric import MetricInequality, Pricer
from survinet.models.capacity.plan import Routing
from survinet.models.capacity.problem import CapacityProblem
from survinet.models.scaling.units import TOTAL_FLOW, unit_for
from survinet.models.tolerances import TIE_BREAK
from survinet.solvers.backends.highs import LinearProgram
from survinet.solvers.runtime.clock import Clock

_AMPLE = 4 * TOTAL_FLOW  # more than any link can be asked to carry
_NO_OVERLOAD = 1e-7
_NOISE = 1e-4
"""A path with less than this share of its demand, and less than a solver can see, is dropped."""
_PAST_LIMIT = 1e3
"""How many times more expensive an overload is that the link's limit does not allow."""
_BETTER_PATH = 1e-7

_GOOD_ENOUGH = 0.5
"""Pricing ends once the cut proves this share of the LP's overload."""


class Subproblem:
    """The columns are, for each link, its capacity, its overload within its limit and that beyond; then the paths.

    No demand may be cut off in the state. ``weight`` is what a unit of added capacity costs, roughly.
    """

    def __init__(self, problem: CapacityProblem, pricer: Pricer, state: int, weight: Floats) -> None:
        self._problem, self._pricer, self._state = problem, pricer, state
        self._residual, self._amounts = problem.faults.residual[state], problem.faults.amounts(state, problem.demands)
        self._unit, size = unit_for(float(problem.demands.amount.sum()), TOTAL_FLOW), len(weight)
        self._demand = np.flatnonzero(self._amounts > 0)
        self._paths = pricer.shortest(state, weight)[1].take(self._demand)
        self.routing = Routing(self._demand, self._amounts[self._demand], self._paths)
        self.loads = self.routing.loads(size)
        self._price = weight / np.where(self._residual > 0, self._residual, 1.0)
        self._program: LinearProgram | None = None

    def examine(self, added: Floats, upper: Floats, clock: Clock) -> MetricInequality | None:
        """Reroute for these capacities, below finite limits. Where they are not enough, returns a cut that shows it."""
        room, size = self._residual * (self._problem.links.existing + added) / self._unit, len(added)
        if (self.loads / self._unit <= room + _NO_OVERLOAD).all():
            return None
        program = self._program or self._build()
        growth = self._residual * np.maximum(upper - added, 0.0) / self._unit
        program.set_upper(indices(2 * size), np.minimum(np.hstack((room, growth)), _AMPLE))
        while True:
            values, _, duals = program.solve(clock)
            overload = float(np.hstack((self._price, self._price * _PAST_LIMIT)) @ values[size : 3 * size])
            if values[size : 3 * size].max() <= _NO_OVERLOAD:
                self._keep(values[3 * size :])
                return None
            length = np.maximum(duals[:size], 0.0) + TIE_BREAK * self._price
            distance, paths = self._pricer.shortest(self._state, length)
            cut = self._pricer.cut(self._state, length, distance)
            better = np.flatnonzero(
                (distance < duals[size:] * (1 - _BETTER_PATH) - 2 * _BETTER_PATH) & (self._amounts > 0)
            )
            proven = cut.violation(added) * (length @ self._residual) / self._unit if cut else 0.0
            proven -= np.maximum(length - self._price, 0.0) @ np.minimum(growth, _AMPLE)
            if not len(better) or (proven >= _GOOD_ENOUGH * overload and not values[2 * size : 3 * size].any()):
                self._keep(values[3 * size :])
                return cut
            self._add_paths(program, better, paths.take(better))
            self._demand, self._paths = (
                np.hstack((self._demand, better)),
                Ragged.joined([self._paths, paths.take(better)]),
            )

    def _build(self) -> LinearProgram:
        size, program = len(self._price), LinearProgram()
        rhs = np.hstack((np.zeros(size), self._amounts / self._unit))
        program.add_rows(rhs, Ragged.empty(len(rhs)), np.zeros(0))
        cost = np.hstack((np.zeros(size), self._price, self._price * _PAST_LIMIT))
        rows = Ragged.singles(indices(3 * size) % size)
        program.add_columns(cost, np.zeros(3 * size), np.full(3 * size, np.inf), rows, np.ones(3 * size))
        self._add_paths(program, self._demand, self._paths)
        self._program = program
        return program

    def _add_paths(self, program: LinearProgram, demand: Ints, paths: Ragged) -> None:
        count, ends = len(demand), paths.start[1:]
        rows = Ragged(paths.start + indices(count + 1), np.insert(paths.items, ends, len(self._price) + demand))
        values = np.insert(np.full(len(paths.items), -1.0), ends, 1.0)
        program.add_columns(np.zeros(count), np.zeros(count), np.full(count, np.inf), rows, values)

    def _keep(self, flows: Floats) -> None:
        """Take the LP's flows as shares, so that each demand is carried exactly, however small it is."""
        noise = np.clip(_NOISE * self._amounts[self._demand] / self._unit, _NO_OVERLOAD / 100, _NO_OVERLOAD)
        flows, size = np.where(flows > noise, flows, 0.0), len(self._amounts)
        first = np.count_nonzero(self._amounts)  # the first columns are one for each demand
        flows[:first] += totals(self._demand, flows, size)[self._demand[:first]] == 0
        used = np.flatnonzero(flows)
        demand = self._demand[used]
        amount = flows[used] / totals(demand, flows[used], size)[demand] * self._amounts[demand]
        self.routing = Routing(demand, amount, self._paths.take(used))
        self.loads = self.routing.loads(len(self._price))
