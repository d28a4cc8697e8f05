"""Rows on a solver's columns."""

from dataclasses import dataclass

import numpy as np

from survinet.graph.arrays import Floats, Matrix, Ragged, SparseMatrix


@dataclass(frozen=True)
class Cuts:
    """Rows Σ values · columns ≥ rhs."""

    rhs: Floats
    columns: Ragged
    values: Floats

    @classmethod
    def none(cls) -> "Cuts":
        return cls(np.zeros(0), Ragged.empty(0), np.zeros(0))

    @classmethod
    def of(cls, rhs: Floats, matrix: "Floats | SparseMatrix") -> "Cuts":
        return cls(rhs, *Matrix.of(matrix))

    def matrix(self, width: int) -> SparseMatrix:
        from scipy import sparse

        return sparse.csr_array((self.values, self.columns.items, self.columns.start), (len(self), width))

    def followed_by(self, more: "Cuts") -> "Cuts":
        columns = Ragged.joined([self.columns, more.columns])
        return Cuts(np.append(self.rhs, more.rhs), columns, np.append(self.values, more.values))

    def __len__(self) -> int:
        return len(self.rhs)
