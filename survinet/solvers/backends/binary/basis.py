"""A basis of min c·x with A x ≥ b and bounds on x, with its explicit inverse.

Only the tight rows and as many basic columns make up the matrix that is inverted. In a cut model that is dense, and a
few hundred square. So a pivot is one update of rank 1, and a copy is all that strong branching needs.
"""

from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Floats, Floats2D, Ints, Matrix
from survinet.graph.jit import kernel, routine
from survinet.solvers.backends.binary.vectors import add_line, add_multiple, fill

_TIE = 1e-6  # a reduced cost that leaves a column at either bound
_ZERO, _INDEPENDENT = 1e-11, 1e-6


class Basis(NamedTuple):
    """Variables are the columns, and then the rows' slacks.

    ``inverse[r, b]`` is how column ``basic[b]`` moves with the slack of row ``tight[r]``. ``place`` is a variable's
    position in one of those two lists, or -1. ``weight`` is that of steepest edge. ``size`` and ``objective`` hold one
    number each.
    """

    inverse: Floats2D
    basic: Ints
    tight: Ints
    place: Ints
    value: Floats
    reduced: Floats
    weight: Floats
    size: Ints
    objective: Floats


class Program(NamedTuple):
    """``row_size`` is the sum of a row's numbers without their signs. ``lower`` and ``upper`` are for all variables."""

    rows: Matrix
    columns: Matrix
    rhs: Floats
    row_size: Floats
    cost: Floats
    lower: Floats
    upper: Floats


class Pivot(NamedTuple):
    """The leaving variable moves by ``row[v]`` with each nonbasic ``v``, and ``v`` by ``column[v]`` with the entering.

    ``on_tight`` and ``on_basic`` are those two by position. ``overlap`` is the product of each variable's row of the
    inverse with the leaving one's. The rest is room to work in.
    """

    row: Floats
    column: Floats
    overlap: Floats
    on_tight: Floats
    on_basic: Floats
    factors: Floats
    listed: Ints


@routine
def _inverse_row(program: Program, basis: Basis, variable: int, pivot: Pivot) -> float:
    """Set ``on_tight`` for a basic variable, and return its weight."""
    width, rows, count = len(program.cost), program.rows, 0
    if variable < width:
        pivot.listed[0], pivot.factors[0] = basis.place[variable], 1.0
        count += 1
    else:
        for entry in range(rows.columns.start[variable - width], rows.columns.start[variable - width + 1]):
            place = basis.place[rows.columns.items[entry]]
            if place >= 0:
                pivot.listed[count], pivot.factors[count] = place, rows.values[entry]
                count += 1
    weight = 0.0 if variable < width else 1.0
    for position in range(basis.size[0]):
        line, total = basis.inverse[position], 0.0
        for term in range(count):
            total += pivot.factors[term] * line[np.uint64(pivot.listed[term])]
        pivot.on_tight[position] = total if abs(total) > _ZERO else 0.0
        weight += total * total
    return weight


@routine
def pivot_row(program: Program, basis: Basis, leaving: int, pivot: Pivot) -> None:
    width = len(program.cost)
    basis.weight[leaving] = _inverse_row(program, basis, leaving, pivot)
    fill(pivot.row, 0.0)
    if leaving >= width:
        add_line(program.rows, leaving - width, 1.0, pivot.row)
    for position in range(basis.size[0]):
        factor = pivot.on_tight[position]
        if factor != 0.0:
            add_line(program.rows, basis.tight[position], -factor, pivot.row)
            pivot.row[width + basis.tight[position]] = factor
    for position in range(basis.size[0]):
        pivot.row[basis.basic[position]] = 0.0


@routine
def _inverse_column(program: Program, basis: Basis, entering: int, pivot: Pivot) -> None:
    """Set ``on_basic``."""
    width, size, columns = len(program.cost), basis.size[0], program.columns
    fill(pivot.on_basic[:size], 0.0)
    if entering >= width:
        add_multiple(basis.inverse[basis.place[entering]], 1.0, pivot.on_basic, size)
        return
    for entry in range(columns.columns.start[entering], columns.columns.start[entering + 1]):
        place = basis.place[width + columns.columns.items[entry]]
        if place >= 0:
            add_multiple(basis.inverse[place], -columns.values[entry], pivot.on_basic, size)


@routine
def spread(program: Program, basis: Basis, on_basic: Floats, total: Floats) -> None:
    """How all variables move, where the basic columns move by so much."""
    fill(total, 0.0)
    for position in range(basis.size[0]):
        if abs(on_basic[position]) > _ZERO:
            total[basis.basic[position]] = on_basic[position]
            add_line(program.columns, basis.basic[position], on_basic[position], total[len(program.cost) :])


@routine
def pivot_column(program: Program, basis: Basis, entering: int, pivot: Pivot) -> None:
    width = len(program.cost)
    _inverse_column(program, basis, entering, pivot)
    spread(program, basis, pivot.on_basic, pivot.column)
    if entering < width:
        add_line(program.columns, entering, 1.0, pivot.column[width:])
    for position in range(basis.size[0]):
        pivot.column[width + basis.tight[position]] = 0.0
    pivot.column[entering] = 1.0


@routine
def exchange(basis: Basis, width: int, leaving: int, entering: int, element: float, pivot: Pivot) -> None:
    """A column that enters is appended to the inverse, and so is a row that becomes tight. The others' lines go."""
    inverse, basics, tights = basis.inverse, basis.size[0], basis.size[0]
    if entering < width:
        for position in range(tights):
            inverse[position, basics] = 0.0
        basis.basic[basics], basis.place[entering], pivot.on_basic[basics] = entering, basics, 1.0
        basics += 1
    if leaving >= width:
        fill(inverse[tights, :basics], 0.0)
        basis.tight[tights], basis.place[leaving], pivot.on_tight[tights] = leaving - width, tights, -1.0
        tights += 1
    for position in range(tights):
        factor = pivot.on_tight[position]
        if factor != 0.0:
            add_multiple(pivot.on_basic, -factor / element, inverse[position], basics)
    if leaving < width:
        place, basics = basis.place[leaving], basics - 1
        for position in range(tights):
            inverse[position, place] = inverse[position, basics]
        basis.basic[place] = basis.basic[basics]
        basis.place[basis.basic[place]], basis.place[leaving] = place, -1
    if entering >= width:
        place, tights = basis.place[entering], tights - 1
        for position in range(basics):
            inverse[place, position] = inverse[tights, position]
        basis.tight[place] = basis.tight[tights]
        basis.place[width + basis.tight[place]], basis.place[entering] = place, -1
    basis.size[0] = basics


@routine
def copy(source: Basis, target: Basis) -> None:
    size = target.size[0] = source.size[0]
    target.objective[0] = source.objective[0]
    for position in range(size):
        target.basic[position], target.tight[position] = source.basic[position], source.tight[position]
        line, copy = source.inverse[position], target.inverse[position]
        for place in range(size):
            copy[place] = line[place]
    for variable in range(len(source.value)):
        target.place[variable], target.value[variable] = source.place[variable], source.value[variable]
        target.reduced[variable], target.weight[variable] = source.reduced[variable], source.weight[variable]


@kernel
def invert(program: Program, basis: Basis, pivot: Pivot, rows: Ints, columns: Ints) -> None:
    """From the basis of slacks, make these rows tight and these columns basic, but for any that are dependent."""
    width = len(program.cost)
    for row in rows:
        pivot_row(program, basis, width + row, pivot)
        entering, largest = -1, _INDEPENDENT
        for column in columns:
            if abs(pivot.row[column]) > largest:
                entering, largest = column, abs(pivot.row[column])
        if entering >= 0:
            _inverse_column(program, basis, entering, pivot)
            exchange(basis, width, width + row, entering, pivot.row[entering], pivot)


@routine
def _set_duals(program: Program, basis: Basis) -> None:
    width, size = len(program.cost), basis.size[0]
    fill(basis.reduced, 0.0)
    add_multiple(program.cost, 1.0, basis.reduced, width)
    for position in range(size):
        dual = 0.0
        for place in range(size):
            dual += basis.inverse[position, place] * program.cost[basis.basic[place]]
        basis.reduced[width + basis.tight[position]] = dual
        add_line(program.rows, basis.tight[position], -dual, basis.reduced)


@routine
def _set_values(program: Program, basis: Basis, pivot: Pivot) -> None:
    """Each nonbasic column goes to the bound that its reduced cost favours, and on a tie stays where it is."""
    width, size = len(program.cost), basis.size[0]
    value, slack = basis.value[:width], basis.value[width:]
    fill(slack, 0.0)
    add_multiple(program.rhs, -1.0, slack, len(slack))
    for column in range(width):
        if basis.place[column] < 0:
            is_up = basis.reduced[column] < (_TIE if value[column] > 0.5 else -_TIE)
            value[column] = program.upper[column] if is_up else program.lower[column]
            if value[column] != 0.0:
                add_line(program.columns, column, value[column], slack)
    fill(pivot.on_basic, 0.0)
    for position in range(size):
        add_multiple(basis.inverse[position], -slack[basis.tight[position]], pivot.on_basic, size)
    for position in range(size):
        value[basis.basic[position]] = pivot.on_basic[position]
        add_line(program.columns, basis.basic[position], pivot.on_basic[position], slack)
    for position in range(size):
        slack[basis.tight[position]] = 0.0


@kernel
def refresh(program: Program, basis: Basis, pivot: Pivot) -> None:
    """Compute the duals, the values and the objective from the inverse, and the weights that are 0."""
    width = len(program.cost)
    _set_duals(program, basis)
    _set_values(program, basis, pivot)
    basis.objective[0] = 0.0
    for column in range(width):
        basis.objective[0] += program.cost[column] * basis.value[column]
    for variable in range(len(basis.value)):
        is_basic = (basis.place[variable] >= 0) == (variable < width)
        if is_basic and basis.weight[variable] == 0.0:
            basis.weight[variable] = _inverse_row(program, basis, variable, pivot)
