"""Limits on sums, in small integers.

A solver takes a sum that misses its limit by less than a tolerance now for one that fits and now for one that doesn't,
and its presolve may then cut off the optimum. So no row has the user's bandwidths. It has integer weights, which are
exact where the bandwidths have a common unit, and limits that are snapped to the sums that can occur. Where rounded
weights can't tell whether a set fits, cover inequalities do.
"""

from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Floats
from survinet.models.scaling.units import LARGEST_WEIGHT, common_unit

_MOST_LISTED = 12  # items of which all subsets are tried


class Limit(NamedTuple):
    """A set that fits weighs at most ``fits``, and one that doesn't at least ``exceeds``.

    Where those overlap, ``covers`` are the least sets that don't fit, and ``packs`` the largest that do, of those whose
    weight leaves it open. Each is a row of flags.
    """

    fits: float
    exceeds: float
    covers: Flags
    packs: Flags


class Knapsack:
    """Items of these sizes, with their integer ``weights``."""

    def __init__(self, sizes: Floats) -> None:
        unit = common_unit(sizes)
        self._sizes, self._is_exact = sizes, unit is not None
        self._unit = unit or float(sizes.max()) / LARGEST_WEIGHT
        self.weights = np.round(sizes / self._unit)

    def limit(self, count: int, room: float) -> Limit:
        """For the sets of the first so many items.

        With many items and no common unit, a set that fills the room to within rounding may count either way. That
        relaxes a model, and the check has the last word.
        """
        weights, none = self.weights[:count], np.zeros((0, count), dtype=bool)
        if count > _MOST_LISTED:
            error = 0.0 if self._is_exact else count / 2
            fits, exceeds = np.floor(room / self._unit + error), np.floor(room / self._unit - error) + 1
            return Limit(
                float(np.clip(fits, -1, weights.sum())), float(np.clip(exceeds, 0, weights.sum() + 1)), none, none
            )
        masks, bits = np.arange(1 << count)[:, None], 1 << np.arange(count)
        sets = masks & bits > 0
        weight, is_fitting = sets @ weights, sets @ self._sizes[:count] <= room
        fits, exceeds = weight[is_fitting].max(initial=-1.0), weight[~is_fitting].min(initial=weights.sum() + 1)
        is_least = (is_fitting[masks & ~bits] | ~sets).all(axis=1)
        is_largest = (~is_fitting[masks | bits] | sets).all(axis=1)
        covers, packs = ~is_fitting & is_least & (weight <= fits), is_fitting & is_largest & (weight >= exceeds)
        return Limit(float(fits), float(exceeds), sets[covers], sets[packs])


def rounded_down(sizes: Floats, room: float) -> tuple[Floats, float]:
    """Integer weights and a limit that every set that fits keeps. With a common unit, no other set does."""
    unit = common_unit(sizes)
    weights = np.floor(sizes / room * LARGEST_WEIGHT) if unit is None else np.round(sizes / unit)
    return weights, min(float(weights.sum()), LARGEST_WEIGHT if unit is None else float(np.floor(room / unit)))
