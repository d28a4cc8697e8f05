"""The cut model with a user's linear side constraints and objective.

Heuristics know nothing of those, so what they build counts only once it has met them. And a side constraint can make a
spare link worth building, so no row assumes that designs are minimal.
"""

import math

import numpy as np
from scipy import sparse

from survinet.graph.arrays import Flags, Floats, Ints, Matrix, Ragged, indices
from survinet.models.design.formulations.cut import Formulation
from survinet.models.design.formulations.rows import Columns
from survinet.models.design.instance import Links
from survinet.models.user_models.side_constraints import LinearForm
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.design.candidates import thinned
from survinet.solvers.design.context import DesignContext
from survinet.solvers.design.exact.milp import SPARE_NEIGHBOURS, Milp
from survinet.solvers.design.exact.side_rows import SideRows
from survinet.solvers.design.heuristics.builder import Builder
from survinet.solvers.user_models.context import ModelContext

_WIDER = 4


class ConstrainedMilp(Milp):
    """The user's point has a decision for each of the network's keys, and then the extra variables.

    ``plain`` is a good design without the side constraints, which gives the scale and the first links.
    """

    cost_ceiling = 64.0

    def __init__(
        self,
        model: ModelContext[Ints],
        form: LinearForm,
        context: DesignContext,
        formulation: Formulation,
        plain: Ints | None,
    ) -> None:
        self.context, self.incumbent, self.formulation = context, model.incumbent, formulation
        self._model, self._keys, side = model, context.instance.network.all_keys(), model.side
        every = context.instance.links(self._keys)
        places = np.searchsorted(self._keys, every.keys)
        allowed = every.kept | (side.upper[places] >= 1)

        # What is decided already: loops, which have no column, and kept links, which are built whatever theirs are.
        self._base = np.zeros(len(side.lower))
        self._base[: side.decisions] = side.lower[: side.decisions]
        self._base[places] = every.kept
        self._is_open = indices(len(self._base)) >= side.decisions
        self._is_open[places] = allowed & ~every.kept
        self._cost = np.where(self._is_open, form.cost, 0.0)
        self.listed = self._links = every._replace(cost=self._cost[places]).take(allowed)
        self.side = self._side_rows(form)

        ends = np.where(
            self._cost > 0, np.where(indices(len(self._base)) < side.decisions, 0.0, side.lower), side.upper
        )
        self.floor = math.fsum([*(self._cost[self._cost != 0] * ends[self._cost != 0]), self.side.offset])
        is_forced = self._links.kept | (side.lower[places[allowed]] > 0)
        self._is_likely = is_forced | np.isin(self._links.keys, () if plain is None else plain)
        self._first_size = float(np.abs(self._links.cost[self._is_likely]).sum() or np.abs(self._cost).max(initial=0))
        self._neighbours = context.instance.most_paths + SPARE_NEIGHBOURS
        self._rng = context.rng("repair")

    @property
    def size(self) -> float:
        """Costs and rewards may cancel, so an objective near 0 says nothing of the size of its terms."""
        value = self.incumbent.value
        size = self._first_size if value == math.inf else abs(value - self.side.offset)
        return max(size, -float(self._cost.min(initial=0.0))) or self._first_size or 1.0

    def links(self, keys: Ints) -> Links:
        return self._links.take(self._links.kept | np.isin(self._links.keys, keys))

    def first_keys(self) -> Ints:
        near = thinned(self.context.instance, self._links, self._neighbours)
        return np.hstack((self._links.keys[self._is_likely], near))

    def more_keys(self, links: Links) -> Ints:
        more = links.keys[:0]
        while not len(more) and len(links.keys) < len(self._links.keys):
            self._neighbours *= _WIDER
            more = np.setdiff1d(self.first_keys(), links.keys)
        return more

    def branching(self, columns: Columns) -> tuple[Flags, Ragged]:
        """The two arcs of a link may stay fractional, since no side constraint can tell which way a cycle runs."""
        count = len(columns.links.keys) if columns.oriented else 0
        return np.full(len(columns.cost), not columns.oriented), Ragged(2 * indices(count + 1), indices(2 * count))

    def follow(self, links: Links, usage: Floats) -> None:
        instance = self.context.instance
        if instance.requirements:
            links = links._replace(cost=np.where(links.kept, 0.0, instance.network.costs(links.keys)))
            if design := Builder(instance, links, self._rng, self.context.clock.halt).follow(usage):
                self._model.guess(np.isin(self._keys, design.keys).astype(np.float64))

    def accept(self, columns: Columns, extras: Floats, values: Floats) -> Cuts:
        model, lift = self._model, self._lift(columns)
        point = model.side.tidied(self._base + lift @ np.hstack((extras, values)))
        solution = model.oracle.solution(point[: model.side.decisions])
        if solution is None:
            raise AssertionError("a point that violates no cut is not a design")
        cuts = model.take(point, solution)
        matrix = cuts.matrix(len(point))
        return Cuts.of(cuts.rhs - matrix @ self._base, matrix @ lift)

    def _lift(self, columns: Columns) -> sparse.csr_array:
        """The matrix that takes the extra variables and the columns to what they add to the base point."""
        links = np.repeat(np.searchsorted(self._keys, columns.links.keys), columns.width)
        places = np.hstack((indices(len(self._base))[len(self._keys) :], links))
        weights = self._is_open[places].astype(np.float64)
        return sparse.csr_array((weights, (places, indices(len(places)))), (len(self._base), len(places)))

    def _side_rows(self, form: LinearForm) -> SideRows:
        """The constraints, each with 1 as its largest coefficient, and a row for each link that must be built."""
        side, count = self._model.side, len(self._keys)
        forced = sparse.eye_array(len(self._base), format="csr")[np.flatnonzero((side.lower > self._base)[:count])]
        matrix = sparse.vstack((form.matrix, -form.matrix, forced), format="csr")
        rhs = np.hstack((form.row_lower, -form.row_upper, np.ones(forced.shape[0])))
        matrix, rhs = matrix[np.flatnonzero(rhs > -np.inf)], rhs[rhs > -np.inf]
        largest = abs(matrix).max(axis=1).toarray().ravel() if len(rhs) else rhs
        shrink = 1 / np.where(largest > 0, largest, 1.0)
        by_variable = Matrix.of(matrix.multiply(shrink[:, None]).multiply(self._is_open).T)
        return SideRows(
            rhs=(rhs - matrix @ self._base) * shrink,
            keys=self._keys,
            by_link=by_variable.take(indices(count)),
            by_extra=by_variable.take(indices(len(self._base))[count:]),
            cost=form.cost[count:],
            lower=side.lower[count:],
            upper=side.upper[count:],
            integer=side.integer[count:],
            offset=form.offset + math.fsum(form.cost * self._base),
        )
