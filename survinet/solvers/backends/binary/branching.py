"""Strong branching, on the variables whose pseudo-costs promise most."""

import numpy as np

from survinet.graph.arrays import Floats, Floats2D, Ints
from survinet.solvers.backends.binary.linear_program import LinearProgram

_CANDIDATES, _ITERATIONS = 8, 40
_MEMORY = 0.7  # the weight of a pseudo-cost against a new measurement
_OPTIMISM = 0.9  # the quantile of the pseudo-costs that a variable is taken to have before it is measured
_LEAST_GAIN = 1e-3  # of the largest, so that a side which gains nothing does not hide the other


class Branching:
    """A pseudo-cost is how fast the bound has risen with a variable moved down, or up."""

    def __init__(self, width: int) -> None:
        self._pseudo_costs = np.full((width, 2), np.nan)

    def candidates(
        self, program: LinearProgram, fractional: Ints, values: Floats, limit: float
    ) -> tuple[Ints, Floats2D]:
        """Some of these variables, the best to branch on first, each with its true bounds at 0 and at 1."""
        known = self._pseudo_costs[fractional]
        distance, is_new = np.column_stack((values, 1.0 - values)), np.isnan(known[:, :1])
        assumed = 1.0 if is_new.all() else np.quantile(known[~is_new[:, 0]], _OPTIMISM, axis=0)
        tried = _best_first(np.where(is_new, assumed, known) * distance)[:_CANDIDATES]
        bounds = program.probe(fractional[tried], limit, _ITERATIONS)
        gains = np.minimum(bounds, limit) - program.bound
        measured = gains / distance[tried]
        averaged = _MEMORY * known[tried] + (1.0 - _MEMORY) * measured
        self._pseudo_costs[fractional[tried]] = np.where(is_new[tried], measured, averaged)
        order = _best_first(gains)
        return fractional[tried[order]], bounds[order]


def _best_first(gains: Floats2D) -> Ints:
    """By the product of the two sides."""
    score: Floats = np.prod(gains + _LEAST_GAIN * gains.max(), axis=1)
    return np.argsort(-score, kind="stable")
