"""Metric inequalities, which say what capacities are enough.

Give each link a length w ≥ 0. However the demands are routed in a state, they use at least Σ demand · distance_w of
length times capacity, so

    Σ w · residual · (capacity + y)  ≥  Σ demand · distance_w.

By LP duality, capacities that satisfy this for all w are enough. Distances are computed here, exactly, so a cut is true
wherever its lengths came from.
"""

from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Floats, Ints, Ragged, indices, totals, zeros
from survinet.graph.hops import shortest_within
from survinet.graph.shortest import arcs_of, shortest_paths
from survinet.models.capacity.problem import CapacityProblem
from survinet.models.tolerances import rounding_error

_NEGLIGIBLE = 2e-9


class MetricInequality(NamedTuple):
    """weights · y ≥ rhs. The weights add up to 1, so a violation is an amount of capacity."""

    weights: Floats
    rhs: float
    state: int = 0

    def violation(self, added: Floats) -> float:
        return self.rhs - float(self.weights @ added)

    def main_links(self, added: Floats, top: Floats) -> Flags:
        """The links of which one must get more, where this is violated and no link needs more than its top."""
        gain = self.weights * np.maximum(top - added, 0.0)
        return gain * len(gain) >= self.violation(added)


def thinned(weights: Floats, rhs: Floats, top: Floats) -> tuple[Floats, Floats]:
    """Cuts without the weights that are too small for a solver, weakened by the most that those could add."""
    small = np.where(weights < _NEGLIGIBLE, weights, 0.0)
    return weights - small, rhs - small @ top


class Pricer:
    """Finds each demand's shortest way in a state: among all paths, those with few enough hops, or its routes."""

    def __init__(self, problem: CapacityProblem) -> None:
        self._problem, links = problem, problem.links
        self._arcs = arcs_of(len(problem.network.nodes), links.tail, links.head, directed=links.directed)
        self._routes, self._owner = problem.demands.routes, problem.demands.owner
        self._route_of_link = zeros(0) if self._routes is None else self._routes.owners
        self._error = rounding_error(len(problem.demands.amount) + len(problem.network.nodes) + 2 * len(links))
        self._served, self._first = np.unique(self._owner, return_index=True)

    def shortest(self, state: int, length: Floats, which: Ints | None = None) -> tuple[Floats, Ragged]:
        """The distances, infinite for a demand that is cut off, and the paths, of all demands or of these."""
        demands = self._problem.demands
        which = indices(len(demands.amount)) if which is None else which
        ends = demands.source[which], demands.target[which]
        length = np.where(self._problem.faults.residual[state] > 0, length, np.inf)
        if self._routes is None and demands.max_hops:
            return shortest_within(self._arcs, length, *ends, demands.max_hops)
        if self._routes is None:
            return shortest_paths(self._arcs, length, *ends)
        distance, best = np.full(len(demands.amount), np.inf), zeros(len(demands.amount))
        if not len(self._owner):
            return distance[which], Ragged.empty(len(which))
        lengths = totals(self._route_of_link, length[self._routes.items], len(self._owner))
        distance[self._served] = np.minimum.reduceat(lengths, self._first)
        places = np.where(lengths == distance[self._owner], indices(len(lengths)), len(lengths))
        best[self._served] = np.minimum.reduceat(places, self._first)
        return distance[which], self._routes.take(best[which])

    def per_unit(self, prices: Floats) -> Floats:
        """What a unit of each table's demands pays over all states, where capacity has these prices in each."""
        faults, demands = self._problem.faults, self._problem.demands
        paid = np.zeros(demands.by_table.shape)
        for state in np.flatnonzero(prices.any(axis=1)).tolist():
            wanted, residual = np.flatnonzero(faults.amounts(state, demands)), faults.residual[state]
            length = np.divide(prices[state], residual, out=np.zeros(len(residual)), where=residual > 0)
            paid[faults.table[state], wanted] += self.shortest(state, length, wanted)[0]
        return paid

    def cut(self, state: int, length: Floats, distance: Floats | None = None) -> MetricInequality | None:
        """The cut of these lengths, in a state in which no demand is cut off."""
        problem = self._problem
        distance = self.shortest(state, length)[0] if distance is None else distance
        amounts, weights = problem.faults.amounts(state, problem.demands), length * problem.faults.residual[state]
        if not weights.any():
            return None
        needed = float(amounts[amounts > 0] @ distance[amounts > 0]) * (1 - self._error)
        # No link carries more than all demand. Beyond that, even a tie-breaking length would make the cut useless.
        room = np.minimum(problem.faults.residual[state] * problem.links.existing, amounts.sum() * (1 + self._error))
        return MetricInequality(weights / weights.sum(), (needed - float(length @ room)) / weights.sum(), state)
