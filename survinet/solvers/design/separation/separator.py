"""One round of separation: the rows of all families that a point violates."""

from collections import Counter

import numpy as np

from survinet.graph.arrays import Floats
from survinet.models.design.formulations.cut import Formulation
from survinet.models.design.formulations.rows import Columns, Rows
from survinet.models.tolerances import INTEGRALITY, VIOLATION
from survinet.solvers.design.separation.families import FAMILIES, When
from survinet.solvers.design.separation.point import Point


class Separator:
    """Finds violated rows. Where it finds none for a point that is integral, those are a design.

    As text, it is the number of cuts that each family has found so far.
    """

    def __init__(self, formulation: Formulation, rng: np.random.Generator) -> None:
        self._formulation, self._rng = formulation, rng
        self._families = [family for family in FAMILIES if family.applies(formulation)]
        self._found: Counter[str] = Counter()

    def __str__(self) -> str:
        return ", ".join(f"{count} {name}" for name, count in self._found.items() if count) or "none"

    def count(self, name: str, cuts: int) -> None:
        self._found[name] += cuts

    def rows(self, columns: Columns, values: Floats, *, strengthen: bool = True, most: int | None = None) -> Rows:
        """Up to ``most`` rows, deepest first. With ``strengthen``, also those that only cut off fractional points."""
        point, found = Point(self._formulation, columns, values, self._rng), list[Rows]()
        strengthen = strengthen and bool((np.abs(values - np.round(values)) > INTEGRALITY).any())
        for family in self._families:
            if {When.ALWAYS: True, When.NOTHING_FOUND_YET: not found, When.FRACTIONAL: strengthen}[family.when]:
                own = [rows for rows in family.separate(point) if rows.size]
                self.count(family.name, sum(rows.size for rows in own))
                found += own
        return _distinct_violated(Rows.joined(found), columns, values, most)


def _distinct_violated(rows: Rows, columns: Columns, values: Floats, most: int | None) -> Rows:
    if not rows.size:
        return rows
    matrix = columns.matrix(rows)
    violation = rows.rhs - matrix.times(values)
    violated = np.flatnonzero(violation > VIOLATION / 2)
    signature = matrix.fingerprints(len(values)) + rows.rhs / 4
    distinct = violated[np.unique(signature[violated], return_index=True)[1]]
    depth = violation[distinct] / np.sqrt(matrix.columns.sizes[distinct] + 1)
    return rows.take(distinct[np.argsort(-depth, kind="stable")[:most]])
