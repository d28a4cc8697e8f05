"""Rows on a solver's columns."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from survinet.graph.arrays import Floats, Ragged, ints


@dataclass(frozen=True)
class Cuts:
    """Rows Σ values · columns ≥ least."""

    least: Floats
    columns: Ragged
    values: Floats

    @classmethod
    def none(cls) -> "Cuts":
        return cls(np.zeros(0), Ragged.empty(0), np.zeros(0))

    @classmethod
    def of(cls, least: Floats, matrix: Any) -> "Cuts":
        """From a dense matrix, or one of SciPy's."""
        from scipy import sparse

        rows = sparse.csr_array(matrix)
        return cls(least, Ragged(ints(rows.indptr), ints(rows.indices)), rows.data)

    def matrix(self, width: int) -> Any:
        from scipy import sparse

        return sparse.csr_array((self.values, self.columns.items, self.columns.start), (len(self), width))

    def followed_by(self, more: "Cuts") -> "Cuts":
        columns = Ragged.joined([self.columns, more.columns])
        return Cuts(np.append(self.least, more.least), columns, np.append(self.values, more.values))

    def __len__(self) -> int:
        return len(self.least)
