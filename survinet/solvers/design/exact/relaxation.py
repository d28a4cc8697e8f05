"""The LP relaxation of the cut model, grown by rows and by columns until it is that of the whole problem."""

import numpy as np

from survinet.errors import SolverError
from survinet.graph.arrays import Floats, Ints, Matrix, Ragged, indices, totals
from survinet.models.design.formulations.cut import Formulation
from survinet.models.design.formulations.rows import ENTERING, Columns, Rows, Width
from survinet.models.design.links import Links
from survinet.models.scaling.objective import ObjectiveScale
from survinet.solvers.backends.highs import LinearProgram
from survinet.solvers.design.bounds.ascent import moats
from survinet.solvers.design.bounds.pricing import Prices, price
from survinet.solvers.design.exact.milp import Milp
from survinet.solvers.lp.master import RowAges
from survinet.solvers.runtime.clock import Clock

_SLACK = 1e-3
_PATIENCE = 3
_ASCENT_FREQUENCY = 2  # rounds between renewals of the moats
_MOST_MOAT_FAMILIES = 20


class Relaxation:
    """Values and duals are those of the last solve. In the LP, the side rows and their variables come first.

    Unlike in a :class:`MasterLp`, rows are sets of nodes, which price any candidate without a matrix of all of them.
    """

    def __init__(self, milp: Milp, keys: Ints, *, renews_moats: bool = True) -> None:
        self.milp, self.scale = milp, milp.scale()
        self.formulation, self._side = milp.formulation, milp.side
        self.columns = self.formulation.columns(milp.links(keys))
        self.rows = Rows.joined([])
        self.values, self.duals = np.zeros(0), np.zeros(0)
        self.extras, self._side_duals = np.zeros(self._side.extras), np.zeros(len(self._side.rhs))
        self._ages, self._rounds, self._renews_moats = RowAges(_PATIENCE), 0, renews_moats
        self._program = self._with_side_rows()
        self._add_columns(self.columns.links)
        self._program.suit_perturbation(self.columns.cost)
        self._add_rows(_first_rows(self.formulation, self.columns))
        self._ages.lasting = int(np.count_nonzero(self.rows.inside.sizes == 1))

    def solve(self, clock: Clock) -> float:
        """Solve, on more links if it has no solution. Returns the objective over the LP's links, which is no bound."""
        while True:
            try:
                values, activity, duals = self._program.solve(clock)
                break
            except SolverError:
                if not self.add_links(self.milp.more_keys(self.columns.links)):
                    raise
        self.extras, self.values = np.split(values, [self._side.extras])
        side_duals, self.duals = np.split(duals * self.scale.unit, [len(self._side.rhs)])
        self._side_duals = np.maximum(side_duals, 0.0)
        objective = float(self.columns.cost @ self.values + self._side.cost @ self.extras + self._side.offset)
        self._ages.record(activity[len(side_duals) :] > self.rows.rhs + _SLACK, objective)
        return objective

    def add(self, rows: Rows) -> None:
        """Add these rows and now and then new moats, and drop the old rows."""
        self._rounds += 1
        if self._renews_moats and self._rounds > 1 and self._rounds % _ASCENT_FREQUENCY == 1:
            rows = Rows.joined([rows, self.new_moats()])
        if (is_old := self._ages.take_old()).any():
            self._program.delete_rows(len(self._side.rhs) + np.flatnonzero(is_old))
            self.rows, self.duals = self.rows.take(np.flatnonzero(~is_old)), self.duals[~is_old]
        self._add_rows(rows)

    def built(self) -> tuple[Links, Floats]:
        """The LP's links, and how much it builds of each."""
        return self.columns.links, self.columns.usage(self.values)

    def priced_rows(self) -> tuple[Rows, Floats]:
        """Those of the last solve, with their duals."""
        return self.rows.take(indices(len(self.duals))), self.duals

    def prices(self, threshold: float, most: int) -> Prices:
        """The bound of the last duals over all candidates, with the side rows in the objective at theirs."""
        context, listed = self.milp.context, self.milp.listed
        if listed is not None:
            listed = self._side.relaxed(listed, self._side_duals)
        rows, columns = self.priced_rows()[0], self._relaxed_columns()
        prices = price(context.instance, columns, rows, self.duals, threshold, most, context.clock.checkpoint, listed)
        paid = totals(rows.extra + 1, rows.weight * np.maximum(self.duals, 0.0), self._side.extras + 1)[1:]
        return prices._replace(bound=prices.bound + self._side.relaxed_bound(self._side_duals, self.scale, paid))

    def new_moats(self) -> Rows:
        """The moats of a dual ascent on what the duals of all other rows leave of the costs, less those that it has.

        Where all nodes are tied to one root, these are the best rows of their kind for those duals. Most are not
        violated yet, and separation would take hundreds of rounds to come upon them.
        """
        family = next((one for one in self.formulation.families if one.shape == ENTERING), None)
        if family is None or self.formulation.width != Width.ARCS:  # with rings they cost more than they gain
            return Rows.joined([])
        columns, rows = self._relaxed_columns(), self.priced_rows()[0]
        is_moat = (rows.shape == ENTERING).all(axis=1) & (rows.discounted.sizes == 0)
        others = np.flatnonzero(~is_moat & (self.duals > 0))
        found = moats(columns, family, columns.reduced_costs(rows.take(others), self.duals[others]))[0]
        old, new = (Matrix.ones(one.inside).fingerprints(columns.node_count) for one in (rows, found))
        return found.take(np.flatnonzero(~np.isin(new, old[is_moat])))

    def _add_rows(self, rows: Rows) -> None:
        self._program.add_rows(rows.rhs, *rows.completed(self.columns.matrix(rows).shifted(self._side.extras)))
        self.rows = Rows.joined([self.rows, rows])
        self._ages.add(rows.size)

    def add_cheap_links(self, prices: Prices) -> bool:
        """Take in the candidates with a negative reduced cost. Returns whether there were any."""
        known = len(self.columns.links.keys)
        is_cheap = prices.reduced[known:].min(axis=1) < -self.scale.safety_margin / 1000
        return self.add_links(prices.keys[known:][is_cheap])

    def add_links(self, keys: Ints) -> bool:
        """Returns whether there were any."""
        if len(keys):
            links = self.milp.links(keys)
            links = links.take(~links.kept)
            self._add_columns(links)
            self.columns = self.formulation.columns(self.columns.links.followed_by(links))
        return bool(len(keys))

    def rescale(self, scale: ObjectiveScale) -> None:
        self.scale = scale
        self._program.set_costs(np.hstack((self._extra_costs(), self._costs(self.columns))))

    def tight_rows(self) -> Rows:
        return self.rows.take(np.flatnonzero(self._ages.ages == 0))

    def _with_side_rows(self) -> LinearProgram:
        side, program = self._side, LinearProgram()
        program.add_rows(side.rhs, Ragged.empty(len(side.rhs)), np.zeros(0))
        program.add_columns(self._extra_costs(), side.lower, side.upper, *side.by_extra)
        return program

    def _add_columns(self, links: Links) -> None:
        new = self.formulation.columns(links)
        matrix = Matrix.joined([self._side.on_columns(new), new.matrix(self.rows)]).transposed(len(new.cost))
        self._program.add_columns(self._costs(new), new.lower, np.ones(len(new.cost)), *matrix)

    def _relaxed_columns(self) -> Columns:
        if not self._side_duals.any():
            return self.columns
        return self.formulation.columns(self._side.relaxed(self.columns.links, self._side_duals))

    def _costs(self, columns: Columns) -> Floats:
        return self.scale.costs(columns.cost, self.milp.cost_ceiling)

    def _extra_costs(self) -> Floats:
        return self._side.scaled_costs(self.scale, self.milp.cost_ceiling)


def _first_rows(formulation: Formulation, columns: Columns) -> Rows:
    """Those of single nodes, then the moats of a dual ascent where they help."""
    if not formulation.oriented and formulation.instance.is_spanning:
        return formulation.node_rows()
    rows = Rows.joined([moats(columns, family)[0] for family in formulation.moat_families()[-_MOST_MOAT_FAMILIES:]])
    return Rows.joined([formulation.node_rows(), rows.take(np.flatnonzero(rows.inside.sizes > 1))])
