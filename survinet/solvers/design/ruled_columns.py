"""The cut model on some of the links, joined to a user's linear rules."""

import numpy as np
from scipy import sparse

from survinet.graph.arrays import Floats, Ragged, indices
from survinet.models.design.cuts.rows import Rows
from survinet.models.design.instance import Links
from survinet.models.opened.pyomo_rules import PyomoRules
from survinet.solvers.cuts import Cuts
from survinet.solvers.design.oracle import Oracle

_DEAREST, _DEAREST_FRACTION = 2.0**26, 2.0**40
"""A scaled cost is capped here, which keeps a bound true and the model sane."""


class RuledColumns:
    """The model's other variables come first, and then the columns of the links.

    Values of these columns stand for the point ``base + lift · values``: a link is built as far as its directions add
    up to, and one that is not among them is not built. ``cost`` is multiplied by ``factor``, and leaves out ``offset``.
    """

    def __init__(self, rules: PyomoRules, oracle: Oracle, links: Links, factor: float) -> None:
        self._rules, self.columns = rules, oracle.formulation.columns(links)
        size, width = len(rules.lower), self.columns.width
        self.others = size - rules.decisions
        self._base = np.zeros(size)
        self._base[: rules.decisions] = rules.lower[: rules.decisions]  # right for loops, which have no column
        self._base[oracle.places(oracle.links.keys)] = oracle.links.kept
        self._forced = np.flatnonzero(rules.lower[: rules.decisions] > self._base[: rules.decisions])

        places = np.hstack((indices(size)[rules.decisions :], np.repeat(oracle.places(links.keys), width)))
        counts = np.hstack((np.ones(self.others), np.repeat(~links.kept, width)))
        self._lift = sparse.csr_array((counts, (places, indices(len(places)))), (size, len(places)))
        self.cost, self.offset = (rules.cost * factor) @ self._lift, rules.offset + rules.cost @ self._base
        self.lower = np.hstack((rules.lower[rules.decisions :], self.columns.lower))
        self.upper = np.hstack((rules.upper[rules.decisions :], np.ones(len(self.columns.cost))))
        self.whole = np.hstack((rules.whole[rules.decisions :], np.full(len(self.columns.cost), width == 1)))
        cap = np.where(self.whole | (indices(len(places)) >= self.others), _DEAREST, _DEAREST_FRACTION)
        self.cost = np.where(self.lower >= 0, np.minimum(self.cost, cap), self.cost)

    def point(self, values: Floats) -> Floats:
        return self._base + self._lift @ values

    def choices(self) -> Ragged:
        """The two arcs of each link. They may stay fractional, since no rule can tell which way a cycle runs."""
        count = len(self.columns.links.keys) if self.columns.oriented else 0
        return Ragged(2 * indices(count + 1), self.others + indices(2 * count))

    def cuts(self, rows: Rows) -> Cuts:
        columns, values = self.columns.matrix(rows)
        return Cuts(rows.least, Ragged(columns.start, columns.items + self.others), values)

    def lowered(self, cuts: Cuts) -> Cuts:
        """Rows on the point, as rows on these columns."""
        matrix = cuts.matrix(len(self._base))
        return Cuts.of(cuts.least - matrix @ self._base, matrix @ self._lift)

    def rule_rows(self) -> Cuts:
        """The constraints, each with 1 as its largest coefficient, and a row for each link that must be built."""
        rules = self._rules
        forced = sparse.eye_array(len(self._base), format="csr")[self._forced]
        matrix = sparse.vstack((rules.matrix, -rules.matrix, forced), format="csr")
        least = np.hstack((rules.least, -rules.most, np.ones(len(self._forced))))
        matrix, least = matrix[np.flatnonzero(least > -np.inf)], least[least > -np.inf]
        largest = abs(matrix).max(axis=1).toarray().ravel() if len(least) else least
        shrink = 1 / np.where(largest > 0, largest, 1.0)
        return self.lowered(Cuts.of(least * shrink, matrix.multiply(shrink[:, None])))
