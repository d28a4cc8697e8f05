"""The dual simplex method, with steepest-edge pricing and Harris's ratio test.

No proof rests on its accuracy: a bound is the sum that weak duality gives for whatever duals it has.
"""

import numpy as np

from survinet.graph.arrays import Floats, Floats2D, Ints
from survinet.graph.jit import kernel, routine
from survinet.models.tolerances import ROUNDING
from survinet.solvers.backends.binary.basis import (
    Basis,
    Pivot,
    Program,
    copy,
    exchange,
    pivot_column,
    pivot_row,
    spread,
)
from survinet.solvers.backends.binary.vectors import add_line, add_multiple, fill

_PRIMAL_TOLERANCE = _DUAL_TOLERANCE = _SMALLEST_PIVOT = 1e-7
_LEAST_WEIGHT = 1e-3


@routine
def _update_weights(program: Program, basis: Basis, leaving: int, entering: int, pivot: Pivot, is_exact: bool) -> None:
    """Unless it ``is_exact``, this is Devex's estimate, which saves a pass over the inverse and one over the rows."""
    element, weight, weights = pivot.row[entering], basis.weight[leaving], basis.weight
    if is_exact:
        fill(pivot.factors, 0.0)
        for position in range(basis.size[0]):
            if pivot.on_tight[position] != 0.0:
                add_multiple(basis.inverse[position], pivot.on_tight[position], pivot.factors, basis.size[0])
        spread(program, basis, pivot.factors, pivot.overlap)
    for variable in range(len(weights)):
        ratio = pivot.column[variable] / element
        if is_exact:
            change = ratio * (ratio * weight - 2.0 * pivot.overlap[variable])
            weights[variable] = max(weights[variable] + change, _LEAST_WEIGHT)
        else:
            weights[variable] = max(weights[variable], ratio * ratio * weight)
    weights[entering] = weight / element**2


@routine
def _leaving(program: Program, basis: Basis) -> int:
    """The variable that is furthest outside its bounds for its weight, or -1."""
    chosen, best = -1, 0.0
    for variable in range(len(basis.value)):
        excess = max(program.lower[variable] - basis.value[variable], basis.value[variable] - program.upper[variable])
        if excess > _PRIMAL_TOLERANCE and excess * excess > best * basis.weight[variable]:
            chosen, best = variable, excess * excess / basis.weight[variable]
    return chosen


@routine
def _entering(program: Program, basis: Basis, sign: float, pivot: Pivot) -> int:
    """Of the variables whose reduced costs reach 0 about first, the one with the largest pivot element; or -1."""
    longest, count = np.inf, 0
    for variable in range(len(basis.value)):
        if abs(pivot.row[variable]) > _SMALLEST_PIVOT and program.lower[variable] < program.upper[variable]:
            way = 1.0 if basis.value[variable] <= program.lower[variable] else -1.0
            element, slack = sign * way * pivot.row[variable], max(way * basis.reduced[variable], 0.0)
            if element > 0.0 and slack <= longest * element:
                longest, pivot.listed[count] = min(longest, (slack + _DUAL_TOLERANCE) / element), variable
                count += 1
    chosen, largest = -1, 0.0
    for variable in pivot.listed[:count]:
        element, slack = abs(pivot.row[variable]), basis.reduced[variable] * np.sign(sign * pivot.row[variable])
        if element > largest and slack <= longest * element:
            chosen, largest = variable, element
    return chosen


@routine
def _iterate(program: Program, basis: Basis, pivot: Pivot, limit: float, iterations: int, is_exact: bool) -> bool:
    """Pivot so many times at most, and say whether that ends at an optimum. It ends early past the limit."""
    for _ in range(iterations):
        leaving = _leaving(program, basis)
        if leaving < 0:
            return True
        if basis.size[0] == len(basis.basic) - 1:
            return False
        target = min(max(basis.value[leaving], program.lower[leaving]), program.upper[leaving])
        missing = target - basis.value[leaving]
        sign = np.sign(missing)
        pivot_row(program, basis, leaving, pivot)
        entering = _entering(program, basis, sign, pivot)
        if entering < 0:  # the duals can go on for ever, and so past the limit
            step = (abs(limit - basis.objective[0]) + 1.0) * 2.0 / missing
        else:
            step = sign * max(sign * basis.reduced[entering] / pivot.row[entering], 0.0)
        add_multiple(pivot.row, -step, basis.reduced, len(basis.reduced))
        basis.reduced[leaving] = step
        basis.objective[0] += step * missing
        if basis.objective[0] > limit:
            return False
        element = pivot.row[entering]
        pivot_column(program, basis, entering, pivot)
        add_multiple(pivot.column, missing / element, basis.value, len(basis.value))
        basis.value[leaving], basis.reduced[entering] = target, 0.0
        _update_weights(program, basis, leaving, entering, pivot, is_exact)
        exchange(basis, len(program.cost), leaving, entering, element, pivot)
    return False


@routine
def _dual_bound(program: Program, basis: Basis, reduced: Floats) -> float:
    """Less what rounding can have added."""
    width, bound, size = len(program.cost), 0.0, 0.0
    for column in range(width):
        reduced[column] = program.cost[column]
    for row in range(len(program.rhs)):
        dual = basis.reduced[width + row]
        if dual > 0.0:
            add_line(program.rows, row, -dual, reduced)
            bound += dual * program.rhs[row]
            size += dual * program.row_size[row]
    for column in range(width):
        bound += reduced[column] * (program.upper[column] if reduced[column] < 0.0 else program.lower[column])
        size += abs(program.cost[column])
    return bound - ROUNDING * size


@kernel
def solve(
    program: Program, basis: Basis, pivot: Pivot, limit: float, iterations: int, reduced: Floats
) -> tuple[bool, float]:
    """Whether the basis is optimal after so many pivots, and its bound. That goes with the ``reduced`` costs."""
    is_optimal = _iterate(program, basis, pivot, limit, iterations, True)
    return is_optimal, _dual_bound(program, basis, reduced)


@kernel
def probe(
    program: Program,
    basis: Basis,
    pivot: Pivot,
    limit: float,
    iterations: int,
    columns: Ints,
    spare: Basis,
    bounds: Floats2D,
) -> None:
    """Strong branching: the bounds after so many pivots with each of these basic columns at 0, and at 1."""
    for place in range(len(columns)):
        column = columns[place]
        lower, upper = program.lower[column], program.upper[column]
        for side in range(2):
            copy(basis, spare)
            program.lower[column] = program.upper[column] = side
            _iterate(program, spare, pivot, limit, iterations, False)
            bounds[place, side] = _dual_bound(program, spare, pivot.row)
        program.lower[column], program.upper[column] = lower, upper
