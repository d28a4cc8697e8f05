"""HiGHS: a linear program that keeps its basis as rows and columns come and go, and a mixed-integer search."""

from collections.abc import Callable

import highspy
import numpy as np

from survinet.errors import SolverError
from survinet.graph.arrays import Floats, Ints, Matrix, Ragged
from survinet.solvers.backends.program import Answer, Program
from survinet.solvers.runtime.clock import Clock

LARGEST_ENTRY = 1e15
"""HiGHS refuses a row with an entry of this size."""
_SLICE, _FEWEST_ITERATIONS = 100_000_000, 300
"""HiGHS runs for about so many iterations times nonzeros at a time, and the clock is asked in between. A callback would
take Python calls throughout, and slices of time would make the pivots depend on the machine's load."""
_OPTIONS = {"output_flag": False, "presolve": "off", "threads": 1}
_SMALL_COSTS = 100
_NO_LIMIT = 2**31 - 1
_PRECISE = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}


class LinearProgram:
    """Minimize cost · x subject to lower ≤ rows · x ≤ upper, within the columns' bounds."""

    def __init__(self, *, precise: bool = False) -> None:
        self._highs = highspy.Highs()
        for option, value in (_OPTIONS | _PRECISE if precise else _OPTIONS).items():
            _require(self._highs.setOptionValue(option, value))

    @property
    def is_infeasible(self) -> bool:
        return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible)

    def add_columns(self, cost: Floats, lower: Floats, upper: Floats, rows: Ragged, values: Floats) -> None:
        _require(self._highs.addCols(len(cost), cost, lower, upper, *_packed(rows, values)))

    @classmethod
    def on(cls, cost: Floats, lower: Floats, upper: Floats, *, precise: bool = False) -> "LinearProgram":
        """With these variables, and no rows yet."""
        program = cls(precise=precise)
        program.add_columns(cost, lower, upper, *Matrix.empty(len(cost)))
        return program

    def add_rows(self, lower: Floats, columns: Ragged, values: Floats, upper: Floats | None = None) -> None:
        upper = np.full(len(lower), np.inf) if upper is None else upper
        _require(self._highs.addRows(len(lower), lower, upper, *_packed(columns, values)))

    def add_dense_rows(self, lower: Floats, matrix: Floats, upper: Floats | None = None) -> None:
        self.add_rows(lower, *Matrix.of(matrix), upper)

    def set_upper(self, columns: Ints, upper: Floats) -> None:
        """Let these columns range from 0 to ``upper``."""
        _require(self._highs.changeColsBounds(len(columns), columns.astype(np.int32), np.zeros(len(columns)), upper))

    def delete_rows(self, rows: Ints) -> None:
        _require(self._highs.deleteRows(len(rows), rows.astype(np.int32)))

    def delete_columns(self, columns: Ints) -> None:
        _require(self._highs.deleteCols(len(columns), columns.astype(np.int32)))

    def suit_perturbation(self, cost: Floats) -> None:
        """HiGHS perturbs each cost by a share of its size. Where sizes differ widely, that must not drown the small."""
        if len(positive := cost[cost > 0]):
            share = min(1.0, _SMALL_COSTS * float(np.quantile(positive, 0.25) / np.quantile(positive, 0.98)))
            _require(self._highs.setOptionValue("dual_simplex_cost_perturbation_multiplier", share))

    def set_offset(self, offset: float) -> None:
        _require(self._highs.changeObjectiveOffset(offset))

    def set_costs(self, cost: Floats) -> None:
        _require(self._highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost))

    def solve(self, clock: Clock) -> tuple[Floats, Floats, Floats]:
        """The columns' values, the rows' values and the rows' duals at an optimum."""
        highs, fresh_starts = self._highs, 0
        iterations = max(_FEWEST_ITERATIONS, _SLICE // (highs.getNumNz() + 1000))
        while True:
            clock.checkpoint()
            _require(highs.setOptionValue("simplex_iteration_limit", iterations))
            highs.run()
            status = highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                solution = highs.getSolution()
                return np.array(solution.col_value), np.array(solution.row_value), np.array(solution.row_dual)
            if status == highspy.HighsModelStatus.kIterationLimit:
                iterations += _FEWEST_ITERATIONS // 10  # ever longer, so that restarts can't keep it from ending
            elif fresh_starts:
                raise SolverError(f"HiGHS ended with {highs.modelStatusToString(status)}")
            else:
                fresh_starts += 1
                highs.clearSolver()
                # It refuses one thread where the user's own HiGHS has taken more.
                _require(highs.setOptionValue("threads", 0))

    def branch(
        self,
        integer: Ints,
        gap: float,
        clock: Clock,
        found: Callable[[Floats], object],
        proved: Callable[[float], object],
        nodes: int | None = None,
        *,
        presolve: bool = True,
    ) -> bool:
        """Search with these columns integer until the gap is this small, telling of each better solution and bound.

        It also ends after so many nodes, or when ``proved`` returns true. Returns False where there is no solution.
        """
        highs = self._highs
        _require(
            highs.changeColsIntegrality(len(integer), integer.astype(np.int32), np.ones(len(integer), dtype=np.uint8))
        )
        for option, value in {
            "presolve": "on" if presolve else "off",
            "mip_rel_gap": gap,
            "mip_abs_gap": 0.0,
            "mip_max_nodes": nodes or _NO_LIMIT,
            "time_limit": clock.remaining,
        }.items():
            _require(highs.setOptionValue(option, value))

        def look_up(event: highspy.HighsCallbackEvent) -> None:
            event.interrupt(bool(proved(event.data_out.mip_dual_bound) or clock.halt[0]))

        clock.checkpoint()
        highs.cbMipImprovingSolution.subscribe(lambda event: found(np.array(event.data_out.mip_solution)))
        highs.cbMipInterrupt.subscribe(look_up)
        highs.run()
        status, kinds = highs.getModelStatus(), highspy.HighsModelStatus
        if status == kinds.kInfeasible:
            return False
        if status not in (kinds.kOptimal, kinds.kTimeLimit, kinds.kInterrupt, kinds.kSolutionLimit):
            raise SolverError(f"HiGHS ended with {highs.modelStatusToString(status)}")
        if highs.getSolution().value_valid:
            found(np.array(highs.getSolution().col_value))
        proved(highs.getInfo().mip_dual_bound)
        if status == kinds.kTimeLimit:
            clock.stop()
        return True


def solve(program: Program, clock: Clock) -> Answer:
    """Solve an LP or a MILP to the end. When the clock stops, the answer to a MILP is the best so far."""
    variables, rows = program.variables, program.rows
    model = LinearProgram.on(program.cost, variables.lower, variables.upper, precise=not variables.integer.any())
    model.add_rows(rows.lower, *Matrix.of(rows.matrix), rows.upper)
    if not variables.integer.any():
        try:
            values = model.solve(clock)[0]
        except SolverError:
            if model.is_infeasible:
                return Answer(np.inf)
            raise
        return Answer(float(program.cost @ values), values)
    points, bounds = list[Floats](), [-np.inf]
    if not model.branch(np.flatnonzero(variables.integer), 0.0, clock, points.append, bounds.append):
        return Answer(np.inf)
    return Answer(bounds[-1], points[-1] if points else None)


def _require(status: highspy.HighsStatus) -> None:
    """HiGHS says only by its return code that it has refused a change."""
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused a part of the model")


def _packed(lists: Ragged, values: Floats) -> tuple[int, object, object, Floats]:
    return len(values), lists.start[:-1].astype(np.int32), lists.items.astype(np.int32), values
