"""Metric inequalities, which say what capacities are enough.

Give each channel a length w ≥ 0. However the demands are routed in a state, they use at least Σ demand · distance_w of
length times capacity, so

    Σ w · usable share · (capacity + y)  ≥  Σ demand · distance_w.

By LP duality, capacities that satisfy this for all w are enough. Distances are computed here, exactly, so a cut is true
wherever its lengths came from.
"""

from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Floats, Ints, Ragged, indices
from survinet.models.tolerances import rounding_error
from survinet.models.traffic.states import States

_NEGLIGIBLE = 2e-9


class MetricInequality(NamedTuple):
    """weights · y ≥ rhs. The weights add up to 1, so a violation is an amount of capacity.

    ``lengths`` are those of the channels that it came from, where it did.
    """

    weights: Floats
    rhs: float
    state: int = 0
    lengths: Floats | None = None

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
    """Finds each demand's shortest allowed path in a state, and the metric inequality of any lengths."""

    def __init__(self, states: States, existing: Floats) -> None:
        self.states, self.existing = states, existing
        self._error = rounding_error(
            len(states.demands.amount) + len(states.links.network.nodes) + 2 * len(states.channels)
        )

    def shortest(self, state: int, length: Floats, which: Ints | None = None) -> tuple[Floats, Ragged]:
        """The distances, infinite for a demand that is cut off, and the paths, of all demands or of these."""
        demands = self.states.demands
        which = indices(len(demands.amount)) if which is None else which
        return demands.paths.shortest(self._in_state(state, length), which)

    def _distances(self, state: int, length: Floats, which: Ints) -> Floats:
        return self.states.demands.paths.distances(self._in_state(state, length), which)

    def _in_state(self, state: int, length: Floats) -> Floats:
        return np.where(self.states.usable(state) > 0, length, np.inf)

    def per_unit(self, prices: Floats) -> Floats:
        """What a unit of each table's demands pays over all states, where the channels have these prices in each."""
        states = self.states
        paid = np.zeros(states.demands.by_table.shape)
        for state in np.flatnonzero(prices.any(axis=1)).tolist():
            wanted, usable = np.flatnonzero(states.amounts(state)), states.usable(state)
            length = np.divide(prices[state], usable, out=np.zeros(len(usable)), where=usable > 0)
            paid[states.table(state), wanted] += self._distances(state, length, wanted)
        return paid

    def cut(self, state: int, length: Floats, distance: Floats | None = None) -> MetricInequality | None:
        """The cut of these lengths, in a state in which no demand is cut off."""
        states = self.states
        amounts, usable = states.amounts(state), states.usable(state)
        if not (weights := states.by_link(length * usable, np.add)).any():
            return None
        distance = self._distances(state, length, indices(len(amounts))) if distance is None else distance
        needed = float(amounts[amounts > 0] @ distance[amounts > 0]) * (1 - self._error)
        # No channel carries more than all demand. Beyond that, even a tie-breaking length would make the cut useless.
        room = np.minimum(usable * states.on_channels(self.existing), amounts.sum() * (1 + self._error))
        total = weights.sum()
        return MetricInequality(weights / total, (needed - float(length @ room)) / total, state, length / total)
