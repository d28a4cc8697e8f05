"""What an oracle answers a solver's point with: rows on its columns, or a conflict."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Floats, Ints, Matrix, Ragged, SparseMatrix, indices
from survinet.models.tolerances import VIOLATION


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

    @classmethod
    def joined(cls, parts: Sequence["Cuts"]) -> "Cuts":
        parts = parts or [cls.none()]
        columns = Ragged.joined([part.columns for part in parts])
        return cls(np.hstack([part.rhs for part in parts]), columns, np.hstack([part.values for part in parts]))

    def followed_by(self, more: "Cuts") -> "Cuts":
        return Cuts.joined([self, more])

    def take(self, rows: Ints) -> "Cuts":
        return Cuts(self.rhs[rows], *Matrix(self.columns, self.values).take(rows))

    def on(self, free: Flags) -> "Cuts":
        """The rows on these columns alone, where the others are 0."""
        return Cuts(self.rhs, *Matrix(self.columns, self.values).on(free))

    def with_terms(self, columns: Ints, values: Floats) -> "Cuts":
        """Each row with one more term."""
        start, items = self.columns
        lists = Ragged(start + indices(len(start)), np.insert(items, start[:-1], columns))
        return Cuts(self.rhs, lists, np.insert(self.values, start[:-1], values))

    def violated_by(self, point: Floats) -> "Cuts":
        return self.take(np.flatnonzero(self.rhs - Matrix(self.columns, self.values).times(point) > VIOLATION / 2))

    def __len__(self) -> int:
        return len(self.rhs)


class Conflict(NamedTuple):
    """Integer ``variables`` at ``values`` that gave no solution of interest, though no row cuts them off.

    Where it ``is_exact``, every such solution moves one of them: up or down as its entry in ``ways`` says, or either
    way for 0. Otherwise they only ought to be fixed, so that the solver can't use its tolerance on them.
    """

    variables: Ints
    values: Floats
    ways: Floats
    is_exact: bool = True

    def can_move(self, lower: Floats, upper: Floats) -> Flags:
        rises = (self.ways >= 0) & (upper[self.variables] > self.values)
        return rises | ((self.ways <= 0) & (lower[self.variables] < self.values))

    def as_cut(self) -> Cuts:
        """The no-good cut, where the variables are binary."""
        flips = 1.0 - 2.0 * self.values
        counts = self.ways * flips >= 0
        return Cuts(np.array([1.0 - self.values[counts].sum()]), Ragged.of([self.variables[counts]]), flips[counts])

    def branches(self, lower: Floats, upper: Floats) -> Iterator[tuple[Floats, Floats]]:
        """Bounds that share no point, and together leave out only what the conflict rules out."""
        movable, lower, upper = self.can_move(lower, upper), lower.copy(), upper.copy()
        for variable, value, way in zip(self.variables[movable], self.values[movable], self.ways[movable], strict=True):
            if way >= 0 and upper[variable] > value:
                yield np.where(np.arange(len(lower)) == variable, value + 1, lower), upper.copy()
                upper[variable] = value
            if way <= 0 and lower[variable] < value:
                yield lower.copy(), np.where(np.arange(len(lower)) == variable, value - 1, upper)
                lower[variable] = value
        if movable.any() and not self.is_exact:
            yield lower, upper
