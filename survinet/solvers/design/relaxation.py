"""The LP relaxation of the cut model, grown by rows and by columns until it is that of the whole problem."""

import numpy as np

from survinet.graph.arrays import indices, totals, zeros
from survinet.models.design.cuts.ascent import moats
from survinet.models.design.cuts.formulation import Formulation
from survinet.models.design.cuts.pricing import Prices, price
from survinet.models.design.cuts.rows import ENTERING, Columns, Rows, Width
from survinet.models.design.instance import Links
from survinet.solvers.clock import Clock
from survinet.solvers.design.scale import Scale
from survinet.solvers.highs import LinearProgram

_SLACK = 1e-3
_OLD_AGE = 4
"""A row goes after it was slack in so many solves in a row."""
_MOST_MOAT_FAMILIES = 20


def first_rows(formulation: Formulation, columns: Columns) -> Rows:
    """Those of single nodes, then the moats of a dual ascent where they help."""
    if not formulation.oriented and formulation.instance.is_spanning:
        return formulation.node_rows()
    rows = Rows.joined([moats(columns, family)[0] for family in formulation.moat_families()[-_MOST_MOAT_FAMILIES:]])
    return Rows.joined([formulation.node_rows(), rows.take(np.flatnonzero(rows.inside.sizes > 1))])


class Relaxation:
    """The links must hold a design, which keeps the LP feasible. Values and duals are those of the last solve."""

    def __init__(self, formulation: Formulation, links: Links, scale: Scale, clock: Clock) -> None:
        self.formulation, self.scale, self._clock = formulation, scale, clock
        self.columns = formulation.columns(links)
        self.rows = Rows.joined([])
        self.values, self.duals = np.zeros(0), np.zeros(0)
        self._age = zeros(0)
        self._program = LinearProgram()
        self._add_columns(links)
        self.add_rows(first_rows(formulation, self.columns))
        self._lasting = np.count_nonzero(self.rows.inside.sizes == 1)

    @property
    def objective(self) -> float:
        """Over the model's links only, so no bound."""
        return float(self.columns.cost[: len(self.values)] @ self.values)

    def solve(self) -> None:
        self.values, activity, duals = self._program.solve(self._clock)
        self.duals = np.ldexp(duals, -self.scale.exponent)
        self._age = np.where(activity > self.rows.least + _SLACK, self._age + 1, 0)
        self._age[: self._lasting] = 0

    def prices(self, threshold: float, most: int) -> Prices:
        rows = self.rows.take(indices(len(self.duals)))
        return price(self.formulation.instance, self.columns, rows, self.duals, threshold, most, self._clock.checkpoint)

    def new_moats(self) -> Rows:
        """The moats of a dual ascent on what the duals of all other rows leave of the costs, less those that it has.

        Where all nodes are tied to one root, these are the best rows of their kind for those duals. Most are not
        violated yet, and separation would take hundreds of rounds to come upon them.
        """
        family = next((one for one in self.formulation.families if one.shape == ENTERING), None)
        if family is None or self.formulation.width != Width.ARCS:  # with rings they cost more than they gain
            return Rows.joined([])
        columns, rows = self.columns, self.rows.take(indices(len(self.duals)))
        is_moat = (rows.shape == ENTERING).all(axis=1) & (rows.discounted.sizes == 0)
        others = np.flatnonzero(~is_moat & (self.duals > 0))
        paid = columns.matrix(rows.take(others)).transposed(len(columns.cost)).times(self.duals[others])
        found = moats(columns, family, columns.cost - paid)[0]
        weights = np.random.default_rng(0).integers(2**32, size=columns.node_count).astype(np.float64)
        old, new = (totals(one.owners, weights[one.items], len(one.sizes)) for one in (rows.inside, found.inside))
        return found.take(np.flatnonzero(~np.isin(new, old[is_moat])))

    def add_rows(self, rows: Rows) -> None:
        self._program.add_rows(rows.least, *self.columns.matrix(rows))
        self.rows = Rows.joined([self.rows, rows])
        self._age = np.hstack((self._age, zeros(rows.size)))

    def add_cheap_links(self, prices: Prices) -> bool:
        """Take in the candidates with a negative reduced cost. Returns whether there were any."""
        known = len(self.columns.links.keys)
        keys = prices.keys[known:][prices.reduced[known:].min(axis=1) < -self.scale.error / 1000]
        if not len(keys):
            return False
        links = self.formulation.instance.links(keys)
        links = links.take(~links.kept)
        self._add_columns(links)
        self.columns = self.formulation.columns(self.columns.links.followed_by(links))
        return True

    def drop_old_rows(self) -> None:
        old = self._age >= _OLD_AGE
        if old.any():
            self._program.delete_rows(np.flatnonzero(old))
            self.rows, self._age = self.rows.take(np.flatnonzero(~old)), self._age[~old]
            self.duals = self.duals[~old[: len(self.duals)]]

    def rescale(self, scale: Scale) -> None:
        self.scale = scale
        self._program.set_costs(scale.costs(self.columns.cost))

    def tight_rows(self) -> Rows:
        return self.rows.take(np.flatnonzero(self._age == 0))

    def _add_columns(self, links: Links) -> None:
        new = self.formulation.columns(links)
        matrix = new.matrix(self.rows).transposed(len(new.cost))
        self._program.add_columns(self.scale.costs(new.cost), new.lower, np.ones(len(new.cost)), *matrix)
