"""Linear models in arrays of 0-1 variables, quick enough to build for solves that take milliseconds."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from survinet.graph.arrays import Flags, Floats, Ints, Ragged, indices, totals, zeros

_T = TypeVar("_T", bound=np.generic)
_Index = int | slice | Ints | Flags | None


@dataclass(frozen=True)
class Linear:
    """An array of expressions. ``columns`` and ``weights`` have one axis more than ``constant``: that of the terms."""

    columns: Ints
    weights: Floats
    constant: Floats
    __array_ufunc__ = None  # so that array * expression comes here

    @classmethod
    def of(cls, value: "Linear | ArrayLike") -> "Linear":
        if isinstance(value, Linear):
            return value
        constant = np.asarray(value, dtype=np.float64)
        return cls(np.zeros((*constant.shape, 0), dtype=np.int64), np.zeros((*constant.shape, 0)), constant)

    def __add__(self, other: "Linear | ArrayLike") -> "Linear":
        both = self, Linear.of(other)
        constant = np.asarray(both[0].constant + both[1].constant)

        def joined(arrays: list[NDArray[_T]]) -> NDArray[_T]:
            return np.concatenate([np.broadcast_to(one, (*constant.shape, one.shape[-1])) for one in arrays], axis=-1)

        return Linear(joined([one.columns for one in both]), joined([one.weights for one in both]), constant)

    def __mul__(self, factor: ArrayLike) -> "Linear":
        factors = np.asarray(factor, dtype=np.float64)
        weights = self.weights * factors[..., None]
        return Linear(np.broadcast_to(self.columns, weights.shape), weights, np.asarray(self.constant * factors))

    def __sub__(self, other: "Linear | ArrayLike") -> "Linear":
        return self + Linear.of(other) * -1

    def __rsub__(self, other: ArrayLike) -> "Linear":
        return self * -1 + other

    __radd__, __rmul__ = __add__, __mul__

    def __getitem__(self, where: "_Index | tuple[_Index, ...]") -> "Linear":
        return Linear(self.columns[where], self.weights[where], np.asarray(self.constant[where]))

    def followed_by(self, more: "Linear") -> "Linear":
        """Of two lists of expressions. Shorter ones are padded with terms of weight 0."""
        width = max(self.columns.shape[1], more.columns.shape[1])

        def joined(arrays: tuple[NDArray[_T], NDArray[_T]]) -> NDArray[_T]:
            return np.vstack([np.pad(one, ((0, 0), (0, width - one.shape[1]))) for one in arrays])

        columns, weights = joined((self.columns, more.columns)), joined((self.weights, more.weights))
        return Linear(columns, weights, np.append(self.constant, more.constant))

    def sum(self) -> "Linear":
        """Over the last axis."""
        shape = (*self.constant.shape[:-1], self.columns.shape[-2] * self.columns.shape[-1])
        return Linear(self.columns.reshape(shape), self.weights.reshape(shape), np.asarray(self.constant.sum(axis=-1)))

    def at(self, values: Floats) -> Floats:
        return (self.weights * values[self.columns]).sum(axis=-1) + self.constant


class Model:
    """Variables from 0 to 1, and rows on them. Each has the name of its kind."""

    def __init__(self) -> None:
        self.upper, self.integer = np.zeros(0), zeros(0)
        self.variable_names: list[tuple[str, int]] = []
        self.row_names: list[tuple[str, int]] = []
        self._rows: list[tuple[Linear, float]] = []

    def variables(self, name: str, shape: tuple[int, ...], *, integer: bool = False, upper: ArrayLike = 1.0) -> Linear:
        columns = len(self.upper) + indices(int(np.prod(shape)))
        self.variable_names.append((name, len(columns)))
        self.upper = np.hstack((self.upper, np.broadcast_to(upper, shape).ravel()))
        self.integer = np.hstack((self.integer, columns)) if integer else self.integer
        return Linear(columns.reshape(*shape, 1), np.ones((*shape, 1)), np.zeros(shape))

    def at_least_zero(self, name: str, expression: Linear, upper: float = np.inf) -> None:
        self.row_names.append((name, expression.constant.size))
        self._rows.append((expression, upper))

    def zero(self, name: str, expression: Linear) -> None:
        self.at_least_zero(name, expression, 0.0)

    def all_of(self, *conditions: Linear) -> Linear:
        """1 just where all conditions are."""
        total = sum(conditions[1:], conditions[0])
        if len(conditions) == 1:
            return total
        every = self.variables("all_of", total.constant.shape)
        for condition in conditions:
            self.at_least_zero("all_need_each", condition - every)
        self.at_least_zero("each_gives_all", every - total + (len(conditions) - 1))
        return every

    def any_of(self, conditions: Linear) -> Linear:
        """1 just where some condition along the last axis is."""
        shape = conditions.constant.shape[:-1]
        some = self.variables("any_of", shape, integer=True)
        self.at_least_zero("one_gives_any", some[(*(slice(None) for _ in shape), None)] - conditions)
        self.at_least_zero("any_needs_one", conditions.sum() - some)
        return some

    def costs(self, objective: Linear) -> Floats:
        return totals(objective.columns.ravel(), objective.weights.ravel(), len(self.upper))

    def rows(self) -> tuple[Floats, Ragged, Floats, Floats]:
        """The lower sides, columns, weights and upper sides of all rows. Terms of one column are added up."""
        lower = np.hstack([-row.constant.ravel() for row, _ in self._rows])
        width = np.hstack([np.full(row.constant.size, width) for row, width in self._rows])
        terms = np.hstack([np.full(row.constant.size, row.columns.shape[-1]) for row, _ in self._rows])
        size = len(self.upper)
        codes = np.repeat(indices(len(lower)), terms) * size + np.hstack([row.columns.ravel() for row, _ in self._rows])
        codes, which = np.unique(codes, return_inverse=True)
        weights = totals(which, np.hstack([row.weights.ravel() for row, _ in self._rows]), len(codes))
        codes, weights = codes[weights != 0], weights[weights != 0]
        return lower, Ragged.grouped(codes // size, codes % size, len(lower)), weights, lower + width
