"""A sum of squares in the objective, by outer approximation (Kelley's cutting planes), so that any LP solver takes it.

Each square gets a variable that its tangents hold up. They lie below it, so every bound on the way is true.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from survinet.graph.arrays import Floats, Ints, indices, zeros
from survinet.models.scaling.objective import ObjectiveScale
from survinet.models.scaling.rows import LinearRows, Variables
from survinet.models.tolerances import SEARCH_GAP
from survinet.models.user_models.pyomo_nonlinear import Squares
from survinet.solvers.backends.program import Answer, Program
from survinet.solvers.runtime.clock import Clock

_MOST_ROUNDS = 60
_TERM_UNIT = 2.0**10  # of the solver's units of the objective
_HIGHEST = 2.0**8  # times the objective's size; a tangent further up would only harm the numerics
_FINEST = 2.0**-10
_FIRST_STEPS = np.array([-4.0, -1.0, -0.25, 0.25, 1.0, 4.0])


class OuterApproximation:
    """It keeps the points of its tangents from one solve to the next, as offsets from their squares' centres."""

    def __init__(self, squares: Squares, sizes: Floats) -> None:
        self._squares, self._sizes = squares, sizes[squares.places]
        self._owners, self._offsets = zeros(0), np.zeros(0)

    @property
    def least_size(self) -> float:
        """Of the objective. On a finer scale the tangents would be too steep for a solver."""
        return _FINEST**2 * float((self._squares.weights * self._sizes**2).max())

    def solve(
        self, program: Program, scale: ObjectiveScale, clock: Clock, backend: Callable[[Program], Answer]
    ) -> Answer:
        squares, width = self._squares, len(program.cost)
        count, highest = len(squares.places), _HIGHEST * scale.reference
        is_kept = squares.weights[self._owners] * self._offsets**2 <= highest
        self._owners, self._offsets = self._owners[is_kept], self._offsets[is_kept]
        first = np.outer(np.sqrt(scale.reference / squares.weights), _FIRST_STEPS).ravel()
        terms = Variables.unit_interval(count)._replace(upper=np.full(count, np.inf))
        own = program.rows._replace(
            matrix=sparse.hstack((program.rows.matrix, sparse.csr_array((len(program.rows.lower), count))))
        )
        rows = [own, self._tangents(np.repeat(indices(count), len(_FIRST_STEPS)), first, scale, width)]
        cost, variables = np.append(program.cost, np.full(count, _TERM_UNIT)), program.variables.followed_by(terms)
        for _ in range(_MOST_ROUNDS):
            tangents = self._tangents(self._owners, self._offsets, scale, width)
            bound, values = backend(Program(cost, variables, LinearRows.joined([*rows, tangents])))
            if values is None:
                break
            offsets = values[squares.places] * self._sizes - squares.centres
            true = squares.weights * offsets**2
            lack = true - values[width:] * scale.down(_TERM_UNIT)
            low = np.flatnonzero(lack > SEARCH_GAP / 5 * max(true.sum(), scale.reference / 32) / count)
            if not len(low) or clock.halt[0]:
                break
            reach = np.sqrt(highest / squares.weights[low])
            at = np.clip(offsets[low], -reach, reach)
            is_new = [
                not np.isclose(self._offsets[self._owners == one], x, 1e-12, 0).any()
                for one, x in zip(low, at, strict=True)
            ]
            if not any(is_new):
                break
            self._owners, self._offsets = np.append(self._owners, low[is_new]), np.append(self._offsets, at[is_new])
        return Answer(bound + scale.up(squares.constant), None if values is None else values[:width])

    def _tangents(self, owners: Ints, offsets: Floats, scale: ObjectiveScale, width: int) -> LinearRows:
        squares, rows = self._squares, indices(len(owners))
        slope = scale.up(2.0) * squares.weights[owners] * offsets / _TERM_UNIT
        weights = np.append(-slope * self._sizes[owners], np.ones(len(rows)))
        places = np.tile(rows, 2), np.append(squares.places[owners], width + owners)
        matrix = sparse.csr_array((weights, places), (len(rows), width + len(squares.places)))
        return LinearRows.of(matrix, -slope * (squares.centres[owners] + offsets / 2), np.full(len(rows), np.inf))
